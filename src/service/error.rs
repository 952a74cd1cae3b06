//! Failures that are no rule's doing. Their messages are fit for any caller to read.

use std::fmt::Display;

use uuid::Uuid;

use crate::{domain::Denied, store::StoreError};

pub type Result<T> = std::result::Result<T, Error>;

/// The values of `extensions.code`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum ErrorCode {
    Unauthenticated,
    Forbidden,
    GraphqlParseFailed,
    GraphqlValidationFailed,
    BadUserInput,
    Stale,
    LimitExceeded,
    RateLimited,
    ResyncRequired,
    Unavailable,
    Internal,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub code: ErrorCode,
    pub message: String,
    /// The id under which the cause was logged.
    pub id: Option<Uuid>,
    conflict: bool,
}

impl Error {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), id: None, conflict: false }
    }

    pub fn bad_input(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::BadUserInput, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::LimitExceeded, message)
    }

    pub fn resync(cause: &str) -> Self {
        let message = format!("{cause}. Read the tree and its cursor again, and go on from there.");
        Self::new(ErrorCode::ResyncRequired, message)
    }

    pub fn expired() -> Self {
        Self::new(ErrorCode::Unauthenticated, "The token has expired. Get a new one.")
    }

    pub fn unavailable(cause: impl Display) -> Self {
        tracing::warn!(%cause, "the database is unavailable");
        Self::new(ErrorCode::Unavailable, "The database is unavailable or busy. Try again shortly.")
    }

    /// Logs the cause, and tells the caller only where to find it.
    pub fn internal(cause: impl Display) -> Self {
        let id = Uuid::new_v4();
        tracing::error!(error_id = %id, %cause, "internal error");
        let message =
            format!("The server failed. Its operator finds the cause in the log under {id}.");
        Self { id: Some(id), ..Self::new(ErrorCode::Internal, message) }
    }

    pub(super) fn is_conflict(&self) -> bool {
        self.conflict
    }
}

impl From<Denied> for Error {
    fn from(Denied(message): Denied) -> Self {
        Self::new(ErrorCode::Forbidden, message)
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Unavailable(cause) => Self::unavailable(cause),
            StoreError::Conflict(cause) => {
                tracing::info!(%cause, "a transaction lost a race");
                let message = "The change kept colliding with other writers. Try again.";
                Self { conflict: true, ..Self::new(ErrorCode::Unavailable, message) }
            }
            other => Self::internal(other),
        }
    }
}

/// Not `Display`: async-graphql would take that for the whole error, and drop the code.
impl From<Error> for anyhow::Error {
    fn from(error: Error) -> Self {
        Self::msg(error.message)
    }
}
