//! A node's affiliation, and the grants and invitations that cover affiliates.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let (db, sql) = (manager.get_connection(), Dialect::of(manager));
        db.execute_unprepared(&affiliation(sql)).await?;
        for table in ["grants", "orgtree_invitations"] {
            let column = sql.boolean("with_affiliates");
            db.execute_unprepared(&format!(
                "ALTER TABLE {table} ADD COLUMN {column} NOT NULL DEFAULT false"
            ))
            .await?;
        }
        Ok(())
    }
}

/// It is checked at commit, as the parent is. SQLite cannot add a foreign key of two columns, so there
/// it does not keep to the organization.
fn affiliation(sql: Dialect) -> String {
    let foreign_key = match sql {
        Dialect::Postgres => {
            ", ADD CONSTRAINT node_has_affiliates FOREIGN KEY (affiliation_id, organization_id)
            REFERENCES organization_hierarchy_nodes (id, organization_id)"
        }
        Dialect::Sqlite => " REFERENCES organization_hierarchy_nodes (id)",
    };
    format!(
        "ALTER TABLE organization_hierarchy_nodes
            ADD COLUMN {affiliation_id}{foreign_key} DEFERRABLE INITIALLY DEFERRED;
        CREATE INDEX idx_ohn_affiliation ON organization_hierarchy_nodes (affiliation_id, organization_id)
            WHERE affiliation_id IS NOT NULL",
        affiliation_id = sql.uuid("affiliation_id"),
    )
}
