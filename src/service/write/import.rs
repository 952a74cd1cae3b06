//! Importing a tree. The changes are planned under the lock, so that the file is compared with the
//! same tree that it changes. They are then a [`Batch`] like any other.

use std::mem;

use uuid::Uuid;

use super::{WriteOperation, transaction::WriteTx};
use crate::{
    domain::{
        Permission, Problem,
        import::{self, DesiredTree, Effects},
    },
    service::{Batch, OrgView, Outcome, Refusable, Result},
};

pub struct ImportTree {
    pub desired: DesiredTree,
    pub expected_revision: Option<i32>,
    pub dry_run: bool,
}

/// Each problem has its line in the file as its `index`.
#[derive(Default)]
pub struct ImportResult {
    pub applied: bool,
    pub revision: i32,
    pub effects: Effects,
    /// How many rows fail only because others do.
    pub blocked: usize,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

impl ImportResult {
    pub fn refused(errors: Vec<Problem>) -> Self {
        Self { errors, ..Self::default() }
    }
}

impl ImportTree {
    /// Whether the caller may import at all. Each change is checked again on its own node.
    pub fn authorize(org: &OrgView) -> std::result::Result<(), Problem> {
        Ok(org.rights().require_anywhere(Permission::Update)?)
    }
}

impl WriteOperation for ImportTree {
    type Output = ImportResult;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        Self::authorize(org)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<ImportResult>> {
        let ids = self.desired.entries.iter().filter_map(|entry| entry.id);
        let unknown_ids: Vec<_> = ids.filter(|&id| tx.snapshot.tree.get(id).is_none()).collect();
        let foreign_ids = tx.db.find_taken_ids(&unknown_ids).await?;
        let (view, id) = (org.view(), org.organization().id);
        let mut plan = import::plan(view, &self.desired, id, &foreign_ids, Uuid::new_v4());

        let batch = Batch {
            changes: mem::take(&mut plan.changes).into(),
            expected_revision: self.expected_revision,
            reason: Some("Import".into()),
            dry_run: self.dry_run,
            ..Batch::default()
        };
        let outcome = batch.apply(tx, org).await?;
        Ok(outcome.map(|Outcome { applied, diffs, errors, warnings, blocked, .. }| {
            let (errors, warnings, blocked) = plan.problems_by_line(errors, warnings, &blocked);
            let effects = errors.is_empty().then(|| Effects::from_diffs(&diffs, &plan.listed));
            ImportResult {
                applied: applied.is_some(),
                revision: tx.snapshot.organization.revision.number,
                effects: effects.unwrap_or_default(),
                blocked,
                errors,
                warnings,
            }
        }))
    }
}
