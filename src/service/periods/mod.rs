//! Closing and reopening periods, and reading what a closing has kept.
//!
//! Neither write makes a revision. Both hold the organization's lock alone, and so wait for the
//! recordings that have begun. A later recording sees the closing.

pub mod close;
pub mod read;
