//! Subscriptions to an organization's events or revisions. A stream here ends only with an error.

use std::{
    sync::{Arc, atomic::Ordering::Relaxed},
    time::Duration,
};

use chrono::{DateTime, Utc};
use futures_util::{Stream, stream};
use tokio::time::{self, Instant};

use super::{
    notifier::{ChangeSignal, Progress},
    reader::{LogReader, VisibleEvent},
};
use crate::{
    domain::{Denied, OrgId, Permission, Revision, Rights, events::EventScope},
    messages::Message,
    service::{
        Caller, Error, ErrorCode, EventFilter, Lookup, Result, Service, access::caller::wait_until,
        snapshot::Snapshot,
    },
};

/// How long a stream retries while the database is unavailable, before it ends with that error.
const MAX_OUTAGE: Duration = Duration::from_secs(10);
const RETRY_DELAY: Duration = Duration::from_millis(250);

impl Service {
    /// Every visible event after the cursor, or from now.
    pub async fn subscribe_to_events(
        &self,
        caller: &Caller,
        id: OrgId,
        after: Option<String>,
        filter: EventFilter,
    ) -> Result<impl Stream<Item = Result<VisibleEvent>> + use<>> {
        let subscriber = Subscriber::new(self, caller, id);
        let org = self.load_view(caller, Lookup::Id(id)).await?.ok_or_else(no_grant)?;
        let until = org.organization().revision;
        let reader = self.open_reader(&org, after.as_deref(), until, filter).await?;
        Ok(into_stream(EventSubscription { subscriber, reader, until }))
    }

    /// The current revision's number, and then each newer one that is noticed.
    pub fn subscribe_to_revisions(
        &self,
        caller: &Caller,
        id: OrgId,
    ) -> impl Stream<Item = Result<i32>> + use<> {
        let subscriber = Subscriber::new(self, caller, id);
        into_stream(RevisionSubscription { subscriber, last: None })
    }
}

struct Subscriber {
    service: Service,
    caller: Caller,
    id: OrgId,
    signal: ChangeSignal,
    progress: Progress,
    /// Whether the organization may have changed since `check_revision` last succeeded.
    is_stale: bool,
    /// When the first of the caller's grants ends.
    next_expiry: Option<DateTime<Utc>>,
}

impl Subscriber {
    /// It is signalled for every commit from now on.
    fn new(service: &Service, caller: &Caller, id: OrgId) -> Self {
        let (signal, progress) = service.notifier.subscribe(id);
        Self {
            service: service.clone(),
            caller: caller.clone(),
            id,
            signal,
            progress,
            is_stale: true,
            next_expiry: None,
        }
    }

    /// The latest snapshot and the caller's rights in it, or `None` if nothing has happened since
    /// the last call. The caller must have the permission somewhere.
    ///
    /// One change may wake a thousand subscribers. So the database is not asked if the signal names
    /// a revision that is later than `known` and already in memory.
    async fn check_revision(
        &mut self,
        known: Option<Revision>,
        permission: Permission,
    ) -> Result<Option<(Arc<Snapshot>, Rights)>> {
        self.is_stale |= self.signal.has_changed().unwrap_or(true)
            || self.next_expiry.is_some_and(|end| end <= Utc::now());
        if !self.is_stale {
            return Ok(None);
        }
        let notified = *self.signal.borrow_and_update();
        let newer =
            notified.filter(|notified| known.is_some_and(|known| notified.number > known.number));
        let in_memory = newer.and_then(|newer| {
            self.service
                .snapshots
                .get(&self.id)
                .filter(|snapshot| snapshot.organization.revision == newer)
        });
        let snapshot = match in_memory {
            Some(snapshot) => Some(snapshot),
            None => self.service.current_snapshot(Lookup::Id(self.id)).await?,
        };
        let lost_access = || match self.caller {
            Caller::Key(_) if known.is_some() => self.caller.expired(),
            _ => no_grant(),
        };
        let Some(snapshot) = snapshot else { return Err(self.explain(lost_access(), known).await) };
        let now = Utc::now();
        let rights = self.caller.rights_at(&snapshot.grants, now);
        if let Err(denied) = rights.require_anywhere(permission) {
            let error = if rights.is_empty() { lost_access() } else { denied.into() };
            return Err(self.explain(error, known).await);
        }
        if known.is_none() {
            self.service.record_use(&self.caller, &snapshot).await;
        }
        self.is_stale = false;
        let own = self.caller.own_grants(&snapshot.grants, now);
        self.next_expiry = own.filter_map(|grant| grant.expires_at).min();
        Ok(Some((snapshot, rights)))
    }

