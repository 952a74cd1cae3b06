//! The one way to write: a turn at an organization's lock.
//!
//! Whoever has the turn holds the current snapshot, and nobody else can change the organization
//! until the turn ends. That is what rules out cycles and second roots among concurrent writers.

use std::sync::Arc;

use uuid::Uuid;

use crate::{
    domain::{Diff, OrgId, Organization, Revision, Tree, events},
    service::{
        Caller, Error, Result, Service, compute,
        keyed_mutex::Front,
        now,
        snapshot::{Grants, Snapshot, regrow},
    },
    store::{End, RevisionNote, Transaction},
};

/// Take one only within [`Service::transact`].
pub struct Turn<'a> {
    pub transaction: Transaction,
    pub snapshot: Arc<Snapshot>,
    service: &'a Service,
    /// Whether there is anything to commit.
    recorded: bool,
    _front: Front,
}

impl Service {
    /// `None` if there is no such organization.
    pub(in crate::service) async fn take_turn(&self, id: OrgId) -> Result<Option<Turn<'_>>> {
        let _front = self.queue_to_write(id).await?;
        let transaction = self.store.begin_write().await?;
        let Some(head) = transaction.lock(id, self.settings.lock_timeout).await? else {
            return Ok(None);
        };
        if !head.written_outside {
            let snapshot = self.read_snapshot(&transaction, head, self.snapshots.get(&id)).await?;
            return Ok(Some(Turn {
                transaction,
                snapshot,
                service: self,
                recorded: false,
                _front,
            }));
        }
        let snapshot = Arc::new(Snapshot::load(&transaction, head.organization).await?);
        let mut turn = Turn { transaction, snapshot, service: self, recorded: false, _front };
        turn.record_outside_writes().await?;
        Ok(Some(turn))
    }

    /// The first turn of a new organization, which exists only if the turn keeps something.
    /// `None` if the slug is taken.
    pub(in crate::service) async fn found(
        &self,
        organization: Organization,
    ) -> Result<Option<Turn<'_>>> {
        let _front = self.queue_to_write(organization.id).await?;
        let transaction = self.store.begin_write().await?;
        if !transaction.heads_by_slug(std::slice::from_ref(&organization.slug)).await?.is_empty() {
            return Ok(None);
        }
        transaction.insert_organization(&organization).await?;
        transaction.lock(organization.id, self.settings.lock_timeout).await?;
        let snapshot = Arc::new(Snapshot::load(&transaction, organization).await?);
        Ok(Some(Turn { transaction, snapshot, service: self, recorded: false, _front }))
    }

    pub(in crate::service) async fn queue_to_write(&self, id: OrgId) -> Result<Front> {
        let queue = self.writing.wait(self.store.is_postgres().then_some(id));
        let front = tokio::time::timeout(self.settings.lock_timeout, queue).await;
        front.map_err(|_| Error::unavailable("a writer waited too long for its turn"))
    }
}

impl Turn<'_> {
    /// The note for a revision that the caller makes now.
    pub async fn note(&self, caller: &Caller, reason: Option<String>) -> Result<RevisionNote> {
        let actor = match caller.subject() {
            Some(subject) => Some(self.transaction.user(subject).await?.id),
            None => None,
        };
        Ok(RevisionNote { time: now(), actor, reason })
    }

    /// Stores the difference that leads to `tree`, as a new revision.
    pub async fn record_nodes(
        &mut self,
        tree: Tree,
        diffs: &[Diff],
        note: &RevisionNote,
    ) -> Result<()> {
        let mut next = Snapshot { tree, ..Snapshot::clone(&self.snapshot) };
        self.transaction.write_nodes(next.organization.id, diffs).await?;
        if diffs.iter().any(|diff| diff.after.is_none()) {
            next.grants = Grants::load(&self.transaction, next.organization.id).await?;
        }
        let old = self.snapshot.tree.clone();
        self.record_with_events(&old, next, diffs, note).await
    }

    /// Makes a revision of how the rows, which the snapshot holds, differ from what the log says.
    async fn record_outside_writes(&mut self) -> Result<()> {
        let Snapshot { organization, tree: rows, grants } = Snapshot::clone(&self.snapshot);
        let note = RevisionNote { time: now(), actor: None, reason: None };
        let span = (0, organization.revision.number);
        let states = self.transaction.states(organization.id, span, End::Finish).await?;
        let logged = regrow(Tree::default(), states).await?;
        let (logged, rows, diffs) = compute(move || {
            let diffs = Diff::of_rows(&logged, &rows, note.time);
            (logged, rows, diffs)
        })
        .await?;

        let written = diffs.iter().filter_map(|diff| diff.after.as_ref());
        let stamped: Vec<_> =
            written.filter(|node| rows.get(node.id) != Some(node)).map(Arc::as_ref).collect();
        self.transaction.stamp_nodes(&stamped).await?;
        let next = Snapshot { organization, tree: rows.with(&diffs), grants };
        self.record_with_events(&logged, next, &diffs, &note).await
    }

    async fn record_with_events(
        &mut self,
        old: &Tree,
        next: Snapshot,
        diffs: &[Diff],
        note: &RevisionNote,
    ) -> Result<()> {
        let transitions = events::transitions(old, &next.tree, diffs);
        self.record(next, note).await?;
        let Organization { id, revision, .. } = self.snapshot.organization;
        Ok(self.transaction.insert_events(id, revision.number, &transitions).await?)
    }

    /// Makes a new revision of the grants as the transaction now has them.
    pub async fn record_grants(&mut self, note: &RevisionNote) -> Result<()> {
        let grants = Grants::load(&self.transaction, self.snapshot.organization.id).await?;
        self.record(Snapshot { grants, ..Snapshot::clone(&self.snapshot) }, note).await
    }

    /// Makes `next`, whose rows are written, the next revision.
    pub async fn record(&mut self, mut next: Snapshot, note: &RevisionNote) -> Result<()> {
        let number = self.snapshot.organization.revision.number.checked_add(1);
        let number =
            number.ok_or_else(|| Error::limit("The organization has run out of revisions."))?;
        let (high, low) = Uuid::new_v4().as_u64_pair();
        next.organization.revision = Revision { number, token: (high ^ low).cast_signed() };
        self.transaction.advance(&next.organization, note).await?;
        (self.snapshot, self.recorded) = (Arc::new(next), true);
        Ok(())
    }

    /// Has the turn committed even if it records no revision.
    pub fn keep(&mut self) {
        self.recorded = true;
    }

    /// Has the turn rolled back, whatever it has written.
    pub fn discard(&mut self) {
        self.recorded = false;
    }

    /// Commits what was recorded, if anything, and gives the organization as it then is.
    pub async fn end(self) -> Result<Arc<Snapshot>> {
        if self.recorded {
            self.transaction.commit().await?;
            self.service.remember(&self.snapshot);
            let Organization { id, revision, .. } = self.snapshot.organization;
            self.service.feed.announce(id, Some(revision));
        } else {
            self.transaction.rollback().await?;
        }
        Ok(self.snapshot)
    }
}
