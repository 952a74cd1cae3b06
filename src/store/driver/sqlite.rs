//! Opening SQLite.

use std::time::Duration;

use sqlx::{
    ConnectOptions, SqlitePool,
    sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous},
};

use super::settings::{ACQUIRE_TIMEOUT, Settings};

pub(super) async fn open(settings: &Settings) -> sqlx::Result<SqlitePool> {
    let options = (settings.url.0.parse::<SqliteConnectOptions>()?)
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        // So that what is erased does not stay in the file's free space.
        .pragma("secure_delete", "on")
        .busy_timeout(settings.lock_timeout)
        .disable_statement_logging();
    let pool = SqlitePoolOptions::new()
        .max_connections(settings.connections)
        .acquire_timeout(ACQUIRE_TIMEOUT)
        .test_before_acquire(false);

    // When several processes enable the write-ahead log of a new file at once, SQLite fails all but
    // one without waiting for the busy timeout. So retry.
    let mut retries = 20;
    loop {
        match pool.clone().connect_with(options.clone()).await {
            Err(_) if retries > 0 => retries -= 1,
            result => return result,
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
}
