//! Converts between input values and the domain's JSON.
//!
//! A number that 64 bits would round travels as `Value::Binary`, which holds its literal. GraphQL has
//! no binary values, so no client can send one.

use async_graphql::{Name, Value};
use bytes::Bytes;

use crate::domain::Json;

pub fn from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(value) => Value::Boolean(value),
        Json::Number(number) => Value::Number(number),
        Json::LongNumber(literal) => Value::Binary(Bytes::copy_from_slice(literal.as_bytes())),
        Json::String(text) => Value::String(text),
        Json::Array(items) => Value::List(items.into_iter().map(from_json).collect()),
        Json::Object(entries) => Value::Object(
            entries.into_iter().map(|(key, item)| (Name::new(key), from_json(item))).collect(),
        ),
    }
}

pub fn to_json(value: Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Boolean(value) => Json::Bool(value),
        Value::Number(number) => Json::Number(number),
        Value::Binary(literal) => Json::LongNumber(String::from_utf8_lossy(&literal).into()),
        Value::String(text) => Json::String(text),
        Value::Enum(name) => Json::String(name.to_string()),
        Value::List(items) => Json::Array(items.into_iter().map(to_json).collect()),
        Value::Object(fields) => Json::Object(
            fields.into_iter().map(|(key, item)| (key.to_string(), to_json(item))).collect(),
        ),
    }
}
