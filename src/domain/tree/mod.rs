//! One revision of an organization's tree, as an immutable value.
//!
//! The maps are persistent: a clone is cheap, and a changed tree shares all unchanged parts with
//! the old one. Rows written with SQL may hold a cycle or lack a parent, so every traversal is
//! bounded.

mod collator;
mod enums;
mod metadata;
mod node;
pub mod position;
mod siblings;

use std::{hash::Hash, sync::Arc};

use super::{Diff, NodeId, PersistentMap, access::ScopeCache};

pub use self::{
    collator::Collator,
    enums::{NodeStatus, NodeType},
    metadata::Metadata,
    node::{FieldValue, Fields, Node, Patch},
    siblings::{Chunk, SiblingOrder, Siblings, next_sort_order},
};

/// Bounds `path_to_root` in a broken tree. A valid one has at most five levels.
const MAX_PATH_LENGTH: usize = 32;

/// The memory of a node's struct, its allocations' headers, and its share of the four maps.
const BYTES_PER_NODE: usize = 720;
/// What an affiliated node adds: its place among the affiliates, and its share of the scope cache.
const BYTES_PER_AFFILIATION: usize = 100 + ScopeCache::BYTES_PER_AFFILIATION;

#[derive(Clone, Default)]
pub struct Tree {
    collator: Collator,
    nodes: PersistentMap<NodeId, Arc<Node>>,
    /// By parent; the root is the child of `None`. A leaf has no entry.
    children: PersistentMap<Option<NodeId>, Siblings>,
    by_external_id: PersistentMap<Arc<str>, NodeId>,
    by_bufdir_unit_id: PersistentMap<Arc<str>, NodeId>,
    /// By the node that they are affiliated with, in the order of their names.
    affiliates: PersistentMap<NodeId, Siblings>,
    affiliation_count: usize,
    bytes: usize,
    /// Clones share it, and a changed tree starts with an empty one.
    pub(super) scope_cache: ScopeCache,
}

impl Tree {
    pub fn new(collator: Collator, nodes: impl IntoIterator<Item = Arc<Node>>) -> Self {
        let mut tree = Self { collator, ..Self::default() };
        nodes.into_iter().for_each(|node| tree.insert(node));
        tree
    }

    /// A copy with the diffs applied. There must be at most one for each node.
    pub fn with_diffs(&self, diffs: &[Diff]) -> Self {
        self.with_states(diffs.iter().map(|diff| (diff.id, diff.after.as_ref())))
    }

