//! The only code that runs SQL. It takes and returns the domain's types, and knows no rules.

mod activities;
mod bulk;
mod connect;
mod error;
mod events;
mod grants;
mod migrate;
mod node_format;
mod nodes;
mod notifications;
mod organizations;
mod revision_check;
mod revisions;
mod users;

use std::time::{Duration, Instant};

use sea_orm::{
    AccessMode, ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbBackend,
    IsolationLevel, QueryResult, SqliteTransactionMode, Statement, TransactionOptions,
    TransactionTrait, Value,
};

pub use self::{
    activities::ActivityKey,
    connect::DatabaseUrl,
    error::StoreError,
    events::{EventPage, SpanEnd},
    organizations::OrgRow,
    revision_check::RevisionCheckConnection,
    revisions::{AsOf, RevisionMeta},
};

type Result<T> = std::result::Result<T, StoreError>;

/// The most ids in one `IN` list, well within both databases' limits on bound values.
const MAX_IDS_PER_STATEMENT: usize = 10_000;

/// A connection pool or a transaction. Reads work on either; most writes need a [`Transaction`].
#[derive(Clone)]
pub struct Db<C>(C);

pub type Store = Db<DatabaseConnection>;

/// Dropping one rolls it back.
pub type Transaction = Db<DatabaseTransaction>;

impl<C: ConnectionTrait> Db<C> {
    pub fn is_postgres(&self) -> bool {
        self.0.get_database_backend() == DbBackend::Postgres
    }

    /// Runs SQL that is clearer as text than with the query builder. Both databases take `$1` for a
    /// value.
    async fn query_raw(&self, sql: String, values: Vec<Value>) -> Result<Vec<QueryResult>> {
        let statement = Statement::from_sql_and_values(self.0.get_database_backend(), sql, values);
        Ok(self.0.query_all_raw(statement).await?)
    }
}

impl Store {
    /// A read-only transaction whose statements all see the same state of the database.
    pub async fn begin_read(&self) -> Result<Transaction> {
        self.begin(IsolationLevel::RepeatableRead, AccessMode::ReadOnly, None).await
    }

    /// A transaction that sees what was committed while it waited for a lock.
    pub async fn begin_write(&self) -> Result<Transaction> {
        let immediate = Some(SqliteTransactionMode::Immediate);
        self.begin(IsolationLevel::ReadCommitted, AccessMode::ReadWrite, immediate).await
    }

    pub async fn ping(&self) -> Result<()> {
        self.0.execute_unprepared("SELECT 1 FROM organizations LIMIT 1").await?;
        Ok(())
    }

    /// Closing the last connection merges SQLite's write-ahead log into the database file.
    pub async fn close(&self) -> Result<()> {
        Ok(self.0.close_by_ref().await?)
    }

    async fn begin(
        &self,
        isolation: IsolationLevel,
        access: AccessMode,
        sqlite_transaction_mode: Option<SqliteTransactionMode>,
    ) -> Result<Transaction> {
        let options = TransactionOptions {
            isolation_level: self.is_postgres().then_some(isolation),
            access_mode: self.is_postgres().then_some(access),
            sqlite_transaction_mode,
        };
        Ok(Db(self.retry_on_dead_connection(|| self.0.begin_with_options(options)).await?))
    }

    /// After the database restarts, the pool holds dead connections. Each immediate failure removes
    /// one, so this retries for a short while. `statement` must be safe to repeat.
    pub async fn retry_on_dead_connection<T, E: Into<StoreError>, F>(
        &self,
        statement: impl Fn() -> F,
    ) -> Result<T>
    where
        F: Future<Output = std::result::Result<T, E>>,
    {
        const RETRY_WINDOW: Duration = Duration::from_millis(250);
        let start = Instant::now();
        loop {
            match statement().await.map_err(Into::into) {
                Err(error) if error.is_lost_connection() && start.elapsed() < RETRY_WINDOW => {}
                result => return result,
            }
        }
    }
}

impl Transaction {
    pub async fn commit(self) -> Result<()> {
        Ok(self.0.commit().await?)
    }

    pub async fn rollback(self) -> Result<()> {
        Ok(self.0.rollback().await?)
    }
}
