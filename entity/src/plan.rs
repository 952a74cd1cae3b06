//! A batch of changes that is kept for later.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "orgtree_plans")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub organization_id: Uuid,
    pub version: i32,
    pub title: String,
    pub status: String,
    pub apply_at: Option<DateTimeUtc>,
    pub created_at: DateTimeUtc,
    pub saved_by: Option<Uuid>,
    /// The revision that was current when it was last saved.
    pub saved_on: i32,
    /// The revision that was current once it had been applied.
    pub revision: Option<i32>,
    /// The size of `changes` and `footprint` together.
    pub bytes: i32,
    /// JSON: a list of the API's `ChangeInput`.
    #[sea_orm(column_type = "Json", select_as = "text")]
    pub changes: String,
    /// JSON: where in the tree the changes lie.
    pub footprint: String,
    /// JSON: why it failed.
    pub problems: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
