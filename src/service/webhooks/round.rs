//! One pass over an organization's webhooks: it stores the results of the POSTs that have ended, and
//! claims the webhooks that have more to send.
//!
//! All that takes one short write, however many webhooks there are. The events are read before it, with no
//! lock. A row that anyone has written since is left for the next round.

use std::{
    cmp::Reverse,
    collections::{HashMap, HashSet, hash_map::Entry},
    time::Duration,
};

use chrono::{DateTime, Utc};
use tokio::time::Instant;
use uuid::Uuid;

use super::batch::{BatchRequest, EventBatch, Next};
use crate::{
    domain::{
        OrgId, Organization, WebhookId,
        audit::{AuditAction, AuditEntry, AuditPosition, Cause, LoggedEntry},
        webhooks::{AttemptResult, Failure, Webhook},
    },
    service::{ErrorCode, Result, Service},
};

/// Webhooks that are far behind do not hold up the others for longer than this and one read.
const READING_TIME: Duration = Duration::from_millis(100);

/// A POST that has ended.
pub(super) struct Finished {
    pub claimed_until: DateTime<Utc>,
    pub url: String,
    pub result: AttemptResult,
}

/// A POST that this server is to make.
pub(super) struct Claim {
    pub webhook: Webhook,
    pub until: DateTime<Utc>,
    pub batch: EventBatch,
}

#[derive(Default)]
pub(super) struct RoundOutcome {
    pub claims: Vec<Claim>,
    /// The webhooks that someone else wrote first. Nothing was stored for them.
    pub conflicts: HashSet<WebhookId>,
    /// Whether a webhook is still due.
    pub has_more: bool,
    pub written_outside: bool,
}

/// What a round does with one webhook.
struct Update {
    webhook: Webhook,
    is_changed: bool,
    has_failed: bool,
    disabled_by: Option<Cause>,
    batch: Option<EventBatch>,
}

impl Update {
    fn new(webhook: Webhook) -> Self {
        Self { webhook, is_changed: false, has_failed: false, disabled_by: None, batch: None }
    }

    fn record(&mut self, result: &AttemptResult, now: DateTime<Utc>) {
        self.disabled_by = self.webhook.delivery.record(result, now);
        (self.is_changed, self.has_failed) = (true, matches!(result, AttemptResult::Failed(_)));
    }
}

impl Service {
    /// Without `may_claim`, it only stores the results.
    pub(super) async fn run_round(
        &self,
        id: OrgId,
        finished: &HashMap<WebhookId, Finished>,
        may_claim: bool,
    ) -> Result<RoundOutcome> {
        // In this order, so that no webhook has come further than the revision.
        let webhooks = self.store.load_webhooks(id).await?;
        let Some(org_row) = self.store.load_org_rows(&[id]).await?.pop() else {
            return Ok(RoundOutcome::default());
        };
        let (organization, now) = (&org_row.organization, self.now());
        let mut updates: Vec<_> = webhooks.into_iter().map(Update::new).collect();
        for update in &mut updates {
            if let Some(result) = find_result(&update.webhook, finished) {
                update.record(result, now);
            }
        }
        let has_more = may_claim && self.read_batches(organization, &mut updates).await?;
        updates.retain(|update| update.is_changed);
        let outcome = match updates.is_empty() {
            true => RoundOutcome::default(),
            false => self.store_updates(organization, updates).await?,
        };
        Ok(RoundOutcome { has_more, written_outside: org_row.written_outside, ..outcome })
    }

