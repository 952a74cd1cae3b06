//! Makes keys and invitations as any caller, and reads the audit log.

use serde_json::{Value, json};

use super::{Client, Org, Server, sign_token, unix_now};

const PROBLEMS: &str = "userErrors { code status field index message }";
pub const GRANT_FIELDS: &str =
    "id role nodeId expiresAt historyFrom hasBeenUsed user { id subject name }";
pub const KEY_FIELDS: &str = "id name role nodeId expiresAt lastUsedAt createdBy { subject kind }";

impl Server {
    /// Another server on the same database.
    pub fn replica(&self) -> Self {
        Self::spawn(&self.db, &mut self.db.command(&["serve"]))
    }

    /// A client whose token has this name, and the address `SUBJECT@example.org`.
    pub fn named_client(&self, subject: &str, name: &str) -> Client {
        let email = format!("{subject}@example.org");
        let claims =
            json!({ "sub": subject, "name": name, "email": email, "exp": unix_now() + 3600 });
        Client::new(&self.url, Some(sign_token(&claims)))
    }

    /// `created` is the payload of [`create_key`].
    #[track_caller]
    pub fn key_client(&self, created: &Value) -> Client {
        let secret = created["secret"].as_str().unwrap_or_else(|| panic!("no key: {created}"));
        Client::new(&self.url, Some(secret.into()))
    }
}

/// Runs `FIELD(input: …)` in the organization. In `input`, `node` stands for that node's `nodeId`.
#[track_caller]
pub(super) fn create(
    org: &Org,
    caller: &Client,
    (field, kind): (&str, &str),
    mut input: Value,
    selection: &str,
) -> Value {
    if let Some(node) = input.as_object_mut().unwrap().remove("node") {
        input["nodeId"] = json!(node.as_str().map(|name| org.node(name)));
    }
    input["organizationId"] = json!(org.id);
    let query = format!(
        "mutation($input: {kind}!) {{ {field}(input: $input) {{ {selection} {PROBLEMS} }} }}"
    );
    caller.data(&query, json!({ "input": input }))[field].take()
}

#[track_caller]
pub fn create_grant_with(org: &Org, caller: &Client, input: Value) -> Value {
    create(
        org,
        caller,
        ("grantCreate", "GrantCreateInput"),
        input,
        &format!("grant {{ {GRANT_FIELDS} }}"),
    )
}

/// Gives the subject a grant with affiliates, and a client.
#[track_caller]
pub fn grant_with_affiliates(org: &Org, subject: &str, role: &str, node: &str) -> Client {
    let input = json!({ "subject": subject, "role": role, "node": node, "withAffiliates": true });
    assert_eq!(create_grant_with(org, &org.operator, input)["userErrors"], json!([]));
    org.server.client(subject)
}

#[track_caller]
pub fn create_key(org: &Org, caller: &Client, input: Value) -> Value {
    let selection = format!("secret apiKey {{ {KEY_FIELDS} }}");
    create(org, caller, ("apiKeyCreate", "ApiKeyCreateInput"), input, &selection)
}

#[track_caller]
pub fn revoke_key(caller: &Client, created: &Value) -> Value {
    let query = format!(
        "mutation($id: ID!) {{ apiKeyRevoke(id: $id) {{ secret apiKey {{ name }} {PROBLEMS} }} }}"
    );
    caller.data(&query, json!({ "id": created["apiKey"]["id"] }))["apiKeyRevoke"].take()
}

#[track_caller]
pub fn create_invitation(org: &Org, caller: &Client, input: Value) -> Value {
    let selection = "secret invitation { id role nodeId note expiresAt }";
    create(org, caller, ("invitationCreate", "InvitationCreateInput"), input, selection)
}

#[track_caller]
pub fn accept_invitation(caller: &Client, created: &Value) -> Value {
    let query = format!(
        "mutation($secret: String!) {{
            invitationAccept(secret: $secret) {{ grant {{ {GRANT_FIELDS} orgNode {{ name }} }} {PROBLEMS} }}
        }}"
    );
    caller.data(&query, json!({ "secret": created["secret"] }))["invitationAccept"].take()
}

#[track_caller]
pub fn revoke_invitation(caller: &Client, created: &Value) -> Value {
    let query = format!(
        "mutation($id: ID!) {{ invitationRevoke(id: $id) {{ secret invitation {{ id }} {PROBLEMS} }} }}"
    );
    caller.data(&query, json!({ "id": created["invitation"]["id"] }))["invitationRevoke"].take()
}

#[track_caller]
pub fn erase_user(org: &Org, caller: &Client, id: &Value) -> Value {
    let query = format!(
        "mutation($org: ID!, $id: ID!) {{
            userErase(organizationId: $org, userId: $id) {{ affected warnings {{ code message }} {PROBLEMS} }}
        }}"
    );
    caller.data(&query, json!({ "org": org.id, "id": id }))["userErase"].take()
}

#[track_caller]
pub fn user_id(caller: &Client) -> Value {
    caller.data("{ viewer { user { id } } }", json!({}))["viewer"]["user"]["id"].take()
}

/// The log, oldest first, each entry as `ACTOR ACTION USER ROLE NODE CAUSE` without the parts that it
/// lacks. It is read in small pages.
#[track_caller]
pub fn audit_log(org: &Org, caller: &Client) -> Vec<String> {
    let (mut lines, mut after) = (Vec::new(), Value::Null);
    let name = |user: &Value| match user["kind"].as_str() {
        Some("ERASED") => json!("(erased)"),
        Some("API_KEY") => user["name"].clone(),
        _ => user["subject"].clone(),
    };
    loop {
        let selection = format!(
            "auditLog(first: 3, after: {after}) {{ pageInfo {{ hasNextPage endCursor }} nodes {{
                actor {{ kind subject name }} action user {{ kind subject name }} role orgNode {{ name }} detail
            }} }}"
        );
        let page = &org.read(caller, &selection)["auditLog"];
        for entry in page["nodes"].as_array().unwrap() {
            let parts = [
                &name(&entry["actor"]),
                &entry["action"],
                &name(&entry["user"]),
                &entry["role"],
                &entry["orgNode"]["name"],
                &entry["detail"]["nodeName"],
                &entry["detail"]["cause"],
            ];
            lines.insert(
                0,
                parts.iter().filter_map(|part| part.as_str()).collect::<Vec<_>>().join(" "),
            );
        }
        if page["pageInfo"]["hasNextPage"] == false {
            return lines;
        }
        after = page["pageInfo"]["endCursor"].clone();
    }
}
