//! The root of all subscriptions.

use async_graphql::{Context, ID, Subscription};
use futures_util::{Stream, TryStreamExt};

use super::{
    enums::ChangeKind,
    events::{NodeEvent, event_filter},
    parse_id,
};
use crate::{
    graphql::execution::context::{request, service},
    service::Result,
};

pub struct Subscription;

/// Over WebSocket (`graphql-transport-ws` or `graphql-ws`) or server-sent events. A stream that cannot go on ends
/// with an error.
#[Subscription]
impl Subscription {
    /// ORG_ADMIN and INTEGRATION. Every change to a node, in commit order, with no gap and no repeat.
    /// Starts after the cursor, or from now. Without `kinds`, a client that stores `after`, and drops
    /// the node when `after` is null, holds exactly the nodes in its scope. A change to that scope
    /// ends the stream and voids its cursors: FORBIDDEN if nothing is left, else RESYNC_REQUIRED,
    /// which means "read the tree again".
    async fn node_changed(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        after: Option<String>,
        subtree: Option<ID>,
        kinds: Option<Vec<ChangeKind>>,
    ) -> Result<impl Stream<Item = Result<NodeEvent>> + use<>> {
        let (request, id) = (request(ctx), parse_id(&organization_id)?);
        let filter = event_filter(subtree, kinds)?;
        let events =
            service(ctx).await?.subscribe_to_events(&request.caller, id, after, filter).await?;
        request.subscribed.notify_one();
        Ok(events.map_ok(NodeEvent))
    }

    /// For every role: the current revision, then each newer one. Revisions in between may be skipped.
    async fn revision_changed(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
    ) -> Result<impl Stream<Item = Result<i32>> + use<>> {
        let request = request(ctx);
        Ok(service(ctx).await?.subscribe_to_revisions(&request.caller, parse_id(&organization_id)?))
    }
}
