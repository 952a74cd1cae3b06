//! Webhooks: managing them, and pushing the event log to them.
//!
//! Every server runs a `dispatcher`, which keeps a `worker` for each organization that has webhooks.
//! A worker runs a `round` whenever something may have changed, and hands its POSTs to the `sender`.

mod batch;
pub mod dispatcher;
pub mod manage;
mod payload;
pub mod read;
mod resolver;
mod round;
pub mod sender;
mod test_message;
mod worker;
