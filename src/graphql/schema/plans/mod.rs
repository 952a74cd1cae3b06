//! Plans: batches that are kept for later.

pub mod changes;
pub mod write;

use async_graphql::{Context, Enum, ID, Object};

use super::{
    access::user::User,
    parse_id,
    problem::Problem,
    scalars::{DateTime, StoredJson},
    to_set,
};
use crate::{
    graphql::execution::{
        context::{request, service},
        list::List,
    },
    service::{OrgView, PlanEntry, Result},
};

/// About how many bytes of changes cost as much to read as one row.
const BYTES_PER_ROW: usize = 100;

pub struct Plan(PlanEntry);

pub async fn list_plans(
    ctx: &Context<'_>,
    org: &OrgView,
    id: Option<ID>,
    statuses: Option<Vec<PlanStatus>>,
) -> Result<List<Plan>> {
    let id = id.as_ref().map(parse_id).transpose()?;
    let (entries, bytes) = service(ctx).await?.list_plans(org, id, to_set(statuses)).await?;
    request(ctx).budget.spend_on_table(
        "plans",
        Some(org.organization().id),
        bytes / BYTES_PER_ROW,
    )?;
    Ok(entries.into_iter().map(Plan).collect())
}

/// A batch that is kept for later.
#[Object]
impl Plan {
    async fn id(&self) -> ID {
        self.0.plan.id.into()
    }

    /// Rises each time that it is saved, and when it is applied, fails or has metadata erased.
    async fn version(&self) -> i32 {
        self.0.plan.version
    }

    async fn title(&self) -> &str {
        &self.0.plan.title
    }

    /// As they were given: a list of ChangeInput.
    async fn changes(&self) -> StoredJson<'_> {
        StoredJson(self.0.plan.changes.as_str())
    }

    async fn apply_at(&self) -> Option<DateTime> {
        self.0.plan.apply_at.map(DateTime)
    }

    async fn status(&self) -> PlanStatus {
        self.0.plan.status.into()
    }

    /// Who saved it last. A scheduled plan is applied with the rights that she has at its time.
    async fn saved_by(&self) -> Option<User> {
        self.0.saved_by.clone().map(User::from)
    }

    /// Set once it is APPLIED. If it changed nothing, this is the revision that was current.
    async fn revision(&self) -> Option<i32> {
        self.0.plan.revision
    }

    /// Why it FAILED: the first 100 problems. STALE where a field that it sets has been changed since it
    /// was saved.
    async fn problems(&self) -> List<Problem<'_>> {
        self.0.plan.problems.iter().map(Problem::from).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::domain::plans::PlanStatus")]
pub enum PlanStatus {
    /// It has no `applyAt`.
    Draft,
    Scheduled,
    Applied,
    /// Its time came, and nothing of it was applied. It can be saved again, or applied by hand.
    Failed,
}
