//! The only code that runs SQL. It takes and returns the domain's types, and knows no rules.

mod activities;
mod activity_changes;
mod activity_sums;
mod audit;
mod bulk;
mod driver;
mod erasure;
mod error;
mod events;
mod grants;
mod invitations;
mod locks;
mod migrate;
mod node_format;
mod nodes;
mod notifications;
mod organizations;
mod periods;
mod plans;
mod privileges;
mod recorders;
mod revision_check;
mod revisions;
mod tables;
mod unreadable;
mod users;
mod webhooks;

use std::time::Duration;

use sea_orm::{ConnectionTrait, DbBackend, QueryResult, Statement, Value};

use self::driver::{Pool, Purpose, Tx};
pub use self::{
    activities::{ActivityKey, LockedActivity},
    activity_sums::{LoadedSums, Split},
    driver::{DatabaseUrl, Lane, Reader, Schema, Settings},
    error::StoreError,
    events::{EventPage, SpanEnd},
    locks::Priority,
    organizations::OrgRow,
    plans::DuePlan,
    revision_check::RevisionCheckConnection,
    revisions::{AsOf, RevisionMeta},
    unreadable::UnreadableRow,
    webhooks::WebhookCounts,
};

/// Searching a row's text for more ids than this takes longer than reading the row.
const MAX_SOUGHT_IDS: usize = 8;

type Result<T> = std::result::Result<T, StoreError>;

/// A connection pool or a transaction. Reads work on either, and writes need a [`Transaction`].
#[derive(Clone)]
pub struct Db<C>(C);

pub type Store = Db<Pool>;

/// Dropping one rolls it back.
pub type Transaction = Db<Tx>;

impl<C: ConnectionTrait> Db<C> {
    pub fn is_postgres(&self) -> bool {
        self.0.get_database_backend() == DbBackend::Postgres
    }

    fn statement(&self, sql: impl Into<String>, values: Vec<Value>) -> Statement {
        Statement::from_sql_and_values(self.0.get_database_backend(), sql, values)
    }

    /// Runs SQL that is clearer as text than with the query builder. Both databases take `$1` for a
    /// value.
    async fn query_raw(&self, sql: String, values: Vec<Value>) -> Result<Vec<QueryResult>> {
        Ok(self.0.query_all_raw(self.statement(sql, values)).await?)
    }

    /// A left join that looks up each row by itself, whatever the planner expects of the table.
    fn join_by_key(&self, table: &str, condition: &str) -> String {
        if self.is_postgres() {
            format!(
                "LEFT JOIN LATERAL (SELECT * FROM {table} WHERE {condition} LIMIT 1) AS {table} ON true"
            )
        } else {
            format!("LEFT JOIN {table} ON {condition}")
        }
    }

    /// The first column of each row, which must be text.
    async fn query_texts(&self, sql: &str, values: Vec<Value>) -> Result<Vec<String>> {
        let rows = self.query_raw(sql.into(), values).await?;
        rows.iter().map(|row| Ok(row.try_get_by_index(0)?)).collect()
    }
}

impl Store {
    pub async fn connect(settings: Settings) -> Result<Self> {
        Ok(Db(Pool::open(settings).await?))
    }

    /// The same database, for reads that may be slow.
    pub fn in_lane(&self, lane: Lane) -> Self {
        Db(self.0.in_lane(lane))
    }

    /// A transaction for reading trees, whose statements all see the same state of the database.
    pub async fn begin_read(&self) -> Result<Transaction> {
        let transaction = Db(self.0.begin(Purpose::Read).await?);
        transaction.lock_tables_for_reading().await?;
        Ok(transaction)
    }

    /// A transaction that sees what was committed while it waited for a lock.
    pub async fn begin_write(&self, lock_timeout: Duration) -> Result<Transaction> {
        Ok(Db(self.0.begin(Purpose::Write { lock_timeout }).await?))
    }

    pub async fn ping(&self) -> Result<()> {
        self.0.execute_unprepared("SELECT 1 FROM organizations LIMIT 1").await?;
        Ok(())
    }

    pub fn max_connections(&self) -> u32 {
        self.0.settings().connections
    }

    /// How many of the pool's connections are busy and idle, and how many it may have.
    pub fn pool_states(&self) -> [(&'static str, u32); 3] {
        let (open, idle) = self.0.size();
        let (idle, max) = (idle as u32, self.max_connections());
        [("busy", open.saturating_sub(idle)), ("idle", idle), ("max", max)]
    }

    /// Closing the last connection merges SQLite's write-ahead log into the database file.
    pub async fn close(&self) {
        self.0.close().await;
    }
}

impl Transaction {
    /// As [`Db::query_raw`], for a write. Gives the number of rows that it changed.
    async fn execute_raw(&self, sql: &str, values: Vec<Value>) -> Result<u64> {
        Ok(self.0.execute_raw(self.statement(sql, values)).await?.rows_affected())
    }

    pub async fn rollback(self) -> Result<()> {
        Ok(self.0.end("ROLLBACK").await?)
    }
}
