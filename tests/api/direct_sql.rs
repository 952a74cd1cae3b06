//! Direct SQL access by other services: the table layout, and how the server handles their writes.

use sea_orm::DbErr;
use serde_json::json;

use crate::harness::*;

pub fn node_id_literal(org: &Org, name: &str) -> String {
    org.server.db.uuid_literal(&org.node(name))
}

pub fn update_row(org: &Org, name: &str, assignments: &str) -> Result<(), DbErr> {
    let id = node_id_literal(org, name);
    org.server.db.execute(&format!("UPDATE {NODES_TABLE} SET {assignments} WHERE id = {id}"))
}

/// Inserts a chapter, with only the columns that the specification requires.
pub fn insert_row(org: &Org, name: &str, parent: &str) {
    let parent_row = stored_rows(org).into_iter().find(|row| row.name == parent).unwrap();
    let sql = format!(
        "INSERT INTO {NODES_TABLE} (id, organization_id, parent_node_id, node_type, name, path, depth,
            sort_order, status, created_at, updated_at)
         VALUES ({}, {}, {}, 'local_chapter', '{name}', '{}{}/', {},
            0, 'active', '2026-01-01T00:00:00Z', '2026-01-01T00:00:00Z')",
        node_id_literal(org, name),
        org.server.db.uuid_literal(&org.id),
        node_id_literal(org, parent),
        parent_row.path,
        org.node(name),
        parent_row.depth + 1,
    );
    org.server.db.execute(&sql).unwrap();
}

/// Asserts that `integrity` reports `code` on exactly these nodes, and that `orgtree check` agrees.
#[track_caller]
fn assert_integrity_violation(org: &Org, code: &str, nodes: &[&str]) {
    let read = org.read(&org.operator, "integrity { code nodeId }");
    assert_eq!(field_values(&read["integrity"], "code"), vec![code; nodes.len()]);
    let found = field_values(&read["integrity"], "nodeId");
    assert!(nodes.iter().all(|name| found.contains(&org.node(name))), "{read}");

    let check = org.server.db.run(&["check"]);
    assert_eq!(check.status, 1, "{check:?}");
    assert!(check.stdout.contains(code), "{check:?}");
}

#[track_caller]
fn assert_valid_tree(org: &Org, outline: &str) {
    assert_stored_tree(org, outline);
    assert_eq!(org.read(&org.operator, "integrity { code }")["integrity"], json!([]));
    let check = org.server.db.run(&["check", "--org", &org.slug]);
    assert_eq!(check.status, 0, "{check:?}");
}

#[test]
fn the_table_has_the_columns_and_indexes_of_the_specification() {
    let db = Database::new();
    assert_eq!(db.run(&["migrate"]).status, 0);
    let query_strings = |sqlite: String, postgres: String| -> Vec<String> {
        let rows = db.query(if db.is_postgres() { &postgres } else { &sqlite });
        rows.iter().map(|row| row.try_get_by_index(0).unwrap()).collect()
    };

    let columns = query_strings(
        format!("SELECT name FROM pragma_table_info('{NODES_TABLE}') ORDER BY cid"),
        format!(
            "SELECT column_name::text FROM information_schema.columns
             WHERE table_name = '{NODES_TABLE}' ORDER BY ordinal_position"
        ),
    );
    assert_eq!(
        columns.join(" "),
        "id organization_id parent_node_id node_type name display_name external_id bufdir_unit_id \
         path depth sort_order status metadata created_at updated_at created_by version affiliation_id"
    );

    for (index, columns) in [
        ("idx_ohn_organization_id", "(organization_id)"),
        ("idx_ohn_parent_node_id", "(parent_node_id)"),
        ("idx_ohn_path", "(path)"),
        ("idx_ohn_organization_status", "(organization_id, status)"),
        ("idx_ohn_organization_depth", "(organization_id, depth)"),
        ("idx_ohn_bufdir_unit_id", "(bufdir_unit_id)"),
    ] {
        let definition = query_strings(
            format!("SELECT sql FROM sqlite_master WHERE name = '{index}'"),
            format!("SELECT indexdef FROM pg_indexes WHERE indexname = '{index}'"),
        );
        let definition = definition.concat();
        assert!(
            definition.contains(NODES_TABLE) && definition.contains(columns),
            "{index}: {definition}"
        );
    }
}

