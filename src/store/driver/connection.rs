//! One connection from the pool.

use std::{
    convert::identity,
    io,
    time::{Duration, Instant},
};

use futures_util::{FutureExt, TryStreamExt, stream::BoxStream};
use sea_orm::{DbErr, ExecResult, QueryResult, Statement, Values};
use sea_query_sqlx::SqlxValues;
use sqlx::{AssertSqlSafe, Either, Executor, Postgres, Sqlite, pool::PoolConnection};
use tokio::{sync::OwnedSemaphorePermit, time::timeout};

use super::postgres::LastFailure;
use crate::store::error::{is_from_standby, statement_error};

pub(super) struct Output<T = QueryResult> {
    pub rows: Vec<T>,
    pub result: ExecResult,
}

/// Dropping one rolls back its transaction, and returns it to the pool.
pub(super) struct Connection {
    /// `None` once it has been given up.
    link: Option<Link>,
    pub in_transaction: bool,
    lane_permit: Option<OwnedSemaphorePermit>,
}

pub(super) enum Link {
    Sqlite(PoolConnection<Sqlite>),
    Postgres {
        connection: PoolConnection<Postgres>,
        /// The longest wait for the database's next message.
        silence_timeout: Duration,
        last_failure: LastFailure,
    },
}

impl Connection {
    pub fn new(link: Link, lane_permit: Option<OwnedSemaphorePermit>) -> Self {
        Self { link: Some(link), in_transaction: false, lane_permit }
    }

    /// Runs one statement, which the connection keeps prepared.
    pub async fn run(&mut self, statement: Statement) -> Result<Output, DbErr> {
        self.run_as(statement, identity).await
    }

    /// As [`Connection::run`], but converts each row as it arrives.
    pub async fn run_as<T>(
        &mut self,
        statement: Statement,
        convert: fn(QueryResult) -> T,
    ) -> Result<Output<T>, DbErr> {
        let (start, Statement { sql, values, .. }) = (Instant::now(), statement);
        let values = SqlxValues(values.unwrap_or(Values(Vec::new())));
        let output = self.send(&sql, Some(values), convert).await;
        // The values are left out: they are the tenants' data.
        tracing::trace!(target: "orgtree::sql", elapsed = ?start.elapsed(), ?sql);
        output
    }

    /// Runs statements that have no values, in one round trip.
    pub async fn run_script(&mut self, sql: &str) -> Result<Output, DbErr> {
        self.send(sql, None, identity).await
    }

    pub fn set_silence_timeout(&mut self, timeout: Duration) {
        if let Some(Link::Postgres { silence_timeout, .. }) = &mut self.link {
            *silence_timeout = timeout;
        }
    }

    /// Closes the connection without waiting for the database. Later statements fail.
    pub fn give_up(&mut self) {
        self.link.take().into_iter().for_each(Link::give_up);
    }

    async fn send<T>(
        &mut self,
        sql: &str,
        values: Option<SqlxValues>,
        convert: fn(QueryResult) -> T,
    ) -> Result<Output<T>, DbErr> {
        let result = match &mut self.link {
            Some(link) => link.send(sql, values, convert).await,
            None => Err(io::Error::from(io::ErrorKind::NotConnected).into()),
        };
        // After a failover, new connections may reach the primary where this one does not.
        if result.as_ref().is_err_and(|e| matches!(e, sqlx::Error::Io(_)) || is_from_standby(e)) {
            self.give_up();
        }
        result.map_err(statement_error)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if let Some(link) = self.link.take() {
            let (released, permit) = (link.release(self.in_transaction), self.lane_permit.take());
            tokio::spawn(released.map(|()| drop(permit)));
        }
    }
}

impl Link {
    fn give_up(self) {
        match self {
            Self::Sqlite(connection) => drop(connection.detach()),
            Self::Postgres { connection, last_failure, .. } => {
                last_failure.set_to_now();
                drop(connection.detach());
            }
        }
    }

    async fn release(mut self, in_transaction: bool) {
        if in_transaction && self.send("ROLLBACK", None, identity).await.is_err() {
            return self.give_up();
        }
        match self {
            Self::Sqlite(mut connection) => connection.return_to_pool().await,
            // The pool pings a connection that is returned, with no timeout of its own.
            Self::Postgres { mut connection, silence_timeout, .. } => {
                timeout(silence_timeout, connection.return_to_pool()).await.ok();
            }
        }
    }

    async fn send<T>(
        &mut self,
        sql: &str,
        values: Option<SqlxValues>,
        convert: fn(QueryResult) -> T,
    ) -> sqlx::Result<Output<T>> {
        let sql = AssertSqlSafe(sql);
        match self {
            Self::Sqlite(connection) => {
                let stream = match values {
                    Some(values) => connection.fetch_many(sqlx::query_with(sql, values)),
                    None => connection.fetch_many(sql),
                };
                collect(stream, Duration::MAX, convert).await
            }
            Self::Postgres { connection, silence_timeout, .. } => {
                let stream = match values {
                    Some(values) => connection.fetch_many(sqlx::query_with(sql, values)),
                    None => connection.fetch_many(sql),
                };
                collect(stream, *silence_timeout, convert).await
            }
        }
    }
}

/// The timeout starts anew with each row, so a large result may take as long as it needs.
async fn collect<Done, Row, T>(
    mut stream: BoxStream<'_, sqlx::Result<Either<Done, Row>>>,
    silence_timeout: Duration,
    convert: fn(QueryResult) -> T,
) -> sqlx::Result<Output<T>>
where
    Done: Default + Extend<Done> + Into<ExecResult>,
    Row: Into<QueryResult>,
{
    let silent = |_| io::Error::new(io::ErrorKind::TimedOut, "the database does not answer");
    let (mut rows, mut done) = (Vec::new(), Done::default());
    loop {
        match timeout(silence_timeout, stream.try_next()).await.map_err(silent)?? {
            Some(Either::Left(more)) => done.extend([more]),
            Some(Either::Right(row)) => rows.push(convert(row.into())),
            None => return Ok(Output { rows, result: done.into() }),
        }
    }
}
