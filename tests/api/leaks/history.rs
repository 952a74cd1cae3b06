//! Leak checks for the event log and `asOf`.

use serde_json::{Value, json};

use super::{
    TEST_NODES, Walker, build_document, coverage::record_visited_fields, visibility::TestNode,
};
use crate::harness::field_values;

/// The nodes of the first revision. Sagene starts under Vest, so that it moves into the Øst and
/// Oslo scopes from a parent that they may not see.
pub fn initial_nodes() -> Vec<TestNode> {
    let mut nodes = TEST_NODES.to_vec();
    nodes.iter_mut().find(|node| node.name == "Sagene").unwrap().parent = Some("Bergen");
    nodes
}

impl Walker<'_> {
    pub fn read_history(&mut self, may_read_log: bool) {
        let org = self.visibility.org;
        let in_scope = TEST_NODES.iter().filter(|node| self.visibility.in_scope(node));
        let (own, affiliates): (Vec<_>, Vec<_>) =
            in_scope.partition(|node| self.visibility.in_own_scope(node));
        let histories = |nodes: Vec<&TestNode>| {
            let ids = json!(nodes.iter().map(|node| org.node(node.name)).collect::<Vec<_>>());
            format!(
                "listed: orgNodes(filter: {{ ids: {ids} }}) {{ nodes {{ id history {{ ...EventPage }} }} }}"
            )
        };
        if !affiliates.is_empty() {
            self.query_organization(&histories(affiliates), false);
        }
        let log = "revisions { nodes { number reason changeCount events { ...EventPage } } }
            cursor events { ...EventPage } root { id name history { ...EventPage } }";
        let log = self.query_organization(&format!("{log} {}", histories(own)), may_read_log);
        for answer in [
            &log["cursor"],
            &log["events"],
            &log["revisions"],
            &log["listed"]["nodes"][0]["history"],
        ] {
            assert_eq!(!answer.is_null(), may_read_log, "{log}");
        }
        assert_eq!(
            log["root"]["history"].is_object(),
            may_read_log && self.visibility.scope_root.is_none()
        );

        // The registry view is the same for every role, so `history` is forbidden through it.
        self.query_organization(
            "registryBootstrap { orgNodes { id name history { ...EventPage } } }",
            false,
        );

        let current_nodes = std::mem::replace(&mut self.visibility.nodes, initial_nodes());
        let past = self.without_affiliates(|walker| {
            walker.query_organization("asOf(revision: 1) { ...OrgTree }", may_read_log)
        });
        self.query_organization(
            "asOf(revision: 1) { events { ...EventPage } revisions { nodes { events { ...EventPage } } } }",
            may_read_log,
        );
        assert_eq!(past["asOf"].is_object(), may_read_log);
        let created =
            self.visibility.nodes.iter().filter(|node| self.visibility.in_own_scope(node)).count();
        self.visibility.nodes = current_nodes;

        let query = build_document(
            "subscription($org: ID!, $after: String) {
                nodeChanged(organizationId: $org, after: $after) { ...EventFields }
            }",
        );
        // A subscription allows only one root field, so remove the `__typename` added there.
        let mut stream = self.caller.subscribe(
            &query.replacen("__typename", "", 1),
            json!({ "org": org.id, "after": log["events"]["nodes"][0]["cursor"] }),
        );
        if !may_read_log {
            return assert_eq!(stream.error_code(), "FORBIDDEN");
        }
        let events = &log["events"]["nodes"];
        assert_eq!(
            field_values(events, "kind"),
            [vec!["CREATED"; created], vec!["MOVED"]].concat()
        );
        let revisions = &log["revisions"]["nodes"];
        assert_eq!(field_values(revisions, "changeCount"), [1, created].map(|n| n.to_string()));
        for event in &events.as_array().unwrap()[1..] {
            let data = json!({ "__typename": "Subscription", "nodeChanged": stream.next_item() });
            assert_eq!(&data["nodeChanged"], event);
            record_visited_fields(&data, &mut self.visited_fields);
        }
    }

    /// Reads fields of the organization, and checks the response against the expected visibility.
    pub fn query_organization(&mut self, selection: &str, allowed: bool) -> Value {
        let query =
            format!("{{ organization(id: \"{}\") {{ {selection} }} }}", self.visibility.org.id);
        let mut response = self.caller.graphql(&build_document(&query), json!({}));
        let errors = response["errors"].as_array().cloned().unwrap_or_default();
        assert_eq!(errors.is_empty(), allowed, "{selection}: {response}");
        assert!(
            errors.iter().all(|error| error["extensions"]["code"] == "FORBIDDEN"),
            "{errors:?}"
        );
        assert!(allowed || !response.to_string().contains("NodeEvent"), "{response}");
        self.visibility.check(&response);
        record_visited_fields(&response["data"], &mut self.visited_fields);
        response["data"]["organization"].take()
    }
}
