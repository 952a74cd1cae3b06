//! Finds the organizations that have webhooks, and wakes their workers. Every server does, and a claim in
//! the database decides which of them makes a POST.

use std::{
    collections::{HashMap, HashSet},
    sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError},
    time::Duration,
};

use chrono::Utc;
use tokio::{
    sync::{Notify, Semaphore, watch},
    time,
};

use super::{sender::Sender, worker::Worker};
use crate::{
    domain::{OrgId, webhooks::AddressPolicy},
    metrics::Metrics,
    service::{Service, failure_log::FailureLog, keyed::Keyed},
    store::WebhookCounts,
};

/// A poll finds the retries that are due, the claims that have ended, and other processes' changes.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Dispatcher {
    sender: OnceLock<Sender>,
    /// A worker ends once its signal has been dropped and its POSTs are done.
    workers: Mutex<HashMap<OrgId, watch::Sender<()>>>,
    poll_now: Notify,
    /// By organization, the test messages that are on their way.
    pub(super) tests: Keyed<OrgId, Semaphore>,
}

impl Dispatcher {
    /// After a commit in the organization.
    pub fn wake_worker(&self, id: OrgId) {
        if let Some(signal) = self.workers().get(&id) {
            signal.send_replace(());
        }
    }

    /// After a webhook has been created or changed.
    pub(super) fn poll_now(&self) {
        self.poll_now.notify_one();
    }

    /// It has the default policy, unless delivery has been started with another.
    pub(super) fn sender(&self) -> &Sender {
        self.sender.get_or_init(Sender::default)
    }

    fn workers(&self) -> MutexGuard<'_, HashMap<OrgId, watch::Sender<()>>> {
        self.workers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Service {
    /// It runs until the service is closed. Call it before any request is served.
    pub fn start_webhook_delivery(&self, policy: AddressPolicy) {
        self.webhooks.sender.get_or_init(|| Sender::new(policy));
        tokio::spawn(self.closing.clone().run_until_cancelled_owned(self.clone().poll_webhooks()));
    }

    async fn poll_webhooks(self) {
        // Requests need connections too, when many tenants' webhooks are due at once.
        let turns = Arc::new(Semaphore::new((self.store.max_connections() as usize / 2).max(1)));
        let mut failures = FailureLog::new("cannot look for webhooks");
        loop {
            if let Some(counts) = failures.poll(self.store.count_enabled_webhooks(Utc::now())).await
            {
                self.set_webhook_gauges(&counts);
                self.update_workers(&counts, &turns);
            }
            time::timeout(POLL_INTERVAL, self.webhooks.poll_now.notified()).await.ok();
        }
    }

    fn update_workers(&self, counts: &[WebhookCounts], turns: &Arc<Semaphore>) {
        let mut workers = self.webhooks.workers();
        let wanted: HashSet<_> = counts.iter().map(|counts| counts.organization).collect();
        workers.retain(|id, signal| wanted.contains(id) && !signal.is_closed());
        for &WebhookCounts { organization, due, .. } in counts {
            let signal = workers.entry(organization).or_insert_with(|| {
                let (signal, woken) = watch::channel(());
                self.transactions
                    .spawn(Worker::new(self.clone(), organization, turns.clone()).run(woken));
                // It has missed any commit since the poll.
                signal.send_replace(());
                signal
            });
            if due > 0 {
                signal.send_replace(());
            }
        }
    }

    fn set_webhook_gauges(&self, counts: &[WebhookCounts]) {
        let failing = counts.iter().map(|counts| counts.failing).sum();
        let enabled: u64 = counts.iter().map(|counts| counts.enabled).sum();
        Metrics::set(&self.metrics.webhooks, ("state", "working"), enabled - failing);
        Metrics::set(&self.metrics.webhooks, ("state", "failing"), failing);
    }
}
