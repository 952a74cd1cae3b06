//! Leak checks for activities and the Bufdir report.

use serde_json::{Value, json};

use super::{TEST_NODES, Walker, visibility::TestNode};
use crate::{
    activity::{YEAR, as_list, delete_activities, store_activities},
    harness::{field_values, user_error_codes},
};

/// A distinct power of two for each node, so that a sum identifies the nodes in it.
fn activity_count(node: &TestNode) -> i64 {
    1 << TEST_NODES.iter().position(|other| other.name == node.name).unwrap()
}

impl Walker<'_> {
    /// Each node temporarily gets one activity. It reuses the node's external id and metadata as
    /// its own id and kind, so the text search for leaks covers activities too.
    pub fn walk_activity(&mut self, role: &str) {
        let org = self.visibility.org;
        let entries = TEST_NODES.map(|node| {
            json!({
                "externalId": node.external_id(), "nodeId": org.node(node.name),
                "kind": node.metadata(), "occurredOn": "2026-06-15", "count": activity_count(&node),
            })
        });
        store_activities(org, &entries);
        let may_use_activities = role != "PEER_MENTOR";
        self.read_activity(may_use_activities);
        self.read_report(may_use_activities && role != "COORDINATOR");
        self.walk_periods(role, &entries);
        self.write_activity(&entries, may_use_activities);
        let ids = TEST_NODES.map(|node| node.external_id());
        delete_activities(org, &org.operator, "app", &ids.each_ref().map(String::as_str));
    }

    pub(super) fn expected_subtree_count(&self, subtree_root: &TestNode) -> i64 {
        let is_counted = |node: &&TestNode| {
            self.visibility.in_scope(node) && self.visibility.is_within(node, subtree_root)
        };
        TEST_NODES.iter().filter(is_counted).map(activity_count).sum()
    }

    fn expected_count_with_affiliates(&self, top: &TestNode) -> i64 {
        let visibility = &self.visibility;
        let is_affiliate = |node: &&TestNode| {
            let other = TEST_NODES.iter().find(|other| Some(other.name) == node.affiliation);
            visibility.in_scope(node)
                && other.is_some_and(|other| {
                    visibility.is_visible(other) && visibility.is_within(other, top)
                })
        };
        let tops = || TEST_NODES.iter().filter(is_affiliate).chain([top]);
        let is_counted = |node: &&TestNode| {
            visibility.in_scope(node) && tops().any(|top| visibility.is_within(node, top))
        };
        TEST_NODES.iter().filter(is_counted).map(activity_count).sum()
    }

    pub(super) fn scope_root(&self) -> &'static TestNode {
        let is_root = |node: &&TestNode| Some(node.name) == self.visibility.scope_root;
        TEST_NODES.iter().find(is_root).unwrap_or(&TEST_NODES[0])
    }

    fn read_activity(&mut self, allowed: bool) {
        let sums = format!(
            "id name activity({YEAR}) {{
                own {{ count }} subtree {{ count }} withAffiliates {{ count }} byKind {{ kind totals {{ count }} }}
                byDepth {{ totals {{ count }} }} byNodeType {{ totals {{ count }} }}
                byMonth {{ totals {{ count }} }}
            }}"
        );
        let entries = "activities { nodes { externalId nodeId kind } edges { node { nodeId } } }";
        let selection =
            format!("root {{ {sums} }} orgNodes {{ totalCount nodes {{ {sums} {entries} }} }}");
        let read = self.query_organization(&selection, allowed);
        for actual in as_list(&read["orgNodes"]["nodes"]).iter().chain([&read["root"]]) {
            let activity = &actual["activity"];
            if !allowed {
                assert!(activity.is_null() && actual["activities"].is_null(), "{actual}");
                continue;
            }
            let node = TEST_NODES
                .iter()
                .find(|node| actual["id"] == self.visibility.org.node(node.name))
                .unwrap();
            let own = if self.visibility.in_scope(node) { activity_count(node) } else { 0 };
            assert_eq!(activity["own"]["count"], own, "{}", node.name);
            assert_eq!(
                activity["subtree"]["count"],
                self.expected_subtree_count(node),
                "{}",
                node.name
            );
            assert_eq!(
                activity["withAffiliates"]["count"],
                self.expected_count_with_affiliates(node),
                "{}",
                node.name
            );
            for split in ["byKind", "byDepth", "byNodeType", "byMonth"] {
                let parts = as_list(&activity[split])
                    .iter()
                    .map(|part| part["totals"]["count"].as_i64().unwrap());
                assert_eq!(
                    parts.sum::<i64>(),
                    self.expected_subtree_count(node),
                    "{split} of {}",
                    node.name
                );
            }
            if let Some(page) = actual.get("activities") {
                assert_eq!(field_values(&page["nodes"], "externalId"), [node.external_id()]);
            }
        }
    }

    fn read_report(&mut self, allowed: bool) {
        let scope_root = self.scope_root();
        let selection = format!(
            "bufdirReport({YEAR}, subtree: {:?}) {{
                total {{ count }} unassignedContributors {{ orgNode {{ ...NodeFields }} }}
                units {{
                    bufdirUnitId orgNode {{ ...NodeRelatives }} byKind {{ kind }}
                    contributors {{ orgNode {{ ...NodeFields }} }}
                }}
            }}",
            self.visibility.org.node(scope_root.name)
        );
        let read = self.query_organization(&selection, allowed);
        assert_eq!(
            read["bufdirReport"]["total"]["count"],
            json!(allowed.then(|| self.expected_subtree_count(scope_root)))
        );
    }

    fn write_activity(&mut self, entries: &[Value], allowed: bool) {
        let org = self.visibility.org;
        let outcome = "{ affected userErrors { code message } warnings { code message } }";
        for (node, entry) in TEST_NODES.iter().zip(entries) {
            let operation = format!(
                r#"mutation($org: ID!, $entry: ActivityInput!, $id: String!) {{
                    activitiesRecord(organizationId: $org, source: "app", activities: [$entry]) {outcome}
                    activitiesDelete(organizationId: $org, source: "app", externalIds: [$id]) {outcome}
                }}"#
            );
            let mut variables = json!({ "org": org.id, "entry": entry, "id": entry["externalId"] });
            let data = if self.visibility.is_visible(node) {
                self.query_and_check(&operation, variables)
            } else {
                // The message echoes the id, so compare it with the message for a nonexistent node.
                let hidden = self.caller.data(&operation, variables.clone());
                variables["entry"]["nodeId"] = org.node("Nowhere").into();
                let missing = self.caller.data(&operation, variables).to_string();
                assert_eq!(
                    hidden.to_string(),
                    missing.replace(&org.node("Nowhere"), &org.node(node.name))
                );
                hidden
            };
            let permitted = allowed && self.visibility.in_scope(node);
            // A role that may not record at all is refused before the node is looked up.
            let refusal = if !allowed || self.visibility.is_visible(node) {
                "FORBIDDEN"
            } else {
                "NOT_FOUND"
            };
            let expected = Vec::from_iter((!permitted).then_some(refusal));
            assert_eq!(user_error_codes(&data["activitiesRecord"]), expected, "{}", node.name);
            assert_eq!(data["activitiesDelete"]["affected"], u8::from(permitted), "{}", node.name);
        }
    }
}
