//! The input and the payload of the mutations that record or delete activities.

use async_graphql::{Context, ID, InputObject, Object};

use crate::{
    domain::{
        self,
        activity::{NodeRef, UncheckedActivity, parse_date},
    },
    graphql::{
        execution::{context::request, list::PayloadList},
        schema::{
            change::inputs::parse_input_id,
            problem::{Problem, problems, user_errors},
            scalars::Date,
        },
    },
    service::{Lookup, RecordActivities, RecordResult, Refusable, Result, WriteOperation},
};

/// The three numbers are each 0 to 1,000,000.
#[derive(InputObject)]
pub struct ActivityInput {
    /// The activity's id in the sending system.
    external_id: String,
    node_id: ID,
    /// Free text, such as `hjemmebesøk`. Totals are split by it.
    kind: String,
    occurred_on: Date,
    #[graphql(default = 1)]
    count: i32,
    #[graphql(default = 0)]
    participants: i32,
    #[graphql(default = 0)]
    minutes: i32,
}

pub fn parse_activities(
    source: String,
    activities: Vec<ActivityInput>,
    dry_run: bool,
) -> RecordActivities {
    let mut errors = Vec::new();
    let entry = |(index, input): (usize, ActivityInput)| {
        let ActivityInput { external_id, node_id, kind, occurred_on, count, participants, minutes } =
            input;
        let mut report = |problem: domain::Problem| errors.push(problem.with_index(index));
        let node = parse_input_id("nodeId", &node_id).map(NodeRef::Id).map_err(&mut report).ok();
        let day = parse_date(&occurred_on.0)
            .map_err(|reason| domain::Problem::invalid("occurredOn", reason));
        let occurred_on = day.map_err(report).ok();
        UncheckedActivity {
            index,
            external_id,
            node,
            kind,
            occurred_on,
            count,
            participants,
            minutes,
        }
    };
    let entries = activities.into_iter().enumerate().map(entry).collect();
    RecordActivities { source, entries, errors, dry_run, replaced: None, checks_for_damage: false }
}

pub struct ActivitiesPayload(Refusable<RecordResult>);

/// Runs a write of `length` activities, and counts it against the request's budget.
pub async fn write_activities(
    ctx: &Context<'_>,
    organization: ID,
    length: usize,
    operation: impl WriteOperation<Output = RecordResult>,
) -> Result<ActivitiesPayload> {
    let request = request(ctx);
    request.budget.check_batch(length)?;
    let result = match parse_input_id("organizationId", &organization) {
        Ok(id) => {
            request
                .write(
                    |service, caller| service.write(caller, Lookup::Id(id), operation),
                    |_| length,
                )
                .await?
        }
        Err(problem) => Err(vec![problem]),
    };
    request.activity_sums.clear();
    Ok(ActivitiesPayload(result))
}

#[Object]
impl ActivitiesPayload {
    /// How many activities were stored or deleted, or in a dry run would be.
    async fn affected(&self) -> usize {
        self.0.as_ref().map_or(0, |recorded| recorded.affected)
    }

    /// Every reason for a refusal.
    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }

    /// What is allowed, but may not be meant. Empty after a refusal.
    async fn warnings(&self) -> PayloadList<Problem<'_>> {
        problems(self.0.as_ref().map_or(&[], |recorded| &recorded.warnings))
    }
}
