//! A dedicated PostgreSQL connection for reading organizations' rows.
//!
//! Every request waits for that read. Through the pool it would take a second round trip, because
//! sqlx pings each connection that is returned, and SeaORM would build the statement each time.

use std::{io, time::Duration};

use orgtree_entity::organization;
use sqlx::{PgConnection, Row, postgres::PgRow};
use uuid::Uuid;

use super::{OrgRow, Store};

/// The array is passed through a subquery. That hides its length from the planner, which can then
/// reuse one plan.
macro_rules! statement {
    ($key:literal, $join:literal, $type:literal) => {
        concat!(
            "SELECT o.id, slug, o.name, locale, revision, revision_token, written_outside, o.created_at, ",
            $key, " FROM organizations o ", $join, " WHERE ", $key, " = ANY((SELECT $1)::", $type, "[])"
        )
    };
}

const TIMEOUT: Duration = Duration::from_secs(1);
/// The position of the key in a row, after the organization's own columns.
const KEY_COLUMN: usize = 8;

const BY_ID: &str = statement!("o.id", "", "uuid");
const BY_SLUG: &str = statement!("slug", "", "text");
const BY_NODE: &str =
    statement!("n.id", "JOIN organization_hierarchy_nodes n ON n.organization_id = o.id", "uuid");

/// A read gives `None` when the caller should use the pool instead: on SQLite, when no connection is
/// idle to take, and after a failure, which is logged and drops the connection.
#[derive(Default)]
pub struct RevisionCheckConnection(Option<PgConnection>);

impl RevisionCheckConnection {
    pub async fn by_id(&mut self, store: &Store, ids: Vec<Uuid>) -> Option<Vec<(Uuid, OrgRow)>> {
        self.read(store, BY_ID, ids).await
    }

    pub async fn by_slug(
        &mut self,
        store: &Store,
        slugs: Vec<String>,
    ) -> Option<Vec<(String, OrgRow)>> {
        self.read(store, BY_SLUG, slugs).await
    }

    pub async fn by_node(&mut self, store: &Store, ids: Vec<Uuid>) -> Option<Vec<(Uuid, OrgRow)>> {
        self.read(store, BY_NODE, ids).await
    }

    async fn read<K>(
        &mut self,
        store: &Store,
        sql: &'static str,
        keys: Vec<K>,
    ) -> Option<Vec<(K, OrgRow)>>
    where
        K: for<'a> sqlx::Decode<'a, sqlx::Postgres> + sqlx::Type<sqlx::Postgres>,
        Vec<K>: for<'a> sqlx::Encode<'a, sqlx::Postgres> + sqlx::Type<sqlx::Postgres>,
    {
        let idle =
            || store.is_postgres().then(|| store.0.get_postgres_connection_pool().try_acquire())?;
        let mut connection = self.0.take().or_else(|| Some(idle()?.detach()))?;
        let read = async {
            let rows = sqlx::query(sql).bind(keys).fetch_all(&mut connection);
            let rows = tokio::time::timeout(TIMEOUT, rows).await.map_err(io::Error::from)??;
            rows.iter().map(|row| Ok((row.try_get(KEY_COLUMN)?, decode_row(row)?))).collect()
        };
        let result: sqlx::Result<_> = read.await;
        match result {
            Ok(rows) => {
                tracing::trace!(target: "orgtree::sql", ?sql);
                self.0 = Some(connection);
                Some(rows)
            }
            Err(cause) => {
                tracing::warn!(%cause, "the revision check's connection failed; trying the pool");
                None
            }
        }
    }
}

fn decode_row(row: &PgRow) -> sqlx::Result<OrgRow> {
    Ok(OrgRow::from(organization::Model {
        id: row.try_get(0)?,
        slug: row.try_get(1)?,
        name: row.try_get(2)?,
        locale: row.try_get(3)?,
        revision: row.try_get(4)?,
        revision_token: row.try_get(5)?,
        written_outside: row.try_get(6)?,
        created_at: row.try_get(7)?,
    }))
}
