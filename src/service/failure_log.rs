//! Logging for background work, which keeps trying.

use std::fmt::Display;

/// Logs the failures of a task that keeps trying, and skips one with the same cause as the last.
pub struct FailureLog {
    message: &'static str,
    last_cause: Option<String>,
}

impl FailureLog {
    pub fn new(message: &'static str) -> Self {
        Self { message, last_cause: None }
    }

    pub fn log(&mut self, cause: impl Display) {
        let cause = cause.to_string();
        if self.last_cause.as_ref() != Some(&cause) {
            tracing::warn!(cause, "{}", self.message);
            self.last_cause = Some(cause);
        }
    }

    pub fn reset(&mut self) {
        self.last_cause = None;
    }
}
