//! The event log: what is written to it, and the ways to read it.

mod access;
mod direct_sql;
pub mod feed;
mod history;
mod random;
mod replicas;
mod revisions;

use serde_json::{Value, json};

use self::feed::{Feed, format_events};
use crate::harness::*;

#[test]
fn each_changed_node_gets_one_event_of_its_kind() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut feed = Feed::from_now(&org, &org.operator);

    org.change(&[
        org.create("Fana", Some("Bergen")),
        org.update("Fana", json!({ "sortOrder": 2 })),
    ]);
    assert_eq!(format_events(&feed.poll()), ["CREATED +Fana"]);

    org.change(&[org.update("Fana", json!({ "name": "Åsane" }))]);
    let renamed = feed.poll();
    assert_eq!(format_events(&renamed), ["UPDATED Åsane"]);
    assert_eq!(renamed[0]["before"]["name"], "Fana");
    assert_eq!(renamed[0]["changedFields"], json!(["name"]));
    assert_eq!(renamed[0]["revision"], org.revision());

    org.change(&[org.move_under("Oslo", "Vest"), org.delete("Fana")]);
    let moved = feed.poll();
    assert_eq!(format_events(&moved), ["DELETED -Åsane", "MOVED Oslo", "PATH_CHANGED Sagene"]);
    let sagene = moved.iter().find(|event| event["kind"] == "PATH_CHANGED").unwrap();
    assert_eq!(sagene["changedFields"], json!(["path"]));
    assert_eq!(sagene["after"]["path"], read_node(&org, "Sagene", "path")["path"]);
}

#[test]
fn an_event_says_who_made_the_change_and_when_and_why() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", None);
    let mut feed = Feed::from_now(&org, &org.operator);
    let start = unix_now();
    kari.data(
        r#"mutation($org: ID!, $changes: [ChangeInput!]!) {
            changesApply(organizationId: $org, changes: $changes, reason: "Årsmøte") { applied }
        }"#,
        json!({ "org": org.id, "changes": [org.move_under("Oslo", "Vest")] }),
    );
    assert_applied(&org, &org.delete("Sagene"));

    let events = feed.poll();
    let actors: Vec<_> = events.iter().map(|event| &event["actor"]["subject"]).collect();
    assert_eq!(actors, ["kari", "kari", OPERATOR]);
    assert_eq!(field_values(&json!(events), "reason"), ["Årsmøte", "Årsmøte", "null"]);
    for time in field_values(&json!(events), "occurredAt") {
        let time = chrono::DateTime::parse_from_rfc3339(&time).unwrap().timestamp();
        assert!((start..=unix_now()).contains(&time));
    }
}

#[test]
fn refused_changes_dry_runs_and_no_ops_log_no_events() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut feed = Feed::from_now(&org, &org.operator);

    let batch = [org.create("Fana", Some("Bergen")), org.delete("Oslo")];
    assert_eq!(
        user_error_codes(&org.apply(&org.operator, &batch)),
        ["DELETE_REQUIRES_NO_CHILDREN"]
    );
    let dry_run =
        send_change_with(&org, &org.move_under("Oslo", "Vest"), true, "preview { cursor }");
    assert_eq!(dry_run["preview"], json!({ "cursor": null }));
    org.change(&[org.update("Oslo", json!({ "name": "Oslo" }))]);
    assert_eq!(feed.poll(), [] as [Value; 0]);

    org.change(&[org.delete("Sagene")]);
    assert_eq!(format_events(&feed.poll()), ["DELETED -Sagene"]);
}

#[test]
fn the_kinds_filter_selects_events_and_sets_last_in_revision_on_the_last_match() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut feed = Feed::from_now(&org, &org.operator);
    feed.filter = "kinds: [MOVED, CREATED]".into();
    let mut stream = feed.subscribe();
    org.change(&[org.move_under("Oslo", "Vest")]);
    org.change(&[org.delete("Sagene")]);
    org.change(&[org.create("Fana", Some("Bergen"))]);

    let events = feed.poll();
    assert_eq!(format_events(&events), ["CREATED +Fana", "MOVED Oslo"]);
    assert_eq!(field_values(&json!(events), "lastInRevision"), ["true", "true"]);
    assert_eq!(events, [stream.next_item(), stream.next_item()]);
}

#[test]
fn a_subscriber_stalled_during_100_000_events_gets_them_all_in_order() {
    const NODES_MOVED: usize = 1000;
    const MOVES: i64 = 100;
    let server = Server::start();
    let org = server.org(NORGE);
    let groups: Vec<_> = (2..NODES_MOVED).map(|n| format!("Lag {n}")).collect();
    org.change(&groups.iter().map(|name| org.create(name, Some("Oslo"))).collect::<Vec<_>>());
    let start = org.read(&org.operator, "revision cursor");
    // Selecting `cursor` makes the stream larger than the socket buffers.
    let mut stream = org.operator.subscribe(
        "subscription($org: ID!, $after: String) {
            nodeChanged(organizationId: $org, after: $after) { cursor revision nodeId lastInRevision }
        }",
        json!({ "org": org.id, "after": start["cursor"] }),
    );
    for parent in ["Vest", "Øst"].iter().cycle().take(MOVES as usize) {
        let moved = send_change_with(&org, &org.move_under("Oslo", parent), false, "diffCount");
        assert_eq!(moved["diffCount"], NODES_MOVED);
    }

    let names = groups.iter().map(String::as_str).chain(["Oslo", "Sagene"]);
    let mut expected: Vec<_> = names.map(|name| org.node(name)).collect();
    expected.sort();
    for revision in (1..=MOVES).map(|n| start["revision"].as_i64().unwrap() + n) {
        let mut ids = Vec::new();
        for number in 1..=NODES_MOVED {
            let event = stream.next_item();
            assert_eq!(event["revision"], revision);
            assert_eq!(event["lastInRevision"], number == NODES_MOVED);
            ids.push(event["nodeId"].as_str().unwrap().to_owned());
        }
        ids.sort();
        assert_eq!(ids, expected, "revision {revision}");
    }
}
