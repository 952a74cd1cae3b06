//! Who may take back a revision, and what a refusal tells her.

use serde_json::{Value, json};

use super::{affiliation_of, commit, federation, refusals, revert};
use crate::harness::*;

#[test]
fn a_scoped_admin_undoes_her_own_changes_also_with_affiliations_that_she_cannot_see() {
    let server = Server::start();
    let org = federation(&server);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Tur"));
    let read = || org.read(&org.operator, "orgNodes { nodes { name path status affiliationId } }");
    let before = read();
    for changes in [
        vec![org.delete("Barnegruppa"), org.delete("Tur Oslo")],
        vec![org.merge("Tur Oslo", "Tur Bergen")],
        vec![org.affiliate("Tur Oslo", None), org.rename("Tur", "Ny")],
        vec![org.create("Ny", Some("Tur")), org.move_under("Tur Oslo", "Ny")],
    ] {
        let undone = revert(&org, &admin, commit(&org, &admin, &changes));
        assert_eq!(undone["userErrors"], json!([]), "{changes:?}");
        assert!(!undone.to_string().contains(&org.node("Øst")));
        assert_eq!(read(), before, "{changes:?}");
    }
}

#[test]
fn she_does_not_put_back_a_hidden_affiliation_that_someone_else_has_changed() {
    let server = Server::start();
    let org = federation(&server);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Tur"));
    let refused = revert(
        &org,
        &admin,
        commit(&org, &org.operator, &[org.affiliate("Tur Oslo", Some("Vest"))]),
    );
    assert_eq!(refusals(&refused), ["NOT_FOUND 404 affiliationId"]);
    assert!(["Øst", "Vest"].iter().all(|name| !refused.to_string().contains(name)
        && !refused.to_string().contains(&org.node(name))));
    assert_eq!(affiliation_of(&org, "Tur Oslo"), "Vest");
}

#[test]
fn she_must_be_able_to_read_both_sides_of_every_event_and_to_make_every_change() {
    let server = Server::start();
    let org = server.org(NORGE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let try_revert = |changes: &[Value]| {
        let revision = commit(&org, &org.operator, changes);
        let refused = assert_stores_nothing(&org, || revert(&org, &admin, revision));
        (refusals(&refused).concat(), refused.to_string())
    };
    for (changes, refusal) in [
        (vec![org.rename("Vest", "Vestland")], "NOT_FOUND 404 revision"),
        (vec![org.rename("Vest", "Vest"), org.rename("Oslo", "Ny")], "FORBIDDEN 403 revision"),
        (vec![org.move_under("Sagene", "Vest")], "FORBIDDEN 403 revision"),
        (vec![org.move_under("Sagene", "Oslo")], "FORBIDDEN 403 revision"),
    ] {
        let (refused, text) = try_revert(&changes);
        assert_eq!(refused, refusal);
        assert!(!text.contains("Vest") && !text.contains(&org.node("Vest")), "{text}");
    }
    org.grant("kari", "INTEGRATION", None);
    assert_eq!(try_revert(&[org.rename("Bergen", "Ny")]).0, "FORBIDDEN 403");
    assert_eq!(try_revert(&[org.move_under("Øst", "Vest")]).0, "FORBIDDEN 403 id");
}

#[test]
fn a_node_that_has_left_her_scope_looks_like_one_that_is_gone() {
    let server = Server::start();
    let refusal_after = |since: fn(&Org) -> Vec<Value>| {
        let org = server.org(NORGE);
        let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));
        let renamed = commit(&org, &admin, &[org.rename("Sagene", "Torshov")]);
        org.change(&since(&org));
        revert(&org, &admin, renamed).to_string().replace(&org.node("Sagene"), "ID")
    };
    let moved = refusal_after(|org| {
        vec![org.move_under("Sagene", "Vest"), org.rename("Sagene", "Hemmelig")]
    });
    assert_eq!(moved, refusal_after(|org| vec![org.delete("Sagene")]));
    assert!(moved.contains("STALE"), "{moved}");
}

#[test]
fn a_revision_from_before_her_grants_past_is_not_found() {
    let server = Server::start();
    let org = server.org(NORGE);
    let renamed = commit(&org, &org.operator, &[org.rename("Bergen", "Bjørgvin")]);
    org.change(&[org.move_under("Bergen", "Øst")]);
    create_grant(
        &org,
        &org.grant("kari", "ORG_ADMIN", Some("Øst")),
        "ola",
        "ORG_ADMIN",
        Some("Bergen"),
    );
    assert_eq!(refusals(&revert(&org, &server.client("ola"), renamed)), ["NOT_FOUND 404 revision"]);
    assert_eq!(
        revert(&org, &org.grant("per", "ORG_ADMIN", Some("Bergen")), renamed)["applied"],
        true
    );
}
