//! A node that a caller may see. If it is a breadcrumb, its private values read as `None`.

use chrono::{DateTime, Utc};

use super::visibility::Visibility;
use crate::domain::{Metadata, Node, NodeId, NodeStatus, NodeType, UserId};

#[derive(Clone, Copy)]
pub struct VisibleNode<'a> {
    pub(super) node: &'a Node,
    pub(super) visibility: Visibility,
}

impl<'a> VisibleNode<'a> {
    /// False for a breadcrumb.
    pub fn in_scope(&self) -> bool {
        self.visibility.in_scope()
    }

    /// All the stored values; `None` for a breadcrumb. The affiliation may be with a hidden node, so
    /// show it only through the view.
    pub fn stored_values(&self) -> Option<&'a Node> {
        self.in_scope().then_some(self.node)
    }

    pub fn id(&self) -> NodeId {
        self.node.id
    }

    pub fn parent_id(&self) -> Option<NodeId> {
        self.node.parent_id
    }

    pub fn node_type(&self) -> NodeType {
        self.node.fields.node_type
    }

    pub fn name(&self) -> &'a str {
        &self.node.fields.name
    }

    pub fn display_name_override(&self) -> Option<&'a str> {
        self.node.fields.display_name.as_deref()
    }

    pub fn display_name(&self) -> &'a str {
        self.display_name_override().unwrap_or(self.name())
    }

    pub fn external_id(&self) -> Option<&'a str> {
        self.stored_values()?.fields.external_id.as_deref()
    }

    pub fn bufdir_unit_id(&self) -> Option<&'a str> {
        self.stored_values()?.fields.bufdir_unit_id.as_deref()
    }

    pub fn metadata(&self) -> Option<&'a Metadata> {
        self.stored_values()?.fields.metadata.as_ref()
    }

    pub fn created_by(&self) -> Option<UserId> {
        self.stored_values()?.created_by
    }

    pub fn path(&self) -> &'a str {
        &self.node.path
    }

    pub fn depth(&self) -> i32 {
        self.node.depth
    }

    pub fn sort_order(&self) -> i32 {
        self.node.fields.sort_order
    }

    pub fn status(&self) -> NodeStatus {
        self.node.fields.status
    }

    pub fn effective_status(&self) -> NodeStatus {
        self.visibility.effective_status()
    }

    pub fn version(&self) -> i32 {
        self.node.version
    }

    pub fn created_at(&self) -> DateTime<Utc> {
        self.node.created_at
    }

    pub fn updated_at(&self) -> DateTime<Utc> {
        self.node.updated_at
    }
}
