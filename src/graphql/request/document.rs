//! Parsing and validating the text of a document.

use apollo_compiler::{
    Schema, introspection,
    parser::Parser,
    response::GraphQLError,
    validation::{DiagnosticList, Valid},
};
use async_graphql::{
    Name, Pos, Positioned, ServerError,
    parser::types::{ExecutableDocument, OperationDefinition},
};
use sha2::{Digest, Sha256};

use super::convert::convert;
use crate::{
    domain::AccessSecret,
    graphql::execution::response::server_error,
    messages::Message,
    service::{Error, ErrorCode},
};

const MAX_BYTES: usize = 64 * 1024;
/// The deepest nesting of braces and brackets. It keeps all later recursion within the stack.
const MAX_NESTING: usize = 60;
const MAX_ERRORS_SHOWN: usize = 20;

/// The SHA-256 of a document's text.
pub type DocumentHash = [u8; 32];

pub struct Document {
    pub parsed: ExecutableDocument,
    pub hash: DocumentHash,
    /// Whether a secret is written in its text. No cache may then keep it.
    pub has_secret: bool,
}

impl Document {
    /// The operation with this name, or else the only one, and its name.
    pub fn find_operation(
        &self,
        wanted: Option<&str>,
    ) -> Result<(Option<&Name>, &Positioned<OperationDefinition>), Error> {
        let wanted = wanted.filter(|name| !name.is_empty());
        let mut candidates = (self.parsed.operations.iter())
            .filter(|(name, _)| wanted.is_none() || name.map(|name| name.as_str()) == wanted);
        let message = match (candidates.next(), candidates.next()) {
            (Some(found), None) => return Ok(found),
            (Some(_), Some(_)) => Message::OperationAmbiguous,
            (None, _) => Message::OperationNotFound,
        };
        Err(Error::new(ErrorCode::GraphqlValidationFailed, message))
    }
}

pub fn validate(schema: &Valid<Schema>, text: &str) -> Result<Document, Vec<ServerError>> {
    let past_limit = |message| vec![server_error(Error::limit(message), None)];
    if text.len() > MAX_BYTES {
        return Err(past_limit(Message::QueryTooLong { kib: MAX_BYTES / 1024 }));
    }
    let mut parser = Parser::new().recursion_limit(MAX_NESTING);
    let parsed = parser.parse_ast(text, "query");
    if parser.recursion_reached() > MAX_NESTING {
        return Err(past_limit(Message::QueryTooNested { limit: MAX_NESTING }));
    }
    let document = parsed
        .map_err(|invalid| to_server_errors(ErrorCode::GraphqlParseFailed, &invalid.errors))?
        .to_executable_validate(schema)
        .map_err(|invalid| to_server_errors(ErrorCode::GraphqlValidationFailed, &invalid.errors))?;
    for operation in document.operations.iter() {
        introspection::check_max_depth(&document, operation).map_err(|too_deep| {
            vec![to_server_error(
                ErrorCode::LimitExceeded,
                too_deep.to_graphql_error(&document.sources),
            )]
        })?;
    }
    let parsed = convert(&document).map_err(|error| vec![*error])?;
    Ok(Document {
        parsed,
        hash: Sha256::digest(text).into(),
        has_secret: AccessSecret::is_in(text),
    })
}

fn to_server_errors(code: ErrorCode, diagnostics: &DiagnosticList) -> Vec<ServerError> {
    let shown = diagnostics.iter().take(MAX_ERRORS_SHOWN);
    shown.map(|diagnostic| to_server_error(code, diagnostic.to_json())).collect()
}

fn to_server_error(code: ErrorCode, error: GraphQLError) -> ServerError {
    let at = error.locations.first().map(|at| Pos { line: at.line, column: at.column });
    server_error(Error::new(code, Message::verbatim(error.message)), at)
}
