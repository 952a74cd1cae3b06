//! Each organization's latest known revision, in memory, and how it is brought up to date.

pub mod lookup;
pub mod org_view;
mod organizations;
mod past;
pub mod revision_check;

use std::{collections::HashMap, sync::Arc};

use moka::policy::EvictionPolicy;

use super::{Caller, Lookup, Result, Service, run_blocking, write::transaction::WriteTx};
use crate::{
    domain::{Collator, Grant, Node, NodeId, OrgId, Organization, Rights, Tree},
    store::{OrgRow, SpanEnd, Transaction},
};

/// One revision of an organization, with no rights applied. It never leaves the service.
#[derive(Clone)]
pub struct Snapshot {
    pub organization: Organization,
    pub tree: Tree,
    pub grants: Arc<Grants>,
}

#[derive(Default)]
pub struct Grants {
    by_subject: HashMap<String, Vec<Grant>>,
}

impl Grants {
    pub async fn load(transaction: &Transaction, organization: OrgId) -> Result<Arc<Self>> {
        let mut by_subject: HashMap<String, Vec<Grant>> = HashMap::new();
        for grant in transaction.load_grants(organization).await? {
            by_subject.entry(grant.subject.clone()).or_default().push(grant);
        }
        Ok(Arc::new(Self { by_subject }))
    }

    pub fn all(&self) -> impl Iterator<Item = &Grant> {
        self.by_subject.values().flatten()
    }

    pub fn of_subject(&self, subject: Option<&str>) -> &[Grant] {
        subject.and_then(|subject| self.by_subject.get(subject)).map_or(&[], Vec::as_slice)
    }

    pub fn rights(&self, caller: &Caller) -> Rights {
        if caller.is_operator() {
            Rights::unlimited()
        } else {
            Rights::from_grants(self.of_subject(caller.subject()))
        }
    }
}

impl Snapshot {
    /// Reads all the nodes and grants. `transaction` must be the one that `organization` was read
    /// in.
    pub async fn load(transaction: &Transaction, organization: Organization) -> Result<Self> {
        let grants = Grants::load(transaction, organization.id).await?;
        let tree =
            build_tree(&organization, transaction.load_nodes(organization.id).await?).await?;
        Ok(Self { organization, tree, grants })
    }

    /// Brings this snapshot up to the revision of `organization` by applying the events since.
    /// `None` if a full load is needed instead: after a new locale or a restored backup, or with
    /// too many events.
    async fn catch_up(
        &self,
        transaction: &Transaction,
        organization: &Organization,
    ) -> Result<Option<Self>> {
        let (id, known) = (organization.id, self.organization.revision);
        let max_events = self.tree.len().max(1_000) as u64;
        if self.organization.locale != organization.locale
            || known.number > organization.revision.number
            || !transaction.has_revisions(id, &[known]).await?
            || transaction.has_more_events_than(id, known.number, max_events).await?
        {
            return Ok(None);
        }
        let span = (known.number, organization.revision.number);
        let tree = apply_states(
            self.tree.clone(),
            transaction.load_node_states(id, span, SpanEnd::Last).await?,
        );
        let grants = Grants::load(transaction, id).await?;
        Ok(Some(Self { organization: organization.clone(), tree: tree.await?, grants }))
    }

    fn bytes(&self) -> u64 {
        const BYTES_PER_SUBJECT: usize = 300;
        (size_of::<Self>() + self.tree.bytes() + self.grants.by_subject.len() * BYTES_PER_SUBJECT)
            as u64
    }
}

/// Builds a tree, with its siblings sorted by the organization's locale.
pub async fn build_tree(organization: &Organization, nodes: Vec<Arc<Node>>) -> Result<Tree> {
    let collator = Collator::new(&organization.locale).unwrap_or_else(|_| {
        tracing::warn!(organization = %organization.id, "the stored locale is not valid; names sort by code point");
        Collator::default()
    });
    run_blocking(|| Tree::new(collator, nodes)).await
}

/// Sets each node to its state from the event log, or removes it if that is `None`.
pub async fn apply_states(tree: Tree, states: Vec<(NodeId, Option<Arc<Node>>)>) -> Result<Tree> {
    run_blocking(move || tree.with_states(states.iter().map(|(id, node)| (*id, node.as_ref()))))
        .await
}

