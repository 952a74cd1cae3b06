//! What a database's failure means for the caller.

use sea_orm::{DbErr, RuntimeErr};
use sqlx::sqlite::SqliteError;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// The database is unreachable, busy or full. The same request may work later.
    #[error("{0}")]
    Unavailable(DbErr),
    /// The wait for a lock timed out.
    #[error("{0}")]
    Locked(DbErr),
    /// A conflict with another transaction. The whole transaction should be retried.
    #[error("{0}")]
    Conflict(DbErr),
    #[error("the database is read-only, as a standby is. Connect to one that takes writes ({0})")]
    ReadOnly(DbErr),
    #[error("the database's role lacks a privilege. Grant it, or connect as the owner ({0})")]
    Denied(DbErr),
    #[error(
        "a connection pooler loses prepared statements, as PgBouncer does in transaction mode \
         before 1.21 or without max_prepared_statements. Use its session mode, or connect to \
         PostgreSQL directly ({0})"
    )]
    Pooler(DbErr),
    /// A text has a character that the database's encoding lacks.
    #[error("{0}")]
    Encoding(DbErr),
    #[error(
        "this database has the encoding {0}, and must be UTF-8 to hold every name. \
         Make one with CREATE DATABASE … ENCODING 'UTF8' TEMPLATE template0"
    )]
    NotUtf8(String),
    #[error(
        "the database already has something with a name that orgtree needs ({0}). On PostgreSQL, \
         set ORGTREE_DATABASE_SCHEMA to give orgtree a schema of its own, such as orgtree. \
         On SQLite, give it a file of its own"
    )]
    NameTaken(DbErr),
    #[error(
        "this database was made by a newer orgtree (it has the migration {0}). \
         Run that version, or restore a backup from before the upgrade"
    )]
    TooNew(String),
    #[error("{0}")]
    Unexpected(DbErr),
}

impl StoreError {
    pub(super) fn unreadable(what: &str, cause: impl std::fmt::Display) -> Self {
        Self::Unexpected(DbErr::Type(format!("a stored {what} cannot be read: {cause}")))
    }
}

impl From<DbErr> for StoreError {
    fn from(error: DbErr) -> Self {
        let is_connecting = matches!(error, DbErr::ConnectionAcquire(_) | DbErr::Conn(_));
        let otherwise = if is_connecting { Self::Unavailable } else { Self::Unexpected };
        driver_error(&error).and_then(kind_of).unwrap_or(otherwise)(error)
    }
}

pub(super) fn connection_error(cause: sqlx::Error) -> DbErr {
    DbErr::Conn(RuntimeErr::SqlxError(cause.into()))
}

pub(super) fn statement_error(cause: sqlx::Error) -> DbErr {
    DbErr::Query(RuntimeErr::SqlxError(cause.into()))
}

pub(super) fn is_lost_connection(error: &DbErr) -> bool {
    match driver_error(error) {
        Some(sqlx::Error::Database(cause)) => cause.code().is_some_and(|c| c.starts_with("57P")),
        other => matches!(other, Some(sqlx::Error::Io(_))),
    }
}

pub(super) fn is_from_standby(error: &sqlx::Error) -> bool {
    error.as_database_error().and_then(|cause| cause.code()).is_some_and(|code| code == "25006")
}

fn driver_error(error: &DbErr) -> Option<&sqlx::Error> {
    match error {
        DbErr::Conn(RuntimeErr::SqlxError(cause))
        | DbErr::Exec(RuntimeErr::SqlxError(cause))
        | DbErr::Query(RuntimeErr::SqlxError(cause)) => Some(cause),
        _ => None,
    }
}

type Kind = fn(DbErr) -> StoreError;

fn kind_of(cause: &sqlx::Error) -> Option<Kind> {
    use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Tls};
    match cause {
        Io(_) | Tls(_) | PoolTimedOut | PoolClosed => Some(StoreError::Unavailable),
        Database(cause) if cause.is_unique_violation() => Some(StoreError::Conflict),
        Database(cause) if cause.try_downcast_ref::<SqliteError>().is_some() => {
            kind_on_sqlite(cause.code()?.parse().ok()?, cause.message())
        }
        Database(cause) => kind_on_postgres(&cause.code()?, cause.constraint()),
        _ => None,
    }
}

fn kind_on_sqlite(code: u32, message: &str) -> Option<Kind> {
    // The low byte is the primary code.
    Some(match code & 0xff {
        1 if message.ends_with("already exists") => StoreError::NameTaken,
        5 | 6 => StoreError::Locked,
        8 => StoreError::ReadOnly,
        // An I/O error, a full disk, or a file that cannot be opened.
        10 | 13 | 14 => StoreError::Unavailable,
        _ => return None,
    })
}

fn kind_on_postgres(code: &str, constraint: Option<&str>) -> Option<Kind> {
    Some(match (code.get(..2)?, code) {
        // A deadlock or a failed serialization.
        ("40", _) => StoreError::Conflict,
        // A foreign key: a script has deleted a node that a recorder was about to refer to.
        (_, "23503") if constraint == Some("node_has_activities") => StoreError::Conflict,
        // Another organization has erased a user that this transaction was about to refer to.
        (_, "23503") if constraint.is_some_and(refers_to_users) => StoreError::Conflict,
        (_, "55P03") => StoreError::Locked,
        (_, "25006") => StoreError::ReadOnly,
        (_, "42501") => StoreError::Denied,
        (_, "22P05") => StoreError::Encoding,
        // A prepared statement that exists already, or does not exist.
        (_, "42P05" | "26000") => StoreError::Pooler,
        // A table, a type or a function that exists already.
        (_, "42P07" | "42710" | "42723") => StoreError::NameTaken,
        // Connections, resources, shutdown or timeout, and I/O.
        ("08" | "53" | "57" | "58", _) => StoreError::Unavailable,
        // A transaction that was idle for too long.
        (_, "25P03") => StoreError::Unavailable,
        _ => return None,
    })
}

fn refers_to_users(constraint: &str) -> bool {
    let columns = ["_user_id_fkey", "_actor_id_fkey", "_by_fkey"];
    columns.iter().any(|ending| constraint.ends_with(ending))
}
