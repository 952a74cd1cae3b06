//! One committed change to an organization, its tree or its grants.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "revisions")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub organization_id: Uuid,
    #[sea_orm(primary_key, auto_increment = false)]
    pub revision: i32,
    /// Random, so that it tells this revision from one with the same number in a restored backup.
    pub token: i64,
    pub occurred_at: DateTimeUtc,
    pub actor_id: Option<Uuid>,
    pub reason: Option<String>,
    /// The organization's name and locale at this revision.
    pub name: String,
    pub locale: String,
    /// The ids of the grants that were given, changed or revoked, with spaces between. Null if they
    /// are not known, or are too many to list.
    pub changed_grants: Option<String>,
    /// The organization's time zone at this revision.
    pub time_zone: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