pub type Cache = moka::sync::Cache<OrgId, Arc<Snapshot>>;

/// A tree's weight is capped at the cache's size. A larger tree then evicts all others, but is not
/// loaded again for each request.
pub fn cache(bytes: u64) -> Cache {
    let kibibytes = bytes / 1024;
    Cache::builder()
        .max_capacity(kibibytes)
        .eviction_policy(EvictionPolicy::lru())
        .weigher(move |_, snapshot: &Arc<Snapshot>| {
            u32::try_from(snapshot.bytes().div_ceil(1024).min(kibibytes)).unwrap_or(u32::MAX)
        })
        .build()
}

impl Service {
    /// The organization as it is now.
    pub(in crate::service) async fn current_snapshot(
        &self,
        lookup: Lookup,
    ) -> Result<Option<Arc<Snapshot>>> {
        match self.org_rows.load_one(lookup).await? {
            Some(org_row) => self.snapshot_for_row(&org_row).await,
            None => Ok(None),
        }
    }

    /// The snapshot at this row's revision, or at a later one.
    pub(in crate::service) async fn snapshot_for_row(
        &self,
        org_row: &OrgRow,
    ) -> Result<Option<Arc<Snapshot>>> {
        let cached = self.cached_snapshot(org_row);
        self.metrics.count_cache_lookup("tree", cached.is_some());
        if let Some(snapshot) = cached {
            return Ok(Some(snapshot));
        }
        let id = org_row.organization.id;
        let _guard = self.load_locks.lock(id).await;
        match self.cached_snapshot(org_row) {
            Some(snapshot) => Ok(Some(snapshot)),
            None => {
                self.spawn_with_retries(
                    move |service| async move { service.refresh_snapshot(id).await },
                )
                .await
            }
        }
    }

    /// The cached snapshot, if it is current. The whole row is compared, including the revision's
    /// token, because a restored backup uses revision numbers again.
    pub(in crate::service) fn cached_snapshot(&self, org_row: &OrgRow) -> Option<Arc<Snapshot>> {
        let snapshot = self.snapshots.get(&org_row.organization.id)?;
        (!org_row.written_outside && snapshot.organization == org_row.organization)
            .then_some(snapshot)
    }

    pub(in crate::service) fn cache_snapshot(&self, snapshot: &Arc<Snapshot>) {
        self.snapshots.insert(snapshot.organization.id, snapshot.clone());
        self.snapshots.run_pending_tasks();
    }

    /// The snapshot for a row that `transaction` has read, whose `written_outside` is false.
    /// `known` is the snapshot that was cached before that read.
    pub(in crate::service) async fn read_snapshot(
        &self,
        transaction: &Transaction,
        org_row: OrgRow,
        known: Option<Arc<Snapshot>>,
    ) -> Result<Arc<Snapshot>> {
        let catch_up = match known {
            Some(known) if known.organization == org_row.organization => return Ok(known),
            Some(known) => known.catch_up(transaction, &org_row.organization).await?,
            None => None,
        };
        let snapshot = Arc::new(match catch_up {
            Some(snapshot) => snapshot,
            None => Snapshot::load(transaction, org_row.organization).await?,
        });
        self.cache_snapshot(&snapshot);
        Ok(snapshot)
    }

    async fn refresh_snapshot(&self, id: OrgId) -> Result<Option<Arc<Snapshot>>> {
        let known = self.snapshots.get(&id);
        let transaction = self.store.begin_read().await?;
        let Some(org_row) = transaction.load_org_rows(&[id]).await?.pop() else { return Ok(None) };
        if !org_row.written_outside {
            let snapshot = self.read_snapshot(&transaction, org_row, known).await?;
            transaction.rollback().await?;
            return Ok(Some(snapshot));
        }
        transaction.rollback().await?;
        // Taking the lock records the outside writes.
        let Some(tx) = WriteTx::begin(self, &Caller::Command, id).await? else { return Ok(None) };
        let snapshot = tx.snapshot.clone();
        tx.finish().await?;
        Ok(Some(snapshot))
    }
}
