//! Activities, their corrections, and the Bufdir report.

pub mod changes;
pub mod entries;
pub mod read;
pub mod record;
mod recorders;
pub mod report;
pub mod silent;
