//! What every test stands on: a database, a server on it, clients, and trees drawn as text.

mod client;
mod database;
mod org;
mod server;
mod stream;

pub use client::*;
pub use database::*;
pub use org::*;
pub use server::*;
pub use stream::*;
