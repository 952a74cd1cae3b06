//! How a closing's report differs from the one before.

use async_graphql::{Context, Object};

use crate::{
    domain::periods::{self, compare_units},
    graphql::{
        execution::{budget::Budget, context::request, list::List},
        schema::activity::report::{BufdirReport, BufdirUnit},
    },
    service::Result,
};

pub struct ReportDifference<'a> {
    pub before: BufdirReport<'a>,
    pub after: BufdirReport<'a>,
}

/// Two closings' reports, and the units in which they differ.
#[Object]
impl<'a> ReportDifference<'a> {
    async fn before(&self) -> &BufdirReport<'a> {
        &self.before
    }

    async fn after(&self) -> &BufdirReport<'a> {
        &self.after
    }

    /// Each Bufdir id that has come or gone, or that has other totals for any kind.
    async fn units(&self, ctx: &Context<'_>) -> Result<List<UnitDifference<'_>>> {
        let (before, after) = (&self.before.report, &self.after.report);
        let compared = before.units.iter().chain(&after.units).map(|unit| 1 + unit.by_kind.len());
        request(ctx).budget.spend_capped(compared.sum::<usize>() * Budget::STEPS_PER_VISIT)?;
        Ok(compare_units(before, after)
            .into_iter()
            .map(|unit| UnitDifference { reports: self, unit })
            .collect())
    }
}

struct UnitDifference<'a> {
    reports: &'a ReportDifference<'a>,
    unit: periods::UnitDifference<'a>,
}

#[Object]
impl<'a> UnitDifference<'a> {
    async fn bufdir_unit_id(&self) -> &str {
        self.unit.bufdir_unit_id
    }

    /// Null if no node had this id then.
    async fn before(&self) -> Option<BufdirUnit<'a>> {
        self.reports.before.unit(self.unit.before?)
    }

    /// Null if no node has it any more.
    async fn after(&self) -> Option<BufdirUnit<'a>> {
        self.reports.after.unit(self.unit.after?)
    }
}
