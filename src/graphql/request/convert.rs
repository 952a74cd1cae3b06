//! Converts a validated document to async-graphql's types.
//!
//! async-graphql's own parser is not used. It refuses some valid documents, such as one with a
//! surrogate pair or with spaces in `[ Type ]`, and it rounds long numbers.

use apollo_compiler::{Node, Schema, ast, executable as source, parser::SourceMap};
use async_graphql::{
    Name, Pos, Positioned, ServerError,
    parser::types::{
        BaseType, Directive, DocumentOperations, ExecutableDocument, Field, FragmentDefinition,
        FragmentSpread, InlineFragment, OperationDefinition, OperationType, Selection,
        SelectionSet, Type, TypeCondition, VariableDefinition,
    },
};
use async_graphql_value::Value;

use crate::{
    domain::Json,
    graphql::{execution::response::server_error, json::from_json},
    messages::{Message, quote},
    service::{Error, ErrorCode},
};

type Converted<T> = Result<T, Box<ServerError>>;
type Arguments = Vec<(Positioned<Name>, Positioned<Value>)>;

pub fn convert(document: &source::ExecutableDocument) -> Converted<ExecutableDocument> {
    let converter = Converter(&document.sources);
    let named = document.operations.named.iter();
    let named =
        named.map(|(name, operation)| Ok((Name::new(name), converter.operation(operation)?)));
    let operations = match &document.operations.anonymous {
        Some(operation) => DocumentOperations::Single(converter.operation(operation)?),
        None => DocumentOperations::Multiple(named.collect::<Converted<_>>()?),
    };
    let fragments = document.fragments.iter();
    let fragments = fragments.map(|(name, body)| Ok((Name::new(name), converter.fragment(body)?)));
    Ok(ExecutableDocument { operations, fragments: fragments.collect::<Converted<_>>()? })
}

/// The default of one of the schema's arguments.
pub fn convert_default(schema: &Schema, value: &Node<ast::Value>) -> Option<async_graphql::Value> {
    Converter(&schema.sources).value(value).ok()?.into_const()
}

/// Only directives on selections are kept, since the schema has no others.
struct Converter<'a>(&'a SourceMap);

