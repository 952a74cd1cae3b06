//! Setting an affiliation, its rules, and where it shows.

use serde_json::{Value, json};

use super::{affiliation_of, commit, federation, refusals};
use crate::{
    activity::{YEAR, activity_input, report_fields, set_field, store_activities},
    harness::*,
};

#[test]
fn an_affiliation_changes_no_path_and_no_report_and_is_in_the_events_and_the_past() {
    let server = Server::start();
    let org = federation(&server);
    org.change(&[org.update("Vest", json!({ "bufdirUnitId": "V" }))]);
    store_activities(&org, &[activity_input(&org, "a", "Tur Oslo", 1)]);
    let read = || {
        org.read(
            &org.operator,
            &format!(
                "orgNodes {{ nodes {{ path depth }} }} bufdirReport({YEAR}) {}",
                report_fields()
            ),
        )
    };
    let (before, revision) = (read(), org.revision());

    let changed = assert_applied(&org, &org.affiliate("Tur Oslo", Some("Vest")));
    assert_eq!(
        changed["diff"],
        json!([{ "kind": "UPDATED", "nodeId": org.node("Tur Oslo"), "changedFields": ["affiliationId"] }])
    );
    assert_eq!(read(), before);
    assert_eq!(
        node_names(&read_node(&org, "Vest", "affiliates { name }")["affiliates"]),
        ["Tur Bergen", "Tur Oslo"]
    );
    let history = read_node(
        &org,
        "Tur Oslo",
        "history(first: 1) { nodes { before { affiliationId } after { affiliationId } } }",
    );
    let sides = ["before", "after"]
        .map(|side| history["history"]["nodes"][0][side]["affiliationId"].clone());
    assert_eq!(sides, [org.node("Øst"), org.node("Vest")]);
    let past = format!(
        "asOf(revision: {revision}) {{ orgNode(id: {:?}) {{ affiliates {{ name }} }} }}",
        org.node("Øst")
    );
    assert_eq!(
        node_names(&org.read(&org.operator, &past)["asOf"]["orgNode"]["affiliates"]),
        ["Kor Oslo", "Tur Oslo"]
    );

    org.change(&[org.rename("Tur Oslo", "Tur i Oslo")]);
    assert_eq!(affiliation_of(&server.replica().org_like(&org), "Tur Oslo"), "Vest");
}

#[test]
fn an_affiliation_in_the_nodes_own_line_or_with_another_organization_is_refused() {
    let server = Server::start();
    let org = federation(&server);
    for other in ["Tur Oslo", "Tur", "Norge", "Barnegruppa"] {
        assert_refused(
            &org,
            &org.affiliate("Tur Oslo", Some(other)),
            "AFFILIATION_INVALID 422 affiliationId",
        );
    }
    let with = |id: &str| org.update("Tur Oslo", json!({ "affiliationId": id }));
    assert_refused(
        &org,
        &with(&server.org(NORGE).node("Vest")),
        "AFFILIATION_INVALID 422 affiliationId",
    );
    assert_refused(&org, &with(&org.node("Nowhere")), "NOT_FOUND 404 affiliationId");
    assert_refused(&org, &with("øst"), "INVALID_VALUE 422 affiliationId");
    assert_refused(&org, &org.move_under("Tur", "Øst"), "AFFILIATION_INVALID 422 parentId");
    assert_refused(&org, &org.move_under("Vest", "Tur Bergen"), "AFFILIATION_INVALID 422 parentId");
    assert_refused(&org, &org.delete("Vest"), "NODE_HAS_AFFILIATES 409 id");
    org.change(&[org.delete("Vest"), org.delete("Tur Bergen")]);
}