    /// Gives whether any webhook is still due and has no batch.
    async fn read_batches(
        &self,
        organization: &Organization,
        updates: &mut [Update],
    ) -> Result<bool> {
        let (now, deadline) = (self.now(), Instant::now() + READING_TIME);
        let is_due = |update: &Update| {
            update.batch.is_none() && update.webhook.delivery.is_due(organization.revision, now)
        };
        updates.sort_by_key(|update| Reverse(update.webhook.delivery.position.revision.number));
        let mut read = HashMap::new();
        for update in updates.iter_mut().filter(|update| is_due(update)) {
            let next = match read.entry(BatchRequest::new(&update.webhook)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(_) if Instant::now() > deadline => continue,
                Entry::Vacant(new) => {
                    let next = self.read_batch(organization, new.key().clone()).await;
                    new.insert(next)
                }
            };
            update.is_changed = true;
            match next {
                Ok(Next::Batch(batch)) => update.batch = Some(batch.clone()),
                Ok(Next::NothingUntil(position)) => update.webhook.delivery.position = *position,
                Err(error) if error.code == ErrorCode::Unavailable => return Err(error.clone()),
                Err(_) => update.record(&AttemptResult::Failed(Failure::EventsUnreadable), now),
            }
        }
        Ok(updates.iter().any(is_due))
    }

    async fn store_updates(
        &self,
        organization: &Organization,
        mut updates: Vec<Update>,
    ) -> Result<RoundOutcome> {
        let (timeout, mut outcome) = (self.settings.lock_timeout, RoundOutcome::default());
        // On PostgreSQL it waits for no writer of the tree, and keeps none waiting.
        let _slot = match self.store.is_postgres() {
            true => None,
            false => Some(self.write_slots.wait_alone(None, timeout).await?),
        };
        let db = self.store.begin_write(timeout).await?;
        let versions = db.lock_webhooks(organization.id).await?;
        let is_outdated = |Update { webhook, .. }: &mut Update| {
            versions.get(&webhook.id) != Some(&webhook.version)
        };
        outcome
            .conflicts
            .extend(updates.extract_if(.., is_outdated).map(|update| update.webhook.id));

        let now = self.now();
        for Update { webhook, batch, .. } in &mut updates {
            if let Some(batch) = batch.take() {
                let until = webhook.delivery.claim(batch.size, now);
                outcome.claims.push(Claim { webhook: webhook.clone(), until, batch });
            }
        }
        let disabled = updates.iter().filter_map(|update| log_disabling(organization, update, now));
        db.insert_audit_entries(organization.id, &disabled.collect::<Vec<_>>()).await?;
        db.update_deliveries(updates.iter().map(|update| &update.webhook)).await?;
        db.commit().await?;
        updates
            .iter()
            .filter(|update| update.has_failed)
            .for_each(|update| self.report_failure(update));
        Ok(outcome)
    }

    fn report_failure(&self, Update { webhook, disabled_by, .. }: &Update) {
        let (organization, id, origin) = (webhook.organization, webhook.id, webhook.origin());
        let (cause, failures) = (&webhook.delivery.last_error, webhook.delivery.failures);
        if disabled_by.is_none() {
            return tracing::info!(%organization, webhook = %id, origin, cause, failures, "a POST to a webhook failed");
        }
        self.metrics.webhooks_disabled.inc();
        tracing::warn!(%organization, webhook = %id, origin, cause, failures, "disabled a webhook");
    }
}

/// `None` if this server's claim has ended and another has taken over. The POST is then made again.
fn find_result<'a>(
    webhook: &Webhook,
    finished: &'a HashMap<WebhookId, Finished>,
) -> Option<&'a AttemptResult> {
    let Finished { claimed_until, url, result } = finished.get(&webhook.id)?;
    (webhook.delivery.claimed_until == Some(*claimed_until)).then_some(match result {
        AttemptResult::Failed(_) if *url != webhook.url => &AttemptResult::Abandoned,
        result => result,
    })
}

fn log_disabling(
    organization: &Organization,
    Update { webhook, disabled_by, .. }: &Update,
    time: DateTime<Utc>,
) -> Option<LoggedEntry> {
    let cause = (*disabled_by)?;
    let entry = AuditEntry::about_webhook(AuditAction::WebhookDisabled, webhook, None)
        .with_cause(cause)
        .with_detail("lastError", webhook.delivery.last_error.clone());
    let (position, revision) = (AuditPosition { time, id: Uuid::new_v4() }, organization.revision);
    Some(LoggedEntry { position, entry, revision: Some(revision.number), lineage: Vec::new() })
}
