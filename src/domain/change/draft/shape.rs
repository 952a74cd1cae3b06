//! Checks the rules about a tree's shape on the result of a whole batch, and computes the new paths
//! and depths.

use std::{collections::HashMap, sync::Arc};

use super::{Draft, Edit};
use crate::{
    domain::{
        Node, NodeId, Problem, ProblemCode, Tree, rules,
        tree::position::{Position, PositionResolver},
    },
    messages::{Message, Quoted, quote},
};

/// A value that only one node of an organization may have.
struct UniqueId {
    code: ProblemCode,
    field: &'static str,
    /// Builds the message from the value, and from the name of its holder if the caller may know it.
    taken_message: fn(Quoted, Option<Quoted>) -> Message,
    value: fn(&Node) -> Option<&str>,
    change_index: fn(&Edit) -> Option<usize>,
    stored_holder: for<'a> fn(&'a Tree, &str) -> Option<&'a Arc<Node>>,
}

const EXTERNAL_ID: UniqueId = UniqueId {
    code: ProblemCode::ExternalIdTaken,
    field: "externalId",
    taken_message: |id, holder| match holder {
        Some(node) => Message::ExternalIdTakenBy { id, node },
        None => Message::ExternalIdTaken { id },
    },
    value: |node| node.fields.external_id.as_deref(),
    change_index: |edit| edit.external_id_change,
    stored_holder: Tree::by_external_id,
};

const BUFDIR_UNIT_ID: UniqueId = UniqueId {
    code: ProblemCode::BufdirUnitIdTaken,
    field: "bufdirUnitId",
    taken_message: |id, holder| match holder {
        Some(node) => Message::BufdirUnitIdTakenBy { id, node },
        None => Message::BufdirUnitIdTaken { id },
    },
    value: |node| node.fields.bufdir_unit_id.as_deref(),
    change_index: |edit| edit.bufdir_unit_id_change,
    stored_holder: Tree::by_bufdir_unit_id,
};

