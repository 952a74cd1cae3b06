//! `OrgNode.history` and `Organization.asOf`.

use std::{thread, time::Duration};

use serde_json::{Value, json};

use super::feed::{Feed, event_fields, format_event};
use crate::harness::*;

/// A node's history as `caller` sees it, read two events at a time.
fn read_history(org: &Org, caller: &Client, name: &str) -> Vec<String> {
    let (id, fields) = (org.node(name), event_fields());
    let (mut lines, mut after) = (Vec::new(), Value::Null);
    loop {
        let selection = format!(
            "orgNode(id: \"{id}\") {{ history(first: 2, after: {after}) {{
                nodes {{ {fields} }} pageInfo {{ hasNextPage endCursor }}
            }} }}"
        );
        let page = &org.read(caller, &selection)["orgNode"]["history"];
        let events = page["nodes"].as_array().unwrap();
        assert!(events.len() <= 2);
        lines.extend(events.iter().map(format_event));
        if page["pageInfo"]["hasNextPage"] == false {
            return lines;
        }
        assert_ne!(after, page["pageInfo"]["endCursor"], "the cursor did not advance");
        after = page["pageInfo"]["endCursor"].clone();
    }
}

/// A timestamp strictly after every earlier change and strictly before every later one.
fn distinct_timestamp() -> String {
    thread::sleep(Duration::from_millis(5));
    let time = chrono::Utc::now().to_rfc3339();
    thread::sleep(Duration::from_millis(5));
    time
}

fn read_as_of(org: &Org, argument: &str, selection: &str) -> Value {
    org.read(&org.operator, &format!("asOf({argument}) {{ {selection} }}"))["asOf"].take()
}

#[test]
fn history_is_newest_first_and_covers_only_the_time_the_node_was_in_scope() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Sagene", json!({ "name": "Torshov" }))]);
    org.change(&[org.move_under("Oslo", "Vest")]);
    org.change(&[org.update("Sagene", json!({ "name": "Bjølsen" }))]);
    org.change(&[org.move_under("Sagene", "Bergen")]);
    assert_eq!(
        read_history(&org, &org.operator, "Sagene"),
        [
            "MOVED Bjølsen",
            "UPDATED Bjølsen",
            "PATH_CHANGED Torshov",
            "UPDATED Torshov",
            "CREATED +Sagene"
        ]
    );

    let west = org.grant("kari", "ORG_ADMIN", Some("Vest"));
    assert_eq!(
        read_history(&org, &west, "Sagene"),
        ["MOVED Bjølsen", "UPDATED Bjølsen", "PATH_CHANGED +Torshov"]
    );
    let breadcrumb = org.read(&west, "root { inScope history { nodes { kind } } }");
    assert_eq!(breadcrumb["root"], json!({ "inScope": false, "history": null }));
}

#[test]
fn as_of_a_time_returns_the_organization_as_it_was_then() {
    let server = Server::start();
    let before_creation = distinct_timestamp();
    let org = server.org(NORGE);
    let before_deletion = distinct_timestamp();
    org.change(&[org.delete("Sagene")]);
    let before_renaming = distinct_timestamp();
    org.operator.data(
        r#"mutation($id: ID!) {
            organizationUpdate(input: { id: $id, name: "Nytt navn" }) { userErrors { code } }
        }"#,
        json!({ "id": org.id }),
    );

    let read_at = |time: &str| {
        read_as_of(&org, &format!("time: \"{time}\""), "name revision root { descendantCount }")
    };
    let state = |name: &str, revision: i64, descendants: usize| {
        let root = json!({ "descendantCount": descendants });
        json!({ "name": name, "revision": revision, "root": root })
    };
    assert_eq!(read_at(&before_creation), json!(null));
    assert_eq!(read_at(&before_deletion), state("Test", 1, 5));
    assert_eq!(read_at(&before_renaming), state("Test", 2, 4));
    assert_eq!(read_at(&distinct_timestamp()), state("Nytt navn", org.revision(), 4));
    assert_eq!(read_at("2999-01-01T00:00:00Z"), state("Nytt navn", org.revision(), 4));
}

