//! The connections that SeaORM's statements run on.
//!
//! SeaORM's own wait for ever on a connection that has gone silent, and keep their settings in the
//! session. Here every wait has a deadline, and every setting is local to a transaction, so that it
//! holds behind a connection pooler too.

mod connection;
mod pool;
mod postgres;
mod reader;
mod settings;
mod sqlite;
mod transaction;

pub use self::{
    pool::{Lane, Pool},
    reader::Reader,
    settings::{DatabaseUrl, Schema, Settings},
    transaction::Tx,
};
pub(super) use self::{postgres::PostgresPool, settings::ACQUIRE_TIMEOUT, transaction::Purpose};
