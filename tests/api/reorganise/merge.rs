//! Merging one node into another.

use serde_json::json;

use super::{affiliation_of, federation, names_in_scope, refusals};
use crate::{
    activity::{YEAR, activity_input, example_org, report_fields, store_activities},
    harness::*,
    periods::close,
};

#[test]
fn the_children_move_and_the_node_is_archived_under_its_successor_where_its_ids_still_find_it() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Øst", json!({ "externalId": "E", "bufdirUnitId": "1" }))]);
    let merged = assert_applied(&org, &org.merge("Øst", "Vest"));
    assert_eq!(
        field_values(&merged["diff"], "kind"),
        ["UPDATED", "MOVED", "MOVED", "PATH_CHANGED"]
    );
    assert_stored_tree(&org, "Norge\n  Vest\n    Bergen\n    Oslo\n      Sagene\n    Øst");
    let read = org.read(
        &org.operator,
        r#"old: orgNode(externalId: "E") { name status bufdirUnitId } unit: orgNode(bufdirUnitId: "1") { name }"#,
    );
    assert_eq!(
        read,
        json!({ "old": { "name": "Øst", "status": "ARCHIVED", "bufdirUnitId": null }, "unit": { "name": "Vest" } })
    );
    assert_eq!(
        assert_applied(&org, &org.merge("Øst", "Vest"))["diffCount"],
        0,
        "a retry changes nothing"
    );
}

#[test]
fn each_activity_still_counts_once_and_a_closed_report_stays_as_it_was() {
    let server = Server::start();
    let org = example_org(&server);
    org.change(&[org.update("B", json!({ "bufdirUnitId": "V" }))]);
    close(&org, &org.operator, YEAR);
    let read_closed =
        || org.read(&org.operator, &format!("periods {{ report {} }}", report_fields()));
    let closed = read_closed();

    org.change(&[org.merge("A", "B")]);
    assert_eq!(read_closed(), closed);
    let live = &org.read(&org.operator, &format!("bufdirReport({YEAR}) {}", report_fields()))["bufdirReport"];
    assert_eq!(field_values(&live["units"], "bufdirUnitId"), ["R", "V"]);
    assert_eq!([&live["units"][1]["totals"]["count"], &live["total"]["count"]], [4 + 8, 15]);
}

#[test]
fn a_coordinator_does_not_see_the_archived_nodes_own_activity() {
    let server = Server::start();
    let org = server.org(NORGE);
    store_activities(
        &org,
        &[activity_input(&org, "a", "Oslo", 1), activity_input(&org, "b", "Sagene", 2)],
    );
    let coordinator = org.grant("kari", "COORDINATOR", Some("Bergen"));
    org.change(&[org.merge("Oslo", "Bergen")]);
    let selection = format!(
        "orgNode(id: {:?}) {{ activity({YEAR}) {{ subtree {{ count }} }} }}",
        org.node("Bergen")
    );
    let count =
        |caller| org.read(caller, &selection)["orgNode"]["activity"]["subtree"]["count"].take();
    assert_eq!([count(&org.operator), count(&coordinator)], [3, 2]);
}

