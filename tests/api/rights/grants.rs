//! Creating, listing and revoking grants.

use serde_json::{Value, json};

use super::{
    TREE, assert_applied, assert_refused, names_in_scope, read_node_as, rename, set_status,
};
use crate::harness::{
    Client, Org, Server, create_grant, delete_grant, field_values, run_concurrently,
    user_error_codes,
};

/// The subjects of the grants that the caller is shown, sorted.
#[track_caller]
fn grant_subjects(org: &Org, caller: &Client) -> Vec<String> {
    let read = org.read(caller, "grants { user { subject } }");
    let users = read["grants"].as_array().unwrap().iter().map(|grant| grant["user"].clone());
    let mut subjects = field_values(&users.collect(), "subject");
    subjects.sort();
    subjects
}

#[test]
fn a_grant_creates_one_revision_and_repeating_it_returns_the_same_grant() {
    let server = Server::start();
    let org = server.org(TREE);
    let admin = org.grant("kari", "ORG_ADMIN", None);

    for scope in [Some("Vest"), None] {
        let revision = org.revision();
        let created = create_grant(&org, &admin, "ola", "COORDINATOR", scope);
        assert_eq!(
            created["grant"],
            json!({
                "id": created["grant"]["id"], "organizationId": org.id, "role": "COORDINATOR",
                "nodeId": scope.map(|name| org.node(name)), "user": { "subject": "ola" },
            })
        );
        assert_eq!(create_grant(&org, &admin, "ola", "COORDINATOR", scope), created);
        assert_eq!(org.revision(), revision + 1);
    }
}

#[test]
fn nobody_grants_more_than_they_hold() {
    let server = Server::start();
    let org = server.org(TREE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));

    for (scope, code) in
        [(None, "FORBIDDEN"), (Some("Norge"), "FORBIDDEN"), (Some("Vest"), "NOT_FOUND")]
    {
        assert_eq!(
            create_grant(&org, &admin, "ola", "PEER_MENTOR", scope),
            json!({ "grant": null, "userErrors": [{ "code": code }], "warnings": [] })
        );
    }
    for role in ["INTEGRATION", "COORDINATOR", "PEER_MENTOR"] {
        let caller = org.grant(role, role, None);
        assert_eq!(
            user_error_codes(&create_grant(&org, &caller, "ola", role, Some("Oslo"))),
            ["FORBIDDEN"],
            "{role}"
        );
    }
    let ola = server.client("ola");
    assert_eq!(
        user_error_codes(&create_grant(&org, &ola, "ola", "ORG_ADMIN", None)),
        ["NOT_FOUND"]
    );
    assert_eq!(org.read(&ola, "name"), Value::Null);

    assert_eq!(
        create_grant(&org, &admin, "ola", "ORG_ADMIN", Some("Øst"))["userErrors"],
        json!([])
    );
    assert_eq!(names_in_scope(&org, &ola), ["Øst", "Follo", "Oslo", "Sagene"]);
}

#[test]
fn a_grant_cannot_be_scoped_to_another_organizations_node() {
    let server = Server::start();
    let (org, other) = (server.org(TREE), server.org("Sverige"));
    let admin = org.grant("kari", "ORG_ADMIN", None);
    let input = json!({
        "organizationId": org.id, "subject": "kari", "role": "ORG_ADMIN", "nodeId": other.node("Sverige"),
    });
    let query = "mutation($input: GrantCreateInput!) { grantCreate(input: $input) { userErrors { code } } }";
    assert_eq!(
        user_error_codes(&admin.data(query, json!({ "input": input }))["grantCreate"]),
        ["NOT_FOUND"]
    );
    assert_eq!(read_node_as(&other, &admin, "Sverige", "id"), Value::Null);
}

