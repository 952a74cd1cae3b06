//! Wakes those who follow an organization when it may have changed.
//!
//! A wake carries no event: followers read those from the table, each at its own pace. So a slow
//! one holds up nobody, and a wake that is lost or comes twice does no harm.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, Once, PoisonError},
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

pub struct Feed {
    store: Store,
    followed: Mutex<HashMap<OrgId, watch::Sender<Option<Revision>>>>,
    started: Once,
    stopped: CancellationToken,
}

impl Feed {
    pub fn new(store: Store) -> Arc<Self> {
        let (followed, started, stopped) = (Mutex::default(), Once::new(), Default::default());
        Arc::new(Self { store, followed, started, stopped })
    }

    pub fn follow(self: &Arc<Self>, id: OrgId) -> Wake {
        self.started.call_once(|| {
            let feed = self.clone();
            let watching = async move { tokio::join!(feed.poll(), feed.listen()) };
            tokio::spawn(self.stopped.clone().run_until_cancelled_owned(watching));
        });
        self.followed().entry(id).or_default().subscribe()
    }

    /// Wakes the followers, unless this revision has woken them before. `None` always does.
    pub fn announce(&self, id: OrgId, revision: Option<Revision>) {
        if let Some(followers) = self.followed().get(&id) {
            followers.send_if_modified(|last| {
                std::mem::replace(last, revision) != revision || revision.is_none()
            });
        }
    }

    pub fn stop(&self) {
        self.stopped.cancel();
    }

    fn followed(&self) -> MutexGuard<'_, HashMap<OrgId, watch::Sender<Option<Revision>>>> {
        self.followed.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where no revision can be read, the followers are woken to meet the reason themselves.
    async fn poll(&self) {
        loop {
            time::sleep(if self.store.is_postgres() { POSTGRES_POLL } else { SQLITE_POLL }).await;
            self.followed().retain(|_, followers| !followers.is_closed());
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
