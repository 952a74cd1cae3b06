//! Flattens one operation of a valid document: fragments are inlined, variables filled in, `@skip`
//! and `@include` applied, and repeated fields merged.
//!
//! This is the GraphQL specification's field collection, done before execution and within limits.

use apollo_compiler::{Schema, ast, schema::ExtendedType};
use async_graphql::{
    Name, Pos, Positioned, ServerError, Value as ConstValue,
    parser::types::{
        BaseType, Directive, ExecutableDocument, Field, InlineFragment, OperationDefinition,
        OperationType, Selection, SelectionSet, Type, TypeCondition,
    },
};
use async_graphql_value::Value;
use indexmap::IndexMap;

use super::{
    introspection::MAX_TYPE_WRAPPERS,
    values::{self, Path, Variables},
};
use crate::{graphql::execution::response::server_error, messages::Message, service::Error};

const MAX_DEPTH: usize = 20;
const MAX_SELECTIONS: usize = 10_000;
/// async-graphql resolves introspection outside our budget, so each selection there counts as this
/// many. The standard introspection query uses about a third of the limit.
const WEIGHT_IN_INTROSPECTION: usize = 20;
/// The limit on all arguments together. A variable counts once for each use, since it is copied.
const MAX_ARGUMENT_BYTES: usize = 8 * 1024 * 1024 + values::MAX_VALUES * BYTES_PER_VALUE;
/// The limit on the arguments of one nested field, which are parsed again for each node.
const MAX_NESTED_ARGUMENT_BYTES: usize = 2 * 1024;
const BYTES_PER_VALUE: usize = 32;

type Flattened<T> = Result<T, Box<ServerError>>;
type Sets<'a> = Vec<&'a Positioned<SelectionSet>>;

pub fn flatten(
    schema: &Schema,
    document: &ExecutableDocument,
    operation: &Positioned<OperationDefinition>,
    mut given: Variables,
) -> Flattened<Positioned<OperationDefinition>> {
    let mut variables = Variables::new();
    for definition in &operation.node.variable_definitions {
        let (name, expected) =
            (&definition.node.name.node, type_of(&definition.node.var_type.node));
        let default = || definition.node.default_value.as_ref().map(|value| value.node.clone());
        let mut value = given.swap_remove(name).or_else(default);
        let (shown, mut null) = (format!("${name}"), ConstValue::Null);
        values::coerce(schema, &expected, value.as_mut().unwrap_or(&mut null), &Path::Top(&shown))
            .map_err(at(definition.pos))?;
        variables.extend(value.map(|value| (name.clone(), value)));
    }
    let ty = operation.node.ty;
    let root = match ty {
        OperationType::Query => "Query",
        OperationType::Mutation => "Mutation",
        OperationType::Subscription => "Subscription",
    };
    let mut flattener = Flattener {
        schema,
        document,
        variables,
        selections: 0,
        argument_bytes: 0,
        type_wrappers: 0,
    };
    let selection_set = flattener.selection_set(root, &vec![&operation.node.selection_set], 1)?;
    let (variable_definitions, directives) = (Vec::new(), Vec::new());
    Ok(operation.position_node(OperationDefinition {
        ty,
        variable_definitions,
        directives,
        selection_set,
    }))
}

struct Flattener<'a> {
    schema: &'a Schema,
    document: &'a ExecutableDocument,
    variables: Variables,
    selections: usize,
    argument_bytes: usize,
    /// How many `ofType` fields in a row lead to the current one.
    type_wrappers: usize,
}

impl<'a> Flattener<'a> {
    /// Merges the sets, which all select from the type `on`.
    fn selection_set(
        &mut self,
        on: &str,
        sets: &Sets<'a>,
        depth: usize,
    ) -> Flattened<Positioned<SelectionSet>> {
        let pos = sets.first().map(|set| set.pos).unwrap_or_default();
        let mut items = Vec::new();
        if let Some(ExtendedType::Interface(_)) = self.schema.types.get(on) {
            for object in
                self.schema.types.keys().filter(|object| self.schema.is_subtype(on, object))
            {
                let condition = TypeCondition { on: Positioned::new(Name::new(object), pos) };
                let fragment = InlineFragment {
                    type_condition: Some(Positioned::new(condition, pos)),
                    directives: Vec::new(),
                    selection_set: self.selection_set(object, sets, depth)?,
                };
                items.push(Positioned::new(
                    Selection::InlineFragment(Positioned::new(fragment, pos)),
                    pos,
                ));
            }
        } else {
            let mut by_key = IndexMap::new();
            sets.iter().try_for_each(|set| self.collect(on, &set.node, &mut by_key))?;
            for (first, sets) in by_key.into_values() {
                let field = self.field(on, first, &sets, depth)?;
                items.push(first.position_node(Selection::Field(first.position_node(field))));
            }
        }
        Ok(Positioned::new(SelectionSet { items }, pos))
    }

