//! Who may do what, in which transaction, on which revision.
//!
//! The layers above reach a tree only as an [`OrgView`], and change one only through a [`Turn`].
//!
//! [`Turn`]: turn::Turn

mod activity;
mod caller;
mod changes;
pub mod cursor;
mod error;
mod events;
mod feed;
mod follow;
mod grants;
mod heads;
mod import;
mod ledger;
mod log;
mod org_view;
mod organizations;
mod past;
mod queues;
mod snapshots;
mod sums;
mod turn;
mod users;

use std::{ops::Deref, sync::Arc};

pub use activity::ActivityList;
use async_graphql::dataloader::DataLoader;
pub use caller::{Caller, Identity};
pub use changes::{Batch, Outcome};
use chrono::{DateTime, SubsecRound, Utc};
pub use error::{Error, ErrorCode, Result};
pub use events::{EventFilter, EventList};
pub use grants::GrantEntry;
pub use heads::{Lookup, data_loader};
pub use import::{Destination, Import, Imported};
pub use ledger::{LedgerChange, Recorded};
pub use log::Sighting;
pub use org_view::OrgView;
pub use organizations::{NewOrganization, OrganizationChange};
pub use sums::Tally;
use tokio_util::task::TaskTracker;

pub use crate::store::Moment;
use crate::{
    domain::{OrgId, Problem},
    store::Store,
};

/// The answer to a request that is understood, but that rules or rights may refuse.
pub type Refusable<T> = std::result::Result<T, Vec<Problem>>;

#[derive(Clone, Copy)]
pub struct Settings {
    pub tree_cache_bytes: u64,
    pub max_nodes: usize,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Service(Arc<Parts>);

pub struct Parts {
    store: Store,
    settings: Settings,
    heads: DataLoader<heads::HeadLoader>,
    snapshots: snapshots::Cache,
    profiles: users::Profiles,
    feed: Arc<feed::Feed>,
    pages: log::Pages,
    /// So that many requests for a tree that is not in memory load it once.
    loading: queues::Queues<OrgId>,
    /// So that writers wait here, and not on the pool's connections. SQLite has one queue for all.
    writing: queues::Queues<Option<OrgId>>,
    transactions: TaskTracker,
}

impl Deref for Service {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Service {
    pub fn new(store: Store, settings: Settings) -> Self {
        Self(Arc::new(Parts {
            heads: data_loader(heads::HeadLoader(store.clone())),
            snapshots: snapshots::cache(settings.tree_cache_bytes),
            profiles: users::profiles(),
            feed: feed::Feed::new(store.clone()),
            pages: log::pages(),
            loading: queues::Queues::default(),
            writing: queues::Queues::default(),
            transactions: TaskTracker::new(),
            store,
            settings,
        }))
    }

    pub fn max_nodes(&self) -> usize {
        self.settings.max_nodes
    }

    pub async fn ready(&self) -> Result<()> {
        Ok(self.store.ping().await?)
    }

    /// Lets the running transactions finish, and closes the database.
    pub async fn close(&self) -> Result<()> {
        self.feed.stop();
        self.transactions.close();
        self.transactions.wait().await;
        Ok(self.store.close().await?)
    }

    /// Runs a transaction in a task of its own, where a client that hangs up cannot stop it halfway.
    /// `attempt` is called again if it loses a race with another transaction.
    async fn transact<T, Attempt>(
        &self,
        attempt: impl Fn(Self) -> Attempt + Send + 'static,
    ) -> Result<T>
    where
        Attempt: Future<Output = Result<T>> + Send,
        T: Send + 'static,
    {
        const RETRIES: usize = 3;
        let service = self.clone();
        let task = async move {
            for _ in 0..RETRIES {
                match attempt(service.clone()).await {
                    Err(error) if error.is_conflict() => {}
                    result => return result,
                }
            }
            attempt(service).await
        };
        let task = tracing::Instrument::in_current_span(task);
        self.transactions.spawn(task).await.map_err(Error::internal)?
    }
}

/// Runs work that may take long on a large tree, without holding up other requests.
pub async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)
}

/// In microseconds, which is what PostgreSQL keeps: memory and rows must agree exactly.
fn now() -> DateTime<Utc> {
    Utc::now().trunc_subsecs(6)
}
