//! Turns a client's request into an operation that is safe to run.
//!
//! async-graphql does not check variables' types, runs a repeated field twice, and takes
//! exponential time on nested fragments. So apollo-compiler parses and validates the document, and
//! `flatten` rewrites it without fragments, directives or repeated fields. Both results are cached,
//! and a request that comes again only has its variables checked and bound to their arguments.

mod arguments;
mod convert;
mod document;
mod flatten;
mod introspection;
mod operation;
mod params;
mod persisted;
mod values;

use std::sync::Arc;

use apollo_compiler::{Schema, validation::Valid};
use async_graphql::{Name, ServerError, Value};

use self::{
    document::{Document, DocumentHash},
    operation::Compiled,
    persisted::PersistedQueries,
};
use super::execution::response::server_error;
use crate::cache::{self, Cache};

pub use self::{
    operation::{Operation, RequestHash},
    params::Params,
    values::Variables,
};
pub use async_graphql::parser::types::OperationType as OperationKind;

const MAX_DOCUMENT_BYTES: u64 = 512 * 1024;
const MAX_COMPILED_BYTES: u64 = 16 << 20;

type Prepared<T> = Result<T, Vec<ServerError>>;

pub struct Preparer {
    schema: Valid<Schema>,
    /// Valid documents, by their text.
    documents: Cache<String, Arc<Document>>,
    compiled: Cache<CompiledKey, Arc<Compiled>>,
    persisted: PersistedQueries,
}

#[derive(PartialEq, Eq, Hash)]
struct CompiledKey {
    document: DocumentHash,
    operation: Option<Name>,
    /// The variables that `@skip` and `@include` could depend on.
    booleans: Vec<(Name, bool)>,
}

impl Preparer {
    pub fn new(schema: Valid<Schema>) -> anyhow::Result<Self> {
        let documents = cache::with_max_bytes(MAX_DOCUMENT_BYTES, |text: &String, _| text.len());
        let compiled_bytes = |key: &CompiledKey, compiled: &Arc<Compiled>| {
            size_of_val(&key.booleans[..]) + compiled.bytes()
        };
        let compiled = cache::with_max_bytes(MAX_COMPILED_BYTES, compiled_bytes);
        let (schema, persisted) = (introspection::extend(schema)?, PersistedQueries::new());
        Ok(Self { schema, documents, compiled, persisted })
    }

    pub fn prepare(&self, params: &Params) -> Prepared<Operation> {
        let document = self.find_document(params)?;
        let (name, operation) =
            document.find_operation(params.operation_name.as_deref()).map_err(without_location)?;
        let given =
            values::parse_variables(params.variables.as_deref()).map_err(without_location)?;
        let variables =
            values::coerce_variables(&self.schema, &operation.node, given).map_err(as_list)?;

        let booleans = variables.iter().filter_map(|(name, value)| match value {
            Value::Boolean(value) => Some((name.clone(), *value)),
            _ => None,
        });
        let key = CompiledKey {
            document: document.hash,
            operation: name.cloned(),
            booleans: booleans.collect(),
        };
        let compiled = match self.compiled.get(&key) {
            Some(compiled) => compiled,
            None => {
                let flattened =
                    flatten::flatten(&self.schema, &document.parsed, operation, &variables);
                let compiled = Arc::new(Compiled::new(flattened.map_err(as_list)?));
                if !document.has_secret {
                    self.compiled.insert(key, compiled.clone());
                }
                compiled
            }
        };
        let hash = || RequestHash::new(&document.hash, params);
        Operation::new(compiled, &self.schema, &variables, hash).map_err(as_list)
    }

    pub fn persisted_bytes(&self) -> u64 {
        self.persisted.bytes()
    }

    fn find_document(&self, params: &Params) -> Prepared<Arc<Document>> {
        match (params.query.as_deref(), params.persisted_hash()) {
            (None, Some(hash)) => {
                self.validate(&self.persisted.get(&hash).map_err(without_location)?)
            }
            (Some(text), Some(hash)) => {
                let document = self.validate(text)?;
                self.persisted.insert(hash, text, &document).map_err(without_location)?;
                Ok(document)
            }
            (text, None) => self.validate(text.unwrap_or_default()),
        }
    }

    fn validate(&self, text: &str) -> Prepared<Arc<Document>> {
        if let Some(document) = self.documents.get(text) {
            return Ok(document);
        }
        let document = Arc::new(document::validate(&self.schema, text)?);
        if !document.has_secret {
            self.documents.insert(text.into(), document.clone());
        }
        Ok(document)
    }
}

fn without_location(error: crate::service::Error) -> Vec<ServerError> {
    vec![server_error(error, None)]
}

#[expect(clippy::boxed_local, reason = "it is given to `map_err`")]
fn as_list(error: Box<ServerError>) -> Vec<ServerError> {
    vec![*error]
}
