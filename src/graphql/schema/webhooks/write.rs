//! The mutations that create, change, test and delete a webhook.

use async_graphql::{Context, ID, InputObject, Object};

use super::Webhook;
use crate::{
    domain::webhooks::{Failure, SigningSecret},
    graphql::{
        execution::{context::request, list::PayloadList},
        schema::{
            change::inputs::parse_input_id,
            enums::ChangeKind,
            problem::{Problem, user_errors},
            to_set,
            write::run_if_parsed,
        },
    },
    service::{EventFilter, Lookup, NewWebhook, Refusable, Result, WebhookChange, WebhookOutcome},
};

#[derive(InputObject)]
pub struct WebhookCreateInput {
    organization_id: ID,
    /// `https` and a public address, unless the server allows more.
    url: String,
    /// An event cursor. Left out: from now.
    after: Option<String>,
    /// As in `nodeChanged`.
    subtree: Option<ID>,
    kinds: Option<Vec<ChangeKind>>,
}

/// Enabling one tries again at once, from where it stopped. So does a new `url`.
#[derive(InputObject)]
pub struct WebhookUpdateInput {
    id: ID,
    url: Option<String>,
    enabled: Option<bool>,
}

pub async fn create_webhook(
    ctx: &Context<'_>,
    input: WebhookCreateInput,
) -> Result<WebhookPayload> {
    let WebhookCreateInput { organization_id, url, after, subtree, kinds } = input;
    let parsed = parse_input_id("organizationId", &organization_id).and_then(|id| {
        let subtree = subtree.map(|id| parse_input_id("subtree", &id)).transpose()?;
        let filter = EventFilter { subtree, kinds: to_set(kinds) };
        Ok((Lookup::Id(id), NewWebhook { url, after, filter }))
    });
    let create = |(lookup, new)| {
        request(ctx).write(|service, caller| service.create_webhook(caller, lookup, new), |_| 0)
    };
    run_if_parsed(parsed, create).await.map(WebhookPayload::from)
}

pub async fn update_webhook(
    ctx: &Context<'_>,
    input: WebhookUpdateInput,
) -> Result<WebhookPayload> {
    let WebhookUpdateInput { id, url, enabled } = input;
    change_webhook(ctx, &id, WebhookChange::Update { url, enabled }).await
}

pub async fn change_webhook(
    ctx: &Context<'_>,
    id: &ID,
    change: WebhookChange,
) -> Result<WebhookPayload> {
    let change = |id| {
        request(ctx).write(move |service, caller| service.change_webhook(caller, id, change), |_| 0)
    };
    run_if_parsed(parse_input_id("id", id), change).await.map(WebhookPayload::from)
}

pub async fn test_webhook(ctx: &Context<'_>, id: &ID) -> Result<WebhookTestPayload> {
    // Each may wait long for its receiver, so a request gets only a few.
    request(ctx).budget.spend_capped(usize::MAX)?;
    let test =
        |id| request(ctx).write(move |service, caller| service.test_webhook(caller, id), |_| 0);
    run_if_parsed(parse_input_id("id", id), test).await.map(WebhookTestPayload)
}

pub struct WebhookPayload(Refusable<(Webhook, Option<SigningSecret>)>);

impl From<Refusable<WebhookOutcome>> for WebhookPayload {
    fn from(outcome: Refusable<WebhookOutcome>) -> Self {
        Self(outcome.map(|WebhookOutcome { entry, secret }| (Webhook(entry), secret)))
    }
}

#[Object]
impl WebhookPayload {
    /// The webhook that was made, changed or deleted. Null after a refusal.
    async fn webhook(&self) -> Option<&Webhook> {
        self.0.as_ref().ok().map(|(webhook, _)| webhook)
    }

    /// Only from `webhookCreate` and `webhookRotateSecret`. The receiver verifies each POST with it.
    async fn secret(&self) -> Option<&str> {
        self.0.as_ref().ok()?.1.as_ref().map(SigningSecret::expose)
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }
}

pub struct WebhookTestPayload(Refusable<Option<Failure>>);

#[Object]
impl WebhookTestPayload {
    /// Whether the receiver answered 2xx in time.
    async fn delivered(&self) -> bool {
        matches!(self.0, Ok(None))
    }

    /// Why it did not, as in `Webhook.lastError`. Null after a refusal.
    async fn error(&self) -> Option<String> {
        self.0.as_ref().ok()?.map(|failure| failure.to_string())
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }
}
