//! A node's values at one moment, and the difference between two moments.

use async_graphql::{ID, Object};

use crate::{
    domain::{Diff, Node},
    graphql::{
        execution::list::List,
        schema::{
            enums::{ChangeKind, NodeStatus, NodeType},
            scalars::{DateTime, StoredJson},
        },
    },
};

pub struct NodeDiff<'a>(pub &'a Diff);

/// How one node's row changes.
#[Object]
impl<'a> NodeDiff<'a> {
    async fn kind(&self) -> ChangeKind {
        self.0.kind().into()
    }

    async fn node_id(&self) -> ID {
        self.0.id.into()
    }

    async fn before(&self) -> Option<NodeState<'a>> {
        self.0.before.as_deref().map(NodeState)
    }

    async fn after(&self) -> Option<NodeState<'a>> {
        self.0.after.as_deref().map(NodeState)
    }

    /// Names of the NodeState fields that differ, `version` and `updatedAt` aside.
    async fn changed_fields(&self) -> List<&'static str> {
        List(self.0.changed_fields())
    }
}

pub struct NodeState<'a>(pub &'a Node);

/// A node's stored values at one moment. It has no `id`, so that client caches leave it alone.
#[Object]
impl NodeState<'_> {
    async fn parent_id(&self) -> Option<ID> {
        self.0.parent_id.map(ID::from)
    }

    async fn node_type(&self) -> NodeType {
        self.0.fields.node_type.into()
    }

    async fn name(&self) -> &str {
        &self.0.fields.name
    }

    async fn display_name_override(&self) -> Option<&str> {
        self.0.fields.display_name.as_deref()
    }

    async fn external_id(&self) -> Option<&str> {
        self.0.fields.external_id.as_deref()
    }

    async fn bufdir_unit_id(&self) -> Option<&str> {
        self.0.fields.bufdir_unit_id.as_deref()
    }

    async fn path(&self) -> &str {
        &self.0.path
    }

    async fn depth(&self) -> i32 {
        self.0.depth
    }

    async fn sort_order(&self) -> i32 {
        self.0.fields.sort_order
    }

    async fn status(&self) -> NodeStatus {
        self.0.fields.status.into()
    }

    async fn metadata(&self) -> Option<StoredJson<'_>> {
        self.0.fields.metadata.as_ref().map(StoredJson::from)
    }

    /// Null as well if the caller may not see that node.
    async fn affiliation_id(&self) -> Option<ID> {
        self.0.fields.affiliation_id.map(ID::from)
    }

    async fn version(&self) -> i32 {
        self.0.version
    }

    async fn created_at(&self) -> DateTime {
        DateTime(self.0.created_at)
    }

    async fn updated_at(&self) -> DateTime {
        DateTime(self.0.updated_at)
    }

    async fn created_by(&self) -> Option<ID> {
        self.0.created_by.map(ID::from)
    }
}
