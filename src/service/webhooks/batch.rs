//! Reads the events of a webhook's next POST from the log.

use std::collections::BTreeSet;

use bytes::Bytes;
use chrono::{DateTime, Utc};

use super::payload::{EventsData, write_event};
use crate::{
    domain::{
        ChangeKind, NodeId, Organization, Rights,
        events::{Event, EventScope, LogPosition},
        webhooks::Webhook,
    },
    service::{
        Result, Service,
        cursor::{EventCursor, ScopeFingerprint},
        events::reader::LogReader,
    },
};

const MAX_EVENTS: usize = 100;
/// With the rest of the body it stays under 1 MiB, which is nginx's default limit.
const MAX_EVENT_BYTES: usize = 1_000_000;
/// A webhook that selects few events gets through a long log in several rounds.
const MAX_READ: usize = 2_000;

/// All that decides a webhook's next POST. Webhooks with equal ones share its body.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct BatchRequest {
    after: String,
    position: LogPosition,
    /// For a retry.
    size: Option<usize>,
    subtree: Option<NodeId>,
    kinds: Option<BTreeSet<ChangeKind>>,
}

impl BatchRequest {
    pub fn new(Webhook { delivery, subtree, kinds, .. }: &Webhook) -> Self {
        Self {
            after: delivery.cursor.clone(),
            position: delivery.position,
            size: delivery.batch_size.filter(|size| (1..=MAX_EVENTS).contains(size)),
            subtree: *subtree,
            kinds: kinds.clone(),
        }
    }
}

#[derive(Clone)]
pub(super) enum Next {
    Batch(EventBatch),
    /// The webhook selects no event up to here.
    NothingUntil(LogPosition),
}

#[derive(Clone)]
pub(super) struct EventBatch {
    pub body: Bytes,
    pub size: usize,
    pub cursor: String,
    pub end: LogPosition,
    /// When the first of its events happened.
    pub first_time: DateTime<Utc>,
}

/// The cursors in POSTs are those that an admin of the whole organization gets.
pub(super) fn write_cursor(organization: &Organization, cursor: EventCursor) -> String {
    cursor.write(organization.id, ScopeFingerprint::new(&Rights::unlimited().history_scope()))
}

impl Service {
    pub(super) async fn read_batch(
        &self,
        organization: &Organization,
        BatchRequest { after, position, size, subtree, kinds }: BatchRequest,
    ) -> Result<Next> {
        let scope = Rights::unlimited().history_scope();
        let scope = EventScope { scope, subtree, kinds, today: None };
        let mut reader = LogReader::new(self.clone(), organization, scope, position);
        // An erasure may have changed the length of a retry's events, so only their number counts.
        let (is_retry, until) = (size.is_some(), organization.revision);
        let (mut events, mut span, mut bytes, mut read) = (Vec::new(), None, 0, 0);
        while events.len() < size.unwrap_or(MAX_EVENTS) {
            let should_continue = |_: &Event| {
                read += 1;
                is_retry || read <= MAX_READ
            };
            if reader.peek_visible_while(until, should_continue).await?.is_none() {
                break;
            }
            let Some(event) = reader.next(until).await? else { break };
            let json = write_event(&event)?;
            bytes += json.get().len();
            if bytes > MAX_EVENT_BYTES && !is_retry && !events.is_empty() {
                break;
            }
            events.push(json);
            span = Some((span.map_or(event.event.info.time, |(first_time, _)| first_time), event));
        }
        let Some((first_time, last)) = span else {
            return Ok(Next::NothingUntil(reader.position()));
        };

        let revision = last.event.info.revision;
        let (end, node) = match last.is_last_in_revision {
            true => (LogPosition::after(revision), None),
            false => (LogPosition { revision, ordinal: last.event.ordinal }, Some(last.shown.id)),
        };
        let cursor = write_cursor(organization, EventCursor { revision, node });
        let data = EventsData {
            organization_id: organization.id,
            after: &after,
            cursor: &cursor,
            events: &events,
        };
        let body = data.write_body(last.event.info.time)?;
        Ok(Next::Batch(EventBatch { body, size: events.len(), cursor, end, first_time }))
    }
}
