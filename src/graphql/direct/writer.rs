//! Runs a plan into a buffer of JSON, within a meter's allowance.

use std::any::Any;

use async_graphql::{InputType, OutputType};
use async_graphql_value::Value;

use super::{Direct, Plan, plan::Step};
use crate::graphql::{
    execution::{meter::Meter, response::write_text},
    request::Variables,
};

/// The plan has met an error or a limit, and what it has written is void.
pub struct Stopped;

pub type Written = Result<(), Stopped>;

pub struct Writer<'a> {
    pub meter: &'a Meter,
    variables: &'a Variables,
    json: Vec<u8>,
    /// Where in `json` the value starts. What is before it is not counted.
    start: usize,
    /// The length of `json` past which the meter is spent.
    max_length: usize,
    /// By their steps' slots.
    parsed_arguments: Vec<Option<Box<dyn Any>>>,
}

/// One step's arguments, with the request's variables.
pub struct Arguments<'a>(&'a Step, &'a Variables);

impl<'a> Writer<'a> {
    /// Appends one value to `json`. `None` if that was stopped.
    pub fn run(
        json: Vec<u8>,
        meter: &'a Meter,
        variables: &'a Variables,
        write: impl FnOnce(&mut Self) -> Written,
    ) -> Option<Vec<u8>> {
        let (start, parsed_arguments) = (json.len(), Vec::new());
        let max_length = start + meter.allowed_bytes();
        let mut writer = Self { meter, variables, json, start, max_length, parsed_arguments };
        write(&mut writer).and_then(|()| writer.check()).ok().map(|()| writer.json)
    }

    pub fn json(&mut self) -> &mut Vec<u8> {
        &mut self.json
    }

    /// `write_field` gets each step with its field's index.
    pub fn write_object<T: OutputType>(
        &mut self,
        plan: &Plan,
        mut write_field: impl FnMut(usize, &Step, &mut Self) -> Written,
    ) -> Written {
        self.meter.add_values(plan.0.len());
        // The opening brace is part of the first step's prefix.
        if plan.0.is_empty() {
            self.json.push(b'{');
        }
        for step in &plan.0 {
            step.prefix.write(&mut self.json);
            match step.field {
                Some(index) => write_field(index, step, self)?,
                None => write_text(&mut self.json, &T::type_name()),
            }
            if self.json.len() > self.max_length {
                return self.check();
            }
        }
        self.json.push(b'}');
        self.check()
    }

    pub fn write_list<T: Direct>(&mut self, items: &[T], plan: &Plan) -> Written {
        const MAX_RESERVED_BYTES: usize = 1 << 20;
        self.meter.add_values(items.len());
        self.meter.spend(items.len());
        self.json.push(b'[');
        if let Some((first, others)) = items.split_first() {
            let before = self.json.len();
            first.write(plan, self)?;
            // The others are probably about as long, and this saves copying the buffer as it grows.
            let estimate = (self.json.len() - before).saturating_mul(others.len());
            self.json.reserve(estimate.min(MAX_RESERVED_BYTES) * 5 / 4);
            for item in others {
                self.json.push(b',');
                item.write(plan, self)?;
            }
        }
        self.json.push(b']');
        Ok(())
    }

    /// Parses a step's arguments once, however many objects it is run on.
    pub fn read_arguments<T: Any + Clone>(
        &mut self,
        step: &Step,
        parse: impl FnOnce(Arguments<'_>) -> Option<T>,
    ) -> Result<T, Stopped> {
        let arguments = Arguments(step, self.variables);
        if step.arguments.is_empty() {
            return parse(arguments).ok_or(Stopped);
        }
        if self.parsed_arguments.len() <= step.argument_slot {
            self.parsed_arguments.resize_with(step.argument_slot + 1, || None);
        }
        let slot = &mut self.parsed_arguments[step.argument_slot];
        if slot.is_none() {
            *slot = Some(Box::new(parse(arguments).ok_or(Stopped)?));
        }
        slot.as_ref().and_then(|parsed| parsed.downcast_ref().cloned()).ok_or(Stopped)
    }

    #[inline]
    fn check(&self) -> Written {
        self.meter.set_bytes(self.json.len() - self.start);
        if self.meter.is_spent() { Err(Stopped) } else { Ok(()) }
    }
}

impl<'a> Arguments<'a> {
    pub fn new(step: &'a Step, variables: &'a Variables) -> Self {
        Self(step, variables)
    }

    /// `None` if the argument is not valid.
    pub fn parse<T: InputType>(&self, name: &str) -> Option<T> {
        let Self(step, variables) = self;
        let given = step.arguments.iter().find(|(given, _)| given == name);
        let value = given.and_then(|(_, value)| match value {
            Value::Variable(variable) => variables.get(variable).cloned(),
            constant => constant.clone().into_const(),
        });
        T::parse(value).ok()
    }
}
