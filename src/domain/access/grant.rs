//! A user's role in an organization, or in one subtree of it.

use std::collections::HashMap;

use super::Role;
use crate::domain::{GrantId, NodeId, UserId};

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

/// All the grants of one organization.
#[derive(Default)]
pub struct Grants {
    by_subject: HashMap<String, Vec<Grant>>,
}

impl FromIterator<Grant> for Grants {
    fn from_iter<I: IntoIterator<Item = Grant>>(grants: I) -> Self {
        let mut by_subject: HashMap<String, Vec<Grant>> = HashMap::new();
        for grant in grants {
            by_subject.entry(grant.subject.clone()).or_default().push(grant);
        }
        Self { by_subject }
    }
}

impl Grants {
    pub fn all(&self) -> impl Iterator<Item = &Grant> {
        self.by_subject.values().flatten()
    }

    pub fn of_subject(&self, subject: Option<&str>) -> &[Grant] {
        subject.and_then(|subject| self.by_subject.get(subject)).map_or(&[], Vec::as_slice)
    }

    pub fn subject_count(&self) -> usize {
        self.by_subject.len()
    }
}
