//! Transactions, and the settings that each begins with.

use std::{
    convert::identity,
    sync::{Arc, Weak},
    time::{Duration, Instant},
};

use sea_orm::{
    ConnectionTrait, DbBackend, DbErr, ExecResult, QueryResult, Statement,
    prelude::async_trait::async_trait,
};
use tokio::sync::Mutex;

use super::{Lane, Pool, Reader, connection::Connection};
use crate::store::error::is_lost_connection;

/// The longest that a statement in a [`Lane`] may run on PostgreSQL.
const SLOW_READ_TIMEOUT: Duration = Duration::from_secs(300);
const KEEP_ALIVE_INTERVAL: Duration = Duration::from_secs(1);

/// These keep each statement on the index that it was written for, however old the statistics are.
const PLANNER_SETTINGS: [(&str, &str); 7] = [
    // A plan that is made for one tenant expects no rows if the statistics are older than the
    // tenant, and then takes any index that starts with `organization_id`.
    ("plan_cache_mode", "force_generic_plan"),
    // A statement that was planned while a table was small would go on scanning it as it grows.
    ("enable_seqscan", "off"),
    // These two would read every match and then sort them, whatever the `LIMIT`.
    ("enable_bitmapscan", "off"),
    ("enable_sort", "off"),
    // These two leave the index that yields the fewest rows as the cheapest. Otherwise a foreign key
    // may be checked by reading all of a tenant's rows, because they lie close together.
    ("random_page_cost", "0"),
    ("seq_page_cost", "0"),
    // A step that is switched off but cannot be avoided looks costly enough to compile.
    ("jit", "off"),
];

/// In their place for a sum, which may do better without its index. A plan that is made once for all
/// periods expects few rows, and so uses one core.
const PLAN_EACH_TIME: (&str, &str) = ("plan_cache_mode", "force_custom_plan");

#[derive(Clone, Copy)]
pub enum Purpose {
    /// One statement that reads.
    OneRead,
    /// Statements that read, and all see the same state of the database.
    Read,
    /// Writes that see what was committed while they waited for a lock.
    Write { lock_timeout: Duration },
}

/// Dropping one rolls it back.
pub struct Tx {
    connection: Arc<Mutex<Connection>>,
    backend: DbBackend,
}

impl Pool {
    pub(in crate::store) async fn begin(&self, purpose: Purpose) -> Result<Tx, DbErr> {
        let connection = Arc::new(Mutex::new(self.start(purpose).await?));
        if self.postgres().is_some() {
            tokio::spawn(keep_alive(Arc::downgrade(&connection)));
        }
        Ok(Tx { connection, backend: self.get_database_backend() })
    }

    /// A connection on which the transaction has begun. One that the database has closed, as it does
    /// when it restarts, fails at once and is replaced.
    pub(super) async fn start(&self, purpose: Purpose) -> Result<Connection, DbErr> {
        const RETRY_WINDOW: Duration = Duration::from_millis(250);
        let start = Instant::now();
        loop {
            let mut connection = self.acquire().await?;
            let begun = match self.postgres() {
                Some(_) => self.begin_on_postgres(&mut connection, purpose).await,
                None => self.begin_on_sqlite(&mut connection, purpose).await,
            };
            match begun {
                Err(error) if is_lost_connection(&error) && start.elapsed() < RETRY_WINDOW => {}
                result => return result.map(|()| connection),
            }
        }
    }