#[test]
fn every_field_under_as_of_returns_what_it_returned_at_that_revision() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Oslo", json!({ "externalId": "0301", "bufdirUnitId": "U" }))]);
    let selection = format!(
        r#"id slug name locale revision cursor integrity {{ code }}
        root {{ name organization {{ revision }} }}
        byId: orgNode(id: "{}") {{ name history {{ nodes {{ revision }} }} }}
        byCode: orgNode(externalId: "0301") {{ name history {{ nodes {{ revision }} }} }}
        byUnit: orgNode(bufdirUnitId: "U") {{ name }}
        search(text: "sag") {{ name }}
        registryBootstrap {{ revision orgNodes {{ name }} }}
        events {{ nodes {{ revision nodeId }} pageInfo {{ hasNextPage }} }}
        orgNodes(filter: {{ status: [ACTIVE] }}) {{ totalCount nodes {{
            id organizationId typeLabel displayName effectiveStatus inScope updatedAt version
            parent {{ name }} children {{ name }} childCount ancestors {{ name }} descendantCount
            subtree {{ totalCount }} reportingUnit {{ name }}
        }} }}"#,
        org.node("Sagene")
    );
    let original = org.read(&org.operator, &selection);
    org.change(&[
        org.delete("Sagene"),
        org.update("Oslo", json!({ "externalId": null, "bufdirUnitId": null })),
        org.update("Bergen", json!({ "externalId": "0301", "bufdirUnitId": "U" })),
    ]);
    org.change(&[
        org.move_under("Oslo", "Vest"),
        org.update("Vest", json!({ "status": "INACTIVE" })),
    ]);
    assert_eq!(read_as_of(&org, "revision: 2", &selection), original);

    let mut feed = Feed::from_start(&org, &org.operator);
    feed.cursor = original["cursor"].clone();
    assert_eq!(field_values(&json!(feed.poll()), "revision"), ["3", "3", "3", "4", "4"]);
}

#[test]
fn a_past_tree_has_cache_keys_of_its_own() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Norge", json!({ "name": "Noreg" }))]);
    org.change(&[org.update("Norge", json!({ "name": "Norga" }))]);
    let selection = "id cacheKey root { id cacheKey }";
    let [first, second] = ["revision: 1", "revision: 2"].map(|at| read_as_of(&org, at, selection));
    for (first, second) in [(&first, &second), (&first["root"], &second["root"])] {
        assert_eq!(first["id"], second["id"]);
        assert_ne!(first["cacheKey"], first["id"]);
        assert_ne!(first["cacheKey"], second["cacheKey"]);
    }
}

#[test]
fn as_of_requires_either_a_time_or_an_existing_revision() {
    let server = Server::start();
    let org = server.org(NORGE);
    let both = r#"(revision: 1, time: "2999-01-01T00:00:00Z")"#;
    for arguments in ["", both, "(revision: -1)", "(revision: 2)"] {
        let query =
            format!("{{ organization(id: \"{}\") {{ asOf{arguments} {{ id }} }} }}", org.id);
        assert_eq!(org.operator.error_code(&query, json!({})), "BAD_USER_INPUT", "{arguments}");
    }
}

#[test]
fn a_revision_is_later_than_the_last_though_a_faster_clock_made_that() {
    let server = Server::start();
    let org = server.org(NORGE);
    let ahead = "UPDATE revisions SET occurred_at = '2100-01-01T00:00:00+00:00' WHERE revision = 1";
    server.db.execute(ahead).unwrap();
    org.change(&[org.update("Oslo", json!({ "sortOrder": 1 }))]);
    org.grant("kari", "COORDINATOR", None);
    crate::direct_sql::update_row(&org, "Oslo", "sort_order = 2").unwrap();

    let history = read_node(&org, "Oslo", "history { nodes { revision occurredAt } }");
    let events = &history["history"]["nodes"];
    assert!(
        field_values(events, "occurredAt").is_sorted_by(|newer, older| newer > older),
        "{events}"
    );
    for event in events.as_array().unwrap() {
        let then =
            org.read(&org.operator, &format!("asOf(time: {}) {{ revision }}", event["occurredAt"]));
        assert_eq!(then["asOf"]["revision"], event["revision"]);
    }
}
