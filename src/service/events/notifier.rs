//! Wakes those who follow an organization when it may have changed.
//!
//! A wake carries no event: followers read those from the table, each at its own pace. So a slow
//! one holds up nobody, and a wake that is lost or comes twice does no harm.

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
    store::{Store, StoreError},
};

/// How often the followed organizations are looked at. On SQLite this is the only way to learn of
/// another process's writes. On PostgreSQL it stands behind `NOTIFY`.
const SQLITE_POLL: Duration = Duration::from_millis(250);
const POSTGRES_POLL: Duration = Duration::from_secs(1);
const POLL_TIMEOUT: Duration = Duration::from_secs(5);

/// Changes whenever there is reason to look.
pub type Wake = watch::Receiver<Option<Revision>>;

/// The revision that one follower has come to.
pub type Progress = Arc<AtomicI32>;

pub struct Feed {
    store: Store,
    followed: Mutex<HashMap<OrgId, Followers>>,
    started: Once,
    stopped: CancellationToken,
}

#[derive(Default)]
struct Followers {
    wake: watch::Sender<Option<Revision>>,
    progress: Vec<Weak<AtomicI32>>,
}

impl Feed {
    pub fn new(store: Store) -> Arc<Self> {
        let (followed, started, stopped) = (Mutex::default(), Once::new(), Default::default());
        Arc::new(Self { store, followed, started, stopped })
    }

    pub fn follow(self: &Arc<Self>, id: OrgId) -> (Wake, Progress) {
        self.started.call_once(|| {
            let feed = self.clone();
            let watching = async move { tokio::join!(feed.poll(), feed.listen()) };
            tokio::spawn(self.stopped.clone().run_until_cancelled_owned(watching));
        });
        let (mut followed, progress) = (self.followed(), Arc::new(AtomicI32::new(i32::MAX)));
        let followers = followed.entry(id).or_default();
        followers.progress.push(Arc::downgrade(&progress));
        (followers.wake.subscribe(), progress)
    }

    /// For each follower, how many revisions it is behind.
    pub fn lags(&self) -> Vec<i32> {
        let mut lags = Vec::new();
        for Followers { wake, progress } in self.followed().values() {
            let latest = wake.borrow().map_or(0, |revision| revision.number);
            let lag = |progress: Progress| latest.saturating_sub(progress.load(Relaxed)).max(0);
            lags.extend(progress.iter().filter_map(Weak::upgrade).map(lag));
        }
        lags
    }

    /// Wakes the followers, unless this revision has woken them before. `None` always does.
    pub fn announce(&self, id: OrgId, revision: Option<Revision>) {
        if let Some(followers) = self.followed().get(&id) {
            followers.wake.send_if_modified(|last| {
                std::mem::replace(last, revision) != revision || revision.is_none()
            });
        }
    }

    pub fn stop(&self) {
        self.stopped.cancel();
    }

    fn followed(&self) -> MutexGuard<'_, HashMap<OrgId, Followers>> {
        self.followed.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where no revision can be read, the followers are woken to meet the reason themselves.
    async fn poll(&self) {
        loop {
            time::sleep(if self.store.is_postgres() { POSTGRES_POLL } else { SQLITE_POLL }).await;
            self.followed().retain(|_, followers| {
                followers.progress.retain(|progress| progress.strong_count() > 0);
                !followers.wake.is_closed()
            });
            let ids: Vec<_> = self.followed().keys().copied().collect();
            for ids in ids.chunks(1_000) {
                let heads = time::timeout(POLL_TIMEOUT, self.store.heads(ids)).await;
                let revisions: HashMap<_, _> = (heads.into_iter().flatten().flatten())
                    .filter(|head| !head.written_outside)
                    .map(|head| (head.organization.id, head.organization.revision))
                    .collect();
                ids.iter().for_each(|id| self.announce(*id, revisions.get(id).copied()));
            }
        }
    }

    async fn listen(&self) {
        while let Err(cause) = self.relay().await {
            tracing::debug!(%cause, "not listening for notifications");
            time::sleep(POSTGRES_POLL).await;
        }
    }

    async fn relay(&self) -> Result<(), StoreError> {
        let Some(mut announcements) = self.store.announcements().await? else { return Ok(()) };
        loop {
            let (id, revision) = announcements.next().await?;
            self.announce(id, revision);
        }
    }
}
