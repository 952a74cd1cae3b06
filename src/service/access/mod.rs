//! Callers, their users and their grants.

pub mod caller;
pub mod grants;
pub mod users;