    async fn begin_on_postgres(
        &self,
        connection: &mut Connection,
        purpose: Purpose,
    ) -> Result<(), DbErr> {
        let settings = self.settings();
        // A write does not ask for `READ WRITE`, which would override a role that is read-only.
        let (mode, lock_timeout) = match purpose {
            Purpose::OneRead => ("READ COMMITTED READ ONLY", settings.lock_timeout),
            Purpose::Read => ("REPEATABLE READ READ ONLY", settings.lock_timeout),
            Purpose::Write { lock_timeout } => ("READ COMMITTED", lock_timeout),
        };
        let milliseconds = |time: Duration| time.as_millis().max(1).to_string();
        // The first two end the transaction and release its locks if this server falls silent.
        let mut locals = vec![
            ("idle_in_transaction_session_timeout", milliseconds(settings.silence_timeout())),
            ("tcp_user_timeout", milliseconds(settings.silence_timeout())),
            ("lock_timeout", milliseconds(lock_timeout)),
        ];
        locals.extend(settings.schema.iter().map(|schema| ("search_path", schema.to_string())));
        locals.extend(self.lane.map(|_| ("statement_timeout", milliseconds(SLOW_READ_TIMEOUT))));
        match self.lane {
            Some(Lane::Activity) => locals.push((PLAN_EACH_TIME.0, PLAN_EACH_TIME.1.into())),
            _ => locals.extend(PLANNER_SETTINGS.map(|(name, value)| (name, value.into()))),
        }
        let locals = locals.iter().map(|(name, value)| format!("; SET LOCAL {name} = {value}"));
        let script = format!("BEGIN ISOLATION LEVEL {mode}{}", locals.collect::<String>());

        connection.in_transaction = true;
        connection.run_script(&script).await?;
        if self.lane.is_some() {
            connection.set_silence_timeout(SLOW_READ_TIMEOUT + settings.silence_timeout());
        }
        Ok(())
    }

    async fn begin_on_sqlite(
        &self,
        connection: &mut Connection,
        purpose: Purpose,
    ) -> Result<(), DbErr> {
        let (script, lock_timeout) = match purpose {
            Purpose::OneRead => return Ok(()),
            Purpose::Read => ("BEGIN", self.settings().lock_timeout),
            Purpose::Write { lock_timeout } => ("BEGIN IMMEDIATE", lock_timeout),
        };
        connection.in_transaction = true;
        if lock_timeout == self.settings().lock_timeout {
            return connection.run_script(script).await.map(drop);
        }
        let [set, reset] = [lock_timeout, self.settings().lock_timeout]
            .map(|timeout| format!("PRAGMA busy_timeout = {}", timeout.as_millis()));
        // If this fails, so does the rollback, and the connection is closed with its short timeout.
        connection.run_script(&format!("{set}; {script}; {reset}")).await.map(drop)
    }
}

/// Tells PostgreSQL that this server is still there while it computes in mid-transaction.
async fn keep_alive(connection: Weak<Mutex<Connection>>) {
    loop {
        tokio::time::sleep(KEEP_ALIVE_INTERVAL).await;
        let Some(connection) = connection.upgrade() else { return };
        if let Ok(mut connection) = connection.try_lock()
            && connection.in_transaction
            && connection.run_script("SELECT 1").await.is_err()
        {
            // The failure has aborted the transaction, and `COMMIT` would roll back with no error.
            connection.give_up();
        }
    }
}

impl Tx {
    /// Runs a sum of activities as [`Lane::Activity`] would, with the planner free to scan.
    pub(in crate::store) async fn with_default_planner<T, E: From<DbErr>>(
        &self,
        sum: impl Future<Output = Result<T, E>>,
    ) -> Result<T, E> {
        if self.backend != DbBackend::Postgres {
            return sum.await;
        }
        let set = |(name, value): (&str, &str)| format!("SET LOCAL {name} = {value};");
        let reset = PLANNER_SETTINGS.map(|(name, _)| set((name, "DEFAULT"))).concat();
        self.execute_unprepared(&(reset + &set(PLAN_EACH_TIME))).await?;
        let result = sum.await?;
        self.execute_unprepared(&PLANNER_SETTINGS.map(set).concat()).await?;
        Ok(result)
    }

    /// `script` must end with `COMMIT` or `ROLLBACK`.
    pub(in crate::store) async fn end(self, script: &str) -> Result<(), DbErr> {
        let mut connection = self.connection.lock().await;
        connection.run_script(script).await?;
        connection.in_transaction = false;
        Ok(())
    }
}

#[async_trait]
impl ConnectionTrait for Tx {
    fn get_database_backend(&self) -> DbBackend {
        self.backend
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        Ok(self.connection.lock().await.run(statement).await?.result)
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        Ok(self.connection.lock().await.run_script(sql).await?.result)
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        Ok(self.query_all_raw(statement).await?.into_iter().next())
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        self.query_as(statement, identity).await
    }
}

impl Reader for Tx {
    async fn query_as<T: Send>(
        &self,
        statement: Statement,
        convert: fn(QueryResult) -> T,
    ) -> Result<Vec<T>, DbErr> {
        Ok(self.connection.lock().await.run_as(statement, convert).await?.rows)
    }
}