#[test]
fn database_constraints_reject_invalid_rows() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org("Sverige"));
    org.change(&[org.update("Oslo", json!({ "externalId": "E", "bufdirUnitId": "U" }))]);
    for assignment in [
        "parent_node_id = NULL",
        &format!("parent_node_id = {}", node_id_literal(&other, "Sverige")),
        &format!("parent_node_id = {}", node_id_literal(&org, "Atlantis")),
        "depth = -1",
        "depth = 5",
        "node_type = 'county'",
        "status = 'ACTIVE'",
        "name = NULL",
        &format!("path = '/{}/'", org.node("Norge")),
        "external_id = 'E'",
        "bufdir_unit_id = 'U'",
    ] {
        let error = update_row(&org, "Bergen", assignment).expect_err(assignment).to_string();
        assert!(error.contains("constraint"), "{assignment}: {error}");
    }
    let delete_parent =
        format!("DELETE FROM {NODES_TABLE} WHERE id = {}", node_id_literal(&org, "Oslo"));
    assert!(server.db.execute(&delete_parent).is_err());
    assert_valid_tree(&org, NORGE);
}

#[test]
fn an_inserted_chapter_is_served_and_follows_its_parent() {
    let server = Server::start();
    let org = server.org(NORGE);
    let revision = org.revision();
    insert_row(&org, "Grorud", "Oslo");

    let grorud = read_node(&org, "Grorud", "nodeType createdBy version createdAt");
    let created_at = chrono::DateTime::parse_from_rfc3339(grorud["createdAt"].as_str().unwrap());
    assert_eq!(created_at.unwrap().to_rfc3339(), "2026-01-01T00:00:00+00:00");
    assert_eq!(grorud["nodeType"], "LOCAL_CHAPTER");
    assert_eq!(grorud["createdBy"], json!(null));
    assert_eq!(grorud["version"], 1);
    assert_eq!(org.revision(), revision + 1);

    assert_applied(&org, &org.move_under("Oslo", "Vest"));
    assert_valid_tree(
        &org,
        "
        Norge
          Vest
            Bergen
            Oslo
              Grorud
              Sagene
          Øst
        ",
    );
}

#[test]
fn a_write_sees_an_inserted_row_without_a_read_in_between() {
    let server = Server::start();
    let org = server.org(NORGE);
    insert_row(&org, "Fana", "Bergen");
    assert_eq!(
        user_error_codes(&send_change(&org, &org.delete("Bergen"))),
        ["DELETE_REQUIRES_NO_CHILDREN"]
    );
    insert_row(&org, "Åsane", "Bergen");
    assert_eq!(assert_applied(&org, &org.move_under("Bergen", "Norge"))["diffCount"], 3);
    assert_paths_follow_parents(&org);
}

#[test]
fn updates_and_deletes_are_served_immediately() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.assert_tree(&org.operator, NORGE);
    update_row(&org, "Oslo", "name = 'Kristiania'").unwrap();
    org.assert_tree(&org.operator, &NORGE.replace("Oslo", "Kristiania"));
    server.db.execute(&format!("DELETE FROM {NODES_TABLE} WHERE name = 'Sagene'")).unwrap();
    assert_valid_tree(&org, &NORGE.replace("Oslo", "Kristiania").replace("Sagene", ""));
}

#[test]
fn a_grant_deleted_with_sql_is_revoked_immediately() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "COORDINATOR", None);
    assert_eq!(org.read(&kari, "name")["name"], "Test");
    server.db.execute("DELETE FROM grants").unwrap();
    assert_eq!(org.read(&kari, "name"), json!(null));
}

#[test]
fn path_consistency_reports_a_wrong_path_and_repair_fixes_it() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    update_row(&org, "Oslo", "path = '/wrong/'").unwrap();
    assert_integrity_violation(&org, "PATH_CONSISTENCY", &["Oslo"]);
    assert_valid_tree(&other, NORGE);

    let repair = server.db.run(&["check", "--repair"]);
    assert_eq!(repair.status, 0, "{repair:?}");
    assert_valid_tree(&org, NORGE);
}

