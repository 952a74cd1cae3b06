//! What an operation uses while it runs: its context and limits, the cache, and its response.

pub mod body;
pub mod budget;
pub mod cache;
pub mod context;
pub mod list;
pub mod meter;
pub mod response;
