//! A user's role in an organization, or in one subtree of it.

use std::{collections::HashMap, sync::Arc};

use super::Role;
use crate::domain::{GrantId, NodeId, PersistentMap, UserId};

#[derive(Clone, Debug, PartialEq)]
pub struct Grant {
    pub id: GrantId,
    pub user_id: UserId,
    pub subject: String,
    pub role: Role,
    /// The root of the subtree. `None` covers the whole organization.
    pub node_id: Option<NodeId>,
    /// The first revision whose tree the grant shows, if its role reads the past.
    pub history_from: i32,
}

/// All the grants of one organization. A changed copy shares all that is unchanged.
#[derive(Clone, Default)]
pub struct Grants {
    by_subject: PersistentMap<Arc<str>, Arc<[Grant]>>,
    subjects: PersistentMap<GrantId, Arc<str>>,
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
        let losers = removed.iter().filter_map(|id| next.subjects.remove(id));
        let mut added_by_subject: HashMap<_, _> = losers.map(|name| (name, Vec::new())).collect();
        for grant in added {
            added_by_subject.entry(grant.subject.as_str().into()).or_default().push(grant);
        }
        for (subject, mut grants) in added_by_subject {
            let old = self.of_subject(Some(&subject)).iter();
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

    pub fn all(&self) -> impl Iterator<Item = &Grant> {
        self.by_subject.values().flat_map(|grants| grants.iter())
    }

    pub fn get(&self, id: GrantId) -> Option<&Grant> {
        self.of_subject(Some(self.subjects.get(&id)?)).iter().find(|grant| grant.id == id)
    }

    pub fn of_subject(&self, subject: Option<&str>) -> &[Grant] {
        subject.and_then(|subject| self.by_subject.get(subject)).map_or(&[], |grants| grants)
    }

    pub fn len(&self) -> usize {
        self.subjects.len()
    }
}

#[cfg(test)]
mod tests {
    use uuid::Uuid;

    use super::*;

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
                let (subject, user_id) = (rng.char('a'..='d').into(), UserId(Uuid::nil()));
                let grant = Grant {
                    id,
                    user_id,
                    subject,
                    role: Role::Coordinator,
                    node_id: None,
                    history_from,
                };
                _ = if rng.bool() { rows.insert(id, grant) } else { rows.remove(&id) };
            }
            grants = grants.with_changes(&ids, ids.iter().filter_map(|id| rows.get(id).cloned()));
            assert_eq!((grants.all().count(), grants.len()), (rows.len(), rows.len()));
            for grant in rows.values() {
                assert_eq!(grants.get(grant.id), Some(grant));
                assert!(grants.of_subject(Some(&grant.subject)).contains(grant));
            }
        }
    }
}
