//! One unit of an organization.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "organization_hierarchy_nodes")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub organization_id: Uuid,
    pub parent_node_id: Option<Uuid>,
    pub node_type: String,
    pub name: String,
    pub display_name: Option<String>,
    pub external_id: Option<String>,
    pub bufdir_unit_id: Option<String>,
    pub path: String,
    pub depth: i32,
    pub sort_order: i32,
    pub status: String,
    /// JSON, read as text because the server hands it out unparsed.
    #[sea_orm(column_type = "Json", select_as = "text")]
    pub metadata: Option<String>,
    pub created_at: DateTimeUtc,
    pub updated_at: DateTimeUtc,
    pub created_by: Option<Uuid>,
    pub version: i32,
    pub affiliation_id: Option<Uuid>,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
