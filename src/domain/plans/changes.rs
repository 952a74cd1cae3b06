//! A plan's changes, which are kept as the client gave them: a JSON list of the API's `ChangeInput`.
//!
//! The API never changes what an input means, so every later release reads them.

use std::collections::HashSet;

use uuid::Uuid;

use crate::{
    domain::{Change, Json, NodeId, PlanId, Problem},
    messages::Message,
};

/// Valid JSON on one line.
#[derive(Clone)]
pub struct GivenChanges(String);

impl GivenChanges {
    pub fn new(changes: Vec<Json>) -> Self {
        Self(Json::Array(changes).to_string())
    }

    /// Takes JSON that the database has checked.
    pub fn from_stored(text: &str) -> Self {
        Self(text.replace(['\n', '\r'], " "))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// `parse` reads one `ChangeInput`.
    pub fn to_changes(&self, plan: PlanId, parse: fn(Json) -> Change) -> Vec<Change> {
        let Some(changes) = self.to_list() else {
            return vec![Change::Malformed(vec![Problem::invalid(
                "changes",
                Message::PlanUnreadable,
            )])];
        };
        let with_id = |(index, mut change): (usize, Json)| {
            if let Some(input) = input_of(&mut change, "create") {
                let id = input.entry("id".into()).or_default();
                if *id == Json::Null {
                    *id = Json::String(id_of_new_node(plan, index).to_string());
                }
            }
            parse(change)
        };
        changes.into_iter().enumerate().map(with_id).collect()
    }

    /// The changes without these top-level keys in the metadata of one node, or of all. `None` if they
    /// have none of them.
    pub fn without_metadata_keys(
        &self,
        plan: PlanId,
        node: Option<NodeId>,
        keys: &HashSet<String>,
    ) -> Option<Self> {
        let (mut changes, mut has_erased) = (self.to_list()?, false);
        for (index, change) in changes.iter_mut().enumerate() {
            let kind = if input_of(change, "create").is_some() { "create" } else { "update" };
            let Some(input) = input_of(change, kind) else { continue };
            let id = match input.get("id") {
                Some(Json::String(id)) => id.parse().ok(),
                _ => Some(id_of_new_node(plan, index)),
            };
            for field in
                ["metadata", "metadataPatch"].into_iter().filter(|_| node.is_none() || node == id)
            {
                if let Some(Json::Object(entries)) = input.get_mut(field) {
                    has_erased |= entries.keys().any(|key| keys.contains(key));
                    entries.retain(|key, _| !keys.contains(key));
                }
            }
        }
        has_erased.then(|| Self::new(changes))
    }

    fn to_list(&self) -> Option<Vec<Json>> {
        match Json::parse(&self.0) {
            Ok(Json::Array(changes)) => Some(changes),
            _ => None,
        }
    }
}

/// For a create without an id. It is the same in a preview as for good, and lets an erasure find it.
fn id_of_new_node(plan: PlanId, index: usize) -> NodeId {
    NodeId(Uuid::new_v5(&plan.0, &(index as u64).to_be_bytes()))
}

fn input_of<'a>(
    change: &'a mut Json,
    kind: &str,
) -> Option<&'a mut indexmap::IndexMap<String, Json>> {
    let Json::Object(change) = change else { return None };
    let Json::Object(input) = change.get_mut(kind)? else { return None };
    Some(input)
}
