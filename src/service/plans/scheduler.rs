//! Looks for the plans whose time has come. Every server does, and the organization's lock decides which
//! of them applies one.

use std::{collections::HashSet, sync::Arc, time::Duration};

use chrono::Utc;
use futures_util::{FutureExt, StreamExt, stream::FuturesUnordered};
use indexmap::IndexMap;
use tokio::{
    sync::Semaphore,
    time::{self, MissedTickBehavior},
};

use super::apply::RunDuePlan;
use crate::{
    domain::{
        OrgId, Problem, ProblemCode,
        plans::{PlanStatus, SavedPlan},
    },
    messages::Language,
    service::{Caller, ErrorCode, Lookup, Result, Service, failure_log::FailureLog},
    store::DuePlan,
};

const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// After the database has not taken a write, as a standby never does.
const RETRY_DELAY: Duration = Duration::from_secs(3);

impl Service {
    /// It runs until the service is closed. The operators must have been set.
    pub fn start_scheduler(&self) {
        tokio::spawn(
            self.closing.clone().run_until_cancelled_owned(self.clone().apply_due_plans()),
        );
    }

    /// One organization's plans are applied in order, and never wait for another's.
    async fn apply_due_plans(self) {
        // Many tenants choose the same midnight, and requests need connections then too.
        let turns = Arc::new(Semaphore::new((self.store.max_connections() as usize / 2).max(1)));
        let (mut running, mut busy) = (FuturesUnordered::new(), HashSet::new());
        let (mut ticks, mut failures) =
            (time::interval(POLL_INTERVAL), FailureLog::new("cannot look for scheduled plans"));
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                Some(org) = running.next() => drop(busy.remove(&org)),
                _ = ticks.tick() => {
                    for (org, plans) in self.poll(&mut failures).await {
                        if busy.insert(org) {
                            let work = self.clone().apply_in_order(plans, turns.clone());
                            let task = tokio::spawn(self.closing.clone().run_until_cancelled_owned(work));
                            running.push(task.map(move |_| org));
                        }
                    }
                }
            }
        }
    }

    async fn poll(&self, failures: &mut FailureLog) -> IndexMap<OrgId, Vec<DuePlan>> {
        let mut by_organization = IndexMap::<_, Vec<_>>::new();
        for due in failures.poll(self.store.find_due_plans(Utc::now())).await.unwrap_or_default() {
            by_organization.entry(due.organization).or_default().push(due);
        }
        by_organization
    }

    /// It stops at a plan that the database cannot take now. A later poll finds that one again.
    async fn apply_in_order(self, plans: Vec<DuePlan>, turns: Arc<Semaphore>) {
        for due in plans {
            let turn = turns.acquire().await;
            let result = self.apply_or_fail(due).await;
            drop(turn);
            match result {
                Ok(Some(plan)) => self.report(&plan),
                // Another server has applied it, or it has changed and may still be due before the rest.
                Ok(None) => return,
                Err(_) => return time::sleep(RETRY_DELAY).await,
            }
        }
    }

    /// An error that trying again would not mend, such as a limit, makes the plan fail.
    async fn apply_or_fail(&self, due: DuePlan) -> Result<Option<SavedPlan>> {
        let run = |failure| {
            self.write(&Caller::Command, Lookup::Id(due.organization), RunDuePlan { due, failure })
        };
        let written = match run(None).await {
            Err(error) if error.code != ErrorCode::Unavailable => {
                run(Some(Problem::new(ProblemCode::InvalidValue, error.message))).await
            }
            written => written,
        };
        Ok(written?.unwrap_or_default())
    }

    fn report(&self, plan: &SavedPlan) {
        let (organization, id) = (plan.organization, plan.id);
        if plan.status == PlanStatus::Applied {
            self.metrics.plans_applied.inc();
            return tracing::info!(%organization, plan = %id, revision = plan.revision, "applied a scheduled plan");
        }
        self.metrics.plans_failed.inc();
        let first = plan.problems.first();
        let code = first.map(|problem| problem.code.to_string());
        let (cause, problems) =
            (first.map(|problem| problem.text(Language::En)), plan.problems.len());
        tracing::warn!(%organization, plan = %id, code, cause, problems, "a scheduled plan failed");
    }
}
