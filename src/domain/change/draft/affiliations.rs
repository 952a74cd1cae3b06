//! Sets affiliations in a draft, and checks them on the result of the whole batch.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::Draft;
use crate::domain::{Node, NodeId, Problem, rules};

impl Draft<'_> {
    pub(super) fn set_affiliation(&mut self, index: usize, id: NodeId, other: Option<NodeId>) {
        if let Some(edit) = self.edit(id) {
            (edit.node.fields.affiliation_id, edit.affiliation_change) = (other, Some(index));
        }
        if let Some(other) = other {
            self.added_affiliates.entry(other).or_default().insert(id);
        }
    }

    /// The nodes that are affiliated with this one, with the changes so far applied.
    pub(super) fn affiliates(&self, other: NodeId) -> IndexSet<NodeId> {
        let stored = self.base.affiliates(other).map(|node| node.id);
        (stored.chain(self.added_affiliates.get(&other).into_iter().flatten().copied()))
            .filter(|&id| {
                self.node(id).is_some_and(|node| node.fields.affiliation_id == Some(other))
            })
            .collect()
    }

    /// Checks the affiliations that the batch sets, and those that its moves bring into one line. A
    /// node is reported once, at the change that set its affiliation if there is one.
    pub(super) fn check_affiliations(&self) -> Vec<Problem> {
        if self.base.affiliation_count() == 0 && self.added_affiliates.is_empty() {
            return Vec::new();
        }
        let (mut problems, mut checked) = (Vec::new(), HashSet::new());
        let mut check =
            |index: usize, node: &Node, field| {
                if checked.insert(node.id) {
                    let broken = self.check_affiliation(node).err();
                    problems.extend(broken.map(|problem| {
                        problem.with_field(field).with_node(node.id).with_index(index)
                    }));
                }
            };
        for (index, node) in self.changed_nodes(|edit| edit.affiliation_change) {
            check(index, node, "affiliationId");
        }
        for (index, top) in self.changed_nodes(|edit| edit.parent_change) {
            let above = top.parent_id.map(|parent| self.path_to_root(parent)).unwrap_or_default();
            for node in self.moved_with(top.id).into_iter().filter_map(|id| self.node(id)) {
                let pairs = above.iter().flat_map(|&ancestor| [(node, ancestor), (ancestor, node)]);
                for (node, _) in
                    pairs.filter(|(node, other)| node.fields.affiliation_id == Some(other.id))
                {
                    check(index, node, "parentId");
                }
            }
        }
        problems
    }

    /// An affiliation with a node that the batch deletes is reported at the delete.
    fn check_affiliation(&self, node: &Node) -> Result<(), Problem> {
        let Some(other) = node.fields.affiliation_id.and_then(|id| self.node(id)) else {
            return Ok(());
        };
        let is_in_line =
            self.is_at_or_below(node.id, other.id) || self.is_at_or_below(other.id, node.id);
        rules::affiliation_invalid(node, other, is_in_line)
    }
}
