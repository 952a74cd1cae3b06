//! The mutations that close and reopen a period.

use std::sync::Arc;

use async_graphql::{Context, ID, Object};

use super::ClosedPeriod;
use crate::{
    graphql::{
        execution::{context::request, list::PayloadList},
        schema::{
            change::inputs::parse_input_id,
            problem::{Problem, problems, user_errors},
            scalars::Date,
            write::run_if_parsed,
        },
    },
    service::{ClosePeriod, Lookup, PeriodOutcome, Refusable, ReopenPeriod, Result},
};

pub async fn close_period(
    ctx: &Context<'_>,
    organization: &ID,
    (from, to): (Date, Date),
    revision: Option<i32>,
) -> Result<PeriodPayload> {
    let input = parse_input_id("organizationId", organization).and_then(|id| {
        Ok((Lookup::Id(id), ClosePeriod { days: Date::input_period(&from, &to)?, revision }))
    });
    let rows = |outcome: &Refusable<PeriodOutcome>| {
        outcome.as_ref().map_or(0, |outcome| outcome.rows_read)
    };
    let close = |(lookup, operation): (Lookup, ClosePeriod)| {
        request(ctx).write(|service, caller| service.write(caller, lookup, operation), rows)
    };
    run_if_parsed(input, close).await.map(PeriodPayload)
}

pub async fn reopen_period(ctx: &Context<'_>, id: &ID, reason: String) -> Result<PeriodPayload> {
    let input = parse_input_id("id", id).map(|id| ReopenPeriod { id, reason });
    let reopen = |operation| {
        request(ctx).write(|service, caller| service.reopen_period(caller, operation), |_| 0)
    };
    run_if_parsed(input, reopen).await.map(PeriodPayload)
}

pub struct PeriodPayload(Refusable<PeriodOutcome>);

#[Object]
impl PeriodPayload {
    /// The closing that was made or reopened. Null after a refusal.
    async fn period(&self) -> Option<ClosedPeriod<'_>> {
        let PeriodOutcome { org, period, all, .. } = self.0.as_ref().ok()?;
        Some(ClosedPeriod { org, period: period.clone(), all: Arc::clone(all) })
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }

    /// DATE_UNLIKELY if the period is not over.
    async fn warnings(&self) -> PayloadList<Problem<'_>> {
        problems(self.0.as_ref().map_or(&[], |outcome| &outcome.warnings))
    }
}
