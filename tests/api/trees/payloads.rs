//! The payload of a change: previews, diffs and versions.

use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn a_dry_run_shows_the_tree_as_it_would_be_and_stores_nothing() {
    let server = Server::start();
    let org = server.org(NORGE);
    let change = org.move_under("Oslo", "Vest");
    let selection = format!(
        "{OUTCOME} orgNode {{ id }} organization {{ id }}
         preview {{ revision orgNodes {{ nodes {{ name }} }} }}"
    );
    let dry_run = assert_stores_nothing(&org, || send_change_with(&org, &change, true, &selection));
    assert_eq!(dry_run["applied"], false);
    assert!(dry_run["orgNode"].is_null() && dry_run["organization"].is_null(), "{dry_run}");
    assert_eq!(dry_run["preview"]["revision"], org.revision());
    let previewed = node_names(&dry_run["preview"]["orgNodes"]["nodes"]);
    assert_eq!(previewed, ["Norge", "Vest", "Bergen", "Oslo", "Sagene", "Øst"]);
    assert_stored_tree(&org, NORGE);

    assert_eq!(assert_applied(&org, &change)["diff"], dry_run["diff"]);
}

#[test]
fn a_refused_dry_run_returns_errors_and_no_preview() {
    let server = Server::start();
    let org = server.org(NORGE);
    let dry_run =
        send_change_with(&org, &org.delete("Oslo"), true, "userErrors { code } preview { id }");
    assert_eq!(user_error_codes(&dry_run), ["DELETE_REQUIRES_NO_CHILDREN"]);
    assert_eq!(dry_run["preview"], json!(null));
}

#[test]
fn an_applied_change_returns_the_updated_node_and_organization() {
    let server = Server::start();
    let org = server.org(NORGE);
    let revision = org.revision();
    let selection = "orgNode { status } organization { revision } preview { id }";
    let archive = json!({ "archive": { "id": org.node("Bergen") } });
    assert_eq!(
        send_change_with(&org, &archive, false, selection),
        json!({
            "orgNode": { "status": "ARCHIVED" },
            "organization": { "revision": revision + 1 },
            "preview": null,
        })
    );
    assert_eq!(
        send_change_with(&org, &org.delete("Bergen"), false, selection),
        json!({ "orgNode": null, "organization": { "revision": revision + 2 }, "preview": null })
    );
}

#[test]
fn a_diff_has_parents_first_and_deletes_last() {
    let server = Server::start();
    let org = server.org(NORGE);
    let outcome = org.change(&[
        org.delete("Bergen"),
        org.move_under("Oslo", "Nord"),
        org.update("Oslo", json!({ "name": "Kristiania" })),
        org.create("Nord", Some("Norge")),
        org.update("Norge", json!({ "name": "Noreg" })),
    ]);
    let diff = &outcome["diff"];
    let order = ["Norge", "Nord", "Oslo", "Sagene", "Bergen"];
    assert_eq!(field_values(diff, "nodeId"), order.map(|name| org.node(name)));
    assert_eq!(
        field_values(diff, "kind"),
        ["UPDATED", "CREATED", "MOVED", "PATH_CHANGED", "DELETED"]
    );
    assert_eq!(diff[0]["changedFields"], json!(["name"]));
    assert_eq!(diff[2]["changedFields"], json!(["parentId", "name", "path"]));
    assert_eq!(diff[3]["changedFields"], json!(["path"]));
}

#[test]
fn a_diff_shows_before_and_after_and_its_count_ignores_the_page_size() {
    let server = Server::start();
    let org = server.org(NORGE);
    let selection = "diffCount diff(first: 1) {
        before { parentId depth version } after { parentId depth version }
    }";
    assert_eq!(
        send_change_with(&org, &org.move_under("Oslo", "Norge"), false, selection),
        json!({
            "diffCount": 2,
            "diff": [{
                "before": { "parentId": org.node("Øst"), "depth": 2, "version": 1 },
                "after": { "parentId": org.node("Norge"), "depth": 1, "version": 2 },
            }],
        })
    );
}

#[test]
fn a_move_increments_only_the_versions_in_its_subtree() {
    let server = Server::start();
    let org = server.org(NORGE);
    assert_applied(&org, &org.move_under("Oslo", "Vest"));
    for row in stored_rows(&org) {
        let moved = ["Oslo", "Sagene"].contains(&row.name.as_str());
        assert_eq!(row.version, if moved { 2 } else { 1 }, "{}", row.name);
    }
}

#[test]
fn an_old_expected_version_is_stale() {
    let server = Server::start();
    let org = server.org(NORGE);
    let with_expected_version =
        |version: i32, change| with_fields(change, json!({ "expectedVersion": version }));
    assert_applied(
        &org,
        &with_expected_version(1, org.update("Bergen", json!({ "name": "Bjørgvin" }))),
    );
    for change in [
        org.update("Bergen", json!({ "name": "Bergen" })),
        org.move_under("Bergen", "Øst"),
        json!({ "archive": { "id": org.node("Bergen") } }),
        org.delete("Bergen"),
    ] {
        assert_refused(&org, &with_expected_version(1, change), "STALE 409 expectedVersion");
    }
    // Both expected versions are compared with the tree as it was before the batch.
    org.change(&[
        with_expected_version(2, org.update("Bergen", json!({ "name": "Bergen" }))),
        with_expected_version(2, org.move_under("Bergen", "Øst")),
    ]);
    assert_eq!(read_node(&org, "Bergen", "version")["version"], 3);
}

#[test]
fn an_old_expected_revision_is_stale() {
    let server = Server::start();
    let org = server.org(NORGE);
    let apply_at = |revision: i64| -> Value {
        let query = "mutation($org: ID!, $changes: [ChangeInput!]!, $revision: Int) {
            changesApply(organizationId: $org, changes: $changes, expectedRevision: $revision) {
                applied userErrors { code status field }
            }
        }";
        let changes = [org.delete("Bergen")];
        let variables = json!({ "org": org.id, "changes": changes, "revision": revision });
        org.operator.data(query, variables)["changesApply"].take()
    };
    let stale = assert_stores_nothing(&org, || apply_at(org.revision() - 1));
    assert_eq!(format_problems(&stale["userErrors"]), ["STALE 409 expectedRevision"]);
    assert_eq!(apply_at(org.revision())["applied"], true);
}
