//! A dedicated PostgreSQL connection for reading organizations' rows.
//!
//! Every request waits for that read. Through the pool it would take more round trips, to begin
//! and end a transaction, and SeaORM would build the statement each time.

use std::{io, sync::Arc, time::Duration};

use orgtree_entity::organization;
use sqlx::{AssertSqlSafe, PgConnection, Row, postgres::PgRow};
use uuid::Uuid;

use super::{OrgRow, Store, driver::PostgresPool};

const TIMEOUT: Duration = Duration::from_secs(1);
/// The position of the key in a row, after the organization's own columns.
const KEY_COLUMN: usize = 10;

/// A read gives `None` when the caller should use the pool instead: on SQLite, when no connection is
/// idle to take, and after a failure, which is logged and drops the connection.
pub struct RevisionCheckConnection {
    pool: Option<PostgresPool>,
    connection: Option<PgConnection>,
    by_id: Arc<str>,
    by_slug: Arc<str>,
    by_node: Arc<str>,
}

impl RevisionCheckConnection {
    pub fn new(store: &Store) -> Self {
        // These statements run outside any transaction, so they name the schema themselves.
        let schema = store.0.settings().schema.as_ref().map(|schema| format!("{schema}."));
        let schema = schema.unwrap_or_default();
        // The array is passed through a subquery. That hides its length from the planner, which can
        // then reuse one plan.
        let statement = |key: &str, key_type: &str, join: &str| {
            Arc::from(format!(
                "SELECT o.id, slug, o.name, locale, revision, revision_token, written_outside, \
                 o.created_at, last_erasure, time_zone, {key} FROM {schema}organizations o {join} \
                 WHERE {key} = ANY((SELECT $1)::{key_type}[])"
            ))
        };
        let nodes =
            format!("JOIN {schema}organization_hierarchy_nodes n ON organization_id = o.id");
        Self {
            pool: store.0.postgres().cloned(),
            connection: None,
            by_id: statement("o.id", "uuid", ""),
            by_slug: statement("slug", "text", ""),
            by_node: statement("n.id", "uuid", &nodes),
        }
    }

    pub async fn by_id(&mut self, ids: Vec<Uuid>) -> Option<Vec<(Uuid, OrgRow)>> {
        self.read(self.by_id.clone(), ids).await
    }

    pub async fn by_slug(&mut self, slugs: Vec<String>) -> Option<Vec<(String, OrgRow)>> {
        self.read(self.by_slug.clone(), slugs).await
    }

    pub async fn by_node(&mut self, ids: Vec<Uuid>) -> Option<Vec<(Uuid, OrgRow)>> {
        self.read(self.by_node.clone(), ids).await
    }

    async fn read<K>(&mut self, sql: Arc<str>, keys: Vec<K>) -> Option<Vec<(K, OrgRow)>>
    where
        K: for<'a> sqlx::Decode<'a, sqlx::Postgres> + sqlx::Type<sqlx::Postgres>,
        Vec<K>: for<'a> sqlx::Encode<'a, sqlx::Postgres> + sqlx::Type<sqlx::Postgres>,
    {
        let pool = self.pool.as_ref()?;
        let idle = || Some(pool.connections.try_acquire()?.detach());
        let mut connection = self.connection.take().or_else(idle)?;
        let read = async {
            let rows =
                sqlx::query(AssertSqlSafe(sql.clone())).bind(keys).fetch_all(&mut connection);
            let rows = tokio::time::timeout(TIMEOUT, rows).await.map_err(io::Error::from)??;
            rows.iter().map(|row| Ok((row.try_get(KEY_COLUMN)?, decode_row(row)?))).collect()
        };
        let result: sqlx::Result<_> = read.await;
        match result {
            Ok(rows) => {
                tracing::trace!(target: "orgtree::sql", ?sql);
                self.connection = Some(connection);
                Some(rows)
            }
            Err(cause) => {
                tracing::warn!(%cause, "the revision check's connection failed; trying the pool");
                pool.last_failure.set_to_now();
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
        last_erasure: row.try_get(8)?,
        time_zone: row.try_get(9)?,
    }))
}
