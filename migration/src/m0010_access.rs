//! Grants that expire, API keys, invitations, the audit log, and what erasing a user needs.
//!
//! No new table refers to nodes or grants with a foreign key, which would break a script that
//! truncates those.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

/// The first lists an organization's people. Without the others, deleting a user reads every table
/// that refers to users.
const USER_INDEXES: &str = "
    CREATE INDEX orgtree_profiles_organization ON orgtree_profiles (organization_id, user_id);
    CREATE INDEX idx_ohn_created_by ON organization_hierarchy_nodes (created_by)
        WHERE created_by IS NOT NULL;
    CREATE INDEX idx_revisions_actor ON revisions (actor_id, organization_id, revision)
        WHERE actor_id IS NOT NULL;
    CREATE INDEX idx_grants_created_by ON grants (created_by) WHERE created_by IS NOT NULL";

/// A profile now also says that its user has used the organization, as every actor has.
const PROFILES_OF_ACTORS: &str = "
    INSERT INTO orgtree_profiles (organization_id, user_id)
    SELECT DISTINCT organizations.id, users.id FROM revisions
    JOIN organizations ON organizations.id = revisions.organization_id
    JOIN users ON users.id = revisions.actor_id
    WHERE true ON CONFLICT DO NOTHING";

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let (db, sql) = (manager.get_connection(), Dialect::of(manager));
        for statements in [new_columns, invitations, audit_log] {
            db.execute_unprepared(&statements(sql)).await?;
        }
        db.execute_unprepared(USER_INDEXES).await?;
        db.execute_unprepared(PROFILES_OF_ACTORS).await.map(drop)
    }
}

fn new_columns(sql: Dialect) -> String {
    format!(
        "ALTER TABLE grants ADD COLUMN {expires_at};
        ALTER TABLE grants ADD COLUMN {created_by} REFERENCES users (id) ON DELETE SET NULL;
        ALTER TABLE grants ADD COLUMN {key_hash};
        CREATE UNIQUE INDEX uq_grants_key_hash ON grants (key_hash) WHERE key_hash IS NOT NULL;
        ALTER TABLE orgtree_profiles ADD COLUMN {last_used_at};
        ALTER TABLE organizations ADD COLUMN {last_erasure} NOT NULL DEFAULT 0",
        expires_at = sql.time("expires_at"),
        created_by = sql.uuid("created_by"),
        key_hash = sql.ordered_text("key_hash"),
        last_used_at = sql.time("last_used_at"),
        last_erasure = sql.int("last_erasure"),
    )
}

fn invitations(sql: Dialect) -> String {
    format!(
        "CREATE TABLE orgtree_invitations (
            {id} NOT NULL PRIMARY KEY,
            {organization_id} NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
            {secret_hash} NOT NULL UNIQUE,
            {role} NOT NULL CHECK (role IN ('org_admin', 'coordinator', 'peer_mentor', 'integration')),
            {node_id},
            {note},
            {expires_at} NOT NULL,
            {created_by} NOT NULL REFERENCES users (id) ON DELETE CASCADE,
            {by_operator} NOT NULL,
            {grant_id}
        );
        CREATE INDEX orgtree_invitations_open ON orgtree_invitations (organization_id)
            WHERE grant_id IS NULL;
        CREATE INDEX orgtree_invitations_grant ON orgtree_invitations (grant_id)
            WHERE grant_id IS NOT NULL;
        CREATE INDEX orgtree_invitations_created_by ON orgtree_invitations (created_by)",
        id = sql.uuid("id"),
        organization_id = sql.uuid("organization_id"),
        secret_hash = sql.ordered_text("secret_hash"),
        role = sql.text("role"),
        node_id = sql.uuid("node_id"),
        note = sql.text("note"),
        expires_at = sql.time("expires_at"),
        created_by = sql.uuid("created_by"),
        by_operator = sql.boolean("by_operator"),
        grant_id = sql.uuid("grant_id"),
    )
}

/// The time is a number, since it orders the entries and SQLite's times are text of any form.
fn audit_log(sql: Dialect) -> String {
    format!(
        "CREATE TABLE orgtree_audit_log (
            {organization_id} NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
            {occurred_at_us} NOT NULL,
            {id} NOT NULL,
            {action} NOT NULL,
            {cause},
            {actor_id} REFERENCES users (id) ON DELETE SET NULL,
            {user_id} REFERENCES users (id) ON DELETE SET NULL,
            {role},
            {node_id},
            {target_id},
            {expires_at},
            {detail},
            {revision},
            {lineage} NOT NULL DEFAULT '',
            PRIMARY KEY (organization_id, occurred_at_us, id)
        );
        CREATE INDEX orgtree_audit_log_unplaced ON orgtree_audit_log (organization_id)
            WHERE revision IS NULL;
        CREATE INDEX orgtree_audit_log_actor ON orgtree_audit_log (actor_id)
            WHERE actor_id IS NOT NULL;
        CREATE INDEX orgtree_audit_log_user ON orgtree_audit_log (user_id) WHERE user_id IS NOT NULL",
        organization_id = sql.uuid("organization_id"),
        occurred_at_us = sql.long("occurred_at_us"),
        id = sql.uuid("id"),
        action = sql.text("action"),
        cause = sql.text("cause"),
        actor_id = sql.uuid("actor_id"),
        user_id = sql.uuid("user_id"),
        role = sql.text("role"),
        node_id = sql.uuid("node_id"),
        target_id = sql.uuid("target_id"),
        expires_at = sql.time("expires_at"),
        detail = sql.text("detail"),
        revision = sql.int("revision"),
        lineage = sql.text("lineage"),
    )
}
