//! Webhooks: the event log, pushed to an address.

pub mod write;

use async_graphql::{Context, ID, Object};

use super::{Nullable, access::user::User, enums::ChangeKind, nullable, scalars::DateTime};
use crate::{
    domain::webhooks::Delivery,
    graphql::execution::{
        context::{request, service},
        list::List,
    },
    service::{OrgView, Result, WebhookEntry},
};

pub struct Webhook(WebhookEntry);

pub async fn list_webhooks(ctx: &Context<'_>, org: &OrgView) -> Result<List<Webhook>> {
    let entries = service(ctx).await?.list_webhooks(org).await?;
    request(ctx).budget.spend_on_table("webhooks", Some(org.organization().id), entries.len())?;
    Ok(entries.into_iter().map(Webhook).collect())
}

impl Webhook {
    fn delivery(&self) -> &Delivery {
        &self.0.webhook.delivery
    }
}

/// Gets POSTs signed as the Standard Webhooks specification says, one at a time and in order:
/// `{"type": "node.changed", "timestamp": …, "data": {"organizationId": …, "after": …, "cursor": …, "events": […]}}`.
/// `after` is the `cursor` of the POST before it.
/// Each event has every field of NodeEvent, under the same names. `actor` holds only `id`.
#[Object]
impl Webhook {
    async fn id(&self) -> ID {
        self.0.webhook.id.into()
    }

    async fn url(&self) -> &str {
        &self.0.webhook.url
    }

    /// Only the events at or below this node. Null for all.
    async fn subtree(&self) -> Option<ID> {
        self.0.webhook.subtree.map(ID::from)
    }

    /// Null for all.
    async fn kinds(&self) -> Option<List<ChangeKind>> {
        Some(self.0.webhook.kinds.as_ref()?.iter().map(|&kind| kind.into()).collect())
    }

    /// A 410, or three days of failure, makes it false.
    async fn enabled(&self) -> bool {
        self.delivery().enabled
    }

    /// Everything up to here has been delivered.
    async fn cursor(&self) -> &str {
        &self.delivery().cursor
    }

    /// The events that it has not come to yet, counted up to 10,000. Those that `subtree` or `kinds` will
    /// leave out are among them.
    async fn backlog(&self, ctx: &Context<'_>) -> Nullable<usize> {
        nullable(async {
            let count = service(ctx).await?.count_backlog(&self.0).await?;
            request(ctx).budget.spend_on_search(count, 0)?;
            Ok(Some(count))
        })
        .await
    }

    /// The first of the failures since the last success. Null if there is none.
    async fn failing_since(&self) -> Option<DateTime> {
        self.delivery().failing_since.map(DateTime)
    }

    /// A status code or the kind of failure: TIMEOUT, DNS, CONNECTION, TLS, ADDRESS_NOT_ALLOWED or
    /// EVENTS_UNREADABLE. Never the receiver's body. Null after a success.
    async fn last_error(&self) -> Option<&str> {
        self.delivery().last_error.as_deref()
    }

    /// Null unless it is waiting to try again.
    async fn next_attempt_at(&self) -> Option<DateTime> {
        self.delivery().retry_at.filter(|_| self.delivery().enabled).map(DateTime)
    }

    async fn last_delivered_at(&self) -> Option<DateTime> {
        self.delivery().last_delivered_at.map(DateTime)
    }

    async fn created_by(&self) -> Option<User> {
        self.0.created_by.clone().map(User::from)
    }
}
