//! Users, and their profiles. A user's row is created when it is first needed.
//!
//! The name and the email address in `users` are shown only to that user. An organization sees
//! those in its own profile of the user.

use std::collections::HashMap;

use orgtree_entity::{profile, user};
use sea_orm::{
    ActiveValue::Set, ColumnTrait, ConnectionTrait, EntityTrait, IntoActiveModel, QueryFilter,
    sea_query::OnConflict,
};
use uuid::Uuid;

use super::{Db, Result, StoreError, Transaction};
use crate::domain::{OrgId, Profile, User, UserId};

impl<C: ConnectionTrait> Db<C> {
    /// The user with its own profile, which no organization may be shown.
    pub async fn find_own_user(&self, subject: &str) -> Result<Option<User>> {
        let query = user::Entity::find().filter(user::Column::Subject.eq(subject));
        Ok(query.one(&self.0).await?.map(|row| User {
            id: UserId(row.id),
            subject: row.subject,
            profile: Profile { name: row.name, email: row.email },
        }))
    }

    /// The profiles that the organization has of these users.
    pub async fn load_profiles(
        &self,
        org: OrgId,
        users: &[UserId],
    ) -> Result<HashMap<UserId, Profile>> {
        let key = [profile::Column::UserId, profile::Column::OrganizationId];
        let condition = "(orgtree_profiles.user_id, orgtree_profiles.organization_id)
            = (given.user_id, given.organization_id)";
        let join = self.join_by_key("orgtree_profiles", condition);
        let sql = |keys: &str| {
            format!(
                "SELECT given.user_id, name, email FROM ({keys}) AS given {join}
                WHERE orgtree_profiles.user_id IS NOT NULL"
            )
        };
        let keys = (0..users.len()).map(|index| vec![users[index].0.into(), org.0.into()]);
        let rows = self.query_for_rows(&key, keys, sql).await?;
        Ok(rows
            .into_iter()
            .map(|(id, name, email)| (UserId(id), Profile { name, email }))
            .collect())
    }
}

impl Transaction {
    /// A subject that is a UUID becomes the user's id, unless another user has that id.
    pub async fn find_or_create_user(&self, subject: &str) -> Result<UserId> {
        let mut ids = Uuid::try_parse(subject).into_iter().chain([Uuid::new_v4()]);
        loop {
            if let Some(user) = self.find_own_user(subject).await? {
                return Ok(user.id);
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

    pub async fn write_own_profile(&self, user: UserId, profile: Profile) -> Result<()> {
        let (name, email) = (Set(profile.name), Set(profile.email));
        user::Entity::update_many()
            .set(user::ActiveModel { name, email, ..Default::default() })
            .filter(user::Column::Id.eq(user.0))
            .exec(&self.0)
            .await?;
        Ok(())
    }

    pub async fn write_profile(&self, org: OrgId, user: UserId, profile: Profile) -> Result<()> {
        use profile::Column::{Email, Name, OrganizationId, UserId};
        let Profile { name, email } = profile;
        let row = profile::Model { user_id: user.0, organization_id: org.0, name, email };
        let replace =
            OnConflict::columns([UserId, OrganizationId]).update_columns([Name, Email]).to_owned();
        let insert = profile::Entity::insert(row.into_active_model()).on_conflict(replace);
        insert.exec_without_returning(&self.0).await?;
        Ok(())
    }
}
