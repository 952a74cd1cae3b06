//! PostgreSQL's `NOTIFY` when an organization changes. A notification may be lost, so it is only a
//! hint.

use sea_orm::DbErr;
use sqlx::postgres::{PgListener, PgPoolOptions};

use super::{Result, Store, StoreError, connect::ACQUIRE_TIMEOUT};
use crate::domain::{OrgId, Revision};

pub struct Notifications(PgListener);

impl Store {
    /// Listens on a connection of its own, outside the pool. `None` on SQLite.
    pub async fn listen(&self) -> Result<Option<Notifications>> {
        if !self.is_postgres() {
            return Ok(None);
        }
        let options = self.0.get_postgres_connection_pool().connect_options();
        let pool = PgPoolOptions::new()
            .max_connections(1)
            .acquire_timeout(ACQUIRE_TIMEOUT)
            .connect_lazy_with((*options).clone());
        let mut listener = PgListener::connect_with(&pool).await.map_err(unavailable)?;
        listener.listen("orgtree").await.map_err(unavailable)?;
        Ok(Some(Notifications(listener)))
    }
}

impl Notifications {
    /// An organization and its new revision, or no revision if its rows were written from outside.
    pub async fn next(&mut self) -> Result<(OrgId, Option<Revision>)> {
        loop {
            let notification = self.0.recv().await.map_err(unavailable)?;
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

fn unavailable(cause: sqlx::Error) -> StoreError {
    StoreError::Unavailable(DbErr::Custom(cause.to_string()))
}
