//! A link that gives a grant to whoever accepts it first.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "orgtree_invitations")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub organization_id: Uuid,
    /// The SHA-256 of its secret, in hexadecimal.
    pub secret_hash: String,
    pub role: String,
    pub node_id: Option<Uuid>,
    pub note: Option<String>,
    pub expires_at: DateTimeUtc,
    pub created_by: Uuid,
    /// Whether its maker was an operator then.
    pub by_operator: bool,
    /// The grant that it gave. Null until it is accepted.
    pub grant_id: Option<Uuid>,
    pub with_affiliates: bool,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
