//! Changes by plain SQL and by `orgtree check --repair` are in the log too.

use serde_json::json;

use super::feed::{Feed, Mirror, line, lines};
use crate::{
    direct_sql::{insert, literal, set},
    harness::*,
};

#[test]
fn rows_written_with_sql_are_logged_with_no_actor() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut mirror = Mirror::read(&org, &org.operator, None);
    let mut feed = Feed::from_now(&org, &org.operator);
    insert(&org, "Fana", "Bergen");
    set(&org, "Oslo", "name = 'Kristiania'").unwrap();
    server.db.execute(&format!("DELETE FROM {NODES_TABLE} WHERE name = 'Sagene'")).unwrap();

    let events = feed.poll();
    assert_eq!(lines(&events), ["CREATED +Fana", "DELETED -Sagene", "UPDATED Kristiania"]);
    assert!(events.iter().all(|event| event["actor"].is_null()));
    mirror.apply(&events);
    assert_eq!(mirror, Mirror::read(&org, &org.operator, None));
    let past = org.read(&org.operator, "asOf(revision: 1) { orgNodes { nodes { name } } }");
    let then = node_names(&past["asOf"]["orgNodes"]["nodes"]);
    assert_eq!(then, ["Norge", "Vest", "Bergen", "Øst", "Oslo", "Sagene"]);
}

#[test]
fn a_row_written_with_sql_reaches_a_subscriber_though_nobody_reads() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut stream = Feed::from_now(&org, &org.operator).subscribe();
    for name in ["Kristiania", "Christiania"] {
        set(&org, "Oslo", &format!("name = '{name}'")).unwrap();
        assert_eq!(line(&stream.next_item()), format!("UPDATED {name}"));
    }
}

#[test]
fn a_row_changed_with_sql_gets_a_higher_version_unless_it_brought_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut feed = Feed::from_now(&org, &org.operator);
    for (assignments, version) in [("sort_order = 1", 2), ("sort_order = 2, version = 7", 7)] {
        set(&org, "Oslo", assignments).unwrap();
        let events = feed.poll();
        assert_eq!(lines(&events), ["UPDATED Oslo"]);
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
    set(&org, "Oslo", "path = '/wrong/'").unwrap();
    let mut feed = Feed::from_now(&org, &org.operator);
    assert_eq!(server.db.run(&["check", "--repair"]).status, 0);

    let events = feed.poll();
    assert_eq!(lines(&events), ["PATH_CHANGED Oslo"]);
    assert_eq!(events[0]["before"]["path"], "/wrong/");
    assert_eq!(events[0]["after"]["path"], path);
    assert_eq!(events[0]["actor"], json!(null));
}

#[test]
fn a_parent_changed_with_sql_moves_nodes_between_scopes_whatever_their_paths_say() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut followers = ["Øst", "Vest"].map(|top| {
        let caller = org.grant(top, "INTEGRATION", Some(top));
        (Feed::from_now(&org, &caller), Mirror::read(&org, &caller, None))
    });
    let mut assert_sent = |expected: [&[&str]; 2]| {
        for ((feed, mirror), expected) in followers.iter_mut().zip(expected) {
            let events = feed.poll();
            assert_eq!(lines(&events), expected);
            mirror.apply(&events);
            assert_eq!(*mirror, Mirror::read(&org, &feed.caller, None));
        }
    };

    set(&org, "Oslo", &format!("parent_node_id = {}", literal(&org, "Vest"))).unwrap();
    assert_sent([
        &["MOVED -Oslo", "PATH_CHANGED -Sagene"],
        &["MOVED +Oslo", "PATH_CHANGED +Sagene"],
    ]);
    set(&org, "Sagene", "name = 'Torshov'").unwrap();
    assert_sent([&[], &["UPDATED Torshov"]]);
    assert_eq!(server.db.run(&["check", "--repair"]).status, 0);
    assert_sent([&[], &["PATH_CHANGED Oslo", "PATH_CHANGED Torshov"]]);
}
