//! Recording and deleting activities.
//!
//! Each takes the organization's turn, though it makes no revision. So it can neither deadlock with
//! a move nor slip in beside the delete of its node.

use std::sync::Arc;

use crate::{
    domain::{
        NodeId, OrgId, Permission, Problem, ProblemCode, View,
        activity::{self, Activity, Totals, UncheckedActivity, ValidatedActivities},
        text::{self, quote},
    },
    service::{
        Caller, Lookup, OrgView, Result, Service, run_blocking, write::transaction::WriteTx,
    },
};

#[derive(Clone)]
pub enum ActivityChange {
    Record {
        entries: Arc<[UncheckedActivity]>,
        /// What was wrong in reading them.
        errors: Vec<Problem>,
        dry_run: bool,
    },
    Delete(Arc<[String]>),
}

#[derive(Default)]
pub struct Recorded {
    /// How many activities were stored or deleted.
    pub affected: usize,
    /// Of those, how many were already stored just so.
    pub unchanged: usize,
    pub totals: Totals,
    pub errors: Vec<Problem>,
}

impl Recorded {
    pub fn refused(errors: Vec<Problem>) -> Self {
        Self { errors, ..Self::default() }
    }
}

impl Service {
    pub async fn change_activities(
        &self,
        caller: &Caller,
        id: OrgId,
        source: &str,
        change: ActivityChange,
    ) -> Result<Recorded> {
        let source = text::clean(source);
        let org = self.view(caller, Lookup::Id(id)).await?;
        if let Err(problem) = authorize(org, id).and(activity::check_label("source", &source)) {
            return Ok(Recorded::refused(vec![problem]));
        }
        let caller = caller.clone();
        self.spawn_with_retries(move |service| {
            let (caller, source, change) = (caller.clone(), source.clone(), change.clone());
            async move {
                let Some(tx) = service.begin_write(id).await? else {
                    return Ok(Recorded::refused(vec![Lookup::Id(id).not_found()]));
                };
                let org = match authorize(OrgView::for_caller(tx.snapshot.clone(), &caller), id) {
                    Ok(org) => org,
                    Err(problem) => return Ok(Recorded::refused(vec![problem])),
                };
                let allowed = org.view().restricted_to(Permission::RecordActivity);
                let mut writer = ActivityWriter { tx, id, source, allowed: Arc::new(allowed) };
                let recorded = match change {
                    ActivityChange::Record { entries, errors, dry_run } => {
                        writer.record(org, entries, errors, dry_run).await?
                    }
                    ActivityChange::Delete(ids) => writer.delete(&ids).await?,
                };
                writer.tx.finish().await.map(|_| recorded)
            }
        })
        .await
    }
}

fn authorize(org: Option<OrgView>, id: OrgId) -> std::result::Result<OrgView, Problem> {
    let org = org.ok_or_else(|| Lookup::Id(id).not_found())?;
    org.rights().require_anywhere(Permission::RecordActivity)?;
    Ok(org)
}

struct ActivityWriter<'a> {
    tx: WriteTx<'a>,
    id: OrgId,
    source: String,
    allowed: Arc<View>,
}

impl ActivityWriter<'_> {
    async fn record(
        &mut self,
        org: OrgView,
        entries: Arc<[UncheckedActivity]>,
        mut errors: Vec<Problem>,
        dry_run: bool,
    ) -> Result<Recorded> {
        let ValidatedActivities { activities, errors: broken } =
            run_blocking(move || activity::validate_activities(&entries, org.view())).await?;
        errors.extend(broken);
        errors.extend(self.ids_taken_outside_scope(&activities).await?);
        if !errors.is_empty() {
            errors.sort_by_key(|problem| problem.index);
            return Ok(Recorded::refused(errors));
        }
        if dry_run {
            // The turn may have a revision of outside writes to commit, and these must not follow it.
            self.tx.roll_back_on_finish();
        } else {
            self.tx.commit_on_finish();
        }
        let changed =
            self.tx.transaction.upsert_activities(self.id, &self.source, &activities).await?;
        let totals = activities.iter().map(|(_, activity)| activity.totals()).sum();
        let affected = activities.len();
        Ok(Recorded {
            affected,
            unchanged: affected.saturating_sub(changed as usize),
            totals,
            errors,
        })
    }

    /// Those that would replace an activity outside the caller's scope.
    async fn ids_taken_outside_scope(
        &self,
        activities: &[(usize, Activity)],
    ) -> Result<Vec<Problem>> {
        if self.allowed.shows_every_node() {
            return Ok(Vec::new());
        }
        let ids: Vec<_> = activities.iter().map(|(_, one)| one.external_id.as_str()).collect();
        let stored = self.tx.transaction.nodes_of_activities(self.id, &self.source, &ids).await?;
        let taken = |(index, Activity { external_id, .. }): &(usize, Activity)| {
            stored.get(external_id).filter(|&&node| !self.may_record_on(node))?;
            let message =
                format!("The id {} is taken in this source. Choose another.", quote(external_id));
            Some(
                Problem::new(ProblemCode::ExternalIdTaken, message)
                    .with_field("externalId")
                    .with_index(*index),
            )
        };
        Ok(activities.iter().filter_map(taken).collect())
    }

    /// Those outside the caller's scope are passed over like those that are not there.
    async fn delete(&mut self, ids: &[String]) -> Result<Recorded> {
        let ids: Vec<_> = ids.iter().map(String::as_str).filter(|id| !id.contains('\0')).collect();
        let stored = self.tx.transaction.nodes_of_activities(self.id, &self.source, &ids).await?;
        let ids: Vec<_> = stored
            .iter()
            .filter(|(_, node)| self.may_record_on(**node))
            .map(|(id, _)| id.as_str())
            .collect();
        self.tx.transaction.delete_activities(self.id, &self.source, &ids).await?;
        self.tx.commit_on_finish();
        Ok(Recorded { affected: ids.len(), ..Recorded::default() })
    }

    fn may_record_on(&self, node: NodeId) -> bool {
        self.allowed.get(node).is_some_and(|node| node.in_scope())
    }
}
