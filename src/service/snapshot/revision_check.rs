//! Reads organizations' rows to learn their current revisions, in one batch for all waiting
//! requests.
//!
//! A batch is sent only after its last request has joined it, and no result is cached. So a read
//! sees every write that was committed before it arrived, on any replica.

use std::{collections::HashMap, sync::Arc, time::Duration};

use async_graphql::{
    dataloader::{DataLoader, Loader},
    runtime::{Timer, TokioSpawner},
};
use futures_util::{FutureExt, future::BoxFuture};
use tokio::sync::Mutex;

use crate::{
    domain::{NodeId, OrgId, Problem},
    messages::{Message, quote},
    service::{Error, Result, with_timeout},
    store::{OrgRow, RevisionCheckConnection, Store, StoreError},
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
            Self::Id(id) => {
                Problem::not_found("organizationId", Message::OrganizationNotFound { id: id.0 })
            }
            Self::Slug(slug) => {
                Problem::not_found("slug", Message::SlugNotFound { slug: quote(slug) })
            }
            Self::Node(id) => Problem::node_not_found("id", *id).with_node(*id),
        }
    }
}

pub struct OrgRowLoader {
    store: Store,
    timer: BatchTimer,
}

pub fn loader(store: Store) -> DataLoader<OrgRowLoader> {
    let timer = BatchTimer::default();
    DataLoader::new(OrgRowLoader { store, timer: timer.clone() }, TokioSpawner::current(), timer)
}

type OrgRows = HashMap<Lookup, Arc<OrgRow>>;

impl Loader<Lookup> for OrgRowLoader {
    type Value = Arc<OrgRow>;
    type Error = Error;

    async fn load(&self, lookups: &[Lookup]) -> Result<OrgRows> {
        let mut keys = Keys::default();
        for lookup in lookups {
            match lookup {
                Lookup::Id(id) => keys.ids.push(*id),
                // PostgreSQL refuses a NUL, which would fail the other callers' lookups in this
                // batch too.
                Lookup::Slug(slug) if slug.contains('\0') => {}
                Lookup::Slug(slug) => keys.slugs.push(slug.clone()),
                Lookup::Node(id) => keys.nodes.push(*id),
            }
        }
        let mut connection = self.timer.0.try_lock();
        if let Ok(connection) = &mut connection
            && let Some(org_rows) = keys.read_on_connection(connection, &self.store).await
        {
            return Ok(org_rows);
        }
        with_timeout(self.store.retry_on_dead_connection(|| keys.read_in_pool(&self.store))).await
    }
}

#[derive(Default)]
struct Keys {
    ids: Vec<OrgId>,
    slugs: Vec<String>,
    nodes: Vec<NodeId>,
}

impl Keys {
    async fn read_on_connection(
        &self,
        connection: &mut RevisionCheckConnection,
        store: &Store,
    ) -> Option<OrgRows> {
        let mut found = OrgRows::new();
        if !self.ids.is_empty() {
            let org_rows =
                connection.by_id(store, self.ids.iter().map(|id| id.0).collect()).await?;
            found.extend(
                org_rows.into_iter().map(|(id, org_row)| (Lookup::Id(OrgId(id)), org_row.into())),
            );
        }
        if !self.slugs.is_empty() {
            let org_rows = connection.by_slug(store, self.slugs.clone()).await?;
            found.extend(
                org_rows.into_iter().map(|(slug, org_row)| (Lookup::Slug(slug), org_row.into())),
            );
        }
        if !self.nodes.is_empty() {
            let org_rows =
                connection.by_node(store, self.nodes.iter().map(|id| id.0).collect()).await?;
            found.extend(
                org_rows
                    .into_iter()
                    .map(|(id, org_row)| (Lookup::Node(NodeId(id)), org_row.into())),
            );
        }
        Some(found)
    }

    async fn read_in_pool(&self, store: &Store) -> std::result::Result<OrgRows, StoreError> {
        let mut found = OrgRows::new();
        if !self.ids.is_empty() {
            let org_rows = store.load_org_rows(&self.ids).await?.into_iter();
            found.extend(
                org_rows.map(|org_row| (Lookup::Id(org_row.organization.id), org_row.into())),
            );
        }
        if !self.slugs.is_empty() {
            let org_rows = store.load_org_rows_by_slug(&self.slugs).await?.into_iter();
            found.extend(
                org_rows.map(|org_row| {
                    (Lookup::Slug(org_row.organization.slug.clone()), org_row.into())
                }),
            );
        }
        if !self.nodes.is_empty() {
            let org_rows = store.load_org_rows_by_node(&self.nodes).await?.into_iter();
            found.extend(org_rows.map(|(id, org_row)| (Lookup::Node(id), org_row.into())));
        }
        Ok(found)
    }
}

/// Makes a DataLoader send its next batch as soon as the previous one has been answered. A single
/// request then does not wait, and under load the batches grow. The default timer waits a
/// millisecond, which is longer than a whole small query takes.
///
/// A batch is in flight while it holds the lock on the connection.
#[derive(Clone, Default)]
pub struct BatchTimer(Arc<Mutex<RevisionCheckConnection>>);

impl Timer for BatchTimer {
    fn delay(&self, _: Duration) -> BoxFuture<'static, ()> {
        /// The longest that a stuck batch delays the next one.
        const MAX_WAIT: Duration = Duration::from_millis(50);
        let connection = self.0.clone();
        async move {
            tokio::time::timeout(MAX_WAIT, connection.lock()).await.ok();
            tokio::task::yield_now().await;
        }
        .boxed()
    }
}
