//! Whether a list of activities may be recorded.

use std::collections::HashMap;

use chrono::NaiveDate;

use super::Activity;
use crate::domain::{
    NodeId, Problem, ProblemCode, Seen, View, rules,
    text::{self, quote},
};

const MOST: i32 = 1_000_000;

/// An activity as it was sent. `None` is a value that could not be read, and has been reported.
pub struct Claim {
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
pub struct Ruling {
    /// Each once, with the index of its claim.
    pub activities: Vec<(usize, Activity)>,
    pub errors: Vec<Problem>,
}

/// `seen` is all that the caller sees, and `allowed` where it may record.
pub fn judge(claims: &[Claim], seen: &View, allowed: &View) -> Ruling {
    let (mut ruling, mut first) = (Ruling::default(), HashMap::new());
    for claim in claims {
        let (kind, id) = (text::clean(&claim.kind), &claim.external_id);
        let node = claim.node.as_ref().map(|node| permitted(node, seen, allowed));
        let checks = [
            rules::external_id_length(id).and_then(|()| label("externalId", id)),
            node.clone().transpose().map(drop),
            label("kind", &kind),
            in_range("count", claim.count),
            in_range("participants", claim.participants),
            in_range("minutes", claim.minutes),
        ];
        let errors_before = ruling.errors.len();
        ruling
            .errors
            .extend(checks.into_iter().filter_map(Result::err).map(|one| one.at(claim.index)));
        let (Some(Ok(node_id)), Some(occurred_on)) = (node, claim.occurred_on) else { continue };
        if ruling.errors.len() > errors_before {
            continue;
        }

        let Claim { count, participants, minutes, .. } = *claim;
        let activity = Activity {
            external_id: id.clone(),
            node_id,
            kind,
            occurred_on,
            count,
            participants,
            minutes,
        };
        match ruling.activities.get(*first.entry(id).or_insert(ruling.activities.len())) {
            None => ruling.activities.push((claim.index, activity)),
            Some((_, earlier)) if *earlier == activity => {}
            Some((index, _)) => {
                let message = format!(
                    "The id {} is also at {index}, with other values. Keep one, or give each its own id.",
                    quote(id)
                );
                ruling.errors.push(Problem::invalid("externalId", message).at(claim.index));
            }
        }
    }
    ruling
}

/// A source, a kind or an id: something short and visible.
pub fn label(field: &'static str, text: &str) -> Result<(), Problem> {
    if text::is_blank(text) {
        return Err(Problem::invalid(field, format!("`{field}` is blank. Give it a value.")));
    }
    text::single_line(field, text)
}

fn in_range(field: &'static str, number: i32) -> Result<(), Problem> {
    match number {
        0..=MOST => Ok(()),
        _ => Err(Problem::invalid(field, format!("`{field}` is {number}. Give 0 to {MOST}."))),
    }
}

fn permitted(node: &NodeRef, seen: &View, allowed: &View) -> Result<NodeId, Problem> {
    let node = find(node, seen)?;
    if allowed.get(node.id()).is_some_and(|node| node.in_scope()) {
        return Ok(node.id());
    }
    let message =
        format!("You may not record activity in {}. Ask for a grant there.", quote(node.name()));
    Err(Problem::forbidden(message).field("nodeId").node(node.id()))
}

fn find<'a>(node: &NodeRef, view: &'a View) -> Result<Seen<'a>, Problem> {
    let (found, kind, key) = match node {
        NodeRef::Id(id) => {
            return view.get(*id).ok_or_else(|| Problem::not_found("nodeId", "node", id).node(*id));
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
                    return Err(Problem::new(ProblemCode::InvalidValue, message).field("nodeId"));
                }
                (one, other) => (one.or(other), "node", key),
            }
        }
    };
    found.ok_or_else(|| Problem::not_found("nodeId", kind, quote(key)))
}