impl Draft<'_> {
    pub(super) fn validate_shape(&mut self) {
        let problems = [
            self.check_roots(),
            self.check_deletes(),
            self.check_unique(&EXTERNAL_ID),
            self.check_unique(&BUFDIR_UNIT_ID),
            self.check_affiliations(),
        ];
        self.result.errors.extend(problems.into_iter().flatten());
        self.check_and_set_positions();
    }

    pub(super) fn set_position(&mut self, id: NodeId, position: &Position) {
        if let Position::Rooted { depth, path } = position
            && let Some(edit) = self.edit(id)
        {
            (edit.node.path, edit.node.depth) = (path.to_string(), *depth as i32);
        }
    }

    /// The nodes in which a change has set one value, each with that change's index, in the batch's
    /// order. `change_index` picks the value. Deleted nodes are left out.
    pub(super) fn changed_nodes(
        &self,
        change_index: fn(&Edit) -> Option<usize>,
    ) -> Vec<(usize, &Node)> {
        let live = self.edits.values().filter(|edit| edit.delete_change.is_none());
        let mut nodes: Vec<_> =
            live.filter_map(|edit| Some((change_index(edit)?, &edit.node))).collect();
        nodes.sort_by_key(|(index, _)| *index);
        nodes
    }

    /// The stored root stays the root if it still has no parent. Otherwise the first new one does.
    fn check_roots(&self) -> Vec<Problem> {
        let mut new_roots = self.changed_nodes(|edit| edit.parent_change);
        new_roots.retain(|(_, node)| node.parent_id.is_none());
        let old_root = self.base.root().and_then(|root| self.node(root.id));
        let old_root = old_root.filter(|node| node.parent_id.is_none());
        let Some(root) = old_root.or(new_roots.first().map(|(_, node)| *node)) else {
            return Vec::new();
        };
        let check = |&(index, node): &(usize, &Node)| {
            Some(rules::root_node_no_parent(node, root).err()?.with_node(node.id).with_index(index))
        };
        new_roots.iter().filter_map(check).collect()
    }

    fn check_deletes(&self) -> Vec<Problem> {
        let mut problems = Vec::new();
        for (index, node) in
            self.edits.values().filter_map(|edit| Some((edit.delete_change?, &edit.node)))
        {
            let checks = [
                rules::delete_requires_no_children(node, self.children(node.id).len()),
                rules::node_has_activities(node, self.context.with_activities.contains(&node.id)),
                rules::node_has_affiliates(node, !self.affiliates(node.id).is_empty()),
            ];
            let broken = checks.into_iter().filter_map(Result::err);
            problems.extend(broken.map(|problem| problem.with_node(node.id).with_index(index)));
        }
        problems
    }

    /// Where nodes share a value, it stays with the one that had it stored, or else with the
    /// earliest change. The others are reported.
    fn check_unique(&self, unique: &UniqueId) -> Vec<Problem> {
        let mut holders = HashMap::new();
        let mut problems = Vec::new();
        for (index, node) in self.changed_nodes(unique.change_index) {
            let Some(value) = (unique.value)(node) else { continue };
            let holder = *holders.entry(value).or_insert_with(|| {
                let stored = (unique.stored_holder)(self.base, value);
                let stored = stored.and_then(|holder| self.node(holder.id));
                stored.filter(|holder| (unique.value)(holder) == Some(value)).unwrap_or(node)
            });
            if holder.id != node.id {
                let is_from_this_batch = self.base.get(holder.id).is_none();
                let may_be_named = is_from_this_batch || self.view.has_in_scope(holder.id);
                let message =
                    (unique.taken_message)(quote(value), may_be_named.then(|| holder.quoted()));
                let problem = Problem::new(unique.code, message).with_field(unique.field);
                problems.push(problem.with_node(node.id).with_index(index));
            }
        }
        problems
    }

    /// Checks each created or moved node for a cycle and for its depth, and sets the path and depth
    /// of it and its descendants.
    fn check_and_set_positions(&mut self) {
        let mut positions = PositionResolver::new(|id| self.node(id).map(|node| node.parent_id));
        let (mut resolved, mut problems, mut detached) = (Vec::new(), Vec::new(), Vec::new());
        for (index, node) in self.changed_nodes(|edit| edit.parent_change) {
            let check = match positions.resolve(node.id) {
                Position::Detached => {
                    detached.push((index, node));
                    continue;
                }
                Position::InCycle => Err(rules::own_ancestor(node)),
                _ => {
                    // Stays 0 unless some node is too deep.
                    let mut deepest = 0;
                    for id in self.moved_with(node.id) {
                        let position = positions.resolve(id);
                        if let Position::TooDeep { depth } = position {
                            deepest = deepest.max(depth);
                        }
                        resolved.push((id, position));
                    }
                    rules::depth_limit(node, deepest)
                }
            };
            problems
                .extend(check.err().map(|problem| problem.with_node(node.id).with_index(index)));
        }
        let mut blocked = Vec::new();
        let has_other_errors = !self.result.errors.is_empty() || !problems.is_empty();
        for (index, node) in detached {
            // Another error may be why the node does not reach the root, so it is only counted as
            // blocked by it.
            if has_other_errors {
                blocked.push(index)
            } else {
                problems.push(detached_from_root(node).with_index(index))
            }
        }
        self.result.errors.extend(problems);
        self.result.blocked = blocked;
        resolved.iter().for_each(|(id, position)| self.set_position(*id, position));
    }

    /// The node and the stored descendants that move with it. Branches that the batch moves or
    /// deletes by themselves are left out.
    pub(super) fn moved_with(&self, id: NodeId) -> Vec<NodeId> {
        let keeps_its_parent = |id: &NodeId| {
            self.edits
                .get(id)
                .is_none_or(|edit| edit.parent_change.or(edit.delete_change).is_none())
        };
        let mut moved = vec![id];
        let mut next = 0;
        while let Some(&parent) = moved.get(next) {
            moved.extend(self.base.children(parent).map(|child| child.id).filter(keeps_its_parent));
            next += 1;
        }
        moved
    }
}

/// The node lies below a cycle in the stored rows, which only an outside write can make.
fn detached_from_root(node: &Node) -> Problem {
    let message = Message::Detached { node: node.quoted() };
    Problem::new(ProblemCode::NoCircularReference, message)
        .with_field("parentId")
        .with_node(node.id)
}
