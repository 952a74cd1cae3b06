//! Organizations and their nodes.

pub mod connection;
mod filter;
pub mod node_list;
pub mod org_node;
pub mod organization;
