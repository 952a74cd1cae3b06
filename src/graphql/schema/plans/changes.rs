//! A plan's changes, which are kept as they were given and read when they are needed.

use std::borrow::Cow;

use async_graphql::{InputType, InputValueResult, Pos, Value, registry::Registry};

use crate::{
    domain::{Change, Json, Problem},
    graphql::{json::from_json, schema::change::inputs::ChangeInput},
    messages::Message,
};

/// A `ChangeInput` that is not parsed. The request has been checked against that type all the same.
pub struct GivenChange(pub Value);

impl InputType for GivenChange {
    type RawValueType = Self;

    fn type_name() -> Cow<'static, str> {
        ChangeInput::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        ChangeInput::create_type_info(registry)
    }

    fn parse(value: Option<Value>) -> InputValueResult<Self> {
        Ok(Self(value.unwrap_or_default()))
    }

    fn to_value(&self) -> Value {
        self.0.clone()
    }

    fn as_raw_value(&self) -> Option<&Self> {
        Some(self)
    }
}

/// Reads a `ChangeInput` from its JSON.
pub fn parse_change(json: Json) -> Change {
    ChangeInput::parse(Some(from_json(json))).map_or_else(
        |cause| {
            let message = Message::verbatim(cause.into_server_error(Pos::default()).message);
            Change::Malformed(vec![Problem::invalid("changes", message)])
        },
        Change::from,
    )
}
