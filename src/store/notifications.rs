//! PostgreSQL's `NOTIFY` when an organization changes. A notification may be lost, so it is only a
//! hint.

use std::time::Duration;

use sea_orm::DbErr;
use sqlx::postgres::{PgListener, PgPoolOptions};
use tokio::time::timeout;

use super::{Result, Store, StoreError, driver::ACQUIRE_TIMEOUT};
use crate::domain::{OrgId, Revision};

/// A connection that has been quiet for this long is tested, since a dead one is quiet too.
const MAX_QUIET: Duration = Duration::from_secs(30);

pub struct Notifications(PgListener);

impl Store {
    /// Listens on a connection of its own, outside the pool. `None` on SQLite.
    pub async fn listen(&self) -> Result<Option<Notifications>> {
        let Some(postgres) = self.0.postgres() else { return Ok(None) };
        let pool = PgPoolOptions::new()
            .max_connections(1)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .connect_lazy_with((*postgres.connections.connect_options()).clone());
        let mut listener = PgListener::connect_with(&pool).await.map_err(unavailable)?;
        within_timeout(listener.listen("orgtree")).await?;
        Ok(Some(Notifications(listener)))
    }
}

impl Notifications {
    /// An organization and its new revision, or no revision if its rows were written from outside.
    pub async fn next(&mut self) -> Result<(OrgId, Option<Revision>)> {
        loop {
            let Ok(received) = timeout(MAX_QUIET, self.0.recv()).await else {
                within_timeout(sqlx::raw_sql("SELECT 1").execute(&mut self.0)).await?;
                continue;
            };
            let notification = received.map_err(unavailable)?;
            let mut words = notification.payload().split(' ');
            if let Some(Ok(id)) = words.next().map(str::parse) {
                let revision = words.next().zip(words.next()).and_then(|(number, token)| {
                    Some(Revision { number: number.parse().ok()?, token: token.parse().ok()? })
                });
                return Ok((id, revision));
            }
        }
    }
}

async fn within_timeout<T>(statement: impl Future<Output = sqlx::Result<T>>) -> Result<T> {
    timeout(ACQUIRE_TIMEOUT, statement).await.map_err(unavailable)?.map_err(unavailable)
}

fn unavailable(cause: impl ToString) -> StoreError {
    StoreError::Unavailable(DbErr::Custom(cause.to_string()))
}
