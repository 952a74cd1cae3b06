//! What a receiver gets. Its programs depend on this, so only add to it.

use bytes::Bytes;
use chrono::{DateTime, Utc};
use serde::{Serialize, Serializer, ser::SerializeMap};
use serde_json::value::RawValue;
use uuid::Uuid;

use crate::{
    domain::{FieldValue, Node, NodeId, OrgId, UserId, WebhookId, format_instant},
    service::{Error, Result, VisibleEvent},
};

/// A POST, before it is signed.
pub(super) struct Post {
    /// The `webhook-id` header.
    pub id: String,
    pub body: Bytes,
}

impl Post {
    /// The same span of the log gives the same id, on any server.
    pub fn of_events(webhook: WebhookId, (after, cursor): (&str, &str), body: Bytes) -> Self {
        Self::new(Uuid::new_v5(&webhook.0, format!("{after} {cursor}").as_bytes()), body)
    }

    pub fn test(organization_id: OrgId, webhook_id: WebhookId) -> Result<Self> {
        let data = TestData { organization_id, webhook_id };
        Ok(Self::new(Uuid::new_v4(), write_body("webhook.test", Utc::now(), data)?))
    }

    fn new(id: Uuid, body: Bytes) -> Self {
        Self { id: format!("msg_{}", id.simple()), body }
    }
}

#[derive(Serialize)]
struct Body<Data> {
    r#type: &'static str,
    timestamp: String,
    data: Data,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TestData {
    organization_id: OrgId,
    webhook_id: WebhookId,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EventsData<'a> {
    pub organization_id: OrgId,
    pub after: &'a str,
    pub cursor: &'a str,
    /// Each is from [`write_event`].
    pub events: &'a [Box<RawValue>],
}

impl EventsData<'_> {
    /// `time` is that of the last event.
    pub fn write_body(self, time: DateTime<Utc>) -> Result<Bytes> {
        write_body("node.changed", time, self)
    }
}

fn write_body(r#type: &'static str, time: DateTime<Utc>, data: impl Serialize) -> Result<Bytes> {
    let body = Body { r#type, timestamp: format_instant(time), data };
    serde_json::to_vec(&body).map(Bytes::from).map_err(Error::internal)
}

/// The schema's `NodeEvent`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct NodeEvent<'a> {
    cursor: String,
    revision: i32,
    last_in_revision: bool,
    occurred_at: String,
    actor: Option<Actor>,
    reason: Option<&'a str>,
    kind: String,
    node_id: NodeId,
    before: Option<NodeState<'a>>,
    after: Option<NodeState<'a>>,
    changed_fields: Vec<&'static str>,
}

/// No name or address, since what has been sent cannot be erased.
#[derive(Serialize)]
struct Actor {
    id: UserId,
}

pub(super) fn write_event(visible: &VisibleEvent) -> Result<Box<RawValue>> {
    let VisibleEvent { event, shown, .. } = visible;
    let event = NodeEvent {
        cursor: visible.cursor(),
        revision: event.info.revision.number,
        last_in_revision: visible.is_last_in_revision,
        occurred_at: format_instant(event.info.time),
        actor: event.info.actor.as_ref().map(|user| Actor { id: user.id }),
        reason: event.info.reason.as_deref(),
        kind: write_enum(event.transition.kind),
        node_id: shown.id,
        before: shown.before.as_deref().map(NodeState),
        after: shown.after.as_deref().map(NodeState),
        changed_fields: shown.changed_fields(),
    };
    serde_json::value::to_raw_value(&event).map_err(Error::internal)
}

/// The schema's `NodeState`.
struct NodeState<'a>(&'a Node);

impl Serialize for NodeState<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (name, value) in self.0.named_values() {
            map.serialize_entry(name, &value.map(Value))?;
        }
        map.serialize_entry("version", &self.0.version)?;
        map.serialize_entry("updatedAt", &format_instant(self.0.updated_at))?;
        map.end()
    }
}

struct Value<'a>(FieldValue<'a>);

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self.0 {
            FieldValue::Id(id) => id.serialize(serializer),
            FieldValue::Text(text) => text.serialize(serializer),
            FieldValue::Integer(number) => number.serialize(serializer),
            FieldValue::Time(time) => format_instant(time).serialize(serializer),
            FieldValue::Type(node_type) => write_enum(node_type).serialize(serializer),
            FieldValue::Status(status) => write_enum(status).serialize(serializer),
            // As it is stored, so that long numbers keep their digits.
            FieldValue::Json(metadata) => serde_json::from_str::<&RawValue>(metadata.as_str())
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer),
        }
    }
}

fn write_enum(value: impl Into<&'static str>) -> String {
    value.into().to_ascii_uppercase()
}
