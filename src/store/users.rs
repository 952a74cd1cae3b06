//! Users. A user's row is created when it is first needed.

use orgtree_entity::user;
use sea_orm::{
    ActiveValue::Set, ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, sea_query::OnConflict,
};
use uuid::Uuid;

use super::{Db, MAX_IDS_PER_STATEMENT, Result, StoreError};
use crate::domain::{User, UserId};

pub(super) fn user_from_row(row: user::Model) -> User {
    User { id: UserId(row.id), subject: row.subject, name: row.name, email: row.email }
}

impl<C: ConnectionTrait> Db<C> {
    pub async fn load_users(&self, ids: &[UserId]) -> Result<Vec<User>> {
        let mut users = Vec::new();
        for ids in ids.chunks(MAX_IDS_PER_STATEMENT) {
            let query =
                user::Entity::find().filter(user::Column::Id.is_in(ids.iter().map(|id| id.0)));
            users.extend(query.all(&self.0).await?.into_iter().map(user_from_row));
        }
        Ok(users)
    }

    /// Finds or creates the subject's user. A subject that is a UUID becomes the user's id, unless
    /// another user has that id.
    pub async fn find_or_create_user(&self, subject: &str) -> Result<User> {
        let mut ids = Uuid::try_parse(subject).into_iter().chain([Uuid::new_v4()]);
        loop {
            let query = user::Entity::find().filter(user::Column::Subject.eq(subject));
            if let Some(row) = query.one(&self.0).await? {
                return Ok(user_from_row(row));
            }
            let id = ids.next().ok_or_else(|| StoreError::unreadable("user", "it vanished"))?;
            let row = user::ActiveModel {
                id: Set(id),
                subject: Set(subject.into()),
                ..Default::default()
            };
            user::Entity::insert(row)
                .on_conflict(OnConflict::new().do_nothing().to_owned())
                .exec_without_returning(&self.0)
                .await?;
        }
    }

    pub async fn update_user(&self, user: &User) -> Result<()> {
        let (name, email) = (Set(user.name.clone()), Set(user.email.clone()));
        user::Entity::update_many()
            .set(user::ActiveModel { name, email, ..Default::default() })
            .filter(user::Column::Id.eq(user.id.0))
            .exec(&self.0)
            .await?;
        Ok(())
    }
}
