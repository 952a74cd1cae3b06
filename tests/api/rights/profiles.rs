//! A user's name and email address belong to the organizations that the user has addressed.

use serde_json::{Value, json};

use crate::harness::*;

fn client_named(server: &Server, subject: &str, name: &str) -> Client {
    let claims =
        json!({ "sub": subject, "name": name, "email": "k@example.org", "exp": unix_now() + 3600 });
    Client::new(&server.url, Some(sign_token(&claims)))
}

/// The profile in the organization's one grant.
fn profile_in(org: &Org) -> Value {
    org.read(&org.operator, "grants { user { name email } }")["grants"][0]["user"].take()
}

fn last_actor(org: &Org) -> Value {
    let read = org.read(&org.operator, "root { history(first: 1) { nodes { actor { name } } } }");
    read["root"]["history"]["nodes"][0]["actor"]["name"].clone()
}

#[test]
fn a_grant_to_a_stranger_shows_her_profile_only_once_she_addresses_the_organization() {
    let server = Server::start();
    let (home, other) = (server.org(NORGE), server.org(NORGE));
    let kari = client_named(&server, "kari", "Kari");
    let (known, unknown) = (
        json!({ "name": "Kari", "email": "k@example.org" }),
        json!({ "name": null, "email": null }),
    );
    home.grant("kari", "ORG_ADMIN", None);
    home.read(&kari, "name");
    assert_eq!(other.read(&kari, "name"), json!(null));

    let give = "mutation($input: GrantCreateInput!) {
        grantCreate(input: $input) { grant { user { name email } } } }";
    let input = json!({ "organizationId": other.id, "subject": "kari", "role": "PEER_MENTOR" });
    let given = other.operator.data(give, json!({ "input": input }));
    assert_eq!(given["grantCreate"]["grant"]["user"], unknown);

    let viewer = "{ viewer { user { name email } grants { user { name email } }
        organizations { root { name } } } }";
    let own = &kari.data(viewer, json!({}))["viewer"];
    assert_eq!([&own["user"], &own["grants"][0]["user"], &own["grants"][1]["user"]], [&known; 3]);
    let across = json!({ "move": { "id": home.node("Oslo"), "parentId": other.node("Vest") } });
    assert_eq!(user_error_codes(&home.apply(&kari, &[across])), ["NO_CROSS_ORGANIZATION_PARENT"]);
    assert_eq!([profile_in(&home), profile_in(&other)], [known.clone(), unknown]);

    other.read(&kari, "name");
    assert_eq!(profile_in(&other), known);
}

#[test]
fn each_way_to_address_an_organization_stores_the_profile() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("kari", "ORG_ADMIN", None);
    let node = format!("{{ orgNode(id: {}) {{ id }} }}", json!(org.node("Oslo")));
    let revisions =
        format!("subscription {{ revisionChanged(organizationId: {}) }}", json!(org.id));
    let ways: [&dyn Fn(Client); 4] = [
        &|kari| drop(kari.data(&node, json!({}))),
        &|kari| drop(kari.get(&format!("/organizations/{}/export", org.slug))),
        &|kari| drop(kari.subscribe(&revisions, json!({})).next_item()),
        &|kari| drop(org.apply(&kari, &[])),
    ];
    for (index, address) in ways.iter().enumerate() {
        address(client_named(&server, "kari", &format!("Kari {index}")));
        assert_eq!(profile_in(&org)["name"], format!("Kari {index}"));
    }
}

#[test]
fn history_keeps_the_name_that_the_organization_last_had() {
    let server = Server::start();
    let (left, stayed) = (server.org(NORGE), server.org(NORGE));
    let grant = create_grant(&left, &left.operator, "kari", "ORG_ADMIN", None);
    stayed.grant("kari", "ORG_ADMIN", None);
    for org in [&left, &stayed] {
        let change = org.update("Norge", json!({ "sortOrder": 1 }));
        org.apply(&client_named(&server, "kari", "Kari Old"), &[change]);
    }
    delete_grant(&left.operator, &grant);
    for org in [&left, &stayed] {
        org.read(&client_named(&server, "kari", "Kari New"), "name");
    }
    assert_eq!([last_actor(&left), last_actor(&stayed)], ["Kari Old", "Kari New"]);
}

#[test]
fn an_operator_is_named_where_she_has_changed_something() {
    let server = Server::start();
    let (changed, only_read) = (server.org(NORGE), server.org(NORGE));
    let operator = client_named(&server, OPERATOR, "Olga");
    changed.apply(&operator, &[changed.update("Norge", json!({ "sortOrder": 1 }))]);
    only_read.read(&operator, "name");
    assert_eq!([last_actor(&changed), last_actor(&only_read)], [json!("Olga"), json!(null)]);
}
