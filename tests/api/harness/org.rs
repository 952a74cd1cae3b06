//! A test organization, built from an indented outline. Tests refer to its nodes by name.

use serde_json::{Value, json};
use uuid::Uuid;

use super::{Client, Server, field_values};

/// Selects the fields of a `ChangePayload` that do not read the tree.
pub const OUTCOME: &str = "applied diffCount diff { kind nodeId changedFields }
    userErrors { code message status field nodeId index childCount }
    warnings { code message status field nodeId index }";

pub const NORGE: &str = "
    Norge
      Vest
        Bergen
      Øst
        Oslo
          Sagene
";

pub struct Org<'a> {
    pub id: String,
    pub slug: String,
    pub server: &'a Server,
    pub operator: Client,
}

impl Server {
    /// Creates an organization from an outline: one name per line, indented two spaces per level.
    pub fn org(&self, outline: &str) -> Org<'_> {
        let operator = self.operator();
        let slug = format!("org-{}", Uuid::new_v4().simple());
        let created = operator.data(
            "mutation($slug: String!) {
                organizationCreate(input: { slug: $slug, name: \"Test\" }) { organization { id } }
            }",
            json!({ "slug": slug }),
        );
        let id = created["organizationCreate"]["organization"]["id"].as_str().unwrap().into();
        let org = Org { id, slug, server: self, operator };

        let mut ancestors: Vec<&str> = Vec::new();
        let mut changes = Vec::new();
        for (depth, name) in parse_outline(outline) {
            ancestors.truncate(depth);
            changes.push(org.create(name, ancestors.last().copied()));
            ancestors.push(name);
        }
        org.change(&changes);
        org
    }

    /// An organization that another server on this database has made.
    pub fn org_like(&self, org: &Org) -> Org<'_> {
        Org { id: org.id.clone(), slug: org.slug.clone(), server: self, operator: self.operator() }
    }
}

impl Org<'_> {
    /// The id for a node name. It is derived from the name, so it is known before the node exists.
    pub fn node(&self, name: &str) -> String {
        Uuid::new_v5(&self.id.parse().unwrap(), name.as_bytes()).to_string()
    }

    pub fn create(&self, name: &str, parent: Option<&str>) -> Value {
        let parent = parent.map(|parent| self.node(parent));
        let id = self.node(name);
        json!({ "create": { "id": id, "parentId": parent, "name": name, "nodeType": "REGION" } })
    }

    pub fn update(&self, name: &str, mut fields: Value) -> Value {
        fields["id"] = self.node(name).into();
        json!({ "update": fields })
    }

    pub fn move_under(&self, name: &str, parent: &str) -> Value {
        json!({ "move": { "id": self.node(name), "parentId": self.node(parent) } })
    }

    pub fn delete(&self, name: &str) -> Value {
        json!({ "delete": { "id": self.node(name) } })
    }

    pub fn merge(&self, name: &str, into: &str) -> Value {
        json!({ "merge": { "id": self.node(name), "intoId": self.node(into) } })
    }

    pub fn rename(&self, name: &str, new_name: &str) -> Value {
        self.update(name, json!({ "name": new_name }))
    }

    pub fn affiliate(&self, name: &str, other: Option<&str>) -> Value {
        self.update(name, json!({ "affiliationId": other.map(|other| self.node(other)) }))
    }

    /// Sends one batch as `caller`, and returns its [`OUTCOME`].
    #[track_caller]
    pub fn apply(&self, caller: &Client, changes: &[Value]) -> Value {
        let query = format!(
            "mutation($org: ID!, $changes: [ChangeInput!]!) {{
                changesApply(organizationId: $org, changes: $changes) {{ {OUTCOME} }}
            }}"
        );
        caller.data(&query, json!({ "org": self.id, "changes": changes }))["changesApply"].take()
    }

    /// Sends one batch as the operator, and asserts that it is applied.
    #[track_caller]
    pub fn change(&self, changes: &[Value]) -> Value {
        let outcome = self.apply(&self.operator, changes);
        assert_eq!(outcome["applied"], true, "{}", outcome["userErrors"]);
        outcome
    }

    /// Grants `subject` a role on the named node, or on the whole organization, and returns a
    /// client for that subject.
    #[track_caller]
    pub fn grant(&self, subject: &str, role: &str, node: Option<&str>) -> Client {
        let node = node.map(|name| self.node(name));
        let input =
            json!({ "organizationId": self.id, "subject": subject, "role": role, "nodeId": node });
        let granted = self.operator.data(
            "mutation($input: GrantCreateInput!) { grantCreate(input: $input) { userErrors { message } } }",
            json!({ "input": input }),
        );
        assert_eq!(granted["grantCreate"]["userErrors"], json!([]));
        self.server.client(subject)
    }

    /// Fields of this organization, as `caller` sees them.
    #[track_caller]
    pub fn read(&self, caller: &Client, selection: &str) -> Value {
        let query = format!("{{ organization(id: \"{}\") {{ {selection} }} }}", self.id);
        caller.data(&query, json!({}))["organization"].take()
    }

    pub fn revision(&self) -> i64 {
        self.read(&self.operator, "revision")["revision"].as_i64().unwrap()
    }

    /// Asserts the whole tree that `caller` sees from the root, breadcrumbs included.
    #[track_caller]
    pub fn assert_tree(&self, caller: &Client, outline: &str) {
        let read = self.read(caller, "root { subtree { nodes { name depth } } }");
        let nodes = read["root"]["subtree"]["nodes"].as_array().cloned().unwrap_or_default();
        let actual = nodes
            .iter()
            .map(|node| (node["depth"].as_u64().unwrap() as usize, node["name"].as_str().unwrap()));
        assert_eq!(actual.collect::<Vec<_>>(), parse_outline(outline));
    }
}

/// Fields of the named node, as the operator sees them.
#[track_caller]
pub fn read_node(org: &Org, name: &str, selection: &str) -> Value {
    let selection = format!("orgNode(id: \"{}\") {{ {selection} }}", org.node(name));
    org.read(&org.operator, &selection)["orgNode"].take()
}

/// The codes of a payload's `userErrors`.
#[track_caller]
pub fn user_error_codes(payload: &Value) -> Vec<String> {
    field_values(&payload["userErrors"], "code")
}

fn parse_outline(outline: &str) -> Vec<(usize, &str)> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let lines: Vec<_> = outline.lines().filter(|line| !line.trim().is_empty()).collect();
    let margin = lines.first().map_or(0, |line| indent(line));
    lines.iter().map(|line| ((indent(line) - margin) / 2, line.trim())).collect()
}
