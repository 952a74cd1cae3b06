//! The pool of connections to either database.

use std::{convert::identity, sync::Arc, time::Duration};

use sea_orm::{
    ConnectionTrait, DatabaseConnection, DbBackend, DbErr, ExecResult, QueryResult, Statement,
    prelude::async_trait::async_trait,
};
use sqlx::SqlitePool;
use tokio::{sync::Semaphore, time::timeout};

use super::{
    PostgresPool, Purpose, Reader, Settings,
    connection::{Connection, Link},
    postgres, sqlite,
};
use crate::store::error::connection_error;

/// The longest wait for a turn in a lane.
const LANE_TIMEOUT: Duration = Duration::from_secs(30);

/// A kind of read that may be slow. Each gets only a part of the pool, so that some of it is always
/// left for trees and writes.
#[derive(Clone, Copy, PartialEq)]
pub enum Lane {
    /// Sums and lists of activities: half of the pool.
    Activity,
    /// Past trees and figures, and checks of all the rows: a quarter.
    History,
}

/// Cheap to clone. Statements that are run on it can only read.
#[derive(Clone)]
pub struct Pool {
    shared: Arc<Shared>,
    pub(super) lane: Option<Lane>,
}

struct Shared {
    backend: Backend,
    settings: Settings,
    /// By [`Lane`].
    lanes: [Arc<Semaphore>; 2],
}

enum Backend {
    Sqlite(SqlitePool),
    Postgres(PostgresPool),
}

impl Pool {
    pub(in crate::store) async fn open(settings: Settings) -> Result<Self, DbErr> {
        let backend = match settings.url.is_sqlite() {
            true => sqlite::open(&settings).await.map(Backend::Sqlite),
            false => postgres::open(&settings).await.map(Backend::Postgres),
        };
        let backend = backend.map_err(connection_error)?;
        let lanes = [2, 4].map(|part| (settings.connections as usize / part).max(1));
        let lanes = lanes.map(|size| Arc::new(Semaphore::new(size)));
        Ok(Self { shared: Arc::new(Shared { backend, settings, lanes }), lane: None })
    }

    pub(in crate::store) fn in_lane(&self, lane: Lane) -> Self {
        Self { lane: Some(lane), ..self.clone() }
    }

    pub(in crate::store) fn settings(&self) -> &Settings {
        &self.shared.settings
    }

    pub(in crate::store) fn postgres(&self) -> Option<&PostgresPool> {
        match &self.shared.backend {
            Backend::Sqlite(_) => None,
            Backend::Postgres(pool) => Some(pool),
        }
    }

    /// SeaORM's own handle on the same connections, which the migrations need. It has no deadlines.
    pub(in crate::store) fn for_migrations(&self) -> DatabaseConnection {
        match &self.shared.backend {
            Backend::Sqlite(pool) => pool.clone().into(),
            Backend::Postgres(pool) => pool.connections.clone().into(),
        }
    }

    /// How many connections are open, and how many of those are idle.
    pub(in crate::store) fn size(&self) -> (u32, usize) {
        match &self.shared.backend {
            Backend::Sqlite(pool) => (pool.size(), pool.num_idle()),
            Backend::Postgres(pool) => (pool.connections.size(), pool.connections.num_idle()),
        }
    }

    pub(in crate::store) async fn close(&self) {
        match &self.shared.backend {
            Backend::Sqlite(pool) => pool.close().await,
            Backend::Postgres(pool) => pool.connections.close().await,
        }
    }

    pub(super) async fn acquire(&self) -> Result<Connection, DbErr> {
        let mut permit = None;
        if let Some(lane) = self.lane {
            let turn = self.shared.lanes[lane as usize].clone().acquire_owned();
            let turn = timeout(LANE_TIMEOUT, turn).await.ok().and_then(Result::ok);
            permit = Some(turn.ok_or(sqlx::Error::PoolTimedOut).map_err(connection_error)?);
        }
        let link = match &self.shared.backend {
            Backend::Sqlite(pool) => pool.acquire().await.map(Link::Sqlite),
            Backend::Postgres(PostgresPool { connections, last_failure }) => {
                connections.acquire().await.map(|connection| Link::Postgres {
                    connection,
                    silence_timeout: self.settings().silence_timeout(),
                    last_failure: last_failure.clone(),
                })
            }
        };
        Ok(Connection::new(link.map_err(connection_error)?, permit))
    }
}

#[async_trait]
impl ConnectionTrait for Pool {
    fn get_database_backend(&self) -> DbBackend {
        if self.postgres().is_some() { DbBackend::Postgres } else { DbBackend::Sqlite }
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        Ok(self.start(Purpose::OneRead).await?.run(statement).await?.result)
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        Ok(self.start(Purpose::OneRead).await?.run_script(sql).await?.result)
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        Ok(self.query_all_raw(statement).await?.into_iter().next())
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        self.query_as(statement, identity).await
    }
}

impl Reader for Pool {
    async fn query_as<T: Send>(
        &self,
        statement: Statement,
        convert: fn(QueryResult) -> T,
    ) -> Result<Vec<T>, DbErr> {
        Ok(self.start(Purpose::OneRead).await?.run_as(statement, convert).await?.rows)
    }
}
