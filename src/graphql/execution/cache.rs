//! Caches whole responses to repeated queries, in the form in which they are sent.
//!
//! Only the direct path's answers are kept, since they depend on the trees and the rights alone. One
//! is reused only for the same request, rights and revision. The rights and the revision are looked
//! up for every request, and on a miss the query runs on the snapshots that were just looked up. So
//! the cache never changes an answer, and nothing has to invalidate it.

use std::sync::Arc;

use bytes::Bytes;

use super::body::{Body, Format};
use crate::{
    cache::{self, Cache},
    domain::{Organization, Rights},
    graphql::request::RequestHash,
    service::OrgView,
};

const MAX_LOOKUPS: usize = 8;

#[derive(PartialEq, Eq, Hash)]
pub struct Key {
    request: RequestHash,
    format: Format,
    rights: Vec<Rights>,
}

struct Answer {
    /// The rows, with their revisions, that it was made from. They are not in the key, so that a
    /// newer answer replaces it.
    organizations: Vec<Organization>,
    body: Body,
}

impl Key {
    /// `views` are those that the query reads. `None` if its answer may not be kept.
    pub fn new(request: RequestHash, format: Format, views: &[&OrgView]) -> Option<Self> {
        let may_be_kept =
            views.len() <= MAX_LOOKUPS && views.iter().all(|org| org.matches_its_revision());
        let rights = || views.iter().map(|org| org.rights().clone()).collect();
        may_be_kept.then(|| Self { request, format, rights: rights() })
    }
}

pub struct ResponseCache(Cache<Key, Arc<Answer>>);

impl ResponseCache {
    pub fn new(bytes: u64) -> Self {
        Self(cache::with_max_bytes(bytes, |key: &Key, answer: &Arc<Answer>| {
            const OVERHEAD: usize = 600;
            const BYTES_PER_SUBTREE: usize = 200;
            let subtrees: usize = key.rights.iter().map(|rights| rights.subtree_count()).sum();
            OVERHEAD + subtrees * BYTES_PER_SUBTREE + answer.body.bytes.len()
        }))
    }

    pub fn get(&self, key: &Key, views: &[&OrgView]) -> Option<Body> {
        let answer = self.0.get(key)?;
        let is_current = answer.organizations.iter().eq(views.iter().map(|org| org.organization()));
        is_current.then(|| answer.body.clone())
    }

    pub fn insert(&self, key: Key, views: &[&OrgView], body: &Body) {
        // Copied, so that no spare capacity is kept with it.
        let body = Body { bytes: Bytes::copy_from_slice(&body.bytes), ..body.clone() };
        let organizations = views.iter().map(|org| org.organization().clone()).collect();
        self.0.insert(key, Arc::new(Answer { organizations, body }));
    }

    pub fn bytes(&self) -> u64 {
        self.0.weight()
    }
}