#[test]
fn grants_stay_on_the_merged_node_and_one_warning_says_whose_they_are() {
    let server = Server::start();
    let org = server.org(NORGE);
    let (admin, coordinator) = (
        org.grant("kari", "ORG_ADMIN", Some("Oslo")),
        org.grant("ola", "COORDINATOR", Some("Oslo")),
    );
    // Into its own parent, so that it does not even move.
    let warnings = &assert_applied(&org, &org.merge("Oslo", "Øst"))["warnings"];
    assert_eq!(format_problems(warnings), ["GRANTS_MOVED 422 id"]);
    assert!(
        warnings[0]["message"]
            .as_str()
            .unwrap()
            .starts_with(r#"The grants of "kari", "ola" stay on "Oslo""#)
    );
    assert_eq!(names_in_scope(&org, &admin), ["Oslo"]);
    assert_eq!(names_in_scope(&org, &coordinator), [""; 0]);
}

#[test]
fn a_merge_into_itself_below_itself_too_deep_or_into_nothing_is_refused() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.create("Kor", Some("Sagene"))]);
    for (node, into, refusal) in [
        ("Oslo", "Oslo", "NO_CIRCULAR_REFERENCE 422 intoId"),
        ("Øst", "Sagene", "NO_CIRCULAR_REFERENCE 422 intoId"),
        ("Norge", "Vest", "NO_CIRCULAR_REFERENCE 422 intoId"),
        ("Bergen", "Kor", "DEPTH_LIMIT 422 intoId"),
        ("Øst", "Bergen", "DEPTH_LIMIT 422 intoId"),
        ("Oslo", "Nowhere", "NOT_FOUND 404 intoId"),
        ("Nowhere", "Oslo", "NOT_FOUND 404 id"),
    ] {
        assert_refused(&org, &org.merge(node, into), refusal);
    }
    let with = |fields| with_fields(org.merge("Oslo", "Vest"), fields);
    assert_refused(&org, &with(json!({ "expectedVersion": 2 })), "STALE 409 expectedVersion");
    assert_refused(&org, &with(json!({ "intoId": "vest" })), "INVALID_VALUE 422 intoId");
    let foreign = server.org(NORGE).node("Vest");
    assert_refused(
        &org,
        &with(json!({ "intoId": foreign })),
        "NO_CROSS_ORGANIZATION_PARENT 422 intoId",
    );
}

#[test]
fn two_regions_merge_into_a_new_one_in_one_batch_and_their_affiliates_follow() {
    let server = Server::start();
    let org = federation(&server);
    org.change(&[
        org.create("Sør", Some("Norge")),
        org.merge("Øst", "Sør"),
        org.merge("Vest", "Sør"),
    ]);
    let affiliates = read_node(&org, "Sør", "affiliates { name } children { name }");
    assert_eq!(node_names(&affiliates["affiliates"]), ["Kor Oslo", "Tur Bergen", "Tur Oslo"]);
    assert_eq!(node_names(&affiliates["children"]), ["Vest", "Viken", "Øst"]);
}

#[test]
fn a_merge_that_would_affiliate_a_node_with_its_own_ancestor_is_refused() {
    let server = Server::start();
    let org = federation(&server);
    let refusal = assert_refused(&org, &org.merge("Vest", "Tur"), "AFFILIATION_INVALID 422 intoId");
    assert_eq!(refusal["nodeId"], org.node("Tur Bergen"));
    org.change(&[org.merge("Vest", "Tur"), org.affiliate("Tur Bergen", None)]);
}

#[test]
fn a_scoped_admin_merges_only_inside_her_scope_and_never_changes_anothers_affiliation() {
    let server = Server::start();
    let org = federation(&server);
    org.change(&[org.create("Follo", Some("Øst")), org.affiliate("Tur Oslo", Some("Viken"))]);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    for (node, into, refusal) in [
        ("Viken", "Follo", "FORBIDDEN 403 id at 0"),
        ("Øst", "Follo", "FORBIDDEN 403 id at 0"),
        ("Follo", "Norge", "FORBIDDEN 403 intoId at 0"),
        ("Follo", "Vest", "NOT_FOUND 404 intoId at 0"),
    ] {
        let refused = assert_stores_nothing(&org, || org.apply(&admin, &[org.merge(node, into)]));
        assert_eq!(refusals(&refused), [refusal]);
        assert!(
            ["Tur", &org.node("Tur Oslo")].iter().all(|word| !refused.to_string().contains(word)),
            "{refused}"
        );
    }
    assert_eq!(org.apply(&admin, &[org.merge("Follo", "Viken")])["applied"], true);
    assert_eq!(affiliation_of(&org, "Tur Oslo"), "Viken");
}
