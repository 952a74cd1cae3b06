//! What a valid batch does that may not be meant. A warning tells only of nodes that the caller
//! sees.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Draft;
use crate::{
    domain::{Node, NodeId, NodeStatus, Problem, ProblemCode as Code, Tree},
    messages::{Message, quote},
};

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
}

pub(super) fn warning(
    code: Code,
    message: Message,
    field: &'static str,
    node: NodeId,
    index: usize,
) -> Problem {
    Problem::new(code, message).with_field(field).with_node(node).with_index(index)
}
