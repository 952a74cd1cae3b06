//! Gives and revokes grants as any caller.

use serde_json::{Value, json};

use super::{Client, Org};

const PAYLOAD: &str = "grant { id organizationId role nodeId user { subject } }
    userErrors { code } warnings { code field }";

#[track_caller]
pub fn create_grant(
    org: &Org,
    caller: &Client,
    subject: &str,
    role: &str,
    node: Option<&str>,
) -> Value {
    let node = node.map(|name| org.node(name));
    let input =
        json!({ "organizationId": org.id, "subject": subject, "role": role, "nodeId": node });
    let query = format!(
        "mutation($input: GrantCreateInput!) {{ grantCreate(input: $input) {{ {PAYLOAD} }} }}"
    );
    caller.data(&query, json!({ "input": input }))["grantCreate"].take()
}

/// `created` is the payload of [`create_grant`].
#[track_caller]
pub fn delete_grant(caller: &Client, created: &Value) -> Value {
    let query = format!("mutation($id: ID!) {{ grantDelete(id: $id) {{ {PAYLOAD} }} }}");
    caller.data(&query, json!({ "id": created["grant"]["id"] }))["grantDelete"].take()
}
