//! An operation that is ready to run: what its requests share, and one request's arguments.

use std::sync::Arc;

use apollo_compiler::Schema;
use async_graphql::{
    Request, ServerError, Value,
    parser::types::{DocumentOperations, ExecutableDocument},
};
use sha2::{Digest, Sha256};

use super::{
    OperationKind, Params, Variables,
    arguments::{self, Binder},
    document::DocumentHash,
    flatten::Flattened,
    introspection::{self, DirectiveAnswer},
};
use crate::graphql::schema::QueryPlan;

/// One operation of a document, for one set of values of its Boolean variables.
pub struct Compiled {
    flattened: Flattened,
    /// `None` if async-graphql must run it.
    plan: Option<QueryPlan>,
    directive_answers: Vec<DirectiveAnswer>,
}

impl Compiled {
    pub fn new(mut flattened: Flattened) -> Self {
        let definition = &mut flattened.definition.node;
        let selections = &mut definition.selection_set.node;
        let directive_answers = introspection::take_directive_fields(selections);
        let is_query = definition.ty == OperationKind::Query;
        let plan = is_query.then(|| QueryPlan::compile(selections)).flatten();
        Self { flattened, plan, directive_answers }
    }

    /// Roughly its memory. The plan is no larger than what it is compiled from.
    pub fn bytes(&self) -> usize {
        2 * self.flattened.bytes
    }
}

/// The same for two requests only if they have the same document, operation and variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RequestHash([u8; 32]);

impl RequestHash {
    pub(super) fn new(document: &DocumentHash, params: &Params) -> Self {
        // A name has no brace, and the variables start with one.
        let name = params.operation_name.as_deref().unwrap_or_default();
        let variables = params.variables.as_ref().map_or("", |variables| variables.get());
        let hash = Sha256::new().chain_update(document).chain_update(name).chain_update(variables);
        Self(hash.finalize().into())
    }
}

pub struct Operation {
    pub kind: OperationKind,
    compiled: Arc<Compiled>,
    /// The values of the arguments that depend on variables, by their keys.
    pub(in crate::graphql) arguments: Variables,
    /// `None` without a plan, since only what a plan writes is cached.
    hash: Option<RequestHash>,
}

impl Operation {
    pub(super) fn new(
        compiled: Arc<Compiled>,
        schema: &Schema,
        variables: &Variables,
        hash: impl FnOnce() -> RequestHash,
    ) -> Result<Self, Box<ServerError>> {
        let Flattened { definition, unbound, constant_bytes, .. } = &compiled.flattened;
        let mut binder = Binder { schema, variables, bytes: *constant_bytes };
        let mut arguments = Variables::new();
        unbound.iter().try_for_each(|field| binder.bind(field, &mut arguments))?;
        let hash = compiled.plan.is_some().then(hash);
        Ok(Self { kind: definition.node.ty, compiled, arguments, hash })
    }

    pub(in crate::graphql) fn plan(&self) -> Option<(&QueryPlan, RequestHash)> {
        self.compiled.plan.as_ref().zip(self.hash)
    }

    /// The request for async-graphql. It takes the arguments with it.
    pub(in crate::graphql) fn take_request(&mut self) -> Request {
        let mut definition = self.compiled.flattened.definition.clone();
        arguments::fill_in(&mut definition.node.selection_set.node, &mut self.arguments);
        let mut request = Request::new("");
        request.set_parsed_query(ExecutableDocument {
            operations: DocumentOperations::Single(definition),
            fragments: Default::default(),
        });
        request
    }

    /// Adds the answers that async-graphql cannot give to its data.
    pub(in crate::graphql) fn complete(&self, data: &mut Value) {
        self.compiled.directive_answers.iter().for_each(|answer| answer.fill_in(data));
    }
}
