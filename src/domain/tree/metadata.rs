//! A node's free-form JSON. It is kept as text, because the server seldom looks inside.

use std::{cmp::Reverse, collections::HashSet, fmt, sync::Arc};

use indexmap::IndexMap;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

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
        let patched = Self::to_json(old).and_then(|old| Self::new(&old.merge_patch(patch)));
        patched.map_err(|problem| problem.with_field("metadataPatch"))
    }

    /// `None` gives JSON's `null`. It fails for a value that SQL has nested too deep.
    pub fn to_json(metadata: Option<&Self>) -> Result<Json, Problem> {
        let too_deep =
            || Problem::invalid("metadata", Message::MetadataTooDeep { limit: MAX_LEVELS });
        metadata.map_or(Some(Json::Null), Self::parse).ok_or_else(too_deep)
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

    /// `None` if it has none of these top-level keys. The other values are copied as they are written,
    /// so they may be of any depth.
    pub fn without_keys(&self, keys: &HashSet<String>) -> Option<Self> {
        let entries =
            serde_json::Deserializer::from_str(&self.0).deserialize_map(RawEntries).ok()?;
        let is_erased = |key: &RawValue| {
            serde_json::from_str::<String>(key.get()).is_ok_and(|key| keys.contains(&key))
        };
        let kept = entries.iter().filter(|(key, _)| !is_erased(key));
        let kept: Vec<_> = kept.map(|(key, value)| format!("{key}:{value}")).collect();
        (kept.len() < entries.len()).then(|| Self(format!("{{{}}}", kept.join(",")).into()))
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

/// Reads an object's keys and values as they are written.
struct RawEntries;

impl<'a> Visitor<'a> for RawEntries {
    type Value = Vec<(&'a RawValue, &'a RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    fn without_phone(json: &str) -> Option<String> {
        let erased = Metadata::from_stored(json)?.without_keys(&["phone".into()].into())?;
        Some(erased.as_str().into())
    }

    #[test]
    fn a_key_is_erased_however_it_is_written_and_the_rest_is_kept_exactly() {
        let deep = format!("{}1{}", "[".repeat(500), "]".repeat(500));
        for kept in ["1.50", "123456789012345678901234567890", r#"{ "phone": 1 }"#, &deep] {
            let json = format!(r#" {{ "phone": 1, "\ud800": {kept}, "ph\u006fne": [2] }}"#);
            assert_eq!(without_phone(&json), Some(format!(r#"{{"\ud800":{kept}}}"#)));
        }
        assert_eq!(without_phone(r#"{"phone":null}"#).as_deref(), Some("{}"));
    }

    #[test]
    fn metadata_without_the_key_at_its_top_is_left_alone() {
        for json in [r#"{"Phone":1,"a":{"phone":1}}"#, r#"["phone"]"#, r#""phone""#, "{}"] {
            assert_eq!(without_phone(json), None, "{json}");
        }
    }
}
