//! The ledger of activities.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let table = activities(Dialect::of(manager));
        manager.get_connection().execute_unprepared(&table).await.map(drop)
    }
}

/// The index holds all that a report sums, in the order that it groups by.
fn activities(sql: Dialect) -> String {
    format!(
        "CREATE TABLE activities (
            {organization_id} NOT NULL,
            {source} NOT NULL,
            {external_id} NOT NULL,
            {node_id} NOT NULL,
            {kind} NOT NULL,
            {occurred_on} NOT NULL,
            {count} NOT NULL DEFAULT 1 CHECK (count BETWEEN 0 AND 1000000),
            {participants} NOT NULL DEFAULT 0 CHECK (participants BETWEEN 0 AND 1000000),
            {minutes} NOT NULL DEFAULT 0 CHECK (minutes BETWEEN 0 AND 1000000),
            PRIMARY KEY (organization_id, source, external_id),
            CONSTRAINT node_has_activities FOREIGN KEY (node_id, organization_id)
                REFERENCES organization_hierarchy_nodes (id, organization_id)
        );
        CREATE INDEX idx_activities_sums ON activities
            (organization_id, node_id, kind, occurred_on, count, participants, minutes)",
        organization_id = sql.uuid("organization_id"),
        source = sql.ordered_text("source"),
        external_id = sql.ordered_text("external_id"),
        node_id = sql.uuid("node_id"),
        kind = sql.ordered_text("kind"),
        occurred_on = sql.date("occurred_on"),
        count = sql.int("count"),
        participants = sql.int("participants"),
        minutes = sql.int("minutes"),
    )
}
