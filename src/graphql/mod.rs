//! The GraphQL API. It translates between the schema and the service, and knows no SQL and no
//! rules.
//!
//! `request` validates a client's document and flattens it. `schema` has the types and resolvers.
//! `execution` has what they use while they run: the context, the limits and the response cache.

mod execution;
mod json;
mod request;
mod schema;

use std::sync::Arc;

use anyhow::anyhow;
use async_graphql::{SDLExportOptions, Schema, ValidationMode};
use futures_util::{Stream, StreamExt, stream};

use self::{
    execution::{
        cache::{Cacheable, ResponseCache},
        context::RequestContext,
    },
    schema::{Mutation, Query, Subscription},
};
use crate::{
    messages::Translator,
    service::{Caller, Service},
};

pub use self::{
    execution::{budget::Limits, response::Response},
    request::{Operation, OperationKind, Params},
};

type ApiSchema = Schema<Query, Mutation, Subscription>;

pub struct Api {
    schema: ApiSchema,
    preparer: request::Preparer,
    service: Service,
    limits: Limits,
    /// `None` when it is turned off.
    cache: Option<ResponseCache>,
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
        })
    }

    /// Validates a request. If it cannot run, the error is the whole response.
    pub fn prepare(&self, params: &Params) -> Result<Operation, Response> {
        let mut operation = self.preparer.prepare(params).map_err(Response::from_errors)?;
        if self.cache.is_some() && operation.kind == OperationKind::Query {
            operation.cacheable = Cacheable::new(params, operation.selections());
        }
        Ok(operation)
    }

    pub fn cached_bytes(&self) -> u64 {
        self.cache.as_ref().map_or(0, ResponseCache::bytes)
    }

    pub async fn execute(
        &self,
        mut operation: Operation,
        caller: Caller,
        translator: Translator,
    ) -> Response {
        let mut context =
            RequestContext::new(self.service.clone(), caller, translator, self.limits);
        let Some((cache, mut cacheable)) = self.cache.as_ref().zip(operation.cacheable.take())
        else {
            return self.run(operation, &Arc::new(context)).await;
        };
        context.prefetch_views(std::mem::take(&mut cacheable.lookups)).await;
        let context = Arc::new(context);
        let views = context.prefetched();
        let Some(views) = views.filter(|views| views.iter().all(|org| org.matches_its_revision()))
        else {
            return self.run(operation, &context).await;
        };
        let key = cacheable.into_key(&views);
        let cached = cache.get(&key, &views);
        self.service.metrics.count_cache_lookup("response", cached.is_some());
        if let Some(response) = cached {
            return response;
        }
        let mut response = self.run(operation, &context).await;
        cache.insert(key, &views, &mut response);
        response
    }

    async fn run(&self, mut operation: Operation, context: &Arc<RequestContext>) -> Response {
        let (kind, answers) = (operation.kind, std::mem::take(&mut operation.directive_answers));
        let mut response =
            self.schema.execute(operation.into_request().data(context.clone())).await;
        answers.into_iter().for_each(|answer| answer.fill_in(&mut response.data));
        if kind == OperationKind::Query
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
        operation: Operation,
        caller: Caller,
        translator: Translator,
    ) -> impl Stream<Item = Result<Response, Response>> + Send + Unpin + use<> {
        let context =
            Arc::new(RequestContext::new(self.service.clone(), caller, translator, self.limits));
        let responses = self.schema.execute_stream(operation.into_request().data(context.clone()));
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
