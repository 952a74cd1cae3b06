//! Whether a list of activities may be recorded.

use std::collections::HashMap;

use chrono::NaiveDate;

use super::Activity;
use crate::domain::{
    NodeId, Permission, Problem, ProblemCode, View, VisibleNode, rules,
    text::{self, quote},
};

const MAX_VALUE: i32 = 1_000_000;

/// An activity as it was sent. `None` is a value that could not be read, and has been reported.
pub struct UncheckedActivity {
    /// The position in a list, or the line in a file.
    pub index: usize,
    pub external_id: String,
    pub node: Option<NodeRef>,
    pub kind: String,
    pub occurred_on: Option<NaiveDate>,
    pub count: i32,
    pub participants: i32,
    pub minutes: i32,
}

pub enum NodeRef {
    Id(NodeId),
    ExternalId(String),
    BufdirUnitId(String),
    /// Whichever of the three it is.
    Any(String),
}

#[derive(Default)]
pub struct ValidatedActivities {
    /// Each once, with the index of its claim.
    pub activities: Vec<(usize, Activity)>,
    pub errors: Vec<Problem>,
}

pub fn validate_activities(entries: &[UncheckedActivity], view: &View) -> ValidatedActivities {
    let (mut result, mut index_by_id) = (ValidatedActivities::default(), HashMap::new());
    for entry in entries {
        let (kind, id) = (text::clean(&entry.kind), &entry.external_id);
        let node = entry.node.as_ref().map(|node| authorize_node(node, view));
        let checks = [
            rules::external_id_length(id).and_then(|()| check_label("externalId", id)),
            node.clone().transpose().map(drop),
            check_label("kind", &kind),
            check_range("count", entry.count),
            check_range("participants", entry.participants),
            check_range("minutes", entry.minutes),
        ];
        let errors_before = result.errors.len();
        result.errors.extend(
            checks.into_iter().filter_map(Result::err).map(|one| one.with_index(entry.index)),
        );
        let (Some(Ok(node_id)), Some(occurred_on)) = (node, entry.occurred_on) else { continue };
        if result.errors.len() > errors_before {
            continue;
        }

        let UncheckedActivity { count, participants, minutes, .. } = *entry;
        let activity = Activity {
            external_id: id.clone(),
            node_id,
            kind,
            occurred_on,
            count,
            participants,
            minutes,
        };
        match result.activities.get(*index_by_id.entry(id).or_insert(result.activities.len())) {
            None => result.activities.push((entry.index, activity)),
            Some((_, earlier)) if *earlier == activity => {}
            Some((index, _)) => {
                let message = format!(
                    "The id {} is also at {index}, with other values. Keep one, or give each its own id.",
                    quote(id)
                );
                result.errors.push(Problem::invalid("externalId", message).with_index(entry.index));
            }
        }
    }
    result
}

/// A source, a kind or an id: something short and visible.
pub fn check_label(field: &'static str, text: &str) -> Result<(), Problem> {
    if text::is_blank(text) {
        return Err(Problem::invalid(field, format!("`{field}` is blank. Give it a value.")));
    }
    text::single_line(field, text)
}

fn check_range(field: &'static str, number: i32) -> Result<(), Problem> {
    match number {
        0..=MAX_VALUE => Ok(()),
        _ => Err(Problem::invalid(field, format!("`{field}` is {number}. Give 0 to {MAX_VALUE}."))),
    }
}

fn authorize_node(node: &NodeRef, view: &View) -> Result<NodeId, Problem> {
    let id = find_node(node, view)?.id();
    let allowed = view.require(Permission::RecordActivity, Some(id));
    allowed.map(|()| id).map_err(|denied| denied.with_field("nodeId").with_node(id))
}

fn find_node<'a>(node: &NodeRef, view: &'a View) -> Result<VisibleNode<'a>, Problem> {
    let (found, kind, key) = match node {
        NodeRef::Id(id) => {
            return view
                .get(*id)
                .ok_or_else(|| Problem::not_found("nodeId", "node", id).with_node(*id));
        }
        NodeRef::ExternalId(key) => (view.by_external_id(key), "node with the external id", key),
        NodeRef::BufdirUnitId(key) => (view.by_bufdir_unit_id(key), "node with the Bufdir id", key),
        NodeRef::Any(key) => {
            let by_id = key.parse().ok().and_then(|id| view.get(id));
            match (by_id.or_else(|| view.by_external_id(key)), view.by_bufdir_unit_id(key)) {
                (Some(one), Some(other)) if one.id() != other.id() => {
                    let message = format!(
                        "{} is the id of {} and the Bufdir id of {}. Read the column as \
                         node_external_id or as bufdir_unit_id, with --column.",
                        quote(key),
                        quote(one.name()),
                        quote(other.name())
                    );
                    return Err(
                        Problem::new(ProblemCode::InvalidValue, message).with_field("nodeId")
                    );
                }
                (one, other) => (one.or(other), "node", key),
            }
        }
    };
    found.ok_or_else(|| Problem::not_found("nodeId", kind, quote(key)))
}
