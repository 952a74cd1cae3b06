//! A tenant. Its writers lock this row, so that only one writes at a time.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "organizations")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub slug: String,
    pub name: String,
    pub locale: String,
    pub revision: i32,
    /// The token of the current revision.
    pub revision_token: i64,
    /// Set by a trigger when rows were written by anything but the write path.
    pub written_outside: bool,
    pub created_at: DateTimeUtc,
    /// The latest revision that has erased something from the past, or 0.
    pub last_erasure: i32,
    /// An IANA name.
    pub time_zone: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
