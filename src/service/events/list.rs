//! Events a page at a time: an organization's for those who poll, and one node's history.

use std::collections::BTreeSet;

use super::reader::{LogReader, VisibleEvent};
use crate::{
    domain::{
        ChangeKind, HistoryScope, NodeId, Permission, Revision,
        events::{Event, EventScope, LogPosition},
    },
    service::{
        Error, OrgView, Result, Service,
        cursor::{self, EventCursor, ScopeFingerprint},
    },
};

/// A list ends early at this much metadata, so that a page always fits in a response.
const MAX_LIST_BYTES: usize = 16 << 20;
/// A list also ends once this many events have been read, visible or not, at the end of that
/// revision.
const MAX_READ: usize = 20_000;

#[derive(Default)]
pub struct EventFilter {
    pub subtree: Option<NodeId>,
    pub kinds: Option<BTreeSet<ChangeKind>>,
}

#[derive(Default)]
pub struct EventList {
    pub events: Vec<VisibleEvent>,
    /// The position read up to.
    pub end_cursor: Option<String>,
    pub has_more: bool,
    /// The rows that were read for the list, including events that the caller may not see.
    pub rows_read: usize,
    pub(super) bytes: usize,
}

impl EventList {
    pub(super) fn has_room(&self, size: usize) -> bool {
        self.events.len() < size && self.bytes < MAX_LIST_BYTES
    }

    pub(super) fn push(&mut self, event: VisibleEvent) {
        let states = event.shown.before.iter().chain(&event.shown.after);
        let metadata = states.filter_map(|node| node.fields.metadata.as_ref());
        self.bytes += metadata.map(|metadata| metadata.as_str().len()).sum::<usize>();
        self.events.push(event);
    }
}

impl OrgView {
    /// Where the caller may read events and the past.
    fn history_scope(&self) -> Result<HistoryScope> {
        self.todays_rights().require_anywhere(Permission::ReadHistory)?;
        Ok(self.todays_rights().history_scope())
    }

    /// Selects all the events that the caller may read.
    fn event_scope(&self) -> Result<EventScope> {
        self.todays_rights().require_anywhere(Permission::ReadHistory)?;
        Ok(EventScope::new(self.todays_rights(), &self.live.tree))
    }

    /// The cursor just after this view's revision. A preview has none.
    pub fn cursor(&self) -> Result<Option<String>> {
        let (organization, scope) =
            (self.organization(), ScopeFingerprint::new(&self.history_scope()?));
        let cursor = EventCursor::after(organization.revision);
        Ok((!self.is_preview()).then(|| cursor.write(organization.id, scope)))
    }
}

impl Service {
    /// The first events after the cursor, or from the beginning, up to the revision of `org`.
    pub async fn list_events(
        &self,
        org: &OrgView,
        after: Option<String>,
        filter: EventFilter,
        size: usize,
    ) -> Result<EventList> {
        let (id, until) = (org.organization().id, org.organization().revision);
        let mut reader =
            self.open_reader(org, after.as_deref(), Revision::default(), filter).await?;
        let scope = ScopeFingerprint::new(reader.scope());
        let mut list = EventList { end_cursor: after, ..EventList::default() };
        if reader.revision().number > until.number {
            return Ok(list);
        }
        loop {
            let (mut scanned, mut revision) = (0, reader.revision());
            let max_to_scan = MAX_READ.saturating_sub(list.rows_read);
            // Stop only between revisions, because a cursor cannot point at an event that is
            // hidden.
            let should_continue = |event: &Event| {
                scanned += 1;
                let previous = std::mem::replace(&mut revision, event.info.revision);
                scanned <= max_to_scan || previous == revision
            };
            let found = reader.peek_visible_while(until, should_continue).await?;
            list.rows_read += scanned;
            if found.is_none() {
                list.has_more = !reader.has_reached(until);
                list.end_cursor = Some(EventCursor::after(reader.revision()).write(id, scope));
                return Ok(list);
            }
            if !list.has_room(size) {
                let start = || EventCursor::after(Revision::default()).write(id, scope);
                let end = list.events.last().map(VisibleEvent::cursor).or(list.end_cursor);
                return Ok(EventList { has_more: true, end_cursor: end.or(Some(start())), ..list });
            }
            reader.next(until).await?.into_iter().for_each(|event| list.push(event));
        }
    }

