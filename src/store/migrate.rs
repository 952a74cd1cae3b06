//! Bringing the tables up to date, once, however many replicas start together.

use std::time::Duration;

use orgtree_migration::{Migrator, MigratorTrait};
use sea_orm::{
    ConnectionTrait, DatabaseTransaction, DbErr, IsolationLevel, SqliteTransactionMode,
    TransactionOptions, TransactionTrait,
};

use super::{Db, Result, Schema, Store, StoreError, tables::MIGRATIONS_TABLE};

/// "orgtree" in ASCII.
const ADVISORY_LOCK: i64 = 0x006f_7267_7472_6565;
/// Generous, since a migration may have to index a large table.
const TIMEOUT: Duration = Duration::from_secs(3_600);

impl Store {
    /// Applies all pending migrations or none, and returns how many there were. With none it only
    /// reads, so a standby or a read-only role can open the database.
    pub async fn migrate(&self) -> Result<usize> {
        let pending = self.count_pending_migrations().await?;
        if let Some(encoding) = self.find_wrong_encoding().await? {
            if pending == Migrator::migrations().len() {
                return Err(StoreError::NotUtf8(encoding));
            }
            tracing::warn!(
                "the database's encoding is {encoding} and not UTF-8, so some names cannot be \
                 stored. Restore a backup of it into a UTF-8 database"
            );
        }
        if pending == 0 {
            return Ok(0);
        }
        let timed_out = |_| StoreError::Unavailable(DbErr::Custom("it took over an hour".into()));
        tokio::time::timeout(TIMEOUT, self.apply_migrations()).await.map_err(timed_out)?
    }

    async fn apply_migrations(&self) -> Result<usize> {
        let options = TransactionOptions {
            isolation_level: self.is_postgres().then_some(IsolationLevel::ReadCommitted),
            access_mode: None,
            sqlite_transaction_mode: Some(SqliteTransactionMode::Immediate),
        };
        let db = Db(self.0.for_migrations().begin_with_options(options).await?);
        let mut existing = None;
        if self.is_postgres() {
            let lock = format!("SELECT pg_advisory_xact_lock({ADVISORY_LOCK})");
            db.0.execute_unprepared(&lock).await?;
            if let Some(schema) = &self.0.settings().schema {
                db.create_and_enter_schema(schema).await?;
            }
            db.warn_of_other_schemas().await?;
            existing = Some(db.list_existing_tables().await?);
        }
        // Another server may have migrated while this one waited.
        let pending = db.count_pending_migrations().await?;
        Migrator::up(&db.0, None).await?;
        if let Some(existing) = existing {
            db.leave_new_objects_to_owner(&existing).await?;
        }
        db.0.commit().await?;
        Ok(pending)
    }

    async fn find_wrong_encoding(&self) -> Result<Option<String>> {
        if !self.is_postgres() {
            return Ok(None);
        }
        let encoding =
            self.query_texts("SELECT current_setting('server_encoding')", vec![]).await?;
        Ok(encoding.into_iter().find(|encoding| encoding != "UTF8"))
    }
}

impl<C: ConnectionTrait> Db<C> {
    async fn count_pending_migrations(&self) -> Result<usize> {
        let find_table = match self.is_postgres() {
            true => "SELECT $1 WHERE to_regclass($1) IS NOT NULL",
            false => "SELECT name FROM sqlite_schema WHERE name = $1",
        };
        let mut applied = Vec::new();
        if !self.query_texts(find_table, vec![MIGRATIONS_TABLE.into()]).await?.is_empty() {
            let versions = format!("SELECT version FROM {MIGRATIONS_TABLE} ORDER BY version");
            applied = self.query_texts(&versions, vec![]).await?;
        }
        let known = Migrator::migrations();
        match applied.iter().find(|&name| known.iter().all(|known| known.name() != name)) {
            Some(unknown) => Err(StoreError::TooNew(unknown.clone())),
            None => Ok(known.len() - applied.len()),
        }
    }
}

impl Db<DatabaseTransaction> {
    async fn create_and_enter_schema(&self, schema: &Schema) -> Result<()> {
        // `IF NOT EXISTS` would need the right to create a schema even where there is one.
        let find = "SELECT nspname::text FROM pg_namespace WHERE nspname::text = $1";
        if self.query_texts(find, vec![schema.name().into()]).await?.is_empty() {
            self.0.execute_unprepared(&format!("CREATE SCHEMA {schema}")).await?;
        }
        self.0.execute_unprepared(&format!("SET LOCAL search_path = {schema}")).await?;
        Ok(())
    }

    /// A wrong or forgotten setting would otherwise look as if all the data were gone.
    async fn warn_of_other_schemas(&self) -> Result<()> {
        let find = "SELECT schemaname::text FROM pg_tables
            WHERE tablename::text = $1 AND to_regclass($1) IS NULL";
        for schema in self.query_texts(find, vec![MIGRATIONS_TABLE.into()]).await? {
            tracing::warn!(
                "creating empty tables, though the schema {schema} has orgtree's tables already. \
                 To use those, set ORGTREE_DATABASE_SCHEMA={schema}"
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::{Settings, tables::tables};

    #[tokio::test]
    async fn the_migrations_create_exactly_the_tables_and_columns_of_the_entities() {
        let folder = tempfile::tempdir().unwrap();
        let url = format!("sqlite://{}", folder.path().join("test.db").display()).parse().unwrap();
        let settings =
            Settings { url, schema: None, connections: 2, lock_timeout: Duration::from_secs(5) };
        let store = Store::connect(settings).await.unwrap();
        store.migrate().await.unwrap();

        let sql = "SELECT tables.name || '.' || columns.name
            FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns
            WHERE tables.type = 'table' AND tables.name <> $1";
        let mut stored = store.query_texts(sql, vec![MIGRATIONS_TABLE.into()]).await.unwrap();
        for table in tables() {
            for (column, _) in table.columns {
                let name = format!("{}.{column}", table.name);
                assert!(stored.contains(&name), "add a migration for {name} in migration/src");
                stored.retain(|other| *other != name);
            }
        }
        assert!(stored.is_empty(), "add {stored:?} to entity/src, and to store/tables.rs");
    }
}
