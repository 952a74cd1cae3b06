//! Input values: reading the variables, and checking a value against its type.

use std::fmt;

use apollo_compiler::{
    Schema,
    ast::Type,
    schema::{ExtendedType, InputObjectType},
};
use async_graphql::{InputType, Name, Value};
use indexmap::IndexMap;
use serde_json::value::RawValue;

use crate::{
    domain::text::quote,
    graphql::schema::{Date, DateTime},
    service::{Error, Result},
};

pub type Variables = IndexMap<Name, Value>;

/// Two bytes of JSON can take a hundred in memory, so the limit on a body is not enough.
pub const MAX_VALUES: usize = 400_000;

pub fn parse_variables(json: Option<&RawValue>) -> Result<Variables> {
    let Some(json) = json else { return Ok(Variables::new()) };
    if count_values(json.get()) > MAX_VALUES {
        return Err(Error::limit(format!(
            "The variables hold more than {MAX_VALUES} values. Send them in several requests."
        )));
    }
    serde_json::from_str(json.get()).map_err(|cause| match cause.to_string() {
        cause if cause.starts_with("recursion limit") => {
            Error::limit("The variables are nested 128 levels deep or more. Flatten them.")
        }
        cause => Error::bad_input(format!("The variables cannot be read: {cause}.")),
    })
}

/// Each value inside valid JSON follows a comma or an opening bracket.
fn count_values(json: &str) -> usize {
    let (mut count, mut in_string, mut bytes) = (0, false, json.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => drop(bytes.next()),
            b',' | b'[' | b'{' if !in_string => count += 1,
            _ => {}
        }
    }
    count
}

/// Where in an argument or a variable a value stands.
pub enum Path<'a> {
    Top(&'a str),
    Field(&'a Path<'a>, &'a str),
    Index(&'a Path<'a>, usize),
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Top(name) => write!(formatter, "{name}"),
            Self::Field(parent, name) => write!(formatter, "{parent}.{name}"),
            Self::Index(parent, index) => write!(formatter, "{parent}[{index}]"),
        }
    }
}

/// Accepts what the specification's input coercion does.
pub fn check(schema: &Schema, expected: &Type, value: &Value, at: &Path<'_>) -> Result<()> {
    let name = match (expected, value) {
        (_, Value::Null) if expected.is_non_null() => return Err(mismatch(at, expected, value)),
        (_, Value::Null) => return Ok(()),
        (Type::List(item) | Type::NonNullList(item), Value::List(items)) => {
            let mut items = items.iter().enumerate();
            return items.try_for_each(|(index, value)| {
                check(schema, item, value, &Path::Index(at, index))
            });
        }
        (Type::List(item) | Type::NonNullList(item), _) => return check(schema, item, value, at),
        (Type::Named(name) | Type::NonNullNamed(name), _) => name,
    };
    let is_one_of = |words: &mut dyn Iterator<Item = &str>, given: &str| {
        let words: Vec<_> = words.collect();
        if words.contains(&given) {
            return Ok(());
        }
        Err(mismatch(at, format_args!("one of {}", words.join(", ")), value))
    };
    match (schema.types.get(name), value) {
        (Some(ExtendedType::InputObject(object)), Value::Object(fields)) => {
            check_object(schema, object, fields, at)
        }
        (Some(ExtendedType::Enum(known)), Value::String(given)) => {
            is_one_of(&mut known.values.keys().map(|word| word.as_str()), given)
        }
        // A literal, which validation has checked.
        (Some(ExtendedType::Enum(_)), Value::Enum(_)) => Ok(()),
        (Some(ExtendedType::Scalar(_)), _) => {
            check_scalar(name, value).map_err(|form| mismatch(at, form, value))
        }
        _ => Err(mismatch(at, name, value)),
    }
}

/// The error says what the value should have been.
fn check_scalar(name: &str, value: &Value) -> std::result::Result<(), &'static str> {
    let (fits, form) = match name {
        "Int" => (i32::parse(Some(value.clone())).is_ok(), "a whole number of 32 bits"),
        "String" => (matches!(value, Value::String(_)), "a string"),
        "Boolean" => (matches!(value, Value::Boolean(_)), "true or false"),
        "ID" => (async_graphql::ID::parse(Some(value.clone())).is_ok(), "an id"),
        "DateTime" => (DateTime::parse(Some(value.clone())).is_ok(), DateTime::FORM),
        "Date" => (Date::parse(Some(value.clone())).is_ok(), Date::FORM),
        _ => return Ok(()),
    };
    if fits { Ok(()) } else { Err(form) }
}

fn check_object(
    schema: &Schema,
    object: &InputObjectType,
    given: &Variables,
    at: &Path<'_>,
) -> Result<()> {
    let fields = || object.fields.keys().map(|name| name.as_str()).collect::<Vec<_>>().join(", ");
    for (name, value) in given {
        let Some(field) = object.fields.get(name.as_str()) else {
            return Err(Error::bad_input(format!(
                "{at} has no field {}. It has {}.",
                quote(name),
                fields()
            )));
        };
        check(schema, &field.ty, value, &Path::Field(at, name))?;
    }
    let mut required = object.fields.values().filter(|field| field.is_required());
    if let Some(missing) = required.find(|field| !given.contains_key(field.name.as_str())) {
        return Err(Error::bad_input(format!("{at}.{} is required. Give it.", missing.name)));
    }
    let is_one = given.len() == 1 && given.values().all(|value| *value != Value::Null);
    if object.directives.has("oneOf") && !is_one {
        return Err(Error::bad_input(format!("{at} must have exactly one of {}.", fields())));
    }
    Ok(())
}

fn mismatch(at: &Path<'_>, expected: impl fmt::Display, value: &Value) -> Error {
    let given = match value {
        Value::String(text) => quote(text),
        Value::List(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        scalar => scalar.to_string(),
    };
    Error::bad_input(format!("{at} must be {expected}, but is {given}."))
}
