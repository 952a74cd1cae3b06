//! Input values: reading the variables, and coercing a value to its type.

use std::fmt;

use apollo_compiler::{
    Schema,
    ast::Type,
    schema::{ExtendedType, InputObjectType},
};
use async_graphql::{
    InputType, Name, ServerError, Value,
    parser::types::{self, BaseType, OperationDefinition},
};
use indexmap::IndexMap;
use serde_json::value::RawValue;

use crate::{
    domain::Json,
    graphql::{
        execution::response::error_at,
        json::from_json,
        schema::{Date, DateTime},
    },
    messages::{Message, quote},
    service::{Error, Result},
};

pub type Variables = IndexMap<Name, Value>;

/// Two bytes of JSON can take a hundred in memory, so the limit on a body is not enough.
pub const MAX_VALUES: usize = 400_000;

pub fn parse_variables(json: Option<&RawValue>) -> Result<Variables> {
    let Some(json) = json else { return Ok(Variables::new()) };
    if count_values(json.get()) > MAX_VALUES {
        return Err(Error::limit(Message::TooManyVariables { limit: MAX_VALUES }));
    }
    let read_exactly = |text| match Json::parse(text).map(from_json)? {
        Value::Object(variables) => Ok(variables),
        _ => Ok(Variables::new()),
    };
    let read = if Json::has_long_number(json.get()) { read_exactly } else { serde_json::from_str };
    read(json.get()).map_err(|cause| match cause.to_string() {
        cause if cause.starts_with("recursion limit") => Error::limit(Message::VariablesTooDeep),
        cause => Error::bad_input(Message::VariablesInvalid { cause }),
    })
}

/// The operation's variables that were given or have defaults, each checked against its type.
pub fn coerce_variables(
    schema: &Schema,
    operation: &OperationDefinition,
    mut given: Variables,
) -> std::result::Result<Variables, Box<ServerError>> {
    let mut variables = Variables::new();
    for definition in &operation.variable_definitions {
        let (name, expected) =
            (&definition.node.name.node, type_of(&definition.node.var_type.node));
        let default = || definition.node.default_value.as_ref().map(|value| value.node.clone());
        let (mut value, mut null) = (given.swap_remove(name).or_else(default), Value::Null);
        coerce(schema, &expected, value.as_mut().unwrap_or(&mut null), &Path::Variable(name))
            .map_err(error_at(definition.pos))?;
        variables.extend(value.map(|value| (name.clone(), value)));
    }
    Ok(variables)
}

fn type_of(declared: &types::Type) -> Type {
    let nullable = match &declared.base {
        BaseType::Named(name) => Type::Named(apollo_compiler::Name::new_unchecked(name)),
        BaseType::List(item) => type_of(item).list(),
    };
    if declared.nullable { nullable } else { nullable.non_null() }
}

/// Counts without parsing: each value inside valid JSON follows a comma or an opening bracket.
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

/// The location of a value inside an argument or a variable, such as `$input.children[2]`.
pub enum Path<'a> {
    Argument(&'a str),
    Variable(&'a str),
    Field(&'a Path<'a>, &'a str),
    Index(&'a Path<'a>, usize),
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument(name) => write!(formatter, "{name}"),
            Self::Variable(name) => write!(formatter, "${name}"),
            Self::Field(parent, name) => write!(formatter, "{parent}.{name}"),
            Self::Index(parent, index) => write!(formatter, "{parent}[{index}]"),
        }
    }
}

