//! The `filter` argument of node lists.

use async_graphql::InputObject;

use crate::{
    domain::VisibleNode,
    graphql::schema::enums::{NodeStatus, NodeType},
};

/// Keeps the nodes that meet every given condition. Dropping a node does not drop those below it.
#[derive(Clone, Default, InputObject)]
pub struct NodeFilter {
    /// The node's own status is one of these.
    status: Option<Vec<NodeStatus>>,
    node_type: Option<Vec<NodeType>>,
    depth: Option<Vec<i32>>,
    has_bufdir_unit_id: Option<bool>,
}

impl NodeFilter {
    #[inline]
    pub fn matches(&self, node: VisibleNode<'_>) -> bool {
        fn allows<T: PartialEq>(wanted: &Option<Vec<T>>, value: T) -> bool {
            wanted.as_ref().is_none_or(|wanted| wanted.contains(&value))
        }
        allows(&self.status, node.status().into())
            && allows(&self.node_type, node.node_type().into())
            && allows(&self.depth, node.depth())
            && self.has_bufdir_unit_id.is_none_or(|has| has == node.bufdir_unit_id().is_some())
    }
}
