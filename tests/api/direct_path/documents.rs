//! Random valid queries. They follow `schema.graphql`, so a new field is selected without a change
//! here, unless it requires an argument that this file has no value for.

use std::sync::LazyLock;

use apollo_compiler::{Schema, ast::FieldDefinition};
use fastrand::Rng;
use serde_json::{Map, Value, json};

static SCHEMA: LazyLock<Schema> =
    LazyLock::new(|| Schema::parse(include_str!("../../../schema.graphql"), "schema").unwrap());

/// They need the database, and so the resolvers. They are selected less often.
const SLOW_FIELDS: [&str; 18] = [
    "viewer",
    "asOf",
    "history",
    "events",
    "revisions",
    "grants",
    "grantList",
    "invitations",
    "apiKeys",
    "auditLog",
    "people",
    "integrity",
    "activities",
    "bufdirReport",
    "periods",
    "activityChanges",
    "plans",
    "webhooks",
];
const MAX_DEPTH: usize = 6;

/// What the arguments are chosen from.
pub struct Choices {
    pub organization: String,
    pub slug: String,
    pub nodes: Vec<String>,
    pub cursors: Vec<String>,
}

pub struct Generator<'a> {
    rng: &'a mut Rng,
    choices: &'a Choices,
    definitions: Vec<String>,
    variables: Map<String, Value>,
    fragments: Vec<String>,
    aliases: usize,
}

impl<'a> Generator<'a> {
    /// The body of a request.
    pub fn request(rng: &'a mut Rng, choices: &'a Choices) -> String {
        let (definitions, variables, fragments) = Default::default();
        let mut generator = Self { rng, choices, definitions, variables, fragments, aliases: 0 };
        let selections = generator.selections("Query", 0);
        let Self { definitions, variables, fragments, .. } = generator;
        let query =
            format!("query{} {selections} {}", in_brackets(&definitions), fragments.join(" "));
        json!({ "query": query, "variables": variables }).to_string()
    }

    fn selections(&mut self, on: &str, depth: usize) -> String {
        let count = if depth == 0 { self.pick(&[1, 1, 1, 1, 2]) } else { self.rng.usize(1..=5) };
        let selections: Vec<_> = (0..count).map(|_| self.selection(on, depth)).collect();
        format!("{{ {} }}", selections.join(" "))
    }

    fn selection(&mut self, on: &str, depth: usize) -> String {
        let is_node = on == "OrgNode" || on == "Organization";
        let Some(object) = SCHEMA.get_object(on) else {
            let object = self.pick(&["OrgNode", "OrgNode", "Organization"]);
            return format!("... on {object} {}", self.selections(object, depth + 1));
        };
        match self.rng.u8(..24) {
            0 => format!("__typename {}", self.directive()),
            1 if is_node => "... on Node { id }".into(),
            2 if depth < MAX_DEPTH => {
                format!("... {} {}", self.directive(), self.selections(on, depth + 1))
            }
            3 if depth < MAX_DEPTH => {
                let selections = self.selections(on, depth + 1);
                let name = format!("F{}", self.fragments.len());
                self.fragments.push(format!("fragment {name} on {on} {selections}"));
                format!("...{name} {}", self.directive())
            }
            _ => {
                let field = self.rng.choice(object.fields.values()).unwrap();
                self.field(field, depth).unwrap_or_else(|| match depth < MAX_DEPTH {
                    true => self.selection(on, depth),
                    false => "__typename".into(),
                })
            }
        }
    }

    fn field(&mut self, field: &FieldDefinition, depth: usize) -> Option<String> {
        let inner = field.ty.inner_named_type();
        let is_leaf = SCHEMA.types[inner].is_leaf();
        let is_rare = SLOW_FIELDS.contains(&field.name.as_str());
        if (!is_leaf && depth >= MAX_DEPTH) || (is_rare && self.rng.u8(..8) > 0) {
            return None;
        }
        let values = self.argument_values(field)?;
        let arguments: Vec<_> = (values.into_iter())
            .map(|(name, value)| {
                let declared = field.argument_by_name(name).unwrap().ty.to_string();
                format!("{name}: {}", self.literal_or_variable(&declared, &value))
            })
            .collect();
        // Fields with the same key are merged, which takes equal arguments.
        self.aliases += 1;
        let has_alias = !field.arguments.is_empty() || self.rng.u8(..5) == 0;
        let alias = if has_alias { format!("a{}: ", self.aliases) } else { String::new() };
        let selections = if is_leaf { String::new() } else { self.selections(inner, depth + 1) };
        let (arguments, directive) = (in_brackets(&arguments), self.directive());
        Some(format!("{alias}{}{arguments} {directive} {selections}", field.name))
    }

