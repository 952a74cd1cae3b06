//! Writes to an organization and its tree.

pub mod import;
pub mod nodes;
pub mod organizations;
pub mod transaction;
