//! What a database's failure means for the caller.

use sea_orm::{DbErr, RuntimeErr};

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// The database is unreachable, busy or full. The same request may work later.
    #[error("{0}")]
    Unavailable(DbErr),
    /// A conflict with another transaction. The whole transaction should be retried.
    #[error("{0}")]
    Conflict(DbErr),
    #[error(
        "this database was made by a newer orgtree (it has the migration {0}). \
         Run that version, or restore a backup from before the upgrade"
    )]
    TooNew(String),
    #[error("{0}")]
    Unexpected(DbErr),
}

impl StoreError {
    pub(super) fn is_lost_connection(&self) -> bool {
        let Self::Unavailable(
            DbErr::Exec(RuntimeErr::SqlxError(cause)) | DbErr::Query(RuntimeErr::SqlxError(cause)),
        ) = self
        else {
            return false;
        };
        match &**cause {
            sqlx::Error::Database(cause) => {
                cause.code().is_some_and(|code| code.starts_with("57P"))
            }
            other => matches!(other, sqlx::Error::Io(_)),
        }
    }

    pub(super) fn unreadable(what: &str, cause: impl std::fmt::Display) -> Self {
        Self::Unexpected(DbErr::Type(format!("a stored {what} cannot be read: {cause}")))
    }
}

impl From<DbErr> for StoreError {
    fn from(error: DbErr) -> Self {
        let kind = match &error {
            DbErr::ConnectionAcquire(_) | DbErr::Conn(_) => Self::Unavailable,
            DbErr::Exec(RuntimeErr::SqlxError(cause))
            | DbErr::Query(RuntimeErr::SqlxError(cause)) => kind_of(cause),
            _ => Self::Unexpected,
        };
        kind(error)
    }
}

fn kind_of(cause: &sqlx::Error) -> fn(DbErr) -> StoreError {
    use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Tls};
    let cause = match cause {
        Io(_) | Tls(_) | PoolTimedOut | PoolClosed => return StoreError::Unavailable,
        Database(cause) if cause.is_unique_violation() => return StoreError::Conflict,
        Database(cause) => cause,
        _ => return StoreError::Unexpected,
    };
    let code = cause.code().unwrap_or_default();
    if cause.try_downcast_ref::<sqlx::sqlite::SqliteError>().is_some() {
        // Busy, locked, I/O error, disk full, cannot open. The low byte is the primary code.
        return match code.parse::<u32>().map(|code| code & 0xff) {
            Ok(5 | 6 | 10 | 13 | 14) => StoreError::Unavailable,
            _ => StoreError::Unexpected,
        };
    }
    match (code.get(..2), code.as_ref()) {
        // A deadlock or a failed serialization.
        (Some("40"), _) => StoreError::Conflict,
        // Connections, resources, shutdown or timeout, I/O; a lock timeout; a standby.
        (Some("08" | "53" | "57" | "58"), _) | (_, "55P03" | "25006") => StoreError::Unavailable,
        _ => StoreError::Unexpected,
    }
}
