//! Answers a whole query by its plan: from the response cache, or on the direct path.

use futures_util::future::join_all;

use super::{
    Api, Body, Format, Operation,
    direct::Writer,
    execution::{budget::Budget, cache, context::Found},
    request::Variables,
    schema::QueryPlan,
};
use crate::service::{Caller, Lookup, OrgView, Result};

impl Api {
    /// `None` if the resolvers must take over. `found` then has what was looked up. An error is a
    /// limit.
    pub(super) async fn run_plan(
        &self,
        operation: &Operation,
        caller: &Caller,
        format: Format,
        found: &mut Vec<Found>,
    ) -> Result<Option<Body>> {
        let Some((plan, hash)) = operation.plan() else { return Ok(None) };
        let Some(lookups) = plan.lookups(&operation.arguments) else { return Ok(None) };
        let budget = Budget::new(self.limits);
        lookups.iter().try_for_each(|_| budget.spend_on_lookup())?;
        let load =
            async |lookup: Lookup| (lookup.clone(), self.service.load_view(caller, lookup).await);
        *found = join_all(lookups.into_iter().map(load)).await;

        let found = found.iter().map(|(lookup, org)| Some((lookup, org.as_ref().ok()?.as_ref())));
        let Some(found) = found.collect::<Option<Vec<_>>>() else { return Ok(None) };
        let write = || write_body(plan, &operation.arguments, &found, &budget, format);
        let Some(cache) = &self.cache else { return write() };
        let Some(views) = found.iter().map(|&(_, org)| org).collect::<Option<Vec<_>>>() else {
            return write();
        };
        let Some(key) = cache::Key::new(hash, format, &views) else { return write() };

        let cached = cache.get(&key, &views);
        self.service.metrics.response_lookups.count(cached.is_some());
        if cached.is_some() {
            return Ok(cached);
        }
        let body = write()?;
        // An answer with a null at the top is not kept, so that trying out ids evicts nothing.
        let has_no_null = found.iter().zip(&views).all(|((lookup, _), org)| org.shows(lookup));
        if let Some(body) = body.as_ref().filter(|_| has_no_null) {
            cache.insert(key, &views, body);
        }
        Ok(body)
    }
}

fn write_body(
    plan: &QueryPlan,
    arguments: &Variables,
    found: &[(&Lookup, Option<&OrgView>)],
    budget: &Budget,
    format: Format,
) -> Result<Option<Body>> {
    // `data` itself is a value.
    budget.add(1, 0)?;
    let json = budget.try_compute(|meter| {
        let mut json = Vec::with_capacity(1024);
        json.extend_from_slice(br#"{"data":"#);
        Writer::run(json, meter, arguments, |writer| plan.write(found, writer))
    })?;
    Ok(json.map(|mut json| {
        json.push(b'}');
        Body::new(json.into(), format)
    }))
}
