//! The schema's own scalars.

use async_graphql::{Context, InputValueError, InputValueResult, Scalar, ScalarType, Value};
use bytes::Bytes;
use chrono::{Datelike, SecondsFormat, Utc};

use super::Nullable;
use crate::{domain::Metadata, graphql::context::request};

#[derive(Clone, Copy)]
pub struct DateTime(pub chrono::DateTime<Utc>);

impl DateTime {
    pub const FORM: &str = "an RFC 3339 time, such as 2026-01-31T12:00:00Z";
}

/// An RFC 3339 instant. Output is always UTC.
#[Scalar]
impl ScalarType for DateTime {
    fn parse(value: Value) -> InputValueResult<Self> {
        let Value::String(text) = &value else { return Err(InputValueError::expected_type(value)) };
        let time = chrono::DateTime::parse_from_rfc3339(text)?.to_utc();
        if (1..=9999).contains(&time.year()) { Ok(Self(time)) } else { Err(Self::FORM.into()) }
    }

    fn to_value(&self) -> Value {
        Value::String(self.0.to_rfc3339_opts(SecondsFormat::Micros, true))
    }
}

pub struct Json(pub Value);

impl Json {
    /// Stored metadata, handed out as it is written. It counts itself, since it can be large
    /// enough to matter outside any list.
    pub(super) fn of(ctx: &Context<'_>, metadata: Option<&Metadata>) -> Nullable<Self> {
        let text = metadata?.as_str();
        let counted = request(ctx).budget.add(0, text.len());
        Some(counted.map(|()| Self(Value::Binary(Bytes::copy_from_slice(text.as_bytes())))))
    }
}

/// Any JSON value.
#[Scalar(name = "JSON")]
impl ScalarType for Json {
    fn parse(value: Value) -> InputValueResult<Self> {
        Ok(Self(value))
    }

    fn to_value(&self) -> Value {
        self.0.clone()
    }
}
