//! The application layer: transactions, the trees in memory, event streams, and each caller's view.
//!
//! The layers above read a tree only through an [`OrgView`], and change one only through
//! [`Service::write`].

mod access;
mod activity;
pub mod cursor;
mod error;
mod events;
mod keyed_mutex;
mod loader_timers;
mod snapshot;
mod write;

use std::{ops::Deref, sync::Arc, time::Duration};

use async_graphql::dataloader::DataLoader;
use chrono::{DateTime, SubsecRound, Utc};
use tokio_util::task::TaskTracker;

use crate::{
    domain::{OrgId, Problem},
    metrics::Metrics,
    store::Store,
};

pub use self::{
    access::{
        caller::{Caller, Identity},
        grants::{GiveGrant, GrantEntry},
    },
    activity::{
        read::ActivityList,
        record::{DeleteActivities, RecordActivities, RecordResult},
        sums::ActivitySums,
    },
    error::{Error, ErrorCode, Result},
    events::{
        list::{EventFilter, EventList},
        reader::VisibleEvent,
    },
    snapshot::{lookup::Lookup, org_view::OrgView},
    write::{
        WriteOperation, WriteTarget,
        import::{ImportResult, ImportTree},
        nodes::{Batch, Outcome},
        organizations::{NewOrganization, UpdateOrganization},
    },
};
pub use crate::store::AsOf;

/// The result of a valid request that rules or rights may refuse. It is wrapped in a [`Result`],
/// whose error means that the request could not be run at all.
pub type Refusable<T> = std::result::Result<T, Vec<Problem>>;

#[derive(Clone, Copy)]
pub struct Settings {
    pub tree_cache_bytes: u64,
    pub max_nodes: usize,
    /// The longest that a writer waits for the organization's lock.
    pub lock_timeout: Duration,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Service(Arc<ServiceState>);

pub struct ServiceState {
    pub metrics: Metrics,
    store: Store,
    settings: Settings,
    org_rows: DataLoader<snapshot::revision_check::OrgRowLoader>,
    snapshots: snapshot::Cache,
    profiles: access::users::Profiles,
    notifier: Arc<events::notifier::Notifier>,
    page_cache: events::reader::PageCache,
    /// Makes concurrent requests for a tree that is not in memory load it only once.
    load_locks: keyed_mutex::KeyedMutex<OrgId>,
    /// Queues this process's writers, by organization. On SQLite the key is always `None`.
    write_slots: keyed_mutex::KeyedMutex<Option<OrgId>>,
    transactions: TaskTracker,
}

impl Deref for Service {
    type Target = ServiceState;

    fn deref(&self) -> &ServiceState {
        &self.0
    }
}

impl Service {
    pub fn new(store: Store, settings: Settings) -> Self {
        Self(Arc::new(ServiceState {
            metrics: Metrics::new(),
            org_rows: snapshot::revision_check::loader(store.clone()),
            snapshots: snapshot::cache(settings.tree_cache_bytes),
            profiles: access::users::profiles(),
            notifier: events::notifier::Notifier::new(store.clone()),
            page_cache: events::reader::page_cache(),
            load_locks: keyed_mutex::KeyedMutex::default(),
            write_slots: keyed_mutex::KeyedMutex::default(),
            transactions: TaskTracker::new(),
            store,
            settings,
        }))
    }

    pub fn max_nodes(&self) -> usize {
        self.settings.max_nodes
    }

    pub async fn check_ready(&self) -> Result<()> {
        with_timeout(self.store.retry_on_dead_connection(|| self.store.ping())).await
    }

    /// Sets the gauges to their current values, before the metrics are served.
    pub fn update_gauges(&self) {
        let Metrics { cache_bytes, connections, subscribers, subscriber_lag, .. } = &self.metrics;
        Metrics::set(cache_bytes, ("cache", "tree"), self.snapshots.weighted_size() * 1024);
        Metrics::set(cache_bytes, ("cache", "event"), self.page_cache.weighted_size());
        for (state, count) in self.store.pool_states() {
            Metrics::set(connections, ("state", state), count.into());
        }
        let lags = self.notifier.lags();
        subscribers.set(lags.len() as i64);
        subscriber_lag.set(lags.into_iter().max().unwrap_or(0).into());
    }

    /// Lets the running transactions finish, and closes the database.
    pub async fn close(&self) -> Result<()> {
        self.notifier.stop();
        self.transactions.close();
        self.transactions.wait().await;
        with_timeout(self.store.close()).await
    }

    /// Runs a transaction in a task of its own, so that a client that disconnects cannot cancel it
    /// halfway. `attempt` is called again after a conflict with another transaction.
    async fn spawn_with_retries<T, Attempt>(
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

/// Times out a short query: a dropped connection may hang instead of failing.
async fn with_timeout<T, E: Into<Error>>(
    work: impl Future<Output = std::result::Result<T, E>>,
) -> Result<T> {
    const LIMIT: Duration = Duration::from_secs(5);
    let result = tokio::time::timeout(LIMIT, work).await;
    result.map_err(|_| Error::unavailable("it does not answer"))?.map_err(Into::into)
}

/// Runs work that may take long on a large tree, without holding up other requests.
pub async fn run_blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Error::internal)
}

/// Truncated to microseconds, as PostgreSQL stores it, so that times in memory equal the stored
/// ones.
fn now() -> DateTime<Utc> {
    Utc::now().trunc_subsecs(6)
}
