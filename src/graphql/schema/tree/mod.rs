//! Organizations and their nodes.

mod connection;
pub mod filter;
mod node_list;
pub mod org_node;
pub mod organization;
