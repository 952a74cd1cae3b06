//! Reading the event log forwards, as one caller is shown it. Streams and polling share this.

use std::sync::Arc;

use moka::policy::EvictionPolicy;
use tokio::sync::OnceCell;

use crate::{
    domain::{
        Diff, OrgId, Revision,
        events::{Event, Sight},
    },
    service::{
        Error, Result, Service,
        cursor::{EventCursor, ScopePrint},
    },
    store::EventPage,
};

/// An event as its reader may see it.
pub struct Sighting {
    pub event: Arc<Event>,
    /// The sides that are within the reader's sight.
    pub shown: Diff,
    pub is_last_in_revision: bool,
    organization: OrgId,
    scope: ScopePrint,
}

impl Sighting {
    pub(in crate::service) fn new(
        event: Arc<Event>,
        shown: Diff,
        organization: OrgId,
        scope: ScopePrint,
    ) -> Self {
        Self { event, shown, is_last_in_revision: true, organization, scope }
    }

    pub fn cursor(&self) -> String {
        let cursor =
            EventCursor { revision: self.event.occasion.revision, node: Some(self.shown.id) };
        cursor.write(self.organization, self.scope)
    }
}

/// The place just after one event, or after a whole revision.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    pub revision: Revision,
    pub ordinal: i32,
}

impl Position {
    pub fn after(revision: Revision) -> Self {
        Self { revision, ordinal: i32::MAX }
    }
}

/// Pages that were just read, by start and end, so that a thousand followers of one organization
/// cost the database what one does. The revisions' tokens make each key stand for one history.
pub type Pages = moka::sync::Cache<(OrgId, Position, Revision), SharedPage>;
type SharedPage = Arc<OnceCell<Arc<EventPage>>>;

pub fn pages() -> Pages {
    const BYTES: u64 = 16 << 20;
    // The size is not known when an entry is made, so each is put in again once it is filled.
    let weight = |page: &SharedPage| 1_024 + page.get().map_or(0, |page| page.bytes * 2);
    Pages::builder()
        .max_capacity(BYTES)
        .eviction_policy(EvictionPolicy::lru())
        .time_to_live(std::time::Duration::from_secs(2))
        .weigher(move |_, page| u32::try_from(weight(page)).unwrap_or(u32::MAX))
        .build()
}

/// Holds one page at most. A call that fails or is dropped loses no event, and can be made again.
pub struct Reader {
    service: Service,
    organization: OrgId,
    pub sight: Sight,
    scope: ScopePrint,
    /// Everything up to here has been passed.
    position: Position,
    page: Option<(Arc<EventPage>, Revision)>,
    next_in_page: usize,
    /// Passed, but not yet handed out.
    in_hand: Option<Sighting>,
}

impl Reader {
    pub fn new(service: Service, organization: OrgId, sight: Sight, position: Position) -> Self {
        let scope = ScopePrint::of(&sight.scope);
        Self {
            service,
            organization,
            sight,
            scope,
            position,
            page: None,
            next_in_page: 0,
            in_hand: None,
        }
    }

    /// The next event in sight, up to and with the revision `until`.
    pub async fn next(&mut self, until: Revision) -> Result<Option<Sighting>> {
        if self.in_hand.is_none() {
            self.in_hand = self.seek(until, |_| true).await?;
            if let Some(event) = self.in_hand.as_ref().map(|found| found.event.clone()) {
                self.pass(&event);
            }
        }
        let Some(revision) = self.in_hand.as_ref().map(|found| found.event.occasion.revision)
        else {
            return Ok(None);
        };
        let following = self.seek(until, |event| event.occasion.revision == revision).await?;
        Ok((self.in_hand.take())
            .map(|found| Sighting { is_last_in_revision: following.is_none(), ..found }))
    }

    /// Passes what is out of sight, as far as `go_on` allows, and stops before the first event in it.
    pub async fn seek(
        &mut self,
        until: Revision,
        mut go_on: impl FnMut(&Event) -> bool,
    ) -> Result<Option<Sighting>> {
        while let Some(event) = self.peek(until).await?.filter(|event| go_on(event)) {
            match self.sight.show(&event.transition) {
                Some(shown) => {
                    return Ok(Some(Sighting::new(event, shown, self.organization, self.scope)));
                }
                None => self.pass(&event),
            }
        }
        Ok(None)
    }

    /// The revision of the last event that was passed.
    pub fn revision(&self) -> Revision {
        self.position.revision
    }

    pub fn has_reached(&self, until: Revision) -> bool {
        self.position == Position::after(until)
    }

    fn pass(&mut self, event: &Event) {
        self.position = Position { revision: event.occasion.revision, ordinal: event.ordinal };
        self.next_in_page += 1;
    }

    async fn peek(&mut self, until: Revision) -> Result<Option<Arc<Event>>> {
        loop {
            if let Some((page, end)) = &self.page {
                if let Some(event) = page.events.get(self.next_in_page) {
                    return Ok(Some(event.clone()));
                }
                if !page.is_full {
                    self.position = Position::after(*end);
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
    async fn page(&self, org: OrgId, from: Position, until: Revision) -> Result<Arc<EventPage>> {
        let key = (org, from, until);
        let shared = self.pages.get_with(key, SharedPage::default);
        let mut is_new = false;
        let read = async {
            let after = (from.revision.number, from.ordinal);
            let page = self.store.events(org, after, until.number).await?;
            // Asked afterwards, so that a backup restored at any moment before is noticed.
            self.confirm(org, &[from.revision, until]).await?;
            is_new = true;
            Ok::<_, Error>(Arc::new(page))
        };
        let page = shared.get_or_try_init(|| read).await?.clone();
        self.metrics.lookup("event", (!is_new).then_some(()));
        if is_new {
            self.pages.insert(key, shared);
            self.pages.run_pending_tasks();
        }
        Ok(page)
    }

    /// Fails unless the revisions are in order, and in the history that the database has now.
    pub(in crate::service) async fn confirm(
        &self,
        org: OrgId,
        revisions: &[Revision],
    ) -> Result<()> {
        if revisions.is_sorted_by_key(|revision| revision.number)
            && self.store.has_revisions(org, revisions).await?
        {
            return Ok(());
        }
        Err(Error::resync("The database no longer has this history: a backup was restored"))
    }
}
