//! Changes by plain SQL and by `orgtree check --repair` are in the log too.

use serde_json::json;

use super::feed::{Feed, Mirror, format_event, format_events};
use crate::{
    direct_sql::{insert_row, node_id_literal, update_row},
    harness::*,
};

#[test]
fn rows_written_with_sql_are_logged_with_no_actor() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut mirror = Mirror::read(&org, &org.operator, None);
    let mut feed = Feed::from_now(&org, &org.operator);
    insert_row(&org, "Fana", "Bergen");
    update_row(&org, "Oslo", "name = 'Kristiania'").unwrap();
    server.db.execute(&format!("DELETE FROM {NODES_TABLE} WHERE name = 'Sagene'")).unwrap();

    let events = feed.poll();
    assert_eq!(format_events(&events), ["CREATED +Fana", "DELETED -Sagene", "UPDATED Kristiania"]);
    assert!(events.iter().all(|event| event["actor"].is_null()));
    mirror.apply(&events);
    assert_eq!(mirror, Mirror::read(&org, &org.operator, None));
    let past = org.read(&org.operator, "asOf(revision: 1) { orgNodes { nodes { name } } }");
    let past_names = node_names(&past["asOf"]["orgNodes"]["nodes"]);
    assert_eq!(past_names, ["Norge", "Vest", "Bergen", "Øst", "Oslo", "Sagene"]);
}

#[test]
fn a_row_written_with_sql_reaches_a_subscriber_without_any_other_request() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut stream = Feed::from_now(&org, &org.operator).subscribe();
    for name in ["Kristiania", "Christiania"] {
        update_row(&org, "Oslo", &format!("name = '{name}'")).unwrap();
        assert_eq!(format_event(&stream.next_item()), format!("UPDATED {name}"));
    }
}

#[test]
fn a_row_changed_with_sql_gets_a_higher_version_unless_the_update_sets_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut feed = Feed::from_now(&org, &org.operator);
    for (assignments, version) in [("sort_order = 1", 2), ("sort_order = 2, version = 7", 7)] {
        update_row(&org, "Oslo", assignments).unwrap();
        let events = feed.poll();
        assert_eq!(format_events(&events), ["UPDATED Oslo"]);
        assert_eq!(events[0]["after"]["version"], version);
        let row = stored_rows(&org).into_iter().find(|row| row.name == "Oslo").unwrap();
        assert_eq!(row.version, version);
    }
}

#[test]
fn a_repair_is_logged_with_no_actor() {
    let server = Server::start();
    let org = server.org(NORGE);
    let path = read_node(&org, "Oslo", "path")["path"].take();
    update_row(&org, "Oslo", "path = '/wrong/'").unwrap();
    let mut feed = Feed::from_now(&org, &org.operator);
    assert_eq!(server.db.run(&["check", "--repair"]).status, 0);

    let events = feed.poll();
    assert_eq!(format_events(&events), ["PATH_CHANGED Oslo"]);
    assert_eq!(events[0]["before"]["path"], "/wrong/");
    assert_eq!(events[0]["after"]["path"], path);
    assert_eq!(events[0]["actor"], json!(null));
}

#[test]
fn a_parent_changed_with_sql_moves_nodes_between_scopes_despite_stale_paths() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut subscribers = ["Øst", "Vest"].map(|scope| {
        let caller = org.grant(scope, "INTEGRATION", Some(scope));
        (Feed::from_now(&org, &caller), Mirror::read(&org, &caller, None))
    });
    let mut assert_sent = |expected: [&[&str]; 2]| {
        for ((feed, mirror), expected) in subscribers.iter_mut().zip(expected) {
            let events = feed.poll();
            assert_eq!(format_events(&events), expected);
            mirror.apply(&events);
            assert_eq!(*mirror, Mirror::read(&org, &feed.caller, None));
        }
    };

    update_row(&org, "Oslo", &format!("parent_node_id = {}", node_id_literal(&org, "Vest")))
        .unwrap();
    assert_sent([
        &["MOVED -Oslo", "PATH_CHANGED -Sagene"],
        &["MOVED +Oslo", "PATH_CHANGED +Sagene"],
    ]);
    update_row(&org, "Sagene", "name = 'Torshov'").unwrap();
    assert_sent([&[], &["UPDATED Torshov"]]);
    assert_eq!(server.db.run(&["check", "--repair"]).status, 0);
    assert_sent([&[], &["PATH_CHANGED Oslo", "PATH_CHANGED Torshov"]]);
}