    /// A grant may be missing only because a backup was restored. That takes the subscriber's
    /// revision with it, and is then the error.
    async fn explain(&self, forbidden: Error, known: Option<Revision>) -> Error {
        let Some(known) = known else { return forbidden };
        self.service.require_revisions(self.id, &[known]).await.err().unwrap_or(forbidden)
    }

    async fn wait_for_signal(&mut self) -> Result<()> {
        self.is_stale = true;
        tokio::select! {
            woken = self.signal.changed() => woken.map_err(Error::internal),
            () = self.caller.wait_for_expiry() => Err(self.caller.expired()),
            () = wait_until(self.next_expiry) => Ok(()),
        }
    }
}

trait Subscription: Send {
    type Item: Send;

    fn subscriber(&mut self) -> &mut Subscriber;

    /// The next item, or `None` if there is none yet. It can be called again after a failure.
    fn try_next(&mut self) -> impl Future<Output = Result<Option<Self::Item>>> + Send;
}

struct EventSubscription {
    subscriber: Subscriber,
    reader: LogReader,
    /// The revision in which the rights were last checked. Nothing later is read.
    until: Revision,
}

impl Subscription for EventSubscription {
    type Item = VisibleEvent;

    fn subscriber(&mut self) -> &mut Subscriber {
        &mut self.subscriber
    }

    async fn try_next(&mut self) -> Result<Option<VisibleEvent>> {
        let checked = self.subscriber.check_revision(Some(self.until), Permission::ReadHistory);
        if let Some((snapshot, rights)) = checked.await? {
            let allowed = EventScope::new(&rights, &snapshot.tree);
            if allowed.scope != *self.reader.scope() {
                return Err(Error::resync(Message::GrantsChanged));
            }
            self.reader.set_today(allowed);
            self.until = snapshot.organization.revision;
            self.reader.set_last_erasure(snapshot.organization.last_erasure);
        }
        let next = self.reader.next(self.until).await?;
        self.subscriber.progress.store(self.reader.revision().number, Relaxed);
        if let Some(last) = next.as_ref().filter(|next| next.is_last_in_revision) {
            let delay = (Utc::now() - last.event.info.time).as_seconds_f64();
            self.subscriber.service.metrics.event_delay_seconds.observe(delay.max(0.0));
        }
        Ok(next)
    }
}

struct RevisionSubscription {
    subscriber: Subscriber,
    last: Option<Revision>,
}

impl Subscription for RevisionSubscription {
    type Item = i32;

    fn subscriber(&mut self) -> &mut Subscriber {
        &mut self.subscriber
    }

    async fn try_next(&mut self) -> Result<Option<i32>> {
        let Some((snapshot, _)) =
            self.subscriber.check_revision(self.last, Permission::Read).await?
        else {
            return Ok(None);
        };
        let revision = snapshot.organization.revision;
        self.subscriber.progress.store(revision.number, Relaxed);
        match self.last.replace(revision) {
            Some(last) if last == revision => Ok(None),
            Some(last) if last.number >= revision.number => {
                Err(Error::resync(Message::BackupRestored))
            }
            _ => Ok(Some(revision.number)),
        }
    }
}

fn into_stream<F: Subscription>(subscription: F) -> impl Stream<Item = Result<F::Item>> {
    stream::try_unfold(subscription, |mut subscription| async move {
        loop {
            let item = retry_while_unavailable(&mut subscription).await?;
            let caller = &subscription.subscriber().caller;
            if caller.has_expired() {
                return Err(caller.expired());
            }
            if let Some(item) = item {
                return Ok(Some((item, subscription)));
            }
            subscription.subscriber().wait_for_signal().await?;
        }
    })
}

/// Keeps a subscription alive through a short outage of the database, such as a restart.
async fn retry_while_unavailable<F: Subscription>(subscription: &mut F) -> Result<Option<F::Item>> {
    let mut deadline = None;
    loop {
        match subscription.try_next().await {
            Err(error)
                if error.code == ErrorCode::Unavailable
                    && Instant::now() < *deadline.get_or_insert(Instant::now() + MAX_OUTAGE) =>
            {
                time::sleep(RETRY_DELAY).await;
            }
            result => return result,
        }
    }
}

fn no_grant() -> Error {
    Denied(Message::NoGrant).into()
}
