//! Serves one organization's webhooks on this server. Each POST is a task of its own, and holds no
//! connection to the database, so a slow receiver delays nobody else.

use std::{collections::HashMap, sync::Arc, time::Duration};

use chrono::Utc;
use tokio::{
    sync::{Semaphore, watch},
    task::JoinSet,
    time::{self, Instant},
};

use super::{
    payload::Post,
    round::{Claim, Finished},
};
use crate::{
    domain::{
        OrgId, WebhookId,
        webhooks::{AttemptResult, POST_TIMEOUT},
    },
    service::{Lookup, Result, Service, with_timeout},
};

/// Results and commits that come close together share a round, and so one write.
const GATHER_DELAY: Duration = Duration::from_millis(20);
/// After the database has not taken a write, as a standby never does.
const RETRY_DELAY: Duration = Duration::from_secs(3);
/// After outside writes could not be recorded. Each try may read the whole tree.
const RECORDING_DELAY: Duration = Duration::from_secs(10);
/// How long a server that stops waits for its POSTs.
const STOP_DELAY: Duration = Duration::from_secs(2);

pub(super) struct Worker {
    service: Service,
    organization: OrgId,
    turns: Arc<Semaphore>,
    posts: JoinSet<(WebhookId, Finished)>,
    /// The results that have not been stored yet.
    finished: HashMap<WebhookId, Finished>,
    next_recording: Instant,
}

impl Worker {
    pub fn new(service: Service, organization: OrgId, turns: Arc<Semaphore>) -> Self {
        let (posts, finished) = (JoinSet::new(), HashMap::new());
        Self { service, organization, turns, posts, finished, next_recording: Instant::now() }
    }

    pub async fn run(mut self, woken: watch::Receiver<()>) {
        let closing = self.service.closing.clone();
        closing.run_until_cancelled(self.run_rounds(woken)).await;
        // So that another server need not wait for the claims to end.
        while let Some(post) = self.posts.join_next().await {
            self.finished.extend(post);
        }
        if !self.finished.is_empty() {
            let round = self.service.run_round(self.organization, &self.finished, false);
            with_timeout(Box::pin(round)).await.ok();
        }
    }

    async fn run_rounds(&mut self, mut woken: watch::Receiver<()>) {
        let mut has_more = false;
        loop {
            tokio::select! {
                Ok(()) = woken.changed() => {}
                Some(post) = self.posts.join_next() => self.finished.extend(post),
                () = std::future::ready(()), if has_more => {}
                else => return,
            }
            time::sleep(GATHER_DELAY).await;
            woken.mark_unchanged();
            self.finished.extend(std::iter::from_fn(|| self.posts.try_join_next()).flatten());
            has_more = match Box::pin(self.run_round()).await {
                Ok(has_more) => has_more,
                Err(_) => {
                    time::sleep(RETRY_DELAY).await;
                    !self.finished.is_empty()
                }
            };
        }
    }

    /// Gives whether another round has work to do.
    async fn run_round(&mut self) -> Result<bool> {
        let turn = self.turns.clone().acquire_owned().await;
        let outcome = self.service.run_round(self.organization, &self.finished, true).await?;
        drop(turn);
        self.finished.retain(|id, _| outcome.conflicts.contains(id));
        for claim in outcome.claims {
            self.posts.spawn(self.service.clone().post_batch(claim));
        }
        let has_recorded = outcome.written_outside && self.record_outside_writes().await;
        Ok(outcome.has_more || has_recorded || !outcome.conflicts.is_empty())
    }

    /// A read does that. Nobody else may be reading the organization.
    async fn record_outside_writes(&mut self) -> bool {
        if Instant::now() < self.next_recording {
            return false;
        }
        let read = self.service.current_snapshot(Lookup::Id(self.organization)).await;
        let is_recorded = read.ok().flatten().is_some_and(|snapshot| snapshot.is_recorded);
        if !is_recorded {
            self.next_recording = Instant::now() + RECORDING_DELAY;
        }
        is_recorded
    }
}

impl Service {
    async fn post_batch(self, Claim { webhook, until, batch }: Claim) -> (WebhookId, Finished) {
        let post =
            Post::of_events(webhook.id, (&webhook.delivery.cursor, &batch.cursor), batch.body);
        let send = async {
            // A server that has been held up leaves the POST to the next claim, so that the receiver gets
            // its full time, and never two at once.
            if Utc::now() + POST_TIMEOUT > until {
                return None;
            }
            Some(self.webhooks.sender().send(&webhook, post).await)
        };
        let stop = async {
            self.closing.cancelled().await;
            time::sleep(STOP_DELAY).await;
        };
        let sent = tokio::select! {
            sent = send => sent,
            () = stop => None,
        };
        let result = match sent {
            Some(Ok(())) => {
                let delay = (Utc::now() - batch.first_time).as_seconds_f64();
                self.metrics.webhook_delay_seconds.observe(delay.max(0.0));
                self.metrics.webhook_posts_delivered.inc();
                AttemptResult::Delivered(batch.cursor, batch.end)
            }
            Some(Err(failure)) => {
                self.metrics.webhook_posts_failed.inc();
                AttemptResult::Failed(failure)
            }
            None => AttemptResult::Abandoned,
        };
        (webhook.id, Finished { claimed_until: until, url: webhook.url, result })
    }
}
