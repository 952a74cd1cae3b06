//! What each organization knows of its users: that they have used it, and the names and email
//! addresses in their tokens.
//!
//! A profile is written only when its user, holding a grant, addresses that organization. So giving a
//! stranger a grant reveals nothing about her.

use std::{collections::HashSet, sync::Arc, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};

use crate::{
    cache::{self, Cache},
    domain::{
        Grant, GrantId, OrgId, Permission, Profile, User, UserId, UserKind, search::SearchText,
    },
    service::{
        Caller, Error, Identity, OrgView, Result, Service, poll_off_worker, snapshot::Snapshot,
    },
    store::{Lane, Transaction},
};

/// A server writes a key's last use this often, and reads a person's profile again.
const REFRESH_INTERVAL: TimeDelta = TimeDelta::minutes(5);

/// What was last stored for a grant's holder, and when. It is kept by grant, so that someone who is
/// erased and then given a new one gets a new profile.
pub type StoredProfiles = Cache<GrantId, Arc<(Profile, DateTime<Utc>)>>;

pub fn stored_profiles() -> StoredProfiles {
    cache::with_max_bytes(16 << 20, |_, _| 320)
}

/// The caller, as shown to the caller.
pub struct OwnUser {
    /// An error if the user has no row yet, and the database is read-only.
    pub id: Result<UserId>,
    pub subject: String,
    pub profile: Profile,
}

impl Service {
    /// It stores the token's name and email address for the caller alone, if they are new.
    pub async fn load_own_user(&self, caller: &Caller) -> Result<OwnUser> {
        let identity = match caller {
            Caller::User(identity) => identity,
            Caller::Key(key) => {
                let (id, subject) = (Ok(key.grant.user_id), key.grant.subject.clone());
                return Ok(OwnUser { id, subject, profile: profile_of_key(&key.grant) });
            }
            Caller::Command => return Err(Error::internal("a command has no user")),
        };
        let stored = self.store.find_own_user(&identity.subject).await?;
        let profile = identity.profile.or(stored.as_ref().map(|user| &user.profile));
        let id = match stored {
            Some(user) if user.profile == profile => Ok(user.id),
            stored => match (self.store_own_profile(identity).await, stored) {
                (Err(error), _) if !error.is_read_only() => return Err(error),
                (Err(_), Some(user)) => Ok(user.id),
                (written, _) => written,
            },
        };
        Ok(OwnUser { id, subject: identity.subject.clone(), profile })
    }

    /// The people whom the organization knows and who match the text, by subject, and the number of
    /// users that were read.
    pub async fn find_people(
        &self,
        org: &OrgView,
        text: Option<&SearchText>,
    ) -> Result<(Vec<User>, usize)> {
        org.today().view().require(Permission::ManageAccess, None)?;
        poll_off_worker(async {
            let (id, store) = (org.organization().id, self.store.in_lane(Lane::History));
            let mut ids: HashSet<_> = store.find_users_of_organization(id).await?;
            ids.extend(org.live.grants.all().map(|grant| grant.user_id));
            ids.extend(org.live.tree.nodes().filter_map(|node| node.created_by));
            let count = ids.len();
            let known = store.load_users(id, ids).await?.into_values().map(|known| known.user);
            let mut people: Vec<_> = known
                .filter(|user| UserKind::of(&user.subject) == UserKind::Person)
                .filter(|user| text.is_none_or(|text| text.matches_texts(user.texts())))
                .collect();
            people.sort_by(|one, other| one.subject.cmp(&other.subject));
            Ok((people, count))
        })
        .await
    }

