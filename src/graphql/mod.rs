//! The GraphQL API. It translates between the schema and the service, and knows no SQL and no
//! rules.
//!
//! `request` validates a client's document and flattens it. `schema` has the types and resolvers.
//! `direct` runs what reads only trees without the resolvers. `execution` has what both use while
//! they run: the context, the limits and the response cache.

mod direct;
mod execution;
mod json;
mod request;
mod run_plan;
mod schema;

use std::sync::Arc;

use anyhow::anyhow;
use async_graphql::{SDLExportOptions, Schema, ValidationMode};
use futures_util::{Stream, StreamExt, stream};

use self::{
    direct::ListPlans,
    execution::{cache::ResponseCache, context::RequestContext},
    schema::{Mutation, Query, Subscription},
};
use crate::{
    messages::Translator,
    service::{Caller, Service, run_off_worker_if},
};

pub use self::{
    execution::{
        body::{Body, Format, MIN_COMPRESSED_BYTES},
        budget::Limits,
        response::Response,
    },
    request::{Operation, OperationKind, Params},
    schema::parse_change,
};

type ApiSchema = Schema<Query, Mutation, Subscription>;

pub struct Api {
    schema: ApiSchema,
    preparer: request::Preparer,
    service: Service,
    limits: Limits,
    /// `None` when it is turned off.
    cache: Option<ResponseCache>,
    /// False only in the test that compares the direct path with the resolvers.
    has_direct_path: bool,
}

/// The schema in GraphQL's own language.
pub fn sdl() -> String {
    schema().sdl_with_options(SDLExportOptions::new().use_space_ident().indent_width(2))
}

fn schema() -> ApiSchema {
    // Documents are validated once, by `request`, and not again at each run.
    Schema::build(Query, Mutation, Subscription).validation_mode(ValidationMode::Fast).finish()
}

impl Api {
    pub fn new(service: Service, limits: Limits, cache_bytes: u64) -> anyhow::Result<Self> {
        let types = apollo_compiler::Schema::parse_and_validate(sdl(), "schema.graphql")
            .map_err(|invalid| anyhow!("the schema is invalid: {}", invalid.errors))?;
        let cache = (cache_bytes > 0).then(|| ResponseCache::new(cache_bytes));
        Ok(Self {
            schema: schema(),
            preparer: request::Preparer::new(types)?,
            service,
            limits,
            cache,
            has_direct_path: std::env::var_os("ORGTREE_TEST_RESOLVERS_ONLY").is_none(),
        })
    }

    /// Validates a request. If it cannot run, the error is the whole response.
    pub fn prepare(&self, params: &Params) -> Result<Operation, Response> {
        const MAX_VARIABLE_BYTES_ON_WORKER: usize = 64 * 1024;
        let bytes = params.variables.as_ref().map_or(0, |variables| variables.get().len());
        run_off_worker_if(bytes > MAX_VARIABLE_BYTES_ON_WORKER, || self.preparer.prepare(params))
            .map_err(Response::from_errors)
    }

    /// The estimated memory of each cache, by its name in the metrics.
    pub fn cache_sizes(&self) -> [(&'static str, u64); 2] {
        let responses = self.cache.as_ref().map_or(0, ResponseCache::bytes);
        [("response", responses), ("persisted_query", self.preparer.persisted_bytes())]
    }

    pub async fn execute(
        &self,
        operation: Operation,
        caller: Caller,
        translator: Translator,
        format: Format,
    ) -> Response {
        let mut found = Vec::new();
        if self.has_direct_path
            && let Some(body) =
                self.run_plan(&operation, &caller, format, &mut found).await.transpose()
        {
            self.service.metrics.direct_operations.inc();
            return body.map_or_else(Response::aborted, Response::from_body);
        }
        self.service.metrics.resolver_operations.inc();
        let mut context =
            RequestContext::new(self.service.clone(), caller, translator, self.limits);
        context.prefetched = found;
        // Boxed, since it is many times larger than the rest of this future.
        Box::pin(self.run_resolvers(operation, Arc::new(context))).await
    }

    async fn run_resolvers(
        &self,
        mut operation: Operation,
        context: Arc<RequestContext>,
    ) -> Response {
        let mut request = operation.take_request().data(context.clone());
        if self.has_direct_path {
            request = request.data(ListPlans::default());
        }
        let mut response = self.schema.execute(request).await;
        operation.complete(&mut response.data);
        if operation.kind == OperationKind::Query
            && let Err(error) = context.budget.count(&response.data)
        {
            // A query past its limits returns no data. A mutation keeps its data, which says what
            // was applied.
            return Response::aborted(error);
        }
        response.into()
    }

    /// The responses of a subscription. An `Err` holds the errors that end it, and is the last
    /// item.
    ///
    /// When this returns, the subscription's starting point is fixed, so it misses no later commit.
    pub async fn subscribe(
        &self,
        mut operation: Operation,
        caller: Caller,
        translator: Translator,
    ) -> impl Stream<Item = Result<Response, Response>> + Send + Unpin + use<> {
        let context =
            Arc::new(RequestContext::new(self.service.clone(), caller, translator, self.limits));
        let responses = self.schema.execute_stream(operation.take_request().data(context.clone()));
        let started = context.clone();
        // An event with any error ends the stream, since a client might otherwise store the
        // incomplete event.
        let fail_if_partial = move |response: async_graphql::Response| {
            context.budget.count(&response.data)?;
            context.budget.reset();
            match Response::from(response) {
                response if response.errors.is_empty() => Ok(response),
                response => Err(Response::from_errors(response.errors)),
            }
        };
        let ending_at_failure = |mut responses: Option<_>| async move {
            let result: Result<_, _> = StreamExt::next(responses.as_mut()?).await?;
            let rest = responses.filter(|_| result.is_ok());
            Some((result, rest))
        };
        let mut responses =
            stream::unfold(Some(responses.map(fail_if_partial)), ending_at_failure).boxed().fuse();
        let first = tokio::select! {
            first = responses.next() => first,
            () = started.subscribed.notified() => None,
        };
        stream::iter(first).chain(responses)
    }
}
