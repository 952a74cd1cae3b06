//! Sends a test message at once, beside a webhook's deliveries and with no effect on them.

use tokio::sync::Semaphore;

use super::{payload::Post, read::webhook_not_found};
use crate::{
    domain::{Permission, WebhookId, webhooks::Failure},
    messages::Message,
    service::{Caller, Error, Lookup, Refusable, Result, Service},
};

/// For one organization on one server.
const MAX_AT_ONCE: usize = 4;

impl Service {
    /// Gives the failure, or `None` if the receiver took it.
    pub async fn test_webhook(
        &self,
        caller: &Caller,
        id: WebhookId,
    ) -> Result<Refusable<Option<Failure>>> {
        let not_found = || Ok(Err(vec![webhook_not_found(id)]));
        let Some(webhook) = self.store.find_webhook(id).await? else { return not_found() };
        let org = self.load_view(caller, Lookup::Id(webhook.organization)).await?;
        if !org.is_some_and(|org| org.view().allows(Permission::ManageAccess, None)) {
            return not_found();
        }
        let running =
            self.webhooks.tests.get_or_create(webhook.organization, || Semaphore::new(MAX_AT_ONCE));
        let too_many = |_| Error::limit(Message::TooManyWebhookTests { limit: MAX_AT_ONCE });
        let _turn = running.try_acquire().map_err(too_many)?;
        let post = Post::test(webhook.organization, id)?;
        Ok(Ok(self.webhooks.sender().send(&webhook, post).await.err()))
    }
}
