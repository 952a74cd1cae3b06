//! A role in an organization, or in one subtree of it, that a user or an API key has.

use std::{collections::HashMap, sync::Arc};

use chrono::{DateTime, Utc};
use imbl::OrdSet;

use super::{Permission, Role, SecretHash};
use crate::domain::{GrantId, NodeId, PersistentMap, UserId};

#[derive(Clone, Debug, PartialEq)]
pub struct Grant {
    pub id: GrantId,
    pub user_id: UserId,
    pub subject: String,
    pub role: Role,
    /// The root of the subtree. `None` covers the whole organization.
    pub node_id: Option<NodeId>,
    /// Whether it also covers the nodes that are affiliated with any in its scope, and their subtrees.
    pub with_affiliates: bool,
    /// The first revision whose tree the grant shows, if its role reads the past.
    pub history_from: i32,
    pub expires_at: Option<DateTime<Utc>>,
    pub created_by: Option<UserId>,
    pub key: Option<Arc<ApiKey>>,
}

/// An API key is a grant that belongs to whoever has its secret. It has a user of its own, which is
/// the actor of its changes.
#[derive(Debug, PartialEq)]
pub struct ApiKey {
    pub name: String,
    pub hash: SecretHash,
}

/// A role, and the part of an organization where a grant gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScopedRole {
    pub role: Role,
    /// `None` for the whole organization.
    pub node_id: Option<NodeId>,
    pub with_affiliates: bool,
}

impl ScopedRole {
    /// Without affiliates.
    pub fn new(role: Role, node_id: Option<NodeId>) -> Self {
        Self { role, node_id, with_affiliates: false }
    }
}

impl Grant {
    pub fn scoped_role(&self) -> ScopedRole {
        ScopedRole { role: self.role, node_id: self.node_id, with_affiliates: self.with_affiliates }
    }

    pub fn is_in_force(&self, now: DateTime<Utc>) -> bool {
        self.expires_at.is_none_or(|end| now < end)
    }

    /// Whether the two allow the same, for as long and as far back.
    pub fn has_same_terms(&self, other: &Self) -> bool {
        let terms = |grant: &Self| (grant.scoped_role(), grant.expires_at, grant.history_from);
        terms(self) == terms(other)
    }

    pub fn manages_access(&self) -> bool {
        self.key.is_none() && self.role.has(Permission::ManageAccess)
    }

    pub fn permissions(&self) -> impl Iterator<Item = Permission> {
        let is_kept =
            |permission: &_| self.key.is_none() || Permission::is_open_to_keys(*permission);
        self.role.permissions().filter(is_kept)
    }

    pub fn key_hash(&self) -> Option<&SecretHash> {
        Some(&self.key.as_ref()?.hash)
    }

    /// What a message calls its holder.
    pub fn holder(&self) -> &str {
        self.key.as_ref().map_or(&self.subject, |key| &key.name)
    }
}

/// All the grants and keys of one organization. A changed copy shares all that is unchanged.
///
/// One that has expired stays until the next revision removes it, but is not in force.
#[derive(Clone, Default)]
pub struct Grants {
    by_subject: PersistentMap<Arc<str>, Arc<[Grant]>>,
    subjects: PersistentMap<GrantId, Arc<str>>,
    by_expiry: OrdSet<(DateTime<Utc>, GrantId)>,
}

impl FromIterator<Grant> for Grants {
    fn from_iter<I: IntoIterator<Item = Grant>>(grants: I) -> Self {
        Self::default().with_changes(&[], grants)
    }
}

