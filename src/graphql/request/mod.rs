//! Turns a client's request into an operation that is safe to run.
//!
//! async-graphql does not check variables' types, runs a repeated field twice, and takes
//! exponential time on nested fragments. So apollo-compiler parses and validates the document, and `flatten`
//! rewrites it without fragments, directives, variables or repeated fields.

mod convert;
mod document;
mod flatten;
mod introspection;
mod values;

use std::sync::Arc;

use apollo_compiler::{Schema, validation::Valid};
use async_graphql::{
    Positioned, Request, ServerError,
    parser::types::{DocumentOperations, ExecutableDocument, OperationDefinition, SelectionSet},
};
use serde::Deserialize;
use serde_json::value::RawValue;

use self::introspection::DirectiveAnswer;
use super::execution::{cache::Cacheable, response::server_error};
use crate::{
    messages::Message,
    service::{Error, ErrorCode},
};

pub use async_graphql::parser::types::OperationType as OperationKind;

/// A request as every transport carries it.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub query: String,
    pub operation_name: Option<String>,
    /// Parsed only once its size is known.
    pub variables: Option<Box<RawValue>>,
    pub extensions: Option<Box<RawValue>>,
}

impl Params {
    /// The error says what is wrong with the request's shape.
    pub fn parse(json: &[u8]) -> Result<Self, Message> {
        if !json.trim_ascii_start().starts_with(b"{") {
            return Err(Message::RequestNotAnObject);
        }
        let params = serde_json::from_slice::<Self>(json);
        params.map_err(|cause| Message::RequestInvalid { cause: cause.to_string() })?.validate()
    }

    pub fn validate(self) -> Result<Self, Message> {
        for (name, value) in [("variables", &self.variables), ("extensions", &self.extensions)] {
            if value.as_ref().is_some_and(|value| !value.get().starts_with('{')) {
                return Err(Message::ParameterNotAnObject { name });
            }
        }
        Ok(self)
    }
}

pub struct Operation {
    pub kind: OperationKind,
    definition: Positioned<OperationDefinition>,
    pub(super) cacheable: Option<Cacheable>,
    pub(super) directive_answers: Vec<DirectiveAnswer>,
}

impl Operation {
    pub(super) fn selections(&self) -> &SelectionSet {
        &self.definition.node.selection_set.node
    }

    pub(super) fn into_request(self) -> Request {
        let mut request = Request::new("");
        request.set_parsed_query(ExecutableDocument {
            operations: DocumentOperations::Single(self.definition),
            fragments: Default::default(),
        });
        request
    }
}

pub struct Preparer {
    schema: Valid<Schema>,
    /// Valid documents, by their text.
    documents: moka::sync::Cache<String, Arc<ExecutableDocument>>,
}

impl Preparer {
    pub fn new(schema: Valid<Schema>) -> anyhow::Result<Self> {
        const MAX_CACHED_BYTES: u64 = 512 * 1024;
        let documents = moka::sync::Cache::builder()
            .max_capacity(MAX_CACHED_BYTES)
            .weigher(|text: &String, _| u32::try_from(text.len()).unwrap_or(u32::MAX))
            .build();
        Ok(Self { schema: introspection::extend(schema)?, documents })
    }

    pub fn prepare(&self, params: &Params) -> Result<Operation, Vec<ServerError>> {
        let document = match self.documents.get(&params.query) {
            Some(document) => document,
            None => {
                let document = Arc::new(document::validate(&self.schema, &params.query)?);
                self.documents.insert(params.query.clone(), document.clone());
                document
            }
        };
        let without_location = |error| vec![server_error(error, None)];
        let chosen = select_operation(&document, params.operation_name.as_deref())
            .map_err(without_location)?;
        let variables =
            values::parse_variables(params.variables.as_deref()).map_err(without_location)?;
        let mut definition = flatten::flatten(&self.schema, &document, chosen, variables)
            .map_err(|error| vec![*error])?;
        let directive_answers =
            introspection::take_directive_fields(&mut definition.node.selection_set.node);
        Ok(Operation { kind: definition.node.ty, definition, cacheable: None, directive_answers })
    }
}

fn select_operation<'a>(
    document: &'a ExecutableDocument,
    wanted: Option<&str>,
) -> Result<&'a Positioned<OperationDefinition>, Error> {
    let wanted = wanted.filter(|name| !name.is_empty());
    let mut candidates = (document.operations.iter())
        .filter(|(name, _)| wanted.is_none() || name.map(|name| name.as_str()) == wanted);
    let message = match (candidates.next(), candidates.next()) {
        (Some((_, operation)), None) => return Ok(operation),
        (Some(_), Some(_)) => Message::OperationAmbiguous,
        (None, _) => Message::OperationNotFound,
    };
    Err(Error::new(ErrorCode::GraphqlValidationFailed, message))
}
