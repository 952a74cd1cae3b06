//! What a dry run's changes would do to the nodes below those that they name.

use async_graphql::{Context, Object};

use crate::{
    domain::{self, Diff, NodeId},
    graphql::{
        execution::{budget::Budget, context::request, list::List},
        schema::{page_size, tree::org_node::OrgNode},
    },
    service::{OrgView, Result, run_off_worker_if},
};

/// Comparing more nodes than this takes over a millisecond.
const MAX_NODES_ON_WORKER: usize = 2_000;

pub struct Consequences<'a> {
    before: &'a OrgView,
    after: &'a OrgView,
    found: domain::Consequences,
}

impl<'a> Consequences<'a> {
    pub fn new(ctx: &Context<'a>, preview: &'a OrgView, diffs: &[Diff]) -> Result<Self> {
        let request = request(ctx);
        request.budget.check()?;
        let before = preview.today();
        let found = run_off_worker_if(preview.size() > MAX_NODES_ON_WORKER, || {
            domain::Consequences::new(before.view(), preview.view(), diffs)
        });
        let steps = diffs.len() + found.compared * Budget::STEPS_PER_NODE;
        request.budget.spend_capped(steps).map(|()| Self { before, after: preview, found })
    }
}

/// What changes mean for the nodes that are in the caller's scope both before and after them,
/// also for those below the changed ones.
#[Object]
impl<'a> Consequences<'a> {
    /// How many have the `effectiveStatus` ACTIVE, and would lose it.
    async fn hidden_count(&self) -> usize {
        self.found.hidden
    }

    /// How many would get the `effectiveStatus` ACTIVE.
    async fn shown_count(&self) -> usize {
        self.found.shown
    }

    /// The nodes whose `reportingUnit` would have another Bufdir id, or become null or not null.
    async fn reporting_changes(
        &self,
        #[graphql(default = 100)] first: i32,
    ) -> Result<List<ReportingChange<'a>>> {
        let change = |&id: &NodeId| {
            let [before, after] = [self.before, self.after].map(|org| OrgNode::find(org, id));
            Some(ReportingChange { before: before?, after: after? })
        };
        Ok(self
            .found
            .reported_elsewhere
            .iter()
            .take(page_size(first)?)
            .filter_map(change)
            .collect())
    }

    async fn reporting_change_count(&self) -> usize {
        self.found.reported_elsewhere.len()
    }
}

struct ReportingChange<'a> {
    before: OrgNode<'a>,
    after: OrgNode<'a>,
}

/// A node that would get another reporting unit.
#[Object]
impl<'a> ReportingChange<'a> {
    /// The node as it is.
    async fn before(&self) -> OrgNode<'a> {
        self.before
    }

    /// The node in the preview.
    async fn after(&self) -> OrgNode<'a> {
        self.after
    }
}
