//! Applying a plan: now with the caller's rights, or at its time with its author's.
//!
//! The plan is read again under the organization's lock, and its new status is committed together with
//! its changes. So it is applied once, however many servers try and whenever one of them dies.

use super::read::{find_visible_plan, plan_not_found};
use crate::{
    domain::{
        Denied, Permission, PlanId, Problem,
        audit::{AuditAction, AuditEntry, Cause},
        plans::{PlanStatus, SavedPlan},
    },
    messages::Message,
    service::{
        Batch, Caller, Lookup, OrgView, Outcome, Refusable, Result, Service,
        write::{WriteOperation, transaction::WriteTx},
    },
    store::DuePlan,
};

/// A refusal leaves the plan as it was.
pub struct ApplyPlan {
    pub id: PlanId,
    pub expected_version: Option<i32>,
    pub dry_run: bool,
}

impl Service {
    pub async fn apply_plan(&self, caller: &Caller, apply: ApplyPlan) -> Result<Outcome> {
        Ok(self.write_at_plan(caller, apply.id, apply).await?.unwrap_or_else(Outcome::refused))
    }
}

impl WriteOperation for ApplyPlan {
    type Output = Outcome;

    fn not_found(&self, _: &Lookup) -> Problem {
        plan_not_found(self.id)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<Outcome>> {
        let found = find_visible_plan(&tx.db, org, self.id).await?;
        let mut plan =
            match found.and_then(|plan| plan.check_pending(self.expected_version).map(|()| plan)) {
                Ok(plan) => plan,
                Err(problem) => return Ok(Err(vec![problem])),
            };
        let outcome = run_batch(tx, org, &plan, self.dry_run).await?;
        if outcome.applied.is_some() {
            plan.mark_applied(tx.snapshot.organization.revision.number);
            store_result(tx, &plan, None).await?;
        }
        Ok(Ok(outcome))
    }
}

/// Applies a scheduled plan, or marks it as failed.
pub(super) struct RunDuePlan {
    pub due: DuePlan,
    /// What went wrong in an attempt that could store nothing. The plan is then only marked.
    pub failure: Option<Problem>,
}

impl WriteOperation for RunDuePlan {
    /// `None` if the plan has been applied, replaced or deleted meanwhile.
    type Output = Option<SavedPlan>;

    async fn apply(&self, tx: &mut WriteTx, _: &OrgView) -> Result<Refusable<Self::Output>> {
        let DuePlan { organization, id, version } = self.due;
        let found = tx.db.find_plan(organization, id).await?;
        let Some(mut plan) =
            found.filter(|plan| (plan.status, plan.version) == (PlanStatus::Scheduled, version))
        else {
            return Ok(Ok(None));
        };
        let problems = match &self.failure {
            Some(problem) => vec![problem.clone()],
            None => run_as_author(tx, &plan).await?,
        };
        match problems.is_empty() {
            true => plan.mark_applied(tx.snapshot.organization.revision.number),
            false => plan.mark_failed(&problems),
        }
        store_result(tx, &plan, Some(Cause::Schedule)).await?;
        Ok(Ok(Some(plan)))
    }
}

/// Gives the problems, if it is refused.
async fn run_as_author(tx: &mut WriteTx, plan: &SavedPlan) -> Result<Vec<Problem>> {
    let users = tx.db.load_users(plan.organization, plan.saved_by.into_iter().collect()).await?;
    let author = users
        .into_values()
        .next()
        .and_then(|known| tx.service.find_caller_of(known.user, &tx.snapshot));
    let org = author.as_ref().and_then(|author| OrgView::for_caller(tx.snapshot.clone(), author));
    let org = org.filter(|org| org.rights().require_anywhere(Permission::Update).is_ok());
    let Some((author, org)) = author.zip(org) else {
        return Ok(vec![Denied(Message::PlanAuthorLostAccess).into()]);
    };
    tx.caller = author;
    Ok(run_batch(tx, &org, plan, false).await?.errors)
}

async fn run_batch(
    tx: &mut WriteTx,
    org: &OrgView,
    plan: &SavedPlan,
    dry_run: bool,
) -> Result<Outcome> {
    let batch = Batch {
        changes: plan.changes.to_changes(plan.id, tx.service.settings.parse_change).into(),
        expected_revision: None,
        written_on: Some(plan.saved_on),
        reason: Some(plan.title.clone()),
        dry_run,
    };
    let outcome = batch.run(tx, org).await?;
    Ok(Outcome { rows_read: outcome.rows_read + batch.changes.len(), ..outcome })
}

/// For a plan that has just been marked as applied or as failed.
async fn store_result(tx: &mut WriteTx, plan: &SavedPlan, cause: Option<Cause>) -> Result<()> {
    let (action, actor) = match plan.status {
        PlanStatus::Applied => (AuditAction::PlanApplied, tx.actor().await?),
        _ => (AuditAction::PlanFailed, None),
    };
    tx.db.update_plan(plan).await?;
    tx.log(vec![AuditEntry {
        cause,
        ..AuditEntry::about_plan(action, plan, &tx.snapshot.tree, actor)
    }])
    .await?;
    tx.commit_on_finish();
    Ok(())
}
