//! A replica reads only the grants that have changed, and must end with the same as the database.

use serde_json::{Value, json};

use crate::harness::*;

fn start_replica(org: &Org) -> Server {
    let replica = Server::spawn(&org.server.db, &mut org.server.db.command(&["serve"]));
    org.read(&replica.operator(), "revision");
    replica
}

/// The subjects of the grants, on which the writer, the replica and a new server must agree.
#[track_caller]
fn read_subjects(org: &Org, replica: &Server) -> Vec<String> {
    let servers = [org.server, replica, &start_replica(org)];
    let [written, caught_up, loaded] = servers
        .map(|server| org.read(&server.operator(), "grants { id role nodeId user { subject } }"));
    assert_eq!((&written, &caught_up), (&loaded, &loaded));
    let subject = |grant: &Value| grant["user"]["subject"].as_str().unwrap().into();
    loaded["grants"].as_array().unwrap().iter().map(subject).collect()
}

#[test]
fn a_replica_follows_grants_that_are_given_and_revoked_over_several_revisions() {
    let server = Server::start();
    let org = server.org(NORGE);
    let give =
        |subject, node| create_grant(&org, &org.operator, subject, "COORDINATOR", Some(node));
    let [revoked, _] = [give("anne", "Oslo"), give("anne", "Vest")];
    let replica = start_replica(&org);

    delete_grant(&org.operator, &revoked);
    delete_grant(&org.operator, &give("bjørn", "Oslo"));
    org.change(&[org.update("Oslo", json!({ "sortOrder": 1 }))]);
    give("cato", "Oslo");
    assert_eq!(read_subjects(&org, &replica), ["anne", "cato"]);
    org.assert_tree(&replica.client("anne"), "Norge\n  Vest\n    Bergen");
}

#[test]
fn a_grant_goes_with_its_node_even_if_the_id_is_used_again_before_a_replica_looks() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("anne", "ORG_ADMIN", Some("Sagene"));
    org.grant("bjørn", "ORG_ADMIN", Some("Oslo"));
    let replica = start_replica(&org);

    org.change(&[org.delete("Sagene")]);
    org.change(&[org.create("Sagene", Some("Vest"))]);
    assert_eq!(read_subjects(&org, &replica), ["bjørn"]);
}

#[test]
fn a_replica_reads_all_the_grants_when_a_revision_does_not_say_which_have_changed() {
    let server = Server::start();
    let org = server.org(NORGE);
    let replica = start_replica(&org);
    org.grant("anne", "COORDINATOR", None);
    server.db.execute("UPDATE revisions SET changed_grants = NULL").unwrap();
    assert_eq!(read_subjects(&org, &replica), ["anne"]);

    server.db.execute("UPDATE users SET subject = 'bjørn' WHERE subject = 'anne'").unwrap();
    org.grant("cato", "COORDINATOR", None);
    assert_eq!(read_subjects(&org, &replica), ["bjørn", "cato"]);
}
