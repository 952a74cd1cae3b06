//! Reading the event log: as pages, and as subscriptions.

pub mod list;
pub mod notifier;
pub mod reader;
pub mod revisions;
mod subscription;
