//! Following an organization as it changes. A stream here ends only with an error.

use std::{sync::atomic::Ordering::Relaxed, time::Duration};

use futures_util::{Stream, stream};
use tokio::time::{self, Instant};

use super::{
    list::not_for_this_role,
    notifier::{Progress, Wake},
    reader::{Reader, Sighting},
};
use crate::{
    domain::{OrgId, Revision, Rights},
    service::{Caller, Error, ErrorCode, EventFilter, Lookup, Result, Service},
};

/// How long a stream waits for a database that is away, before it ends and says so.
const PATIENCE: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(250);

impl Service {
    /// Every event in sight after the cursor, or from now.
    pub async fn follow_events(
        &self,
        caller: &Caller,
        id: OrgId,
        after: Option<String>,
        filter: EventFilter,
    ) -> Result<impl Stream<Item = Result<Sighting>> + use<>> {
        let follower = Follower::new(self, caller, id);
        let org = self.view(caller, Lookup::Id(id)).await?.ok_or_else(no_grant)?;
        let until = org.organization().revision;
        let reader = self.reader(&org, after.as_deref(), until, filter).await?;
        Ok(until_it_fails(Events { follower, reader, until, is_stale: true }))
    }

    /// The current revision's number, and then each newer one that is noticed.
    pub fn follow_revisions(
        &self,
        caller: &Caller,
        id: OrgId,
    ) -> impl Stream<Item = Result<i32>> + use<> {
        let follower = Follower::new(self, caller, id);
        until_it_fails(Revisions { follower, last: None, is_stale: true })
    }
}

struct Follower {
    service: Service,
    caller: Caller,
    id: OrgId,
    wake: Wake,
    progress: Progress,
}

impl Follower {
    /// Whatever is committed from now on will wake it.
    fn new(service: &Service, caller: &Caller, id: OrgId) -> Self {
        let (wake, progress) = service.feed.follow(id);
        Self { service: service.clone(), caller: caller.clone(), id, wake, progress }
    }

    /// The latest revision, and the caller's rights in it. If the wake names one after `known` that
    /// is in memory, the database is not asked: a thousand followers are woken by each change.
    async fn look(&mut self, known: Option<Revision>) -> Result<(Revision, Rights)> {
        let announced = *self.wake.borrow_and_update();
        let news = announced
            .filter(|announced| known.is_some_and(|known| announced.number > known.number));
        let in_memory = news.and_then(|news| {
            self.service
                .snapshots
                .get(&self.id)
                .filter(|snapshot| snapshot.organization.revision == news)
        });
        let snapshot = match in_memory {
            Some(snapshot) => snapshot,
            None => self.service.snapshot(Lookup::Id(self.id)).await?.ok_or_else(no_grant)?,
        };
        let rights = snapshot.grants.rights(&self.caller);
        if rights.is_empty() {
            Err(no_grant())
        } else {
            Ok((snapshot.organization.revision, rights))
        }
    }

    fn was_woken(&self) -> bool {
        self.wake.has_changed().unwrap_or(true)
    }

    async fn sleep(&mut self) -> Result<()> {
        tokio::select! {
            woken = self.wake.changed() => woken.map_err(Error::internal),
            () = self.caller.expiry() => Err(Error::expired()),
        }
    }
}

trait Following: Send {
    type Item: Send;

    fn follower(&mut self) -> &mut Follower;

    /// The next item, or `None` if there is none yet. It can be called again after a failure.
    fn try_next(&mut self) -> impl Future<Output = Result<Option<Self::Item>>> + Send;

    /// Makes the next try look at the organization first.
    fn expect_news(&mut self);
}

struct Events {
    follower: Follower,
    reader: Reader,
    /// Nothing is read past the revision in which the rights were checked.
    until: Revision,
    is_stale: bool,
}

impl Following for Events {
    type Item = Sighting;

    fn follower(&mut self) -> &mut Follower {
        &mut self.follower
    }

    async fn try_next(&mut self) -> Result<Option<Sighting>> {
        self.is_stale |= self.follower.was_woken();
        if self.is_stale {
            let (revision, Rights { read_all, .. }) = self.follower.look(Some(self.until)).await?;
            if read_all.is_empty() {
                return Err(not_for_this_role());
            }
            if read_all != self.reader.sight.scope {
                return Err(Error::resync("Your grants have changed what you may see"));
            }
            (self.until, self.is_stale) = (revision, false);
        }
        let next = self.reader.next(self.until).await?;
        self.follower.progress.store(self.reader.revision().number, Relaxed);
        if let Some(last) = next.as_ref().filter(|next| next.is_last_in_revision) {
            let delay = (chrono::Utc::now() - last.event.occasion.time).as_seconds_f64();
            self.follower.service.metrics.event_delay_seconds.observe(delay.max(0.0));
        }
        Ok(next)
    }

    fn expect_news(&mut self) {
        self.is_stale = true;
    }
}

struct Revisions {
    follower: Follower,
    last: Option<Revision>,
    is_stale: bool,
}

impl Following for Revisions {
    type Item = i32;

    fn follower(&mut self) -> &mut Follower {
        &mut self.follower
    }

    async fn try_next(&mut self) -> Result<Option<i32>> {
        if !self.is_stale {
            return Ok(None);
        }
        let (revision, _) = self.follower.look(self.last).await?;
        self.follower.progress.store(revision.number, Relaxed);
        self.is_stale = false;
        match self.last.replace(revision) {
            Some(last) if last == revision => Ok(None),
            Some(last) if last.number >= revision.number => {
                Err(Error::resync("The revision has gone back: a backup was restored"))
            }
            _ => Ok(Some(revision.number)),
        }
    }

    fn expect_news(&mut self) {
        self.is_stale = true;
    }
}

fn until_it_fails<F: Following>(following: F) -> impl Stream<Item = Result<F::Item>> {
    stream::try_unfold(following, |mut following| async move {
        loop {
            let item = patiently(&mut following).await?;
            if following.follower().caller.has_expired() {
                return Err(Error::expired());
            }
            if let Some(item) = item {
                return Ok(Some((item, following)));
            }
            following.follower().sleep().await?;
            following.expect_news();
        }
    })
}

/// Rides out a short absence of the database, such as a restart.
async fn patiently<F: Following>(following: &mut F) -> Result<Option<F::Item>> {
    let mut deadline = None;
    loop {
        match following.try_next().await {
            Err(error)
                if error.code == ErrorCode::Unavailable
                    && Instant::now() < *deadline.get_or_insert(Instant::now() + PATIENCE) =>
            {
                time::sleep(PAUSE).await;
            }
            result => return result,
        }
    }
}

fn no_grant() -> Error {
    Error::forbidden("You have no grant in an organization with that id. Check it, or ask for one.")
}
