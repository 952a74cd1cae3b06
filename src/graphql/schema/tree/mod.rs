//! Organizations and their nodes.

pub mod connection;
pub mod filter;
pub mod node_list;
pub mod org_node;
pub mod organization;
mod past;
mod registry;
