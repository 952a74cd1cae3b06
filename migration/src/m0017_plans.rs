//! Batches of changes that are kept for later.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        manager.get_connection().execute_unprepared(&plans(Dialect::of(manager))).await.map(drop)
    }
}

/// The long texts come last, so that SQLite reads the other columns without them.
fn plans(sql: Dialect) -> String {
    format!(
        "CREATE TABLE orgtree_plans (
            {id} NOT NULL PRIMARY KEY,
            {organization_id} NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
            {version} NOT NULL,
            {title} NOT NULL,
            {status} NOT NULL CHECK (status IN ('draft', 'scheduled', 'applied', 'failed')),
            {apply_at},
            {created_at} NOT NULL,
            {saved_by} REFERENCES users (id) ON DELETE SET NULL,
            {saved_on} NOT NULL,
            {revision},
            {bytes} NOT NULL,
            {changes} NOT NULL,
            {footprint} NOT NULL,
            {problems} NOT NULL
        );
        CREATE INDEX orgtree_plans_organization ON orgtree_plans (organization_id, status);
        CREATE INDEX orgtree_plans_scheduled ON orgtree_plans (apply_at) WHERE status = 'scheduled';
        CREATE INDEX orgtree_plans_saved_by ON orgtree_plans (saved_by) WHERE saved_by IS NOT NULL",
        id = sql.uuid("id"),
        organization_id = sql.uuid("organization_id"),
        version = sql.int("version"),
        title = sql.text("title"),
        status = sql.text("status"),
        apply_at = sql.time("apply_at"),
        created_at = sql.time("created_at"),
        saved_by = sql.uuid("saved_by"),
        saved_on = sql.int("saved_on"),
        revision = sql.int("revision"),
        bytes = sql.int("bytes"),
        changes = sql.json("changes"),
        footprint = sql.text("footprint"),
        problems = sql.text("problems"),
    )
}
