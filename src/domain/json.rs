//! JSON whose numbers are never rounded.
//!
//! `serde_json::Value` holds a number in 64 bits. Its feature `arbitrary_precision` would change how
//! every library in the build reads and writes numbers, so this type is used for metadata instead.

use std::fmt;

use indexmap::IndexMap;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Number, Value};

/// The order of an object's keys is kept, and makes no difference to equality.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Json {
    #[default]
    Null,
    Bool(bool),
    Number(Number),
    /// A number that [`Number`] would round, as it was written.
    LongNumber(Box<str>),
    String(String),
    Array(Vec<Json>),
    Object(IndexMap<String, Json>),
}

impl Json {
    pub fn parse(text: &str) -> serde_json::Result<Self> {
        let mut deserializer = serde_json::Deserializer::from_str(text);
        let json = Reader(&mut number_literals(text)).deserialize(&mut deserializer)?;
        deserializer.end().map(|()| json)
    }

    /// Applies a patch as RFC 7396 says. The keys that stay keep their order.
    pub fn merge_patch(self, patch: &Self) -> Self {
        let Self::Object(changes) = patch else { return patch.clone() };
        let mut entries = if let Self::Object(entries) = self { entries } else { IndexMap::new() };
        for (key, change) in changes {
            let value = entries.entry(key.clone()).or_default();
            *value = std::mem::take(value).merge_patch(change);
        }
        entries.retain(|key, _| changes.get(key) != Some(&Self::Null));
        Self::Object(entries)
    }

    /// Whether reading this text with `serde_json` would round a number.
    pub fn has_long_number(text: &str) -> bool {
        number_literals(text).any(is_long_number)
    }
}

/// Whether the literal has another value than the nearest [`Number`] is written with.
fn is_long_number(literal: &str) -> bool {
    /// A double holds any 15 digits.
    const ALWAYS_EXACT_LENGTH: usize = 15;
    if literal.len() <= ALWAYS_EXACT_LENGTH && !literal.contains(['e', 'E']) {
        return false;
    }
    let digits = |literal: &str| {
        let mantissa = literal.split(['e', 'E']).next().unwrap_or_default();
        mantissa.replace(['-', '.'], "").trim_matches('0').to_owned()
    };
    // An integer is not written with an exponent, where a reader would no longer take it for one.
    let is_integer = !literal.contains(['.', 'e', 'E']);
    !literal.parse::<Number>().is_ok_and(|number| match is_integer {
        true => !number.is_f64(),
        false => digits(&number.to_string()) == digits(literal),
    })
}

/// The numbers in JSON text, in order.
fn number_literals(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (mut in_string, mut bytes) = (false, rest.bytes().enumerate());
        let start = loop {
            match bytes.next()? {
                (_, b'"') => in_string = !in_string,
                (_, b'\\') => drop(bytes.next()),
                (start, b'-' | b'0'..=b'9') if !in_string => break start,
                _ => {}
            }
        };
        let end = bytes.find(|(_, byte)| !byte.is_ascii_digit() && !b".eE+-".contains(byte));
        let end = end.map_or(rest.len(), |(end, _)| end);
        let literal = &rest[start..end];
        rest = &rest[end..];
        Some(literal)
    })
}

/// Reads a value, and takes the literal of each number that it meets from the iterator.
struct Reader<'a, Literals>(&'a mut Literals);

impl<'text, Literals: Iterator<Item = &'text str>> Reader<'_, Literals> {
    fn number<E>(self, number: impl Into<Value>) -> Result<Json, E> {
        Ok(match self.0.next().filter(|literal| is_long_number(literal)) {
            Some(literal) => Json::LongNumber(literal.into()),
            None => number.into().into(),
        })
    }
}

impl<'de, Literals: Iterator<Item = &'de str>> DeserializeSeed<'de> for Reader<'_, Literals> {
    type Value = Json;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, Literals: Iterator<Item = &'de str>> Visitor<'de> for Reader<'_, Literals> {
    type Value = Json;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any JSON value")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Json, E> {
        Ok(Json::Bool(value))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Json, E> {
        self.number(number)
    }

    fn visit_i64<E>(self, number: i64) -> Result<Json, E> {
        self.number(number)
    }

    fn visit_f64<E>(self, number: f64) -> Result<Json, E> {
        self.number(number)
    }

