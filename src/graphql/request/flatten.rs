//! Flattens one operation of a valid document: fragments are inlined, `@skip` and `@include`
//! applied, repeated fields merged, and arguments given their defaults.
//!
//! This is the GraphQL specification's field collection, done before execution and within limits.

use apollo_compiler::{Schema, ast::FieldDefinition, schema::ExtendedType};
use async_graphql::{
    Name, Positioned, ServerError, Value as ConstValue,
    parser::types::{
        Directive, ExecutableDocument, Field, InlineFragment, OperationDefinition, OperationType,
        Selection, SelectionSet, TypeCondition,
    },
};
use async_graphql_value::Value;
use indexmap::IndexMap;

use super::{
    arguments::{self, Argument, Binder, FieldArguments},
    convert::convert_default,
    introspection::MAX_TYPE_WRAPPERS,
    values::Variables,
};
use crate::{graphql::execution::response::error_at, messages::Message, service::Error};

const MAX_DEPTH: usize = 20;
const MAX_SELECTIONS: usize = 10_000;
/// async-graphql resolves introspection outside our budget, so each selection there counts as this
/// many. The standard introspection query uses about a third of the limit.
const WEIGHT_IN_INTROSPECTION: usize = 20;
const BYTES_PER_FIELD: usize = 400;

type Checked<T> = Result<T, Box<ServerError>>;
type Sets<'a> = Vec<&'a Positioned<SelectionSet>>;

pub struct Flattened {
    /// Where a field's arguments have variables, each argument is replaced by a variable with its key.
    pub definition: Positioned<OperationDefinition>,
    /// The arguments of those fields.
    pub unbound: Vec<FieldArguments>,
    /// The size of the other fields' arguments.
    pub constant_bytes: usize,
    /// Roughly its memory.
    pub bytes: usize,
}

/// Of `variables`, only the Booleans decide the result.
pub fn flatten(
    schema: &Schema,
    document: &ExecutableDocument,
    operation: &Positioned<OperationDefinition>,
    variables: &Variables,
) -> Checked<Flattened> {
    let ty = operation.node.ty;
    let root = match ty {
        OperationType::Query => "Query",
        OperationType::Mutation => "Mutation",
        OperationType::Subscription => "Subscription",
    };
    let no_variables = Variables::new();
    let binder = || Binder { schema, variables: &no_variables, bytes: 0 };
    let mut flattener = Flattener {
        schema,
        document,
        variables,
        constant_binder: binder(),
        unbound_binder: binder(),
        unbound: Vec::new(),
        selections: 0,
        field_bytes: 0,
        type_wrappers: 0,
        is_in_list: false,
    };
    let selection_set = flattener.selection_set(root, &vec![&operation.node.selection_set], 1)?;
    let (variable_definitions, directives) = (Vec::new(), Vec::new());
    let definition = OperationDefinition { ty, variable_definitions, directives, selection_set };
    let constant_bytes = flattener.constant_binder.bytes;
    Ok(Flattened {
        definition: operation.position_node(definition),
        unbound: flattener.unbound,
        constant_bytes,
        bytes: flattener.field_bytes + 4 * (constant_bytes + flattener.unbound_binder.bytes),
    })
}

struct Flattener<'a> {
    schema: &'a Schema,
    document: &'a ExecutableDocument,
    variables: &'a Variables,
    constant_binder: Binder<'a>,
    /// Only measures, so that what is kept in `unbound` is within the limits too.
    unbound_binder: Binder<'a>,
    unbound: Vec<FieldArguments>,
    selections: usize,
    field_bytes: usize,
    /// How many `ofType` fields in a row lead to the current one.
    type_wrappers: usize,
    /// Whether a list leads to the current field.
    is_in_list: bool,
}

impl<'a> Flattener<'a> {
    /// Merges the sets, which all select from the type `on`.
    fn selection_set(
        &mut self,
        on: &str,
        sets: &Sets<'a>,
        depth: usize,
    ) -> Checked<Positioned<SelectionSet>> {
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
    ) -> Checked<()> {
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
                return Err(error_at(selection.pos)(Error::limit(Message::TooManySelections {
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
    ) -> Checked<Field> {
        let at = error_at(field.pos);
        if depth > MAX_DEPTH {
            return Err(at(Error::limit(Message::QueryTooDeep { limit: MAX_DEPTH })));
        }
        let Field { alias, name, .. } = &field.node;
        let definition = (self.schema.type_field(on, &name.node))
            .map_err(|_| at(Error::internal("a validated document has an unknown field")))?;
        let mut flat = Field {
            alias: alias.clone(),
            name: name.clone(),
            arguments: Vec::new(),
            directives: Vec::new(),
            selection_set: Default::default(),
        };
        self.add_arguments(&mut flat, self.list_arguments(field, definition))?;
        self.field_bytes +=
            BYTES_PER_FIELD * (1 + flat.arguments.len()) + flat.response_key().node.len();
        // An `ofType` that is always null needs no selections, however deep the client's go.
        let wrappers = if (on, name.node.as_str()) == ("__Type", "ofType") {
            self.type_wrappers + 1
        } else {
            0
        };
        let sets = if wrappers > MAX_TYPE_WRAPPERS { &Vec::new() } else { sets };
        let outer = (self.type_wrappers, self.is_in_list);
        self.type_wrappers = wrappers;
        self.is_in_list |= definition.ty.is_list();
        flat.selection_set =
            self.selection_set(definition.ty.inner_named_type(), sets, depth + 1)?;
        (self.type_wrappers, self.is_in_list) = outer;
        Ok(flat)
    }

    /// The field's arguments that are given or have a default.
    fn list_arguments(
        &self,
        field: &Positioned<Field>,
        definition: &FieldDefinition,
    ) -> FieldArguments {
        let arguments = definition.arguments.iter().filter_map(|definition| {
            let given = field.node.get_argument(&definition.name).map(|given| given.node.clone());
            let default = definition.default_value.as_ref();
            let default = default.and_then(|default| convert_default(self.schema, default));
            (given.is_some() || default.is_some()).then(|| Argument {
                key: Name::new(format!("{}.{}", self.unbound.len(), definition.name)),
                definition: definition.clone(),
                given,
                default,
            })
        });
        let name = field.position_node(field.node.name.node.clone());
        FieldArguments { field: name, is_in_list: self.is_in_list, arguments: arguments.collect() }
    }

    fn add_arguments(&mut self, flat: &mut Field, listed: FieldArguments) -> Checked<()> {
        flat.arguments.extend(listed.arguments.iter().map(
            |Argument { key, definition, .. }| {
                let name = listed.field.position_node(Name::new(&definition.name));
                (name, listed.field.position_node(Value::Variable(key.clone())))
            },
        ));
        if listed.has_variables() {
            self.unbound_binder.measure(&listed)?;
            self.unbound.push(listed);
        } else {
            let mut bound = Variables::new();
            self.constant_binder.bind(&listed, &mut bound)?;
            arguments::fill_in_field(flat, &mut bound);
        }
        Ok(())
    }

    fn is_included(&self, directives: &[Positioned<Directive>]) -> Checked<bool> {
        for directive in directives {
            let Some(condition) = directive.node.get_argument("if") else { continue };
            let holds = match &condition.node {
                Value::Variable(name) => self.variables.get(name).cloned(),
                constant => constant.clone().into_const(),
            };
            let Some(ConstValue::Boolean(holds)) = holds else {
                return Err(error_at(directive.pos)(Error::bad_input(
                    Message::ConditionNotBoolean,
                )));
            };
            if holds == (directive.node.name.node == "skip") {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
