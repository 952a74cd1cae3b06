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
