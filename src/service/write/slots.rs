//! Writers queue in this process first, so that they do not each hold a connection while they wait.
//! The queue is fair: those that share a turn do not pass one that waits to be alone.

use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{
    domain::OrgId,
    service::{Error, Result, keyed::Keyed},
    store::Store,
};

/// One organization's recorders leave this many of the pool's connections to others.
const SPARE_CONNECTIONS: u32 = 2;

pub struct WriteSlots {
    /// By organization, and those of users under `None`.
    queues: Keyed<Option<OrgId>, Semaphore>,
    /// How many writers may share a turn.
    size: u32,
    is_by_organization: bool,
}

/// A writer's turn, until it is dropped.
pub struct WriteSlot(OwnedSemaphorePermit);

impl WriteSlots {
    pub fn new(store: &Store) -> Self {
        Self {
            queues: Keyed::default(),
            size: store.max_connections().saturating_sub(SPARE_CONNECTIONS).max(1),
            // SQLite has one writer at a time, so there all organizations share the queue `None`.
            is_by_organization: store.is_postgres(),
        }
    }

    pub async fn wait_alone(&self, org: Option<OrgId>, timeout: Duration) -> Result<WriteSlot> {
        self.wait(org, self.size, timeout).await
    }

    pub async fn wait_shared(&self, org: OrgId, timeout: Duration) -> Result<WriteSlot> {
        self.wait(Some(org), 1, timeout).await
    }

    async fn wait(&self, org: Option<OrgId>, permits: u32, timeout: Duration) -> Result<WriteSlot> {
        let key = org.filter(|_| self.is_by_organization);
        let queue = self.queues.get_or_create(key, || Semaphore::new(self.size as usize));
        let slot = tokio::time::timeout(timeout, queue.acquire_many_owned(permits)).await;
        let slot = slot.map_err(|_| Error::locked("this server's other writers held it"))?;
        slot.map(WriteSlot).map_err(Error::internal)
    }
}

impl WriteSlot {
    /// Lets others share the rest of the turn.
    pub fn share(&mut self) {
        drop(self.0.split(self.0.num_permits() - 1));
    }
}
