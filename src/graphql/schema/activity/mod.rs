//! Activities and the Bufdir report.

pub mod read;
pub mod record;
pub mod report;
