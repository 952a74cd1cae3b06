//! Validates a batch of changes by applying it to a draft of the tree.
//!
//! Changes apply in order (`apply`), each within the caller's rights (`authorize`). The rules about
//! the tree's shape are checked only on the result (`shape`, `affiliations`), so the steps in between may break
//! them. A valid result may still get `warnings` and `grant_warnings`.

mod affiliations;
mod apply;
mod authorize;
mod grant_warnings;
mod merge;
mod shape;
mod warnings;

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use chrono::{DateTime, Utc};
use indexmap::{IndexMap, IndexSet};

use crate::domain::{
    Change, Diff, Grants, Node, NodeId, Problem, Rights, Tree, UserId, View, integrity,
};

/// What validation needs besides the tree and the changes.
pub struct BatchContext {
    pub rights: Rights,
    /// Everyone's, for the warnings.
    pub grants: Arc<Grants>,
    pub actor: Option<UserId>,
    pub now: DateTime<Utc>,
    /// Of the ids that the changes create, those that are in use outside this tree.
    pub taken_ids: HashSet<NodeId>,
    /// Of the nodes that the changes delete, those that have activities.
    pub with_activities: HashSet<NodeId>,
}

#[derive(Default)]
pub struct BatchResult {
    /// The tree after the changes. `None` when they are refused.
    pub tree: Option<Tree>,
    pub diffs: Vec<Diff>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// The indexes of the changes that fail only because another one does.
    pub blocked: Vec<usize>,
}

pub fn validate_batch(tree: &Tree, changes: &[Change], context: &BatchContext) -> BatchResult {
    let mut draft = Draft {
        base: tree,
        view: View::new(tree.clone(), context.rights.clone()),
        context,
        created: changes.iter().filter_map(Change::created_node).collect(),
        edits: IndexMap::new(),
        added_children: HashMap::new(),
        added_affiliates: HashMap::new(),
        merges: IndexMap::new(),
        result: BatchResult::default(),
    };
    for (index, change) in changes.iter().enumerate() {
        draft.apply(index, change);
    }
    draft.validate_shape();
    draft.finish()
}

struct Draft<'a> {
    base: &'a Tree,
    /// The caller's view of `base`.
    view: View,
    context: &'a BatchContext,
    /// The ids that any change of the batch asks to create.
    created: HashSet<NodeId>,
    edits: IndexMap<NodeId, Edit>,
    /// By parent, the nodes that some change has put under it. A later one may have moved them on.
    added_children: HashMap<NodeId, IndexSet<NodeId>>,
    /// The same for affiliations.
    added_affiliates: HashMap<NodeId, IndexSet<NodeId>>,
    /// By the index of its change, each merge that was made: the node, and its successor.
    merges: IndexMap<usize, (NodeId, NodeId)>,
    result: BatchResult,
}

/// A node that the batch has touched. Each `_change` field is the index of the change that last set
/// that value, which is where a problem with the value is reported.
struct Edit {
    node: Node,
    parent_change: Option<usize>,
    delete_change: Option<usize>,
    name_change: Option<usize>,
    status_change: Option<usize>,
    external_id_change: Option<usize>,
    bufdir_unit_id_change: Option<usize>,
    affiliation_change: Option<usize>,
}

impl Edit {
    fn new(node: Node) -> Self {
        Self {
            node,
            parent_change: None,
            delete_change: None,
            name_change: None,
            status_change: None,
            external_id_change: None,
            bufdir_unit_id_change: None,
            affiliation_change: None,
        }
    }
}

impl Draft<'_> {
    /// The node with the changes so far applied.
    fn node(&self, id: NodeId) -> Option<&Node> {
        match self.edits.get(&id) {
            Some(edit) => edit.delete_change.is_none().then_some(&edit.node),
            None => self.base.get(id).map(Arc::as_ref),
        }
    }

    fn edit(&mut self, id: NodeId) -> Option<&mut Edit> {
        if !self.edits.contains_key(&id) {
            self.edits.insert(id, Edit::new(Node::clone(self.base.get(id)?)));
        }
        self.edits.get_mut(&id)
    }

    /// The node's children with the changes so far applied.
    fn children(&self, parent: NodeId) -> IndexSet<NodeId> {
        let stored = self.base.children(parent).map(|child| child.id);
        (stored.chain(self.added_children.get(&parent).into_iter().flatten().copied()))
            .filter(|&id| self.node(id).is_some_and(|node| node.parent_id == Some(parent)))
            .collect()
    }

    /// The node and its ancestors, with the changes so far applied. It ends where a cycle would begin
    /// again, and in a branch that is far too deep.
    fn path_to_root(&self, id: NodeId) -> Vec<&Node> {
        const MAX_LENGTH: usize = 32;
        let mut path: Vec<&Node> = Vec::new();
        let mut next = self.node(id);
        while let Some(node) = next.filter(|node| {
            path.len() < MAX_LENGTH && path.iter().all(|passed| passed.id != node.id)
        }) {
            path.push(node);
            next = node.parent_id.and_then(|parent| self.node(parent));
        }
        path
    }

    fn is_at_or_below(&self, id: NodeId, top: NodeId) -> bool {
        self.path_to_root(id).iter().any(|node| node.id == top)
    }

    fn finish(mut self) -> BatchResult {
        let mut result = std::mem::take(&mut self.result);
        if result.errors.is_empty() {
            let to_diff = |edit| to_diff(self.base, edit, self.context.now);
            let mut diffs: Vec<_> = self.edits.values().filter_map(to_diff).collect();
            Diff::sort(&mut diffs);
            let tree = self.base.with_diffs(&diffs);
            result.errors = check_positions(&tree, &diffs);
            result.warnings.extend(self.find_warnings(&tree));
            if result.errors.is_empty() {
                (result.tree, result.diffs) = (Some(tree), diffs);
            }
        }
        for problem in result.errors.iter_mut().chain(&mut result.warnings) {
            self.name_field_of_merge(problem);
        }
        result.errors.sort_by_key(|problem| problem.index);
        result.warnings.sort_by_key(|problem| problem.index);
        result
    }
}

/// `None` if the node ends up as it was.
fn to_diff(base: &Tree, edit: &Edit, now: DateTime<Utc>) -> Option<Diff> {
    let (mut node, delete_change) = (edit.node.clone(), edit.delete_change);
    let (id, before) = (node.id, base.get(node.id).cloned());
    match (before.as_deref(), delete_change) {
        (None, Some(_)) => return None,
        (Some(old), None) if *old == node => return None,
        (Some(old), None) => (node.version, node.updated_at) = (old.version.saturating_add(1), now),
        _ => {}
    }
    Some(Diff { id, before, after: delete_change.is_none().then(|| Arc::new(node)) })
}

/// A last safety check: every path and depth that will be written agrees with the new tree.
fn check_positions(tree: &Tree, diffs: &[Diff]) -> Vec<Problem> {
    let mut positions = integrity::position_resolver(tree);
    let moved = diffs.iter().filter_map(|diff| {
        let old = diff.before.as_ref().map(|node| (&node.path, node.depth));
        diff.after.as_ref().filter(|node| old != Some((&node.path, node.depth)))
    });
    moved
        .flat_map(|node| integrity::check_position(tree, node, &positions.resolve(node.id)))
        .filter_map(Result::err)
        .collect()
}
