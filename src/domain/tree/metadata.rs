//! A node's free-form JSON. It is kept as text, because the server returns it without looking
//! inside.

use std::sync::Arc;

use crate::{
    domain::{Json, Problem},
    messages::Message,
};

const MAX_BYTES: usize = 64 * 1024;
const MAX_LEVELS: usize = 32;

/// Valid JSON on one line.
#[derive(Clone, Debug, Eq)]
pub struct Metadata(Arc<str>);

impl Metadata {
    /// Checks a client's value. JSON's `null` gives `None`.
    pub fn new(value: &Json) -> Result<Option<Self>, Problem> {
        let invalid = |message| Problem::invalid("metadata", message);
        check_json(value, MAX_LEVELS).map_err(invalid)?;
        let text = value.to_string();
        if text.len() > MAX_BYTES {
            let size = text.len();
            return Err(invalid(Message::MetadataTooLarge { bytes: size, limit: MAX_BYTES }));
        }
        Ok((*value != Json::Null).then(|| Self(text.into())))
    }

    /// Takes JSON that the database has checked. Line breaks in it can only be whitespace, so they
    /// are replaced with spaces.
    pub fn from_stored(text: &str) -> Option<Self> {
        (text.trim() != "null").then(|| Self(text.replace(['\n', '\r'], " ").into()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// `None` for a value that was written with SQL and is nested too deep to parse.
    pub fn parse(&self) -> Option<Json> {
        Json::parse(&self.0).ok()
    }
}

/// Spacing and the order of keys make no difference.
impl PartialEq for Metadata {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.parse().is_some_and(|value| Some(value) == other.parse())
    }
}

fn check_json(value: &Json, levels_left: usize) -> Result<(), Message> {
    let without_nul = |text: &str| match text.contains('\0') {
        true => Err(Message::MetadataHasNul),
        false => Ok(()),
    };
    match value {
        Json::Array(_) | Json::Object(_) if levels_left == 0 => {
            Err(Message::MetadataTooDeep { limit: MAX_LEVELS })
        }
        Json::Array(items) => items.iter().try_for_each(|item| check_json(item, levels_left - 1)),
        Json::Object(entries) => entries.iter().try_for_each(|(key, item)| {
            without_nul(key).and_then(|()| check_json(item, levels_left - 1))
        }),
        Json::String(text) => without_nul(text),
        _ => Ok(()),
    }
}
