//! Whether a list of activities may be recorded.

use std::collections::HashMap;

use chrono::NaiveDate;

use super::Activity;
use crate::{
    domain::{NodeId, Permission, Problem, View, VisibleNode, rules, text, warnings},
    messages::{Message, quote},
};

const MAX_VALUE: i32 = 1_000_000;

/// An activity as it was sent. `None` stands for a value that could not be parsed, which the caller
/// has already reported.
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
    /// An id, an external id or a Bufdir id.
    Any(String),
}

#[derive(Default)]
pub struct ValidatedActivities {
    /// The valid activities without repeats, each with the `index` of its entry.
    pub activities: Vec<(usize, Activity)>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

pub fn validate_activities(
    entries: &[UncheckedActivity],
    view: &View,
    today: NaiveDate,
) -> ValidatedActivities {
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
            checks
                .into_iter()
                .filter_map(Result::err)
                .map(|problem| problem.with_index(entry.index)),
        );
        let (Some(Ok(node)), Some(occurred_on)) = (node, entry.occurred_on) else { continue };
        if result.errors.len() > errors_before {
            continue;
        }

        let UncheckedActivity { count, participants, minutes, .. } = *entry;
        let activity = Activity {
            external_id: id.clone(),
            node_id: node.id(),
            kind,
            occurred_on,
            count,
            participants,
            minutes,
        };
        match result.activities.get(*index_by_id.entry(id).or_insert(result.activities.len())) {
            None => {
                let found =
                    [warnings::node_archived(node), warnings::date_unlikely(occurred_on, today)];
                let found = found.into_iter().flatten();
                result.warnings.extend(found.map(|warning| warning.with_index(entry.index)));
                result.activities.push((entry.index, activity));
            }
            Some((_, earlier)) if *earlier == activity => {}
            Some((index, _)) => {
                let message = Message::ActivityRepeated { id: quote(id), index: *index };
                result.errors.push(Problem::invalid("externalId", message).with_index(entry.index));
            }
        }
    }
    result
}

/// Checks a source, a kind or an id: it must be visible, short and on one line.
pub fn check_label(field: &'static str, text: &str) -> Result<(), Problem> {
    if text::is_blank(text) {
        return Err(Problem::invalid(field, Message::FieldBlank { field }));
    }
    text::check_single_line(field, text)
}

fn check_range(field: &'static str, number: i32) -> Result<(), Problem> {
    match number {
        0..=MAX_VALUE => Ok(()),
        _ => Err(Problem::invalid(field, Message::OutOfRange { field, number, limit: MAX_VALUE })),
    }
}

fn authorize_node<'a>(node: &NodeRef, view: &'a View) -> Result<VisibleNode<'a>, Problem> {
    let node = find_node(node, view)?;
    let allowed = view.require(Permission::RecordActivity, Some(node.id()));
    allowed.map(|()| node).map_err(|denied| denied.with_field("nodeId").with_node(node.id()))
}

fn find_node<'a>(node: &NodeRef, view: &'a View) -> Result<VisibleNode<'a>, Problem> {
    let not_found = |message| Problem::not_found("nodeId", message);
    match node {
        NodeRef::Id(id) => {
            view.get(*id).ok_or_else(|| Problem::node_not_found("nodeId", *id).with_node(*id))
        }
        NodeRef::ExternalId(key) => view
            .by_external_id(key)
            .ok_or_else(|| not_found(Message::ExternalIdNotFound { key: quote(key) })),
        NodeRef::BufdirUnitId(key) => view
            .by_bufdir_unit_id(key)
            .ok_or_else(|| not_found(Message::BufdirUnitIdNotFound { key: quote(key) })),
        NodeRef::Any(key) => match (view.by_id_or_external_id(key), view.by_bufdir_unit_id(key)) {
            (Some(node), Some(unit)) if node.id() != unit.id() => {
                let [key, node, unit] = [key, node.name(), unit.name()].map(quote);
                Err(Problem::invalid("nodeId", Message::ActivityNodeAmbiguous { key, node, unit }))
            }
            (node, unit) => {
                node.or(unit).ok_or_else(|| not_found(Message::NodeKeyNotFound { key: quote(key) }))
            }
        },
    }
}
