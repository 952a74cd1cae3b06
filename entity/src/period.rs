//! One closing of a period.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "orgtree_periods")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub organization_id: Uuid,
    /// Counts the organization's closings, from 1.
    pub number: i32,
    /// The reopened closing that this one follows.
    pub previous_number: Option<i32>,
    pub first_day: Date,
    pub last_day: Date,
    /// The tree that the sums are reported on.
    pub revision: i32,
    pub closed_at: DateTimeUtc,
    pub closed_by: Option<Uuid>,
    pub reopened_at: Option<DateTimeUtc>,
    pub reopened_by: Option<Uuid>,
    pub reopen_reason: Option<String>,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
