//! Recording and deleting activities.
//!
//! Both take the organization's write lock, though they make no revision. So they can neither
//! deadlock with a move nor race the delete of their node.

use std::sync::Arc;

use crate::{
    domain::{
        Permission, Problem, ProblemCode,
        activity::{self, Activity, Totals, UncheckedActivity, ValidatedActivities},
        text,
    },
    messages::{Message, quote},
    service::{
        OrgView, Refusable, Result, now, run_blocking,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// Stores all the activities or none. One replaces that with the same source and external id.
pub struct RecordActivities {
    pub source: String,
    pub entries: Arc<[UncheckedActivity]>,
    /// What was wrong in parsing the entries. It is reported together with what validation finds.
    pub errors: Vec<Problem>,
    pub dry_run: bool,
}

/// Skips the ids that are not stored, and those outside the caller's scope.
pub struct DeleteActivities {
    pub source: String,
    pub external_ids: Vec<String>,
}

#[derive(Default)]
pub struct RecordResult {
    /// How many activities were stored or deleted.
    pub affected: usize,
    /// How many of those were already stored with the same values.
    pub unchanged: usize,
    pub totals: Totals,
    pub warnings: Vec<Problem>,
}

impl WriteOperation for RecordActivities {
    type Output = RecordResult;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        check_caller_and_source(org, &self.source)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &Arc<OrgView>) -> Result<Refusable<RecordResult>> {
        let source = text::clean(&self.source);
        let ValidatedActivities { activities, errors: invalid, warnings } = run_blocking({
            let (entries, org) = (self.entries.clone(), org.clone());
            move || activity::validate_activities(&entries, org.view(), now().date_naive())
        })
        .await?;
        let taken = ids_taken_outside_scope(tx, org, &source, &activities).await?;
        let mut errors: Vec<_> = self.errors.iter().cloned().chain(invalid).chain(taken).collect();
        if !errors.is_empty() {
            errors.sort_by_key(|problem| problem.index);
            return Ok(Err(errors));
        }

        // A dry run writes too, to count what is unchanged.
        let changed = tx.db.upsert_activities(org.organization().id, &source, &activities).await?;
        if self.dry_run {
            tx.roll_back_on_finish();
        } else {
            tx.commit_on_finish();
        }
        Ok(Ok(RecordResult {
            affected: activities.len(),
            unchanged: activities.len().saturating_sub(changed as usize),
            totals: activities.iter().map(|(_, activity)| activity.totals()).sum(),
            warnings,
        }))
    }
}

impl WriteOperation for DeleteActivities {
    type Output = RecordResult;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        check_caller_and_source(org, &self.source)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &Arc<OrgView>) -> Result<Refusable<RecordResult>> {
        let (organization, source) = (org.organization().id, text::clean(&self.source));
        // No stored id holds a NUL, and PostgreSQL would refuse the statement.
        let ids: Vec<_> =
            self.external_ids.iter().map(String::as_str).filter(|id| !id.contains('\0')).collect();
        let stored = tx.db.find_nodes_of_activities(organization, &source, &ids).await?;
        let recordable = org.view().restricted_to(Permission::RecordActivity);
        let allowed = stored.iter().filter(|(_, node)| recordable.has_in_scope(**node));
        let ids: Vec<_> = allowed.map(|(id, _)| id.as_str()).collect();
        tx.db.delete_activities(organization, &source, &ids).await?;
        tx.commit_on_finish();
        Ok(Ok(RecordResult { affected: ids.len(), ..RecordResult::default() }))
    }
}

fn check_caller_and_source(org: &OrgView, source: &str) -> std::result::Result<(), Problem> {
    org.rights().require_anywhere(Permission::RecordActivity)?;
    activity::check_label("source", &text::clean(source))
}

/// A problem for each activity that would replace one on a node where the caller may not record.
async fn ids_taken_outside_scope(
    tx: &WriteTx,
    org: &OrgView,
    source: &str,
    activities: &[(usize, Activity)],
) -> Result<Vec<Problem>> {
    let recordable = org.view().restricted_to(Permission::RecordActivity);
    if recordable.shows_every_node() {
        return Ok(Vec::new());
    }
    let ids: Vec<_> =
        activities.iter().map(|(_, activity)| activity.external_id.as_str()).collect();
    let stored = tx.db.find_nodes_of_activities(org.organization().id, source, &ids).await?;
    let taken = |(index, Activity { external_id, .. }): &(usize, Activity)| {
        stored.get(external_id).filter(|&&node| !recordable.has_in_scope(node))?;
        let message = Message::ActivityIdTaken { id: quote(external_id) };
        let problem = Problem::new(ProblemCode::ExternalIdTaken, message);
        Some(problem.with_field("externalId").with_index(*index))
    };
    Ok(activities.iter().filter_map(taken).collect())
}
