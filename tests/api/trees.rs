//! Reorganising a tree: moves, batches, and concurrent writers.

mod consequences;
mod metadata;
mod payloads;

use serde_json::json;

use crate::harness::*;

#[test]
fn a_move_carries_the_subtree_along() {
    let server = Server::start();
    let org = server.org(NORGE);
    assert_applied(&org, &org.move_under("Oslo", "Bergen"));
    assert_stored_tree(
        &org,
        "
        Norge
          Vest
            Bergen
              Oslo
                Sagene
          Øst
        ",
    );
}

#[test]
fn only_one_of_ten_concurrent_root_creations_succeeds() {
    let server = Server::start();
    let org = server.org("");
    let outcomes =
        run_concurrently(10, |n| send_change(&org, &org.create(&format!("Root {n}"), None)));
    assert_eq!(
        outcomes.iter().flat_map(user_error_codes).collect::<Vec<_>>(),
        ["ROOT_NODE_NO_PARENT"; 9]
    );
    let winner = outcomes.iter().position(|outcome| outcome["applied"] == true).unwrap();
    assert_stored_tree(&org, &format!("Root {winner}"));
}

#[test]
fn only_one_of_two_concurrent_opposite_moves_succeeds() {
    let server = Server::start();
    for _ in 0..5 {
        let org = server.org(NORGE);
        let moves = [org.move_under("Bergen", "Oslo"), org.move_under("Oslo", "Bergen")];
        let outcomes = run_concurrently(2, |n| send_change(&org, &moves[n]));
        let refused: Vec<_> = outcomes.iter().flat_map(user_error_codes).collect();
        assert_eq!(refused, ["NO_CIRCULAR_REFERENCE"]);
        assert_paths_follow_parents(&org);
    }
}

#[test]
fn children_created_under_a_moving_node_get_the_right_paths() {
    let server = Server::start();
    let org = server.org(NORGE);
    run_concurrently(4, |writer| {
        for round in 0..15 {
            let change = match writer {
                0 => org.move_under("Oslo", ["Bergen", "Norge"][round % 2]),
                _ => org.create(&format!("Lag {writer}.{round}"), Some("Oslo")),
            };
            assert_applied(&org, &change);
        }
    });
    assert_eq!(stored_rows(&org).len(), 6 + 45);
    assert_paths_follow_parents(&org);
}

#[test]
fn a_move_under_itself_or_its_grandchild_is_circular_rather_than_too_deep() {
    let server = Server::start();
    let org = server.org(NORGE);
    for parent in ["Øst", "Sagene"] {
        assert_refused(&org, &org.move_under("Øst", parent), "NO_CIRCULAR_REFERENCE 422 parentId");
    }
}

#[test]
fn a_change_that_alters_nothing_succeeds_and_stores_nothing() {
    let server = Server::start();
    let org = server.org(NORGE);
    for change in [org.move_under("Oslo", "Øst"), org.update("Oslo", json!({ "name": "Oslo" }))] {
        let outcome = assert_stores_nothing(&org, || assert_applied(&org, &change));
        assert_eq!(outcome["diffCount"], 0);
        assert_eq!(outcome["diff"], json!([]));
    }
}

#[test]
fn a_batch_moves_a_node_and_its_former_parent() {
    let server = Server::start();
    let org = server.org(NORGE);
    let revision = org.revision();
    let outcome = org.change(&[org.move_under("Oslo", "Vest"), org.move_under("Øst", "Sagene")]);
    assert_stored_tree(
        &org,
        "
        Norge
          Vest
            Bergen
            Oslo
              Sagene
                Øst
        ",
    );
    assert_eq!(
        field_values(&outcome["diff"], "nodeId"),
        ["Oslo", "Sagene", "Øst"].map(|n| org.node(n))
    );
    assert_eq!(field_values(&outcome["diff"], "kind"), ["MOVED", "PATH_CHANGED", "MOVED"]);
    assert_eq!(org.revision(), revision + 1);
}

#[test]
fn a_batch_puts_a_new_root_above_the_old_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.create("Norden", None), org.move_under("Norge", "Norden")]);
    assert_stored_tree(
        &org,
        "
        Norden
          Norge
            Vest
              Bergen
            Øst
              Oslo
                Sagene
        ",
    );
}

#[test]
fn a_batch_promotes_a_node_to_root_and_deletes_the_old_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    let promote = json!({ "move": { "id": org.node("Øst"), "parentId": null } });
    org.change(&[promote, org.move_under("Vest", "Øst"), org.delete("Norge")]);
    assert_stored_tree(
        &org,
        "
        Øst
          Oslo
            Sagene
          Vest
            Bergen
        ",
    );
}

#[test]
fn a_batch_swaps_two_unique_ids() {
    let server = Server::start();
    let org = server.org(NORGE);
    let ids = |id| json!({ "externalId": id, "bufdirUnitId": id });
    org.change(&[org.update("Oslo", ids("1")), org.update("Bergen", ids("2"))]);
    org.change(&[org.update("Oslo", ids("2")), org.update("Bergen", ids("1"))]);
    assert_eq!(read_node(&org, "Oslo", "externalId bufdirUnitId"), ids("2"));
    assert_eq!(read_node(&org, "Bergen", "externalId bufdirUnitId"), ids("1"));
}

