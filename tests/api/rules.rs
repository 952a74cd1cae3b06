//! The specification's rules. Each test starts with its rule's name, and checks what the rule
//! refuses or the limit of what it allows.

mod bad_input;
mod long_numbers;
mod warnings;

use serde_json::json;

use crate::harness::*;

#[test]
fn name_not_blank_refuses_white_space_and_invisible_characters() {
    let server = Server::start();
    let org = server.org(NORGE);
    for name in ["", "   ", "\u{a0}\u{3000}", "\u{200b}\u{feff}"] {
        let name = json!({ "name": name });
        for change in
            [org.update("Oslo", name.clone()), with_fields(org.create("Ny", Some("Øst")), name)]
        {
            assert_refused(&org, &change, "NAME_NOT_BLANK 422 name");
        }
    }
}

#[test]
fn name_not_blank_allows_one_letter_and_stores_it_trimmed_and_normalized() {
    let server = Server::start();
    let org = server.org(NORGE);
    assert_applied(&org, &org.update("Oslo", json!({ "name": " A\u{30a} " })));
    assert_eq!(read_node(&org, "Oslo", "name")["name"], "Å");
}

#[test]
fn node_type_valid_enum_refuses_an_unknown_type_before_anything_runs() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = "mutation($input: NodeUpdateInput!) { nodeUpdate(input: $input) { applied } }";
    let variables = json!({ "input": { "id": org.node("Oslo"), "nodeType": "COUNTY" } });
    let code = assert_stores_nothing(&org, || org.operator.error_code(query, variables));
    assert_eq!(code, "BAD_USER_INPUT");
}

#[test]
fn node_type_valid_enum_allows_each_of_the_six_types_at_any_level() {
    let server = Server::start();
    let org = server.org(NORGE);
    for (node_type, label) in [
        ("FEDERATION", "forbund"),
        ("NATIONAL_ASSOCIATION", "landsforening"),
        ("REGION", "region"),
        ("DISTRICT", "distrikt"),
        ("LOCAL_CHAPTER", "lokallag"),
        ("GROUP", "gruppe"),
    ] {
        assert_applied(&org, &org.update("Oslo", json!({ "nodeType": node_type })));
        let read = read_node(&org, "Oslo", "nodeType typeLabel");
        assert_eq!(read, json!({ "nodeType": node_type, "typeLabel": label }));
    }
}

/// Depths and paths are never input, so only plain SQL can break their rules: see `direct_sql`.
#[test]
fn depth_matches_parent_and_path_consistency_hold_after_a_move() {
    let server = Server::start();
    let org = server.org(NORGE);
    assert_applied(&org, &org.move_under("Oslo", "Norge"));
    let path = format!("/{}/{}/{}/", org.node("Norge"), org.node("Oslo"), org.node("Sagene"));
    assert_eq!(read_node(&org, "Sagene", "path depth"), json!({ "path": path, "depth": 2 }));
    assert_paths_follow_parents(&org);
}

#[test]
fn sort_order_non_negative_warns_below_zero_and_stores_the_value() {
    let server = Server::start();
    let org = server.org(NORGE);
    let outcome = assert_applied(&org, &org.update("Oslo", json!({ "sortOrder": -1 })));
    assert_eq!(format_problems(&outcome["warnings"]), ["SORT_ORDER_NON_NEGATIVE 422 sortOrder"]);
    assert_eq!(read_node(&org, "Oslo", "sortOrder")["sortOrder"], -1);
}

#[test]
fn sort_order_non_negative_allows_zero() {
    let server = Server::start();
    let org = server.org(NORGE);
    let create = with_fields(org.create("Voss", Some("Vest")), json!({ "sortOrder": 0 }));
    assert_eq!(assert_applied(&org, &create)["warnings"], json!([]));
}

#[test]
fn external_id_length_refuses_0_and_256_characters() {
    let server = Server::start();
    let org = server.org(NORGE);
    for id in [String::new(), "x".repeat(256)] {
        let change = org.update("Oslo", json!({ "externalId": id }));
        assert_refused(&org, &change, "EXTERNAL_ID_LENGTH 422 externalId");
    }
}

