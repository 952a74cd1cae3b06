//! Changes that are allowed, but may not be meant.

use serde_json::{Value, json};

use crate::{activity::as_list, harness::*};

/// Applies the changes as `caller`, and gives their warnings. A dry run must give the same.
#[track_caller]
fn warnings_of(org: &Org, caller: &Client, changes: &[Value]) -> Value {
    let dry_run = "mutation($org: ID!, $changes: [ChangeInput!]!) {
        changesApply(organizationId: $org, changes: $changes, dryRun: true) {
            warnings { code message status field nodeId index } } }";
    let dry_run = caller.data(dry_run, json!({ "org": org.id, "changes": changes }));
    let mut outcome = org.apply(caller, changes);
    assert_eq!(outcome["applied"], true, "{outcome}");
    assert_eq!(dry_run["changesApply"]["warnings"], outcome["warnings"]);
    outcome["warnings"].take()
}

#[track_caller]
fn assert_warnings(org: &Org, changes: &[Value], expected: &[&str]) {
    assert_eq!(format_problems(&warnings_of(org, &org.operator, changes)), expected);
}

#[test]
fn making_a_node_active_under_one_that_is_not() {
    let server = Server::start();
    let org = server.org(NORGE);
    let set = |name, status| org.update(name, json!({ "status": status }));
    assert_warnings(&org, &[set("Øst", "ARCHIVED"), set("Sagene", "INACTIVE")], &[]);
    assert_warnings(&org, &[set("Oslo", "ACTIVE")], &[]);
    assert_warnings(&org, &[set("Sagene", "ACTIVE")], &["PARENT_NOT_ACTIVE 422 status at 0"]);
    assert_warnings(&org, &[set("Sagene", "INACTIVE")], &[]);
    assert_warnings(&org, &[set("Sagene", "ACTIVE"), set("Øst", "ACTIVE")], &[]);
}

#[test]
fn a_second_sibling_of_one_name() {
    let server = Server::start();
    let org = server.org(NORGE);
    let named =
        |id, parent, name| with_fields(org.create(id, Some(parent)), json!({ "name": name }));
    let rename = |id, name| org.update(id, json!({ "name": name }));
    let at = |index| format!("DUPLICATE_NAME 422 name at {index}");

    assert_warnings(&org, &[named("a", "Øst", "OSLO")], &[&at(0)]);
    assert_warnings(&org, &[org.update("a", json!({ "name": "Oslo", "sortOrder": 2 }))], &[]);
    assert_warnings(&org, &[named("b", "Vest", "Oslo"), rename("Bergen", "Oslo")], &[&at(1)]);
    assert_warnings(&org, &[org.move_under("b", "Øst")], &[&at(0)]);
    assert_warnings(&org, &[rename("Vest", "Øst"), rename("Øst", "Vest")], &[]);
}

#[test]
fn a_name_is_not_compared_with_siblings_that_the_caller_cannot_see() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let rename = org.update("Øst", json!({ "name": "Vest" }));
    assert_eq!(warnings_of(&org, &kari, &[rename]), json!([]));
}

#[test]
fn a_move_that_takes_grants_along_or_takes_a_node_from_a_scope() {
    let server = Server::start();
    let org = server.org(NORGE);
    assert_warnings(&org, &[org.move_under("Bergen", "Øst")], &[]);
    for (subject, node) in
        [("east", "Øst"), ("below", "Sagene"), ("both", "Øst"), ("both", "Vest"), ("top", "Norge")]
    {
        org.grant(subject, "COORDINATOR", Some(node));
    }
    assert_warnings(&org, &[org.move_under("Bergen", "Oslo")], &[]);

    let warnings = warnings_of(&org, &org.operator, &[org.move_under("Oslo", "Vest")]);
    assert_eq!(field_values(&warnings, "code"), ["GRANTS_MOVED", "ACCESS_LOST"]);
    for (warning, subject) in as_list(&warnings).iter().zip(["below", "east"]) {
        let message = warning["message"].as_str().unwrap();
        let named = ["east", "below", "both", "top"].into_iter().filter(|s| message.contains(s));
        assert_eq!(named.collect::<Vec<_>>(), [subject], "{message}");
        assert_eq!(warning["nodeId"], org.node("Oslo"));
    }
}

#[test]
fn a_move_tells_nothing_of_grants_that_the_caller_does_not_manage() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("east", "COORDINATOR", Some("Øst"));
    org.grant("kari", "ORG_ADMIN", Some("Oslo"));
    let kari = org.grant("kari", "ORG_ADMIN", Some("Bergen"));
    assert_eq!(warnings_of(&org, &kari, &[org.move_under("Sagene", "Bergen")]), json!([]));
}

