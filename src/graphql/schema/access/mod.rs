//! Who gets in, and how: the caller, grants, keys and invitations. Also the audit log and erasure.

pub mod audit;
pub mod erasure;
pub mod grants;
pub mod invitations;
pub mod keys;
pub mod user;
pub mod viewer;

use async_graphql::ID;

use super::{change::inputs::parse_input_id, tree::org_node::OrgNode, write::write};
use crate::{
    domain::{NodeId, Problem},
    service::OrgView,
};

/// The node that something is about, as it is today.
fn find_node(org: &OrgView, id: Option<NodeId>) -> Option<OrgNode<'_>> {
    OrgNode::find(org.today(), id?)
}

fn parse_node_id(id: Option<&ID>) -> std::result::Result<Option<NodeId>, Problem> {
    id.map(|id| parse_input_id("nodeId", id)).transpose()
}
