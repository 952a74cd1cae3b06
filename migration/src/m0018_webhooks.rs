//! Addresses that the event log is pushed to, and how far each has come.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        manager.get_connection().execute_unprepared(&webhooks(Dialect::of(manager))).await.map(drop)
    }
}

/// No index has a column that changes with each delivery, so PostgreSQL updates a row in place.
/// `subtree` has no foreign key, because a deleted node still has events.
fn webhooks(sql: Dialect) -> String {
    format!(
        "CREATE TABLE orgtree_webhooks (
            {id} NOT NULL PRIMARY KEY,
            {organization_id} NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
            {version} NOT NULL,
            {enabled} NOT NULL,
            {revision} NOT NULL,
            {revision_token} NOT NULL,
            {ordinal} NOT NULL,
            {batch_size},
            {claimed_until},
            {retry_at},
            {failures} NOT NULL,
            {failing_since},
            {last_error},
            {last_delivered_at},
            {cursor} NOT NULL,
            {created_at} NOT NULL,
            {created_by} REFERENCES users (id) ON DELETE SET NULL,
            {subtree},
            {kinds},
            {url} NOT NULL,
            {secret} NOT NULL,
            {old_secrets} NOT NULL
        );
        CREATE INDEX orgtree_webhooks_organization ON orgtree_webhooks (organization_id, id);
        CREATE INDEX orgtree_webhooks_enabled ON orgtree_webhooks (organization_id) WHERE enabled;
        CREATE INDEX orgtree_webhooks_created_by ON orgtree_webhooks (created_by)
            WHERE created_by IS NOT NULL",
        id = sql.uuid("id"),
        organization_id = sql.uuid("organization_id"),
        version = sql.long("version"),
        enabled = sql.boolean("enabled"),
        revision = sql.int("revision"),
        revision_token = sql.long("revision_token"),
        ordinal = sql.int("ordinal"),
        batch_size = sql.int("batch_size"),
        claimed_until = sql.time("claimed_until"),
        retry_at = sql.time("retry_at"),
        failures = sql.int("failures"),
        failing_since = sql.time("failing_since"),
        last_error = sql.text("last_error"),
        last_delivered_at = sql.time("last_delivered_at"),
        cursor = sql.text("cursor"),
        created_at = sql.time("created_at"),
        created_by = sql.uuid("created_by"),
        subtree = sql.uuid("subtree"),
        kinds = sql.text("kinds"),
        url = sql.text("url"),
        secret = sql.text("secret"),
        old_secrets = sql.text("old_secrets"),
    )
}
