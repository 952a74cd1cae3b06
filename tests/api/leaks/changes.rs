//! Leak checks for the mutations of nodes and of the organization.

use serde_json::json;

use super::{TEST_NODES, Walker, test_node, visibility::TestNode};
use crate::harness::user_error_codes;

impl Walker<'_> {
    /// Runs every node mutation on a new node, in a part of the tree that is within every scope.
    pub fn change_nodes(&mut self, is_admin: bool) {
        let org = self.visibility.org;
        let created = test_node("Bjølsen", Some("Sagene"), "ACTIVE", None);
        let hidden = TestNode { status: "INACTIVE", ..created };
        let moved = TestNode { parent: Some("Oslo"), ..hidden };
        let archived = TestNode { status: "ARCHIVED", ..moved };
        let (id, oslo, sagene) = (org.node(created.name), org.node("Oslo"), org.node("Sagene"));
        let org_argument = format!("organizationId: {}", json!(org.id));

        let (create, batch) = (
            format!("nodeCreate({org_argument} input"),
            format!("changesApply({org_argument} changes"),
        );
        for (call, input_type, input, result) in [
            (create.as_str(), "NodeCreateInput", created.input(org), Some(created)),
            (
                "childrenReorder(input",
                "ChildrenReorderInput",
                json!({ "parentId": sagene, "childIds": [id] }),
                Some(created),
            ),
            (
                "nodeUpdate(input",
                "NodeUpdateInput",
                json!({ "id": id, "status": "INACTIVE" }),
                Some(hidden),
            ),
            (
                "nodeMove(input",
                "NodeMoveInput",
                json!({ "id": id, "parentId": oslo, "sortOrder": -1 }),
                Some(moved),
            ),
            ("nodeArchive(input", "NodeRefInput", json!({ "id": id }), Some(archived)),
            ("nodeDelete(input", "NodeRefInput", json!({ "id": id }), None),
            (&batch, "[ChangeInput!]", json!([{ "create": created.input(org) }]), Some(created)),
        ] {
            if is_admin {
                self.visibility.nodes = TEST_NODES.into_iter().chain(result).collect();
            }
            for dry_run in [true, false] {
                let operation = format!(
                    "mutation($input: {input_type}!) {{ {call}: $input, dryRun: {dry_run}) {{ ...ChangeResult }} }}"
                );
                let data = self.query_and_check(&operation, json!({ "input": input }));
                let payload = &data[call.split('(').next().unwrap()];
                assert_eq!(user_error_codes(payload).is_empty(), is_admin, "{call}: {payload}");
                assert_eq!(payload["preview"].is_object(), is_admin && dry_run, "{call}");
                assert_eq!(payload["organization"].is_object(), is_admin && !dry_run, "{call}");
                assert_eq!(payload["diffCount"], payload["diff"].as_array().unwrap().len());
            }
        }

        let operation = "mutation($id: ID!) {
            nodeUpdate(input: { id: $id, bufdirUnitId: null }, dryRun: true) { consequences {
                reportingChanges {
                    before { id name reportingUnit { id name } }
                    after { id name ancestors { id name } }
                }
            } }
        }";
        let data = self.query_and_check(operation, json!({ "id": sagene }));
        let changes = data["nodeUpdate"]["consequences"]["reportingChanges"].as_array();
        assert_eq!(changes.map(Vec::len), is_admin.then_some(2));

        // Oslo has a child that some roles may not see, so only an admin is told how many it has.
        let operation = "mutation($id: ID!) { nodeDelete(input: { id: $id }) { ...ChangeResult } }";
        let data = self.query_and_check(operation, json!({ "id": oslo }));
        let may_delete = is_admin && self.visibility.scope_root != Some("Oslo");
        assert_eq!(
            data["nodeDelete"]["userErrors"][0]["childCount"],
            json!(may_delete.then_some(2))
        );
    }

    pub fn change_organization(&mut self, is_admin: bool) {
        let org = self.visibility.org;
        let data = self.query_and_check(
            r#"mutation($org: ID!) {
                organizationCreate(input: { slug: "new", name: "New" }) {
                    organization { ...OrgTree } userErrors { ...ProblemFields }
                }
                organizationUpdate(input: { id: $org, name: "Renamed" }) {
                    organization { ...OrgTree } userErrors { ...ProblemFields }
                }
            }"#,
            json!({ "org": org.id }),
        );
        let renamed = data["organizationUpdate"]["organization"].is_object();
        assert_eq!(renamed, is_admin && self.visibility.scope_root.is_none());
    }
}
