//! Recording activities, and reading their sums and their corrections.

pub mod changes;
mod ledger;
pub mod read;
pub mod record;
pub mod sums;
