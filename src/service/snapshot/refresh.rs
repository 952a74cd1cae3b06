//! Brings an organization's snapshot up to date, once for all the requests that wait for it.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use tokio::sync::Mutex;

use super::Snapshot;
use crate::{
    domain::OrgId,
    service::{
        Caller, ErrorCode, Result, Service, keyed::Keyed, run_on_thread,
        write::transaction::WriteTx,
    },
    store::{OrgRow, Priority},
};

/// How long a read waits for the lock that it needs to record outside writes: at first, and while
/// someone is known to be holding it.
const FIRST_LOCK_WAIT: Duration = Duration::from_secs(1);
const REPEATED_LOCK_WAIT: Duration = Duration::from_millis(50);

pub struct Refreshes {
    running: Keyed<OrgId, Mutex<Option<Refresh>>>,
    /// The organizations whose outside writes could not be recorded a moment ago.
    recently_locked: moka::sync::Cache<OrgId, ()>,
}

struct Refresh {
    started: Instant,
    result: Result<Option<Arc<Snapshot>>>,
}

impl Default for Refreshes {
    fn default() -> Self {
        let recently_locked = moka::sync::Cache::builder().time_to_live(Duration::from_secs(10));
        Self { running: Keyed::default(), recently_locked: recently_locked.build() }
    }
}

impl Service {
    /// A request that has waited takes the result of a refresh that began after it arrived, even a
    /// failure. So it never waits for more than two.
    pub(super) async fn refresh_snapshot(&self, org_row: &OrgRow) -> Result<Option<Arc<Snapshot>>> {
        let (id, arrived) = (org_row.organization.id, Instant::now());
        let mut last = self.refreshes.running.get_or_create(id, Mutex::default).lock_owned().await;
        if let Some(snapshot) = self.cached_snapshot(org_row) {
            return Ok(Some(snapshot));
        }
        if let Some(last) = last.as_ref().filter(|last| last.started > arrived) {
            return last.result.clone();
        }
        let started = Instant::now();
        let result =
            self.spawn_with_retries(move |service, _| async move { service.read_latest(id).await });
        last.insert(Refresh { started, result: result.await }).result.clone()
    }

    async fn read_latest(&self, id: OrgId) -> Result<Option<Arc<Snapshot>>> {
        // Where they cannot be recorded now, the rows are shown as they are. That happens beside a
        // long transaction, and on a read-only database.
        for may_record in [true, false] {
            let known = self.snapshots.get(&id);
            let db = self.store.begin_read().await?;
            let Some(org_row) = db.load_org_rows(&[id]).await?.pop() else { break };
            if !org_row.written_outside {
                let service = self.clone();
                let read = async move { service.read_snapshot(&db, org_row, known).await };
                return run_on_thread(read).await.map(Some);
            }
            if !may_record {
                let read = async move { Snapshot::load(&db, org_row.organization).await };
                let rows = run_on_thread(read).await?;
                return Ok(Some(Arc::new(Snapshot { is_recorded: false, ..rows })));
            }
            db.rollback().await?;
            match self.record_outside_writes(id).await {
                Err(error) if error.code == ErrorCode::Unavailable => {
                    self.refreshes.recently_locked.insert(id, ());
                }
                result => return result,
            }
        }
        Ok(None)
    }

    async fn record_outside_writes(&self, id: OrgId) -> Result<Option<Arc<Snapshot>>> {
        let is_held = self.refreshes.recently_locked.contains_key(&id);
        let wait = if is_held { REPEATED_LOCK_WAIT } else { FIRST_LOCK_WAIT };
        // Taking the lock records them.
        let Some(tx) = WriteTx::begin(self, &Caller::Command, id, (wait, Priority::Low)).await?
        else {
            return Ok(None);
        };
        let snapshot = tx.snapshot.clone();
        run_on_thread(tx.finish()).await?;
        self.refreshes.recently_locked.invalidate(&id);
        Ok(Some(snapshot))
    }
}
