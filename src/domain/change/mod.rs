//! The changes that can be asked of a tree.

mod diff;
mod draft;

use std::sync::Arc;

use serde_json::Value;

use super::{Fields, Metadata, NodeId, NodeStatus, NodeType, Problem, rules, text};

pub use self::{
    diff::{ChangeKind, Diff},
    draft::{BatchContext, BatchResult, validate_batch},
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
    /// Sets the path and depth of one node from its parents.
    Repair {
        id: NodeId,
    },
    /// Input that could not be read as a change. It keeps its place in the batch, so that its
    /// problems are reported together with the others'.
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

/// New values as a client gave them. `None` keeps a value; `Some(None)` clears it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub node_type: Option<NodeType>,
    pub name: Option<String>,
    pub display_name: Option<Option<String>>,
    pub external_id: Option<Option<String>>,
    pub bufdir_unit_id: Option<Option<String>>,
    pub sort_order: Option<i32>,
    pub status: Option<NodeStatus>,
    /// JSON's `null` clears it.
    pub metadata: Option<Box<Value>>,
}

impl Change {
    /// The node that the change is about.
    pub fn node(&self) -> Option<NodeId> {
        match self {
            Self::Create { id, .. } | Self::Repair { id } | Self::Reorder { parent: id, .. } => {
                Some(*id)
            }
            Self::Update { target, .. } | Self::Move { target, .. } | Self::Delete { target } => {
                Some(target.id)
            }
            Self::Malformed(_) => None,
        }
    }

    /// Why the change could not be read, if it could not.
    pub fn into_problems(self) -> Vec<Problem> {
        if let Self::Malformed(problems) = self { problems } else { Vec::new() }
    }

    /// The parent that the change gives its node.
    pub fn new_parent(&self) -> Option<NodeId> {
        match self {
            Self::Create { parent, .. } | Self::Move { parent, .. } => *parent,
            _ => None,
        }
    }
}

impl Patch {
    /// Cleans the values into `fields`, and lists the rules that they break.
    pub fn apply(&self, fields: &mut Fields) -> Vec<Problem> {
        let mut checks = Vec::new();
        fields.node_type = self.node_type.unwrap_or(fields.node_type);
        fields.sort_order = self.sort_order.unwrap_or(fields.sort_order);
        fields.status = self.status.unwrap_or(fields.status);
        if let Some(name) = self.name.as_deref().map(text::clean) {
            checks
                .push(rules::name_not_blank(&name).and_then(|()| text::single_line("name", &name)));
            fields.name = name.into();
        }
        if let Some(name) = &self.display_name {
            let name = name.as_deref().map(text::clean).filter(|name| !text::is_blank(name));
            checks.extend(name.iter().map(|name| text::single_line("displayNameOverride", name)));
            fields.display_name = name.map(Arc::from);
        }
        if let Some(id) = &self.external_id {
            checks.extend(id.iter().map(|id| {
                rules::external_id_length(id).and_then(|()| text::single_line("externalId", id))
            }));
            fields.external_id = id.as_deref().map(Arc::from);
        }
        if let Some(id) = &self.bufdir_unit_id {
            checks.extend(id.as_deref().map(rules::bufdir_unit_id_format));
            fields.bufdir_unit_id = id.as_deref().map(Arc::from);
        }
        if let Some(value) = &self.metadata {
            checks.push(Metadata::new(value).map(|metadata| fields.metadata = metadata));
        }
        checks.into_iter().filter_map(Result::err).collect()
    }
}
