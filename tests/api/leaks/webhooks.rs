//! Leak checks for webhooks. Only a person who is an admin of the whole organization learns of one.

use serde_json::json;

use super::{Walker, build_document};
use crate::harness::*;

const CREATE: &str = "mutation($input: WebhookCreateInput!) {
    webhookCreate(input: $input) { secret webhook { id url subtree } userErrors { ...ProblemFields } }
}";
const CHANGE: &str = "mutation($id: ID!) {
    webhookUpdate(input: { id: $id, enabled: false }) { webhook { url subtree } userErrors { ...ProblemFields } }
    webhookTest(id: $id) { delivered error userErrors { ...ProblemFields } }
    webhookRotateSecret(id: $id) { secret webhook { url subtree } userErrors { ...ProblemFields } }
    webhookDelete(id: $id) { webhook { url subtree } userErrors { ...ProblemFields } }
}";
const CHANGES: [&str; 4] = ["webhookUpdate", "webhookTest", "webhookRotateSecret", "webhookDelete"];

impl Walker<'_> {
    pub fn walk_webhooks(&mut self, manages_access: bool) {
        let (org, receiver) = (self.visibility.org, Receiver::start());
        let is_allowed = manages_access && self.visibility.scope_root.is_none();
        let input = json!({ "url": receiver.url, "subtree": org.node("Vest") });
        let created = create_webhook(org, &org.operator, input);

        let query = format!(
            "{{ organization(id: {}) {{ webhooks {{ {WEBHOOK_FIELDS} }} auditLog {{ nodes {{ detail }} }} }} }}",
            json!(org.id)
        );
        let read = self.query_and_check(&query, json!({}));
        assert_eq!(read["organization"]["webhooks"].is_array(), is_allowed);
        assert_eq!(read.to_string().matches(&receiver.url).count(), if is_allowed { 2 } else { 0 });

        // Also on her own node, and for a node that does not exist.
        for subtree in [self.visibility.scope_root, Some("Vest"), Some("Atlantis")] {
            let subtree = subtree.map(|name| org.node(name));
            let input =
                json!({ "organizationId": org.id, "url": receiver.url, "subtree": subtree });
            let own = &self.query_and_check(CREATE, json!({ "input": input }))["webhookCreate"];
            let expected = match (is_allowed, subtree == Some(org.node("Atlantis"))) {
                (false, _) => "FORBIDDEN",
                (true, true) => "NOT_FOUND",
                (true, false) => "",
            };
            assert_eq!(user_error_codes(own).concat(), expected);
            if expected.is_empty() {
                act_on_webhook(&self.caller, own, "webhookDelete");
            }
        }
        let variables = json!({ "id": created["webhook"]["id"] });
        let answers = self.query_and_check(CHANGE, variables.clone());
        for field in CHANGES {
            let expected = if is_allowed { "" } else { "NOT_FOUND" };
            assert_eq!(user_error_codes(&answers[field]).concat(), expected, "{field}");
        }
        if !is_allowed {
            act_on_webhook(&org.operator, &created, "webhookDelete");
            assert_eq!(
                answers,
                self.query_and_check(CHANGE, variables),
                "a hidden one looks like none"
            );
        }
    }
}

#[test]
fn a_webhook_gets_nothing_of_another_organization_and_no_name_of_a_person() {
    let (server, receiver) = (Server::start_for_webhooks(), Receiver::start());
    let (org, other) = (server.org(NORGE), server.org("Sverige"));
    org.grant("kari", "ORG_ADMIN", None);
    let (kari, stranger) =
        (server.named_client("kari", "Kari Nordmann"), other.grant("sven", "ORG_ADMIN", None));
    let created = create_webhook(&org, &kari, json!({ "url": receiver.url }));
    let answers = stranger.data(&build_document(CHANGE), json!({ "id": created["webhook"]["id"] }));
    for field in CHANGES {
        assert_eq!(user_error_codes(&answers[field]), ["NOT_FOUND"]);
    }
    let foreign = json!({ "url": receiver.url, "subtree": org.node("Oslo") });
    assert_eq!(
        user_error_codes(&create_webhook(&other, &stranger, foreign.clone())),
        ["NOT_FOUND"]
    );
    assert_eq!(user_error_codes(&create_webhook(&org, &stranger, foreign)), ["NOT_FOUND"]);

    other.change(&[other.create("Skåne", Some("Sverige"))]);
    org.apply(&kari, &[org.create("Nord", Some("Norge"))]);
    let body = receiver.next_body();
    assert_eq!(field_values(&body["data"]["events"], "nodeId"), [org.node("Nord")]);
    assert_eq!(body["data"]["events"][0]["actor"], json!({ "id": user_id(&kari) }));
    assert!(!body.to_string().to_lowercase().contains("kari"));
}
