//! Saving and deleting plans. Neither makes a revision.

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::read::{PlanEntry, find_visible_plan, load_entries, plan_not_found};
use crate::{
    domain::{
        Permission, PlanId, Problem,
        audit::{AuditAction, AuditEntry},
        plans::{self, Footprint, GivenChanges, PlanStatus, SavedPlan},
    },
    messages::Message,
    service::{
        Batch, Caller, Error, Lookup, OrgView, Refusable, Result, Service,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// Each list of plans reads them all.
const MAX_PLANS: usize = 1_000;
const MAX_MIB: usize = 16;

/// Creates a plan, or with `id` replaces one.
pub struct SavePlan {
    pub id: Option<PlanId>,
    pub expected_version: Option<i32>,
    pub title: String,
    pub changes: GivenChanges,
    pub apply_at: Option<DateTime<Utc>>,
}

/// A plan that was saved or deleted.
pub struct PlanOutcome {
    pub entry: PlanEntry,
    pub warnings: Vec<Problem>,
    /// The nodes that its dry run changed.
    pub rows_read: usize,
}

impl WriteOperation for SavePlan {
    type Output = PlanOutcome;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        org.rights().require_anywhere(Permission::Update)?;
        if self.id.is_none() && self.expected_version.is_some() {
            return Err(Problem::invalid("expectedVersion", Message::PlanVersionWithoutId));
        }
        plans::check_title(&self.title)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<PlanOutcome>> {
        let apply_at =
            self.apply_at.map(|time| plans::check_apply_at(time, Utc::now())).transpose();
        let (old, apply_at) = match (self.find_replaced(tx, org).await?, apply_at) {
            (Ok(old), Ok(apply_at)) => (old, apply_at),
            (Err(problem), _) | (_, Err(problem)) => return Ok(Err(vec![problem])),
        };
        let id = self.id.unwrap_or_else(|| PlanId(Uuid::new_v4()));
        let changes = self.changes.to_changes(id, tx.service.settings.parse_change).into();
        let batch = Batch { changes, dry_run: true, ..Batch::default() };
        let tried = batch.run(tx, org).await?;
        if !tried.errors.is_empty() {
            return Ok(Err(tried.errors));
        }
        let plan = SavedPlan {
            id,
            organization: org.organization().id,
            version: old.as_ref().map_or(1, |old| old.version.saturating_add(1)),
            title: self.title.clone(),
            changes: self.changes.clone(),
            footprint: Footprint::new(&batch.changes, &org.snapshot.tree, org.rights()),
            created_at: old.as_ref().map_or_else(|| tx.service.now(), |old| old.created_at),
            saved_by: tx.actor().await?,
            saved_on: org.organization().revision.number,
            apply_at,
            status: if apply_at.is_some() { PlanStatus::Scheduled } else { PlanStatus::Draft },
            revision: None,
            problems: Vec::new(),
        };
        match old {
            Some(_) => tx.db.update_plan(&plan).await?,
            None => tx.db.insert_plan(&plan).await?,
        }
        let sizes = tx.db.measure_plans(plan.organization).await?;
        if sizes.len() > MAX_PLANS || sizes.iter().sum::<usize>() > MAX_MIB << 20 {
            return Err(Error::limit(Message::TooManyPlans { limit: MAX_PLANS, mib: MAX_MIB }));
        }
        let outcome = log_and_commit(tx, org, AuditAction::PlanSaved, plan).await?;
        Ok(Ok(PlanOutcome { warnings: tried.warnings, rows_read: tried.diffs.len(), ..outcome }))
    }
}

impl SavePlan {
    async fn find_replaced(
        &self,
        tx: &WriteTx,
        org: &OrgView,
    ) -> Result<std::result::Result<Option<SavedPlan>, Problem>> {
        let Some(id) = self.id else { return Ok(Ok(None)) };
        let found = find_visible_plan(&tx.db, org, id).await?;
        Ok(found.and_then(|old| old.check_pending(self.expected_version).map(|()| Some(old))))
    }
}

impl Service {
    pub async fn delete_plan(&self, caller: &Caller, id: PlanId) -> Result<Refusable<PlanOutcome>> {
        self.write_at_plan(caller, id, DeletePlan(id)).await
    }
}

struct DeletePlan(PlanId);

impl WriteOperation for DeletePlan {
    type Output = PlanOutcome;

    fn not_found(&self, _: &Lookup) -> Problem {
        plan_not_found(self.0)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<PlanOutcome>> {
        let plan = match find_visible_plan(&tx.db, org, self.0).await? {
            Ok(plan) => plan,
            Err(problem) => return Ok(Err(vec![problem])),
        };
        tx.db.delete_plan(plan.id).await?;
        log_and_commit(tx, org, AuditAction::PlanDeleted, plan).await.map(Ok)
    }
}

async fn log_and_commit(
    tx: &mut WriteTx,
    org: &OrgView,
    action: AuditAction,
    plan: SavedPlan,
) -> Result<PlanOutcome> {
    tx.log(vec![AuditEntry::about_plan(action, &plan, &org.snapshot.tree, tx.actor().await?)])
        .await?;
    tx.commit_on_finish();
    let entry = load_entries(&tx.db, org, vec![plan]).await?.pop();
    let entry = entry.ok_or_else(|| Error::internal("a plan has no entry"))?;
    Ok(PlanOutcome { entry, warnings: Vec::new(), rows_read: 0 })
}
