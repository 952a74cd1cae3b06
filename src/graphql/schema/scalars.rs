//! The schema's own scalars.

use std::borrow::Cow;

use async_graphql::{
    ContextSelectionSet, ID, InputValueError, InputValueResult, OutputType, Positioned, Scalar,
    ScalarType, ServerResult, Value, parser::types::Field, registry::Registry,
};
use bytes::Bytes;
use chrono::{Datelike, NaiveDate, Timelike, Utc};
use uuid::Uuid;

use crate::{
    domain::{
        Metadata, Problem,
        activity::{Period, parse_date},
        format_instant,
    },
    graphql::{
        direct::{Direct, Plan, Writer, Written},
        execution::{
            context::request,
            response::{error_at_field, write_unescaped},
        },
    },
    service::Error,
};

/// An `ID` that is a UUID. A plan writes it without making a `String`.
#[derive(Clone, Copy)]
pub struct Id(pub Uuid);

impl From<Id> for ID {
    fn from(id: Id) -> Self {
        Self(id.0.to_string())
    }
}

impl OutputType for Id {
    fn type_name() -> Cow<'static, str> {
        ID::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        ID::create_type_info(registry)
    }

    async fn resolve(
        &self,
        _: &ContextSelectionSet<'_>,
        _: &Positioned<Field>,
    ) -> ServerResult<Value> {
        Ok(Value::String(self.0.to_string()))
    }
}

impl Direct for Id {
    #[inline]
    fn write(&self, _: &Plan, writer: &mut Writer<'_>) -> Written {
        let json = writer.json();
        let start = json.len() + 1;
        json.extend_from_slice(&[b'"'; uuid::fmt::Hyphenated::LENGTH + 2]);
        self.0.hyphenated().encode_lower(&mut json[start..]);
        Ok(())
    }
}

impl Direct for ID {
    fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written {
        self.0.write(plan, writer)
    }
}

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
        Value::String(self.to_text())
    }
}

impl DateTime {
    pub fn to_text(self) -> String {
        format_instant(self.0)
    }

    /// Writes the same text in a fraction of the time.
    fn write_json(self, json: &mut Vec<u8>) {
        const TEMPLATE: &[u8; 29] = br#""0000-00-00T00:00:00.000000Z""#;
        let time = self.0.naive_utc();
        let (year @ 0..10_000, micros @ 0..1_000_000) =
            (time.year().cast_unsigned(), time.nanosecond() / 1_000)
        else {
            // A year of other than four digits, or a leap second.
            return write_unescaped(json, self.to_text().as_bytes());
        };
        let start = json.len();
        json.extend_from_slice(TEMPLATE);
        let text = &mut json[start..start + TEMPLATE.len()];
        for (place, number) in [
            (1, year / 100),
            (3, year % 100),
            (6, time.month()),
            (9, time.day()),
            (12, time.hour()),
            (15, time.minute()),
            (18, time.second()),
            (21, micros / 10_000),
            (23, micros / 100 % 100),
            (25, micros % 100),
        ] {
            text[place..place + 2].copy_from_slice(&TWO_DIGITS[number as usize]);
        }
    }
}

/// The numbers from `00` to `99`.
const TWO_DIGITS: [[u8; 2]; 100] = {
    let (mut digits, mut number) = ([[0; 2]; 100], 0);
    while number < 100 {
        digits[number as usize] = [b'0' + number / 10, b'0' + number % 10];
        number += 1;
    }
    digits
};

impl Direct for DateTime {
    fn write(&self, _: &Plan, writer: &mut Writer<'_>) -> Written {
        self.write_json(writer.json());
        Ok(())
    }
}

/// Has the form YYYY-MM-DD, but may not be a real day. That is checked where it is used, so that a
/// list can report which entry is wrong.
pub struct Date(pub String);

impl Date {
    pub(super) fn period(from: &Self, to: &Self) -> Result<Period, Error> {
        Self::input_period(from, to).map_err(|problem| Error::bad_input(problem.message))
    }

    /// For a mutation, whose refusal names the argument.
    pub(super) fn input_period(from: &Self, to: &Self) -> Result<Period, Problem> {
        let invalid = |field| move |message| Problem::invalid(field, message);
        let from = parse_date(&from.0).map_err(invalid("from"))?;
        parse_date(&to.0).and_then(|to| Period::new(from, to)).map_err(invalid("to"))
    }
}

impl From<NaiveDate> for Date {
    fn from(day: NaiveDate) -> Self {
        Self(day.to_string())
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

/// Valid JSON on one line, as a `JSON`. It is returned without being parsed.
pub struct StoredJson<'a>(pub &'a str);

impl<'a> From<&'a Metadata> for StoredJson<'a> {
    fn from(metadata: &'a Metadata) -> Self {
        Self(metadata.as_str())
    }
}

impl OutputType for StoredJson<'_> {
    fn type_name() -> Cow<'static, str> {
        Json::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        Json::create_type_info(registry)
    }

    /// Its size is counted here, since it can be large even outside a list.
    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        let text = self.0;
        request(ctx)
            .budget
            .add(0, text.len())
            .map_err(|error| error_at_field(error, ctx, field))?;
        Ok(Value::Binary(Bytes::copy_from_slice(text.as_bytes())))
    }
}

impl Direct for StoredJson<'_> {
    fn write(&self, _: &Plan, writer: &mut Writer<'_>) -> Written {
        writer.json().extend_from_slice(self.0.as_bytes());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_text_of_a_time_is_the_usual_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        let at =
            |seconds, nanos| DateTime(chrono::DateTime::from_timestamp(seconds, nanos).unwrap());
        let (first, last) = (-62_167_219_200, 253_402_300_799);
        let usual = (0..10_000).map(|_| rng.i64(first..=last)).chain([first, last]);
        let usual =
            usual.map(|seconds| at(seconds, (seconds.unsigned_abs() % 1_000_000_000) as u32));
        for time in usual.chain([at(first - 1, 0), at(last + 1, 0), at(59, 1_000_000_000)]) {
            let mut json = Vec::new();
            time.write_json(&mut json);
            assert_eq!(json, serde_json::to_vec(&time.to_text()).unwrap());
        }
    }
}
