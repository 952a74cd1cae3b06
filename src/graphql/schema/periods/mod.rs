//! Closed periods, and the reports that they have kept.

pub mod close;
mod difference;

use std::sync::Arc;

use async_graphql::{Context, ID, Object};
use futures_util::TryFutureExt;

use self::difference::ReportDifference;
use super::{
    Nullable,
    access::user::User,
    activity::report::BufdirReport,
    nullable, parse_id,
    scalars::{Date, DateTime},
};
use crate::{
    domain::{PeriodId, periods},
    graphql::execution::{
        budget::Budget,
        context::{request, service},
        list::List,
    },
    service::{OrgView, PeriodList, Result},
};

/// What it costs to read one of a closing's sums.
const STEPS_PER_SUM: usize = 60;

pub struct ClosedPeriod<'a> {
    org: &'a OrgView,
    period: periods::ClosedPeriod,
    all: Arc<PeriodList>,
}

pub async fn list_periods<'a>(
    ctx: &Context<'_>,
    org: &'a OrgView,
    id: Option<ID>,
) -> Result<List<ClosedPeriod<'a>>> {
    let id: Option<PeriodId> = id.as_ref().map(parse_id).transpose()?;
    let all = Arc::new(service(ctx).await?.list_periods(org).await?);
    request(ctx).budget.spend_on_table(
        "periods",
        Some(org.organization().id),
        all.periods.len(),
    )?;
    let kept = all.periods.iter().filter(|period| id.is_none_or(|id| id == period.id));
    Ok(kept.map(|period| ClosedPeriod { org, period: period.clone(), all: all.clone() }).collect())
}

impl ClosedPeriod<'_> {
    fn find_previous(&self) -> Option<Self> {
        Some(Self {
            org: self.org,
            period: self.all.previous(&self.period)?.clone(),
            all: self.all.clone(),
        })
    }

    async fn load_report<'ctx>(
        &self,
        ctx: &Context<'ctx>,
        subtree: Option<&ID>,
    ) -> Result<BufdirReport<'ctx>> {
        let (request, subtree) = (request(ctx), subtree.map(parse_id).transpose()?);
        let service = request.lock_database(4 * Budget::STEPS_PER_STATEMENT).await?;
        let (view, rebuilt) = service.load_closed_view(self.org, &self.period).await?;
        request.budget.spend_on_rows(rebuilt)?;
        let org = request.store_view(view);
        let (report, sums) = service.load_closed_report(org, &self.period, subtree).await?;
        request
            .budget
            .spend_capped(sums * STEPS_PER_SUM + org.size() * Budget::STEPS_PER_REPORTED_NODE)?;
        Ok(BufdirReport { org, report })
    }
}

/// One closing of a period. A period that is reopened and closed again has two.
#[Object]
impl<'a> ClosedPeriod<'a> {
    async fn id(&self) -> ID {
        self.period.id.into()
    }

    async fn from(&self) -> Date {
        self.period.days.from().into()
    }

    async fn to(&self) -> Date {
        self.period.days.to().into()
    }

    /// The tree that the report is on.
    async fn revision(&self) -> i32 {
        self.period.revision
    }

    async fn closed_at(&self) -> DateTime {
        DateTime(self.period.closed_at)
    }

    /// Null for a command.
    async fn closed_by(&self) -> Option<User> {
        self.all.user(self.period.closed_by).cloned().map(User::from)
    }

    /// Null while the period is closed.
    async fn reopened_at(&self) -> Option<DateTime> {
        Some(DateTime(self.period.reopening.as_ref()?.at))
    }

    async fn reopened_by(&self) -> Option<User> {
        self.all.user(self.period.reopening.as_ref()?.by).cloned().map(User::from)
    }

    async fn reopen_reason(&self) -> Option<&str> {
        Some(&self.period.reopening.as_ref()?.reason)
    }

    /// ORG_ADMIN and INTEGRATION. As it was at closing, whatever has happened since. A caller with a scoped
    /// grant names a `subtree` that the grant covers in the tree of `revision`, and may see that far back.
    async fn report<'ctx>(
        &self,
        ctx: &Context<'ctx>,
        subtree: Option<ID>,
    ) -> Nullable<BufdirReport<'ctx>> {
        nullable(self.load_report(ctx, subtree.as_ref()).map_ok(Some)).await
    }

    /// The reopened closing that this one follows: the last of the same days, or else the last that has
    /// some of them.
    async fn previous(&self) -> Option<ClosedPeriod<'a>> {
        self.find_previous()
    }

    /// What differs from the report of `previous`, and null without one. It takes the rights to both reports.
    async fn difference<'ctx>(
        &self,
        ctx: &Context<'ctx>,
        subtree: Option<ID>,
    ) -> Nullable<ReportDifference<'ctx>> {
        let previous = self.find_previous()?;
        nullable(async {
            let before = previous.load_report(ctx, subtree.as_ref()).await?;
            Ok(Some(ReportDifference {
                before,
                after: self.load_report(ctx, subtree.as_ref()).await?,
            }))
        })
        .await
    }
}
