//! `metadataErase` takes keys out of today's nodes and out of all their past states.

use serde_json::{Value, json};

use super::assert_lacks;
use crate::{
    events::feed::{Feed, Mirror, event_fields},
    harness::*,
};

fn erase(org: &Org, caller: &Client, node: Option<&str>, keys: &[&str]) -> Value {
    let query = "mutation($org: ID!, $node: ID, $keys: [String!]!) {
        metadataErase(organizationId: $org, nodeId: $node, keys: $keys) { affected userErrors { code status field } } }";
    let variables = json!({ "org": org.id, "node": node.map(|name| org.node(name)), "keys": keys });
    caller.data(query, variables)["metadataErase"].take()
}

fn set_phone(org: &Org, node: &str, phone: &str) -> Value {
    org.update(node, json!({ "metadata": { "phone": phone, "members": 7 } }))
}

fn read_everything(org: &Org, caller: &Client) -> String {
    let nodes = "orgNodes { nodes { metadata } } metadataKeys";
    let events = format!("{{ nodes {{ {} }} }}", event_fields());
    let pasts: String =
        (0..=org.revision()).map(|n| format!("r{n}: asOf(revision: {n}) {{ {nodes} }}")).collect();
    let selections = [
        nodes.into(),
        format!("events {events} revisions {{ nodes {{ events {events} }} }} {pasts}"),
    ];
    selections.map(|selection| org.read(caller, &selection).to_string()).concat()
}

#[test]
fn the_keys_go_from_one_node_and_then_from_all_deleted_ones_too() {
    let server = Server::start();
    let (org, other, replica) = (server.org(NORGE), server.org(NORGE), server.replica());
    org.change(&[set_phone(&org, "Oslo", "old-oslo"), set_phone(&org, "Sagene", "gone-sagene")]);
    org.change(&[set_phone(&org, "Oslo", "new-oslo"), set_phone(&org, "Bergen", "now-bergen")]);
    org.change(&[org.delete("Sagene"), org.move_under("Oslo", "Vest")]);
    other.change(&[set_phone(&other, "Oslo", "elsewhere")]);
    let reader = replica.operator();
    let mut feed = Feed::from_start(&org, &reader);
    feed.poll();
    let (mut stream, cursors) = (feed.subscribe(), "events(first: 11) { nodes { cursor } }");
    let cursors_before = org.read(&reader, cursors);
    assert!(read_everything(&org, &reader).contains("old-oslo"));

    // The node, its three events, and the one that the erasure adds.
    assert_eq!(erase(&org, &org.operator, Some("Oslo"), &["phone", "email"])["affected"], 5);
    let event = stream.next_item();
    assert_eq!(event["after"]["metadata"], json!({ "members": 7 }));
    assert_eq!(feed.poll(), std::slice::from_ref(&event));
    let seen = read_everything(&org, &reader) + &server.db.dump() + &event.to_string();
    assert_lacks(&seen, &["old-oslo", "new-oslo"]);
    assert!(seen.contains("gone-sagene") && seen.contains("now-bergen"));
    assert_eq!(read_node(&org, "Oslo", "metadata")["metadata"], json!({ "members": 7 }));

    erase(&org, &org.operator, None, &["phone"]);
    assert_lacks(&read_everything(&org, &reader), &["phone"]);
    assert_lacks(&server.db.dump(), &["gone-sagene", "now-bergen"]);
    assert_eq!(read_node(&other, "Oslo", "metadata")["metadata"]["phone"], "elsewhere");
    let mut mirror = Mirror::default();
    mirror.apply(&Feed::from_start(&org, &reader).poll());
    assert_eq!(mirror, Mirror::read(&org, &reader, None));
    assert_eq!(org.read(&reader, cursors), cursors_before);
    assert_eq!(org.read(&reader, "integrity { code }")["integrity"], json!([]));
    assert_eq!(
        audit_log(&org, &reader),
        ["operator METADATA_ERASED Oslo", "operator METADATA_ERASED"]
    );
}

#[test]
fn a_key_that_is_only_in_the_past_goes_from_a_page_that_another_server_has_just_read() {
    let server = Server::start();
    let (org, replica) = (server.org(NORGE), server.replica());
    org.change(&[set_phone(&org, "Sagene", "gone-sagene")]);
    org.change(&[org.delete("Sagene")]);
    let past = format!("asOf(revision: 3) {{ events {{ nodes {{ {} }} }} }}", event_fields());
    assert!(org.read(&replica.operator(), &past).to_string().contains("gone-sagene"));
    assert_eq!(erase(&org, &org.operator, Some("Sagene"), &["phone"])["affected"], 2);
    assert_lacks(&org.read(&replica.operator(), &past).to_string(), &["gone-sagene"]);
    assert_eq!(
        assert_stores_nothing(&org, || erase(&org, &org.operator, None, &["phone"]))["affected"],
        0
    );
}

#[test]
fn a_log_of_many_pages_and_windows_is_erased_whole() {
    let server = Server::start();
    let org = server.org(NORGE);
    let with_phone = |n: usize| {
        let metadata = (!n.is_multiple_of(3))
            .then(|| json!({ "phone": "secret-phone", "text": "x".repeat(n % 7 * 500) }));
        with_fields(org.create(&format!("Lag {n}"), Some("Oslo")), json!({ "metadata": metadata }))
    };
    org.change(&(0..2_400).map(with_phone).collect::<Vec<_>>());
    let large =
        |n: usize| json!({ "metadata": { "mail": "secret-mail", "text": "x".repeat(50_000 + n) } });
    (0..25).for_each(|n| drop(org.change(&[org.update("Vest", large(n))])));

    assert_eq!(erase(&org, &org.operator, Some("Vest"), &["mail"])["affected"], 1 + 26);
    assert_eq!(erase(&org, &org.operator, None, &["phone"])["affected"], 3 * 1_600);
    assert_lacks(&server.db.dump(), &["secret-phone", "secret-mail"]);
}

#[test]
fn it_takes_an_admin_of_the_whole_organization_a_known_node_and_a_key() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[set_phone(&org, "Oslo", "1")]);
    for (caller, node, keys, expected) in [
        (&org.grant("east", "ORG_ADMIN", Some("Øst")), "Oslo", &["phone"][..], "FORBIDDEN 403"),
        (&org.grant("sync", "INTEGRATION", None), "Oslo", &["phone"], "FORBIDDEN 403"),
        (&org.operator, "Atlantis", &["phone"], "NOT_FOUND 404 nodeId"),
        (&org.operator, "Oslo", &[], "INVALID_VALUE 422 keys"),
    ] {
        let refused = assert_stores_nothing(&org, || erase(&org, caller, Some(node), keys));
        assert_eq!(format_problems(&refused["userErrors"]), [expected]);
    }
    assert_eq!(
        erase(&org, &org.operator, None, &["a\0b", "%", ""]),
        json!({ "affected": 0, "userErrors": [] })
    );
}
