//! Closed periods, and the sums that each had at its closing.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let (db, sql) = (manager.get_connection(), Dialect::of(manager));
        db.execute_unprepared(&periods(sql)).await?;
        db.execute_unprepared(&sums(sql)).await.map(drop)
    }
}

fn periods(sql: Dialect) -> String {
    format!(
        "CREATE TABLE orgtree_periods (
            {id} NOT NULL PRIMARY KEY,
            {organization_id} NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
            {number} NOT NULL,
            {previous_number},
            {first_day} NOT NULL,
            {last_day} NOT NULL CHECK (first_day <= last_day),
            {revision} NOT NULL,
            {closed_at} NOT NULL,
            {closed_by} REFERENCES users (id) ON DELETE SET NULL,
            {reopened_at},
            {reopened_by} REFERENCES users (id) ON DELETE SET NULL,
            {reopen_reason},
            UNIQUE (organization_id, number)
        );
        CREATE INDEX orgtree_periods_still_closed ON orgtree_periods (organization_id, last_day)
            WHERE reopened_at IS NULL;
        CREATE INDEX orgtree_periods_closed_by ON orgtree_periods (closed_by) WHERE closed_by IS NOT NULL;
        CREATE INDEX orgtree_periods_reopened_by ON orgtree_periods (reopened_by)
            WHERE reopened_by IS NOT NULL",
        id = sql.uuid("id"),
        organization_id = sql.uuid("organization_id"),
        number = sql.int("number"),
        previous_number = sql.int("previous_number"),
        first_day = sql.date("first_day"),
        last_day = sql.date("last_day"),
        revision = sql.int("revision"),
        closed_at = sql.time("closed_at"),
        closed_by = sql.uuid("closed_by"),
        reopened_at = sql.time("reopened_at"),
        reopened_by = sql.uuid("reopened_by"),
        reopen_reason = sql.text("reopen_reason"),
    )
}

/// It has no foreign key. A node may be deleted once its activities are, and PostgreSQL would check the
/// period for every row while recorders wait.
fn sums(sql: Dialect) -> String {
    format!(
        "CREATE TABLE orgtree_period_sums (
            {period_id} NOT NULL,
            {node_id} NOT NULL,
            {kind} NOT NULL,
            {organization_id} NOT NULL,
            {count} NOT NULL,
            {participants} NOT NULL,
            {minutes} NOT NULL,
            PRIMARY KEY (period_id, node_id, kind)
        )",
        period_id = sql.uuid("period_id"),
        node_id = sql.uuid("node_id"),
        kind = sql.ordered_text("kind"),
        organization_id = sql.uuid("organization_id"),
        count = sql.long("count"),
        participants = sql.long("participants"),
        minutes = sql.long("minutes"),
    )
}
