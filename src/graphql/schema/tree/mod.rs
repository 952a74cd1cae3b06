//! Organizations and their nodes.

mod connection;
mod filter;
pub mod org_node;
pub mod organization;