#[test]
fn external_id_length_allows_1_and_255_characters() {
    let server = Server::start();
    let org = server.org(NORGE);
    for id in ["0".into(), "ø".repeat(255)] {
        assert_applied(&org, &org.update("Oslo", json!({ "externalId": id })));
        assert_eq!(read_node(&org, "Oslo", "externalId")["externalId"], id);
    }
}

#[test]
fn bufdir_unit_id_format_refuses_other_characters_and_lengths() {
    let server = Server::start();
    let org = server.org(NORGE);
    for id in ["", "-1", "03 01", "bodø", &"1".repeat(65)] {
        let change = org.update("Oslo", json!({ "bufdirUnitId": id }));
        assert_refused(&org, &change, "BUFDIR_UNIT_ID_FORMAT 422 bufdirUnitId");
    }
}

#[test]
fn bufdir_unit_id_format_allows_1_to_64_characters() {
    let server = Server::start();
    let org = server.org(NORGE);
    for id in ["0", "Az.0_9-", &"1".repeat(64)] {
        assert_applied(&org, &org.update("Oslo", json!({ "bufdirUnitId": id })));
        assert_eq!(read_node(&org, "Oslo", "bufdirUnitId")["bufdirUnitId"], id);
    }
}

#[test]
fn root_node_no_parent_refuses_a_second_root() {
    let server = Server::start();
    let org = server.org(NORGE);
    let promote = json!({ "move": { "id": org.node("Øst"), "parentId": null } });
    for change in [org.create("Sverige", None), promote] {
        assert_refused(&org, &change, "ROOT_NODE_NO_PARENT 409 parentId");
    }
}

#[test]
fn root_node_no_parent_allows_a_new_root_once_the_old_is_gone() {
    let server = Server::start();
    let org = server.org("Norge");
    assert_applied(&org, &org.delete("Norge"));
    assert_applied(&org, &org.create("Sverige", None));
    assert_stored_tree(&org, "Sverige");
}

#[test]
fn no_cross_organization_parent_refuses_a_visible_parent_in_another_organization() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org("Sverige"));
    for change in [org.create("Ny", None), org.move_under("Oslo", "Vest")] {
        let change = with_fields(change, json!({ "parentId": other.node("Sverige") }));
        assert_refused(&org, &change, "NO_CROSS_ORGANIZATION_PARENT 422 parentId");
    }
}

#[test]
fn no_cross_organization_parent_does_not_reveal_a_node_that_the_caller_cannot_see() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org("Sverige"));
    let admin = org.grant("kari", "ORG_ADMIN", None);
    let change = with_fields(org.create("Ny", None), json!({ "parentId": other.node("Sverige") }));
    let outcome = assert_stores_nothing(&org, || org.apply(&admin, &[change]));
    assert_eq!(format_problems(&outcome["userErrors"]), ["NOT_FOUND 404 parentId at 0"]);
}

#[test]
fn no_cross_organization_parent_allows_a_parent_whose_name_another_organization_also_uses() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    assert_stores_nothing(&other, || assert_applied(&org, &org.move_under("Oslo", "Vest")));
}

#[test]
fn no_circular_reference_refuses_a_cycle_among_new_nodes() {
    let server = Server::start();
    let org = server.org(NORGE);
    let cycle = [org.create("A", Some("B")), org.create("B", Some("A"))];
    let outcome = assert_stores_nothing(&org, || org.apply(&org.operator, &cycle));
    assert_eq!(
        format_problems(&outcome["userErrors"]),
        ["NO_CIRCULAR_REFERENCE 422 parentId at 0", "NO_CIRCULAR_REFERENCE 422 parentId at 1"]
    );
}

#[test]
fn no_circular_reference_allows_parent_and_child_to_trade_places_in_a_batch() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.move_under("Vest", "Bergen"), org.move_under("Bergen", "Norge")]);
    let read = read_node(&org, "Vest", "ancestors { name }");
    assert_eq!(node_names(&read["ancestors"]), ["Norge", "Bergen"]);
    assert_paths_follow_parents(&org);
}

#[test]
fn delete_requires_no_children_counts_children_of_every_status() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[
        with_fields(org.create("Stord", Some("Vest")), json!({ "status": "INACTIVE" })),
        with_fields(org.create("Voss", Some("Vest")), json!({ "status": "ARCHIVED" })),
    ]);
    let problem = assert_refused(&org, &org.delete("Vest"), "DELETE_REQUIRES_NO_CHILDREN 409 id");
    assert_eq!(problem["childCount"], 3);
    assert_eq!(problem["nodeId"], org.node("Vest"));
    assert!(problem["message"].as_str().unwrap().contains("nodeArchive"), "{problem}");
}

