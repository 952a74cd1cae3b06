//! Finds the organization that has a node.
//!
//! The database reads an organization's row faster by its id than by one of its nodes, which takes
//! a join. So the server remembers where it has found nodes. That is only a hint: it counts if the
//! organization's current tree still has the node.

use std::sync::Arc;

use super::Snapshot;
use crate::{
    cache::{self, Cache},
    domain::{NodeId, OrgId},
    service::{Lookup, Result, Service},
};

const MAX_BYTES: u64 = 4 << 20;
const BYTES_PER_HINT: usize = 150;

pub type NodeHints = Cache<NodeId, OrgId>;

pub fn node_hints() -> NodeHints {
    cache::with_max_bytes(MAX_BYTES, |_, _| BYTES_PER_HINT)
}

impl Service {
    pub(super) async fn current_snapshot_with_node(
        &self,
        node: NodeId,
    ) -> Result<Option<Arc<Snapshot>>> {
        // Only a tree in memory is tried, since the node may have left one that cannot be loaded.
        if let Some(hint) = self.node_hints.get(&node)
            && let Some(org_row) = self.revision_check.load(Lookup::Id(hint)).await?
            && let Some(snapshot) = self.cached_snapshot(&org_row)
            && snapshot.tree.get(node).is_some()
        {
            self.metrics.tree_lookups.count(true);
            return Ok(Some(snapshot));
        }
        let Some(org_row) = self.revision_check.load(Lookup::Node(node)).await? else {
            self.node_hints.remove(&node);
            return Ok(None);
        };
        self.node_hints.insert(node, org_row.organization.id);
        self.snapshot_for_row(&org_row).await
    }
}
