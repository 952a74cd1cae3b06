//! Recording what others have written with SQL, so that the event log stays complete.

use std::sync::Arc;

use super::transaction::WriteTx;
use crate::{
    domain::{Diff, NodeId},
    service::{
        Result,
        snapshot::{Snapshot, load_logged_tree},
    },
    store::RevisionMeta,
};

impl WriteTx {
    /// Compares the stored rows, which `self.snapshot` holds, with the tree that the event log
    /// gives, and records the difference as a revision without an actor.
    pub(super) async fn record_outside_writes(&mut self) -> Result<()> {
        let Snapshot { organization, tree: rows, .. } = self.next_snapshot();
        let meta =
            RevisionMeta { time: self.next_revision_time().await?, actor: None, reason: None };
        let logged = load_logged_tree(&self.db, &organization).await?;
        let diffs = Diff::from_outside_writes(&logged, &rows, meta.time);

        let changed = diffs.iter().filter_map(|diff| diff.after.as_ref());
        let with_new_version: Vec<_> =
            changed.filter(|node| rows.get(node.id) != Some(node)).map(Arc::as_ref).collect();
        self.db.write_versions(&with_new_version).await?;
        let next = Snapshot { tree: rows.with_diffs(&diffs), ..self.next_snapshot() };
        self.record(next, &meta, None).await?;
        // A node that the script has deleted is found in the revision before.
        let (before, now) =
            (organization.revision.number, self.snapshot.organization.revision.number);
        let locate = |node: Option<NodeId>| match node {
            Some(id) if rows.get(id).is_none() => (before, logged.lineage(id)),
            _ => (now, node.map(|id| rows.lineage(id)).unwrap_or_default()),
        };
        self.db.place_trigger_entries(organization.id, locate).await?;
        self.insert_events(&logged, &diffs).await
    }
}