/// Checks a value against its type, by the GraphQL specification's rules for input coercion. Where
/// an integer is expected, a whole number that is written as `90.0` becomes one.
pub fn coerce(schema: &Schema, expected: &Type, value: &mut Value, at: &Path<'_>) -> Result<()> {
    let name = match (expected, &mut *value) {
        (_, Value::Null) if expected.is_non_null() => {
            return Err(mismatch(at, Message::verbatim(expected), value));
        }
        (_, Value::Null) => return Ok(()),
        (Type::List(item) | Type::NonNullList(item), Value::List(items)) => {
            let mut items = items.iter_mut().enumerate();
            return items.try_for_each(|(index, value)| {
                coerce(schema, item, value, &Path::Index(at, index))
            });
        }
        (Type::List(item) | Type::NonNullList(item), _) => return coerce(schema, item, value, at),
        (Type::Named(name) | Type::NonNullNamed(name), _) => name,
    };
    if let ("Int" | "ID", Value::Number(number)) = (name.as_str(), &*value)
        && let Some(float) = number.as_f64().filter(|_| number.is_f64())
        && (float as i64) as f64 == float
    {
        *value = Value::from(float as i64);
    }
    if let (Some(ExtendedType::InputObject(object)), Value::Object(fields)) =
        (schema.types.get(name), &mut *value)
    {
        return coerce_object(schema, object, fields, at);
    }
    match (schema.types.get(name), &*value) {
        (Some(ExtendedType::Enum(known)), Value::String(given)) => {
            let values = || known.values.keys().map(ToString::to_string).collect();
            match known.values.contains_key(given.as_str()) {
                true => Ok(()),
                false => Err(mismatch(at, Message::ValueOfEnum { values: values() }, value)),
            }
        }
        // A literal, which validation has checked.
        (Some(ExtendedType::Enum(_)), Value::Enum(_)) => Ok(()),
        (Some(ExtendedType::Scalar(_)), _) if is_valid_scalar(name, value) => Ok(()),
        _ => Err(mismatch(at, Message::ValueKind { kind: name.to_string() }, value)),
    }
}

fn is_valid_scalar(name: &str, value: &Value) -> bool {
    match name {
        "Int" => i32::parse(Some(value.clone())).is_ok(),
        "String" => matches!(value, Value::String(_)),
        "Boolean" => matches!(value, Value::Boolean(_)),
        "ID" => async_graphql::ID::parse(Some(value.clone())).is_ok(),
        "DateTime" => DateTime::parse(Some(value.clone())).is_ok(),
        "Date" => Date::parse(Some(value.clone())).is_ok(),
        _ => true,
    }
}

fn coerce_object(
    schema: &Schema,
    object: &InputObjectType,
    given: &mut Variables,
    at: &Path<'_>,
) -> Result<()> {
    let fields = || object.fields.keys().map(ToString::to_string).collect();
    for (name, value) in given.iter_mut() {
        let Some(field) = object.fields.get(name.as_str()) else {
            return Err(Error::bad_input(Message::InputFieldUnknown {
                path: at.to_string(),
                name: quote(name),
                fields: fields(),
            }));
        };
        coerce(schema, &field.ty, value, &Path::Field(at, name))?;
    }
    let mut required = object.fields.values().filter(|field| field.is_required());
    if let Some(missing) = required.find(|field| !given.contains_key(field.name.as_str())) {
        return Err(Error::bad_input(Message::InputFieldMissing {
            path: Path::Field(at, &missing.name).to_string(),
        }));
    }
    let is_one = given.len() == 1 && given.values().all(|value| *value != Value::Null);
    if object.directives.has("oneOf") && !is_one {
        return Err(Error::bad_input(Message::InputNotOneOf {
            path: at.to_string(),
            fields: fields(),
        }));
    }
    Ok(())
}

fn mismatch(at: &Path<'_>, expected: Message, value: &Value) -> Error {
    let given = match value {
        Value::String(text) => quote(text).into(),
        Value::List(_) => Message::ValueKind { kind: "list".into() },
        Value::Object(_) => Message::ValueKind { kind: "object".into() },
        Value::Binary(literal) => quote(&String::from_utf8_lossy(literal)).into(),
        scalar => Message::verbatim(scalar),
    };
    Error::bad_input(Message::ValueMismatch {
        path: at.to_string(),
        expected: expected.into(),
        given: given.into(),
    })
}
