//! The kinds of change to a tree, their validation, and the diffs that they make.

mod consequences;
mod diff;
mod draft;
pub mod revert;
mod stale;
#[cfg(test)]
mod tests;

use std::{collections::HashSet, sync::Arc};

use super::{Node, NodeId, Patch, Problem};

pub use self::{
    consequences::Consequences,
    diff::{ChangeKind, Diff},
    draft::{BatchContext, BatchResult, validate_batch},
    stale::find_stale_values,
};

#[derive(Clone, Debug)]
pub enum Change {
    Create {
        id: NodeId,
        parent: Option<NodeId>,
        values: Patch,
    },
    Update {
        target: Target,
        values: Patch,
    },
    Move {
        target: Target,
        parent: Option<NodeId>,
        sort_order: Option<i32>,
    },
    Delete {
        target: Target,
    },
    Reorder {
        parent: NodeId,
        children: Vec<NodeId>,
    },
    /// Gives a node's children, affiliates and Bufdir id to `into`, and archives it under that.
    Merge {
        target: Target,
        into: NodeId,
    },
    /// Creates a node that was deleted. It keeps its maker, and its versions go on.
    Restore {
        deleted: Arc<Node>,
        values: Patch,
    },
    /// Sets an affiliation that a node has had. The caller need not see the other node, so whoever
    /// makes this change must have checked her right to it.
    RestoreAffiliation {
        id: NodeId,
        other: NodeId,
    },
    /// Sets the path and depth of one node from its parents.
    Repair {
        id: NodeId,
    },
    /// Takes top-level keys out of a node's metadata, whatever else SQL may have stored there.
    EraseMetadata {
        id: NodeId,
        keys: Arc<HashSet<String>>,
    },
    /// Input that could not be parsed. It stays in the batch, so that its problems are reported
    /// with the others and the indexes stay right.
    Malformed(Vec<Problem>),
}

/// An existing node, and the version of it that the client last saw.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub id: NodeId,
    pub expected_version: Option<i32>,
}

impl From<NodeId> for Target {
    fn from(id: NodeId) -> Self {
        Self { id, expected_version: None }
    }
}

impl Change {
    /// The node that the change is about.
    pub fn node(&self) -> Option<NodeId> {
        match self {
            Self::Create { id, .. }
            | Self::Repair { id }
            | Self::RestoreAffiliation { id, .. }
            | Self::EraseMetadata { id, .. }
            | Self::Reorder { parent: id, .. } => Some(*id),
            Self::Restore { deleted, .. } => Some(deleted.id),
            Self::Update { target, .. }
            | Self::Move { target, .. }
            | Self::Merge { target, .. }
            | Self::Delete { target } => Some(target.id),
            Self::Malformed(_) => None,
        }
    }

    pub fn created_node(&self) -> Option<NodeId> {
        self.node().filter(|_| matches!(self, Self::Create { .. } | Self::Restore { .. }))
    }

    pub fn deleted_node(&self) -> Option<NodeId> {
        self.node().filter(|_| matches!(self, Self::Delete { .. }))
    }

    /// The problems of a `Malformed` change. Any other has none.
    pub fn into_problems(self) -> Vec<Problem> {
        if let Self::Malformed(problems) = self { problems } else { Vec::new() }
    }

    /// The parent that the change gives its node.
    pub fn new_parent(&self) -> Option<NodeId> {
        match self {
            Self::Create { parent, .. } | Self::Move { parent, .. } => *parent,
            Self::Merge { into, .. } => Some(*into),
            _ => None,
        }
    }

    /// The node that a client's change affiliates its node with.
    pub fn new_affiliation(&self) -> Option<NodeId> {
        match self {
            Self::Create { values, .. } | Self::Update { values, .. } => values.affiliation_id?,
            _ => None,
        }
    }
}
