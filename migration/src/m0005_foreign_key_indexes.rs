//! Indexes with both columns of the foreign keys to a node.
//!
//! Without them SQLite reads all of an organization's nodes and grants for each node that is deleted.

use sea_orm_migration::prelude::*;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let indexes = "
            CREATE INDEX idx_ohn_parent_organization
                ON organization_hierarchy_nodes (parent_node_id, organization_id);
            CREATE INDEX idx_grants_node_organization ON grants (node_id, organization_id)";
        manager.get_connection().execute_unprepared(indexes).await.map(drop)
    }
}
