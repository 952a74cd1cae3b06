//! Listing webhooks, for the admins of a whole organization. They are always today's, also under `asOf`
//! or a preview.

use crate::{
    domain::{Permission, Problem, User, WebhookId, webhooks::Webhook},
    messages::Message,
    service::{OrgView, Result, Service},
    store::{Db, Reader},
};

/// A backlog is counted only this far.
const MAX_BACKLOG: usize = 10_000;

/// A webhook that the caller may see.
pub struct WebhookEntry {
    pub webhook: Webhook,
    pub created_by: Option<User>,
}

impl Service {
    /// Oldest first.
    pub async fn list_webhooks(&self, org: &OrgView) -> Result<Vec<WebhookEntry>> {
        org.today().view().require(Permission::ManageAccess, None)?;
        load_entries(&self.store, org, self.store.load_webhooks(org.organization().id).await?).await
    }

    /// The events that it has not come to yet, whether it selects them or not.
    pub async fn count_backlog(
        &self,
        WebhookEntry { webhook, .. }: &WebhookEntry,
    ) -> Result<usize> {
        let position = webhook.delivery.position;
        Ok(self.store.count_events_after(webhook.organization, position, MAX_BACKLOG).await?)
    }
}

pub(super) async fn load_entries(
    db: &Db<impl Reader>,
    org: &OrgView,
    webhooks: Vec<Webhook>,
) -> Result<Vec<WebhookEntry>> {
    let ids = webhooks.iter().filter_map(|webhook| webhook.created_by).collect();
    let users = db.load_users(org.organization().id, ids).await?;
    let to_entry = |webhook: Webhook| {
        let created_by = webhook.created_by.and_then(|id| Some(users.get(&id)?.user.clone()));
        WebhookEntry { webhook, created_by }
    };
    Ok(webhooks.into_iter().map(to_entry).collect())
}

pub(super) fn webhook_not_found(id: WebhookId) -> Problem {
    Problem::not_found("id", Message::WebhookNotFound { id: id.0 })
}
