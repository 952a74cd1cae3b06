//! The nodes whose activity an affiliation adds to a subtree's.

use std::collections::HashSet;

use crate::domain::{NodeId, View, VisibleNode};

/// The nodes outside the subtree of `top` that are affiliated with one in it, or lie below one that is.
/// Each comes once. Also gives the number of nodes that were looked at.
pub fn find_affiliated_nodes(view: &View, top: VisibleNode<'_>) -> (Vec<NodeId>, usize) {
    let own: Vec<_> = view.subtree(top, None).collect();
    let mut counted: HashSet<_> = own.iter().map(VisibleNode::id).collect();
    let (mut found, mut visited) = (Vec::new(), own.len());
    for affiliate in own.iter().flat_map(|&node| view.test_affiliates(node)) {
        visited += 1;
        for node in view.subtree(affiliate.filter(|node| !counted.contains(&node.id())), None) {
            visited += 1;
            found.extend(counted.insert(node.id()).then_some(node.id()));
        }
    }
    (found, visited)
}
