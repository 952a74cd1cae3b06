//! Webhooks: addresses that the event log is pushed to.

mod address;
mod delivery;
mod signing;

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};

use super::{ChangeKind, NodeId, OrgId, UserId, WebhookId};

pub use self::{
    address::AddressPolicy,
    delivery::{AttemptResult, Delivery, Failure, POST_TIMEOUT, parse_retry_after},
    signing::{SigningSecret, SigningSecrets},
};

#[derive(Clone)]
pub struct Webhook {
    pub id: WebhookId,
    pub organization: OrgId,
    /// Rises with each write, so that a server notices when another has come first.
    pub version: i64,
    /// As it was given.
    pub url: String,
    pub subtree: Option<NodeId>,
    pub kinds: Option<BTreeSet<ChangeKind>>,
    pub secrets: SigningSecrets,
    pub created_at: DateTime<Utc>,
    pub created_by: Option<UserId>,
    pub delivery: Delivery,
}

impl Webhook {
    /// A new address, or being enabled, has it tried at once. Gives whether either value has changed.
    pub fn update(&mut self, url: Option<String>, enabled: Option<bool>) -> bool {
        let has_moved = url.as_ref().is_some_and(|url| *url != self.url);
        let is_toggled = enabled.is_some_and(|enabled| enabled != self.delivery.enabled);
        if let Some(url) = url {
            self.url = url;
        }
        self.delivery.enabled ^= is_toggled;
        if has_moved || is_toggled && self.delivery.enabled {
            self.delivery.forget_failures();
        } else if enabled == Some(true) {
            self.delivery.retry_at = None;
        }
        has_moved || is_toggled
    }

    /// The URL's scheme, host and port. The rest may hold the receiver's token, and is never logged.
    pub fn origin(&self) -> String {
        url::Url::parse(&self.url).map(|url| url.origin().ascii_serialization()).unwrap_or_default()
    }
}
