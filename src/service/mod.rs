//! The application layer: transactions, the trees in memory, event streams, and each caller's view.
//!
//! The layers above read a tree only through an [`OrgView`], and change one only through
//! [`Service::write`].

mod access;
mod activity;
mod blocking;
pub mod cursor;
mod error;
mod events;
mod failure_log;
mod keyed;
mod periods;
mod plans;
mod snapshot;
mod webhooks;
mod write;

use std::{
    collections::HashSet,
    ops::Deref,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicI64, Ordering::Relaxed},
    },
    time::Duration,
};

use chrono::{DateTime, SubsecRound, TimeDelta, Utc};
use futures_util::FutureExt;
use tokio::time::Instant;
use tokio_util::{sync::CancellationToken, task::TaskTracker};

use self::{
    blocking::{poll_off_worker, run_on_thread},
    error::DatabaseCause,
};
use crate::{
    domain::{Change, Json, Problem},
    metrics::Metrics,
    store::{Priority, Store},
};

pub use self::{
    access::{
        accept::InvitationPreview,
        audit::{AuditList, VisibleAuditEntry},
        caller::{Caller, Identity},
        erasure::{EraseMetadata, EraseUser, Erasure},
        grant_list::{GrantEntry, GrantFilter, GrantList},
        grants::{GiveGrant, GrantOutcome, Revoke},
        invitations::{CreateInvitations, InvitationsOutcome, NewInvitation},
        keys::CreateKey,
        profiles::OwnUser,
    },
    activity::{
        changes::ChangeList,
        read::{ActivityList, WantedSums},
        record::{DeleteActivities, RecordActivities, RecordResult},
        sums::ActivitySums,
    },
    blocking::{run_blocking, run_off_worker, run_off_worker_if},
    error::{Error, ErrorCode, Result},
    events::{
        list::{EventFilter, EventList},
        reader::VisibleEvent,
        revisions::{RevisionFilter, RevisionList, VisibleRevision},
    },
    periods::{
        close::{ClosePeriod, PeriodOutcome, ReopenPeriod},
        read::PeriodList,
    },
    plans::{
        apply::ApplyPlan,
        read::PlanEntry,
        save::{PlanOutcome, SavePlan},
    },
    snapshot::{lookup::Lookup, org_view::OrgView},
    webhooks::{
        manage::{NewWebhook, WebhookChange, WebhookOutcome},
        read::WebhookEntry,
    },
    write::{
        WriteOperation, WriteTarget,
        import::{ImportResult, ImportTree},
        nodes::{Batch, Outcome},
        organizations::{NewOrganization, UpdateOrganization},
        revert::RevertRevision,
    },
};
pub use crate::store::{AsOf, UnreadableRow};

/// The result of a valid request that rules or rights may refuse. It is wrapped in a [`Result`],
/// whose error means that the request could not be run at all.
pub type Refusable<T> = std::result::Result<T, Vec<Problem>>;

