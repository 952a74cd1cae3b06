//! Errors that make a field or a request fail, as opposed to the `Problem`s that refuse a change.
//! Their messages reveal nothing internal.

use std::fmt::Display;

use uuid::Uuid;

use crate::{
    domain::Denied,
    messages::{Message, Translator, quote},
    store::StoreError,
};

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
    PersistedQueryNotFound,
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
    pub message: Message,
    /// The id under which the cause was logged.
    pub id: Option<Uuid>,
    database_cause: Option<DatabaseCause>,
}

/// The failures of the database that the service itself acts on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum DatabaseCause {
    Conflict,
    Locked,
    ReadOnly,
}

impl Error {
    pub fn new(code: ErrorCode, message: Message) -> Self {
        Self { code, message, id: None, database_cause: None }
    }

    pub fn bad_input(message: Message) -> Self {
        Self::new(ErrorCode::BadUserInput, message)
    }

    /// `key` is what a `subtree` argument gave.
    pub fn subtree_not_found(key: impl Display) -> Self {
        Self::bad_input(Message::SubtreeNotFound { key: quote(&key.to_string()) })
    }

    pub fn limit(message: Message) -> Self {
        Self::new(ErrorCode::LimitExceeded, message)
    }

    pub fn resync(cause: Message) -> Self {
        let message = Message::Resync { cause: cause.into() };
        Self::new(ErrorCode::ResyncRequired, message)
    }

    pub fn expired() -> Self {
        Self::new(ErrorCode::Unauthenticated, Message::TokenExpired)
    }

    pub fn unavailable(cause: impl Display) -> Self {
        tracing::warn!(%cause, "the database is unavailable");
        Self::new(ErrorCode::Unavailable, Message::DatabaseUnavailable)
    }

    /// Logs the cause, and tells the caller only where to find it.
    pub fn internal(cause: impl Display) -> Self {
        let id = Uuid::new_v4();
        tracing::error!(error_id = %id, %cause, "internal error");
        let message = Message::Internal { id };
        Self { id: Some(id), ..Self::new(ErrorCode::Internal, message) }
    }

    /// A writer has waited too long behind others.
    pub(super) fn locked(cause: impl Display) -> Self {
        tracing::info!(%cause, "the wait for a lock timed out");
        Self::from_database(DatabaseCause::Locked, Message::DatabaseUnavailable)
    }

    pub(super) fn database_cause(&self) -> Option<DatabaseCause> {
        self.database_cause
    }

    pub(super) fn is_read_only(&self) -> bool {
        self.database_cause == Some(DatabaseCause::ReadOnly)
    }

    fn from_database(cause: DatabaseCause, message: Message) -> Self {
        Self { database_cause: Some(cause), ..Self::new(ErrorCode::Unavailable, message) }
    }
}

impl From<Denied> for Error {
    fn from(Denied(message): Denied) -> Self {
        Self::new(ErrorCode::Forbidden, message)
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        let refused = |message| {
            tracing::warn!(cause = %error, "the database refuses a statement");
            Self::from_database(DatabaseCause::ReadOnly, message)
        };
        match &error {
            StoreError::Unavailable(cause) => Self::unavailable(cause),
            StoreError::Locked(cause) => Self::locked(cause),
            StoreError::Conflict(cause) => {
                tracing::info!(%cause, "a transaction lost a race");
                Self::from_database(DatabaseCause::Conflict, Message::WriteConflict)
            }
            StoreError::ReadOnly(_) => refused(Message::DatabaseReadOnly),
            StoreError::Denied(_) => refused(Message::DatabaseDenied),
            StoreError::Pooler(_) => {
                Self { message: Message::DatabasePooler, ..Self::unavailable(error) }
            }
            StoreError::Encoding(_) => Self::bad_input(Message::DatabaseEncoding),
            other => Self::internal(other),
        }
    }
}

/// For the command line. `Error` itself has no `Display`: async-graphql would take that for the
/// whole error, and drop the code.
impl From<Error> for anyhow::Error {
    fn from(error: Error) -> Self {
        Self::msg(Translator::for_command_line().text(&error.message))
    }
}
