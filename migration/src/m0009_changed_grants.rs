//! The grants that a revision has changed, so that another server need not read them all. It is null
//! where that is not known, as in the revisions that are there.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let column = Dialect::of(manager).text("changed_grants");
        let sql = format!("ALTER TABLE revisions ADD COLUMN {column}");
        manager.get_connection().execute_unprepared(&sql).await.map(drop)
    }
}