#[test]
fn depth_matches_parent_reports_a_wrong_depth_and_repair_fixes_it() {
    let server = Server::start();
    let org = server.org(NORGE);
    update_row(&org, "Oslo", "depth = 4").unwrap();
    assert_integrity_violation(&org, "DEPTH_MATCHES_PARENT", &["Oslo"]);

    let repair = server.db.run(&["check", "--org", &org.slug, "--repair"]);
    assert_eq!(repair.status, 0, "{repair:?}");
    assert_valid_tree(&org, NORGE);
}

#[test]
fn repair_updates_the_subtree_of_a_node_that_was_moved_with_sql() {
    let server = Server::start();
    let org = server.org(NORGE);
    update_row(&org, "Oslo", &format!("parent_node_id = {}", node_id_literal(&org, "Norge")))
        .unwrap();
    assert_eq!(server.db.run(&["check", "--repair"]).status, 0);
    assert_valid_tree(
        &org,
        "
        Norge
          Oslo
            Sagene
          Vest
            Bergen
          Øst
        ",
    );
}

#[test]
fn a_cycle_does_not_hang_reads_and_is_fixed_by_a_move() {
    let server = Server::start();
    let org = server.org(NORGE);
    update_row(&org, "Øst", &format!("parent_node_id = {}", node_id_literal(&org, "Sagene")))
        .unwrap();

    let traversals = "effectiveStatus ancestors { id } subtree { totalCount } descendantCount
        reportingUnit { id }";
    read_node(&org, "Oslo", traversals);
    org.read(&org.operator, &format!("orgNodes {{ nodes {{ {traversals} }} }}"));
    assert_integrity_violation(&org, "NO_CIRCULAR_REFERENCE", &["Øst", "Oslo", "Sagene"]);
    assert_eq!(server.db.run(&["check", "--repair"]).status, 1);

    assert_applied(&org, &org.move_under("Øst", "Norge"));
    assert_valid_tree(&org, NORGE);
}

#[test]
fn a_blank_name_written_with_sql_is_reported_and_fixed_by_an_update() {
    let server = Server::start();
    let org = server.org(NORGE);
    update_row(&org, "Oslo", "name = ' '").unwrap();
    assert_integrity_violation(&org, "NAME_NOT_BLANK", &["Oslo"]);
    assert_applied(&org, &org.update("Oslo", json!({ "name": "Oslo" })));
    assert_valid_tree(&org, NORGE);
}

#[test]
fn a_subject_changed_with_sql_takes_the_grants_along_immediately() {
    let server = Server::start();
    let orgs = [server.org(NORGE), server.org(NORGE)];
    let [old, _] = orgs.each_ref().map(|org| org.grant("old", "COORDINATOR", None));
    assert_eq!(orgs[0].read(&old, "name")["name"], "Test");
    server.db.execute("UPDATE users SET subject = 'new' WHERE subject = 'old'").unwrap();
    for org in &orgs {
        assert_eq!(org.read(&old, "name"), json!(null));
        assert_eq!(org.read(&server.client("new"), "name")["name"], "Test");
    }
}

#[test]
fn rows_that_no_trigger_noticed_are_reported_and_logged_by_a_repair() {
    let server = Server::start();
    let org = server.org(NORGE);
    server
        .db
        .execute(&format!(
            "UPDATE {NODES_TABLE} SET name = 'Kristiania' WHERE name = 'Oslo';
             DELETE FROM {NODES_TABLE} WHERE name = 'Sagene';
             UPDATE organizations SET written_outside = false"
        ))
        .unwrap();
    assert_integrity_violation(&org, "UNLOGGED_CHANGE", &["Oslo", "Sagene"]);

    let repair = server.db.run(&["check", "--repair"]);
    assert!(repair.status == 0 && repair.stdout.contains("nodes repaired: 2"), "{repair:?}");
    assert_valid_tree(&org, &NORGE.replace("Oslo", "Kristiania").replace("Sagene", ""));
    let last = read_node(&org, "Oslo", "history(first: 1) { nodes { changedFields } }");
    assert_eq!(last["history"]["nodes"][0]["changedFields"], json!(["name"]));
}
