//! A transaction that holds an organization's write lock.
//!
//! Its snapshot is the current one, and nobody else can change the organization until it finishes.
//! That is what rules out cycles and second roots among concurrent writers.

use std::{slice, sync::Arc, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use uuid::Uuid;

use crate::{
    domain::{Diff, OrgId, Organization, Revision, Tree, events},
    messages::Message,
    service::{
        Caller, Error, Result, Service,
        access::users::update_profile,
        keyed_mutex::KeyedGuard,
        now,
        snapshot::{Snapshot, load_grants},
    },
    store::{Priority, RevisionMeta, Transaction},
};

/// Begin one only inside [`Service::spawn_with_retries`], so that it is never cancelled halfway.
pub struct WriteTx {
    pub(in crate::service) db: Transaction,
    /// The organization as of this transaction's latest revision.
    pub(in crate::service) snapshot: Arc<Snapshot>,
    pub(in crate::service) caller: Caller,
    pub(in crate::service) service: Service,
    should_commit: bool,
    _write_slot: KeyedGuard,
}

impl WriteTx {
    /// `None` if there is no such organization. `timeout` bounds each wait for the lock.
    pub(in crate::service) async fn begin(
        service: &Service,
        caller: &Caller,
        id: OrgId,
        (timeout, priority): (Duration, Priority),
    ) -> Result<Option<Self>> {
        let slot = wait_for_write_slot(service, Some(id), timeout).await?;
        let db = service.store.begin_write(timeout).await?;
        let Some(org_row) = db.lock_organization(id, priority).await? else {
            return Ok(None);
        };
        if !org_row.written_outside {
            let snapshot = service.read_snapshot(&db, org_row, service.snapshots.get(&id)).await?;
            return Ok(Some(Self::new(service, caller, db, snapshot, slot)));
        }
        let stored = Arc::new(Snapshot::load(&db, org_row.organization).await?);
        let mut tx = Self::new(service, caller, db, stored, slot);
        tx.record_outside_writes().await?;
        Ok(Some(tx))
    }

    /// Inserts the organization and locks it. `None` if its slug is taken.
    pub(super) async fn begin_with_insert(
        service: &Service,
        caller: &Caller,
        organization: Organization,
    ) -> Result<Option<Self>> {
        let timeout = service.settings.lock_timeout;
        let slot = wait_for_write_slot(service, Some(organization.id), timeout).await?;
        let db = service.store.begin_write(timeout).await?;
        if !db.load_org_rows_by_slug(slice::from_ref(&organization.slug)).await?.is_empty() {
            return Ok(None);
        }
        db.insert_organization(&organization).await?;
        db.lock_organization(organization.id, Priority::Normal).await?;
        let snapshot = Arc::new(Snapshot::load(&db, organization).await?);
        Ok(Some(Self::new(service, caller, db, snapshot, slot)))
    }

    fn new(
        service: &Service,
        caller: &Caller,
        db: Transaction,
        snapshot: Arc<Snapshot>,
        _write_slot: KeyedGuard,
    ) -> Self {
        let (service, caller) = (service.clone(), caller.clone());
        Self { db, snapshot, caller, service, should_commit: false, _write_slot }
    }

    /// The time, actor and reason of a revision that the caller makes now.
    pub async fn revision_meta(&self, reason: Option<String>) -> Result<RevisionMeta> {
        let time = self.next_revision_time().await?;
        let Some(identity) = self.caller.identity() else {
            return Ok(RevisionMeta { time, actor: None, reason });
        };
        let actor = self.db.find_or_create_user(&identity.subject).await?;
        // An operator may have no grant, and so no profile here until she changes something.
        if identity.is_operator && !identity.profile.is_empty() {
            update_profile(&self.db, self.snapshot.organization.id, actor, &identity.profile)
                .await?;
        }
        Ok(RevisionMeta { time, actor: Some(actor), reason })
    }

    /// Now, but later than the last revision, which a server with a faster clock may have made.
    pub(super) async fn next_revision_time(&self) -> Result<DateTime<Utc>> {
        let last = self.db.load_revision_time(&self.snapshot.organization).await?;
        Ok(now().max(last.checked_add_signed(TimeDelta::microseconds(1)).unwrap_or(last)))
    }

    /// Writes the diffs that lead to `tree`, and records them as a revision with events.
    pub async fn write_and_record_nodes(
        &mut self,
        tree: Tree,
        diffs: &[Diff],
        meta: &RevisionMeta,
    ) -> Result<()> {
        let mut next = Snapshot { tree, ..Snapshot::clone(&self.snapshot) };
        self.db.write_nodes(next.organization.id, diffs).await?;
        // The database deletes a node's grants with it.
        if diffs.iter().any(|diff| diff.after.is_none()) {
            next.grants = load_grants(&self.db, next.organization.id).await?;
        }
        let old = self.snapshot.tree.clone();
        self.record_with_events(&old, next, diffs, meta).await
    }

    /// Records a revision for the grants that have been written in this transaction.
    pub async fn record_grant_changes(&mut self) -> Result<()> {
        let meta = self.revision_meta(None).await?;
        let grants = load_grants(&self.db, self.snapshot.organization.id).await?;
        self.record(Snapshot { grants, ..Snapshot::clone(&self.snapshot) }, &meta).await
    }

    pub(super) async fn record_with_events(
        &mut self,
        old: &Tree,
        next: Snapshot,
        diffs: &[Diff],
        meta: &RevisionMeta,
    ) -> Result<()> {
        let transitions = events::transitions(old, &next.tree, diffs);
        self.record(next, meta).await?;
        let Organization { id, revision, .. } = self.snapshot.organization;
        Ok(self.db.insert_events(id, revision.number, &transitions).await?)
    }

    /// Makes `next` the next revision, and writes its organization's row. Its nodes and grants must
    /// have been written already. The transaction will then commit when it finishes.
    pub async fn record(&mut self, mut next: Snapshot, meta: &RevisionMeta) -> Result<()> {
        let number = self.snapshot.organization.revision.number.checked_add(1);
        let number = number.ok_or_else(|| Error::limit(Message::OutOfRevisions))?;
        next.organization.revision = Revision { number, token: random_token() };
        self.db.set_current_revision(&next.organization, meta).await?;
        self.snapshot = Arc::new(next);
        self.commit_on_finish();
        Ok(())
    }

    /// A transaction that has recorded no revision rolls back unless this is called.
    pub fn commit_on_finish(&mut self) {
        self.should_commit = true;
    }

    pub fn roll_back_on_finish(&mut self) {
        self.should_commit = false;
    }

    /// Commits or rolls back. A commit also updates the cache and wakes the subscribers.
    pub(in crate::service) async fn finish(self) -> Result<()> {
        if self.should_commit {
            self.db.commit().await?;
            self.service.cache_snapshot(&self.snapshot);
            let Organization { id, revision, .. } = self.snapshot.organization;
            self.service.notifier.notify(id, Some(revision));
        } else {
            self.db.rollback().await?;
        }
        Ok(())
    }
}

/// Each half of a UUID has a few fixed bits, in different places, so together they give 64 random
/// ones.
fn random_token() -> i64 {
    let (high, low) = Uuid::new_v4().as_u64_pair();
    (high ^ low).cast_signed()
}

/// Writers queue in this process first, so that they do not each hold a connection while they wait.
pub(in crate::service) async fn wait_for_write_slot(
    service: &Service,
    organization: Option<OrgId>,
    timeout: Duration,
) -> Result<KeyedGuard> {
    // SQLite has one writer at a time, so there all organizations share the queue `None`.
    let queue = organization.filter(|_| service.store.is_postgres());
    let slot = tokio::time::timeout(timeout, service.write_slots.lock(queue)).await;
    slot.map_err(|_| Error::locked("this server's other writers held it"))
}
