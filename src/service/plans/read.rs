//! Finding the plans that a caller may see. They are always today's, also under `asOf` or a preview.

use std::collections::BTreeSet;

use crate::{
    domain::{
        Permission, PlanId, Problem, User,
        plans::{PlanStatus, SavedPlan},
    },
    messages::Message,
    service::{
        Caller, Lookup, OrgView, Refusable, Result, Service, WriteOperation, poll_off_worker,
    },
    store::{Db, Lane, Reader},
};

pub struct PlanEntry {
    pub plan: SavedPlan,
    pub saved_by: Option<User>,
}

impl Service {
    /// Newest first. Also gives the number of bytes that were read.
    pub async fn list_plans(
        &self,
        org: &OrgView,
        id: Option<PlanId>,
        statuses: Option<BTreeSet<PlanStatus>>,
    ) -> Result<(Vec<PlanEntry>, usize)> {
        let (org, store) = (org.today(), self.store.in_lane(Lane::History));
        org.rights().require_anywhere(Permission::Update)?;
        poll_off_worker(async {
            let mut plans = match id {
                Some(id) => store.find_plan(org.organization().id, id).await?.into_iter().collect(),
                None => store.load_plans(org.organization().id, statuses.as_ref()).await?,
            };
            let bytes = plans.iter().map(|plan| plan.changes.as_str().len()).sum();
            plans.retain(|plan| {
                statuses.as_ref().is_none_or(|wanted| wanted.contains(&plan.status))
                    && plan.is_visible(&org.snapshot.tree, org.view())
            });
            Ok((load_entries(&store, org, plans).await?, bytes))
        })
        .await
    }

    /// Runs the operation in the organization that has the plan.
    pub(super) async fn write_at_plan<W: WriteOperation>(
        &self,
        caller: &Caller,
        id: PlanId,
        operation: W,
    ) -> Result<Refusable<W::Output>> {
        match self.store.find_organization_of_plan(id).await? {
            Some(org) => self.write(caller, Lookup::Id(org), operation).await,
            None => Ok(Err(vec![plan_not_found(id)])),
        }
    }
}

pub(super) async fn find_visible_plan(
    db: &Db<impl Reader>,
    org: &OrgView,
    id: PlanId,
) -> Result<std::result::Result<SavedPlan, Problem>> {
    let found = db.find_plan(org.organization().id, id).await?;
    Ok(found
        .filter(|plan| plan.is_visible(&org.snapshot.tree, org.view()))
        .ok_or_else(|| plan_not_found(id)))
}

pub(super) async fn load_entries(
    db: &Db<impl Reader>,
    org: &OrgView,
    plans: Vec<SavedPlan>,
) -> Result<Vec<PlanEntry>> {
    let ids = plans.iter().filter_map(|plan| plan.saved_by).collect();
    let users = db.load_users(org.organization().id, ids).await?;
    let to_entry = |plan: SavedPlan| {
        let saved_by = plan.saved_by.and_then(|id| Some(users.get(&id)?.user.clone()));
        PlanEntry { plan, saved_by }
    };
    Ok(plans.into_iter().map(to_entry).collect())
}

pub(super) fn plan_not_found(id: PlanId) -> Problem {
    Problem::not_found("id", Message::PlanNotFound { id: id.0 })
}
