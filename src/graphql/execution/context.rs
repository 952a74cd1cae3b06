//! What the resolvers of one request share.
//!
//! They reach the service only through the methods here, each of which counts against the budget.

use std::sync::Arc;

use async_graphql::Context;
use tokio::sync::{Mutex, MutexGuard, Notify};

use super::budget::{Budget, Limits};
use crate::{
    messages::Translator,
    service::{ActivitySums, Caller, Lookup, OrgView, Result, Service},
};

pub struct RequestContext {
    service: Service,
    pub caller: Caller,
    pub translator: Translator,
    pub budget: Budget,
    pub activity_sums: ActivitySums,
    database: Mutex<Service>,
    /// Notified by a subscription once its starting point is fixed, so that it will see every later
    /// commit.
    pub subscribed: Notify,
    /// Owns the views that the request has opened, so that resolvers can borrow nodes from them.
    views: boxcar::Vec<OrgView>,
    /// What the direct path looked up before it gave the query over to the resolvers.
    pub prefetched: Vec<Found>,
}

pub type Found = (Lookup, Result<Option<OrgView>>);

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
        self.budget.spend_on_lookup()?;
        if let Some((_, view)) =
            self.prefetched.iter().find(|(prefetched, _)| *prefetched == lookup)
        {
            return view.as_ref().map(Option::as_ref).map_err(Clone::clone);
        }
        Ok(self.service.load_view(&self.caller, lookup).await?.map(|view| self.store_view(view)))
    }

    /// Lets one field at a time use the database, and charges it first. Otherwise a thousand
    /// aliases would all pass the budget check together, and take the whole pool.
    pub async fn lock_database(&self, steps: usize) -> Result<MutexGuard<'_, Service>> {
        let service = self.database.lock().await;
        self.budget.spend(steps).map(|()| service)
    }

    /// Runs a mutation's write, unless the budget is spent. `rows` says how many rows it took.
    pub async fn write<'a, T, Work: Future<Output = Result<T>>>(
        &'a self,
        work: impl FnOnce(&'a Service, &'a Caller) -> Work,
        rows: impl FnOnce(&T) -> usize,
    ) -> Result<T> {
        self.budget.spend_on_last_write()?;
        let result = work(&self.service, &self.caller).await;
        self.budget.note_write(result.as_ref().map_or(0, rows));
        result
    }

    /// Counts the sums that the database has worked out for this request, and the `steps` that it took
    /// to go through them.
    pub fn spend_on_sums(&self, steps: usize) -> Result<()> {
        self.budget
            .spend_capped(steps)
            .and(self.budget.spend_capped(self.activity_sums.take_cost()))
    }

    /// Keeps a view until the request ends.
    pub fn store_view(&self, view: OrgView) -> &OrgView {
        &self.views[self.views.push(view)]
    }
}

/// Cannot panic: `Api` gives every operation a context.
pub fn request<'a, T>(ctx: &async_graphql::ContextBase<'a, T>) -> &'a RequestContext {
    ctx.data_unchecked::<Arc<RequestContext>>()
}

/// The service, for a field that asks the database something.
pub async fn service<'a>(ctx: &Context<'a>) -> Result<MutexGuard<'a, Service>> {
    request(ctx).lock_database(Budget::STEPS_PER_STATEMENT).await
}