impl Grants {
    /// A copy without the grants that have these ids, and then with those in `added`.
    pub fn with_changes(
        &self,
        removed: &[GrantId],
        added: impl IntoIterator<Item = Grant>,
    ) -> Self {
        let mut next = self.clone();
        for key in removed.iter().filter_map(|&id| Some((self.get(id)?.expires_at?, id))) {
            next.by_expiry.remove(&key);
        }
        let losers = removed.iter().filter_map(|id| next.subjects.remove(id));
        let mut added_by_subject: HashMap<_, _> = losers.map(|name| (name, Vec::new())).collect();
        for grant in added {
            next.by_expiry.extend(grant.expires_at.map(|end| (end, grant.id)));
            added_by_subject.entry(grant.subject.as_str().into()).or_default().push(grant);
        }
        for (subject, mut grants) in added_by_subject {
            let old = self.stored_for(&subject).iter();
            let kept = old.filter(|old| next.subjects.get(&old.id) == Some(&subject));
            let kept: Vec<_> = kept.cloned().collect();
            next.subjects.extend(grants.iter().map(|grant| (grant.id, subject.clone())));
            grants.extend(kept);
            if grants.is_empty() {
                next.by_subject.remove(&subject);
            } else {
                next.by_subject.insert(subject, grants.into());
            }
        }
        next
    }

    /// The users' grants and the keys, also those that have expired.
    pub fn all(&self) -> impl Iterator<Item = &Grant> {
        self.by_subject.values().flat_map(|grants| grants.iter())
    }

    /// The users' grants and the keys that are in force.
    pub fn in_force(&self, now: DateTime<Utc>) -> impl Iterator<Item = &Grant> {
        self.all().filter(move |grant| grant.is_in_force(now))
    }

    pub fn expired(&self, now: DateTime<Utc>) -> impl Iterator<Item = &Grant> {
        let ended = self.by_expiry.iter().take_while(move |(end, _)| *end <= now);
        ended.filter_map(|(_, id)| self.get(*id))
    }

    pub fn get_in_force(&self, id: GrantId, now: DateTime<Utc>) -> Option<&Grant> {
        self.get(id).filter(|grant| grant.is_in_force(now))
    }

    /// It may have expired.
    pub fn get(&self, id: GrantId) -> Option<&Grant> {
        self.stored_for(self.subjects.get(&id)?).iter().find(|grant| grant.id == id)
    }

    /// The grants that a token with this subject has now. No key is among them.
    pub fn of_subject<'a>(
        &'a self,
        subject: &str,
        now: DateTime<Utc>,
    ) -> impl Iterator<Item = &'a Grant> + Clone + use<'a> {
        let stored = self.stored_for(subject).iter();
        stored.filter(move |grant| grant.key.is_none() && grant.is_in_force(now))
    }

    pub fn len(&self) -> usize {
        self.subjects.len()
    }

    fn stored_for(&self, subject: &str) -> &[Grant] {
        self.by_subject.get(subject).map_or(&[], |grants| grants)
    }
}

#[cfg(test)]
mod tests {
    use uuid::Uuid;

    use super::*;
    use crate::domain::testing::{day, grant};

    #[test]
    fn changed_grants_equal_those_that_are_read_anew() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut grants, mut rows) = (Grants::default(), HashMap::new());
        for history_from in 0..500 {
            let mut ids: Vec<_> =
                (0..rng.u8(..5)).map(|_| GrantId(Uuid::from_u128(rng.u128(..12)))).collect();
            ids.sort();
            ids.dedup();
            for &id in &ids {
                let subject = rng.char('a'..='d').to_string();
                let expires_at = rng.bool().then(|| day(rng.i64(1..4)));
                let grant = Grant {
                    id,
                    history_from,
                    expires_at,
                    ..grant(&subject, Role::Coordinator, None)
                };
                _ = if rng.bool() { rows.insert(id, grant) } else { rows.remove(&id) };
            }
            grants = grants.with_changes(&ids, ids.iter().filter_map(|id| rows.get(id).cloned()));
            assert_eq!((grants.all().count(), grants.len()), (rows.len(), rows.len()));
            for grant in rows.values() {
                assert_eq!(grants.get(grant.id), Some(grant));
                let has_ended = grant.expires_at.is_some_and(|end| end <= day(2));
                assert_eq!(
                    grants.of_subject(&grant.subject, day(2)).any(|g| g == grant),
                    !has_ended
                );
                assert_eq!(
                    grants.expired(day(2)).filter(|g| *g == grant).count(),
                    usize::from(has_ended)
                );
            }
        }
    }
}
