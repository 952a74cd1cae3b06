//! Helpers that read the event log from a cursor, and rebuild a tree from its events.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::{harness::*, model::STATE_FIELDS};

/// The fields of a `NodeState` besides [`STATE_FIELDS`].
pub const AUDIT_FIELDS: &str = "createdAt updatedAt createdBy";

pub fn event_fields() -> String {
    format!(
        "cursor revision lastInRevision occurredAt actor {{ subject }} reason kind nodeId
        changedFields before {{ {STATE_FIELDS} {AUDIT_FIELDS} }} after {{ {STATE_FIELDS} {AUDIT_FIELDS} }}"
    )
}

#[derive(Clone)]
pub struct Feed {
    pub caller: Client,
    /// If null, a poll starts at the beginning of the log and a subscription at its end.
    pub cursor: Value,
    /// Extra GraphQL arguments: `subtree` or `kinds`.
    pub filter: String,
    pub page_size: usize,
    org: String,
}

impl Feed {
    pub fn from_start(org: &Org, caller: &Client) -> Self {
        let (caller, org) = (caller.clone(), org.id.clone());
        Self { caller, cursor: Value::Null, filter: String::new(), page_size: 100, org }
    }

    #[track_caller]
    pub fn from_now(org: &Org, caller: &Client) -> Self {
        let cursor = org.read(caller, "cursor")["cursor"].take();
        assert!(cursor.is_string());
        Self { cursor, ..Self::from_start(org, caller) }
    }

    pub fn with_subtree(self, node: &str) -> Self {
        Self { filter: format!("subtree: {}", json!(node)), ..self }
    }

    /// Returns every event after the cursor, and advances the cursor past them.
    #[track_caller]
    pub fn poll(&mut self) -> Vec<Value> {
        let mut events = Vec::new();
        loop {
            let page = &self.caller.data(&self.page_query(), json!({}))["organization"]["events"];
            let nodes = page["nodes"].as_array().unwrap();
            assert!(nodes.len() <= self.page_size);
            assert_eq!(
                field_values(&page["edges"], "cursor"),
                field_values(&page["nodes"], "cursor")
            );
            events.extend_from_slice(nodes);

            let end = page["pageInfo"]["endCursor"].clone();
            assert!(end.is_string(), "{page}");
            let start = std::mem::replace(&mut self.cursor, end);
            if page["pageInfo"]["hasNextPage"] == false {
                return events;
            }
            assert_ne!(start, self.cursor, "the cursor did not advance");
        }
    }

    #[track_caller]
    pub fn subscribe(&self) -> Stream {
        let (Self { org, cursor, filter, .. }, fields) = (self, event_fields());
        let query = format!(
            "subscription {{
                nodeChanged(organizationId: \"{org}\", after: {cursor} {filter}) {{ {fields} }}
            }}"
        );
        self.caller.subscribe(&query, json!({}))
    }

    /// Asserts that a poll and a subscription both fail with this code.
    #[track_caller]
    pub fn assert_refused(&self, code: &str) {
        let response = self.caller.graphql(&self.page_query(), json!({}));
        assert_eq!(response["errors"][0]["extensions"]["code"], code, "{}", self.cursor);
        assert_eq!(response["data"]["organization"], json!({ "events": null }));
        assert_eq!(self.subscribe().error_code(), code, "{}", self.cursor);
    }

    fn page_query(&self) -> String {
        let (Self { org, cursor, filter, page_size, .. }, fields) = (self, event_fields());
        format!(
            "{{ organization(id: \"{org}\") {{ events(after: {cursor}, first: {page_size} {filter}) {{
                nodes {{ {fields} }} edges {{ cursor }} pageInfo {{ hasNextPage endCursor }}
            }} }} }}"
        )
    }
}

/// Each event as `"KIND name"`, sorted. `+name` has no `before`, and `-name` no `after`.
pub fn format_events(events: &[Value]) -> Vec<String> {
    let mut lines: Vec<_> = events.iter().map(format_event).collect();
    lines.sort();
    lines
}

pub fn format_event(event: &Value) -> String {
    let kind = event["kind"].as_str().unwrap();
    match (event["before"]["name"].as_str(), event["after"]["name"].as_str()) {
        (Some(_), Some(name)) => format!("{kind} {name}"),
        (None, Some(name)) => format!("{kind} +{name}"),
        (Some(name), None) => format!("{kind} -{name}"),
        (None, None) => panic!("an event with neither `before` nor `after`: {event}"),
    }
}

/// Node states by id.
#[derive(Debug, Default, PartialEq)]
pub struct Mirror(pub BTreeMap<String, Value>);

impl Mirror {
    /// Reads the whole tree, or one node's subtree, as `caller`.
    #[track_caller]
    pub fn read(org: &Org, caller: &Client, subtree: Option<&str>) -> Self {
        let nodes = format!("{{ nodes {{ id {STATE_FIELDS} {AUDIT_FIELDS} }} }}");
        let mut page = match subtree {
            None => org.read(caller, &format!("orgNodes {nodes}"))["orgNodes"].take(),
            Some(id) => {
                let selection = format!("orgNode(id: \"{id}\") {{ subtree {nodes} }}");
                org.read(caller, &selection)["orgNode"]["subtree"].take()
            }
        };
        let entry = |node: &mut Value| {
            let id = node.as_object_mut().unwrap().remove("id").unwrap();
            (id.as_str().unwrap().to_owned(), node.take())
        };
        Self(page["nodes"].as_array_mut().unwrap().iter_mut().map(entry).collect())
    }

    /// Each event's `before` must equal the mirrored state, so a missed or repeated event fails.
    #[track_caller]
    pub fn apply(&mut self, events: &[Value]) {
        for event in events {
            let id = event["nodeId"].as_str().unwrap();
            assert_eq!(self.0.remove(id).unwrap_or_default(), event["before"], "{event}");
            if !event["after"].is_null() {
                self.0.insert(id.into(), event["after"].clone());
            }
        }
    }
}

/// Asserts that events are in revision order, with `lastInRevision` on exactly the last of each.
#[track_caller]
pub fn assert_complete_revisions(events: &[Value]) {
    assert!(events.is_sorted_by_key(|event| event["revision"].as_i64()));
    for (index, event) in events.iter().enumerate() {
        let last = events.get(index + 1).is_none_or(|next| next["revision"] != event["revision"]);
        assert_eq!(event["lastInRevision"], last, "{event}");
    }
}
