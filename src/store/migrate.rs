//! Bringing the tables up to date, once, however many replicas start together.

use orgtree_migration::{Migrator, MigratorTrait};
use sea_orm::ConnectionTrait;

use super::{Result, Store, StoreError};

/// "orgtree" in ASCII.
const ADVISORY_LOCK: i64 = 0x006f_7267_7472_6565;

impl Store {
    /// Applies all pending migrations or none, and returns how many there were.
    pub async fn migrate(&self) -> Result<usize> {
        let transaction = self.begin_write().await?;
        let db = &transaction.0;
        if self.is_postgres() {
            db.execute_unprepared(&format!("SELECT pg_advisory_xact_lock({ADVISORY_LOCK})"))
                .await?;
        }
        let known = Migrator::migrations();
        let applied = Migrator::get_migration_models(db).await?;
        if let Some(unknown) = applied.iter().find(|m| known.iter().all(|k| k.name() != m.version))
        {
            return Err(StoreError::TooNew(unknown.version.clone()));
        }
        Migrator::up(db, None).await?;
        transaction.commit().await?;
        Ok(known.len() - applied.len())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use orgtree_entity::{activity, grant, node, node_event, organization, revision, user};
    use sea_orm::EntityTrait;

    use super::*;

    async fn assert_readable<E: EntityTrait>(store: &Store, entity: E) {
        if let Err(error) = E::find().one(&store.0).await {
            panic!("add a migration for {} in migration/src: {error}", entity.table_name());
        }
    }

    #[tokio::test]
    async fn the_migrations_create_every_column_of_the_entities() {
        let folder = tempfile::tempdir().unwrap();
        let url = format!("sqlite://{}", folder.path().join("test.db").display());
        let store = Store::connect(&url.parse().unwrap(), 1, Duration::from_secs(5)).await.unwrap();
        store.migrate().await.unwrap();

        assert_readable(&store, activity::Entity).await;
        assert_readable(&store, grant::Entity).await;
        assert_readable(&store, node::Entity).await;
        assert_readable(&store, node_event::Entity).await;
        assert_readable(&store, organization::Entity).await;
        assert_readable(&store, revision::Entity).await;
        assert_readable(&store, user::Entity).await;
    }
}
