//! What the resolvers of one request share.

use std::sync::Arc;

use async_graphql::Context;

use super::budget::{Budget, Limits};
use crate::service::{Caller, Lookup, OrgView, Result, Service};

pub struct RequestContext {
    pub service: Service,
    pub caller: Caller,
    pub budget: Budget,
    /// The views that the request has opened. Nodes borrow from them, so none is ever copied.
    views: boxcar::Vec<OrgView>,
}

impl RequestContext {
    pub fn new(service: Service, caller: Caller, limits: Limits) -> Self {
        Self { service, caller, budget: Budget::new(limits), views: boxcar::Vec::new() }
    }

    pub async fn view(&self, lookup: Lookup) -> Result<Option<&OrgView>> {
        Ok(self.service.view(&self.caller, lookup).await?.map(|view| self.keep(view)))
    }

    /// Keeps a view until the request ends.
    pub fn keep(&self, view: OrgView) -> &OrgView {
        &self.views[self.views.push(view)]
    }
}

/// Every operation is run with one.
pub fn request<'a, T>(ctx: &async_graphql::ContextBase<'a, T>) -> &'a RequestContext {
    ctx.data_unchecked::<Arc<RequestContext>>()
}

/// The service, for a field that asks the database something.
pub fn service<'a>(ctx: &Context<'a>) -> Result<&'a Service> {
    let request = request(ctx);
    request.budget.spend(Budget::STEPS_OF_A_STATEMENT)?;
    Ok(&request.service)
}
