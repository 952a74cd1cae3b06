//! Who is making a request.

use std::{
    sync::{Arc, Weak},
    time::Duration,
};

use chrono::{DateTime, Utc};

use crate::{
    domain::{Grant, Grants, OrgId, Profile, Rights, User, UserKind},
    messages::Message,
    service::{Error, ErrorCode, Lookup, Service, snapshot::Snapshot},
};

/// What a verified token says.
#[derive(Debug)]
pub struct Identity {
    pub subject: String,
    pub profile: Profile,
    pub is_operator: bool,
    pub expires_at: DateTime<Utc>,
}

/// An API key that was valid when its request arrived.
pub struct KeyIdentity {
    pub(in crate::service) organization: OrgId,
    pub(in crate::service) grant: Grant,
    /// The snapshot that it was checked against.
    pub(super) checked_in: Weak<Snapshot>,
}

#[derive(Clone)]
pub enum Caller {
    /// A command on the command line. It has the database's URL, and so has every right.
    Command,
    User(Arc<Identity>),
    Key(Arc<KeyIdentity>),
}

impl Caller {
    pub fn subject(&self) -> Option<&String> {
        match self {
            Self::Command => None,
            Self::User(identity) => Some(&identity.subject),
            Self::Key(key) => Some(&key.grant.subject),
        }
    }

    pub fn is_operator(&self) -> bool {
        match self {
            Self::Command => true,
            Self::User(identity) => identity.is_operator,
            Self::Key(_) => false,
        }
    }

    pub fn has_expired(&self) -> bool {
        self.expires_at().is_some_and(|end| end <= Utc::now())
    }

    /// Waits until the caller's token or key has expired.
    pub async fn wait_for_expiry(&self) {
        wait_until(self.expires_at()).await;
    }

    /// The error once the caller's token or key is no longer valid.
    pub fn expired(&self) -> Error {
        if matches!(self, Self::Key(_)) { invalid_key() } else { Error::expired() }
    }

    /// What the caller may do now in the organization that has these grants.
    pub(in crate::service) fn rights(&self, grants: &Grants) -> Rights {
        self.rights_at(grants, Utc::now())
    }

    pub(in crate::service) fn rights_at(&self, grants: &Grants, now: DateTime<Utc>) -> Rights {
        match self.is_operator() {
            true => Rights::unlimited(),
            false => Rights::from_grants(self.own_grants(grants, now)),
        }
    }

    /// Those of an organization's grants that are the caller's, and in force.
    pub(in crate::service) fn own_grants<'a>(
        &self,
        grants: &'a Grants,
        now: DateTime<Utc>,
    ) -> impl Iterator<Item = &'a Grant> + Clone + use<'a> {
        let (of_user, of_key) = match self {
            Self::Command => (None, None),
            Self::User(identity) => (Some(grants.of_subject(&identity.subject, now)), None),
            Self::Key(key) => {
                let current = grants.get_in_force(key.grant.id, now);
                (None, current.filter(|current| current.key_hash() == key.grant.key_hash()))
            }
        };
        of_user.into_iter().flatten().chain(of_key)
    }

    /// The snapshot that the caller's key was checked against, if the lookup finds it. It has every
    /// commit from before the request, and so saves that a second revision check.
    pub(in crate::service) fn find_checked_snapshot(
        &self,
        lookup: &Lookup,
    ) -> Option<Arc<Snapshot>> {
        let Self::Key(key) = self else { return None };
        key.checked_in.upgrade().filter(|snapshot| match lookup {
            Lookup::Id(id) => snapshot.organization.id == *id,
            Lookup::Slug(slug) => snapshot.organization.slug == *slug,
            Lookup::Node(id) => snapshot.tree.get(*id).is_some(),
        })
    }

    fn expires_at(&self) -> Option<DateTime<Utc>> {
        match self {
            Self::Command => None,
            Self::User(identity) => Some(identity.expires_at),
            Self::Key(key) => key.grant.expires_at,
        }
    }
}

impl Service {
    /// The caller that a stored user would be now, for work that is done on her behalf. `None` for a key
    /// that has ended, and for a stand-in.
    pub(in crate::service) fn find_caller_of(&self, user: User, org: &Snapshot) -> Option<Caller> {
        match UserKind::of(&user.subject) {
            UserKind::Person => Some(Caller::User(Arc::new(Identity {
                is_operator: self.is_operator(&user.subject),
                subject: user.subject,
                profile: user.profile,
                expires_at: DateTime::<Utc>::MAX_UTC,
            }))),
            UserKind::ApiKey => {
                let grant =
                    org.grants.in_force(Utc::now()).find(|grant| grant.user_id == user.id)?.clone();
                Some(Caller::Key(Arc::new(KeyIdentity {
                    organization: org.organization.id,
                    grant,
                    checked_in: Weak::new(),
                })))
            }
            UserKind::Erased => None,
        }
    }
}

pub(super) fn invalid_key() -> Error {
    Error::new(ErrorCode::Unauthenticated, Message::ApiKeyInvalid)
}

/// Without a time it waits forever.
pub(in crate::service) async fn wait_until(time: Option<DateTime<Utc>>) {
    let Some(time) = time else { return std::future::pending().await };
    // Sleep a minute at most, because the system clock may be adjusted meanwhile.
    while let Ok(left) = (time - Utc::now()).to_std() {
        tokio::time::sleep(left.min(Duration::from_secs(60))).await;
    }
}
