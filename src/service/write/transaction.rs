//! The one way to write: a turn at an organization's lock.
//!
//! Whoever has the turn holds the current snapshot, and nobody else can change the organization
//! until the turn ends. That is what rules out cycles and second roots among concurrent writers.

use std::sync::Arc;

use uuid::Uuid;

use crate::{
    domain::{Diff, OrgId, Organization, Revision, Tree, events},
    service::{
        Caller, Error, Result, Service,
        keyed_mutex::KeyedGuard,
        now, run_blocking,
        snapshot::{Grants, Snapshot, apply_states},
    },
    store::{RevisionMeta, SpanEnd, Transaction},
};

/// Take one only within [`Service::spawn_with_retries`].
pub struct WriteTx<'a> {
    pub transaction: Transaction,
    pub snapshot: Arc<Snapshot>,
    service: &'a Service,
    /// Whether there is anything to commit.
    should_commit: bool,
    _write_slot: KeyedGuard,
}

impl Service {
    /// `None` if there is no such organization.
    pub(in crate::service) async fn begin_write(&self, id: OrgId) -> Result<Option<WriteTx<'_>>> {
        let _write_slot = self.wait_for_write_slot(id).await?;
        let transaction = self.store.begin_write().await?;
        let Some(org_row) = transaction.lock(id, self.settings.lock_timeout).await? else {
            return Ok(None);
        };
        if !org_row.written_outside {
            let snapshot =
                self.read_snapshot(&transaction, org_row, self.snapshots.get(&id)).await?;
            return Ok(Some(WriteTx {
                transaction,
                snapshot,
                service: self,
                should_commit: false,
                _write_slot,
            }));
        }
        let snapshot = Arc::new(Snapshot::load(&transaction, org_row.organization).await?);
        let mut tx =
            WriteTx { transaction, snapshot, service: self, should_commit: false, _write_slot };
        tx.record_outside_writes().await?;
        Ok(Some(tx))
    }

    /// The first turn of a new organization, which exists only if the turn keeps something.
    /// `None` if the slug is taken.
    pub(in crate::service) async fn begin_with_insert(
        &self,
        organization: Organization,
    ) -> Result<Option<WriteTx<'_>>> {
        let _write_slot = self.wait_for_write_slot(organization.id).await?;
        let transaction = self.store.begin_write().await?;
        if !transaction.org_rows_by_slug(std::slice::from_ref(&organization.slug)).await?.is_empty()
        {
            return Ok(None);
        }
        transaction.insert_organization(&organization).await?;
        transaction.lock(organization.id, self.settings.lock_timeout).await?;
        let snapshot = Arc::new(Snapshot::load(&transaction, organization).await?);
        Ok(Some(WriteTx {
            transaction,
            snapshot,
            service: self,
            should_commit: false,
            _write_slot,
        }))
    }

    pub(in crate::service) async fn wait_for_write_slot(&self, id: OrgId) -> Result<KeyedGuard> {
        let queue = self.writing.lock(self.store.is_postgres().then_some(id));
        let slot = tokio::time::timeout(self.settings.lock_timeout, queue).await;
        slot.map_err(|_| Error::unavailable("a writer waited too long for its turn"))
    }
}

impl WriteTx<'_> {
    /// The note for a revision that the caller makes now.
    pub async fn revision_meta(
        &self,
        caller: &Caller,
        reason: Option<String>,
    ) -> Result<RevisionMeta> {
        let actor = match caller.subject() {
            Some(subject) => Some(self.transaction.user(subject).await?.id),
            None => None,
        };
        Ok(RevisionMeta { time: now(), actor, reason })
    }

    /// Stores the difference that leads to `tree`, as a new revision.
    pub async fn record_nodes(
        &mut self,
        tree: Tree,
        diffs: &[Diff],
        meta: &RevisionMeta,
    ) -> Result<()> {
        let mut next = Snapshot { tree, ..Snapshot::clone(&self.snapshot) };
        self.transaction.write_nodes(next.organization.id, diffs).await?;
        if diffs.iter().any(|diff| diff.after.is_none()) {
            next.grants = Grants::load(&self.transaction, next.organization.id).await?;
        }
        let old = self.snapshot.tree.clone();
        self.record_with_events(&old, next, diffs, meta).await
    }

    /// Makes a revision of how the rows, which the snapshot holds, differ from what the log says.
    async fn record_outside_writes(&mut self) -> Result<()> {
        let Snapshot { organization, tree: rows, grants } = Snapshot::clone(&self.snapshot);
        let meta = RevisionMeta { time: now(), actor: None, reason: None };
        let span = (0, organization.revision.number);
        let states = self.transaction.states(organization.id, span, SpanEnd::Last).await?;
        let logged = apply_states(Tree::default(), states).await?;
        let (logged, rows, diffs) = run_blocking(move || {
            let diffs = Diff::of_rows(&logged, &rows, meta.time);
            (logged, rows, diffs)
        })
        .await?;

        let written = diffs.iter().filter_map(|diff| diff.after.as_ref());
        let bumped: Vec<_> =
            written.filter(|node| rows.get(node.id) != Some(node)).map(Arc::as_ref).collect();
        self.transaction.write_versions(&bumped).await?;
        let next = Snapshot { organization, tree: rows.with(&diffs), grants };
        self.record_with_events(&logged, next, &diffs, &meta).await
    }

    async fn record_with_events(
        &mut self,
        old: &Tree,
        next: Snapshot,
        diffs: &[Diff],
        meta: &RevisionMeta,
    ) -> Result<()> {
        let transitions = events::transitions(old, &next.tree, diffs);
        self.record(next, meta).await?;
        let Organization { id, revision, .. } = self.snapshot.organization;
        Ok(self.transaction.insert_events(id, revision.number, &transitions).await?)
    }

    /// Makes a new revision of the grants as the transaction now has them.
    pub async fn record_grants(&mut self, meta: &RevisionMeta) -> Result<()> {
        let grants = Grants::load(&self.transaction, self.snapshot.organization.id).await?;
        self.record(Snapshot { grants, ..Snapshot::clone(&self.snapshot) }, meta).await
    }

    /// Makes `next`, whose rows are written, the next revision.
    pub async fn record(&mut self, mut next: Snapshot, meta: &RevisionMeta) -> Result<()> {
        let number = self.snapshot.organization.revision.number.checked_add(1);
        let number =
            number.ok_or_else(|| Error::limit("The organization has run out of revisions."))?;
        let (high, low) = Uuid::new_v4().as_u64_pair();
        next.organization.revision = Revision { number, token: (high ^ low).cast_signed() };
        self.transaction.set_current_revision(&next.organization, meta).await?;
        (self.snapshot, self.should_commit) = (Arc::new(next), true);
        Ok(())
    }

    /// Has the turn committed even if it records no revision.
    pub fn commit_on_finish(&mut self) {
        self.should_commit = true;
    }

    /// Has the turn rolled back, whatever it has written.
    pub fn roll_back_on_finish(&mut self) {
        self.should_commit = false;
    }

    /// Commits what was recorded, if anything, and gives the organization as it then is.
    pub async fn finish(self) -> Result<Arc<Snapshot>> {
        if self.should_commit {
            self.transaction.commit().await?;
            self.service.cache_snapshot(&self.snapshot);
            let Organization { id, revision, .. } = self.snapshot.organization;
            self.service.notifier.notify(id, Some(revision));
        } else {
            self.transaction.rollback().await?;
        }
        Ok(self.snapshot)
    }
}