    /// Call it when the caller has addressed this organization. The request waits at most half a
    /// second for that to be stored, and does not fail with it.
    pub(in crate::service) async fn record_use(&self, caller: &Caller, snapshot: &Snapshot) {
        let now = Utc::now();
        let Some(grant) = caller.own_grants(&snapshot.grants, now).next() else { return };
        let profile = match caller {
            Caller::User(identity) => &identity.profile,
            _ => &Profile { name: None, email: None },
        };
        let last = self.stored_profiles.get(&grant.id);
        if last.is_some_and(|last| last.0 == *profile && now - last.1 < REFRESH_INTERVAL) {
            return;
        }
        self.stored_profiles.insert(grant.id, Arc::new((profile.clone(), now)));
        let (service, caller, grant) = (self.clone(), caller.clone(), grant.clone());
        let org = snapshot.organization.id;
        let storing = self.transactions.spawn(async move {
            match service.store_use(&caller, org, &grant).await {
                Ok(true) => {}
                Err(error) if error.is_read_only() => {}
                Ok(false) | Err(_) => drop(service.stored_profiles.remove(&grant.id)),
            }
        });
        Box::pin(tokio::time::timeout(Duration::from_millis(500), storing)).await.ok();
    }

    /// False if the grant is gone or is being deleted. Its holder may then have been erased.
    async fn store_use(&self, caller: &Caller, org: OrgId, grant: &Grant) -> Result<bool> {
        if let Caller::User(identity) = caller
            && self.has_current_profiles(identity, org).await?
        {
            return Ok(true);
        }
        let timeout = self.settings.lock_timeout;
        let _slot = self.write_slots.wait_alone(None, timeout).await?;
        let db = self.store.begin_write(timeout).await?;
        if !db.try_lock_grant(grant.id).await? {
            return Ok(db.rollback().await.map(|()| false)?);
        }
        match caller {
            Caller::User(identity) => {
                let id = update_own_profile(&db, identity).await?;
                update_profile(&db, org, id, &identity.profile).await?;
            }
            _ => {
                db.write_profile((org, grant.user_id), profile_of_key(grant), Some(self.now()))
                    .await?
            }
        }
        Ok(db.commit().await.map(|()| true)?)
    }

    async fn has_current_profiles(&self, identity: &Identity, org: OrgId) -> Result<bool> {
        let Some(own) = self.store.find_own_user(&identity.subject).await? else {
            return Ok(false);
        };
        let in_org = self.store.load_user(org, own.id).await?.filter(|known| known.has_used_it);
        let is_current = |user: &User| identity.profile.or(Some(&user.profile)) == user.profile;
        Ok(is_current(&own) && in_org.is_some_and(|known| is_current(&known.user)))
    }

    async fn store_own_profile(&self, identity: &Identity) -> Result<UserId> {
        let timeout = self.settings.lock_timeout;
        let _slot = self.write_slots.wait_alone(None, timeout).await?;
        let db = self.store.begin_write(timeout).await?;
        let id = update_own_profile(&db, identity).await?;
        Ok(db.commit().await.map(|()| id)?)
    }
}

pub(super) fn profile_of_key(grant: &Grant) -> Profile {
    Profile { name: Some(grant.holder().into()), email: None }
}

async fn update_own_profile(db: &Transaction, identity: &Identity) -> Result<UserId> {
    let id = db.find_or_create_user(&identity.subject).await?;
    let own = db.find_own_user(&identity.subject).await?.map(|user| user.profile);
    let profile = identity.profile.or(own.as_ref());
    if own.as_ref() != Some(&profile) {
        db.write_own_profile(id, profile).await?;
    }
    Ok(id)
}

/// A name or an email address that the token lacks is kept.
pub(in crate::service) async fn update_profile(
    db: &Transaction,
    org: OrgId,
    user: UserId,
    from_token: &Profile,
) -> Result<()> {
    let known = db.load_user(org, user).await?.filter(|known| known.has_used_it);
    let stored = known.map(|known| known.user.profile);
    let profile = from_token.or(stored.as_ref());
    if stored.as_ref() != Some(&profile) {
        db.write_profile((org, user), profile, None).await?;
    }
    Ok(())
}
