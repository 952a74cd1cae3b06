//! The revisions that a caller may see a part of, newest first, and the events of each.

use std::{
    collections::{BTreeSet, HashMap},
    ops::ControlFlow,
    sync::Arc,
};

use chrono::{DateTime, Utc};

use super::{
    list::{EventFilter, EventList},
    reader::VisibleEvent,
};
use crate::{
    domain::{
        ChangeKind, NodeId, OrgId, Revision,
        events::{EventScope, RevisionInfo},
    },
    service::{
        OrgView, Result, Service,
        cursor::{EventCursor, ScopeFingerprint},
    },
};

/// A list ends early once this many events have been searched, visible or not. Its first revision is
/// searched whatever its size.
const MAX_SEARCHED_EVENTS: usize = 200_000;
/// It also ends after this many revisions beyond its size, since those of grants have no events.
const MAX_SKIPPED_REVISIONS: usize = 10_000;

pub struct RevisionFilter {
    pub subtree: Option<NodeId>,
    pub since: Option<DateTime<Utc>>,
}

/// A revision, as far as the caller may see it.
pub struct VisibleRevision {
    pub info: RevisionInfo,
    /// The visible events other than `PathChanged`.
    pub change_count: usize,
    /// Counts hidden events too, so use it to weigh work and never show it.
    pub size: usize,
    scope: Arc<EventScope>,
}

#[derive(Default)]
pub struct RevisionList {
    pub revisions: Vec<VisibleRevision>,
    /// The position read up to.
    pub end_cursor: Option<String>,
    pub has_more: bool,
    /// The revisions and the events that were read, including those that the caller may not see.
    pub rows_read: usize,
    /// The events that the database has gone through.
    pub events_searched: usize,
}

impl VisibleRevision {
    /// It is also the cursor just after the revision's events.
    pub fn cursor(&self, org: &OrgView) -> String {
        write_cursor(org, &self.scope, self.info.revision)
    }
}

