//! Each organization's latest known revision, in memory, and how it is brought up to date.
//!
//! What reads or builds a tree here must be called off the async workers.

mod check;
pub mod lookup;
pub mod node_hints;
pub mod org_view;
mod organizations;
mod past;
pub mod refresh;
pub mod revision_check;

use std::sync::Arc;

use moka::policy::EvictionPolicy;

use super::{Lookup, Result, Service};
use crate::{
    domain::{Collator, Grants, Node, NodeId, OrgId, Organization, Tree},
    store::{Db, OrgRow, Reader, SpanEnd, Transaction},
};

/// One revision of an organization, with no rights applied. It never leaves the service.
#[derive(Clone)]
pub struct Snapshot {
    pub organization: Organization,
    pub tree: Tree,
    pub grants: Arc<Grants>,
    /// False if it also holds outside writes that no revision has recorded yet. Its revision then
    /// does not identify it, so it is never cached.
    pub is_recorded: bool,
}

impl Snapshot {
    /// Reads all the nodes and grants. `transaction` must be the one that `organization` was read
    /// in.
    pub async fn load(transaction: &Transaction, organization: Organization) -> Result<Self> {
        let grants = load_grants(transaction, organization.id).await?;
        let tree = build_tree(&organization, transaction.load_nodes(organization.id).await?);
        Ok(Self { organization, tree, grants, is_recorded: true })
    }

    /// Brings this snapshot up to the revision of `organization` by applying the events since.
    /// `None` if a full load is needed instead: after a new locale, an erasure or a restored backup,
    /// or with too many events.
    async fn catch_up(
        &self,
        transaction: &Transaction,
        organization: &Organization,
    ) -> Result<Option<Self>> {
        let (id, known) = (organization.id, self.organization.revision);
        let max_events = self.tree.len().max(1_000) as u64;
        if self.organization.locale != organization.locale
            || self.organization.last_erasure != organization.last_erasure
            || known.number > organization.revision.number
            || !transaction.has_revisions(id, &[known]).await?
            || transaction.has_more_events_than(id, known.number, max_events).await?
        {
            return Ok(None);
        }
        let span = (known.number, organization.revision.number);
        let tree =
            apply_states(&self.tree, &transaction.load_node_states(id, span, SpanEnd::Last).await?);
        let grants = match transaction.find_changed_grants(id, span).await? {
            None => load_grants(transaction, id).await?,
            Some(ids) if ids.is_empty() => self.grants.clone(),
            Some(ids) => {
                let current = transaction.load_grants_by_id(id, &ids).await?;
                Arc::new(self.grants.with_changes(&ids, current))
            }
        };
        let organization = organization.clone();
        Ok(Some(Self { organization, tree, grants, is_recorded: true }))
    }

    /// The whole row is compared, including the revision's token, because a restored backup uses
    /// revision numbers again.
    pub fn is_current(&self, org_row: &OrgRow) -> bool {
        self.is_recorded && !org_row.written_outside && self.organization == org_row.organization
    }

    fn bytes(&self) -> u64 {
        const BYTES_PER_GRANT: usize = 400;
        (size_of::<Self>() + self.tree.bytes() + self.grants.len() * BYTES_PER_GRANT) as u64
    }
}

async fn load_grants(transaction: &Transaction, organization: OrgId) -> Result<Arc<Grants>> {
    Ok(Arc::new(transaction.load_grants(organization).await?.into_iter().collect()))
}

/// The tree that the event log gives for the organization's revision, whatever the rows say.
pub async fn load_logged_tree(db: &Db<impl Reader>, organization: &Organization) -> Result<Tree> {
    let span = (0, organization.revision.number);
    let states = db.load_node_states(organization.id, span, SpanEnd::Last).await?;
    Ok(build_tree(organization, states.into_iter().filter_map(|(_, node)| node)))
}

/// Builds a tree, with its siblings sorted by the organization's locale.
pub fn build_tree(organization: &Organization, nodes: impl IntoIterator<Item = Arc<Node>>) -> Tree {
    let collator = Collator::new(&organization.locale).unwrap_or_else(|_| {
        tracing::warn!(organization = %organization.id, "the stored locale is not valid; names sort by code point");
        Collator::default()
    });
    Tree::new(collator, nodes)
}

/// Sets each node to its state from the event log, or removes it if that is `None`.
fn apply_states(tree: &Tree, states: &[(NodeId, Option<Arc<Node>>)]) -> Tree {
    tree.with_states(states.iter().map(|(id, node)| (*id, node.as_ref())))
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
        let org_row = match lookup {
            // A database that is not UTF-8 may refuse it, which would fail the others' lookups too.
            Lookup::Slug(slug) if !slug.is_ascii() && !slug.contains('\0') => {
                Box::pin(self.store.load_org_rows_by_slug(&[slug])).await?.pop().map(Arc::new)
            }
            Lookup::Node(id) => return self.current_snapshot_with_node(id).await,
            lookup => self.revision_check.load(lookup).await?,
        };
        match org_row {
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
        self.metrics.tree_lookups.count(cached.is_some());
        match cached {
            Some(snapshot) => Ok(Some(snapshot)),
            None => Box::pin(self.refresh_snapshot(org_row)).await,
        }
    }

    /// The cached snapshot, if it is current.
    pub(in crate::service) fn cached_snapshot(&self, org_row: &OrgRow) -> Option<Arc<Snapshot>> {
        self.snapshots.get(&org_row.organization.id).filter(|snapshot| snapshot.is_current(org_row))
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
}
