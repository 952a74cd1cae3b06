//! The schema's own scalars.

use async_graphql::{Context, InputValueError, InputValueResult, Scalar, ScalarType, Value};
use bytes::Bytes;
use chrono::{Datelike, SecondsFormat, Utc};

use super::Nullable;
use crate::{
    domain::{
        Metadata,
        activity::{Period, parse_date},
    },
    graphql::execution::context::request,
    service::Error,
};

#[derive(Clone, Copy)]
pub struct DateTime(pub chrono::DateTime<Utc>);

/// An RFC 3339 instant. Output is always UTC.
#[Scalar]
impl ScalarType for DateTime {
    fn parse(value: Value) -> InputValueResult<Self> {
        let Value::String(text) = &value else { return Err(InputValueError::expected_type(value)) };
        let time = chrono::DateTime::parse_from_rfc3339(text)?.to_utc();
        if (1..=9999).contains(&time.year()) {
            Ok(Self(time))
        } else {
            Err("the year is not from 1 to 9999".into())
        }
    }

    fn to_value(&self) -> Value {
        Value::String(self.0.to_rfc3339_opts(SecondsFormat::Micros, true))
    }
}

/// Has the form YYYY-MM-DD, but may not be a real day. That is checked where it is used, so that a
/// list can report which entry is wrong.
pub struct Date(pub String);

impl Date {
    pub(super) fn period(from: &Self, to: &Self) -> Result<Period, Error> {
        let [from, to] = [from, to].map(|date| parse_date(&date.0));
        from.and_then(|from| Period::new(from, to?)).map_err(Error::bad_input)
    }
}

/// A calendar day, YYYY-MM-DD.
#[Scalar]
impl ScalarType for Date {
    fn parse(value: Value) -> InputValueResult<Self> {
        let is_day = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "0") == "0000-00-00";
        match value {
            Value::String(text) if is_day(&text) => Ok(Self(text)),
            other => Err(InputValueError::expected_type(other)),
        }
    }

    fn to_value(&self) -> Value {
        Value::String(self.0.clone())
    }
}

pub struct Long(pub i64);

/// A whole number that may pass 32 bits, written as a JSON number.
#[Scalar]
impl ScalarType for Long {
    fn parse(value: Value) -> InputValueResult<Self> {
        <i64 as ScalarType>::parse(value).map(Self).map_err(InputValueError::propagate)
    }

    fn to_value(&self) -> Value {
        self.0.into()
    }
}

pub struct Json(pub Value);

impl Json {
    /// Returns stored metadata without parsing it. Its size is counted against the budget here,
    /// since it can be large even outside a list.
    pub(super) fn from_metadata(ctx: &Context<'_>, metadata: Option<&Metadata>) -> Nullable<Self> {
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
