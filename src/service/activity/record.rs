//! Recording and deleting activities.
//!
//! Both share the organization's lock. So they run beside each other, but can neither deadlock with a
//! move nor race the delete of their node or the closing of their period. Another recorder may change
//! any activity that is not locked, so a stored one is checked only once it is.

use std::collections::{HashMap, HashSet};

use chrono::NaiveDate;

use super::ledger::Ledger;
use crate::{
    domain::{
        Permission, Problem, ProblemCode, View,
        activity::{
            self, Activity, Period, Totals, UncheckedActivity, ValidatedActivities, damage,
        },
        text,
    },
    service::{
        OrgView, Refusable, Result,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// Stores all the activities or none. One replaces that with the same source and external id.
pub struct RecordActivities {
    pub source: String,
    pub entries: Vec<UncheckedActivity>,
    /// What was wrong in parsing the entries. It is reported together with what validation finds.
    pub errors: Vec<Problem>,
    pub dry_run: bool,
    /// The source's other activities in this period are deleted, on the nodes that the entries name.
    pub replaced: Option<Period>,
    /// Whether ids that a spreadsheet seems to have damaged are refused.
    pub checks_for_damage: bool,
}

/// Skips the ids that are not stored, and those outside the caller's scope.
pub struct DeleteActivities {
    pub source: String,
    pub external_ids: Vec<String>,
    pub dry_run: bool,
}

#[derive(Default)]
pub struct RecordResult {
    /// How many activities were stored or deleted.
    pub affected: usize,
    /// How many of those were already stored with the same values.
    pub unchanged: usize,
    /// How many others were deleted from the replaced period.
    pub deleted: usize,
    pub totals: Totals,
    pub warnings: Vec<Problem>,
}

impl RecordActivities {
    /// Whether the caller may record at all. Each activity is checked again on its own node.
    pub fn authorize(org: &OrgView) -> std::result::Result<(), Problem> {
        Ok(org.rights().require_anywhere(Permission::RecordActivity)?)
    }

    fn validate(&self, view: &View, today: NaiveDate) -> ValidatedActivities {
        let mut validated =
            activity::validate_activities(&self.entries, view, today, self.replaced);
        if self.checks_for_damage {
            let (errors, warnings) = damage::check_node_keys(&self.entries, view);
            // That a damaged id is not found says nothing more.
            let damaged: HashSet<_> = errors.iter().map(|error| error.index).collect();
            validated.errors.retain(|error| {
                error.code != ProblemCode::NotFound || !damaged.contains(&error.index)
            });
            validated.errors.extend(errors);
            validated.warnings.extend(warnings);
        }
        validated
    }
}

impl WriteOperation for RecordActivities {
    type Output = RecordResult;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        check_caller_and_source(org, &self.source)
    }

    /// A period is replaced alone, since nothing may be added to it meanwhile.
    fn shares_lock(&self) -> bool {
        self.replaced.is_none()
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<RecordResult>> {
        let source = text::clean(&self.source);
        let ValidatedActivities { activities, errors: invalid, warnings } =
            self.validate(org.view(), org.organization().time_zone.day_at(tx.service.now()));
        let outdated = match self.replaced {
            Some(period) => find_outdated_ids(tx, org, &source, period, &activities).await?,
            None => HashSet::new(),
        };
        let damaged = match self.checks_for_damage {
            true => find_damaged_ids(tx, org, &source, &activities, &outdated).await?,
            false => Vec::new(),
        };
        let mut ledger = Ledger::new(tx, org, &source);
        let unchanged = ledger.plan_recording(&activities).await?;
        let deleted =
            ledger.plan_deletion(outdated.iter().map(|id| (id.as_str(), None)).collect()).await?;
        let errors = self.errors.iter().cloned().chain(invalid).chain(damaged);
        if let Err(errors) = ledger.finish(errors.collect(), self.dry_run).await? {
            return Ok(Err(errors));
        }
        tx.commit_on_finish();
        Ok(Ok(RecordResult {
            affected: activities.len(),
            unchanged,
            deleted,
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

    fn shares_lock(&self) -> bool {
        true
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<RecordResult>> {
        // Backwards, so that an id that is repeated keeps its first index.
        let ids = self
            .external_ids
            .iter()
            .enumerate()
            .rev()
            .map(|(index, id)| (id.as_str(), Some(index)));
        // No stored id holds a NUL, and PostgreSQL would refuse the statement.
        let ids: HashMap<_, _> = ids.filter(|(id, _)| !id.contains('\0')).collect();
        let source = text::clean(&self.source);
        let mut ledger = Ledger::new(tx, org, &source);
        let affected = ledger.plan_deletion(ids).await?;
        let finished = ledger.finish(Vec::new(), self.dry_run).await?;
        tx.commit_on_finish();
        Ok(finished.map(|()| RecordResult { affected, ..RecordResult::default() }))
    }
}

fn check_caller_and_source(org: &OrgView, source: &str) -> std::result::Result<(), Problem> {
    RecordActivities::authorize(org)?;
    activity::check_label("source", &text::clean(source))
}

/// The ids that the source has in the period on the nodes of these activities, and that those lack.
async fn find_outdated_ids(
    tx: &WriteTx,
    org: &OrgView,
    source: &str,
    period: Period,
    activities: &[(usize, Activity)],
) -> Result<HashSet<String>> {
    let nodes: HashSet<_> = activities.iter().map(|(_, activity)| activity.node_id).collect();
    let nodes: Vec<_> = nodes.into_iter().collect();
    let mut ids =
        tx.db.find_activity_ids_on_nodes(org.organization().id, source, period, &nodes).await?;
    for (_, activity) in activities {
        ids.remove(&activity.external_id);
    }
    Ok(ids)
}

/// A problem for each id that would count a stored activity twice, because a spreadsheet has changed
/// it. Those that are `outdated` are about to be deleted, and so cannot be counted twice.
async fn find_damaged_ids(
    tx: &WriteTx,
    org: &OrgView,
    source: &str,
    activities: &[(usize, Activity)],
    outdated: &HashSet<String>,
) -> Result<Vec<Problem>> {
    let Some(query) = damage::query_for_originals(activities) else { return Ok(Vec::new()) };
    let (organization, recordable) =
        (org.organization().id, org.view().restricted_to(Permission::RecordActivity));
    let mut stored = tx.db.find_activity_ids_in_range(organization, source, query.range).await?;
    let ids: Vec<_> = query.ids.iter().map(String::as_str).collect();
    stored.extend(tx.db.find_nodes_of_activities(organization, source, &ids).await?);
    let originals =
        stored.iter().filter(|(id, node)| recordable.has_in_scope(*node) && !outdated.contains(id));
    let suspects = damage::find_suspects(activities, originals.map(|(id, _)| id.as_str()));
    let ids: Vec<_> = suspects.iter().map(|(id, _)| *id).collect();
    let known = tx.db.find_nodes_of_activities(organization, source, &ids).await?;
    Ok(suspects
        .into_iter()
        .filter(|(id, _)| !known.contains_key(*id))
        .map(|(_, problem)| problem)
        .collect())
}
