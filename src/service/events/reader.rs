//! Reading the event log forwards, as one caller is shown it. Streams and polling share this.

use std::sync::Arc;

use moka::policy::EvictionPolicy;
use tokio::sync::OnceCell;

use crate::{
    domain::{
        Diff, OrgId, Revision,
        events::{Event, EventScope},
    },
    messages::Message,
    service::{
        Error, Result, Service,
        cursor::{EventCursor, ScopeFingerprint},
    },
    store::EventPage,
};

/// An event as its reader may see it.
pub struct VisibleEvent {
    pub event: Arc<Event>,
    /// The sides that are within the reader's sight.
    pub shown: Diff,
    pub is_last_in_revision: bool,
    organization: OrgId,
    scope: ScopeFingerprint,
}

impl VisibleEvent {
    pub(in crate::service) fn new(
        event: Arc<Event>,
        shown: Diff,
        organization: OrgId,
        scope: ScopeFingerprint,
    ) -> Self {
        Self { event, shown, is_last_in_revision: true, organization, scope }
    }

    pub fn cursor(&self) -> String {
        let cursor = EventCursor { revision: self.event.info.revision, node: Some(self.shown.id) };
        cursor.write(self.organization, self.scope)
    }
}

/// The place just after one event, or after a whole revision.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LogPosition {
    pub revision: Revision,
    pub ordinal: i32,
}

impl LogPosition {
    pub fn after(revision: Revision) -> Self {
        Self { revision, ordinal: i32::MAX }
    }
}

/// Pages that were just read, by start and end, so that a thousand followers of one organization
/// cost the database what one does. The revisions' tokens make each key stand for one history.
pub type PageCache = moka::sync::Cache<(OrgId, LogPosition, Revision), SharedPage>;
type SharedPage = Arc<OnceCell<Arc<EventPage>>>;

pub fn page_cache() -> PageCache {
    const BYTES: u64 = 16 << 20;
    // The size is not known when an entry is made, so each is put in again once it is filled.
    let weight = |page: &SharedPage| 1_024 + page.get().map_or(0, |page| page.bytes * 2);
    PageCache::builder()
        .max_capacity(BYTES)
        .eviction_policy(EvictionPolicy::lru())
        .time_to_live(std::time::Duration::from_secs(2))
        .weigher(move |_, page| u32::try_from(weight(page)).unwrap_or(u32::MAX))
        .build()
}

/// Holds one page at most. A call that fails or is dropped loses no event, and can be made again.
pub struct LogReader {
    service: Service,
    organization: OrgId,
    pub event_scope: EventScope,
    scope: ScopeFingerprint,
    /// Everything up to here has been passed.
    position: LogPosition,
    page: Option<(Arc<EventPage>, Revision)>,
    next_in_page: usize,
    /// Passed, but not yet handed out.
    pending: Option<VisibleEvent>,
}

impl LogReader {
    pub fn new(
        service: Service,
        organization: OrgId,
        event_scope: EventScope,
        position: LogPosition,
    ) -> Self {
        let scope = ScopeFingerprint::of(&event_scope.scope);
        Self {
            service,
            organization,
            event_scope,
            scope,
            position,
            page: None,
            next_in_page: 0,
            pending: None,
        }
    }

    /// The next event in sight, up to and with the revision `until`.
    pub async fn next(&mut self, until: Revision) -> Result<Option<VisibleEvent>> {
        if self.pending.is_none() {
            self.pending = self.seek(until, |_| true).await?;
            if let Some(event) = self.pending.as_ref().map(|found| found.event.clone()) {
                self.advance_past(&event);
            }
        }
        let Some(revision) = self.pending.as_ref().map(|found| found.event.info.revision) else {
            return Ok(None);
        };
        let next_in_revision = self.seek(until, |event| event.info.revision == revision).await?;
        Ok((self.pending.take())
            .map(|found| VisibleEvent { is_last_in_revision: next_in_revision.is_none(), ..found }))
    }

    /// Passes what is out of sight, as far as `go_on` allows, and stops before the first event in it.
    pub async fn seek(
        &mut self,
        until: Revision,
        mut should_continue: impl FnMut(&Event) -> bool,
    ) -> Result<Option<VisibleEvent>> {
        while let Some(event) = self.peek(until).await?.filter(|event| should_continue(event)) {
            match self.event_scope.visible_diff(&event.transition) {
                Some(shown) => {
                    return Ok(Some(VisibleEvent::new(
                        event,
                        shown,
                        self.organization,
                        self.scope,
                    )));
                }
                None => self.advance_past(&event),
            }
        }
        Ok(None)
    }

    /// The revision of the last event that was passed.
    pub fn revision(&self) -> Revision {
        self.position.revision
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
                if !page.is_full {
                    self.position = LogPosition::after(*end);
                }
                self.page = None;
            }
            if self.has_reached(until) {
                return Ok(None);
            }
            let page = self.service.page(self.organization, self.position, until).await?;
            (self.page, self.next_in_page) = (Some((page, until)), 0);
        }
    }
}

impl Service {
    async fn page(&self, org: OrgId, from: LogPosition, until: Revision) -> Result<Arc<EventPage>> {
        let key = (org, from, until);
        let shared = self.page_cache.get_with(key, SharedPage::default);
        let mut is_new = false;
        let read = async {
            let after = (from.revision.number, from.ordinal);
            let page = self.store.events(org, after, until.number).await?;
            // Asked afterwards, so that a backup restored at any moment before is noticed.
            self.require_revisions(org, &[from.revision, until]).await?;
            is_new = true;
            Ok::<_, Error>(Arc::new(page))
        };
        let page = shared.get_or_try_init(|| read).await?.clone();
        self.metrics.lookup("event", (!is_new).then_some(()));
        if is_new {
            self.page_cache.insert(key, shared);
            self.page_cache.run_pending_tasks();
        }
        Ok(page)
    }

    /// Fails unless the revisions are in order, and in the history that the database has now.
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
