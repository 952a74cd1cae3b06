//! Reads organizations' rows to learn their current revisions, for all waiting requests at once.
//!
//! A request never joins a read that has already been sent, and no result is cached. So it sees
//! every write that was committed before it arrived, through any server.

use std::{collections::HashMap, sync::Arc};

use async_graphql::{
    dataloader::{DataLoader, Loader},
    runtime::TokioSpawner,
};
use tokio::sync::Mutex;

use crate::{
    domain::{NodeId, OrgId},
    service::{Error, Lookup, Result, loader_timers::WaitForLock, with_timeout},
    store::{OrgRow, RevisionCheckConnection, Store, StoreError},
};

pub struct OrgRowLoader {
    store: Store,
    /// Locked while a read is under way, which makes the next one wait and collect more lookups.
    connection: Arc<Mutex<RevisionCheckConnection>>,
}

pub fn loader(store: Store) -> DataLoader<OrgRowLoader> {
    let connection = Arc::new(Mutex::new(RevisionCheckConnection::new(&store)));
    let timer = WaitForLock(Arc::clone(&connection));
    DataLoader::new(OrgRowLoader { store, connection }, TokioSpawner::current(), timer)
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
                // PostgreSQL refuses a NUL, which would fail the other callers' lookups too.
                Lookup::Slug(slug) if slug.contains('\0') => {}
                Lookup::Slug(slug) => keys.slugs.push(slug.clone()),
                Lookup::Node(id) => keys.nodes.push(*id),
            }
        }
        // The lock is kept while the pool is used too, so that the next read waits for this one.
        let mut connection = self.connection.try_lock();
        if let Ok(connection) = &mut connection
            && let Some(org_rows) = keys.try_read_on_connection(connection).await
        {
            return Ok(org_rows);
        }
        with_timeout(keys.read_in_pool(&self.store)).await
    }
}

#[derive(Default)]
struct Keys {
    ids: Vec<OrgId>,
    slugs: Vec<String>,
    nodes: Vec<NodeId>,
}

impl Keys {
    /// `None` means that the pool must be used. The connection has its own timeout.
    async fn try_read_on_connection(
        &self,
        connection: &mut RevisionCheckConnection,
    ) -> Option<OrgRows> {
        let mut found = OrgRows::new();
        if !self.ids.is_empty() {
            let org_rows = connection.by_id(self.ids.iter().map(|id| id.0).collect()).await?;
            found.extend(
                org_rows.into_iter().map(|(id, org_row)| (Lookup::Id(OrgId(id)), org_row.into())),
            );
        }
        if !self.slugs.is_empty() {
            let org_rows = connection.by_slug(self.slugs.clone()).await?;
            found.extend(
                org_rows.into_iter().map(|(slug, org_row)| (Lookup::Slug(slug), org_row.into())),
            );
        }
        if !self.nodes.is_empty() {
            let org_rows = connection.by_node(self.nodes.iter().map(|id| id.0).collect()).await?;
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
