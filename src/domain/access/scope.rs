//! A part of an organization: all of it, or some subtrees.

use std::{collections::BTreeSet, sync::Arc};

use crate::domain::{Node, NodeId};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope {
    is_everything: bool,
    /// Empty if `is_everything`, so that equal scopes compare as equal.
    roots: BTreeSet<NodeId>,
}

impl Scope {
    pub(super) fn everything() -> Self {
        Self { is_everything: true, roots: BTreeSet::new() }
    }

    pub fn is_everything(&self) -> bool {
        self.is_everything
    }

    pub fn is_empty(&self) -> bool {
        !self.is_everything && self.roots.is_empty()
    }

    /// The nodes at which the subtrees start, in the order of their ids.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> {
        self.roots.iter().copied()
    }

    /// Whether the scope is everything or starts at this node. Its ancestors are not considered.
    pub fn covers_subtree_of(&self, id: NodeId) -> bool {
        self.is_everything || self.starts_at(id)
    }

    /// Whether the scope is everything, or starts at the first of these nodes or above it.
    pub(super) fn covers(&self, path_to_root: &[&Arc<Node>]) -> bool {
        self.is_everything || path_to_root.iter().any(|node| self.starts_at(node.id))
    }

    pub fn starts_at(&self, id: NodeId) -> bool {
        self.roots.contains(&id)
    }

    /// Adds the subtree of a node, or with `None` the whole organization.
    pub(super) fn add(&mut self, root: Option<NodeId>) {
        match root {
            None => *self = Self::everything(),
            Some(id) if !self.is_everything => drop(self.roots.insert(id)),
            Some(_) => {}
        }
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        if other.is_everything {
            self.add(None);
        }
        other.roots().for_each(|root| self.add(Some(root)));
    }
}
