//! Shared test helpers: a database, a server on it, clients, and trees written as outlines.

mod access;
mod changes;
mod client;
mod concurrency;
mod database;
mod grants;
mod org;
mod rows;
mod server;
mod stream;
mod webhooks;
pub mod workbooks;

pub use access::*;
pub use changes::*;
pub use client::*;
pub use concurrency::*;
pub use database::*;
pub use grants::*;
pub use org::*;
pub use rows::*;
pub use server::*;
pub use stream::*;
pub use webhooks::*;
