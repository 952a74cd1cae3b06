//! Leak checks for merges, reverts and plans.

use serde_json::{Value, json};

use super::{TEST_NODES, Walker, visibility::TestNode};
use crate::{
    harness::{field_values, user_error_codes},
    reorganise::save_plan,
};

const PLAN: &str = "{ id title changes problems { ...ProblemFields } }";
const PROBLEMS: &str = "userErrors { ...ProblemFields } warnings { ...ProblemFields }";

impl Walker<'_> {
    /// There is a plan for each node, whose texts name that node, and one that ties Sagene to Vest.
    pub fn walk_plans(&mut self, is_admin: bool) {
        let org = self.visibility.org;
        let save = |title: String, change: Value| {
            save_plan(org, &org.operator, json!({ "title": title, "changes": [change] }))["plan"]
                .take()
        };
        let keeps_metadata = |node: &TestNode| {
            org.update(node.name, json!({ "metadataPatch": { node.metadata(): true } }))
        };
        let mut plans: Vec<_> = (TEST_NODES.iter())
            .map(|node| {
                (save(node.external_id(), keeps_metadata(node)), self.visibility.in_own_scope(node))
            })
            .collect();
        let west = TEST_NODES.iter().find(|node| node.name == "Vest").unwrap();
        let tie = save("To Vest".into(), org.affiliate("Sagene", Some("Vest")));
        plans.push((tie.clone(), self.visibility.is_visible(west)));

        let listed = self.query_and_check(
            &format!("{{ organization(id: {}) {{ plans {PLAN} }} }}", json!(org.id)),
            json!({}),
        );
        let listed = Some(&listed["organization"]["plans"]).filter(|list| !list.is_null());
        let visible = plans.iter().rev().filter(|(_, is_visible)| *is_visible);
        let expected = visible.map(|(plan, _)| plan["id"].as_str().unwrap().to_owned());
        assert_eq!(
            listed.map(|list| field_values(list, "id")),
            is_admin.then(|| expected.collect())
        );

        for (plan, is_visible) in &plans {
            let tree = if *plan == tie { "" } else { "...ChangeResult" };
            let operation = format!(
                r#"mutation($org: ID!, $id: ID!, $changes: [ChangeInput!]!) {{
                    planApply(id: $id, dryRun: true) {{ {tree} {PROBLEMS} }}
                    planSave(input: {{ organizationId: $org, id: $id, title: "Mine", changes: $changes }}) {{ plan {PLAN} {PROBLEMS} }}
                    planDelete(id: $id) {{ plan {PLAN} {PROBLEMS} }}
                }}"#
            );
            let changes = [org.update("Sagene", json!({ "sortOrder": -1 }))];
            let data = self.query_and_check(
                &operation,
                json!({ "org": org.id, "id": plan["id"], "changes": changes }),
            );
            let codes = ["planApply", "planSave", "planDelete"]
                .map(|field| user_error_codes(&data[field]).concat());
            let expected = match (is_admin, is_visible) {
                (true, true) => [""; 3],
                (true, false) => ["NOT_FOUND"; 3],
                (false, _) => ["NOT_FOUND", "FORBIDDEN", "NOT_FOUND"],
            };
            assert_eq!(codes, expected, "{plan}");
        }
    }

    /// The first revision created every node, and the second moved Sagene from Bergen. The others gave access.
    pub fn try_reverts(&mut self, is_admin: bool) {
        let operation = format!(
            "mutation($org: ID!, $revision: Int!) {{
                revisionRevert(organizationId: $org, revision: $revision, dryRun: true) {{
                    diff {{ before {{ ...StateFields }} after {{ ...StateFields }} }} {PROBLEMS}
                }}
            }}"
        );
        let codes = [1, 2, 3].map(|revision| {
            let data = self.query_and_check(
                &operation,
                json!({ "org": self.visibility.org.id, "revision": revision }),
            );
            user_error_codes(&data["revisionRevert"]).pop().unwrap_or_default()
        });
        let expected = match (is_admin, self.visibility.scope_root) {
            (true, None) => ["STALE", "", "NOT_FOUND"],
            (true, Some(_)) => ["FORBIDDEN", "FORBIDDEN", "NOT_FOUND"],
            (false, _) => ["FORBIDDEN"; 3],
        };
        assert_eq!(codes, expected);
    }

    /// Merges Ammerud into Sagene, and takes that back.
    pub fn merge_and_revert(&mut self, is_admin: bool) {
        let org = self.visibility.org;
        let merge = |name: &str, dry_run: bool, selection: &str| {
            let input = format!("{{ id: {:?}, intoId: {:?} }}", org.node(name), org.node("Sagene"));
            format!("mutation {{ nodeMerge(input: {input}, dryRun: {dry_run}) {{ {selection} }} }}")
        };
        // Agder is affiliated with Grorud, and lies outside every scope. Some roles do not see Grorud.
        let name = if is_admin { "Grorud" } else { "Oslo" };
        let tried = self.query_and_check(&merge(name, true, PROBLEMS), json!({}));
        assert_eq!(
            user_error_codes(&tried["nodeMerge"]).is_empty(),
            is_admin && self.visibility.scope_root.is_none()
        );
        if !is_admin {
            return;
        }
        let ammerud = self.visibility.nodes.iter_mut().find(|node| node.name == "Ammerud").unwrap();
        (ammerud.parent, ammerud.status) = (Some("Sagene"), "ARCHIVED");
        for dry_run in [true, false] {
            let merged =
                self.query_and_check(&merge("Ammerud", dry_run, "...ChangeResult"), json!({}));
            assert_eq!(merged["nodeMerge"]["diffCount"], 1);
        }
        self.visibility.nodes = TEST_NODES.into();
        let revert = format!(
            "mutation {{ revisionRevert(organizationId: {:?}, revision: {}) {{ ...ChangeResult }} }}",
            org.id,
            org.revision()
        );
        assert_eq!(self.query_and_check(&revert, json!({}))["revisionRevert"]["applied"], true);
    }
}