#[test]
fn delete_requires_no_children_allows_a_batch_that_also_deletes_the_children() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&["Øst", "Oslo", "Sagene", "Bergen", "Vest"].map(|name| org.delete(name)));
    assert_stored_tree(&org, "Norge");
}

#[test]
fn depth_limit_refuses_a_sixth_level_even_for_an_archived_descendant() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[with_fields(org.create("Kor", Some("Sagene")), json!({ "status": "ARCHIVED" }))]);
    for change in [org.create("Alt", Some("Kor")), org.move_under("Oslo", "Bergen")] {
        assert_refused(&org, &change, "DEPTH_LIMIT 422 parentId");
    }
}

#[test]
fn depth_limit_allows_the_fifth_level() {
    let server = Server::start();
    let org = server.org(NORGE);
    for change in [org.create("Kor", Some("Sagene")), org.move_under("Bergen", "Sagene")] {
        assert_applied(&org, &change);
    }
    let read = read_node(&org, "Sagene", "children { depth }");
    assert_eq!(field_values(&read["children"], "depth"), ["4", "4"]);
}

#[test]
fn inactive_node_hidden_from_registry_warns_of_a_parent_that_is_hidden() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Øst", json!({ "status": "INACTIVE" }))]);
    for change in [org.create("Grorud", Some("Oslo")), org.move_under("Bergen", "Øst")] {
        let outcome = assert_applied(&org, &change);
        assert_eq!(format_problems(&outcome["warnings"]), ["PARENT_NOT_ACTIVE 422 parentId"]);
    }
    let read = org.read(&org.operator, "registryBootstrap { orgNodes { name } }");
    assert_eq!(node_names(&read["registryBootstrap"]["orgNodes"]), ["Norge", "Vest"]);
}

#[test]
fn inactive_node_hidden_from_registry_keeps_the_sibling_of_an_inactive_node() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Vest", json!({ "status": "INACTIVE" }))]);
    assert_eq!(assert_applied(&org, &org.create("Nord", Some("Norge")))["warnings"], json!([]));
    let read = org.read(&org.operator, "registryBootstrap { orgNodes { name } }");
    let registry = node_names(&read["registryBootstrap"]["orgNodes"]);
    assert_eq!(registry, ["Norge", "Nord", "Øst", "Oslo", "Sagene"]);
}

#[test]
fn bufdir_unit_scoped_reporting_finds_the_nearest_unit_at_or_above_a_node() {
    let server = Server::start();
    let org = server.org(NORGE);
    let unit =
        |name| read_node(&org, name, "reportingUnit { name }")["reportingUnit"]["name"].take();
    assert_eq!(unit("Sagene"), json!(null));
    org.change(&[
        org.update("Norge", json!({ "bufdirUnitId": "R" })),
        org.update("Oslo", json!({ "bufdirUnitId": "U" })),
    ]);
    assert_eq!(["Sagene", "Oslo", "Øst", "Bergen"].map(unit), ["Oslo", "Oslo", "Norge", "Norge"]);
}

#[test]
fn a_create_is_refused_if_its_id_exists_with_other_values_or_in_another_organization() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org("Sverige"));
    for id in [org.node("Oslo"), other.node("Sverige")] {
        let change = with_fields(org.create("Ny", Some("Øst")), json!({ "id": id }));
        assert_refused(&org, &change, "ID_TAKEN 409 id");
    }
}

#[test]
fn external_and_bufdir_ids_are_unique_per_organization_and_case_sensitive() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    for (field, code) in [("externalId", "EXTERNAL_ID"), ("bufdirUnitId", "BUFDIR_UNIT_ID")] {
        org.change(&[org.update("Oslo", json!({ field: "a1", "status": "ARCHIVED" }))]);
        let change = org.update("Bergen", json!({ field: "a1" }));
        assert_refused(&org, &change, &format!("{code}_TAKEN 409 {field}"));
        assert_applied(&org, &org.update("Bergen", json!({ field: "A1" })));
        assert_applied(&other, &other.update("Bergen", json!({ field: "a1" })));
    }
}
