//! What the resolvers of one request share.

use std::sync::Arc;

use async_graphql::Context;
use tokio::sync::{Mutex, MutexGuard, Notify};

use super::budget::{Budget, Limits};
use crate::{
    messages::Translator,
    service::{ActivitySums, Caller, Lookup, OrgView, Result, Service},
};

pub struct RequestContext {
    pub service: Service,
    pub caller: Caller,
    pub translator: Translator,
    pub budget: Budget,
    pub activity_sums: ActivitySums,
    database: Mutex<Service>,
    /// Told by a subscription once nothing that is committed later can escape it.
    pub subscribed: Notify,
    /// The views that the request has opened. Nodes borrow from them, so none is ever copied.
    views: boxcar::Vec<OrgView>,
    /// Lookups that have been made ahead of the run, and what came of them.
    prefetched: Vec<(Lookup, Result<Option<OrgView>>)>,
}

impl RequestContext {
    pub fn new(service: Service, caller: Caller, translator: Translator, limits: Limits) -> Self {
        let (budget, activity_sums) = (Budget::new(limits), service.activity_sums());
        let database = Mutex::new(service.clone());
        Self {
            service,
            caller,
            translator,
            budget,
            activity_sums,
            database,
            subscribed: Notify::new(),
            views: boxcar::Vec::new(),
            prefetched: Vec::new(),
        }
    }

    pub async fn view(&self, lookup: Lookup) -> Result<Option<&OrgView>> {
        if let Some((_, view)) =
            self.prefetched.iter().find(|(prefetched, _)| *prefetched == lookup)
        {
            return view.as_ref().map(Option::as_ref).map_err(Clone::clone);
        }
        Ok(self.service.view(&self.caller, lookup).await?.map(|view| self.store_view(view)))
    }

    /// Fields go to the database one at a time, and each pays before the next may start. Otherwise a
    /// thousand aliases would all pass the budget together, and take the whole pool.
    pub async fn lock_database(&self, steps: usize) -> Result<MutexGuard<'_, Service>> {
        let service = self.database.lock().await;
        self.budget.spend(steps).map(|()| service)
    }

    /// Counts the sums that the database has worked out for this request.
    pub fn spend_on_sums(&self) -> Result<()> {
        self.budget.spend_capped(self.activity_sums.take_cost())
    }

    /// Settles what these lookups give for the rest of the request.
    pub async fn prefetch_views(&mut self, lookups: Vec<Lookup>) {
        let views = lookups.iter().map(|lookup| self.service.view(&self.caller, lookup.clone()));
        let views = futures_util::future::join_all(views).await;
        self.prefetched = lookups.into_iter().zip(views).collect();
    }

    /// The views that were looked up ahead, if all were found.
    pub fn prefetched(&self) -> Option<Vec<&OrgView>> {
        self.prefetched.iter().map(|(_, view)| view.as_ref().ok()?.as_ref()).collect()
    }

    /// Keeps a view until the request ends.
    pub fn store_view(&self, view: OrgView) -> &OrgView {
        &self.views[self.views.push(view)]
    }
}

/// Every operation is run with one.
pub fn request<'a, T>(ctx: &async_graphql::ContextBase<'a, T>) -> &'a RequestContext {
    ctx.data_unchecked::<Arc<RequestContext>>()
}

/// The service, for a field that asks the database something.
pub async fn service<'a>(ctx: &Context<'a>) -> Result<MutexGuard<'a, Service>> {
    request(ctx).lock_database(Budget::STEPS_PER_STATEMENT).await
}
