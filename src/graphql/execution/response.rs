//! Responses and their errors, and how they are written as JSON.

use std::sync::Arc;

use async_graphql::{
    ContextSelectionSet, ErrorExtensionValues, Pos, Positioned, ServerError, Value,
    parser::types::Field,
};
use bytes::Bytes;
use serde::Serialize;

use super::body::{Body, Format};
use crate::{
    messages::{Message, Translator},
    service::{Error, ErrorCode},
};

pub struct Response {
    /// `None` when the request could not be run at all, or when `body` holds it.
    data: Option<Value>,
    /// Ours have their `Message` as their source, and get their text when they are written.
    pub(in crate::graphql) errors: Vec<ServerError>,
    /// The whole response, if it is already written. It then has data and no errors.
    body: Option<Body>,
}

impl Response {
    pub fn from_errors(errors: Vec<ServerError>) -> Self {
        Self { data: None, errors, body: None }
    }

    pub(in crate::graphql) fn from_body(body: Body) -> Self {
        Self { data: None, errors: Vec::new(), body: Some(body) }
    }

    /// The response to a request that was stopped while it ran.
    pub fn aborted(error: Error) -> Self {
        Self { data: Some(Value::Null), ..error.into() }
    }

    /// False when the request could not be run at all.
    pub fn has_data(&self) -> bool {
        self.data.is_some() || self.body.is_some()
    }

    /// The code of the first error.
    pub fn error_code(&self) -> Option<ErrorCode> {
        match self.errors.first()?.extensions.as_ref()?.get("code")? {
            Value::String(code) => code.parse().ok(),
            _ => None,
        }
    }

    pub fn translated_errors(&self, translator: Translator) -> Vec<ServerError> {
        let translate = |error: &ServerError| match error.source::<Message>() {
            Some(message) => ServerError { message: translator.text(message), ..error.clone() },
            None => error.clone(),
        };
        self.errors.iter().map(translate).collect()
    }

    /// `format` must be the one that the operation was run with.
    pub fn to_body(&self, translator: Translator, format: Format) -> Body {
        self.body.clone().unwrap_or_else(|| Body::new(self.serialize(translator), format))
    }

    /// For an operation that was run with the default format.
    pub fn to_json(&self, translator: Translator) -> Bytes {
        self.to_body(translator, Format::default()).bytes
    }

    fn serialize(&self, translator: Translator) -> Bytes {
        let mut json = Vec::with_capacity(256 + self.data.as_ref().map_or(0, written_bytes));
        json.push(b'{');
        if !self.errors.is_empty() {
            json.extend(b"\"errors\":");
            write_json(&mut json, &self.translated_errors(translator));
        }
        if let Some(data) = &self.data {
            json.extend(if self.errors.is_empty() { &b"\"data\":"[..] } else { b",\"data\":" });
            write_value(&mut json, data);
        }
        json.push(b'}');
        json.into()
    }
}

impl From<Error> for Response {
    fn from(error: Error) -> Self {
        Self::from_errors(vec![server_error(error, None)])
    }
}

impl From<async_graphql::Response> for Response {
    fn from(response: async_graphql::Response) -> Self {
        let mut errors = response.errors;
        // The library's own errors are all about arguments.
        for error in errors.iter_mut().filter(|error| error.extensions.is_none()) {
            error.extensions = Some(extensions(ErrorCode::BadUserInput));
        }
        Self { data: Some(response.data), errors, body: None }
    }
}

impl From<Error> for async_graphql::Error {
    fn from(error: Error) -> Self {
        let mut extensions = extensions(error.code);
        if let Some(id) = error.id {
            extensions.set("errorId", id.to_string());
        }
        Self {
            message: String::new(),
            source: Some(Arc::new(error.message)),
            extensions: Some(extensions),
        }
    }
}

pub fn server_error(error: Error, at: Option<Pos>) -> ServerError {
    let error = async_graphql::Error::from(error).into_server_error(Pos::default());
    ServerError { locations: at.into_iter().collect(), ..error }
}

/// Gives an error its place in the document.
pub fn error_at(pos: Pos) -> impl Fn(Error) -> Box<ServerError> {
    move |error| Box::new(server_error(error, Some(pos)))
}

/// Gives an error the location and the path of the field whose value is being resolved.
pub fn error_at_field(
    error: Error,
    ctx: &ContextSelectionSet<'_>,
    field: &Positioned<Field>,
) -> ServerError {
    ctx.set_error_path(server_error(error, Some(field.pos)))
}

fn extensions(code: ErrorCode) -> ErrorExtensionValues {
    let mut extensions = ErrorExtensionValues::default();
    extensions.set("code", <&str>::from(code));
    extensions
}

/// How many bytes of the value are already JSON. That is a good estimate of a large value's size.
fn written_bytes(value: &Value) -> usize {
    match value {
        Value::Binary(written) => written.len(),
        Value::Object(fields) => fields.values().map(|value| 32 + written_bytes(value)).sum(),
        _ => 0,
    }
}

/// GraphQL has no binary values, so `Value::Binary` is free to carry JSON that is already written.
pub fn write_value(json: &mut Vec<u8>, value: &Value) {
    match value {
        Value::Binary(written) => json.extend_from_slice(written),
        Value::List(items) => write_each(json, *b"[]", items, write_value),
        Value::Object(fields) => write_each(json, *b"{}", fields, |json, (key, value)| {
            write_text(json, key);
            json.push(b':');
            write_value(json, value);
        }),
        Value::String(text) => write_text(json, text),
        scalar => write_json(json, scalar),
    }
}

fn write_each<T>(
    json: &mut Vec<u8>,
    [open, close]: [u8; 2],
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Vec<u8>, T),
) {
    json.push(open);
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            json.push(b',');
        }
        write(json, item);
    }
    json.push(close);
}

pub fn write_text(json: &mut Vec<u8>, text: &str) {
    // Without a branch for each byte, the compiler tests many at once.
    let is_special = |byte: u8| (byte < b' ') | (byte == b'"') | (byte == b'\\');
    if text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        write_json(json, text);
    } else {
        write_unescaped(json, text.as_bytes());
    }
}

/// Writes a string that has nothing to escape.
pub fn write_unescaped(json: &mut Vec<u8>, text: &[u8]) {
    json.push(b'"');
    json.extend_from_slice(text);
    json.push(b'"');
}

pub fn write_json(json: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    // Writing to memory fails only for a map whose keys are not strings.
    serde_json::to_writer(json, value).ok();
}
