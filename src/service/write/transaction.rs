//! A transaction that holds an organization's write lock.
//!
//! Its snapshot is the current one, and nobody else can change the organization until it finishes.
//! That is what rules out cycles and second roots among concurrent writers. Those that make no
//! revision may share the lock with each other.

use std::{collections::HashSet, slice, sync::Arc, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use tokio::sync::OnceCell;
use uuid::Uuid;

use super::slots::WriteSlot;
use crate::{
    domain::{
        ChangeKind, Diff, Grant, GrantId, OrgId, Organization, Revision, Tree, UserId,
        audit::AuditEntry, events,
    },
    messages::Message,
    service::{
        Caller, Error, Result, Service, access::profiles::update_profile, run_on_thread,
        snapshot::Snapshot,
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
    is_shared: bool,
    is_erasure: bool,
    actor: OnceCell<UserId>,
    _write_slot: WriteSlot,
}

impl WriteTx {
    /// `None` if there is no such organization. `timeout` bounds each wait for the lock.
    pub(in crate::service) async fn begin(
        service: &Service,
        caller: &Caller,
        id: OrgId,
        (timeout, priority): (Duration, Priority),
    ) -> Result<Option<Self>> {
        let slot = service.write_slots.wait_alone(Some(id), timeout).await?;
        let db = service.store.begin_write(timeout).await?;
        let Some(org_row) = db.lock_organization(id, priority).await? else {
            return Ok(None);
        };
        if let Some(snapshot) = service.cached_snapshot(&org_row) {
            return Ok(Some(Self::new(service, caller, db, snapshot, slot)));
        }
        let (service, caller) = (service.clone(), caller.clone());
        run_on_thread(async move {
            if !org_row.written_outside {
                let snapshot =
                    service.read_snapshot(&db, org_row, service.snapshots.get(&id)).await?;
                return Ok(Some(Self::new(&service, &caller, db, snapshot, slot)));
            }
            let stored = Arc::new(Snapshot::load(&db, org_row.organization).await?);
            let mut tx = Self::new(&service, &caller, db, stored, slot);
            tx.record_outside_writes().await?;
            Ok(Some(tx))
        })
        .await
    }

    /// Shares the lock, for a writer that makes no revision. `known` is a snapshot that was current a
    /// moment ago. `None` if there is no snapshot of the current revision, since only a writer that is
    /// alone may read or record one.
    pub(super) async fn begin_shared(
        service: &Service,
        caller: &Caller,
        known: &Arc<Snapshot>,
    ) -> Result<Option<Self>> {
        let (id, timeout) = (known.organization.id, service.settings.lock_timeout);
        let mut slot = service.write_slots.wait_shared(id, timeout).await?;
        let mut db = service.store.begin_write(timeout).await?;
        if !db.try_share_organization(id).await? {
            // Another server is writing. One at a time waits for it, with one connection.
            db.rollback().await?;
            drop(slot);
            slot = service.write_slots.wait_alone(Some(id), timeout).await?;
            db = service.store.begin_write(timeout).await?;
            db.share_organization(id).await?;
            slot.share();
        }
        let snapshot = db.load_org_rows(&[id]).await?.pop().and_then(|org_row| {
            let known = known.is_current(&org_row).then(|| known.clone());
            known.or_else(|| service.cached_snapshot(&org_row))
        });
        let Some(snapshot) = snapshot else { return Ok(db.rollback().await.map(|()| None)?) };
        Ok(Some(Self { is_shared: true, ..Self::new(service, caller, db, snapshot, slot) }))
    }

    /// Inserts the organization and locks it. `None` if its slug is taken.
    pub(super) async fn begin_with_insert(
        service: &Service,
        caller: &Caller,
        organization: Organization,
    ) -> Result<Option<Self>> {
        let timeout = service.settings.lock_timeout;
        let slot = service.write_slots.wait_alone(Some(organization.id), timeout).await?;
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
        _write_slot: WriteSlot,
    ) -> Self {
        let (service, caller) = (service.clone(), caller.clone());
        Self {
            db,
            snapshot,
            caller,
            service,
            should_commit: false,
            is_shared: false,
            is_erasure: false,
            actor: OnceCell::new(),
            _write_slot,
        }
    }

    /// The time, actor and reason of a revision that the caller makes now.
    pub async fn revision_meta(&self, reason: Option<String>) -> Result<RevisionMeta> {
        let time = self.next_revision_time().await?;
        Ok(RevisionMeta { time, actor: self.actor().await?, reason })
    }

    /// The caller's user. A command has none.
    pub(in crate::service) async fn actor(&self) -> Result<Option<UserId>> {
        let identity = match &self.caller {
            Caller::Command => return Ok(None),
            Caller::Key(key) => return Ok(Some(key.grant.user_id)),
            Caller::User(identity) => identity,
        };
        let find = async || -> Result<UserId> {
            let id = self.db.find_or_create_user(&identity.subject).await?;
            // An operator may have no grant, and so no profile here until she changes something.
            if identity.is_operator {
                update_profile(&self.db, self.snapshot.organization.id, id, &identity.profile)
                    .await?;
            }
            Ok(id)
        };
        Ok(Some(*self.actor.get_or_try_init(find).await?))
    }

    /// A copy of the snapshot, to change and then [`record`](Self::record).
    pub(in crate::service) fn next_snapshot(&self) -> Snapshot {
        Snapshot::clone(&self.snapshot)
    }

    /// Now, but later than the last revision, which a server with a faster clock may have made.
    pub(super) async fn next_revision_time(&self) -> Result<DateTime<Utc>> {
        let last = self.db.load_revision_time(&self.snapshot.organization).await?;
        Ok(self
            .service
            .now()
            .max(last.checked_add_signed(TimeDelta::microseconds(1)).unwrap_or(last)))
    }

    /// Writes the diffs that lead to `tree`, and records them as a revision with events.
    pub async fn write_and_record_nodes(
        &mut self,
        tree: Tree,
        diffs: &[Diff],
        meta: &RevisionMeta,
    ) -> Result<()> {
        let (old, mut next) = (self.snapshot.clone(), Snapshot { tree, ..self.next_snapshot() });
        let deleted = diffs.iter().filter(|diff| diff.after.is_none()).map(|diff| Some(diff.id));
        let deleted: HashSet<_> = deleted.collect();
        let mut revoked = Vec::new();
        if !deleted.is_empty() {
            let grants =
                old.grants.all().filter(|grant| deleted.contains(&grant.node_id)).collect();
            let describe = |grant: &Grant| {
                AuditEntry::grant_deleted(grant, meta.actor).with_deleted_node(&old.tree)
            };
            revoked = self.revoke_grants(&mut next, grants, describe).await?;
        }
        self.db.write_nodes(next.organization.id, diffs).await?;
        if diffs.iter().any(|diff| matches!(diff.kind(), ChangeKind::Moved | ChangeKind::Deleted)) {
            self.revoke_void_invitations(&next, meta.actor).await?;
        }
        self.record(next, meta, Some(&revoked)).await?;
        self.insert_events(&old.tree, diffs).await
    }

    /// Logs the diffs that led from `old` to the revision that has just been recorded.
    pub(super) async fn insert_events(&self, old: &Tree, diffs: &[Diff]) -> Result<()> {
        let transitions = events::transitions(old, &self.snapshot.tree, diffs);
        let Organization { id, revision, .. } = self.snapshot.organization;
        Ok(self.db.insert_events(id, revision.number, &transitions).await?)
    }

    /// Makes `next` the next revision, and writes its organization's row. Its nodes and grants must
    /// have been written already. The transaction will then commit when it finishes.
    ///
    /// Other servers read only the `changed_grants` again. With `None` they read all. The grants that
    /// have expired go with this revision.
    pub async fn record(
        &mut self,
        mut next: Snapshot,
        meta: &RevisionMeta,
        changed_grants: Option<&[GrantId]>,
    ) -> Result<()> {
        if self.is_shared {
            return Err(Error::internal("a writer that shares the lock tried to make a revision"));
        }
        let number = self.snapshot.organization.revision.number.checked_add(1);
        let number = number.ok_or_else(|| Error::limit(Message::OutOfRevisions))?;
        next.organization.revision = Revision { number, token: random_token() };
        if self.is_erasure {
            next.organization.last_erasure = number;
        }
        let grants = next.grants.clone();
        let expired = grants.expired(Utc::now()).collect();
        let expired = self.revoke_grants(&mut next, expired, AuditEntry::grant_expired).await?;
        let changed_grants = changed_grants.map(|changed| [changed, &expired].concat());
        let allowed_giving = |id: &GrantId| {
            self.snapshot
                .grants
                .get(*id)
                .is_some_and(|old| old.manages_access() || old.with_affiliates)
        };
        if changed_grants.as_ref().is_none_or(|changed| changed.iter().any(allowed_giving)) {
            self.revoke_void_invitations(&next, meta.actor).await?;
        }
        self.db.set_current_revision(&next.organization, meta, changed_grants.as_deref()).await?;
        self.snapshot = Arc::new(next);
        self.commit_on_finish();
        Ok(())
    }

    /// Says that this transaction rewrites the past. Its revision then makes every server read again
    /// what it holds of the organization.
    pub(in crate::service) fn mark_as_erasure(&mut self) {
        self.is_erasure = true;
    }

    /// A transaction that has recorded no revision rolls back unless this is called.
    pub fn commit_on_finish(&mut self) {
        self.should_commit = true;
    }

    pub fn roll_back_on_finish(&mut self) {
        self.should_commit = false;
    }

    /// Commits or rolls back. A commit also updates the cache and wakes the subscribers and webhooks.
    pub(in crate::service) async fn finish(self) -> Result<()> {
        if !self.should_commit {
            return Ok(self.db.rollback().await?);
        }
        self.db.commit().await?;
        if !self.is_shared {
            self.service.cache_snapshot(&self.snapshot);
            let Organization { id, revision, .. } = self.snapshot.organization;
            self.service.notifier.notify(id, Some(revision));
            self.service.webhooks.wake_worker(id);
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
