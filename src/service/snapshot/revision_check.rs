//! "Which revision is current?", asked once for all the requests that are waiting to know.
//!
//! A batch is sent only after its last request has joined it, and no answer is kept. So a read sees
//! every write that was committed before it arrived, on any replica.

use std::{collections::HashMap, sync::Arc, time::Duration};

use async_graphql::{
    dataloader::{DataLoader, Loader},
    runtime::{Timer, TokioSpawner},
};
use futures_util::{FutureExt, future::BoxFuture};
use tokio::sync::Mutex;

use crate::{
    domain::{NodeId, OrgId, Problem, text},
    service::{Error, Result, promptly},
    store::{Head, HeadLine, Store, StoreError},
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

pub struct HeadLoader {
    store: Store,
    turnstile: Turnstile,
}

pub fn loader(store: Store) -> DataLoader<HeadLoader> {
    let turnstile = Turnstile::default();
    DataLoader::new(
        HeadLoader { store, turnstile: turnstile.clone() },
        TokioSpawner::current(),
        turnstile,
    )
}

type Heads = HashMap<Lookup, Arc<Head>>;

impl Loader<Lookup> for HeadLoader {
    type Value = Arc<Head>;
    type Error = Error;

    async fn load(&self, lookups: &[Lookup]) -> Result<Heads> {
        let mut keys = Keys::default();
        for lookup in lookups {
            match lookup {
                Lookup::Id(id) => keys.ids.push(*id),
                // PostgreSQL would refuse the whole batch, the other callers' lookups too.
                Lookup::Slug(slug) if slug.contains('\0') => {}
                Lookup::Slug(slug) => keys.slugs.push(slug.clone()),
                Lookup::Node(id) => keys.nodes.push(*id),
            }
        }
        let mut line = self.turnstile.0.try_lock();
        if let Ok(line) = &mut line
            && let Some(heads) = keys.on_line(line, &self.store).await
        {
            return Ok(heads);
        }
        promptly(self.store.on_a_live_connection(|| keys.in_pool(&self.store))).await
    }
}

#[derive(Default)]
struct Keys {
    ids: Vec<OrgId>,
    slugs: Vec<String>,
    nodes: Vec<NodeId>,
}

impl Keys {
    async fn on_line(&self, line: &mut HeadLine, store: &Store) -> Option<Heads> {
        let mut found = Heads::new();
        if !self.ids.is_empty() {
            let heads = line.by_id(store, self.ids.iter().map(|id| id.0).collect()).await?;
            found.extend(heads.into_iter().map(|(id, head)| (Lookup::Id(OrgId(id)), head.into())));
        }
        if !self.slugs.is_empty() {
            let heads = line.by_slug(store, self.slugs.clone()).await?;
            found.extend(heads.into_iter().map(|(slug, head)| (Lookup::Slug(slug), head.into())));
        }
        if !self.nodes.is_empty() {
            let heads = line.by_node(store, self.nodes.iter().map(|id| id.0).collect()).await?;
            found.extend(
                heads.into_iter().map(|(id, head)| (Lookup::Node(NodeId(id)), head.into())),
            );
        }
        Some(found)
    }

    async fn in_pool(&self, store: &Store) -> std::result::Result<Heads, StoreError> {
        let mut found = Heads::new();
        if !self.ids.is_empty() {
            let heads = store.heads(&self.ids).await?.into_iter();
            found.extend(heads.map(|head| (Lookup::Id(head.organization.id), head.into())));
        }
        if !self.slugs.is_empty() {
            let heads = store.heads_by_slug(&self.slugs).await?.into_iter();
            found.extend(
                heads.map(|head| (Lookup::Slug(head.organization.slug.clone()), head.into())),
            );
        }
        if !self.nodes.is_empty() {
            let heads = store.heads_by_node(&self.nodes).await?.into_iter();
            found.extend(heads.map(|(id, head)| (Lookup::Node(id), head.into())));
        }
        Ok(found)
    }
}

/// When a DataLoader sends its next batch: as soon as the one before has been answered. So a lone
/// request waits for nothing, and under load the batches grow. The default timer waits a millisecond,
/// which is longer than a whole small query takes.
#[derive(Clone, Default)]
pub struct Turnstile(Arc<Mutex<HeadLine>>);

impl Timer for Turnstile {
    fn delay(&self, _: Duration) -> BoxFuture<'static, ()> {
        /// A batch that is stuck holds up the next no longer than this.
        const PATIENCE: Duration = Duration::from_millis(50);
        let line = self.0.clone();
        async move {
            tokio::time::timeout(PATIENCE, line.lock()).await.ok();
            tokio::task::yield_now().await;
        }
        .boxed()
    }
}
