//! What a valid batch does to grants. A warning tells only of those that the caller manages.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Draft, warnings::warning};
use crate::{
    domain::{Node, NodeId, Permission, Problem, ProblemCode as Code, Rights, Tree},
    messages::{Message, quote},
};

type Subjects<'a> = BTreeSet<&'a str>;
type SubjectsByNode<'a> = HashMap<Option<NodeId>, Subjects<'a>>;

impl Draft<'_> {
    /// For deletes that remove grants, for moves that take grants along or out of a scope, and for the
    /// grants that stay on a merged node.
    pub(super) fn warn_of_grants(&self, tree: &Tree) -> Vec<Problem> {
        let mut removed = Vec::new();
        for edit in self.edits.values() {
            let Some(old) = self.base.get(edit.node.id) else { continue };
            let moved = edit.parent_change.filter(|_| old.parent_id != edit.node.parent_id);
            removed.extend(edit.delete_change.or(moved).map(|index| (index, old)));
        }
        if removed.is_empty() && self.merges.is_empty() {
            return Vec::new();
        }
        let by_node = self.managed_grants_by_node();
        let subjects_on = |id: NodeId| by_node.get(&Some(id)).into_iter().flatten().copied();
        let mut warnings = Vec::new();
        let mut warn = |(index, node): (usize, &Node),
                        (code, field),
                        subjects: Subjects<'_>,
                        message: &dyn Fn(_, _) -> Message| {
            if !subjects.is_empty() {
                let subjects = Message::first_few(subjects.into_iter().map(quote));
                warnings.push(warning(
                    code,
                    message(node.quoted(), subjects),
                    field,
                    node.id,
                    index,
                ));
            }
        };

        let mut merged = HashSet::new();
        for (&index, &(id, into)) in &self.merges {
            let Some((node, successor)) = tree.get(id).zip(tree.get(into)) else { continue };
            let message = |node, subjects| Message::GrantsStay {
                node,
                subjects,
                successor: successor.quoted(),
            };
            warn((index, node), (Code::GrantsMoved, "id"), subjects_on(id).collect(), &message);
            merged.insert(id);
        }

        let mut carried: HashMap<_, _> =
            removed.iter().map(|(_, node)| (node.id, Subjects::new())).collect();
        for id in by_node.keys().flatten().filter(|id| !merged.contains(id)) {
            let nearest = tree.path_to_root(*id).into_iter().find(|n| carried.contains_key(&n.id));
            if let Some(subjects) = nearest.and_then(|node| carried.get_mut(&node.id)) {
                subjects.extend(subjects_on(*id));
            }
        }

        for (index, node) in removed {
            if tree.get(node.id).is_none() {
                let message = |node, subjects| Message::GrantsDeleted { node, subjects };
                warn(
                    (index, node),
                    (Code::GrantsDeleted, "id"),
                    subjects_on(node.id).collect(),
                    &message,
                );
                continue;
            }
            let subjects = carried.remove(&node.id).unwrap_or_default();
            let message = |node, subjects| Message::GrantsMoved { node, subjects };
            warn((index, node), (Code::GrantsMoved, "parentId"), subjects, &message);

            // The warnings about a merged node tell of its children too.
            if self.merges.get(&index).is_none_or(|(merged, _)| *merged == node.id) {
                let message = |node, subjects| Message::AccessLost { node, subjects };
                let losing = self.find_subjects_who_lose(node.id, tree, &by_node);
                warn((index, node), (Code::AccessLost, "parentId"), losing, &message);
            }
        }
        warnings
    }

    /// Those with a grant above the node's old place, and none that covers it in `tree`.
    fn find_subjects_who_lose<'a>(
        &self,
        id: NodeId,
        tree: &Tree,
        by_node: &SubjectsByNode<'a>,
    ) -> Subjects<'a> {
        let [before, after] = [self.base, tree].map(|tree| tree.path_to_root(id));
        let covering: Vec<_> = after.iter().map(|node| Some(node.id)).chain([None]).collect();
        let keeps_it_as_affiliate = |subject: &str| {
            let grants = self.context.grants.of_subject(subject, self.context.now);
            let managed = grants
                .filter(|grant| grant.with_affiliates && by_node.contains_key(&grant.node_id));
            Rights::from_grants(managed).covers(tree, Permission::Read, id)
        };
        let keeps_it = |subject: &&str| {
            covering.iter().filter_map(|id| by_node.get(id)).any(|on| on.contains(subject))
                || tree.affiliation_count() > 0 && keeps_it_as_affiliate(subject)
        };
        let left = before.iter().filter(|node| !covering.contains(&Some(node.id)));
        let subjects = left.filter_map(|node| by_node.get(&Some(node.id))).flatten().copied();
        subjects.filter(|subject| !keeps_it(subject)).collect()
    }

    /// The subjects of the grants and the names of the keys that the caller manages, by their nodes.
    fn managed_grants_by_node(&self) -> SubjectsByNode<'_> {
        let mut by_node = SubjectsByNode::new();
        for grant in self.context.grants.in_force(self.context.now) {
            by_node.entry(grant.node_id).or_default().insert(grant.holder());
        }
        by_node.retain(|node, _| self.view.allows(Permission::ManageAccess, *node));
        by_node
    }
}
