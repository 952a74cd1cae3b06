//! Leak checks for closed periods, corrections, and the list of silent nodes.

use serde_json::{Value, json};

use super::{TEST_NODES, Walker};
use crate::{
    activity::{YEAR, as_list, set_field, store_activities},
    harness::{field_values, node_names, user_error_codes},
    periods::{close, reopen},
};

const UNIT: &str = "{ bufdirUnitId orgNode { ...NodeRelatives } byKind { kind } contributors { orgNode { ...NodeFields } } }";

impl Walker<'_> {
    /// `entries` are stored, one on each node, and are so again afterwards.
    pub fn walk_periods(&mut self, role: &str, entries: &[Value]) {
        let org = self.visibility.org;
        // First each activity lies on the next node, so that every unit differs between the closings.
        let next_nodes = entries.iter().cycle().skip(1).map(|entry| entry["nodeId"].clone());
        let kinds = entries.iter().cycle().skip(1).map(|entry| entry["kind"].clone());
        let shifted = entries.iter().zip(next_nodes.zip(kinds)).map(|(entry, (node, kind))| {
            set_field(set_field(entry.clone(), "nodeId", node), "kind", kind)
        });
        for entries in [&shifted.collect::<Vec<_>>(), entries] {
            store_activities(org, entries);
            reopen(&org.operator, &close(org, &org.operator, YEAR)["period"], "A correction");
        }
        let may_report = ["ORG_ADMIN", "INTEGRATION"].contains(&role);
        self.read_silent_nodes(role != "PEER_MENTOR");
        let listed =
            self.query_organization("periods { id revision reopenReason }", role != "PEER_MENTOR");
        assert_eq!(
            listed["periods"].as_array().map(Vec::len),
            (role != "PEER_MENTOR").then_some(2)
        );
        self.without_affiliates(|walker| walker.read_closed_reports(may_report));
        self.without_affiliates(|walker| walker.read_changes(may_report));
        self.close_and_reopen(role == "ORG_ADMIN" && self.visibility.scope_root.is_none());
    }

    fn read_silent_nodes(&mut self, allowed: bool) {
        let page = "{ totalCount nodes { ...NodeRelatives } edges { node { ...NodeFields } } }";
        let selection = format!(
            r#"reported: nodesWithoutActivity({YEAR}) {page}
            nodesWithoutActivity(from: "2025-01-01", to: "2025-12-31") {page}"#
        );
        let read = self.query_organization(&selection, allowed);
        if allowed {
            let registry = self.visibility.registry();
            let mut expected: Vec<_> = TEST_NODES
                .iter()
                .filter(|node| registry.in_scope(node))
                .map(|node| node.name)
                .collect();
            let mut actual = node_names(&read["nodesWithoutActivity"]["nodes"]);
            expected.sort_unstable();
            actual.sort();
            assert_eq!(actual, expected);
            assert_eq!(
                [&read["nodesWithoutActivity"]["totalCount"], &read["reported"]["totalCount"]],
                [expected.len(), 0]
            );
        }
    }

    fn report_selection(&self) -> String {
        let subtree = self.visibility.org.node(self.scope_root().name);
        let report = format!("{{ total {{ count }} units {UNIT} }}");
        format!(
            "previous {{ report(subtree: {subtree:?}) {report} }} report(subtree: {subtree:?}) {report}
            difference(subtree: {subtree:?}) {{ before {report} after {report} units {{ before {UNIT} after {UNIT} }} }}"
        )
    }

    fn read_closed_reports(&mut self, allowed: bool) {
        let read =
            self.query_organization(&format!("periods {{ {} }}", self.report_selection()), allowed);
        let expected = json!(allowed.then(|| self.expected_subtree_count(self.scope_root())));
        let latest = &read["periods"][0];
        assert_eq!(
            [&latest["report"], &latest["difference"]["after"]]
                .map(|report| &report["total"]["count"]),
            [&expected; 2]
        );
    }

    /// The external id is that of a node, which may be hidden, so it is not asked for.
    fn read_changes(&mut self, allowed: bool) {
        let selection =
            "activityChanges { nodes { before { nodeId kind } after { nodeId kind } } }";
        let read = self.query_organization(selection, allowed);
        if allowed {
            let in_scope = TEST_NODES.iter().filter(|node| self.visibility.in_scope(node)).count();
            let changes = as_list(&read["activityChanges"]["nodes"]);
            for side in ["before", "after"] {
                assert_eq!(
                    changes.iter().filter(|change| change[side].is_object()).count(),
                    2 * in_scope
                );
            }
        }
    }

    fn close_and_reopen(&mut self, allowed: bool) {
        let org = self.visibility.org;
        let payload = format!(
            "{{ period {{ id {} }} userErrors {{ ...ProblemFields }} warnings {{ ...ProblemFields }} }}",
            self.report_selection()
        );
        let operation = format!(
            "mutation($org: ID!) {{ periodClose(organizationId: $org, {YEAR}) {payload} }}"
        );
        let closed = self.query_and_check(&operation, json!({ "org": org.id }));
        let id =
            field_values(&org.read(&org.operator, "periods { id }")["periods"], "id").remove(0);
        let operation =
            format!(r#"mutation($id: ID!) {{ periodReopen(id: $id, reason: "Again") {payload} }}"#);
        let reopened = self.query_and_check(&operation, json!({ "id": id }));
        for payload in [&closed["periodClose"], &reopened["periodReopen"]] {
            assert_eq!(
                user_error_codes(payload),
                Vec::from_iter((!allowed).then_some("FORBIDDEN"))
            );
        }
    }
}
