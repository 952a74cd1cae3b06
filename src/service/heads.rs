//! "Which revision is current?", asked once for all the requests that are waiting to know.
//!
//! A batch is sent only after its last request has joined it, and no answer is kept. So a read sees
//! every write that was committed before it arrived, on any replica.

use std::{collections::HashMap, sync::Arc, time::Duration};

use async_graphql::{
    dataloader::{DataLoader, HashMapCache, Loader},
    runtime::{Timer, TokioSpawner},
};
use futures_util::{FutureExt, future::BoxFuture};

use super::{Error, Result, promptly};
use crate::{
    domain::{NodeId, OrgId, Problem, text},
    store::{Head, Store},
};

/// The ways to name an organization.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Lookup {
    Id(OrgId),
    Slug(String),
    Node(NodeId),
}

impl Lookup {
    pub fn not_found(&self) -> Problem {
        match self {
            Self::Id(id) => Problem::not_found("organizationId", "organization", id),
            Self::Slug(slug) => Problem::not_found("slug", "organization", text::quote(slug)),
            Self::Node(id) => Problem::not_found("id", "node", id).node(*id),
        }
    }
}

pub struct HeadLoader(pub Store);

impl Loader<Lookup> for HeadLoader {
    type Value = Arc<Head>;
    type Error = Error;

    async fn load(&self, lookups: &[Lookup]) -> Result<HashMap<Lookup, Arc<Head>>> {
        promptly(self.heads(lookups)).await
    }
}

impl HeadLoader {
    async fn heads(&self, lookups: &[Lookup]) -> Result<HashMap<Lookup, Arc<Head>>> {
        let (mut ids, mut slugs, mut nodes) = (Vec::new(), Vec::new(), Vec::new());
        for lookup in lookups {
            match lookup {
                Lookup::Id(id) => ids.push(*id),
                // PostgreSQL would refuse the whole batch, the other callers' lookups too.
                Lookup::Slug(slug) if slug.contains('\0') => {}
                Lookup::Slug(slug) => slugs.push(slug.clone()),
                Lookup::Node(id) => nodes.push(*id),
            }
        }
        let (store, mut found) = (&self.0, HashMap::new());
        if !ids.is_empty() {
            for head in store.on_a_live_connection(|| store.heads(&ids)).await? {
                found.insert(Lookup::Id(head.organization.id), Arc::new(head));
            }
        }
        if !slugs.is_empty() {
            for head in store.on_a_live_connection(|| store.heads_by_slug(&slugs)).await? {
                found.insert(Lookup::Slug(head.organization.slug.clone()), Arc::new(head));
            }
        }
        if !nodes.is_empty() {
            for (id, head) in store.on_a_live_connection(|| store.heads_by_node(&nodes)).await? {
                found.insert(Lookup::Node(id), Arc::new(head));
            }
        }
        Ok(found)
    }
}

/// A DataLoader that gathers what is ready to ask right now. The default waits a millisecond for
/// more, which is longer than a whole small query takes.
pub fn data_loader<T>(loader: T) -> DataLoader<T> {
    DataLoader::new(loader, TokioSpawner::current(), Yield)
}

/// The same, but it remembers its answers.
pub fn caching_data_loader<T>(loader: T) -> DataLoader<T, HashMapCache> {
    DataLoader::with_cache(loader, TokioSpawner::current(), Yield, HashMapCache::default())
}

struct Yield;

impl Timer for Yield {
    fn delay(&self, _: Duration) -> BoxFuture<'static, ()> {
        tokio::task::yield_now().boxed()
    }
}
