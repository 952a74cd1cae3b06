//! Finds the ids in a file of activities that a spreadsheet has damaged.

use std::collections::{HashMap, HashSet};

use super::{Activity, NodeRef, UncheckedActivity};
use crate::{
    domain::{
        Problem, View, VisibleNode,
        damaged_ids::{self, DamagedId, Originals},
    },
    messages::{Message, quote},
};

/// The errors and warnings for nodes' ids that may be damaged forms of others.
pub fn check_node_keys(entries: &[UncheckedActivity], view: &View) -> (Vec<Problem>, Vec<Problem>) {
    let keys: HashSet<_> = entries.iter().filter_map(|entry| entry.node.as_ref()?.key()).collect();
    let lacking = |id_of: for<'a> fn(&VisibleNode<'a>) -> Option<&'a str>| {
        Originals::new(view.nodes().filter_map(|node| id_of(&node)).filter(|id| !keys.contains(id)))
    };
    let (external_ids, bufdir_ids) =
        (lacking(|node| node.external_id()), lacking(|node| node.bufdir_unit_id()));
    let judge = |node: &NodeRef| {
        let key = node.key()?;
        let (by_id, by_bufdir_id) = (view.by_external_id(key), view.by_bufdir_unit_id(key));
        let as_id =
            || external_ids.find(key).map(|found| (found, view.by_external_id(found.original)));
        let as_bufdir_id =
            || bufdir_ids.find(key).map(|found| (found, view.by_bufdir_unit_id(found.original)));
        // A key that matches exactly is only warned of, unless it matches as the other kind of id.
        let ((found, meant), matched, is_refused) = match node {
            NodeRef::ExternalId(_) => (as_id()?, by_id, false),
            NodeRef::BufdirUnitId(_) => (as_bufdir_id()?, by_bufdir_id, false),
            _ => (
                as_id().or_else(as_bufdir_id)?,
                by_id.or(by_bufdir_id),
                by_id.is_none() && as_id().is_some(),
            ),
        };
        let meant =
            meant.filter(|meant| matched.is_none_or(|matched| matched.id() != meant.id()))?;
        Some((is_refused || matched.is_none(), node_message(key, found, meant, matched)))
    };
    let (mut verdicts, mut errors, mut warnings) = (HashMap::new(), Vec::new(), Vec::new());
    for (entry, node) in entries.iter().filter_map(|entry| Some((entry, entry.node.as_ref()?))) {
        if let Some((is_refused, message)) = verdicts.entry(node).or_insert_with(|| judge(node)) {
            let problems = if *is_refused { &mut errors } else { &mut warnings };
            problems.push(Problem::invalid("nodeId", message.clone()).with_index(entry.index));
        }
    }
    (errors, warnings)
}

fn node_message(
    key: &str,
    found: DamagedId<'_>,
    meant: VisibleNode<'_>,
    matched: Option<VisibleNode<'_>>,
) -> Message {
    let original = Message::OriginalNodeId {
        id: quote(found.original),
        node: quote(meant.name()),
        cause: found.cause(),
    };
    let (key, other) = (quote(key), original.into());
    match matched {
        Some(matched) => {
            Message::ActivityNodeMayBeDamaged { key, matched: quote(matched.name()), other }
        }
        None => Message::ActivityNodeDamaged { key, other },
    }
}

/// Where the stored ids are that a file's ids may be damaged forms of.
pub struct OriginalsQuery {
    /// From the first, up to but not including the second.
    pub range: (&'static str, &'static str),
    pub ids: Vec<String>,
}

/// `None` if a spreadsheet could have written none of the ids.
pub fn query_for_originals(activities: &[(usize, Activity)]) -> Option<OriginalsQuery> {
    let ids = activities.iter().map(|(_, activity)| activity.external_id.as_str());
    let suspects: Vec<_> = ids.filter(|id| damaged_ids::may_be_damaged(id)).collect();
    suspects.first()?;
    Some(match suspects.iter().all(|id| damaged_ids::is_plain_integer(id)) {
        true => OriginalsQuery {
            range: ("0", "1"),
            ids: suspects.iter().map(|id| format!("{id}.0")).collect(),
        },
        // The colon follows the digit 9.
        false => OriginalsQuery { range: ("0", ":"), ids: Vec::new() },
    })
}

/// Each id that looks like a damaged form of a stored one that the file lacks, with its error.
pub fn find_suspects<'a, 's>(
    activities: &'a [(usize, Activity)],
    stored: impl Iterator<Item = &'s str>,
) -> Vec<(&'a str, Problem)> {
    let in_file: HashSet<_> =
        activities.iter().map(|(_, activity)| activity.external_id.as_str()).collect();
    let originals = Originals::new(stored.filter(|id| !in_file.contains(id)));
    let check = |(index, Activity { external_id: id, .. }): &'a (usize, Activity)| {
        let message = originals.find(id)?.message(id);
        Some((id.as_str(), Problem::invalid("externalId", message).with_index(*index)))
    };
    activities.iter().filter_map(check).collect()
}
