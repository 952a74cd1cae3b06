//! The mutations that save, apply and delete a plan.

use async_graphql::{Context, ID, InputObject, Object};

use super::{Plan, changes::GivenChange};
use crate::{
    domain::{self, plans::GivenChanges},
    graphql::{
        execution::{context::request, list::PayloadList},
        json::to_json,
        schema::{
            change::{inputs::parse_input_id, payloads::ChangePayload},
            problem::{Problem, problems},
            scalars::DateTime,
            write::{run_if_parsed, write},
        },
    },
    service::{ApplyPlan, Outcome, PlanOutcome, Refusable, Result, SavePlan},
};

#[derive(InputObject)]
pub struct PlanInput {
    organization_id: ID,
    /// The plan to replace. It must not be APPLIED.
    id: Option<ID>,
    expected_version: Option<i32>,
    /// Becomes the revision's reason.
    title: String,
    changes: Vec<GivenChange>,
    /// In the future. The plan is then applied, with the rights that whoever saved it has at that time.
    apply_at: Option<DateTime>,
}

pub async fn save_plan(ctx: &Context<'_>, input: PlanInput) -> Result<PlanPayload> {
    let PlanInput { organization_id, id, expected_version, title, changes, apply_at } = input;
    request(ctx).budget.check_batch(changes.len())?;
    let changes = GivenChanges::new(changes.into_iter().map(|change| to_json(change.0)).collect());
    let apply_at = apply_at.map(|time| time.0);
    let id = id.map(|id| parse_input_id("id", &id)).transpose();
    let save = id.map(|id| SavePlan { id, expected_version, title, changes, apply_at });
    write(ctx, &organization_id, save, |outcome| outcome.rows_read).await.map(PlanPayload::from)
}

pub async fn apply_plan(
    ctx: &Context<'_>,
    id: &ID,
    expected_version: Option<i32>,
    dry_run: bool,
) -> Result<ChangePayload> {
    let apply = match parse_input_id("id", id) {
        Ok(id) => ApplyPlan { id, expected_version, dry_run },
        Err(problem) => return Ok(Outcome::refused(vec![problem]).into()),
    };
    let applied =
        request(ctx).write(|service, caller| service.apply_plan(caller, apply), Outcome::row_count);
    applied.await.map(ChangePayload::from)
}

pub async fn delete_plan(ctx: &Context<'_>, id: &ID) -> Result<PlanPayload> {
    let delete =
        |id| request(ctx).write(move |service, caller| service.delete_plan(caller, id), |_| 0);
    run_if_parsed(parse_input_id("id", id), delete).await.map(PlanPayload::from)
}

#[derive(Default)]
pub struct PlanPayload {
    plan: Option<Plan>,
    errors: Vec<domain::Problem>,
    warnings: Vec<domain::Problem>,
}

impl From<Refusable<PlanOutcome>> for PlanPayload {
    fn from(outcome: Refusable<PlanOutcome>) -> Self {
        match outcome {
            Ok(PlanOutcome { entry, warnings, .. }) => {
                Self { plan: Some(Plan(entry)), warnings, ..Self::default() }
            }
            Err(errors) => Self { errors, ..Self::default() },
        }
    }
}

#[Object]
impl PlanPayload {
    /// The plan that was saved or deleted. Null after a refusal.
    async fn plan(&self) -> Option<&Plan> {
        self.plan.as_ref()
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        problems(&self.errors)
    }

    /// Those that a dry run of its changes gives today.
    async fn warnings(&self) -> PayloadList<Problem<'_>> {
        problems(&self.warnings)
    }
}
