//! Someone who has a grant, has made a change, or has a name or address in a token. API keys, and the
//! stand-ins of erased users, have rows too.

use sea_orm::entity::prelude::*;

#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "users")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub subject: String,
    /// Shown only to the user. An organization sees its own `profile` of the user.
    pub name: Option<String>,
    pub email: Option<String>,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
