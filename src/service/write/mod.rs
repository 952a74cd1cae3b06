//! How a caller writes to an organization.
//!
//! A kind of write is a type that implements [`WriteOperation`]. [`Service::write`] does the rest:
//! it finds the organization, locks it, loads its current snapshot, commits, and retries. The only
//! other writer is a read that finds outside writes, which `outside_writes` records.
//!
//! A write gives `Result<Refusable<T>>`. The outer `Err` is a failure, such as a lost connection.
//! The inner one is a refusal: the problems that the caller can mend.

mod access;
pub mod import;
pub mod nodes;
pub mod organizations;
mod outside_writes;
pub mod revert;
pub mod slots;
pub mod transaction;

use std::sync::Arc;

use self::{organizations::NewOrganization, transaction::WriteTx};
use crate::{
    domain::Problem,
    service::{
        Attempt, Caller, Lookup, OrgView, Refusable, Result, Service, run_on_thread,
        snapshot::Snapshot,
    },
};

pub trait WriteOperation: Send + Sync + 'static {
    type Output: Send + 'static;

    /// Without this, a caller who has no grant in the organization gets a view of nothing.
    const NEEDS_GRANT: bool = true;

    /// Checks the caller's rights and the input, and makes the change. `org` is the caller's view
    /// from before this operation. No other writer can change the organization meanwhile.
    ///
    /// A refusal or an error rolls everything back. After a conflict with another transaction this
    /// is called again, so it must have no effect outside `tx`. It has a thread to itself, so it may
    /// compute for long.
    fn apply(
        &self,
        tx: &mut WriteTx,
        org: &OrgView,
    ) -> impl Future<Output = Result<Refusable<Self::Output>>> + Send;

    /// A cheap check that is made before waiting for the lock, and again once it is held.
    fn precheck(&self, _org: &OrgView) -> std::result::Result<(), Problem> {
        Ok(())
    }

    /// Whether it may run beside others that say so. It must then make no revision, and lock the rows
    /// that it changes in a fixed order.
    fn shares_lock(&self) -> bool {
        false
    }

    /// The refusal if the organization does not exist, or the caller has no grant in it.
    fn not_found(&self, lookup: &Lookup) -> Problem {
        lookup.not_found()
    }
}

/// The organization that a write is made in.
pub enum WriteTarget {
    Existing(Lookup),
    /// It is created only if the write is committed.
    New(NewOrganization),
    /// The one with this slug. If the caller sees none, this is the same as `New`.
    ExistingOrNew(NewOrganization),
}

impl From<Lookup> for WriteTarget {
    fn from(lookup: Lookup) -> Self {
        Self::Existing(lookup)
    }
}

impl WriteTarget {
    pub fn lookup(&self) -> Lookup {
        match self {
            Self::Existing(lookup) => lookup.clone(),
            Self::New(new) | Self::ExistingOrNew(new) => Lookup::Slug(new.slug.clone()),
        }
    }
}

impl Service {
    /// Runs the operation in one transaction, under the organization's lock.
    pub async fn write<W: WriteOperation>(
        &self,
        caller: &Caller,
        target: impl Into<WriteTarget>,
        operation: W,
    ) -> Result<Refusable<W::Output>> {
        let request = Arc::new((caller.clone(), target.into(), operation));
        self.spawn_with_retries(move |service, attempt| {
            let request = request.clone();
            async move {
                let (caller, target, operation) = &*request;
                let tx = match service.precheck_and_lock(caller, target, operation, attempt).await?
                {
                    Ok(tx) => tx,
                    Err(problems) => return Ok(Err(problems)),
                };
                run_on_thread(async move { apply_and_finish(tx, &request.1, &request.2).await })
                    .await
            }
        })
        .await
    }

    /// Reads the organization before it locks it, so that callers without a grant never queue.
    async fn precheck_and_lock<W: WriteOperation>(
        &self,
        caller: &Caller,
        target: &WriteTarget,
        operation: &W,
        Attempt { priority, is_retry }: Attempt,
    ) -> Result<Refusable<WriteTx>> {
        let not_found = || vec![operation.not_found(&target.lookup())];
        let existing = match target {
            WriteTarget::New(_) => None,
            _ => (self.load_addressed_snapshot(caller, target.lookup()).await?)
                .and_then(|snapshot| view_for::<W>(snapshot, caller)),
        };
        let org = match (existing, target) {
            (Some(org), _) => org,
            (None, WriteTarget::Existing(_)) => return Ok(Err(not_found())),
            (None, WriteTarget::New(new)) => return new.insert_and_lock(self, caller).await,
            (None, WriteTarget::ExistingOrNew(new)) => {
                match new.insert_and_lock(self, caller).await? {
                    Ok(tx) => return Ok(Ok(tx)),
                    // Another writer may have just created it.
                    Err(problems) => match self.load_view(caller, target.lookup()).await? {
                        Some(org) => org,
                        None => return Ok(Err(problems)),
                    },
                }
            }
        };
        if let Err(problem) = operation.precheck(&org) {
            return Ok(Err(vec![problem]));
        }
        // SQLite has one writer at a time anyway. One that has lost a race or given way goes alone.
        if operation.shares_lock()
            && self.store.is_postgres()
            && !is_retry
            && let Some(tx) = WriteTx::begin_shared(self, caller, &org.snapshot).await?
        {
            return Ok(Ok(tx));
        }
        let (id, wait) = (org.organization().id, (self.settings.lock_timeout, priority));
        Ok(WriteTx::begin(self, caller, id, wait).await?.ok_or_else(not_found))
    }
}

fn view_for<W: WriteOperation>(snapshot: Arc<Snapshot>, caller: &Caller) -> Option<OrgView> {
    let rights = caller.rights(&snapshot.grants);
    (!W::NEEDS_GRANT || !rights.is_empty()).then(|| OrgView::new(snapshot, rights))
}

async fn apply_and_finish<W: WriteOperation>(
    mut tx: WriteTx,
    target: &WriteTarget,
    operation: &W,
) -> Result<Refusable<W::Output>> {
    // The grants may have changed while the caller waited for the lock.
    let outcome = match view_for::<W>(tx.snapshot.clone(), &tx.caller) {
        None => Err(vec![operation.not_found(&target.lookup())]),
        Some(org) => match operation.precheck(&org) {
            Ok(()) => operation.apply(&mut tx, &org).await?,
            Err(problem) => Err(vec![problem]),
        },
    };
    if outcome.is_err() {
        tx.roll_back_on_finish();
    }
    tx.finish().await?;
    Ok(outcome)
}
