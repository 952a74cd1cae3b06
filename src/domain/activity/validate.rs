//! Whether a list of activities may be recorded.

use std::collections::HashMap;

use chrono::NaiveDate;
use uuid::Uuid;

use super::{Activity, NodeRef, Period, nodes::NodeFinder};
use crate::{
    domain::{Problem, View, rules, text, warnings},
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

#[derive(Default)]
pub struct ValidatedActivities {
    /// The valid activities without repeats, each with the `index` of its entry.
    pub activities: Vec<(usize, Activity)>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

/// If the entries replace a period, they must lie in it, and need no ids.
pub fn validate_activities(
    entries: &[UncheckedActivity],
    view: &View,
    today: NaiveDate,
    replaced: Option<Period>,
) -> ValidatedActivities {
    let (mut result, mut index_by_id) = (ValidatedActivities::default(), HashMap::new());
    let (nodes, mut times_seen) = (NodeFinder::new(view), HashMap::new());
    for entry in entries {
        let (kind, id) = (text::clean(&entry.kind), &entry.external_id);
        let node = entry.node.as_ref().map(|node| nodes.authorize(node));
        let gets_id = replaced.is_some() && id.is_empty();
        let checks = [
            if gets_id {
                Ok(())
            } else {
                rules::external_id_length(id).and_then(|()| check_label("externalId", id))
            },
            replaced
                .zip(entry.occurred_on)
                .map_or(Ok(()), |(period, day)| check_in_period(period, day)),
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
        let mut activity = Activity {
            external_id: id.clone(),
            node_id: node.id(),
            kind,
            occurred_on,
            count,
            participants,
            minutes,
        };
        if gets_id {
            activity.external_id = derive_id(&activity, &mut times_seen);
        }
        let first =
            index_by_id.entry(activity.external_id.clone()).or_insert(result.activities.len());
        match result.activities.get(*first) {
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

/// An id that the same row gets again in the next file. Rows that are alike are numbered.
fn derive_id(activity: &Activity, times_seen: &mut HashMap<Uuid, u32>) -> String {
    let Activity { node_id, kind, occurred_on, .. } = activity;
    let base = Uuid::new_v5(&node_id.0, format!("{occurred_on} {kind}").as_bytes());
    let number = times_seen.entry(base).and_modify(|times| *times += 1).or_default();
    Uuid::new_v5(&base, &number.to_be_bytes()).to_string()
}

fn check_in_period(period: Period, date: NaiveDate) -> Result<(), Problem> {
    let message = Message::OutsideReplacedPeriod { date, from: period.from(), to: period.to() };
    if period.contains(date) { Ok(()) } else { Err(Problem::invalid("occurredOn", message)) }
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
