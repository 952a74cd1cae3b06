//! Closing a period, and reopening it.

use std::sync::Arc;

use uuid::Uuid;

use super::read::{PeriodList, load_period_list};
use crate::{
    domain::{
        PeriodId, Permission, Problem,
        activity::Period,
        audit::AuditEntry,
        periods::{ClosedDays, ClosedPeriod, Reopening, find_previous},
        text, warnings,
    },
    messages::Message,
    service::{
        Caller, Error, Lookup, OrgView, Refusable, Result, Service,
        write::{WriteOperation, transaction::WriteTx},
    },
    store::LoadedSums,
};

const MAX_CLOSINGS: usize = 10_000;

pub struct ClosePeriod {
    pub days: Period,
    /// The tree to report on. `None` for the current one.
    pub revision: Option<i32>,
}

pub struct ReopenPeriod {
    pub id: PeriodId,
    pub reason: String,
}

pub struct PeriodOutcome {
    pub org: OrgView,
    /// The closing that was made or reopened.
    pub period: ClosedPeriod,
    pub all: Arc<PeriodList>,
    pub warnings: Vec<Problem>,
    /// How many activities were summed.
    pub rows_read: usize,
}

impl WriteOperation for ClosePeriod {
    type Output = PeriodOutcome;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        org.view().require(Permission::Update, None)?;
        let latest = org.organization().revision.number;
        match self.revision.filter(|number| !(0..=latest).contains(number)) {
            Some(number) => {
                Err(Problem::invalid("revision", Message::RevisionNotFound { number, latest }))
            }
            None => Ok(()),
        }
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<PeriodOutcome>> {
        let (organization, days) = (org.organization(), self.days);
        let earlier = tx.db.load_periods(organization.id).await?;
        let still_closed = earlier.iter().filter(|period| period.reopening.is_none());
        if let Err(problem) =
            ClosedDays::from_iter(still_closed.map(|period| period.days)).check_closing(days)
        {
            return Ok(Err(vec![problem]));
        }
        if earlier.len() >= MAX_CLOSINGS {
            return Err(Error::limit(Message::TooManyClosings { limit: MAX_CLOSINGS }));
        }
        let period = ClosedPeriod {
            id: PeriodId(Uuid::new_v4()),
            number: earlier.first().map_or(1, |last| last.number.saturating_add(1)),
            previous_number: find_previous(&earlier, days).map(|previous| previous.number),
            days,
            revision: self.revision.unwrap_or(organization.revision.number),
            closed_at: tx.service.now(),
            closed_by: tx.actor().await?,
            reopening: None,
        };
        let LoadedSums { by_kind: mut sums, activities: rows_read, .. } =
            tx.db.sum_all_activities(organization.id, days).await?;
        // A script on SQLite can leave activities without their node, and no report counts those.
        sums.retain(|node, _| org.view().has_in_scope(*node));
        tx.db.insert_period(organization.id, &period, sums).await?;

        let today = organization.time_zone.day_at(period.closed_at);
        let warnings = warnings::period_not_over(days.to(), today).into_iter().collect();
        Ok(Ok(PeriodOutcome { warnings, rows_read, ..log_and_commit(tx, org, period).await? }))
    }
}

impl Service {
    pub async fn reopen_period(
        &self,
        caller: &Caller,
        reopen: ReopenPeriod,
    ) -> Result<Refusable<PeriodOutcome>> {
        match self.store.find_organization_of_period(reopen.id).await? {
            Some(org) => self.write(caller, Lookup::Id(org), reopen).await,
            None => Ok(Err(vec![reopen.refusal()])),
        }
    }
}

impl ReopenPeriod {
    fn refusal(&self) -> Problem {
        Problem::not_found("id", Message::PeriodNotFound { id: self.id.0 })
    }
}

impl WriteOperation for ReopenPeriod {
    type Output = PeriodOutcome;

    fn not_found(&self, _: &Lookup) -> Problem {
        self.refusal()
    }

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        org.view().require(Permission::Update, None)?;
        if text::is_blank(&self.reason) {
            return Err(Problem::invalid("reason", Message::ReopenWithoutReason));
        }
        text::check_reason(&self.reason)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<PeriodOutcome>> {
        let all = tx.db.load_periods(org.organization().id).await?;
        let Some(mut period) = all.into_iter().find(|period| period.id == self.id) else {
            return Ok(Err(vec![self.refusal()]));
        };
        if period.reopening.is_some() {
            let message =
                Message::PeriodReopenedAlready { from: period.days.from(), to: period.days.to() };
            return Ok(Err(vec![Problem::invalid("id", message)]));
        }
        let (at, by) = (tx.service.now().max(period.closed_at), tx.actor().await?);
        let reopening = period.reopening.insert(Reopening { at, by, reason: self.reason.clone() });
        tx.db.reopen_period(self.id, reopening).await?;
        Ok(Ok(log_and_commit(tx, org, period).await?))
    }
}

async fn log_and_commit(
    tx: &mut WriteTx,
    org: &OrgView,
    period: ClosedPeriod,
) -> Result<PeriodOutcome> {
    tx.log(vec![AuditEntry::about_period(&period)]).await?;
    tx.commit_on_finish();
    let all = Arc::new(load_period_list(&tx.db, org.organization().id).await?);
    let org = org.after_write(tx.snapshot.clone());
    Ok(PeriodOutcome { org, period, all, warnings: Vec::new(), rows_read: 0 })
}
