//! What a valid batch does that may not be meant. A warning tells only of nodes that the caller
//! sees, and of grants that she manages.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::Draft;
use crate::{
    domain::{Node, NodeId, NodeStatus, Permission, Problem, ProblemCode as Code, Tree},
    messages::{Message, quote},
};

/// The most subjects that one warning names.
const MAX_NAMED: usize = 5;

type Subjects<'a> = BTreeSet<&'a str>;

impl Draft<'_> {
    /// `tree` is the result of the batch.
    pub(super) fn find_warnings(&self, tree: &Tree) -> Vec<Problem> {
        let mut warnings = self.warn_of_inactive_ancestors(tree);
        warnings.extend(self.warn_of_duplicate_names(tree));
        warnings.extend(self.warn_of_grants(tree));
        warnings
    }

    /// For nodes that are put under an ancestor that is not active, or are made active there.
    fn warn_of_inactive_ancestors(&self, tree: &Tree) -> Vec<Problem> {
        let is_active = |node: &Node| node.fields.status == NodeStatus::Active;
        let warnings = self.edits.values().filter_map(|edit| {
            let (node, old) = (tree.get(edit.node.id)?, self.base.get(edit.node.id));
            let (index, field) = match old.filter(|old| old.parent_id == node.parent_id) {
                None => (edit.parent_change?, "parentId"),
                Some(old) if !is_active(old) && is_active(node) => (edit.status_change?, "status"),
                Some(_) => return None,
            };
            let ancestors = tree.path_to_root(node.parent_id?);
            let ancestor = ancestors.into_iter().find(|ancestor| !is_active(ancestor))?.quoted();
            let message = Message::ParentNotActive { node: node.quoted(), ancestor };
            Some(warning(Code::ParentNotActive, message, field, node.id, index))
        });
        warnings.collect()
    }

    /// For nodes that come to share their name with a sibling. Case makes no difference.
    fn warn_of_duplicate_names(&self, tree: &Tree) -> Vec<Problem> {
        let key = |node: &Node| node.fields.name.to_lowercase();
        let mut newcomers: HashMap<NodeId, BTreeMap<usize, &Node>> = HashMap::new();
        let mut is_newcomer = HashSet::new();
        for edit in self.edits.values() {
            let Some(node) = tree.get(edit.node.id) else { continue };
            let index = match self.base.get(node.id) {
                Some(old) if old.parent_id == node.parent_id => {
                    edit.name_change.filter(|_| key(old) != key(node))
                }
                _ => edit.parent_change,
            };
            // The siblings of the node at which a scope starts may be hidden.
            let is_shown = |id| self.base.get(id).is_none() || self.view.has_in_scope(id);
            if let Some((index, parent)) = index.zip(node.parent_id.filter(|&id| is_shown(id))) {
                newcomers.entry(parent).or_default().insert(index, node);
                is_newcomer.insert(node.id);
            }
        }
        let mut warnings = Vec::new();
        for (parent, newcomers) in newcomers {
            let others = tree.children(parent).filter(|child| !is_newcomer.contains(&child.id));
            let mut names: HashSet<_> = others.map(|child| key(child)).collect();
            for (index, node) in newcomers.into_iter().filter(|(_, node)| !names.insert(key(node)))
            {
                let parent = tree.get(parent).map_or_else(|| quote(""), |parent| parent.quoted());
                let message = Message::DuplicateName { node: node.quoted(), parent };
                warnings.push(warning(Code::DuplicateName, message, "name", node.id, index));
            }
        }
        warnings
    }

    /// For deletes that remove grants, and for moves that take grants along or out of a scope.
    fn warn_of_grants(&self, tree: &Tree) -> Vec<Problem> {
        let mut removed = Vec::new();
        for edit in self.edits.values() {
            let Some(old) = self.base.get(edit.node.id) else { continue };
            let moved = edit.parent_change.filter(|_| old.parent_id != edit.node.parent_id);
            removed.extend(edit.delete_change.or(moved).map(|index| (index, old)));
        }
        if removed.is_empty() {
            return Vec::new();
        }
        let by_node = self.managed_grants_by_node();
        let subjects_on = |id: NodeId| by_node.get(&Some(id)).into_iter().flatten().copied();

        let mut carried: HashMap<_, _> =
            removed.iter().map(|(_, node)| (node.id, Subjects::new())).collect();
        for id in by_node.keys().flatten() {
            let nearest = tree.path_to_root(*id).into_iter().find(|n| carried.contains_key(&n.id));
            if let Some(subjects) = nearest.and_then(|node| carried.get_mut(&node.id)) {
                subjects.extend(subjects_on(*id));
            }
        }

        let mut warnings = Vec::new();
        for (index, node) in removed {
            let mut warn = |code, field, subjects: Subjects<'_>, message: fn(_, _) -> Message| {
                if !subjects.is_empty() {
                    let message = message(node.quoted(), name_subjects(&subjects));
                    warnings.push(warning(code, message, field, node.id, index));
                }
            };
            if tree.get(node.id).is_none() {
                let message = |node, subjects| Message::GrantsDeleted { node, subjects };
                warn(Code::GrantsDeleted, "id", subjects_on(node.id).collect(), message);
                continue;
            }
            let message = |node, subjects| Message::GrantsMoved { node, subjects };
            warn(
                Code::GrantsMoved,
                "parentId",
                carried.remove(&node.id).unwrap_or_default(),
                message,
            );

            let [before, after] = [self.base, tree].map(|tree| tree.path_to_root(node.id));
            let covering: Vec<_> = after.iter().map(|node| Some(node.id)).chain([None]).collect();
            let keeps_it = |subject: &&str| {
                covering.iter().filter_map(|id| by_node.get(id)).any(|on| on.contains(subject))
            };
            let left = before.iter().filter(|node| !covering.contains(&Some(node.id)));
            let losing = left.flat_map(|node| subjects_on(node.id)).filter(|s| !keeps_it(s));
            let message = |node, subjects| Message::AccessLost { node, subjects };
            warn(Code::AccessLost, "parentId", losing.collect(), message);
        }
        warnings
    }

    /// The subjects of the grants and the names of the keys that the caller manages, by their nodes.
    fn managed_grants_by_node(&self) -> HashMap<Option<NodeId>, Subjects<'_>> {
        let mut by_node: HashMap<_, Subjects<'_>> = HashMap::new();
        for grant in self.context.grants.in_force(self.context.now) {
            by_node.entry(grant.node_id).or_default().insert(grant.holder());
        }
        by_node.retain(|node, _| self.view.allows(Permission::ManageAccess, *node));
        by_node
    }
}

fn name_subjects(subjects: &Subjects<'_>) -> Box<Message> {
    let named = subjects.iter().take(MAX_NAMED).map(|subject| quote(subject)).collect();
    Message::ListAndMore { named, more: subjects.len().saturating_sub(MAX_NAMED) }.into()
}

fn warning(
    code: Code,
    message: Message,
    field: &'static str,
    node: NodeId,
    index: usize,
) -> Problem {
    Problem::new(code, message).with_field(field).with_node(node).with_index(index)
}
