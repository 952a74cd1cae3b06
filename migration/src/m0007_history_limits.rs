//! The first revision whose tree a grant shows. The grants that are there show all of the past.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let column = Dialect::of(manager).int("history_from");
        let sql = format!("ALTER TABLE grants ADD COLUMN {column} NOT NULL DEFAULT 0");
        manager.get_connection().execute_unprepared(&sql).await.map(drop)
    }
}
