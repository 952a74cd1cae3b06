//! Leak checks for grants, keys, invitations and the audit log.

use serde_json::{Value, json};

use super::{TEST_NODES, Walker};
use crate::harness::{Org, create_invitation, create_key, user_error_codes, user_id};

const LISTS: [(&str, &str); 5] = [
    ("grants", "{ ...GrantFields }"),
    ("grantList", "{ totalCount nodes { ...GrantFields } }"),
    ("apiKeys", "{ ...KeyFields }"),
    ("invitations", "{ ...InvitationFields }"),
    ("auditLog", "{ nodes { nodeId orgNode { ...NodeFields } user { subject name } detail } }"),
];

/// Gives each node a grant, a key and an invitation, whose texts name that node.
pub fn add_neighbours(org: &Org) {
    for node in TEST_NODES {
        let text = node.external_id();
        org.grant(&format!("neighbour {text}"), "INTEGRATION", Some(node.name));
        create_key(org, &org.operator, json!({ "name": text, "node": node.name }));
        create_invitation(
            org,
            &org.operator,
            json!({ "role": "PEER_MENTOR", "note": text, "node": node.name }),
        );
    }
}

impl Walker<'_> {
    pub fn read_access(&mut self, manages_access: bool) {
        let in_scope = TEST_NODES.iter().filter(|node| self.visibility.in_own_scope(node)).count();
        let lists: String =
            LISTS.iter().map(|(field, selection)| format!("{field} {selection}")).collect();
        let query =
            format!("{{ organization(id: {}) {{ {lists} }} }}", json!(self.visibility.org.id));
        let read = &self.query_and_check(&query, json!({}))["organization"];
        let count = |list: &Value| list.get("nodes").unwrap_or(list).as_array().map(Vec::len);
        // The caller's own grant is there too, with its entry and that of its invitation.
        let expected = [in_scope + 1, in_scope + 1, in_scope, in_scope, 3 * in_scope + 2];
        assert_eq!(
            LISTS.map(|(field, _)| count(&read[field])),
            expected.map(|count| manages_access.then_some(count))
        );
        assert_eq!(read["grantList"]["totalCount"], json!(manages_access.then_some(in_scope + 1)));
    }

    pub fn give_access(&mut self, manages_access: bool) {
        let org = self.visibility.org;
        let data = self.query_and_check(
            r#"mutation($org: ID!, $node: ID!) {
                grantCreate(
                    input: { organizationId: $org, subject: "guest ", role: PEER_MENTOR, nodeId: $node }
                ) { ...GrantResult }
                apiKeyCreate(input: { organizationId: $org, name: "App", nodeId: $node }) { ...KeyResult }
                invitationCreate(input: { organizationId: $org, role: PEER_MENTOR, nodeId: $node }) {
                    ...InvitationResult
                }
                invitationsCreate(input: { organizationId: $org, role: PEER_MENTOR, nodeIds: [$node] }) {
                    links { invitation { ...InvitationFields } } userErrors { ...ProblemFields }
                }
            }"#,
            json!({ "org": org.id, "node": org.node("Sagene") }),
        );
        for (field, payload) in
            data.as_object().unwrap().iter().filter(|(_, value)| value.is_object())
        {
            assert_eq!(user_error_codes(payload).is_empty(), manages_access, "{field}");
        }
    }

    pub fn revoke_access(&mut self, manages_access: bool) {
        let org = self.visibility.org;
        let all = org.read(
            &org.operator,
            "grants { id nodeId user { subject } } apiKeys { id nodeId } invitations { id nodeId }",
        );
        for (list, mutation, result) in [
            ("grants", "grantDelete", "GrantResult"),
            ("apiKeys", "apiKeyRevoke", "KeyResult"),
            ("invitations", "invitationRevoke", "InvitationResult"),
        ] {
            for item in all[list]
                .as_array()
                .unwrap()
                .iter()
                .filter(|item| item["user"]["subject"] != org.slug)
            {
                let operation =
                    format!("mutation($id: ID!) {{ {mutation}(id: $id) {{ ...{result} }} }}");
                let data = self.query_and_check(&operation, json!({ "id": item["id"] }));
                let node = TEST_NODES.iter().find(|node| item["nodeId"] == org.node(node.name));
                let allowed =
                    manages_access && node.is_some_and(|node| self.visibility.in_own_scope(node));
                assert_eq!(
                    user_error_codes(&data[mutation]).is_empty(),
                    allowed,
                    "{mutation} {item}"
                );
            }
        }
    }

    /// The user has made the keys on every node, which the warnings name.
    pub fn erase(&mut self, is_admin: bool, manages_access: bool) {
        let org = self.visibility.org;
        let data = self.query_and_check(
            r#"mutation($org: ID!, $user: ID!, $node: ID!) {
                userErase(organizationId: $org, userId: $user) {
                    userErrors { ...ProblemFields } warnings { ...ProblemFields }
                }
                metadataErase(organizationId: $org, nodeId: $node, keys: ["phone"]) {
                    userErrors { ...ProblemFields }
                }
            }"#,
            json!({ "org": org.id, "user": user_id(&org.operator), "node": org.node("Sagene") }),
        );
        let is_unscoped = self.visibility.scope_root.is_none();
        let allowed =
            ["userErase", "metadataErase"].map(|field| user_error_codes(&data[field]).is_empty());
        assert_eq!(allowed, [manages_access && is_unscoped, is_admin && is_unscoped]);
    }

    /// Looks at an invitation for the role in the scope, and accepts it.
    pub fn accept_invitation(&mut self, role: &str) {
        let org = self.visibility.org;
        let input = json!({ "role": role, "node": self.visibility.scope_root, "withAffiliates": self.visibility.with_affiliates });
        let variables = json!({ "secret": create_invitation(org, &org.operator, input)["secret"] });
        let query = "query($secret: String!) { invitation(secret: $secret) { nodeId nodeName } }";
        let preview = self.query_and_check(query, variables.clone());
        assert_eq!(preview["invitation"]["nodeName"], json!(self.visibility.scope_root));
        let mutation =
            "mutation($secret: String!) { invitationAccept(secret: $secret) { ...GrantResult } }";
        assert!(self.query_and_check(mutation, variables)["invitationAccept"]["grant"].is_object());
    }
}
