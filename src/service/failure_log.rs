//! Logging for background work, which keeps trying.

use std::{fmt::Display, time::Duration};

use crate::store::StoreError;

const POLL_TIMEOUT: Duration = Duration::from_secs(5);

/// Logs the failures of a task that keeps trying, and skips one with the same cause as the last.
pub struct FailureLog {
    message: &'static str,
    last_cause: Option<String>,
}

impl FailureLog {
    pub fn new(message: &'static str) -> Self {
        Self { message, last_cause: None }
    }

    /// Runs a short query. `None` if it fails or times out, which is logged.
    pub async fn poll<T>(
        &mut self,
        query: impl Future<Output = Result<T, StoreError>>,
    ) -> Option<T> {
        match tokio::time::timeout(POLL_TIMEOUT, query).await {
            Ok(Ok(found)) => {
                self.reset();
                return Some(found);
            }
            Ok(Err(cause)) => self.log(cause),
            Err(_) => self.log("the database does not answer"),
        }
        None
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