    /// A copy in which each of these nodes has the given state, or is removed if that is `None`.
    pub fn with_states<'a>(
        &self,
        states: impl Iterator<Item = (NodeId, Option<&'a Arc<Node>>)> + Clone,
    ) -> Self {
        let mut tree = Self { scope_cache: ScopeCache::default(), ..self.clone() };
        // Remove all before inserting any, since an external id or a Bufdir id may pass from one
        // node to another.
        states.clone().for_each(|(id, _)| tree.remove(id));
        states.filter_map(|(_, node)| node.cloned()).for_each(|node| tree.insert(node));
        tree
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Roughly the memory that the tree takes.
    pub fn bytes(&self) -> usize {
        self.bytes + self.affiliation_count * BYTES_PER_AFFILIATION
    }

    /// Every node, in no order.
    pub fn nodes(&self) -> impl Iterator<Item = &Arc<Node>> {
        self.nodes.values()
    }

    pub fn get(&self, id: NodeId) -> Option<&Arc<Node>> {
        self.nodes.get(&id)
    }

    pub fn root(&self) -> Option<&Arc<Node>> {
        self.children.get(&None)?.iter().next()
    }

    pub fn by_external_id(&self, id: &str) -> Option<&Arc<Node>> {
        self.get(*self.by_external_id.get(id)?)
    }

    pub fn by_bufdir_unit_id(&self, id: &str) -> Option<&Arc<Node>> {
        self.get(*self.by_bufdir_unit_id.get(id)?)
    }

    /// In sibling order.
    pub fn children(&self, parent: NodeId) -> impl Iterator<Item = &Arc<Node>> {
        self.find_children(parent).into_iter().flat_map(Siblings::iter)
    }

    /// As [`Self::children`], but `None` for a leaf.
    pub fn find_children(&self, parent: NodeId) -> Option<&Siblings> {
        self.children.get(&Some(parent))
    }

    pub fn child_count(&self, parent: NodeId) -> usize {
        self.find_children(parent).map_or(0, Siblings::len)
    }

    /// The nodes that are affiliated with this one, by name.
    pub fn affiliates(&self, id: NodeId) -> impl Iterator<Item = &Arc<Node>> {
        self.affiliates.get(&id).into_iter().flat_map(Siblings::iter)
    }

    /// The ids that some node is affiliated with, in no order.
    pub fn ids_with_affiliates(&self) -> impl Iterator<Item = NodeId> {
        self.affiliates.keys().copied()
    }

    /// The number of nodes that have an affiliation.
    pub fn affiliation_count(&self) -> usize {
        self.affiliation_count
    }

    /// The node, its parent, and so on to the root. Empty if there is no such node.
    pub fn path_to_root(&self, id: NodeId) -> Vec<&Arc<Node>> {
        let mut path: Vec<&Arc<Node>> = Vec::with_capacity(5);
        let mut next = self.get(id);
        while let Some(node) = next {
            if path.len() == MAX_PATH_LENGTH || path.iter().any(|passed| passed.id == node.id) {
                break;
            }
            path.push(node);
            next = node.parent_id.and_then(|parent| self.get(parent));
        }
        path
    }

    /// The ids from the root down to the node. Empty if there is no such node.
    pub fn lineage(&self, id: NodeId) -> Vec<NodeId> {
        self.path_to_root(id).iter().rev().map(|node| node.id).collect()
    }

    /// Bytes that compare as the names do in the organization's locale.
    pub fn sort_key(&self, name: &str) -> Arc<[u8]> {
        self.collator.sort_key(name)
    }

    pub fn sibling_order(&self, node: &Node) -> SiblingOrder {
        SiblingOrder(node.fields.sort_order, self.sort_key(&node.fields.name), node.id)
    }

    fn insert(&mut self, node: Arc<Node>) {
        if let Some(id) = &node.fields.external_id {
            self.by_external_id.insert(id.clone(), node.id);
        }
        if let Some(id) = &node.fields.bufdir_unit_id {
            self.by_bufdir_unit_id.insert(id.clone(), node.id);
        }
        self.bytes += BYTES_PER_NODE + node.text_bytes();
        self.nodes.insert(node.id, node.clone());

        // Nodes come in any order, so a node's children may be here before it.
        let has_children = self.find_children(node.id).is_some();
        let (order, parent) = (self.sibling_order(&node), node.parent_id);
        if let Some(id) = node.fields.affiliation_id {
            self.affiliates.entry(id).or_default().insert(order.by_name(), node.clone());
            self.affiliation_count += 1;
        }
        let siblings = self.children.entry(parent).or_default();
        siblings.may_have_children |= has_children;
        siblings.insert(order, node);
        if siblings.len() == 1
            && let Some(parent) = parent.and_then(|id| self.nodes.get(&id))
            && let Some(parents_siblings) = self.children.get_mut(&parent.parent_id)
        {
            parents_siblings.may_have_children = true;
        }
    }

    fn remove(&mut self, id: NodeId) {
        let Some(node) = self.nodes.remove(&id) else { return };
        if let Some(id) = &node.fields.external_id {
            self.by_external_id.remove(id);
        }
        if let Some(id) = &node.fields.bufdir_unit_id {
            self.by_bufdir_unit_id.remove(id);
        }
        self.bytes -= BYTES_PER_NODE + node.text_bytes();
        let order = self.sibling_order(&node);
        if let Some(id) = node.fields.affiliation_id {
            remove_from_list(&mut self.affiliates, &id, &order.by_name());
            self.affiliation_count -= 1;
        }
        remove_from_list(&mut self.children, &node.parent_id, &order);
    }
}

/// A list that becomes empty is removed.
fn remove_from_list<K: Clone + Eq + Hash>(
    lists: &mut PersistentMap<K, Siblings>,
    key: &K,
    order: &SiblingOrder,
) {
    if let Some(list) = lists.get_mut(key) {
        list.remove(order);
        if list.len() == 0 {
            lists.remove(key);
        }
    }
}
