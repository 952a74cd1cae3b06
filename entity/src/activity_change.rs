//! A correction or a deletion of an activity.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "orgtree_activity_changes")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub organization_id: Uuid,
    /// Microseconds since 1970.
    #[sea_orm(primary_key, auto_increment = false)]
    pub occurred_at_us: i64,
    #[sea_orm(primary_key, auto_increment = false)]
    pub external_id: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub source: String,
    /// Null for a command.
    pub recorder_id: Option<Uuid>,
    pub old_node_id: Uuid,
    pub old_kind: String,
    pub old_occurred_on: Date,
    pub old_count: i32,
    pub old_participants: i32,
    pub old_minutes: i32,
    pub old_recorded_at_us: Option<i64>,
    pub old_recorder_id: Option<Uuid>,
    /// This and the rest are null after a deletion.
    pub new_node_id: Option<Uuid>,
    pub new_kind: Option<String>,
    pub new_occurred_on: Option<Date>,
    pub new_count: Option<i32>,
    pub new_participants: Option<i32>,
    pub new_minutes: Option<i32>,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
