//! Plans: saving, listing and applying them, now or at their time.

pub mod apply;
pub mod read;
pub mod save;
mod scheduler;
