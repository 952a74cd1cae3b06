//! Who gets in, and how: the caller, grants, keys and invitations. Also the audit log and erasure.

pub mod audit;
pub mod erasure;
pub mod grants;
pub mod invitations;
pub mod keys;
pub mod user;
pub mod viewer;

use async_graphql::{Context, ID};

use super::{change::inputs::parse_input_id, tree::org_node::OrgNode};
use crate::{
    domain::{NodeId, Problem},
    graphql::execution::context::request,
    service::{Lookup, OrgView, Refusable, Result, WriteOperation},
};

/// The node that something is about, as it is today.
fn find_node(org: &OrgView, id: Option<NodeId>) -> Option<OrgNode<'_>> {
    OrgNode::find(org.today(), id?)
}

fn parse_node_id(id: Option<&ID>) -> std::result::Result<Option<NodeId>, Problem> {
    id.map(|id| parse_input_id("nodeId", id)).transpose()
}

/// Runs the operation, unless it or the organization's id could not be parsed. `rows` says how many
/// rows it took.
async fn write<W: WriteOperation>(
    ctx: &Context<'_>,
    organization: &ID,
    operation: std::result::Result<W, Problem>,
    rows: impl FnOnce(&W::Output) -> usize,
) -> Result<Refusable<W::Output>> {
    let (id, operation) = match (parse_input_id("organizationId", organization), operation) {
        (Ok(id), Ok(operation)) => (id, operation),
        (Err(problem), _) | (_, Err(problem)) => return Ok(Err(vec![problem])),
    };
    let rows = |output: &Refusable<_>| output.as_ref().map_or(0, rows);
    request(ctx)
        .write(|service, caller| service.write(caller, Lookup::Id(id), operation), rows)
        .await
}
