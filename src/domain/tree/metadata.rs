//! A node's free-form JSON. It is kept as text, because the server seldom looks inside.

use std::{cmp::Reverse, sync::Arc};

use indexmap::IndexMap;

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

    /// The result of a JSON merge patch.
    pub fn patch(old: Option<&Self>, patch: &Json) -> Result<Option<Self>, Problem> {
        const FIELD: &str = "metadataPatch";
        let Some(old) = old.map_or(Some(Json::Null), Self::parse) else {
            return Err(Problem::invalid(FIELD, Message::MetadataTooDeep { limit: MAX_LEVELS }));
        };
        Self::new(&old.merge_patch(patch)).map_err(|problem| problem.with_field(FIELD))
    }

    /// The keys of these objects, the most used first. It stops reading after the first MiB.
    pub fn most_used_keys<'a>(all: impl Iterator<Item = &'a Self>) -> Vec<String> {
        const MAX_READ_BYTES: usize = 1 << 20;
        let (mut counts, mut bytes) = (IndexMap::<String, usize>::new(), 0);
        for metadata in all {
            if let Some(Json::Object(entries)) = metadata.parse() {
                entries.into_keys().for_each(|key| *counts.entry(key).or_default() += 1);
            }
            bytes += metadata.0.len();
            if bytes >= MAX_READ_BYTES {
                break;
            }
        }
        counts.sort_by_key(|_, &count| Reverse(count));
        counts.into_keys().collect()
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
