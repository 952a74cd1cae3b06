//! What changes do to the nodes below those that they name.

use std::collections::HashSet;

use super::Diff;
use crate::domain::{Node, NodeId, NodeStatus, View, VisibleNode};

/// Of the nodes that are in the caller's scope both before and after.
#[derive(Debug, Default, PartialEq)]
pub struct Consequences {
    /// How many were effectively active, and are no longer.
    pub hidden: usize,
    /// How many have become effectively active.
    pub shown: usize,
    /// Those whose activity is now reported under another Bufdir id, or under none.
    pub reported_elsewhere: Vec<NodeId>,
    /// How many nodes were compared.
    pub compared: usize,
}

impl Consequences {
    pub fn new(before: &View, after: &View, diffs: &[Diff]) -> Self {
        let (mut consequences, mut visited) = (Self::default(), HashSet::new());
        for diff in diffs.iter().filter(|diff| affects_descendants(diff)) {
            // Parents come first, so a node that has been visited was so with its whole subtree.
            let top = after.get(diff.id).filter(|top| !visited.contains(&top.id()));
            for new in after.subtree(top, None).filter(|node| visited.insert(node.id())) {
                let old = before.get(new.id()).filter(|old| old.in_scope() && new.in_scope());
                let Some(old) = old else { continue };
                let (was_active, is_active) = (is_active(old), is_active(new));
                consequences.hidden += usize::from(was_active && !is_active);
                consequences.shown += usize::from(!was_active && is_active);
                if reported_as(before, old) != reported_as(after, new) {
                    consequences.reported_elsewhere.push(new.id());
                }
            }
        }
        Self { compared: visited.len(), ..consequences }
    }
}

fn affects_descendants(diff: &Diff) -> bool {
    fn inherited(node: &Node) -> (Option<NodeId>, NodeStatus, Option<&str>) {
        (node.parent_id, node.fields.status, node.fields.bufdir_unit_id.as_deref())
    }
    diff.before
        .as_deref()
        .zip(diff.after.as_deref())
        .is_some_and(|(old, new)| inherited(old) != inherited(new))
}

fn is_active(node: VisibleNode<'_>) -> bool {
    node.effective_status() == NodeStatus::Active
}

fn reported_as<'a>(view: &'a View, node: VisibleNode<'_>) -> Option<&'a str> {
    view.reporting_unit(node)?.bufdir_unit_id()
}
