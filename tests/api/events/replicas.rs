//! Two servers on one database.

use std::{collections::BTreeSet, sync::mpsc, thread, time::Duration};

use serde_json::{Value, json};

use super::feed::{Feed, Mirror, assert_complete_revisions, format_event};
use crate::harness::*;

const KILLS: u64 = 12;
const WRITERS: usize = 3;

fn start_replica(server: &Server) -> Server {
    Server::spawn(&server.db, &mut server.db.command(&["serve"]))
}

#[test]
fn a_write_on_one_server_is_immediately_readable_on_the_other() {
    let server = Server::start();
    let replica = start_replica(&server);
    let org = server.org(NORGE);
    let callers = [server.operator(), replica.operator()];
    for round in 0..20 {
        let (writer, reader) = (&callers[round % 2], &callers[1 - round % 2]);
        let changes = [
            org.create(&format!("Lag {round}"), Some("Oslo")),
            org.move_under("Oslo", ["Vest", "Øst"][round % 2]),
        ];
        assert_eq!(org.apply(writer, &changes)["applied"], true);
        assert_eq!(Mirror::read(&org, reader, None), Mirror::read(&org, writer, None));
    }
    assert_eq!(stored_rows(&org).len(), 26);
}

#[test]
fn a_write_on_one_server_reaches_the_subscribers_of_the_other() {
    let server = Server::start();
    let replica = start_replica(&server);
    let org = server.org(NORGE);
    let mut feed = Feed::from_now(&org, &org.operator);
    feed.caller = replica.operator();
    let mut stream = feed.subscribe();
    for name in ["Fana", "Åsane", "Arna"] {
        org.change(&[org.create(name, Some("Bergen"))]);
        assert_eq!(format_event(&stream.next_item()), format!("CREATED +{name}"));
    }
}

#[test]
fn a_replica_catches_up_without_reading_the_node_table() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut serve = server.db.command(&["serve"]);
    let replica = Server::spawn(&server.db, serve.env("ORGTREE_LOG", "orgtree::sql=trace"));
    let table_reads = || replica.log().lines().filter(|line| line.contains(NODES_TABLE)).count();
    let at_start = table_reads();
    org.assert_tree(&replica.operator(), NORGE);
    let loaded = table_reads();
    assert!(loaded > at_start, "the first load was not logged");

    org.change(&[org.create("Fana", Some("Bergen")), org.move_under("Oslo", "Vest")]);
    org.change(&[org.delete("Øst"), org.update("Fana", json!({ "metadata": { "a": [1.5] } }))]);
    let caught_up = Mirror::read(&org, &replica.operator(), None);
    assert_eq!(caught_up, Mirror::read(&org, &org.operator, None));
    assert_eq!(table_reads(), loaded, "{}", replica.log());
}

#[test]
fn a_server_killed_during_writes_loses_no_acknowledged_batch_and_leaves_no_partial_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mut mirror = Mirror::read(&org, &org.operator, None);
    let mut feed = Feed::from_now(&org, &org.operator);

    for round in 0..KILLS {
        let replica_to_kill = start_replica(&server);
        let mut subscriber = feed.clone();
        subscriber.caller = replica_to_kill.operator();
        let mut stream = subscriber.subscribe();
        let (acknowledged, mut received) =
            write_and_kill(&org, replica_to_kill, round, &mut stream);

        // This write waits for the organization's lock, so any in-flight commit has finished.
        org.change(&[org.update("Norge", json!({ "metadata": round }))]);
        let events = feed.poll();
        assert_complete_revisions(&events);
        mirror.apply(&events);
        assert_eq!(mirror, Mirror::read(&org, &org.operator, None));
        assert_batches_atomic(&org, &events[..events.len() - 1], &acknowledged);

        while let Ok(Some(mut response)) = stream.try_next_response() {
            received.push(response["data"]["nodeChanged"].take());
        }
        subscriber.caller = org.operator.clone();
        subscriber.cursor = received.last().unwrap()["cursor"].clone();
        let mut resumed = subscriber.subscribe();
        while received.len() < events.len() {
            received.push(resumed.next_item());
        }
        assert_eq!(received, events, "round {round}");
    }

    // A new server has nothing in memory, so this checks the stored rows.
    assert_eq!(mirror, Mirror::read(&org, &start_replica(&server).operator(), None));
    assert_paths_follow_parents(&org);
}

/// Returns the names of the acknowledged batches, and the events read before the kill.
fn write_and_kill(
    org: &Org,
    replica_to_kill: Server,
    round: u64,
    stream: &mut Stream,
) -> (Vec<String>, Vec<Value>) {
    let (acknowledge, acknowledged) = mpsc::channel();
    thread::scope(|scope| {
        for writer in 0..WRITERS {
            let (caller, acknowledge) = (replica_to_kill.operator(), acknowledge.clone());
            scope.spawn(move || {
                let names = (0..200).map(|number| format!("Lag {round}.{writer}.{number}"));
                for name in names.take_while(|name| write_batch(org, &caller, name)) {
                    acknowledge.send(name).unwrap();
                }
            });
        }
        drop(acknowledge);
        let mut names = vec![acknowledged.recv().unwrap()];
        let received = vec![stream.next_item()];
        thread::sleep(Duration::from_micros(fastrand::Rng::with_seed(round).u64(..30_000)));
        // Dropping a server sends it SIGKILL.
        drop(replica_to_kill);
        names.extend(acknowledged.iter());
        (names, received)
    })
}

/// Creates a chapter and its group in one batch. Returns false if the server did not respond.
fn write_batch(org: &Org, caller: &Client, name: &str) -> bool {
    let changes = [org.create(name, Some("Vest")), org.create(&format!("{name} ung"), Some(name))];
    let body = json!({
        "query": "mutation($org: ID!, $changes: [ChangeInput!]!) {
            changesApply(organizationId: $org, changes: $changes) { applied }
        }",
        "variables": { "org": org.id, "changes": changes },
    });
    let headers = [("content-type", "application/json")];
    let reply = caller.try_send("POST", "/graphql", &headers, body.to_string().as_bytes());
    let Ok(reply) = reply else { return false };
    assert_eq!(reply.json()["data"]["changesApply"]["applied"], true, "{}", reply.text());
    true
}

fn assert_batches_atomic(org: &Org, events: &[Value], acknowledged: &[String]) {
    let stored: BTreeSet<_> = stored_rows(org).into_iter().map(|row| row.name).collect();
    let mut logged = BTreeSet::new();
    for batch in events.chunk_by(|a, b| a["revision"] == b["revision"]) {
        let names: Vec<_> = batch.iter().map(|e| e["after"]["name"].as_str().unwrap()).collect();
        assert_eq!(names, [names[0], &format!("{} ung", names[0])]);
        assert!(names.iter().all(|name| stored.contains(*name)), "{names:?} has no rows");
        logged.insert(names[0]);
    }
    for name in acknowledged {
        assert!(logged.contains(name.as_str()), "{name} was acknowledged, and is lost");
    }
}
