//! Logs, which go to standard error.

use std::io::{self, IsTerminal};

use anyhow::Result;
use clap::{Args, ValueEnum};
use tracing_subscriber::EnvFilter;

use super::UsageError;

#[derive(Args)]
#[group(id = "logging")]
#[command(next_help_heading = "Logging")]
pub struct Settings {
    /// What to log: a level, or a list such as warn,orgtree=debug
    #[arg(long, env = "ORGTREE_LOG", global = true, default_value = "warn,orgtree=info")]
    log: String,
    /// How to write each line
    #[arg(long, env = "ORGTREE_LOG_FORMAT", global = true, default_value = "text")]
    log_format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Settings {
    pub fn start(&self) -> Result<()> {
        // The WebSocket library would log whole messages, with their tokens and data.
        let filter =
            EnvFilter::try_new(format!("{},tungstenite=off", self.log)).map_err(|cause| {
                UsageError(format!("ORGTREE_LOG is not a filter ({cause}). Try `info`"))
            })?;
        let logger = tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr);
        // The logger would panic on a full disk, when it failed to report that it cannot write.
        let logger = logger.log_internal_errors(false);
        match self.log_format {
            Format::Text => logger.with_ansi(io::stderr().is_terminal()).try_init(),
            Format::Json => logger.json().flatten_event(true).with_span_list(false).try_init(),
        }
        .map_err(anyhow::Error::from_boxed)
    }
}
