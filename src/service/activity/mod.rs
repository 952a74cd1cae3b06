//! Recording activities, and reading their sums.

mod ledger;
pub mod read;
pub mod record;
pub mod sums;
