//! A field's arguments: filling in their variables and defaults, and checking them.

use apollo_compiler::{Node, Schema, ast::InputValueDefinition};
use async_graphql::{
    Name, Positioned, ServerError, Value as ConstValue,
    parser::types::{Field, Selection, SelectionSet},
};
use async_graphql_value::Value;
use indexmap::IndexMap;

use super::values::{self, Path, Variables};
use crate::{
    graphql::execution::response::error_at,
    messages::Message,
    service::{Error, Result},
};

/// The limit on all arguments together. A variable counts once for each use, since it is copied.
const MAX_BYTES: usize = 8 * 1024 * 1024 + values::MAX_VALUES * BYTES_PER_VALUE;
/// The limit on the arguments of one field inside a list, which are parsed again for each item.
const MAX_NESTED_BYTES: usize = 2 * 1024;
const BYTES_PER_VALUE: usize = 32;

type Checked = std::result::Result<(), Box<ServerError>>;

/// The arguments of one field of a flattened operation.
pub struct FieldArguments {
    pub field: Positioned<Name>,
    pub is_in_list: bool,
    pub arguments: Vec<Argument>,
}

pub struct Argument {
    /// The name that its value is bound to. No other argument of the operation has it.
    pub key: Name,
    pub definition: Node<InputValueDefinition>,
    /// As the document has it.
    pub given: Option<Value>,
    pub default: Option<ConstValue>,
}

/// Gives arguments their values, within the limits on their size.
pub struct Binder<'a> {
    pub schema: &'a Schema,
    pub variables: &'a Variables,
    /// The size of those that have been bound so far.
    pub bytes: usize,
}

impl FieldArguments {
    pub fn has_variables(&self) -> bool {
        fn has_variable(value: &Value) -> bool {
            match value {
                Value::List(items) => items.iter().any(has_variable),
                Value::Object(fields) => fields.values().any(has_variable),
                value => matches!(value, Value::Variable(_)),
            }
        }
        self.arguments.iter().filter_map(|argument| argument.given.as_ref()).any(has_variable)
    }
}

impl Binder<'_> {
    /// Adds each argument that has a value to `bound`, under its key.
    pub fn bind(&mut self, field: &FieldArguments, bound: &mut Variables) -> Checked {
        let schema = self.schema;
        self.resolve_each(field, |Argument { key, definition, default, .. }, mut value| {
            if let Some(value) = &mut value {
                values::coerce(schema, &definition.ty, value, &Path::Argument(&definition.name))?;
            }
            bound.extend(value.or_else(|| default.clone()).map(|value| (key.clone(), value)));
            Ok(())
        })
    }

    /// Checks only the limits.
    pub fn measure(&mut self, field: &FieldArguments) -> Checked {
        self.resolve_each(field, |_, _| Ok(()))
    }

    fn resolve_each(
        &mut self,
        field: &FieldArguments,
        mut take: impl FnMut(&Argument, Option<ConstValue>) -> Result<()>,
    ) -> Checked {
        let (bytes_before, at) = (self.bytes, error_at(field.field.pos));
        for argument in &field.arguments {
            let value = argument.given.as_ref().map_or(Ok(None), |given| self.resolve(given));
            value.and_then(|value| take(argument, value)).map_err(&at)?;
        }
        if field.is_in_list && self.bytes - bytes_before > MAX_NESTED_BYTES {
            let message = Message::NestedArgumentsTooLarge { field: field.field.node.to_string() };
            return Err(at(Error::limit(message)));
        }
        Ok(())
    }

    /// The value with its variables filled in. `None` if it is a variable that was not given.
    fn resolve(&mut self, value: &Value) -> Result<Option<ConstValue>> {
        let leaf = match value {
            Value::List(items) => {
                let items = items.iter().map(|item| Ok(self.resolve(item)?.unwrap_or_default()));
                return Ok(Some(ConstValue::List(items.collect::<Result<_>>()?)));
            }
            Value::Object(fields) => {
                let mut object = IndexMap::new();
                for (name, value) in fields {
                    object.extend(self.resolve(value)?.map(|value| (name.clone(), value)));
                }
                return Ok(Some(ConstValue::Object(object)));
            }
            Value::Variable(name) => self.variables.get(name).cloned(),
            scalar => scalar.clone().into_const(),
        };
        self.bytes += leaf.as_ref().map_or(BYTES_PER_VALUE, bytes_of);
        if self.bytes > MAX_BYTES {
            return Err(Error::limit(Message::ArgumentsTooLarge));
        }
        Ok(leaf)
    }
}

/// Moves the bound values into the arguments that refer to them. One without a value is removed.
pub fn fill_in(selections: &mut SelectionSet, bound: &mut Variables) {
    for selection in &mut selections.items {
        match &mut selection.node {
            Selection::Field(field) => fill_in_field(&mut field.node, bound),
            Selection::InlineFragment(inner) => fill_in(&mut inner.node.selection_set.node, bound),
            Selection::FragmentSpread(_) => {}
        }
    }
}

pub fn fill_in_field(field: &mut Field, bound: &mut Variables) {
    field.arguments.retain_mut(|(_, value)| {
        let Value::Variable(key) = &value.node else { return true };
        bound.swap_remove(key).map(|bound| value.node = bound.into_value()).is_some()
    });
    fill_in(&mut field.selection_set.node, bound);
}

fn bytes_of(value: &ConstValue) -> usize {
    BYTES_PER_VALUE
        + match value {
            ConstValue::String(text) => text.len(),
            ConstValue::Binary(literal) => literal.len(),
            ConstValue::List(items) => items.iter().map(bytes_of).sum(),
            ConstValue::Object(fields) => {
                fields.iter().map(|(name, value)| name.len() + bytes_of(value)).sum()
            }
            _ => 0,
        }
}