impl Service {
    /// The latest revisions before the cursor's, up to the revision of `org`.
    pub async fn list_revisions(
        &self,
        org: &OrgView,
        after: Option<String>,
        RevisionFilter { subtree, since }: RevisionFilter,
        size: usize,
    ) -> Result<RevisionList> {
        let (id, mut until) = (org.organization().id, org.organization().revision.number);
        let scope = Arc::new(self.event_scope(org, EventFilter { subtree, kinds: None }).await?);
        if let Some(after) = &after {
            until = until.min(self.read_cursor(org, after).await?.revision.number - 1);
        }
        let (mut list, mut last_passed) = (RevisionList::default(), None);
        // One more than the page shows whether there is a next. It doubles while too few are visible.
        let (mut count, mut revisions_read) = (size + 1, 0);
        list.has_more = 'batches: loop {
            let mut batch = self.store.load_latest_revisions(id, until, count).await?;
            revisions_read += batch.len();
            list.rows_read += batch.len();
            // The times of revisions rise with their numbers.
            batch.retain(|(info, _)| since.is_none_or(|since| info.time >= since));
            let is_last_batch = batch.len() < count;
            let is_cut_short = list.keep_searchable(&mut batch);
            let counts =
                self.count_visible_changes(id, &scope, &batch, &mut list.rows_read).await?;
            for (info, events) in batch {
                let change_count = counts.get(&info.revision.number).copied();
                if change_count.is_some() && list.revisions.len() == size {
                    break 'batches true;
                }
                until = info.revision.number - 1;
                last_passed = Some(info.revision);
                list.revisions.extend(change_count.map(|change_count| VisibleRevision {
                    info,
                    change_count,
                    size: events,
                    scope: scope.clone(),
                }));
            }
            if is_cut_short || is_last_batch || revisions_read > size + MAX_SKIPPED_REVISIONS {
                break is_cut_short || !is_last_batch;
            }
            count = (count * 2).min(MAX_SKIPPED_REVISIONS);
        };
        list.end_cursor = last_passed.map(|revision| write_cursor(org, &scope, revision)).or(after);
        Ok(list)
    }

    /// The revision's first events after the cursor.
    pub async fn list_revision_events(
        &self,
        org: &OrgView,
        revision: &VisibleRevision,
        after: Option<String>,
        kinds: Option<BTreeSet<ChangeKind>>,
        size: usize,
    ) -> Result<EventList> {
        let number = revision.info.revision.number;
        let mut start = (number, -1);
        if let Some(after) = &after {
            let position = self.position_of_cursor(org, after).await?;
            start = start.max((position.revision.number, position.ordinal));
        }
        let scope = EventScope { kinds, ..EventScope::clone(&revision.scope) };
        let mut list = EventList::default();
        let add = |mut event: VisibleEvent| {
            list.has_more = !list.has_room(size);
            if list.has_more {
                return ControlFlow::Break(());
            }
            event.is_last_in_revision = false;
            list.push(event);
            ControlFlow::Continue(())
        };
        list.rows_read =
            self.visit_events(org.organization().id, &scope, (start, number), add).await?;
        if let Some(last) = list.events.last_mut() {
            last.is_last_in_revision = !list.has_more;
        }
        list.end_cursor = list.events.last().map(VisibleEvent::cursor).or(after);
        Ok(list)
    }

    /// By number, each of these revisions that has a visible event, with its `change_count`.
    async fn count_visible_changes(
        &self,
        org: OrgId,
        scope: &EventScope,
        newest_first: &[(RevisionInfo, usize)],
        rows_read: &mut usize,
    ) -> Result<HashMap<i32, usize>> {
        let with_events = newest_first.iter().filter(|(_, events)| *events > 0);
        let numbers: Vec<_> = with_events.map(|(info, _)| info.revision.number).collect();
        let mut counts = HashMap::new();
        let (Some(&until), Some(&from)) = (numbers.first(), numbers.last()) else {
            return Ok(counts);
        };
        if scope.selects_all_from(from) {
            counts.extend(numbers.into_iter().map(|number| (number, 0)));
            counts.extend(self.store.count_changes(org, (from, until)).await?);
            return Ok(counts);
        }
        let count = |VisibleEvent { event, .. }: VisibleEvent| {
            let is_change = event.transition.kind != ChangeKind::PathChanged;
            *counts.entry(event.info.revision.number).or_default() += usize::from(is_change);
            ControlFlow::Continue(())
        };
        *rows_read += self.visit_events(org, scope, ((from, -1), until), count).await?;
        Ok(counts)
    }

    /// Visits the selected events after `(revision, ordinal)`, up to and including the revision
    /// `until`. Returns the number of rows that were read.
    async fn visit_events(
        &self,
        org: OrgId,
        scope: &EventScope,
        (mut after, until): ((i32, i32), i32),
        mut visit: impl FnMut(VisibleEvent) -> ControlFlow<()>,
    ) -> Result<usize> {
        let (fingerprint, mut rows_read) = (ScopeFingerprint::new(&scope.scope), 0);
        loop {
            let page = self.store.load_likely_events(org, (after, until), scope).await?;
            rows_read += page.events.len();
            for event in page.events {
                after = (event.info.revision.number, event.ordinal);
                let Some(shown) = scope.visible_diff(after.0, &event.transition) else { continue };
                if visit(VisibleEvent::new(event, shown, org, fingerprint)).is_break() {
                    return Ok(rows_read);
                }
            }
            if !page.may_have_more {
                return Ok(rows_read);
            }
        }
    }
}

impl RevisionList {
    /// Drops the revisions that are past [`MAX_SEARCHED_EVENTS`], and says whether there were any.
    fn keep_searchable(&mut self, batch: &mut Vec<(RevisionInfo, usize)>) -> bool {
        for (index, (_, events)) in batch.iter().enumerate() {
            if self.events_searched > 0 && self.events_searched + events > MAX_SEARCHED_EVENTS {
                batch.truncate(index);
                return true;
            }
            self.events_searched += events;
        }
        false
    }
}

fn write_cursor(org: &OrgView, scope: &EventScope, revision: Revision) -> String {
    EventCursor::after(revision).write(org.organization().id, ScopeFingerprint::new(&scope.scope))
}
