//! Webhooks.

use std::collections::{BTreeSet, HashMap};

use chrono::{DateTime, Utc};
use orgtree_entity::webhook::{self, Column};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect};
use uuid::Uuid;

use super::{
    Db, Reader, Result, Transaction,
    bulk::{all_columns, values_of},
};
use crate::domain::{
    ChangeKind, NodeId, OrgId, Revision, UserId, WebhookId,
    events::LogPosition,
    webhooks::{Delivery, SigningSecret, SigningSecrets, Webhook},
};

/// The key, and what a delivery changes.
const DELIVERY_COLUMNS: [Column; 14] = [
    Column::Id,
    Column::Version,
    Column::Enabled,
    Column::Revision,
    Column::RevisionToken,
    Column::Ordinal,
    Column::BatchSize,
    Column::ClaimedUntil,
    Column::RetryAt,
    Column::Failures,
    Column::FailingSince,
    Column::LastError,
    Column::LastDeliveredAt,
    Column::Cursor,
];

/// One organization's enabled webhooks.
pub struct WebhookCounts {
    pub organization: OrgId,
    pub enabled: u64,
    pub failing: u64,
    /// As in [`Delivery::is_due`]. An outside write that no revision has recorded counts as one.
    pub due: u64,
}

impl<C: Reader> Db<C> {
    /// Oldest first.
    pub async fn load_webhooks(&self, org: OrgId) -> Result<Vec<Webhook>> {
        let query = webhook::Entity::find().filter(Column::OrganizationId.eq(org.0));
        let mut rows = query.all(&self.0).await?;
        rows.sort_by_key(|row| (row.created_at, row.id));
        Ok(rows.into_iter().map(from_row).collect())
    }

    pub async fn find_webhook(&self, id: WebhookId) -> Result<Option<Webhook>> {
        Ok(webhook::Entity::find_by_id(id.0).one(&self.0).await?.map(from_row))
    }

    /// For every organization that has an enabled one.
    pub async fn count_enabled_webhooks(&self, now: DateTime<Utc>) -> Result<Vec<WebhookCounts>> {
        let organizations = self.join_by_key("organizations", "organizations.id = organization_id");
        let sql = format!(
            "SELECT organization_id, count(*), count(failing_since), count(*) FILTER (
                WHERE coalesce(claimed_until, $1) <= $1 AND coalesce(retry_at, $1) <= $1 AND (
                    written_outside OR (hook.revision, hook.revision_token, ordinal)
                        <> (organizations.revision, organizations.revision_token, $2)
                )
            )
            FROM orgtree_webhooks AS hook {organizations} WHERE enabled GROUP BY organization_id"
        );
        let to_counts = |row: sea_orm::QueryResult| {
            let (id, enabled, failing, due): (Uuid, i64, i64, i64) = row.try_get_many_by_index()?;
            let [enabled, failing, due] = [enabled, failing, due].map(i64::unsigned_abs);
            Ok(WebhookCounts { organization: OrgId(id), enabled, failing, due })
        };
        let values = vec![now.into(), LogPosition::END_OF_REVISION.into()];
        self.query_raw(sql, values).await?.into_iter().map(to_counts).collect()
    }
}

impl Transaction {
    /// Keeps deliveries from writing it until this transaction ends.
    pub async fn lock_webhook(&self, id: WebhookId) -> Result<Option<Webhook>> {
        Ok(webhook::Entity::find_by_id(id.0).lock_exclusive().one(&self.0).await?.map(from_row))
    }

    /// Locks all the organization's webhooks, in one order on every server. Gives their versions.
    pub async fn lock_webhooks(&self, org: OrgId) -> Result<HashMap<WebhookId, i64>> {
        let query = webhook::Entity::find()
            .select_only()
            .columns([Column::Id, Column::Version])
            .filter(Column::OrganizationId.eq(org.0))
            .order_by_asc(Column::Id)
            .lock_exclusive();
        let rows: Vec<(Uuid, i64)> = query.into_tuple().all(&self.0).await?;
        Ok(rows.into_iter().map(|(id, version)| (WebhookId(id), version)).collect())
    }

