//! Events, and pages of them.

use async_graphql::{ID, Object};

use super::{
    access::user::User, change::diff::NodeState, enums::ChangeKind, page_info::PageInfo, parse_id,
    scalars::DateTime, to_set,
};
use crate::{
    graphql::execution::list::List,
    service::{EventFilter, EventList, Result, VisibleEvent},
};

pub fn event_filter(subtree: Option<ID>, kinds: Option<Vec<ChangeKind>>) -> Result<EventFilter> {
    let subtree = subtree.as_ref().map(parse_id).transpose()?;
    Ok(EventFilter { subtree, kinds: to_set(kinds) })
}

pub struct NodeEvent(pub VisibleEvent);

/// What happened to a node. At most one for a node in a revision.
#[Object]
impl NodeEvent {
    /// Pass it as `after` to go on from this event.
    async fn cursor(&self) -> String {
        self.0.cursor()
    }

    async fn revision(&self) -> i32 {
        self.0.event.info.revision.number
    }

    /// True on the last event of its revision in this stream, so that a mirror can apply them together.
    async fn last_in_revision(&self) -> bool {
        self.0.is_last_in_revision
    }

    async fn occurred_at(&self) -> DateTime {
        DateTime(self.0.event.info.time)
    }

    /// Null for a change made by a command or with SQL.
    async fn actor(&self) -> Option<User> {
        self.0.event.info.actor.clone().map(User::from)
    }

    /// The reason for the whole revision, which may have changed nodes outside the caller's scope too.
    async fn reason(&self) -> Option<&str> {
        self.0.event.info.reason.as_deref()
    }

    async fn kind(&self) -> ChangeKind {
        self.0.event.transition.kind.into()
    }

    async fn node_id(&self) -> ID {
        self.0.shown.id.into()
    }

    /// Null when the node was created, or came from outside the caller's scope or `subtree`.
    async fn before(&self) -> Option<NodeState<'_>> {
        self.0.shown.before.as_deref().map(NodeState)
    }

    /// Null when the node was deleted, or left the caller's scope or `subtree`.
    async fn after(&self) -> Option<NodeState<'_>> {
        self.0.shown.after.as_deref().map(NodeState)
    }

    /// Names of the fields that differ between `before` and `after`, `version` and `updatedAt` aside.
    async fn changed_fields(&self) -> List<&'static str> {
        List(self.0.shown.changed_fields())
    }
}

pub struct NodeEventConnection {
    page: List<NodeEvent>,
    page_info: PageInfo,
}

impl NodeEventConnection {
    pub fn new(list: EventList, has_previous_page: bool) -> Self {
        let page_info = PageInfo {
            has_next_page: list.has_more,
            has_previous_page,
            start_cursor: list.events.first().map(VisibleEvent::cursor),
            end_cursor: list.end_cursor,
        };
        Self { page: list.events.into_iter().map(NodeEvent).collect(), page_info }
    }
}

/// `endCursor` is the position read up to, also on an empty page, so a poller always passes it on.
/// A page may be shorter than `first` and still have a next one.
#[Object]
impl NodeEventConnection {
    async fn nodes(&self) -> &List<NodeEvent> {
        &self.page
    }

    async fn edges(&self) -> List<NodeEventEdge<'_>> {
        self.page.0.iter().map(NodeEventEdge).collect()
    }

    async fn page_info(&self) -> &PageInfo {
        &self.page_info
    }
}

struct NodeEventEdge<'a>(&'a NodeEvent);

#[Object]
impl<'a> NodeEventEdge<'a> {
    async fn cursor(&self) -> String {
        self.0.0.cursor()
    }

    async fn node(&self) -> &'a NodeEvent {
        self.0
    }
}
