//! Who may read the event log, and which cursors are accepted.

use serde_json::{Value, json};

use super::feed::{Feed, format_event, format_events};
use crate::harness::*;

fn revoke(org: &Org, subject: &str) {
    let read = org.read(&org.operator, "grants { id user { subject } }");
    let mut grants = read["grants"].as_array().unwrap().iter();
    let grant = grants.find(|grant| grant["user"]["subject"] == subject).unwrap();
    let operation = "mutation($id: ID!) { grantDelete(id: $id) { userErrors { code } } }";
    let deleted = org.operator.data(operation, json!({ "id": grant["id"] }));
    assert_eq!(deleted["grantDelete"]["userErrors"], json!([]));
}

/// Subscribes and waits for one event, so that the stream is known to be running.
fn start_live_stream(org: &Org, caller: &Client) -> Stream {
    let mut stream = Feed::from_now(org, caller).subscribe();
    org.change(&[org.create("Grorud", Some("Oslo"))]);
    assert_eq!(format_event(&stream.next_item()), "CREATED +Grorud");
    stream
}

#[test]
fn coordinators_and_peer_mentors_can_subscribe_to_revisions_but_not_to_events() {
    let server = Server::start();
    let org = server.org(NORGE);
    for role in ["COORDINATOR", "PEER_MENTOR"] {
        let caller = org.grant(role, role, None);
        Feed::from_start(&org, &caller).assert_refused("FORBIDDEN");

        let query = "subscription($org: ID!) { revisionChanged(organizationId: $org) }";
        let mut revisions = caller.subscribe(query, json!({ "org": org.id }));
        assert_eq!(revisions.next_item(), org.revision());
        org.change(&[org.create(role, Some("Oslo"))]);
        assert_eq!(revisions.next_item(), org.revision());
    }
}

#[test]
fn a_stranger_cannot_tell_whether_an_organization_exists() {
    let server = Server::start();
    let org = server.org(NORGE);
    for id in [org.id.clone(), org.node("Atlantis")] {
        for field in
            ["nodeChanged(organizationId: $org) { kind }", "revisionChanged(organizationId: $org)"]
        {
            let query = format!("subscription($org: ID!) {{ {field} }}");
            let stream = server.client("stranger").subscribe(&query, json!({ "org": id }));
            assert_eq!(stream.error_code(), "FORBIDDEN");
        }
    }
}

#[test]
fn a_wider_coordinator_grant_does_not_widen_events_or_as_of() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("kari", "COORDINATOR", None);
    let kari = org.grant("kari", "INTEGRATION", Some("Oslo"));
    assert_eq!(
        format_events(&Feed::from_start(&org, &kari).poll()),
        ["CREATED +Oslo", "CREATED +Sagene"]
    );
    let past = org.read(&kari, "asOf(revision: 1) { orgNodes { nodes { name } } }");
    assert_eq!(node_names(&past["asOf"]["orgNodes"]["nodes"]), ["Oslo", "Sagene"]);
}

#[test]
fn changed_fields_reveals_nothing_about_a_state_outside_the_scope() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut feed = Feed::from_now(&org, &org.grant("kari", "INTEGRATION", Some("Øst")));
    let mut move_out_of_scope = |changes: &[Value]| {
        org.change(changes);
        let events = feed.poll();
        assert_eq!(format_events(&events), ["MOVED -Sagene"]);
        org.change(&[org.move_under("Sagene", "Oslo")]);
        feed.poll();
        events[0]["changedFields"].clone()
    };
    let move_away = org.move_under("Sagene", "Bergen");
    let move_only = move_out_of_scope(std::slice::from_ref(&move_away));
    assert_eq!(
        move_out_of_scope(&[move_away, org.update("Sagene", json!({ "externalId": "E" }))]),
        move_only
    );
}

#[test]
fn a_stream_ends_when_the_callers_last_grant_is_revoked() {
    let server = Server::start();
    let org = server.org(NORGE);
    let stream = start_live_stream(&org, &org.grant("kari", "INTEGRATION", Some("Øst")));
    revoke(&org, "kari");
    org.change(&[org.delete("Sagene")]);
    assert_eq!(stream.error_code(), "FORBIDDEN");
}

#[test]
fn a_scope_change_ends_the_stream_and_invalidates_its_cursors() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "INTEGRATION", Some("Øst"));
    let stream = start_live_stream(&org, &kari);
    let old = Feed::from_now(&org, &kari);
    org.grant("kari", "INTEGRATION", Some("Vest"));
    assert_eq!(stream.error_code(), "RESYNC_REQUIRED");
    old.assert_refused("RESYNC_REQUIRED");
}

#[test]
fn changes_to_other_users_grants_leave_a_stream_running() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut stream = start_live_stream(&org, &org.grant("kari", "INTEGRATION", Some("Øst")));
    org.grant("ola", "ORG_ADMIN", Some("Øst"));
    revoke(&org, "ola");
    org.change(&[org.delete("Sagene")]);
    assert_eq!(format_event(&stream.next_item()), "DELETED -Sagene");
}

#[test]
fn an_invalid_or_foreign_cursor_is_refused() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    let mut feed = Feed::from_now(&org, &org.operator);
    let good = feed.cursor.as_str().unwrap().to_owned();
    let list = org.read(&org.operator, "orgNodes(first: 1) { pageInfo { endCursor } }");
    for cursor in [
        json!(""),
        json!("blåbær"),
        json!(good[..good.len() / 2]),
        list["orgNodes"]["pageInfo"]["endCursor"].clone(),
        Feed::from_now(&other, &other.operator).cursor,
    ] {
        feed.cursor = cursor;
        feed.assert_refused("BAD_USER_INPUT");
    }
    feed.cursor = Feed::from_now(&org, &org.grant("kari", "INTEGRATION", Some("Øst"))).cursor;
    feed.assert_refused("RESYNC_REQUIRED");
}

#[test]
fn a_hidden_subtree_is_refused_like_a_nonexistent_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "INTEGRATION", Some("Øst"));
    for name in ["Bergen", "Atlantis"] {
        Feed::from_now(&org, &kari).with_subtree(&org.node(name)).assert_refused("BAD_USER_INPUT");
    }
}