    pub async fn insert_webhook(&self, webhook: &Webhook) -> Result<()> {
        self.insert_rows([to_row(webhook)].into_iter()).await.map(drop)
    }

    /// The row must be locked.
    pub async fn update_webhook(&self, webhook: &Webhook) -> Result<()> {
        self.update_columns([webhook].into_iter(), &all_columns::<webhook::Entity>()).await
    }

    /// Writes only each one's `delivery`. The rows must be locked.
    pub async fn update_deliveries(&self, webhooks: impl Iterator<Item = &Webhook>) -> Result<()> {
        self.update_columns(webhooks, &DELIVERY_COLUMNS).await
    }

    pub async fn delete_webhook(&self, id: WebhookId) -> Result<()> {
        self.delete_rows(webhook::Entity, Column::Id, [id.0.into()].into_iter()).await.map(drop)
    }

    /// It raises their versions.
    async fn update_columns(
        &self,
        webhooks: impl Iterator<Item = &Webhook>,
        columns: &[Column],
    ) -> Result<()> {
        let to_values = |webhook: &Webhook| {
            let row =
                webhook::Model { version: webhook.version.wrapping_add(1), ..to_row(webhook) };
            values_of(&row, columns)
        };
        let rows: Vec<_> = webhooks.map(to_values).collect();
        self.update_rows(webhook::Entity, columns, rows.into_iter()).await.map(drop)
    }
}

fn to_row(webhook: &Webhook) -> webhook::Model {
    let Webhook { delivery, secrets, .. } = webhook;
    let words = |kinds: &BTreeSet<ChangeKind>| kinds.iter().map(<&str>::from).collect::<Vec<_>>();
    webhook::Model {
        id: webhook.id.0,
        organization_id: webhook.organization.0,
        version: webhook.version,
        enabled: delivery.enabled,
        revision: delivery.position.revision.number,
        revision_token: delivery.position.revision.token,
        ordinal: delivery.position.ordinal,
        batch_size: delivery.batch_size.and_then(|size| size.try_into().ok()),
        claimed_until: delivery.claimed_until,
        retry_at: delivery.retry_at,
        failures: delivery.failures.try_into().unwrap_or(i32::MAX),
        failing_since: delivery.failing_since,
        last_error: delivery.last_error.clone(),
        last_delivered_at: delivery.last_delivered_at,
        cursor: delivery.cursor.clone(),
        created_at: webhook.created_at,
        created_by: webhook.created_by.map(|id| id.0),
        subtree: webhook.subtree.map(|id| id.0),
        kinds: webhook.kinds.as_ref().map(|kinds| words(kinds).join(" ")),
        url: webhook.url.clone(),
        secret: secrets.current.expose().into(),
        // Only a map with keys that are not strings could fail.
        old_secrets: serde_json::to_string(&secrets.old).unwrap_or_default(),
    }
}

/// What SQL has damaged is left out, so that an admin can still see the webhook and delete it.
fn from_row(row: webhook::Model) -> Webhook {
    let revision = Revision { number: row.revision, token: row.revision_token };
    let parse_kinds =
        |words: String| words.split(' ').filter_map(|word| word.parse().ok()).collect();
    Webhook {
        id: WebhookId(row.id),
        organization: OrgId(row.organization_id),
        version: row.version,
        url: row.url,
        subtree: row.subtree.map(NodeId),
        kinds: row.kinds.map(parse_kinds),
        secrets: SigningSecrets {
            current: SigningSecret::from_stored(row.secret),
            old: serde_json::from_str(&row.old_secrets).unwrap_or_default(),
        },
        created_at: row.created_at,
        created_by: row.created_by.map(UserId),
        delivery: Delivery {
            enabled: row.enabled,
            cursor: row.cursor,
            position: LogPosition { revision, ordinal: row.ordinal },
            batch_size: row.batch_size.and_then(|size| size.try_into().ok()),
            claimed_until: row.claimed_until,
            retry_at: row.retry_at,
            failures: row.failures.try_into().unwrap_or(0),
            failing_since: row.failing_since,
            last_error: row.last_error,
            last_delivered_at: row.last_delivered_at,
        },
    }
}