    fn visit_str<E>(self, text: &str) -> Result<Json, E> {
        Ok(Json::String(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Json, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element_seed(Reader(self.0))? {
            items.push(item);
        }
        Ok(Json::Array(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Json, A::Error> {
        let mut entries = IndexMap::new();
        while let Some(key) = access.next_key()? {
            entries.insert(key, access.next_value_seed(Reader(self.0))?);
        }
        Ok(Json::Object(entries))
    }
}

impl From<Value> for Json {
    fn from(value: Value) -> Self {
        match value {
            Value::Null => Self::Null,
            Value::Bool(value) => Self::Bool(value),
            Value::Number(number) => Self::Number(number),
            Value::String(text) => Self::String(text),
            Value::Array(items) => Self::Array(items.into_iter().map(Self::from).collect()),
            Value::Object(entries) => {
                Self::Object(entries.into_iter().map(|(key, item)| (key, item.into())).collect())
            }
        }
    }
}

/// On one line, without spaces.
impl fmt::Display for Json {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |text: &str| serde_json::to_string(text).map_err(|_| fmt::Error);
        let comma = |index| if index == 0 { "" } else { "," };
        match self {
            Self::Null => out.write_str("null"),
            Self::Bool(value) => write!(out, "{value}"),
            Self::Number(number) => write!(out, "{number}"),
            Self::LongNumber(literal) => out.write_str(literal),
            Self::String(text) => out.write_str(&quoted(text)?),
            Self::Array(items) => {
                out.write_str("[")?;
                for (index, item) in items.iter().enumerate() {
                    write!(out, "{}{item}", comma(index))?;
                }
                out.write_str("]")
            }
            Self::Object(entries) => {
                out.write_str("{")?;
                for (index, (key, item)) in entries.iter().enumerate() {
                    write!(out, "{}{}:{item}", comma(index), quoted(key)?)?;
                }
                out.write_str("}")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewrite(text: &str) -> String {
        Json::parse(text).unwrap().to_string()
    }

    #[test]
    fn a_number_that_does_not_fit_in_64_bits_keeps_its_digits() {
        for number in [
            "12345678901234567890123",
            "18446744073709551616",
            "100000000000000000000",
            "-9223372036854775809",
            "0.12345678901234567890",
            "9007199254740993.0",
            "1e-400",
        ] {
            let text = format!(r#"{{"1 \"2":[3,"4\\",{number}],"b":{number}}}"#);
            assert_eq!(rewrite(&text), text);
            assert!(Json::has_long_number(&text));
        }
    }

    #[test]
    fn any_other_number_is_read_as_serde_json_reads_it() {
        let text =
            "[0, -0, 1.50, 1e2, 18446744073709551615, 0.30000000000000004, 1.0000000000000000]";
        assert_eq!(rewrite(text), serde_json::from_str::<Value>(text).unwrap().to_string());
        assert!(!Json::has_long_number(text));
    }

    #[test]
    fn a_merge_patch_sets_and_removes_keys_at_any_depth_and_replaces_anything_else() {
        for (old, patch, new) in [
            (r#"{"z":1,"y":2,"x":3}"#, r#"{"w":4,"y":null,"z":5}"#, r#"{"z":5,"x":3,"w":4}"#),
            (r#"{"z":{"y":1,"x":2}}"#, r#"{"z":{"y":null},"w":null}"#, r#"{"z":{"x":2}}"#),
            (r#"{"z":[1,2],"y":null}"#, r#"{"z":[null]}"#, r#"{"z":[null],"y":null}"#),
            (r#"{"z":7}"#, r#"{"z":{"y":{"x":null}}}"#, r#"{"z":{"y":{}}}"#),
            (r#"{"z":12345678901234567890123}"#, "{}", r#"{"z":12345678901234567890123}"#),
            ("[1]", r#"{"z":1}"#, r#"{"z":1}"#),
            (r#"{"z":1}"#, r#""text""#, r#""text""#),
            (r#"{"z":1}"#, "null", "null"),
        ] {
            let [old, patch] = [old, patch].map(|text| Json::parse(text).unwrap());
            assert_eq!(old.merge_patch(&patch).to_string(), new);
        }
    }

    #[test]
    fn a_repeated_key_does_not_shift_the_numbers() {
        let text = r#"{"a":11111111111111111111111,"b":2,"a":3}"#;
        assert_eq!(rewrite(text), r#"{"a":3,"b":2}"#);
    }

    #[test]
    fn damaged_text_is_refused_or_read_as_serde_json_reads_it() {
        let sample = r#"{"å\"":[1,-2.5e3,true,null,12345678901234567890123],"b":{"c":"\\"}}"#;
        crate::fuzz::run(20_000, &[sample.as_bytes()], |bytes| {
            let text = String::from_utf8_lossy(bytes);
            let read = |text: &str| serde_json::from_str::<Value>(text).ok();
            assert_eq!(
                Json::parse(&text).ok().and_then(|json| read(&json.to_string())),
                read(&text)
            );
        });
    }
}
