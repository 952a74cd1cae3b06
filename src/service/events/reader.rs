//! Reads the event log forwards, filtered for one caller. Subscriptions and the `events` list both
//! use it.

use std::sync::Arc;

use moka::policy::EvictionPolicy;
use tokio::sync::OnceCell;

use crate::{
    domain::{
        Diff, HistoryScope, OrgId, Organization, Revision,
        events::{Event, EventScope, LogPosition},
    },
    messages::Message,
    service::{
        Error, Result, Service,
        cursor::{EventCursor, ScopeFingerprint},
    },
    store::EventPage,
};

/// An event, with the part of it that its reader may see.
pub struct VisibleEvent {
    /// Not filtered. Show only `shown` of the node's states.
    pub event: Arc<Event>,
    /// The node before and after, without a state that lies outside the reader's scope.
    pub shown: Diff,
    /// Whether no later event of this revision is visible to the reader. Only [`LogReader::next`]
    /// works this out.
    pub is_last_in_revision: bool,
    organization: OrgId,
    fingerprint: ScopeFingerprint,
}

impl VisibleEvent {
    pub(in crate::service) fn new(
        event: Arc<Event>,
        shown: Diff,
        organization: OrgId,
        fingerprint: ScopeFingerprint,
    ) -> Self {
        Self { event, shown, is_last_in_revision: true, organization, fingerprint }
    }

    pub fn cursor(&self) -> String {
        let cursor = EventCursor { revision: self.event.info.revision, node: Some(self.shown.id) };
        cursor.write(self.organization, self.fingerprint)
    }
}

/// Recently read pages, by their start and end, so that a thousand subscribers of one organization
/// share one query. The keys hold revision tokens, so a restored backup never hits an old page.
/// They end with the organization's `last_erasure`, for the same reason.
pub type PageCache = moka::sync::Cache<PageKey, SharedPage>;
type PageKey = (OrgId, LogPosition, Revision, i32);
type SharedPage = Arc<OnceCell<Arc<EventPage>>>;

pub fn page_cache() -> PageCache {
    const BYTES: u64 = 16 << 20;
    const BYTES_PER_ENTRY: usize = 1_024;
    /// Parsed events are counted as this many times their size in the database.
    const EXPANSION: usize = 2;
    // A page's size is unknown when its entry is made, so the entry is inserted again once it is
    // loaded.
    let weight =
        |page: &SharedPage| BYTES_PER_ENTRY + page.get().map_or(0, |page| page.bytes * EXPANSION);
    PageCache::builder()
        .max_capacity(BYTES)
        .eviction_policy(EvictionPolicy::lru())
        .time_to_live(std::time::Duration::from_secs(2))
        .weigher(move |_, page| u32::try_from(weight(page)).unwrap_or(u32::MAX))
        .build()
}

/// Holds at most one page in memory. A call that fails or is cancelled loses no event, and can be
/// repeated.
pub struct LogReader {
    service: Service,
    organization: OrgId,
    last_erasure: i32,
    event_scope: EventScope,
    fingerprint: ScopeFingerprint,
    /// All events up to here have been read.
    position: LogPosition,
    /// The current page, and the revision up to which it was asked for.
    page: Option<(Arc<EventPage>, Revision)>,
    next_in_page: usize,
    /// An event that has been read but not yet returned. It waits here while the reader looks ahead
    /// to see whether it is the last in its revision.
    pending: Option<VisibleEvent>,
}

impl LogReader {
    pub fn new(
        service: Service,
        organization: &Organization,
        event_scope: EventScope,
        position: LogPosition,
    ) -> Self {
        let fingerprint = ScopeFingerprint::new(&event_scope.scope);
        Self {
            service,
            organization: organization.id,
            last_erasure: organization.last_erasure,
            event_scope,
            fingerprint,
            position,
            page: None,
            next_in_page: 0,
            pending: None,
        }
    }