#[test]
fn a_batch_may_refer_to_a_parent_that_it_creates_later() {
    let server = Server::start();
    let org = server.org("");
    org.change(&[
        org.create("Oslo", Some("Øst")),
        org.create("Øst", Some("Norge")),
        org.create("Norge", None),
    ]);
    assert_stored_tree(
        &org,
        "
        Norge
          Øst
            Oslo
        ",
    );
}

#[test]
fn an_inactive_node_hides_its_active_children_until_it_is_active_again() {
    let server = Server::start();
    let org = server.org(NORGE);
    let coordinator = org.grant("kari", "COORDINATOR", None);
    let registry = || {
        let read = org.read(&org.operator, "registryBootstrap { orgNodes { name } }");
        node_names(&read["registryBootstrap"]["orgNodes"])
    };

    org.change(&[org.update("Øst", json!({ "status": "INACTIVE" }))]);
    org.assert_tree(
        &coordinator,
        "
        Norge
          Vest
            Bergen
        ",
    );
    assert_eq!(registry(), ["Norge", "Vest", "Bergen"]);
    assert_eq!(
        read_node(&org, "Sagene", "status effectiveStatus"),
        json!({ "status": "ACTIVE", "effectiveStatus": "INACTIVE" })
    );

    org.change(&[org.update("Øst", json!({ "status": "ACTIVE" }))]);
    org.assert_tree(&coordinator, NORGE);
    assert_eq!(registry(), ["Norge", "Vest", "Bergen", "Øst", "Oslo", "Sagene"]);
}

#[test]
fn deleting_a_node_deletes_its_grants_instead_of_widening_them() {
    let server = Server::start();
    let org = server.org(NORGE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Bergen"));
    assert_eq!(org.read(&admin, "name")["name"], "Test");

    assert_applied(&org, &org.delete("Bergen"));
    assert!(server.db.query("SELECT id FROM grants").is_empty());
    assert_eq!(org.read(&org.operator, "grants { id }")["grants"], json!([]));

    assert_applied(&org, &org.create("Bergen", Some("Vest")));
    assert_eq!(org.read(&admin, "name"), json!(null));
}

#[test]
fn siblings_are_sorted_by_sort_order_and_then_by_norwegian_collation() {
    let server = Server::start();
    let org = server.org("Norge");
    org.change(&["Ås", "Voss", "Ørsta", "Alta", "Ærøy"].map(|n| org.create(n, Some("Norge"))));
    let children = || node_names(&read_node(&org, "Norge", "children { name }")["children"]);
    assert_eq!(children(), ["Alta", "Voss", "Ærøy", "Ørsta", "Ås"]);

    org.change(&[org.update("Alta", json!({ "sortOrder": 1 }))]);
    assert_eq!(children(), ["Voss", "Ærøy", "Ørsta", "Ås", "Alta"]);
}

#[test]
fn a_reorder_must_list_every_child_once_and_numbers_them_from_zero() {
    let server = Server::start();
    let org = server.org(NORGE);
    let reorder = |children: &[&str]| {
        let ids: Vec<_> = children.iter().map(|name| org.node(name)).collect();
        json!({ "reorder": { "parentId": org.node("Norge"), "childIds": ids } })
    };
    for wrong in [&["Øst"][..], &["Øst", "Vest", "Øst"], &["Øst", "Vest", "Oslo"]] {
        assert_refused(&org, &reorder(wrong), "INVALID_VALUE 422 childIds");
    }
    assert_applied(&org, &reorder(&["Øst", "Vest"]));
    assert_eq!(
        read_node(&org, "Norge", "children { name sortOrder }")["children"],
        json!([{ "name": "Øst", "sortOrder": 0 }, { "name": "Vest", "sortOrder": 1 }])
    );
}

#[test]
fn a_repeated_create_is_a_no_op() {
    let server = Server::start();
    let org = server.org(NORGE);
    let values = json!({ "externalId": "4621", "metadata": { "town": "Voss", "a": [1, 2.5] } });
    let create = with_fields(org.create("Voss", Some("Vest")), values);
    assert_eq!(assert_applied(&org, &create)["diffCount"], 1);
    assert_eq!(assert_stores_nothing(&org, || assert_applied(&org, &create))["diffCount"], 0);
}

#[test]
fn the_number_of_sql_statements_does_not_grow_with_the_tree() {
    let server = Server::start();
    let statements_for = |chapters: usize| {
        let org = server.org(NORGE);
        let chapter = |n| org.create(&format!("Lag {n}"), Some("Oslo"));
        org.change(&(0..chapters).map(chapter).collect::<Vec<_>>());

        // A server that has just started holds no tree in memory.
        let mut serve = server.db.command(&["serve"]);
        let cold = Server::spawn(&server.db, serve.env("ORGTREE_LOG", "orgtree::sql=trace"));
        // The polls come once a second, whatever is read.
        let is_poll =
            |line: &str| line.contains("orgtree_plans") || line.contains("orgtree_webhooks");
        let count_statements = || {
            cold.log()
                .lines()
                .filter(|line| line.contains("orgtree::sql") && !is_poll(line))
                .count()
        };
        let before = count_statements();
        let selection = "orgNodes { nodes { children { id } parent { id } ancestors { id } } }";
        let read = org.read(&cold.operator(), selection);
        assert_eq!(read["orgNodes"]["nodes"].as_array().unwrap().len(), 6 + chapters);
        count_statements() - before
    };
    let baseline = statements_for(1);
    assert!(baseline > 0, "no statement was logged");
    assert_eq!(statements_for(500), baseline);
}