#[derive(Clone, Copy)]
pub struct Settings {
    pub tree_cache_bytes: u64,
    pub max_nodes: usize,
    /// The longest that a writer waits for the organization's lock.
    pub lock_timeout: Duration,
    /// Reads one of a plan's changes, which are stored in the API's own format.
    pub parse_change: fn(Json) -> Change,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Service(Arc<ServiceState>);

pub struct ServiceState {
    pub metrics: Metrics,
    store: Store,
    settings: Settings,
    revision_check: snapshot::revision_check::RevisionCheck,
    snapshots: snapshot::Cache,
    node_hints: snapshot::node_hints::NodeHints,
    refreshes: snapshot::refresh::Refreshes,
    stored_profiles: access::profiles::StoredProfiles,
    key_hints: access::keys::KeyHints,
    operators: OnceLock<HashSet<String>>,
    notifier: Arc<events::notifier::Notifier>,
    page_cache: events::reader::PageCache,
    write_slots: write::slots::WriteSlots,
    webhooks: webhooks::dispatcher::Dispatcher,
    /// What must end before the database is closed.
    transactions: TaskTracker,
    /// Ends the background work.
    closing: CancellationToken,
    seconds_behind: AtomicI64,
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
            revision_check: snapshot::revision_check::RevisionCheck::start(store.clone()),
            snapshots: snapshot::cache(settings.tree_cache_bytes),
            node_hints: snapshot::node_hints::node_hints(),
            refreshes: snapshot::refresh::Refreshes::default(),
            stored_profiles: access::profiles::stored_profiles(),
            key_hints: access::keys::key_hints(),
            operators: OnceLock::new(),
            notifier: events::notifier::Notifier::new(store.clone()),
            page_cache: events::reader::page_cache(),
            write_slots: write::slots::WriteSlots::new(&store),
            webhooks: webhooks::dispatcher::Dispatcher::default(),
            transactions: TaskTracker::new(),
            closing: CancellationToken::new(),
            seconds_behind: AtomicI64::new(0),
            store,
            settings,
        }))
    }

    pub fn max_nodes(&self) -> usize {
        self.settings.max_nodes
    }

    /// Names the subjects that this server takes for operators. An operator's invitation holds only
    /// while she is one.
    pub fn set_operators(&self, subjects: HashSet<String>) {
        self.operators.get_or_init(|| subjects);
    }

    fn is_operator(&self, subject: &str) -> bool {
        self.operators.get().is_some_and(|all| all.contains(subject))
    }

    /// Dates the following writes this long ago. It is how the demo gets a past.
    pub fn set_clock_back(&self, by: TimeDelta) {
        self.seconds_behind.store(by.num_seconds(), Relaxed);
    }

    /// Truncated to microseconds, as PostgreSQL stores it, so that times in memory equal the stored
    /// ones.
    fn now(&self) -> DateTime<Utc> {
        Utc::now().trunc_subsecs(6) - TimeDelta::seconds(self.seconds_behind.load(Relaxed))
    }

    pub async fn check_ready(&self) -> Result<()> {
        with_timeout(self.store.ping()).await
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
        self.closing.cancel();
        self.notifier.stop();
        self.transactions.close();
        self.transactions.wait().await;
        with_timeout(self.store.close().map(Result::Ok)).await
    }

    /// Runs a transaction in a task of its own, so that a client that disconnects cannot cancel it
    /// halfway. `work` is called again after a conflict with another transaction, and after it has
    /// given way to one that holds a lock, until the lock timeout has passed.
    async fn spawn_with_retries<T, Work>(
        &self,
        work: impl Fn(Self, Attempt) -> Work + Send + 'static,
    ) -> Result<T>
    where
        Work: Future<Output = Result<T>> + Send,
        T: Send + 'static,
    {
        const MAX_CONFLICTS: usize = 3;
        const RETRY_DELAY: Duration = Duration::from_millis(10);
        let (service, deadline) = (self.clone(), Instant::now() + self.settings.lock_timeout);
        let task = async move {
            let (mut conflicts, mut priority, mut is_retry) = (0, Priority::Normal, false);
            loop {
                let result = work(service.clone(), Attempt { priority, is_retry }).await;
                is_retry = true;
                match result.as_ref().err().and_then(Error::database_cause) {
                    Some(DatabaseCause::Conflict) if conflicts < MAX_CONFLICTS => conflicts += 1,
                    Some(DatabaseCause::Locked) if Instant::now() < deadline => {
                        // In turns, since a long script in any organization can keep a writer of
                        // high priority from starting.
                        priority = if priority == Priority::High {
                            Priority::Normal
                        } else {
                            Priority::High
                        };
                        tokio::time::sleep(RETRY_DELAY).await;
                    }
                    _ => return result,
                }
            }
        };
        let task = tracing::Instrument::in_current_span(task);
        self.transactions.spawn(task).await.map_err(Error::internal)?
    }
}

/// One try at a transaction.
#[derive(Clone, Copy)]
struct Attempt {
    priority: Priority,
    is_retry: bool,
}

/// Times out a short query sooner than its connection would.
async fn with_timeout<T, E: Into<Error>>(
    work: impl Future<Output = std::result::Result<T, E>>,
) -> Result<T> {
    const LIMIT: Duration = Duration::from_secs(5);
    let result = tokio::time::timeout(LIMIT, work).await;
    result.map_err(|_| Error::unavailable("it does not answer"))?.map_err(Into::into)
}
