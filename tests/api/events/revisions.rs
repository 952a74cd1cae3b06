//! The list of revisions, and the events of each.

use serde_json::{Value, json};

use super::feed::{Feed, event_fields};
use crate::harness::*;

/// Pages through the revisions and through each one's events, and compares them with `events`, which
/// must be all that the caller gets by polling.
pub fn assert_revisions_hold(org: &Org, caller: &Client, subtree: Option<&str>, events: &[Value]) {
    let read = |after: &Value, events_after: &Value| {
        let selection = format!(
            "revisions(subtree: {}, first: 1, after: {after}) {{
                pageInfo {{ hasNextPage endCursor }}
                nodes {{
                    number occurredAt actor {{ subject }} reason changeCount
                    events(first: 7, after: {events_after}) {{
                        pageInfo {{ hasNextPage endCursor }} nodes {{ {} }}
                    }}
                }}
            }}",
            json!(subtree),
            event_fields()
        );
        org.read(caller, &selection)["revisions"].take()
    };
    let mut after = Value::Null;
    let mut remaining = events.chunk_by(|one, other| one["revision"] == other["revision"]).rev();
    while let Some(expected) = remaining.next() {
        let (mut listed, mut events_after) = (Vec::new(), Value::Null);
        let page = loop {
            let page = read(&after, &events_after);
            let events = &page["nodes"][0]["events"];
            listed.extend(events["nodes"].as_array().unwrap().iter().cloned());
            events_after = events["pageInfo"]["endCursor"].clone();
            if events["pageInfo"]["hasNextPage"] == false {
                break page;
            }
        };
        assert_eq!(listed, expected);
        let revision = &page["nodes"][0];
        assert_eq!(revision["number"], expected[0]["revision"]);
        for field in ["occurredAt", "actor", "reason"] {
            assert_eq!(revision[field], expected[0][field]);
        }
        let changes = expected.iter().filter(|event| event["kind"] != "PATH_CHANGED");
        assert_eq!(revision["changeCount"], changes.count());
        assert_eq!(page["pageInfo"]["hasNextPage"], remaining.clone().next().is_some());
        after = page["pageInfo"]["endCursor"].clone();
    }
    assert_eq!(read(&after, &Value::Null)["nodes"], json!([]));
}

/// Each as `number:changeCount`.
fn list(org: &Org, caller: &Client, arguments: &str) -> Vec<String> {
    let selection = format!("revisions({arguments}) {{ nodes {{ number changeCount }} }}");
    let page = org.read(caller, &selection)["revisions"]["nodes"].take();
    let format = |revision: &Value| format!("{}:{}", revision["number"], revision["changeCount"]);
    page.as_array().unwrap().iter().map(format).collect()
}

#[test]
fn only_revisions_with_an_event_in_scope_are_listed_and_only_those_events_are_counted() {
    let server = Server::start();
    let org = server.org(NORGE);
    let [east, sagene] = ["Øst", "Sagene"].map(|name| org.grant(name, "INTEGRATION", Some(name)));
    let rename = |name: &str| org.update(name, json!({ "displayNameOverride": "Ny" }));
    org.change(&[rename("Bergen")]);
    org.change(&[rename("Vest"), rename("Oslo")]);
    org.change(&[org.move_under("Oslo", "Vest")]);
    // The text of this event names Øst, though the node is not under it.
    org.change(&[org.update("Bergen", json!({ "metadata": org.node("Øst") }))]);

    assert_eq!(list(&org, &org.operator, "first: 9"), ["7:1", "6:1", "5:2", "4:1", "1:6"]);
    assert_eq!(list(&org, &east, "first: 9"), ["6:1", "5:1", "1:3"]);
    assert_eq!(list(&org, &sagene, "first: 9"), ["6:0", "1:1"]);
    let subtree = |name| format!("subtree: {}", json!(org.node(name)));
    assert_eq!(list(&org, &org.operator, &subtree("Bergen")), ["7:1", "4:1", "1:1"]);
    assert_eq!(list(&org, &east, &subtree("Sagene")), ["6:0", "1:1"]);
    for caller in [&east, &sagene] {
        assert_revisions_hold(&org, caller, None, &Feed::from_start(&org, caller).poll());
    }

    let past = org.read(&east, "asOf(revision: 5) { revisions { nodes { number } } }");
    assert_eq!(field_values(&past["asOf"]["revisions"]["nodes"], "number"), ["5", "1"]);
    let times = org.read(&east, "revisions { nodes { occurredAt } }")["revisions"]["nodes"].take();
    assert_eq!(list(&org, &east, &format!("since: {}", times[1]["occurredAt"])), ["6:1", "5:1"]);
    assert_eq!(list(&org, &east, r#"since: "2999-01-01T00:00:00Z""#), [""; 0]);

    let kinds = "revisions(first: 1) { nodes {
        moved: events(kinds: [MOVED]) { nodes { kind lastInRevision } }
        none: events(kinds: []) { nodes { kind } }
    } }";
    let read = org.read(&east, kinds)["revisions"]["nodes"][0].take();
    assert_eq!(read["moved"]["nodes"], json!([{ "kind": "MOVED", "lastInRevision": true }]));
    assert_eq!(read["none"]["nodes"], json!([]));
}

