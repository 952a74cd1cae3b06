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
    content: Content,
    /// Ours have their `Message` as their source, and get their text when they are written.
    pub(in crate::graphql) errors: Vec<ServerError>,
}

enum Content {
    /// The request could not be run at all.
    Nothing,
    Data(Value),
    /// The whole response, which has data and no errors.
    Written(Body),
}

impl Response {
    pub fn from_errors(errors: Vec<ServerError>) -> Self {
        Self { content: Content::Nothing, errors }
    }

    pub(in crate::graphql) fn from_body(body: Body) -> Self {
        Self { content: Content::Written(body), errors: Vec::new() }
    }

    /// The response to a request that was stopped while it ran.
    pub fn aborted(error: Error) -> Self {
        Self { content: Content::Data(Value::Null), ..error.into() }
    }

    /// False when the request could not be run at all.
    pub fn has_data(&self) -> bool {
        !matches!(self.content, Content::Nothing)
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
        match &self.content {
            Content::Nothing => Body::new(self.serialize(None, translator), format),
            Content::Data(data) => Body::new(self.serialize(Some(data), translator), format),
            Content::Written(body) => body.clone(),
        }
    }

    /// For an operation that was run with the default format.
    pub fn to_json(&self, translator: Translator) -> Bytes {
        self.to_body(translator, Format::default()).bytes
    }

    fn serialize(&self, data: Option<&Value>, translator: Translator) -> Bytes {
        let mut json = Vec::with_capacity(256 + data.map_or(0, written_bytes));
        json.push(b'{');
        if !self.errors.is_empty() {
            json.extend(b"\"errors\":");
            write_json(&mut json, &self.translated_errors(translator));
        }
        if let Some(data) = data {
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
        Self { content: Content::Data(response.data), errors }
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

#[inline]
pub fn write_text(json: &mut Vec<u8>, text: &str) {
    if needs_escapes(text.as_bytes()) {
        write_json(json, text)
    } else {
        write_unescaped(json, text.as_bytes())
    }
}

#[inline]
fn needs_escapes(text: &[u8]) -> bool {
    needs_escapes_by_chunks::<16>(text)
        .or_else(|| needs_escapes_by_chunks::<8>(text))
        .unwrap_or_else(|| text.iter().any(needs_escape))
}

/// `None` if the text is shorter than a chunk.
#[inline]
fn needs_escapes_by_chunks<const N: usize>(text: &[u8]) -> Option<bool> {
    // With no branch for each byte, the compiler tests a whole chunk at once.
    let test = |chunk: &[u8; N]| chunk.iter().fold(false, |any, byte| any | needs_escape(byte));
    Some(test(text.last_chunk()?) || text.as_chunks().0.iter().any(test))
}

fn needs_escape(byte: &u8) -> bool {
    (*byte < b' ') | (*byte == b'"') | (*byte == b'\\')
}

/// Writes a string that has nothing to escape.
#[inline]
pub fn write_unescaped(json: &mut Vec<u8>, text: &[u8]) {
    json.push(b'"');
    json.extend_from_slice(text);
    json.push(b'"');
}

pub fn write_json(json: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    // Writing to memory fails only for a map whose keys are not strings.
    serde_json::to_writer(json, value).ok();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_written_as_serde_writes_it_wherever_its_special_character_is() {
        for special in ['"', '\\', '\0', '\u{1f}', ' ', '\u{7f}', 'ø'] {
            for (before, after) in
                (0..40).flat_map(|before| (0..20).map(move |after| (before, after)))
            {
                let text = format!("{}{special}{}", "a".repeat(before), "b".repeat(after));
                let mut json = Vec::new();
                write_text(&mut json, &text);
                assert_eq!(json, serde_json::to_vec(&text).unwrap());
            }
        }
    }
}
