//! Users' names and email addresses, taken from their tokens.
//!
//! Each organization has its own profile of a user. It is written only when the user, holding a
//! grant, addresses that organization. So giving a stranger a grant reveals nothing about her.

use std::{sync::Arc, time::Duration};

use crate::{
    domain::{OrgId, Profile, UserId},
    service::{Caller, Identity, Result, Service, snapshot::Snapshot},
    store::Transaction,
};

/// By organization and subject, the token's profile that was last stored.
pub type StoredProfiles = moka::sync::Cache<(OrgId, String), Profile>;

pub fn stored_profiles() -> StoredProfiles {
    StoredProfiles::builder().max_capacity(50_000).time_to_live(Duration::from_secs(300)).build()
}

/// The caller, as shown to the caller.
pub struct OwnUser {
    /// An error if the user has no row yet, and the database is read-only.
    pub id: Result<UserId>,
    pub profile: Profile,
}

impl Service {
    /// It stores the token's name and email address for the caller alone, if they are new.
    pub async fn load_own_user(&self, identity: &Identity) -> Result<OwnUser> {
        let stored = self.store.find_own_user(&identity.subject).await?;
        let profile = identity.profile.or(stored.as_ref().map(|user| &user.profile));
        let id = match stored {
            Some(user) if user.profile == profile => Ok(user.id),
            stored => match (self.write_profiles(identity, None).await, stored) {
                (Err(error), _) if !error.is_read_only() => return Err(error),
                (Err(_), Some(user)) => Ok(user.id),
                (written, _) => written,
            },
        };
        Ok(OwnUser { id, profile })
    }

    /// Call it when the caller has addressed this organization. The request waits at most half a
    /// second for a new profile to be stored, and does not fail with it.
    pub(in crate::service) async fn remember_profile(&self, caller: &Caller, snapshot: &Snapshot) {
        let Caller::User(identity) = caller else { return };
        if identity.profile.is_empty() || snapshot.grants.of_subject(caller.subject()).is_empty() {
            return;
        }
        let key = (snapshot.organization.id, identity.subject.clone());
        if self.stored_profiles.get(&key).as_ref() == Some(&identity.profile) {
            return;
        }
        self.stored_profiles.insert(key.clone(), identity.profile.clone());
        let (service, identity) = (self.clone(), Arc::clone(identity));
        let storing = self.transactions.spawn(async move {
            let stored = service.store_profile_if_new(&identity, key.0).await;
            if stored.is_err_and(|error| !error.is_read_only()) {
                service.stored_profiles.invalidate(&key);
            }
        });
        tokio::time::timeout(Duration::from_millis(500), storing).await.ok();
    }

    async fn store_profile_if_new(&self, identity: &Identity, org: OrgId) -> Result<()> {
        if let Some(user) = self.store.find_own_user(&identity.subject).await? {
            let in_org = self.store.load_profiles(org, &[user.id]).await?.remove(&user.id);
            let is_current = |stored: &Profile| identity.profile.or(Some(stored)) == *stored;
            if is_current(&user.profile) && in_org.as_ref().is_some_and(is_current) {
                return Ok(());
            }
        }
        self.write_profiles(identity, Some(org)).await.map(drop)
    }

    /// Writes the user's own profile, and the organization's if one is given.
    async fn write_profiles(&self, identity: &Identity, org: Option<OrgId>) -> Result<UserId> {
        let timeout = self.settings.lock_timeout;
        let _slot = self.write_slots.wait_alone(None, timeout).await?;
        let db = self.store.begin_write(timeout).await?;
        let id = db.find_or_create_user(&identity.subject).await?;
        let own = db.find_own_user(&identity.subject).await?.map(|user| user.profile);
        db.write_own_profile(id, identity.profile.or(own.as_ref())).await?;
        if let Some(org) = org {
            update_profile(&db, org, id, &identity.profile).await?;
        }
        db.commit().await?;
        Ok(id)
    }
}

/// A name or an email address that the token lacks is kept.
pub(in crate::service) async fn update_profile(
    db: &Transaction,
    org: OrgId,
    user: UserId,
    from_token: &Profile,
) -> Result<()> {
    let stored = db.load_profiles(org, &[user]).await?.remove(&user);
    let profile = from_token.or(stored.as_ref());
    if stored.as_ref() != Some(&profile) {
        db.write_profile(org, user, profile).await?;
    }
    Ok(())
}