impl Converter<'_> {
    fn operation(
        &self,
        operation: &Node<source::Operation>,
    ) -> Converted<Positioned<OperationDefinition>> {
        let pos = self.pos(operation);
        let variables = operation.variables.iter().map(|variable| self.variable(variable));
        let definition = OperationDefinition {
            ty: match operation.operation_type {
                ast::OperationType::Query => OperationType::Query,
                ast::OperationType::Mutation => OperationType::Mutation,
                ast::OperationType::Subscription => OperationType::Subscription,
            },
            variable_definitions: variables.collect::<Converted<_>>()?,
            directives: Vec::new(),
            selection_set: self.selection_set(&operation.selection_set, pos)?,
        };
        Ok(Positioned::new(definition, pos))
    }

    fn variable(
        &self,
        variable: &Node<ast::VariableDefinition>,
    ) -> Converted<Positioned<VariableDefinition>> {
        let pos = self.pos(variable);
        let default = variable.default_value.as_ref().map(|value| self.value(value)).transpose()?;
        let definition = VariableDefinition {
            name: name(&variable.name, pos),
            var_type: Positioned::new(convert_type(&variable.ty), pos),
            directives: Vec::new(),
            default_value: default.and_then(Value::into_const).map(|v| Positioned::new(v, pos)),
        };
        Ok(Positioned::new(definition, pos))
    }

    fn fragment(
        &self,
        fragment: &Node<source::Fragment>,
    ) -> Converted<Positioned<FragmentDefinition>> {
        let pos = self.pos(fragment);
        let definition = FragmentDefinition {
            type_condition: type_condition(fragment.type_condition(), pos),
            directives: Vec::new(),
            selection_set: self.selection_set(&fragment.selection_set, pos)?,
        };
        Ok(Positioned::new(definition, pos))
    }

    fn selection_set(
        &self,
        set: &source::SelectionSet,
        pos: Pos,
    ) -> Converted<Positioned<SelectionSet>> {
        let items = set.selections.iter().map(|selection| self.selection(selection));
        Ok(Positioned::new(SelectionSet { items: items.collect::<Converted<_>>()? }, pos))
    }

    fn selection(&self, selection: &source::Selection) -> Converted<Positioned<Selection>> {
        let directives = selection.directives().iter().map(|directive| self.directive(directive));
        let directives = directives.collect::<Converted<_>>()?;
        Ok(match selection {
            source::Selection::Field(field) => {
                let pos = self.pos(field);
                let field = Field {
                    alias: field.alias.as_ref().map(|alias| name(alias, pos)),
                    name: name(&field.name, pos),
                    arguments: self.arguments(&field.arguments)?,
                    directives,
                    selection_set: self.selection_set(&field.selection_set, pos)?,
                };
                Positioned::new(Selection::Field(Positioned::new(field, pos)), pos)
            }
            source::Selection::FragmentSpread(spread) => {
                let pos = self.pos(spread);
                let spread =
                    FragmentSpread { fragment_name: name(&spread.fragment_name, pos), directives };
                Positioned::new(Selection::FragmentSpread(Positioned::new(spread, pos)), pos)
            }
            source::Selection::InlineFragment(fragment) => {
                let (pos, on) = (self.pos(fragment), fragment.type_condition.as_ref());
                let fragment = InlineFragment {
                    type_condition: on.map(|on| type_condition(on, pos)),
                    directives,
                    selection_set: self.selection_set(&fragment.selection_set, pos)?,
                };
                Positioned::new(Selection::InlineFragment(Positioned::new(fragment, pos)), pos)
            }
        })
    }

    fn directive(&self, directive: &Node<ast::Directive>) -> Converted<Positioned<Directive>> {
        let (pos, arguments) = (self.pos(directive), self.arguments(&directive.arguments)?);
        Ok(Positioned::new(Directive { name: name(&directive.name, pos), arguments }, pos))
    }

    fn arguments(&self, arguments: &[Node<ast::Argument>]) -> Converted<Arguments> {
        let convert = |argument: &Node<ast::Argument>| {
            let value = Positioned::new(self.value(&argument.value)?, self.pos(&argument.value));
            Ok((name(&argument.name, self.pos(argument)), value))
        };
        arguments.iter().map(convert).collect()
    }

    fn value(&self, value: &Node<ast::Value>) -> Converted<Value> {
        // GraphQL writes numbers as JSON does.
        let number = |literal: &str| {
            Json::parse(literal).map(|json| from_json(json).into_value()).map_err(|_| {
                let message = Message::NumberOutOfRange { literal: quote(literal) };
                let error = Error::new(ErrorCode::GraphqlParseFailed, message);
                Box::new(server_error(error, Some(self.pos(value))))
            })
        };
        Ok(match &**value {
            ast::Value::Null => Value::Null,
            ast::Value::Boolean(value) => Value::Boolean(*value),
            ast::Value::Int(literal) => number(literal.as_str())?,
            ast::Value::Float(literal) => number(literal.as_str())?,
            ast::Value::String(text) => Value::String(text.clone()),
            ast::Value::Enum(name) => Value::Enum(Name::new(name)),
            ast::Value::Variable(name) => Value::Variable(Name::new(name)),
            ast::Value::List(items) => {
                Value::List(items.iter().map(|item| self.value(item)).collect::<Converted<_>>()?)
            }
            ast::Value::Object(fields) => {
                let fields =
                    fields.iter().map(|(key, item)| Ok((Name::new(key), self.value(item)?)));
                Value::Object(fields.collect::<Converted<_>>()?)
            }
        })
    }

    fn pos<T>(&self, node: &Node<T>) -> Pos {
        let start = node.location().and_then(|span| span.line_column(self.0));
        start.map(|start| Pos { line: start.line, column: start.column }).unwrap_or_default()
    }
}

fn name(name: &str, pos: Pos) -> Positioned<Name> {
    Positioned::new(Name::new(name), pos)
}

fn type_condition(on: &str, pos: Pos) -> Positioned<TypeCondition> {
    Positioned::new(TypeCondition { on: name(on, pos) }, pos)
}

fn convert_type(declared: &ast::Type) -> Type {
    let base = match declared.is_list() {
        true => BaseType::List(Box::new(convert_type(declared.item_type()))),
        false => BaseType::Named(Name::new(declared.inner_named_type())),
    };
    Type { base, nullable: !declared.is_non_null() }
}
