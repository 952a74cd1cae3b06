//! The registry: the active nodes, for a mobile app.

use orgtree_macros::tree_object;

use super::org_node::OrgNode;
use crate::{
    graphql::{
        direct::TreeList,
        execution::{budget::Budget, meter::Meter},
    },
    service::{OrgView, Result},
};

pub struct RegistryBootstrap<'a>(pub &'a OrgView);

/// What a mobile app loads at start-up. For every role it holds only nodes whose
/// `effectiveStatus` is ACTIVE, and so does every field reached from it.
#[tree_object]
impl<'a> RegistryBootstrap<'a> {
    fn revision(&self) -> i32 {
        self.0.organization().revision.number
    }

    /// The nodes in the caller's scope, depth first.
    fn org_nodes(&self, meter: &Meter) -> Result<TreeList<OrgNode<'a>>> {
        let nodes = meter.visit(self.0.view().nodes(), Budget::STEPS_PER_VISIT);
        Ok(nodes.map(OrgNode::of(self.0)).collect())
    }
}