    /// The next visible event, up to and including the revision `until`.
    pub async fn next(&mut self, until: Revision) -> Result<Option<VisibleEvent>> {
        if self.pending.is_none() {
            self.pending = self.peek_visible_while(until, |_| true).await?;
            if let Some(event) = self.pending.as_ref().map(|found| found.event.clone()) {
                self.advance_past(&event);
            }
        }
        let Some(revision) = self.pending.as_ref().map(|found| found.event.info.revision) else {
            return Ok(None);
        };
        let next_in_revision =
            self.peek_visible_while(until, |event| event.info.revision == revision).await?;
        Ok((self.pending.take())
            .map(|found| VisibleEvent { is_last_in_revision: next_in_revision.is_none(), ..found }))
    }

    /// Skips hidden events, and returns the first visible one without advancing past it. Gives
    /// `None` at the first event, hidden or not, for which `should_continue` is false.
    pub async fn peek_visible_while(
        &mut self,
        until: Revision,
        mut should_continue: impl FnMut(&Event) -> bool,
    ) -> Result<Option<VisibleEvent>> {
        while let Some(event) = self.peek(until).await?.filter(|event| should_continue(event)) {
            match self.event_scope.visible_diff(event.info.revision.number, &event.transition) {
                Some(shown) => {
                    return Ok(Some(VisibleEvent::new(
                        event,
                        shown,
                        self.organization,
                        self.fingerprint,
                    )));
                }
                None => self.advance_past(&event),
            }
        }
        Ok(None)
    }

    /// Drops the page if it was read before this erasure.
    pub fn set_last_erasure(&mut self, revision: i32) {
        if std::mem::replace(&mut self.last_erasure, revision) != revision {
            self.page = None;
        }
    }

    /// Takes what the reader sees today from `newer`, which must select the same events.
    pub fn set_today(&mut self, newer: EventScope) {
        self.event_scope.today = newer.today;
    }

    pub fn scope(&self) -> &HistoryScope {
        &self.event_scope.scope
    }

    /// The revision that the reader has reached. It may have more events, or none at all.
    pub fn revision(&self) -> Revision {
        self.position.revision
    }

    pub fn position(&self) -> LogPosition {
        self.position
    }

    pub fn has_reached(&self, until: Revision) -> bool {
        self.position == LogPosition::after(until)
    }

    fn advance_past(&mut self, event: &Event) {
        self.position = LogPosition { revision: event.info.revision, ordinal: event.ordinal };
        self.next_in_page += 1;
    }

    async fn peek(&mut self, until: Revision) -> Result<Option<Arc<Event>>> {
        loop {
            if let Some((page, end)) = &self.page {
                if let Some(event) = page.events.get(self.next_in_page) {
                    return Ok(Some(event.clone()));
                }
                if !page.may_have_more {
                    self.position = LogPosition::after(*end);
                }
                self.page = None;
            }
            if self.has_reached(until) {
                return Ok(None);
            }
            let page = self
                .service
                .load_page((self.organization, self.position, until, self.last_erasure))
                .await?;
            (self.page, self.next_in_page) = (Some((page, until)), 0);
        }
    }
}

impl Service {
    async fn load_page(&self, key: PageKey) -> Result<Arc<EventPage>> {
        let (org, from, until, _) = key;
        let shared = self.page_cache.get_with(key, SharedPage::default);
        let mut is_new = false;
        let read = async {
            let after = (from.revision.number, from.ordinal);
            let page = self.store.load_events(org, after, until.number).await?;
            // Checked after the read, so that a backup restored just before or during it is
            // noticed.
            self.require_revisions(org, &[from.revision, until]).await?;
            is_new = true;
            Ok::<_, Error>(Arc::new(page))
        };
        let page = shared.get_or_try_init(|| read).await?.clone();
        self.metrics.event_lookups.count(!is_new);
        if is_new {
            self.page_cache.insert(key, shared);
            self.page_cache.run_pending_tasks();
        }
        Ok(page)
    }

    /// Fails with `RESYNC_REQUIRED` unless the revisions are in order and the database still has
    /// them.
    pub(in crate::service) async fn require_revisions(
        &self,
        org: OrgId,
        revisions: &[Revision],
    ) -> Result<()> {
        if revisions.is_sorted_by_key(|revision| revision.number)
            && self.store.has_revisions(org, revisions).await?
        {
            return Ok(());
        }
        Err(Error::resync(Message::BackupRestored))
    }
}
