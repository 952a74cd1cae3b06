//! Reads organizations' rows to learn their current revisions, for all waiting requests at once.
//!
//! A request never joins a read that has already been sent, and no result is cached. So it sees
//! every write that was committed before it arrived, through any server.

use std::{collections::HashMap, pin::pin, sync::Arc, time::Duration};

use foldhash::fast::RandomState;
use tokio::{
    sync::{Mutex, mpsc, oneshot},
    time::{Instant, sleep},
};

use crate::{
    domain::{NodeId, OrgId},
    service::{Error, Lookup, Result, with_timeout},
    store::{OrgRow, RevisionCheckConnection, Store, StoreError},
};

const MAX_LOOKUPS_PER_READ: usize = 1_000;
/// The longest that a stuck read delays the next one, which then uses the pool.
const MAX_DELAY: Duration = Duration::from_millis(50);

type Request = (Lookup, oneshot::Sender<Result<Option<Arc<OrgRow>>>>);
type OrgRows = HashMap<Lookup, Arc<OrgRow>, RandomState>;

/// Its task ends when it is dropped.
pub struct RevisionCheck(mpsc::UnboundedSender<Request>);

impl RevisionCheck {
    pub fn start(store: Store) -> Self {
        let (sender, receiver) = mpsc::unbounded_channel();
        tokio::spawn(answer_requests(store, receiver));
        Self(sender)
    }

    pub async fn load(&self, lookup: Lookup) -> Result<Option<Arc<OrgRow>>> {
        let (sender, receiver) = oneshot::channel();
        self.0.send((lookup, sender)).map_err(Error::internal)?;
        receiver.await.map_err(Error::internal)?
    }
}

/// One read at a time, so a single request does not wait, and under load each read takes more.
async fn answer_requests(store: Store, mut receiver: mpsc::UnboundedReceiver<Request>) {
    let shared = Arc::new((Mutex::new(RevisionCheckConnection::new(&store)), store));
    // Postponing a timer is cheaper than making one.
    let mut stuck = pin!(sleep(MAX_DELAY));
    while let Some(first) = receiver.recv().await {
        // The tasks that are ready to run may have lookups too.
        tokio::task::yield_now().await;
        let others = std::iter::from_fn(|| receiver.try_recv().ok());
        let requests = [first].into_iter().chain(others).take(MAX_LOOKUPS_PER_READ).collect();
        let shared = shared.clone();
        let mut read = Box::pin(async move { answer(requests, &shared.0, &shared.1).await });
        stuck.as_mut().reset(Instant::now() + MAX_DELAY);
        tokio::select! {
            biased;
            () = &mut read => {}
            () = &mut stuck => drop(tokio::spawn(read)),
        }
    }
}

async fn answer(
    requests: Vec<Request>,
    connection: &Mutex<RevisionCheckConnection>,
    store: &Store,
) {
    let keys = Keys::new(requests.iter().map(|(lookup, _)| lookup));
    let on_connection = match connection.try_lock() {
        Ok(mut connection) => keys.try_read_on_connection(&mut connection).await,
        Err(_) => None,
    };
    let org_rows = match on_connection {
        Some(org_rows) => Ok(org_rows),
        None => Box::pin(with_timeout(keys.read_in_pool(store))).await,
    };
    for (lookup, sender) in requests {
        let org_row = org_rows.as_ref().map(|org_rows| org_rows.get(&lookup).cloned());
        // The client may have gone.
        sender.send(org_row.map_err(Clone::clone)).ok();
    }
}

#[derive(Default)]
struct Keys {
    ids: Vec<OrgId>,
    slugs: Vec<String>,
    nodes: Vec<NodeId>,
}

impl Keys {
    fn new<'a>(lookups: impl Iterator<Item = &'a Lookup>) -> Self {
        let mut keys = Self::default();
        for lookup in lookups {
            match lookup {
                Lookup::Id(id) => keys.ids.push(*id),
                // PostgreSQL refuses a NUL, which would fail the other callers' lookups too.
                Lookup::Slug(slug) if slug.contains('\0') => {}
                Lookup::Slug(slug) => keys.slugs.push(slug.clone()),
                Lookup::Node(id) => keys.nodes.push(*id),
            }
        }
        keys
    }

    /// `None` means that the pool must be used. The connection has its own timeout.
    async fn try_read_on_connection(
        &self,
        connection: &mut RevisionCheckConnection,
    ) -> Option<OrgRows> {
        let mut found = OrgRows::default();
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
        let mut found = OrgRows::default();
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