    /// Groups the fields that apply to the object type `on` by their response keys.
    fn collect(
        &mut self,
        on: &str,
        set: &'a SelectionSet,
        by_key: &mut IndexMap<&'a Name, (&'a Positioned<Field>, Sets<'a>)>,
    ) -> Flattened<()> {
        for selection in &set.items {
            let (condition, inner) = match &selection.node {
                _ if !self.is_included(selection.node.directives())? => (None, None),
                Selection::Field(field) => {
                    let (_, sets) = by_key
                        .entry(&field.node.response_key().node)
                        .or_insert((field, Vec::new()));
                    sets.push(&field.node.selection_set);
                    (None, None)
                }
                Selection::InlineFragment(fragment) => {
                    (fragment.node.type_condition.as_ref(), Some(&fragment.node.selection_set))
                }
                Selection::FragmentSpread(spread) => {
                    let fragment = self.document.fragments.get(&spread.node.fragment_name.node);
                    fragment
                        .map(|fragment| {
                            (&fragment.node.type_condition, &fragment.node.selection_set)
                        })
                        .unzip()
                }
            };
            let condition = condition.map(|condition| condition.node.on.node.as_str());
            let applies =
                condition.is_none_or(|name| name == on || self.schema.is_subtype(name, on));
            match inner.filter(|_| applies) {
                Some(inner) => self.collect(on, &inner.node, by_key)?,
                None => {
                    self.selections +=
                        if on.starts_with("__") { WEIGHT_IN_INTROSPECTION } else { 1 }
                }
            }
            if self.selections > MAX_SELECTIONS {
                return Err(at(selection.pos)(Error::limit(Message::TooManySelections {
                    limit: MAX_SELECTIONS,
                })));
            }
        }
        Ok(())
    }

    fn field(
        &mut self,
        on: &str,
        field: &Positioned<Field>,
        sets: &Sets<'a>,
        depth: usize,
    ) -> Flattened<Field> {
        let at = at(field.pos);
        if depth > MAX_DEPTH {
            return Err(at(Error::limit(Message::QueryTooDeep { limit: MAX_DEPTH })));
        }
        let Field { alias, name, arguments: given, .. } = &field.node;
        let definition = (self.schema.type_field(on, &name.node))
            .map_err(|_| at(Error::internal("a validated document has an unknown field")))?;
        let (mut arguments, bytes_before) = (Vec::new(), self.argument_bytes);
        for (name, value) in given {
            // An argument whose variable was not given is omitted, so that it gets its default.
            let Some(mut resolved) = self.resolve(&value.node).map_err(&at)? else { continue };
            if let Some(argument) = definition.argument_by_name(&name.node) {
                values::coerce(self.schema, &argument.ty, &mut resolved, &Path::Top(&name.node))
                    .map_err(&at)?;
            }
            arguments.push((name.clone(), value.position_node(resolved.into_value())));
        }
        if depth > 1 && self.argument_bytes - bytes_before > MAX_NESTED_ARGUMENT_BYTES {
            let message = Message::NestedArgumentsTooLarge { field: name.node.to_string() };
            return Err(at(Error::limit(message)));
        }
        // An `ofType` that is always null needs no selections, however deep the client's go.
        let wrappers = if (on, name.node.as_str()) == ("__Type", "ofType") {
            self.type_wrappers + 1
        } else {
            0
        };
        let sets = if wrappers > MAX_TYPE_WRAPPERS { &Vec::new() } else { sets };
        let outer = std::mem::replace(&mut self.type_wrappers, wrappers);
        let selection_set =
            self.selection_set(definition.ty.inner_named_type(), sets, depth + 1)?;
        self.type_wrappers = outer;
        Ok(Field {
            alias: alias.clone(),
            name: name.clone(),
            arguments,
            directives: Vec::new(),
            selection_set,
        })
    }

    /// The value with its variables filled in. `None` if it is a variable that was not given.
    fn resolve(&mut self, value: &Value) -> Result<Option<ConstValue>, Error> {
        let leaf = match value {
            Value::List(items) => {
                let items = items.iter().map(|item| Ok(self.resolve(item)?.unwrap_or_default()));
                return Ok(Some(ConstValue::List(items.collect::<Result<_, Error>>()?)));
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
        self.argument_bytes += leaf.as_ref().map_or(0, bytes_of);
        if self.argument_bytes > MAX_ARGUMENT_BYTES {
            return Err(Error::limit(Message::ArgumentsTooLarge));
        }
        Ok(leaf)
    }

    fn is_included(&mut self, directives: &[Positioned<Directive>]) -> Flattened<bool> {
        for directive in directives {
            let Some(condition) = directive.node.get_argument("if") else { continue };
            let at = at(directive.pos);
            let Some(ConstValue::Boolean(holds)) = self.resolve(&condition.node).map_err(&at)?
            else {
                return Err(at(Error::bad_input(Message::ConditionNotBoolean)));
            };
            if holds == (directive.node.name.node == "skip") {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn at(pos: Pos) -> impl Fn(Error) -> Box<ServerError> {
    move |error| Box::new(server_error(error, Some(pos)))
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

fn type_of(declared: &Type) -> ast::Type {
    let nullable = match &declared.base {
        BaseType::Named(name) => ast::Type::Named(apollo_compiler::Name::new_unchecked(name)),
        BaseType::List(item) => type_of(item).list(),
    };
    if declared.nullable { nullable } else { nullable.non_null() }
}
