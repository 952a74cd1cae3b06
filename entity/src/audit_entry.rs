//! Something that was done in an organization, other than to nodes and activities.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "orgtree_audit_log")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub organization_id: Uuid,
    /// Microseconds since 1970.
    #[sea_orm(primary_key, auto_increment = false)]
    pub occurred_at_us: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub action: String,
    pub cause: Option<String>,
    pub actor_id: Option<Uuid>,
    pub user_id: Option<Uuid>,
    pub role: Option<String>,
    pub node_id: Option<Uuid>,
    /// The id of the grant, key, invitation or closed period.
    pub target_id: Option<Uuid>,
    pub expires_at: Option<DateTimeUtc>,
    /// A JSON object.
    pub detail: Option<String>,
    /// The revision that `lineage` is from. Null in a trigger's entry, until a server has noticed it.
    pub revision: Option<i32>,
    /// The ids from the root down to the node, with spaces between.
    pub lineage: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
