//! An organization's time zone, today and at each revision.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let time_zone = Dialect::of(manager).text("time_zone");
        let add =
            |table| format!("ALTER TABLE {table} ADD COLUMN {time_zone} NOT NULL DEFAULT 'UTC';");
        let sql = ["organizations", "revisions"].map(add).concat();
        manager.get_connection().execute_unprepared(&sql).await.map(drop)
    }
}
