//! Something that took place in a node, as one source has reported it.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "activities")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub organization_id: Uuid,
    #[sea_orm(primary_key, auto_increment = false)]
    pub source: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub external_id: String,
    pub node_id: Uuid,
    pub kind: String,
    pub occurred_on: Date,
    pub count: i32,
    pub participants: i32,
    pub minutes: i32,
    /// When it got these values, in microseconds since 1970. Null if that is not known.
    pub recorded_at_us: Option<i64>,
    /// Also null for a command.
    pub recorder_id: Option<Uuid>,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