#[test]
fn an_admin_lists_and_revokes_only_the_grants_within_its_scope() {
    let server = Server::start();
    let org = server.org(TREE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let reader = org.grant("all", "INTEGRATION", None);
    let east = create_grant(&org, &org.operator, "east", "COORDINATOR", Some("Oslo"));
    let west = create_grant(&org, &org.operator, "west", "COORDINATOR", Some("Vest"));
    assert_eq!(grant_subjects(&org, &admin), ["east", "kari"]);

    assert_eq!(
        delete_grant(&admin, &west),
        json!({ "grant": null, "userErrors": [{ "code": "NOT_FOUND" }], "warnings": [] })
    );
    assert_eq!(user_error_codes(&delete_grant(&reader, &west)).len(), 1);
    assert_eq!(delete_grant(&admin, &east)["userErrors"], json!([]));
    assert_eq!(user_error_codes(&delete_grant(&admin, &east)), ["NOT_FOUND"]);
    assert_eq!(grant_subjects(&org, &org.operator), ["all", "kari", "west"]);
}

#[test]
fn a_revocation_takes_effect_immediately_on_every_replica() {
    let server = Server::start();
    let replica = Server::spawn(&server.db, &mut server.db.command(&["serve"]));
    let org = server.org(TREE);
    let created = create_grant(&org, &org.operator, "kari", "ORG_ADMIN", Some("Vest"));
    let callers = [server.client("kari"), replica.client("kari")];
    for caller in &callers {
        assert_eq!(read_node_as(&org, caller, "Voss", "name"), json!({ "name": "Voss" }));
    }

    let revision = org.revision();
    assert_eq!(delete_grant(&org.operator, &created)["userErrors"], json!([]));
    for caller in &callers {
        assert_eq!(read_node_as(&org, caller, "Voss", "name"), Value::Null);
        assert_refused(&org, caller, rename(&org, "Voss"), "NOT_FOUND");
    }
    assert_eq!(org.revision(), revision + 1);
}

#[test]
fn multiple_grants_combine_and_each_keeps_its_own_role_and_scope() {
    let server = Server::start();
    let org = server.org(TREE);
    set_status(&org, "Voss", "INACTIVE");
    set_status(&org, "Sagene", "INACTIVE");
    org.grant("kari", "COORDINATOR", Some("Vest"));
    let kari = org.grant("kari", "ORG_ADMIN", Some("Oslo"));

    assert_eq!(names_in_scope(&org, &kari), ["Vest", "Bergen", "Oslo", "Sagene"]);
    assert_applied(&org, &kari, &[rename(&org, "Sagene")]);
    assert_refused(&org, &kari, rename(&org, "Bergen"), "FORBIDDEN");
    assert_refused(&org, &kari, rename(&org, "Voss"), "NOT_FOUND");
    assert_refused(&org, &kari, org.move_under("Sagene", "Bergen"), "FORBIDDEN");

    org.grant("kari", "ORG_ADMIN", Some("Bergen"));
    assert_applied(&org, &kari, &[org.move_under("Sagene", "Bergen")]);
    assert_eq!(names_in_scope(&org, &kari), ["Vest", "Bergen", "Sagene", "Oslo"]);
}

#[test]
fn a_scope_changes_when_nodes_move() {
    let server = Server::start();
    let org = server.org(TREE);
    let region = org.grant("kari", "COORDINATOR", Some("Øst"));
    let chapter = org.grant("ola", "COORDINATOR", Some("Oslo"));

    org.change(&[org.move_under("Oslo", "Vest"), org.move_under("Voss", "Øst")]);
    assert_eq!(names_in_scope(&org, &region), ["Øst", "Follo", "Voss"]);
    org.assert_tree(
        &chapter,
        "
        Norge
          Vest
            Oslo
              Sagene
        ",
    );
}

#[test]
fn a_grant_is_deleted_with_its_node_and_not_restored_when_the_id_is_reused() {
    let server = Server::start();
    let org = server.org(TREE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Voss"));

    for change in [org.delete("Voss"), org.create("Voss", Some("Vest"))] {
        org.change(&[change]);
        assert_eq!(org.read(&org.operator, "grants { id }")["grants"], json!([]));
        assert_eq!(org.read(&admin, "name"), Value::Null);
    }
}

#[test]
fn only_an_operator_revokes_the_last_admin_of_the_whole_organization() {
    let server = Server::start();
    let org = server.org(TREE);
    let give = |subject, role, node| create_grant(&org, &org.operator, subject, role, node);
    give("regional", "ORG_ADMIN", Some("Vest"));
    give("system", "INTEGRATION", None);
    let (own, kari) = (give("kari", "ORG_ADMIN", None), server.client("kari"));
    let refusal = json!([{ "code": "LAST_ADMIN" }]);
    assert_eq!(delete_grant(&kari, &own)["userErrors"], refusal);

    // Of two who leave at the same moment, one stays.
    let admins = [(kari, own), (server.client("ola"), give("ola", "ORG_ADMIN", None))];
    let errors = run_concurrently(2, |index| {
        delete_grant(&admins[index].0, &admins[index].1)["userErrors"].take()
    });
    let stayed = errors.iter().position(|errors| *errors == refusal).unwrap();
    assert_eq!(errors[1 - stayed], json!([]));
    assert_eq!(delete_grant(&org.operator, &admins[stayed].1)["userErrors"], json!([]));
}
