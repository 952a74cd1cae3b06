//! An address that the event log is pushed to, and how far it has come.

use sea_orm::entity::prelude::*;

/// It holds secrets, so do not log it.
#[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
#[sea_orm(table_name = "orgtree_webhooks")]
pub struct Model {
    #[sea_orm(primary_key, auto_increment = false)]
    pub id: Uuid,
    pub organization_id: Uuid,
    /// Rises with each write of the row.
    pub version: i64,
    pub enabled: bool,
    /// With the next two, the position in the log that has been read up to.
    pub revision: i32,
    pub revision_token: i64,
    pub ordinal: i32,
    /// The number of events in the POST that has not been delivered yet.
    pub batch_size: Option<i32>,
    /// A server is posting, and no other may until then.
    pub claimed_until: Option<DateTimeUtc>,
    pub retry_at: Option<DateTimeUtc>,
    pub failures: i32,
    pub failing_since: Option<DateTimeUtc>,
    pub last_error: Option<String>,
    pub last_delivered_at: Option<DateTimeUtc>,
    /// That of the last POST that was delivered.
    pub cursor: String,
    pub created_at: DateTimeUtc,
    pub created_by: Option<Uuid>,
    pub subtree: Option<Uuid>,
    /// Words with spaces between. Null for all kinds.
    pub kinds: Option<String>,
    pub url: String,
    pub secret: String,
    /// JSON: the secrets that have been replaced, each with the time until which it signs.
    pub old_secrets: String,
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
