//! Users, and their profiles. A user's row is created when it is first needed.
//!
//! The name and the email address in `users` are shown only to that user. An organization sees
//! those in its own profile of the user.

use std::collections::{HashMap, HashSet};

use chrono::{DateTime, Utc};
use orgtree_entity::{profile, user};
use sea_orm::{
    ActiveValue::Set, ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter, QuerySelect,
    sea_query::OnConflict,
};
use uuid::Uuid;

use super::{Db, Reader, Result, StoreError, Transaction};
use crate::domain::{KnownUser, OrgId, Profile, User, UserId};

impl<C: Reader> Db<C> {
    /// The user with its own profile, which no organization may be shown.
    pub async fn find_own_user(&self, subject: &str) -> Result<Option<User>> {
        let query = user::Entity::find().filter(user::Column::Subject.eq(subject));
        Ok(query.one(&self.0).await?.map(|row| User {
            id: UserId(row.id),
            subject: row.subject,
            profile: Profile { name: row.name, email: row.email },
        }))
    }

    /// These users, with the profiles that the organization has of them.
    pub async fn load_users(
        &self,
        org: OrgId,
        ids: HashSet<UserId>,
    ) -> Result<HashMap<UserId, KnownUser>> {
        type Row = (Uuid, String, bool, Option<String>, Option<String>, Option<DateTime<Utc>>);
        let key = [profile::Column::UserId, profile::Column::OrganizationId];
        let condition = "(orgtree_profiles.user_id, orgtree_profiles.organization_id)
            = (given.user_id, given.organization_id)";
        let users = self.join_by_key("users", "users.id = given.user_id");
        let profiles = self.join_by_key("orgtree_profiles", condition);
        let sql = |keys: &str| {
            format!(
                "SELECT users.id, subject, orgtree_profiles.user_id IS NOT NULL,
                    orgtree_profiles.name, orgtree_profiles.email, last_used_at
                FROM ({keys}) AS given {users} {profiles} WHERE users.id IS NOT NULL"
            )
        };
        let keys = ids.into_iter().map(|id| vec![id.0.into(), org.0.into()]);
        let to_entry = |(id, subject, has_used_it, name, email, last_used_at): Row| {
            let user = User { id: UserId(id), subject, profile: Profile { name, email } };
            (user.id, KnownUser { user, has_used_it, last_used_at })
        };
        Ok(self.query_for_rows(&key, keys, sql).await?.into_iter().map(to_entry).collect())
    }

    pub async fn load_user(&self, org: OrgId, id: UserId) -> Result<Option<KnownUser>> {
        Ok(self.load_users(org, [id].into()).await?.remove(&id))
    }

    /// Those who have used the organization or recorded in it, and those who are in its audit log as
    /// holders of grants.
    pub async fn find_users_of_organization(&self, org: OrgId) -> Result<HashSet<UserId>> {
        let sql = "SELECT user_id FROM orgtree_profiles WHERE organization_id = $1
            UNION SELECT user_id FROM orgtree_audit_log WHERE organization_id = $1
            UNION SELECT user_id FROM orgtree_recorders WHERE organization_id = $1";
        let rows = self.query_raw(sql.into(), vec![org.0.into()]).await?;
        Ok(rows.iter().filter_map(|row| row.try_get_by_index(0).ok().map(UserId)).collect())
    }

    pub async fn find_organizations_used_by(&self, user: UserId) -> Result<HashSet<OrgId>> {
        let query = profile::Entity::find()
            .select_only()
            .column(profile::Column::OrganizationId)
            .filter(profile::Column::UserId.eq(user.0));
        Ok(query.into_tuple().all(&self.0).await?.into_iter().map(OrgId).collect())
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

    pub async fn write_profile(
        &self,
        (org, user): (OrgId, UserId),
        Profile { name, email }: Profile,
        last_used_at: Option<DateTime<Utc>>,
    ) -> Result<()> {
        use profile::Column::{Email, LastUsedAt, Name, OrganizationId, UserId};
        let row =
            profile::Model { user_id: user.0, organization_id: org.0, name, email, last_used_at };
        let mut replace = OnConflict::columns([UserId, OrganizationId]);
        replace.update_columns([Name, Email, LastUsedAt]);
        let insert = profile::Entity::insert(row.into_active_model()).on_conflict(replace);
        insert.exec_without_returning(&self.0).await?;
        Ok(())
    }
}