    /// The events of a node in the caller's scope, newest first, from before the cursor's.
    pub async fn list_history(
        &self,
        org: &OrgView,
        node: NodeId,
        after: Option<String>,
        size: usize,
    ) -> Result<Option<EventList>> {
        org.rights().require_anywhere(Permission::ReadHistory)?;
        if !org.view().has_in_scope(node) {
            return Ok(None);
        }
        org.view().require(Permission::ReadHistory, Some(node))?;
        let mut until = org.organization().revision.number;
        if let Some(after) = &after {
            let cursor = self.read_cursor(org, after).await?;
            until = until.min(cursor.revision.number - i32::from(cursor.node.is_some()));
        }
        let mut list = self.list_latest_events(org, node, until, size).await?;
        list.end_cursor = list.events.last().map(VisibleEvent::cursor).or(after);
        Ok(Some(list))
    }

    /// A reader that starts after the cursor, or without one after the revision `start`.
    pub(in crate::service) async fn open_reader(
        &self,
        org: &OrgView,
        after: Option<&str>,
        start: Revision,
        filter: EventFilter,
    ) -> Result<LogReader> {
        let position = match after {
            Some(cursor) => self.position_of_cursor(org, cursor).await?,
            None => LogPosition::after(start),
        };
        let event_scope = self.event_scope(org, filter).await?;
        Ok(LogReader::new(self.clone(), org.organization(), event_scope, position))
    }

    pub(super) async fn event_scope(
        &self,
        org: &OrgView,
        filter: EventFilter,
    ) -> Result<EventScope> {
        let scope = org.event_scope()?;
        // Refuse an unknown `subtree`, which would otherwise never match anything.
        if let Some(top) = filter.subtree
            && !self.is_known_node(org, top).await?
        {
            return Err(Error::subtree_not_found(top));
        }
        Ok(EventScope { subtree: filter.subtree, kinds: filter.kinds, ..scope })
    }

    /// A deleted node is known if it has visible events.
    pub(in crate::service) async fn is_known_node(
        &self,
        org: &OrgView,
        id: NodeId,
    ) -> Result<bool> {
        Ok(org.view().get(id).is_some()
            || self.list_latest_events(org, id, i32::MAX, 0).await?.has_more)
    }

    pub(super) async fn read_cursor(&self, org: &OrgView, cursor: &str) -> Result<EventCursor> {
        let id = org.organization().id;
        let cursor = EventCursor::read(cursor, id, ScopeFingerprint::new(&org.history_scope()?))?;
        self.require_revisions(id, &[cursor.revision]).await.map(|()| cursor)
    }

    pub(in crate::service) async fn position_of_cursor(
        &self,
        org: &OrgView,
        cursor: &str,
    ) -> Result<LogPosition> {
        let EventCursor { revision, node } = self.read_cursor(org, cursor).await?;
        let Some(node) = node else { return Ok(LogPosition::after(revision)) };
        let span = (revision.number, revision.number);
        let page = self.store.load_node_events(org.organization().id, node, span).await?;
        let event_scope = org.event_scope()?;
        let event = page.events.first().filter(|event| {
            event_scope.visible_diff(event.info.revision.number, &event.transition).is_some()
        });
        Ok(LogPosition { revision, ordinal: event.ok_or_else(cursor::malformed)?.ordinal })
    }

    async fn list_latest_events(
        &self,
        org: &OrgView,
        node: NodeId,
        mut until: i32,
        size: usize,
    ) -> Result<EventList> {
        let (id, event_scope) = (org.organization().id, org.event_scope()?);
        let (scope, mut list) = (ScopeFingerprint::new(&event_scope.scope), EventList::default());
        loop {
            let page = self.store.load_node_events(id, node, (0, until)).await?;
            list.rows_read += page.events.len();
            for event in page.events {
                until = event.info.revision.number - 1;
                let Some(shown) =
                    event_scope.visible_diff(event.info.revision.number, &event.transition)
                else {
                    continue;
                };
                if !list.has_room(size) {
                    return Ok(EventList { has_more: true, ..list });
                }
                list.push(VisibleEvent::new(event, shown, id, scope));
            }
            if !page.may_have_more {
                return Ok(list);
            }
        }
    }
}