#[test]
fn a_page_is_full_though_many_revisions_and_events_between_are_hidden() {
    let server = Server::start();
    let org = server.org(NORGE);
    let east = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    for number in 0..20 {
        org.change(&[org.update("Bergen", json!({ "sortOrder": number + 1 }))]);
    }
    let chapter =
        |number: usize| org.create(&format!("Lag {number}"), Some(["Vest", "Øst"][number % 2]));
    org.change(&(0..1_200).map(chapter).collect::<Vec<_>>());
    assert_eq!(list(&org, &east, "first: 2"), ["23:600", "1:3"]);
}

#[test]
fn a_revision_is_listed_however_sql_has_spelled_the_paths() {
    let server = Server::start();
    let org = server.org(NORGE);
    let east = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    for change in ["path = upper(replace(path, '-', ''))", "sort_order = 1", "path = name"] {
        let sql = format!("UPDATE organization_hierarchy_nodes SET {change} WHERE name = 'Sagene'");
        server.db.execute(&sql).unwrap();
        assert_eq!(
            list(&org, &east, "first: 1")[0].split(':').next(),
            Some(&*org.revision().to_string())
        );
    }
    assert_revisions_hold(&org, &east, None, &Feed::from_start(&org, &east).poll());
}

#[test]
fn a_wrong_argument_or_role_is_refused() {
    let server = Server::start();
    let org = server.org(NORGE);
    let east = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let coordinator = org.grant("ola", "COORDINATOR", None);
    let cursor =
        org.read(&org.operator, "revisions { pageInfo { endCursor } }")["revisions"].take();
    for (caller, arguments, code) in [
        (&coordinator, "first: 1".to_owned(), "FORBIDDEN"),
        (&east, "first: -1".into(), "BAD_USER_INPUT"),
        (&east, r#"after: "x""#.into(), "BAD_USER_INPUT"),
        (&east, format!("subtree: {}", json!(org.node("Bergen"))), "BAD_USER_INPUT"),
        (&east, format!("after: {}", cursor["pageInfo"]["endCursor"]), "RESYNC_REQUIRED"),
    ] {
        let query = format!(
            "{{ organization(id: {}) {{ revisions({arguments}) {{ nodes {{ number }} }} }} }}",
            json!(org.id)
        );
        assert_eq!(caller.error_code(&query, json!({})), code, "{arguments}");
    }
}

#[test]
fn every_mutation_of_a_node_takes_a_reason() {
    let server = Server::start();
    let org = server.org(NORGE);
    let [id, vest, bergen, fana] =
        [org.id.clone(), org.node("Vest"), org.node("Bergen"), org.node("Fana")].map(Value::from);
    let calls = [
        format!(
            r#"nodeCreate(organizationId: {id}, input: {{ id: {fana}, parentId: {bergen}, nodeType: GROUP, name: "Fana" }}"#
        ),
        format!(r#"nodeUpdate(input: {{ id: {fana}, name: "Ytrebygda" }}"#),
        format!("nodeMove(input: {{ id: {fana}, parentId: {vest} }}"),
        format!("childrenReorder(input: {{ parentId: {vest}, childIds: [{fana}, {bergen}] }}"),
        format!("nodeArchive(input: {{ id: {fana} }}"),
        format!("nodeDelete(input: {{ id: {fana} }}"),
    ];
    for call in calls {
        let send = |reason: &str| {
            let query = format!(
                "mutation($reason: String) {{ sent: {call}, reason: $reason) {{ {OUTCOME} }} }}"
            );
            org.operator.data(&query, json!({ "reason": reason }))["sent"].take()
        };
        let refused = send(&"x".repeat(2_001));
        assert_eq!(format_problems(&refused["userErrors"]), ["INVALID_VALUE 422 reason"]);
        assert_eq!(send(&call)["applied"], true, "{call}");
        let latest = org.read(&org.operator, "revisions(first: 1) { nodes { reason } }");
        assert_eq!(latest["revisions"]["nodes"][0]["reason"], call);
    }
}
