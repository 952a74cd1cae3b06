//! Wakes an organization's subscribers when it may have changed.
//!
//! The signal carries no event: each subscriber reads the events from the table at its own pace. So
//! a slow subscriber delays nobody, and a lost or repeated signal does no harm.

use std::{
    collections::HashMap,
    sync::{
        Arc, Mutex, MutexGuard, Once, PoisonError, Weak,
        atomic::{AtomicI32, Ordering::Relaxed},
    },
    time::Duration,
};

use tokio::{sync::watch, time};
use tokio_util::sync::CancellationToken;

use crate::{
    domain::{OrgId, Revision},
    service::failure_log::FailureLog,
    store::{Store, StoreError},
};

/// How often the organizations with subscribers are polled. On SQLite this is the only way to learn
/// of another process's writes. On PostgreSQL it is a fallback for `NOTIFY`.
const SQLITE_POLL: Duration = Duration::from_millis(250);
const POSTGRES_POLL: Duration = Duration::from_secs(1);

/// Changes when the organization may have. It holds the new revision, if that is known.
pub type ChangeSignal = watch::Receiver<Option<Revision>>;

/// The revision that one subscriber has reached, for the lag metric.
pub type Progress = Arc<AtomicI32>;

pub struct Notifier {
    store: Store,
    organizations: Mutex<HashMap<OrgId, Subscribers>>,
    started: Once,
    stopped: CancellationToken,
}

#[derive(Default)]
struct Subscribers {
    signal: watch::Sender<Option<Revision>>,
    progress: Vec<Weak<AtomicI32>>,
}

impl Notifier {
    pub fn new(store: Store) -> Arc<Self> {
        let (organizations, started, stopped) = (Mutex::default(), Once::new(), Default::default());
        Arc::new(Self { store, organizations, started, stopped })
    }

    pub fn subscribe(self: &Arc<Self>, id: OrgId) -> (ChangeSignal, Progress) {
        self.started.call_once(|| {
            let notifier = self.clone();
            let watching = async move { tokio::join!(notifier.poll(), notifier.listen()) };
            tokio::spawn(self.stopped.clone().run_until_cancelled_owned(watching));
        });
        let (mut organizations, progress) =
            (self.organizations(), Arc::new(AtomicI32::new(i32::MAX)));
        let subscribers = organizations.entry(id).or_default();
        subscribers.progress.push(Arc::downgrade(&progress));
        (subscribers.signal.subscribe(), progress)
    }

    /// For each subscriber, how many revisions it is behind.
    pub fn lags(&self) -> Vec<i32> {
        let mut lags = Vec::new();
        for Subscribers { signal, progress } in self.organizations().values() {
            let latest = signal.borrow().map_or(0, |revision| revision.number);
            let lag = |progress: Progress| latest.saturating_sub(progress.load(Relaxed)).max(0);
            lags.extend(progress.iter().filter_map(Weak::upgrade).map(lag));
        }
        lags
    }

    /// Wakes the subscribers, unless the last signal had the same revision. `None` always wakes
    /// them.
    pub fn notify(&self, id: OrgId, revision: Option<Revision>) {
        if let Some(subscribers) = self.organizations().get(&id) {
            subscribers.signal.send_if_modified(|last| {
                std::mem::replace(last, revision) != revision || revision.is_none()
            });
        }
    }

    pub fn stop(&self) {
        self.stopped.cancel();
    }

    fn organizations(&self) -> MutexGuard<'_, HashMap<OrgId, Subscribers>> {
        self.organizations.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where no revision can be read, the subscribers are woken anyway. They then read it themselves,
    /// and get the error or record the outside write.
    async fn poll(&self) {
        let mut failures = FailureLog::new("cannot poll for changes");
        loop {
            time::sleep(if self.store.is_postgres() { POSTGRES_POLL } else { SQLITE_POLL }).await;
            self.organizations().retain(|_, subscribers| {
                subscribers.progress.retain(|progress| progress.strong_count() > 0);
                !subscribers.signal.is_closed()
            });
            let ids: Vec<_> = self.organizations().keys().copied().collect();
            for ids in ids.chunks(1_000) {
                let rows = failures.poll(self.store.load_org_rows(ids)).await.unwrap_or_default();
                let current = rows.into_iter().filter(|row| !row.written_outside);
                let revisions: HashMap<_, _> =
                    current.map(|row| (row.organization.id, row.organization.revision)).collect();
                ids.iter().for_each(|id| self.notify(*id, revisions.get(id).copied()));
            }
        }
    }

    async fn listen(&self) {
        let mut failures = FailureLog::new("cannot listen for changes");
        while let Err(cause) = self.forward_notifications(&mut failures).await {
            failures.log(cause);
            time::sleep(POSTGRES_POLL).await;
        }
    }

    /// Returns at once on SQLite. On PostgreSQL it runs until the connection fails.
    async fn forward_notifications(&self, failures: &mut FailureLog) -> Result<(), StoreError> {
        let Some(mut notifications) = self.store.listen().await? else { return Ok(()) };
        failures.reset();
        loop {
            let (id, revision) = notifications.next().await?;
            self.notify(id, revision);
        }
    }
}