    fn argument_values(&mut self, field: &FieldDefinition) -> Option<Vec<(&'static str, Value)>> {
        let node = json!(self.rng.choice(&self.choices.nodes));
        let organization = json!(self.choices.organization);
        let mut choices = match (field.name.as_str(), self.rng.u8(..4)) {
            _ if field.arguments.is_empty() => vec![],
            ("organization", 0) => vec![("slug", json!(self.choices.slug))],
            ("organization", _) | ("node", 0) => vec![("id", organization)],
            ("orgNode", 0) if field.arguments.len() > 1 => vec![("externalId", json!("Ø"))],
            ("orgNode", 1) if field.arguments.len() > 1 => vec![("bufdirUnitId", json!("B-1.a"))],
            ("orgNode" | "node", _) => vec![("id", node)],
            ("search", _) => vec![("text", json!(self.pick(&["e", "ø", "null", "\"", ""])))],
            ("asOf", _) => vec![("revision", json!(self.rng.u8(1..4)))],
            _ => vec![],
        };
        let filter = self.pick(&[
            json!({ "status": ["ACTIVE"] }),
            json!({ "status": "ARCHIVED" }),
            json!({ "depth": [1, 2], "nodeType": ["REGION", "LOCAL_CHAPTER"] }),
            json!({ "hasBufdirUnitId": false, "depth": null }),
            json!({ "text": "o e", "effectiveStatus": ["ACTIVE", "ARCHIVED"] }),
            json!({ "ids": self.choices.nodes[..3] }),
            Value::Null,
        ]);
        let optional = [
            ("filter", filter, 2),
            ("first", json!(self.pick(&[0, 1, 2, 2, 3, 3, 5, 5, 9, 9, -1])), 2),
            ("levels", json!(self.rng.u8(..3)), 3),
            ("orderBy", json!(self.pick(&["TREE", "DISPLAY_NAME"])), 3),
            ("language", json!(self.pick(&["NB", "EN"])), 2),
            ("after", json!(self.rng.choice(&self.choices.cursors)), 5),
        ];
        for (name, value, one_in) in optional {
            if field.argument_by_name(name).is_some() && self.rng.u8(..one_in) == 0 {
                choices.push((name, value));
            }
        }
        let mut required = field.arguments.iter().filter(|argument| argument.is_required());
        required
            .all(|needed| choices.iter().any(|(name, _)| needed.name == *name))
            .then_some(choices)
    }

    fn literal_or_variable(&mut self, declared: &str, value: &Value) -> String {
        match (self.rng.u8(..8), value) {
            (0..3, _) => self.variable(declared, Some(value)),
            (3, _) if ["NodeFilter", "String"].contains(&declared) && !value.is_string() => {
                self.variable(declared, None)
            }
            (4, Value::Object(_)) => {
                let status = self.rng.bool().then(|| json!("INACTIVE"));
                format!("{{ status: {} }}", self.variable("[NodeStatus!]", status.as_ref()))
            }
            (_, Value::String(_)) if ["Language!", "NodeOrder!"].contains(&declared) => {
                without_quotes(value)
            }
            (_, Value::Object(fields))
                if fields.contains_key("text") || fields.contains_key("ids") =>
            {
                self.variable(declared, Some(value))
            }
            (_, Value::Object(_)) => without_quotes(value),
            _ => value.to_string(),
        }
    }

    /// One without a value is declared, and left out of the request.
    fn variable(&mut self, declared: &str, value: Option<&Value>) -> String {
        let name = format!("v{}", self.definitions.len());
        self.definitions.push(format!("${name}: {declared}"));
        self.variables.extend(value.map(|value| (name.clone(), value.clone())));
        format!("${name}")
    }

    fn directive(&mut self) -> String {
        if self.rng.u8(..10) > 0 {
            return String::new();
        }
        let (name, condition) = (self.pick(&["skip", "include"]), json!(self.rng.bool()));
        format!("@{name}(if: {})", self.literal_or_variable("Boolean!", &condition))
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        self.rng.choice(choices).unwrap().clone()
    }
}

/// JSON as a GraphQL literal, where all its strings are keys or enum values.
fn without_quotes(value: &Value) -> String {
    value.to_string().replace('"', "")
}

fn in_brackets(items: &[String]) -> String {
    if items.is_empty() { String::new() } else { format!("({})", items.join(", ")) }
}
