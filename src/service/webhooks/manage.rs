//! Creating, changing and deleting webhooks. None of it makes a revision.

use chrono::Utc;
use uuid::Uuid;

use super::{
    batch::write_cursor,
    read::{WebhookEntry, load_entries, webhook_not_found},
};
use crate::{
    domain::{
        Denied, GiverLimits, HistoryScope, Permission, Problem, Role, ScopedRole, WebhookId,
        audit::{AuditAction, AuditEntry},
        events::LogPosition,
        webhooks::{Delivery, SigningSecret, SigningSecrets, Webhook},
    },
    messages::Message,
    service::{
        Caller, Error, ErrorCode, EventFilter, Lookup, OrgView, Refusable, Result, Service,
        cursor::EventCursor,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// Each round of deliveries reads them all.
const MAX_WEBHOOKS: usize = 100;

pub struct NewWebhook {
    pub url: String,
    /// An event cursor. `None` for the current revision.
    pub after: Option<String>,
    pub filter: EventFilter,
}

pub enum WebhookChange {
    Update { url: Option<String>, enabled: Option<bool> },
    RotateSecret,
    Delete,
}

pub struct WebhookOutcome {
    pub entry: WebhookEntry,
    /// Only when it is new.
    pub secret: Option<SigningSecret>,
}

impl Service {
    pub async fn create_webhook(
        &self,
        caller: &Caller,
        lookup: Lookup,
        new: NewWebhook,
    ) -> Result<Refusable<WebhookOutcome>> {
        // The log is read before the lock is taken, so that a writer never needs a second connection.
        let Some(org) = self.load_view(caller, lookup.clone()).await? else {
            return Ok(Err(vec![lookup.not_found()]));
        };
        let checked = self.check_url(caller, &org, &new.url).and_then(|_| check_kinds(&new.filter));
        if let Err(problem) = checked {
            return Ok(Err(vec![problem]));
        }
        let start = match self.find_start(&org, &new).await? {
            Ok(start) => start,
            Err(problem) => return Ok(Err(vec![problem])),
        };
        let created = self.write(caller, lookup, CreateWebhook { new, start }).await;
        self.webhooks.poll_now();
        created
    }

    pub async fn change_webhook(
        &self,
        caller: &Caller,
        id: WebhookId,
        change: WebhookChange,
    ) -> Result<Refusable<WebhookOutcome>> {
        let Some(Webhook { organization, .. }) = self.store.find_webhook(id).await? else {
            return Ok(Err(vec![webhook_not_found(id)]));
        };
        let changed =
            self.write(caller, Lookup::Id(organization), ChangeWebhook { id, change }).await;
        self.webhooks.poll_now();
        changed
    }

    /// Whether the caller may have events sent there for good. Gives the past that she may send.
    fn check_url(
        &self,
        caller: &Caller,
        org: &OrgView,
        url: &str,
    ) -> std::result::Result<HistoryScope, Problem> {
        org.view().require(Permission::ManageAccess, None)?;
        let (own, given) = (
            caller.own_grants(&org.snapshot.grants, Utc::now()),
            ScopedRole::new(Role::Integration, None),
        );
        let limits = match caller.is_operator() {
            true => Some(GiverLimits::unlimited(None)),
            false => GiverLimits::from_grants(own, &org.snapshot.tree, given, None),
        };
        let lasting = limits.filter(|limits| limits.expires_at.is_none());
        let history = lasting.ok_or(Denied(Message::WebhookNeedsLastingGrant))?.history;
        let parsed = self.webhooks.sender().policy.parse_url(url);
        parsed.map(|_| history).map_err(|message| Problem::invalid("url", message))
    }

    /// Checks `subtree` and `after`, and gives the position of that.
    async fn find_start(
        &self,
        org: &OrgView,
        NewWebhook { after, filter, .. }: &NewWebhook,
    ) -> Result<std::result::Result<Option<LogPosition>, Problem>> {
        if let Some(top) = filter.subtree
            && !self.is_known_node(org, top).await?
        {
            return Ok(Err(Problem::node_not_found("subtree", top)));
        }
        let Some(after) = after else { return Ok(Ok(None)) };
        match self.position_of_cursor(org, after).await {
            Err(Error {
                code: ErrorCode::BadUserInput | ErrorCode::ResyncRequired,
                message,
                ..
            }) => Ok(Err(Problem::invalid("after", message))),
            position => position.map(|position| Ok(Some(position))),
        }
    }
}

fn check_kinds(filter: &EventFilter) -> std::result::Result<(), Problem> {
    match filter.kinds.as_ref().is_some_and(|kinds| kinds.is_empty()) {
        true => Err(Problem::invalid("kinds", Message::WebhookKindsEmpty)),
        false => Ok(()),
    }
}

struct CreateWebhook {
    new: NewWebhook,
    /// The position of its `after`.
    start: Option<LogPosition>,
}

impl WriteOperation for CreateWebhook {
    type Output = WebhookOutcome;

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<WebhookOutcome>> {
        let (NewWebhook { url, after, filter }, organization) = (&self.new, org.organization());
        let position = self.start.unwrap_or(LogPosition::after(organization.revision));
        let history = tx.service.check_url(&tx.caller, org, url);
        if let Err(problem) = history.and_then(|history| check_history(&history, position)) {
            return Ok(Err(vec![problem]));
        }
        if tx.db.load_webhooks(organization.id).await?.len() >= MAX_WEBHOOKS {
            return Err(Error::limit(Message::TooManyWebhooks { limit: MAX_WEBHOOKS }));
        }
        let from_now = || write_cursor(organization, EventCursor::after(organization.revision));
        let secret = new_secret()?;
        let webhook = Webhook {
            id: WebhookId(Uuid::new_v4()),
            organization: organization.id,
            version: 1,
            url: url.clone(),
            subtree: filter.subtree,
            kinds: filter.kinds.clone(),
            secrets: SigningSecrets { current: secret.clone(), old: Vec::new() },
            created_at: tx.service.now(),
            created_by: tx.actor().await?,
            delivery: Delivery::new(after.clone().unwrap_or_else(from_now), position),
        };
        tx.db.insert_webhook(&webhook).await?;
        log(tx, AuditAction::WebhookCreated, &webhook).await?;
        load_outcome(tx, org, webhook, Some(secret)).await.map(Ok)
    }
}

/// A cursor gives no rights: anyone can write one for any revision.
fn check_history(history: &HistoryScope, start: LogPosition) -> std::result::Result<(), Problem> {
    match history.first_revision(&[]).unwrap_or(i32::MAX) {
        first if first <= start.last_whole_revision() => Ok(()),
        revision => Err(Denied(Message::DeniedBeforeHistory { revision }).with_field("after")),
    }
}

struct ChangeWebhook {
    id: WebhookId,
    change: WebhookChange,
}

impl WriteOperation for ChangeWebhook {
    type Output = WebhookOutcome;

    fn not_found(&self, _: &Lookup) -> Problem {
        webhook_not_found(self.id)
    }

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        org.view().require(Permission::ManageAccess, None).map_err(|_| webhook_not_found(self.id))
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<WebhookOutcome>> {
        let found = tx.db.lock_webhook(self.id).await?;
        let Some(mut webhook) = found.filter(|found| found.organization == org.organization().id)
        else {
            return Ok(Err(vec![webhook_not_found(self.id)]));
        };
        let mut secret = None;
        match &self.change {
            WebhookChange::Update { url, enabled } => {
                let url = url.as_ref().filter(|url| **url != webhook.url);
                let check = |url: &String| {
                    let history = tx.service.check_url(&tx.caller, org, url)?;
                    check_history(&history, webhook.delivery.position)
                        .map_err(|problem| problem.with_field("url"))
                };
                if let Some(Err(problem)) = url.map(check) {
                    return Ok(Err(vec![problem]));
                }
                let is_changed = webhook.update(url.cloned(), *enabled);
                tx.db.update_webhook(&webhook).await?;
                if is_changed {
                    log(tx, AuditAction::WebhookUpdated, &webhook).await?;
                }
            }
            WebhookChange::RotateSecret => {
                let new = secret.insert(new_secret()?).clone();
                if let Err(problem) = webhook.secrets.rotate(new, tx.service.now()) {
                    return Ok(Err(vec![problem]));
                }
                tx.db.update_webhook(&webhook).await?;
                log(tx, AuditAction::WebhookSecretRotated, &webhook).await?;
            }
            WebhookChange::Delete => {
                tx.db.delete_webhook(webhook.id).await?;
                log(tx, AuditAction::WebhookDeleted, &webhook).await?;
            }
        }
        load_outcome(tx, org, webhook, secret).await.map(Ok)
    }
}

fn new_secret() -> Result<SigningSecret> {
    let mut random = [0; _];
    getrandom::fill(&mut random).map_err(Error::internal)?;
    Ok(SigningSecret::new(random))
}

async fn log(tx: &WriteTx, action: AuditAction, webhook: &Webhook) -> Result<()> {
    tx.log(vec![AuditEntry::about_webhook(action, webhook, tx.actor().await?)]).await
}

async fn load_outcome(
    tx: &mut WriteTx,
    org: &OrgView,
    webhook: Webhook,
    secret: Option<SigningSecret>,
) -> Result<WebhookOutcome> {
    tx.commit_on_finish();
    let entry = load_entries(&tx.db, org, vec![webhook]).await?.pop();
    let entry = entry.ok_or_else(|| Error::internal("a webhook has no entry"))?;
    Ok(WebhookOutcome { entry, secret })
}