#[test]
fn setting_it_takes_an_admin_of_the_node_who_sees_the_other() {
    let server = Server::start();
    let org = federation(&server);
    let (of_association, of_region) =
        (org.grant("kari", "ORG_ADMIN", Some("Tur")), org.grant("ola", "ORG_ADMIN", Some("Vest")));
    let change = [org.affiliate("Tur Oslo", Some("Vest"))];
    assert_eq!(
        refusals(&org.apply(&of_association, &change)),
        ["NOT_FOUND 404 affiliationId at 0"]
    );
    assert_eq!(refusals(&org.apply(&of_region, &change)), ["NOT_FOUND 404 id at 0"]);
    assert_eq!(
        refusals(&org.apply(&of_region, &[org.affiliate("Vest", Some("Tur"))])),
        ["NOT_FOUND 404 affiliationId at 0"]
    );

    org.grant("kari", "PEER_MENTOR", Some("Vest"));
    commit(&org, &of_association, &change);
    let latest = "revisions(first: 1) { nodes { events { nodes { before { affiliationId } after { affiliationId } } } } }";
    assert_eq!(
        org.read(&of_association, latest)["revisions"]["nodes"][0]["events"]["nodes"],
        json!([{ "before": { "affiliationId": null }, "after": { "affiliationId": org.node("Vest") } }])
    );
}

#[test]
fn an_admin_who_cannot_see_the_other_node_keeps_the_affiliation_and_never_gets_its_id() {
    let server = Server::start();
    let org = federation(&server);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Tur"));
    let query = "mutation($id: ID!) { nodeUpdate(input: { id: $id, name: \"Ny\" }) {
        diff { before { affiliationId } after { affiliationId } }
        orgNode { affiliationId history { nodes { changedFields before { affiliationId } after { affiliationId } } } }
    } }";
    let updated = admin.data(query, json!({ "id": org.node("Tur Oslo") })).to_string();
    assert!(updated.contains("affiliationId") && !updated.contains(&org.node("Øst")), "{updated}");
    assert_eq!(affiliation_of(&org, "Tur Oslo"), "Øst");
    commit(&org, &admin, &[org.affiliate("Tur Oslo", None)]);
    assert_eq!(affiliation_of(&org, "Tur Oslo"), Value::Null);
}

#[test]
fn the_total_with_affiliates_counts_each_activity_once() {
    let server = Server::start();
    let org = federation(&server);
    // Barnegruppa is reached both by itself and through Tur Oslo. Tur Bergen is not reached through Kor Oslo.
    org.change(&[
        org.affiliate("Barnegruppa", Some("Viken")),
        org.affiliate("Tur Bergen", Some("Kor Oslo")),
    ]);
    let nodes = ["Øst", "Viken", "Tur Oslo", "Barnegruppa", "Kor Oslo", "Tur Bergen"];
    let mut entries: Vec<_> = (0..)
        .zip(nodes)
        .map(|(index, node)| activity_input(&org, node, node, 1 << index))
        .collect();
    entries[4] = set_field(entries[4].clone(), "kind", "course");
    store_activities(&org, &entries);

    let count = |node, arguments: &str| {
        let read = read_node(
            &org,
            node,
            &format!("activity({YEAR} {arguments}) {{ withAffiliates {{ count }} }}"),
        );
        read["activity"]["withAffiliates"]["count"].clone()
    };
    assert_eq!([count("Øst", ""), count("Viken", ""), count("Norge", "")], [31, 2 + 8, 63]);
    assert_eq!(count("Øst", r#"kind: "course""#), 16);
}

#[test]
fn an_affiliation_that_sql_writes_is_logged_and_a_wrong_one_is_found_and_blocks_nothing_else() {
    let server = Server::start();
    let (org, db) = (federation(&server), &server.db);
    let set = |node, other| {
        let [node, other] = [node, other].map(|name| db.uuid_literal(&org.node(name)));
        db.execute(&format!("UPDATE {NODES_TABLE} SET affiliation_id = {other} WHERE id = {node}"))
    };
    assert!(set("Tur Oslo", "Nowhere").is_err());
    set("Tur Oslo", "Tur").unwrap();
    let history = read_node(&org, "Tur Oslo", "history(first: 1) { nodes { changedFields } }");
    assert_eq!(history["history"]["nodes"][0]["changedFields"], json!(["affiliationId"]));
    let problems =
        || field_values(&org.read(&org.operator, "integrity { code }")["integrity"], "code");
    assert_eq!(problems(), ["AFFILIATION_INVALID"]);
    org.change(&[org.rename("Tur Oslo", "Ny"), org.move_under("Tur", "Kor")]);
    org.change(&[org.affiliate("Tur Oslo", None)]);
    assert_eq!(problems(), [""; 0]);
}
