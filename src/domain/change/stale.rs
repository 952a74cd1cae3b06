//! Whether changes that were written earlier would overwrite what someone has changed since.

use std::{collections::HashMap, sync::Arc};

use super::{Change, Diff};
use crate::{
    domain::{Json, Metadata, Node, NodeId, Problem, ProblemCode},
    messages::Message,
};

/// A problem for each value that the changes alter on a node that they name, and that is no longer what
/// it was. `diffs` are what they do today, and `earlier` has the nodes that have changed, as they were.
pub fn find_stale_values(
    changes: &[Change],
    diffs: &[Diff],
    earlier: &HashMap<NodeId, Option<Arc<Node>>>,
) -> Vec<Problem> {
    let named = changes
        .iter()
        .enumerate()
        .flat_map(|(index, change)| named_nodes(change).map(move |id| (id, index)));
    let index_of: HashMap<_, _> = named.collect();
    let mut problems = Vec::new();
    for Diff { id, before, after } in diffs {
        let (Some(&index), Some(Some(then)), Some(today), Some(next)) =
            (index_of.get(id), earlier.get(id), before, after)
        else {
            continue;
        };
        let changed_since = then.differing_choices(today);
        let stale = today.differing_choices(next).into_iter().filter(|field| {
            changed_since.contains(field)
                && (*field != "metadata" || alters_changed_key([then, today, next]))
        });
        problems.extend(stale.map(|field| {
            let message = Message::ChangedSincePlan {
                node: today.quoted(),
                field: Message::NodeField { field }.into(),
            };
            Problem::new(ProblemCode::Stale, message)
                .with_field(field)
                .with_node(*id)
                .with_index(index)
        }));
    }
    problems.sort_by_key(|problem| problem.index);
    problems
}

/// A merge names its two nodes, and takes whichever children and affiliates there are.
fn named_nodes(change: &Change) -> impl Iterator<Item = NodeId> {
    let others = match change {
        Change::Reorder { children, .. } => &children[..],
        Change::Merge { into, .. } => std::slice::from_ref(into),
        _ => &[],
    };
    change.node().into_iter().chain(others.iter().copied())
}

/// Objects are compared key by key, so that a patch of one key leaves the others to other people.
fn alters_changed_key(states: [&Arc<Node>; 3]) -> bool {
    let entries = states.map(|node| match Metadata::to_json(node.fields.metadata.as_ref()) {
        Ok(Json::Object(entries)) => Some(entries),
        Ok(Json::Null) => Some(Default::default()),
        _ => None,
    });
    let [Some(then), Some(today), Some(next)] = entries else { return true };
    let mut keys = today.keys().chain(next.keys());
    keys.any(|key| today.get(key) != next.get(key) && today.get(key) != then.get(key))
}
