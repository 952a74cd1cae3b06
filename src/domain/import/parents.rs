//! Decides which parent each of a file's nodes has after the import.

use std::collections::HashMap;

use super::{DesiredNode, DesiredTree, Parent, ParentCheck, matching::find_unlisted};
use crate::{
    domain::{NodeId, OrgId, Problem, ProblemCode, View, VisibleNode},
    messages::{Message, quote},
};

pub struct ParentResolver<'a> {
    pub view: &'a View,
    pub org: OrgId,
    pub desired: &'a DesiredTree,
    /// For each entry, the id of its node.
    pub ids: &'a [NodeId],
    /// For each entry, the existing node that it matches, if any.
    pub matches: &'a [Option<VisibleNode<'a>>],
    /// Stands for a parent that is not found. No node has this id.
    pub unknown_parent_id: NodeId,
}

impl ParentResolver<'_> {
    /// The parent of each listed node. If two entries are the same node, the first decides.
    pub fn resolve(&self, errors: &mut Vec<Problem>) -> HashMap<NodeId, Option<NodeId>> {
        let lists_root = self.view.root().is_none_or(|root| self.ids.contains(&root.id()));
        let is_one_branch = self.desired.parentless_count() == 1 && !lists_root;
        let mut parents = HashMap::new();
        for (index, &id) in self.ids.iter().enumerate() {
            let parent = self.parent_of(index, is_one_branch).unwrap_or_else(|problem| {
                errors.push(problem);
                Some(self.unknown_parent_id)
            });
            parents.entry(id).or_insert(parent);
        }
        for check in &self.desired.parent_checks {
            if !self.passes(check, parents[&self.ids[check.entry]]) {
                errors.push(check.problem.clone());
            }
        }
        parents
    }

    fn parent_of(&self, index: usize, is_one_branch: bool) -> Result<Option<NodeId>, Problem> {
        let Self { view, org, desired, ids, .. } = *self;
        let entry = &desired.entries[index];
        Ok(match (&entry.parent, self.matches[index]) {
            (_, Some(existing)) if !desired.gives_parents => existing.parent_id(),
            // The top node of a branch keeps its parent.
            (Parent::None, Some(existing)) if is_one_branch => existing.parent_id(),
            (Parent::None, _) => None,
            // The option `root` puts every top row under the root, but this row is the root itself.
            (Parent::Entry(root), _)
                if desired.added_root == Some(*root) && ids[*root] == ids[index] =>
            {
                None
            }
            (Parent::Entry(parent), _) => Some(ids[*parent]),
            (Parent::Outside { id, key }, _) => {
                let parent = find_unlisted(view, org, *id, key);
                Some(parent.ok_or_else(|| unknown_parent_problem(entry, key))?.id())
            }
            (Parent::Unknown, _) => Some(self.unknown_parent_id),
        })
    }

    fn passes(&self, check: &ParentCheck, parent: Option<NodeId>) -> bool {
        match find_unlisted(self.view, self.org, check.key.parse().ok(), &check.key) {
            Some(node) => parent == Some(node.id()),
            // Where both cells point outside the file, one that finds the parent is enough.
            None => matches!(self.desired.entries[check.entry].parent, Parent::Outside { .. }),
        }
    }
}

fn unknown_parent_problem(entry: &DesiredNode, key: &str) -> Problem {
    let message = Message::ParentUnknown { parent: quote(key), name: quote(entry.name()) };
    Problem::new(ProblemCode::NotFound, message).with_field("parentId").with_line(entry.line)
}
