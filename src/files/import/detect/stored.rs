//! What the stored tree says about a reading of the next file.

use std::collections::{HashMap, HashSet};

use crate::domain::{
    View,
    import::{DesiredTree, Parent},
};

/// Whether the stored tree has this parent, and agrees that its children's ids begin with its own.
pub fn has_code_above(view: &View, parent: &str, child: &str) -> bool {
    let Some(node) = view.by_external_id(parent) else { return false };
    let mut ids = view.children(node).filter_map(|other| other.external_id()).peekable();
    match view.by_external_id(child) {
        Some(child) => child.parent_id() == Some(node.id()),
        None => ids.peek().is_none_or(|other| other.starts_with(parent)),
    }
}

/// Whether many stored nodes would go under new levels that cut across their present ones, as they
/// do if a column such as their sport is taken for a level.
pub fn is_regrouped(view: &View, tree: &DesiredTree) -> bool {
    let names: HashSet<_> = view.nodes().map(|node| node.name()).collect();
    let (mut stored, mut groups) = (0, HashMap::<_, HashMap<_, usize>>::new());
    for entry in &tree.entries {
        let Some(node) = entry.external_id().and_then(|id| view.by_external_id(id)) else {
            continue;
        };
        stored += 1;
        let is_new_level = |&parent: &usize| {
            let level = &tree.entries[parent];
            Some(parent) != tree.added_root && !level.has_id() && !names.contains(level.name())
        };
        if let Some(parent) = entry.parent.entry().filter(is_new_level) {
            *groups.entry(parent).or_default().entry(node.parent_id()).or_default() += 1;
        }
    }
    let strangers = |counts: &HashMap<_, usize>| {
        counts.values().sum::<usize>() - counts.values().max().unwrap_or(&0)
    };
    groups.values().map(strangers).sum::<usize>() * 3 > stored
}

/// Whether a file's single top row, which has no id, belongs just below the stored root. It does if
/// it is there already, or if the file has fewer levels than the tree, and so cannot be all of it.
pub fn is_branch(view: &View, tree: &DesiredTree) -> bool {
    let top = tree.entries.iter().find(|entry| entry.parent == Parent::None);
    let Some((top, root)) =
        top.zip(view.root()).filter(|(top, root)| !top.has_id() && top.name() != root.name())
    else {
        return false;
    };
    let mut depths = vec![0; tree.entries.len()];
    for index in tree.parents_first() {
        depths[index] = tree.entries[index].parent.entry().map_or(0, |parent| depths[parent] + 1);
    }
    let height = depths.into_iter().max().unwrap_or(0);
    view.children(root).any(|child| child.name() == top.name())
        || height > 0 && view.nodes().any(|node| node.depth() > height)
}
