//! Who has not reported.

use std::collections::{BTreeSet, HashSet};

use crate::domain::{NodeId, NodeStatus, Tree, VisibleNode};

/// Those of the `candidates` that are effectively active, and have none of the `reporters` at or
/// below them in the tree.
pub fn find_silent_nodes<'a>(
    tree: &Tree,
    candidates: impl Iterator<Item = VisibleNode<'a>>,
    reporters: impl Iterator<Item = NodeId>,
) -> BTreeSet<NodeId> {
    let has_reported: HashSet<_> =
        reporters.flat_map(|id| tree.path_to_root(id)).map(|node| node.id).collect();
    (candidates.filter(|node| node.effective_status() == NodeStatus::Active))
        .map(|node| node.id())
        .filter(|id| !has_reported.contains(id))
        .collect()
}