#[test]
fn a_delete_that_removes_grants() {
    let server = Server::start();
    let org = server.org(NORGE);
    for number in 0..7 {
        org.grant(&format!("mentor-{number}"), "PEER_MENTOR", Some("Sagene"));
    }
    let warnings = warnings_of(&org, &org.operator, &[org.delete("Bergen"), org.delete("Sagene")]);
    assert_eq!(format_problems(&warnings), ["GRANTS_DELETED 422 id at 1"]);
    assert!(warnings[0]["message"].as_str().unwrap().contains("\"mentor-4\" and 2 more"));
}

#[test]
fn an_activity_on_an_archived_node_or_with_an_unlikely_date() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Oslo", json!({ "status": "ARCHIVED" }))]);
    let in_days = |days| (chrono::Utc::now().date_naive() + chrono::Days::new(days)).to_string();
    let entries = [
        ("Bergen", "1990-01-01".into()),
        ("Sagene", in_days(0)),
        ("Bergen", "1989-12-31".into()),
        ("Bergen", in_days(360)),
        ("Bergen", in_days(370)),
    ];
    let expected = ["NODE_ARCHIVED", "DATE_UNLIKELY", "DATE_UNLIKELY"];

    let mut file = "id,node,kind,date\n".to_owned();
    for (id, (node, day)) in entries.iter().enumerate() {
        file += &format!("{id},{},tur,{day}\n", org.node(node));
    }
    std::fs::write(server.db.folder().join("a.csv"), file).unwrap();
    let command =
        ["activities", "import", "a.csv", "--source", "s", "--dry-run", "--json", "--org"];
    let summary = server.db.run(&[&command[..], &[&org.slug]].concat()).stdout;
    let summary: Value = serde_json::from_str(&summary).unwrap();
    assert_eq!(field_values(&summary["warnings"], "code"), expected);
    assert_eq!(field_values(&summary["warnings"], "line"), ["3", "4", "6"]);

    let input = |(id, (node, day)): (usize, &(&str, String))| json!({ "externalId": id.to_string(), "nodeId": org.node(node), "kind": "tur", "occurredOn": day });
    let record = "mutation($org: ID!, $all: [ActivityInput!]!) {
        activitiesRecord(organizationId: $org, source: \"s\", activities: $all) {
            affected warnings { code index } } }";
    let all: Vec<_> = entries.iter().enumerate().map(input).collect();
    let payload =
        &org.operator.data(record, json!({ "org": org.id, "all": all }))["activitiesRecord"];
    assert_eq!(payload["affected"], 5);
    assert_eq!(field_values(&payload["warnings"], "code"), expected);
    assert_eq!(field_values(&payload["warnings"], "index"), ["1", "2", "4"]);
}

#[test]
fn a_grant_for_a_subject_with_a_space_at_its_end() {
    let server = Server::start();
    let org = server.org(NORGE);
    let given = create_grant(&org, &org.operator, "kari ", "COORDINATOR", None);
    assert_eq!(given["grant"]["user"]["subject"], "kari ");
    assert_eq!(given["warnings"], json!([{ "code": "SUBJECT_UNLIKELY", "field": "subject" }]));
    assert_eq!(org.read(&server.client("kari"), "name"), json!(null));
    assert_eq!(
        create_grant(&org, &org.operator, "kari", "COORDINATOR", None)["warnings"],
        json!([])
    );
}

#[test]
fn a_reason_reaches_the_admins_of_all_the_changed_nodes_as_its_description_says() {
    let server = Server::start();
    let org = server.org(NORGE);
    let changes = ["Oslo", "Bergen"].map(|name| org.update(name, json!({ "sortOrder": 1 })));
    let apply = "mutation($org: ID!, $changes: [ChangeInput!]!) {
        changesApply(organizationId: $org, changes: $changes, reason: \"Sak 4\") { applied } }";
    org.operator.data(apply, json!({ "org": org.id, "changes": changes }));
    for region in ["Øst", "Vest"] {
        let admin = org.grant(region, "ORG_ADMIN", Some(region));
        let read = org.read(&admin, "events(kinds: [UPDATED]) { nodes { reason } }");
        assert_eq!(field_values(&read["events"]["nodes"], "reason"), ["Sak 4"]);
    }
    let schema = server.db.run(&["schema"]).stdout;
    assert!(schema.contains("can read it, also in another region"));
}
