//! Recording activities, and reading their sums.

pub mod read;
pub mod record;
pub mod sums;
