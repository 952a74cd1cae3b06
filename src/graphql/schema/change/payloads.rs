//! The payload of the mutations that change nodes.

use async_graphql::{Context, Object};

use super::{consequences::Consequences, diff::NodeDiff};
use crate::{
    domain::NodeId,
    graphql::{
        execution::{list::PayloadList, response::server_error},
        schema::{
            Nullable, page_size,
            problem::{Problem, problems},
            tree::{org_node::OrgNode, organization::Organization},
        },
    },
    service::Outcome,
};

pub struct ChangePayload {
    pub outcome: Outcome,
    /// The node that a single mutation is about.
    pub node: Option<NodeId>,
}

impl From<Outcome> for ChangePayload {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, node: None }
    }
}

/// A limit reached while this payload is resolved never hides `applied`: a list that passes one is
/// empty, with an entry in `errors`.
#[Object]
impl ChangePayload {
    /// False after a refusal or a dry run.
    async fn applied(&self) -> bool {
        self.outcome.applied.is_some()
    }

    /// The node as it is now. Null unless applied, and after a delete, a batch, a revert or a plan.
    async fn org_node(&self) -> Option<OrgNode<'_>> {
        OrgNode::find(self.outcome.applied.as_ref()?, self.node?)
    }

    /// The tree as it is now. Null unless applied.
    async fn organization(&self) -> Option<Organization<'_>> {
        self.outcome.applied.as_ref().map(Organization)
    }

    /// After a dry run, the tree as it would be. Its `revision` is the one that it started from.
    async fn preview(&self) -> Option<Organization<'_>> {
        self.outcome.preview.as_ref().map(Organization)
    }

    /// After a dry run, what the changes would mean for the nodes below. Null otherwise.
    async fn consequences<'a>(&'a self, ctx: &Context<'a>) -> Nullable<Consequences<'a>> {
        let preview = self.outcome.preview.as_ref()?;
        Some(Consequences::new(ctx, preview, &self.outcome.diffs))
    }

    /// One entry for each node whose row changes; parents first, deletes last.
    async fn diff(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 5000)] first: i32,
    ) -> PayloadList<NodeDiff<'_>> {
        // The change is already committed, so a wrong `first` must not make the whole payload null.
        let size = page_size(first).unwrap_or_else(|error| {
            ctx.add_error(ctx.set_error_path(server_error(error, Some(ctx.item.pos))));
            0
        });
        self.outcome.diffs.iter().take(size).map(NodeDiff).collect()
    }

    async fn diff_count(&self) -> usize {
        self.outcome.diffs.len()
    }

    /// Every reason for a refusal.
    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        problems(&self.outcome.errors)
    }

    /// What is allowed, but may not be meant.
    async fn warnings(&self) -> PayloadList<Problem<'_>> {
        problems(&self.outcome.warnings)
    }
}
