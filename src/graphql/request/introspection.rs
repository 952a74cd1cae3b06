//! The parts of graphql-js's introspection query that the two libraries here do not know.
//!
//! apollo-compiler, which validates, lacks `isOneOf`. Both it and async-graphql lack the deprecation
//! of directives. No directive of this schema is deprecated, so those answers are filled in here.

use apollo_compiler::{Schema, name, schema::ExtendedType, validation::Valid};
use async_graphql::{
    Name, Positioned, Value,
    parser::types::{Field, Selection, SelectionSet},
};

const ADDITIONS: &str = "
    type Type { isOneOf: Boolean }
    type Schema { directives(includeDeprecated: Boolean! = false): [__Directive!]! }
    type Directive { isDeprecated: Boolean!, deprecationReason: String }
";

/// No type of the schema has more wrappers than `[T!]!`, so `ofType` is null from here on.
pub const MAX_TYPE_WRAPPERS: usize = 3;

/// The schema that documents are validated against.
pub fn extend(schema: Valid<Schema>) -> anyhow::Result<Valid<Schema>> {
    let additions = Schema::parse(ADDITIONS, "additions").map_err(|e| anyhow::anyhow!("{e}"))?;
    let mut schema = schema.into_inner();
    for (built_in, added) in [
        (name!("__Type"), "Type"),
        (name!("__Schema"), "Schema"),
        (name!("__Directive"), "Directive"),
    ] {
        if let Some(ExtendedType::Object(object)) = schema.types.get_mut(&built_in)
            && let Some(added) = additions.get_object(added)
        {
            object.make_mut().fields.extend(added.fields.clone());
        }
    }
    Ok(Valid::assume_valid(schema))
}

/// A value for one key of each directive in a response: the keys of `__schema`, of `directives` and
/// of the field, and that value.
pub struct DirectiveAnswer([Name; 3], Value);

/// Replaces the fields that async-graphql lacks with `__typename`, which keeps their places in the
/// response. `root` must be flattened.
pub fn take_directive_fields(root: &mut SelectionSet) -> Vec<DirectiveAnswer> {
    let mut answers = Vec::new();
    for schema in fields(root).filter(|field| field.name.node == "__schema") {
        let schema_key = schema.response_key().node.clone();
        for list in fields(&mut schema.selection_set.node).filter(|f| f.name.node == "directives") {
            let list_key = list.response_key().node.clone();
            list.arguments.clear();
            for field in fields(&mut list.selection_set.node) {
                let value = match field.name.node.as_str() {
                    "isDeprecated" => Value::Boolean(false),
                    "deprecationReason" => Value::Null,
                    _ => continue,
                };
                let key = field.response_key().clone();
                let path = [schema_key.clone(), list_key.clone(), key.node.clone()];
                answers.push(DirectiveAnswer(path, value));
                (field.alias, field.name.node) = (Some(key), Name::new("__typename"));
            }
        }
    }
    answers
}

impl DirectiveAnswer {
    pub fn fill_in(&self, data: &mut Value) {
        let Self([schema, list, field], value) = self;
        if let Some(Value::List(directives)) = entry(data, schema).and_then(|s| entry(s, list)) {
            for place in directives.iter_mut().filter_map(|directive| entry(directive, field)) {
                *place = value.clone();
            }
        }
    }
}

fn fields(set: &mut SelectionSet) -> impl Iterator<Item = &mut Field> {
    set.items.iter_mut().filter_map(|selection| match &mut selection.node {
        Selection::Field(Positioned { node, .. }) => Some(node),
        _ => None,
    })
}

fn entry<'a>(object: &'a mut Value, key: &Name) -> Option<&'a mut Value> {
    if let Value::Object(entries) = object { entries.get_mut(key) } else { None }
}

#[cfg(test)]
mod tests {
    use crate::graphql::sdl;

    #[test]
    fn the_schema_has_no_list_of_lists_and_no_deprecated_directive() {
        let sdl = sdl();
        assert!(!sdl.contains("[["), "raise MAX_TYPE_WRAPPERS");
        let mut directives = sdl.lines().filter_map(|line| line.strip_prefix("directive @"));
        assert!(directives.all(|definition| !definition.contains("@deprecated")));
    }
}
