//! Opening either database.

use std::{str::FromStr, time::Duration};

use sea_orm::{ConnectOptions, Database};
use sqlx::sqlite::{SqliteJournalMode, SqliteSynchronous};

use super::{Db, Result, Store, StoreError};

/// The longest wait for a connection, a new one or one from the pool.
pub(super) const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);

/// Has no `Display` or `Debug`, because it may hold a password.
#[derive(Clone)]
pub struct DatabaseUrl(String);

impl FromStr for DatabaseUrl {
    type Err = &'static str;

    fn from_str(url: &str) -> std::result::Result<Self, Self::Err> {
        match url.split_once(':') {
            Some(("sqlite", file)) if file.contains(":memory:") || file.contains("mode=memory") => {
                Err("a database in memory would lose everything. Use sqlite://FILE")
            }
            Some(("sqlite" | "postgres" | "postgresql", _)) => Ok(Self(url.into())),
            _ => Err("use sqlite://FILE or postgres://USER:PASSWORD@HOST/DATABASE"),
        }
    }
}

impl Store {
    pub async fn connect(
        url: &DatabaseUrl,
        connections: u32,
        lock_timeout: Duration,
    ) -> Result<Self> {
        let mut options = ConnectOptions::new(&url.0);
        options
            .max_connections(connections)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .test_before_acquire_if_idle_for(Duration::from_millis(500))
            .set_application_name("orgtree")
            .sqlx_logging(false)
            .map_sqlx_sqlite_opts(move |sqlite| {
                sqlite
                    .create_if_missing(true)
                    .journal_mode(SqliteJournalMode::Wal)
                    .synchronous(SqliteSynchronous::Full)
                    .busy_timeout(lock_timeout)
            });

        // When several processes enable the write-ahead log of a new file at once, SQLite fails all
        // but one without waiting for the busy timeout. So retry.
        let mut retries = if url.0.starts_with("sqlite:") { 20 } else { 0 };
        let mut connection = loop {
            match Database::connect(options.clone()).await {
                Err(_) if retries > 0 => retries -= 1,
                result => break result.map_err(StoreError::Unavailable)?,
            }
            tokio::time::sleep(Duration::from_millis(50)).await;
        };
        connection.set_metric_callback(|info| {
            // The values are left out: they are the tenants' data.
            tracing::trace!(target: "orgtree::sql", elapsed = ?info.elapsed, sql = ?info.statement.sql);
        });
        Ok(Db(connection))
    }

    /// How many of the pool's connections are busy and idle, and how many it may have.
    pub fn pool_states(&self) -> [(&'static str, u32); 3] {
        fn states<D: sqlx::Database>(pool: &sqlx::Pool<D>) -> [(&'static str, u32); 3] {
            let (idle, max) = (pool.num_idle() as u32, pool.options().get_max_connections());
            [("busy", pool.size().saturating_sub(idle)), ("idle", idle), ("max", max)]
        }
        match self.is_postgres() {
            true => states(self.0.get_postgres_connection_pool()),
            false => states(self.0.get_sqlite_connection_pool()),
        }
    }
}
