//! A role in an organization, or in one subtree of it, that a user or an API key has.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "grants")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub organization_id: Uuid,
    pub user_id: Uuid,
    pub role: String,
    pub node_id: Option<Uuid>,
    /// The first revision whose tree the grant shows.
    pub history_from: i32,
    pub expires_at: Option<DateTimeUtc>,
    pub created_by: Option<Uuid>,
    /// For an API key, the SHA-256 of its secret, in hexadecimal. Its name is in its user's profile.
    pub key_hash: Option<String>,
    pub with_affiliates: bool,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {
    #[sea_orm(
        belongs_to = "super::user::Entity",
        from = "Column::UserId",
        to = "super::user::Column::Id"
    )]
    User,
}

impl Related<super::user::Entity> for Entity {
    fn to() -> RelationDef {
        Relation::User.def()
    }
}

impl ActiveModelBehavior for ActiveModel {}
