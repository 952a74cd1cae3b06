//! Organizations, users, nodes, grants and revisions.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let sql = Dialect::of(manager);
        for table in [organizations, users, nodes, grants, revisions] {
            manager.get_connection().execute_unprepared(&table(sql)).await?;
        }
        Ok(())
    }
}

fn organizations(sql: Dialect) -> String {
    format!(
        "CREATE TABLE organizations (
            {id} NOT NULL PRIMARY KEY,
            {slug} NOT NULL UNIQUE,
            {name} NOT NULL,
            {locale} NOT NULL DEFAULT 'nb',
            {revision} NOT NULL DEFAULT 0,
            {revision_token} NOT NULL DEFAULT 0,
            {written_outside} NOT NULL DEFAULT false,
            {created_at} NOT NULL DEFAULT CURRENT_TIMESTAMP
        )",
        id = sql.uuid("id"),
        slug = sql.text("slug"),
        name = sql.text("name"),
        locale = sql.text("locale"),
        revision = sql.int("revision"),
        revision_token = sql.long("revision_token"),
        written_outside = sql.boolean("written_outside"),
        created_at = sql.time("created_at"),
    )
}

fn users(sql: Dialect) -> String {
    format!(
        "CREATE TABLE users ({id} NOT NULL PRIMARY KEY, {subject} NOT NULL UNIQUE, {name}, {email})",
        id = sql.uuid("id"),
        subject = sql.text("subject"),
        name = sql.text("name"),
        email = sql.text("email"),
    )
}

/// The parent is checked at commit, so that one transaction may write its rows in any order.
fn nodes(sql: Dialect) -> String {
    format!(
        "CREATE TABLE organization_hierarchy_nodes (
            {id} NOT NULL PRIMARY KEY,
            {organization_id} NOT NULL REFERENCES organizations (id),
            {parent_node_id},
            {node_type} NOT NULL,
            {name} NOT NULL,
            {display_name},
            {external_id},
            {bufdir_unit_id},
            {path} NOT NULL,
            {depth} NOT NULL,
            {sort_order} NOT NULL DEFAULT 0,
            {status} NOT NULL DEFAULT 'active',
            {metadata},
            {created_at} NOT NULL DEFAULT CURRENT_TIMESTAMP,
            {updated_at} NOT NULL DEFAULT CURRENT_TIMESTAMP,
            {created_by} REFERENCES users (id),
            {version} NOT NULL DEFAULT 1,
            CONSTRAINT depth_limit CHECK (depth BETWEEN 0 AND 4),
            CONSTRAINT node_type_valid_enum CHECK (node_type IN
                ('federation', 'national_association', 'region', 'district', 'local_chapter', 'group')),
            CONSTRAINT status_valid_enum CHECK (status IN ('active', 'inactive', 'archived')),
            CONSTRAINT uq_ohn_id_organization UNIQUE (id, organization_id),
            CONSTRAINT no_cross_organization_parent FOREIGN KEY (parent_node_id, organization_id)
                REFERENCES organization_hierarchy_nodes (id, organization_id)
                DEFERRABLE INITIALLY DEFERRED
        );
        CREATE INDEX idx_ohn_organization_id ON organization_hierarchy_nodes (organization_id);
        CREATE INDEX idx_ohn_parent_node_id ON organization_hierarchy_nodes (parent_node_id);
        CREATE UNIQUE INDEX idx_ohn_path ON organization_hierarchy_nodes (path);
        CREATE INDEX idx_ohn_organization_status
            ON organization_hierarchy_nodes (organization_id, status);
        CREATE INDEX idx_ohn_organization_depth
            ON organization_hierarchy_nodes (organization_id, depth);
        CREATE INDEX idx_ohn_bufdir_unit_id ON organization_hierarchy_nodes (bufdir_unit_id);
        CREATE UNIQUE INDEX uq_ohn_root ON organization_hierarchy_nodes (organization_id)
            WHERE parent_node_id IS NULL;
        CREATE UNIQUE INDEX uq_ohn_external_id
            ON organization_hierarchy_nodes (organization_id, external_id)
            WHERE external_id IS NOT NULL;
        CREATE UNIQUE INDEX uq_ohn_bufdir_unit_id
            ON organization_hierarchy_nodes (organization_id, bufdir_unit_id)
            WHERE bufdir_unit_id IS NOT NULL",
        id = sql.uuid("id"),
        organization_id = sql.uuid("organization_id"),
        parent_node_id = sql.uuid("parent_node_id"),
        node_type = sql.text("node_type"),
        name = sql.text("name"),
        display_name = sql.text("display_name"),
        external_id = sql.text("external_id"),
        bufdir_unit_id = sql.text("bufdir_unit_id"),
        path = sql.ordered_text("path"),
        depth = sql.int("depth"),
        sort_order = sql.int("sort_order"),
        status = sql.text("status"),
        metadata = sql.json("metadata"),
        created_at = sql.time("created_at"),
        updated_at = sql.time("updated_at"),
        created_by = sql.uuid("created_by"),
        version = sql.int("version"),
    )
}

/// A grant goes with its node. Setting `node_id` to null instead would widen it to everything.
fn grants(sql: Dialect) -> String {
    format!(
        "CREATE TABLE grants (
            {id} NOT NULL PRIMARY KEY,
            {organization_id} NOT NULL REFERENCES organizations (id),
            {user_id} NOT NULL REFERENCES users (id),
            {role} NOT NULL CHECK (role IN ('org_admin', 'coordinator', 'peer_mentor', 'integration')),
            {node_id},
            FOREIGN KEY (node_id, organization_id)
                REFERENCES organization_hierarchy_nodes (id, organization_id) ON DELETE CASCADE
        );
        CREATE INDEX idx_grants_organization_id ON grants (organization_id);
        CREATE INDEX idx_grants_user_id ON grants (user_id);
        CREATE INDEX idx_grants_node_id ON grants (node_id)",
        id = sql.uuid("id"),
        organization_id = sql.uuid("organization_id"),
        user_id = sql.uuid("user_id"),
        role = sql.text("role"),
        node_id = sql.uuid("node_id"),
    )
}

/// Revision 0 is the empty organization, whose token is 0. One made with SQL has no row for it.
fn revisions(sql: Dialect) -> String {
    format!(
        "CREATE TABLE revisions (
            {organization_id} NOT NULL REFERENCES organizations (id),
            {revision} NOT NULL,
            {token} NOT NULL,
            {occurred_at} NOT NULL,
            {actor_id} REFERENCES users (id),
            {reason},
            {name} NOT NULL,
            {locale} NOT NULL,
            PRIMARY KEY (organization_id, revision)
        )",
        organization_id = sql.uuid("organization_id"),
        revision = sql.int("revision"),
        token = sql.long("token"),
        occurred_at = sql.time("occurred_at"),
        actor_id = sql.uuid("actor_id"),
        reason = sql.text("reason"),
        name = sql.text("name"),
        locale = sql.text("locale"),
    )
}
