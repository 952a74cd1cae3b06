//! An invitation works once, and only while its maker could give its grant.

use chrono::{DateTime, Utc};
use serde_json::{Value, json};

use super::in_days;
use crate::harness::*;

const GONE: [&str; 1] = ["NOT_FOUND 404 secret"];

fn invite(org: &Org, maker: &Client, node: &str) -> Value {
    let created = create_invitation(org, maker, json!({ "role": "COORDINATOR", "node": node }));
    assert_eq!(created["userErrors"], json!([]));
    created
}

fn refusal(caller: &Client, created: &Value) -> Vec<String> {
    format_problems(&accept_invitation(caller, created)["userErrors"])
}

fn preview(caller: &Client, created: &Value) -> Value {
    let query = "query($secret: String!) { invitation(secret: $secret) {
        organizationName role nodeName invitedBy grantExpiresAt isOwn isAccepted } }";
    caller.data(query, json!({ "secret": created["secret"] }))["invitation"].take()
}

fn open_ids(org: &Org, caller: &Client) -> Vec<String> {
    field_values(&org.read(caller, "invitations { id }")["invitations"], "id")
}

#[test]
fn a_stranger_sees_what_a_link_is_for_accepts_it_and_sees_her_chapter() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let (kari, ola) = (server.named_client("kari", "Kari"), server.named_client("ola", "Ola"));
    let input = json!({ "role": "COORDINATOR", "node": "Oslo", "note": " Til Ola " });
    let created = assert_stores_nothing(&org, || create_invitation(&org, &kari, input));
    assert_eq!(created["invitation"]["note"], "Til Ola");
    let end: DateTime<Utc> =
        serde_json::from_value(created["invitation"]["expiresAt"].clone()).unwrap();
    assert_eq!((end - Utc::now()).num_hours(), 14 * 24 - 1);
    assert_eq!(open_ids(&org, &kari), [created["invitation"]["id"].as_str().unwrap()]);

    let mut expected = json!({
        "organizationName": "Test", "role": "COORDINATOR", "nodeName": "Oslo", "invitedBy": "Kari",
        "grantExpiresAt": null, "isOwn": false, "isAccepted": false,
    });
    assert_eq!(preview(&ola, &created), expected);
    assert_eq!(preview(&kari, &created)["isOwn"], true);
    assert_eq!(org.read(&ola, "name"), json!(null));

    let accepted = accept_invitation(&ola, &created);
    let grant = &accepted["grant"];
    assert_eq!([&grant["orgNode"]["name"], &grant["user"]["name"]], ["Oslo", "Ola"]);
    assert_eq!(grant["hasBeenUsed"], true);
    org.assert_tree(&ola, "Norge\n  Øst\n    Oslo\n      Sagene");
    assert_eq!(open_ids(&org, &kari), [""; 0]);
    assert_eq!(assert_stores_nothing(&org, || accept_invitation(&ola, &created)), accepted);
    expected["isAccepted"] = true.into();
    assert_eq!(preview(&ola, &created), expected);

    let per = server.client("per");
    assert_eq!(
        (refusal(&per, &created), preview(&per, &created)),
        (GONE.map(String::from).into(), json!(null))
    );
    assert_eq!(user_error_codes(&revoke_invitation(&kari, &created)), ["NOT_FOUND"]);
    delete_grant(&kari, &accepted);
    assert_eq!(refusal(&ola, &created), GONE);
}

#[test]
fn of_those_who_race_for_a_link_on_two_servers_exactly_one_gets_it() {
    let server = Server::start();
    let (org, replica) = (server.org(NORGE), server.replica());
    for round in 0..5 {
        let created = invite(&org, &org.operator, "Oslo");
        let refusals = run_concurrently(8, |index| {
            refusal(
                &[&server, &replica][index % 2].client(&format!("user {round} {index}")),
                &created,
            )
        });
        assert_eq!(
            refusals.iter().filter(|problems| problems.is_empty()).count(),
            1,
            "{refusals:?}"
        );
        assert_eq!(refusals.iter().filter(|problems| **problems == GONE).count(), 7);
    }
    assert_eq!(org.read(&org.operator, "grantList { totalCount }")["grantList"]["totalCount"], 5);
}

#[test]
fn an_unknown_revoked_or_expired_secret_gets_one_and_the_same_answer() {
    let server = Server::start();
    let (org, ola) = (server.org(NORGE), server.client("ola"));
    let [revoked, expired] = [(); 2].map(|()| invite(&org, &org.operator, "Oslo"));
    let answer = revoke_invitation(&org.operator, &revoked);
    assert_eq!(
        [&answer["invitation"]["id"], &answer["secret"]],
        [&revoked["invitation"]["id"], &json!(null)]
    );
    server
        .db
        .execute("UPDATE orgtree_invitations SET expires_at = '2020-01-01T00:00:00Z'")
        .unwrap();
    let key = create_key(&org, &org.operator, json!({ "name": "CRM" }));

    let unknown = accept_invitation(&ola, &json!({ "secret": "orgtree_inv_\0" }));
    assert_eq!(format_problems(&unknown["userErrors"]), GONE);
    for created in [&revoked, &expired, &key] {
        assert_eq!(
            (accept_invitation(&ola, created), preview(&ola, created)),
            (unknown.clone(), json!(null))
        );
    }
    assert_eq!(open_ids(&org, &org.operator), [""; 0]);
}

#[test]
fn a_link_is_void_for_good_once_its_maker_could_not_give_its_grant() {
    let server = Server::start();
    let (org, ola) = (server.org(NORGE), server.client("ola"));
    let granted = create_grant(&org, &org.operator, "kari", "ORG_ADMIN", Some("Øst"));
    let kari = server.client("kari");
    let [moved, deleted, revoked] = ["Oslo", "Sagene", "Øst"].map(|node| invite(&org, &kari, node));

    org.change(&[org.delete("Sagene")]);
    org.change(&[org.create("Sagene", Some("Oslo"))]);
    assert_eq!(refusal(&ola, &deleted), GONE);
    org.change(&[org.move_under("Oslo", "Vest")]);
    org.change(&[org.move_under("Oslo", "Øst")]);
    assert_eq!(refusal(&ola, &moved), GONE);
    assert_eq!(open_ids(&org, &kari).len(), 1);
    delete_grant(&org.operator, &granted);
    org.grant("kari", "ORG_ADMIN", Some("Øst"));
    assert_eq!(refusal(&ola, &revoked), GONE);

    let by_sql = invite(&org, &kari, "Oslo");
    server.db.execute("UPDATE grants SET role = 'coordinator'").unwrap();
    assert_eq!(refusal(&ola, &by_sql), GONE);
    let mut log = audit_log(&org, &org.operator);
    log.retain(|line| line.contains("INVITATION_REVOKED"));
    assert_eq!(
        log,
        [
            "operator INVITATION_REVOKED COORDINATOR Sagene Sagene NODE_DELETED",
            "operator INVITATION_REVOKED COORDINATOR Oslo MAKER_LOST_ACCESS",
            "operator INVITATION_REVOKED COORDINATOR Øst MAKER_LOST_ACCESS",
            "INVITATION_REVOKED COORDINATOR Oslo MAKER_LOST_ACCESS",
        ]
    );
}

#[test]
fn a_link_outlives_one_of_two_grants_that_allow_it() {
    let server = Server::start();
    let org = server.org(NORGE);
    let first = create_grant(&org, &org.operator, "kari", "ORG_ADMIN", Some("Øst"));
    let created = invite(&org, &org.grant("kari", "ORG_ADMIN", Some("Oslo")), "Sagene");
    delete_grant(&org.operator, &first);
    assert_eq!(refusal(&server.client("ola"), &created), [""; 0]);
}

#[test]
fn an_operators_link_works_only_while_she_is_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    let created = invite(&org, &org.operator, "Oslo");
    let without =
        Server::spawn(&server.db, server.db.command(&["serve"]).env("ORGTREE_OPERATORS", "other"));
    assert_eq!(refusal(&without.client("ola"), &created), GONE);
    assert_eq!(refusal(&server.client("ola"), &created), [""; 0]);
}

#[test]
fn someone_who_has_the_grant_already_uses_the_link_up_and_gets_no_second() {
    let server = Server::start();
    let org = server.org(NORGE);
    let held = create_grant(&org, &org.operator, "ola", "COORDINATOR", Some("Oslo"));
    let created = invite(&org, &org.operator, "Oslo");
    let accepted =
        assert_stores_nothing(&org, || accept_invitation(&server.client("ola"), &created));
    assert_eq!(accepted["grant"]["id"], held["grant"]["id"]);
    assert_eq!(refusal(&server.client("per"), &created), GONE);
    let last = audit_log(&org, &org.operator).pop().unwrap();
    assert_eq!(last, "ola INVITATION_REVOKED COORDINATOR Oslo ALREADY_GRANTED");
}

#[test]
fn a_preview_does_not_name_a_node_that_the_role_would_not_see() {
    let server = Server::start();
    let org = server.org(NORGE);
    let created = invite(&org, &org.operator, "Oslo");
    org.change(&[org.update("Øst", json!({ "status": "INACTIVE" }))]);
    assert_eq!(preview(&server.client("ola"), &created)["nodeName"], json!(null));
    assert_eq!(accept_invitation(&server.client("ola"), &created)["grant"]["orgNode"], json!(null));
}

#[test]
fn bad_input_is_refused_with_its_field() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    for (field, value, expected) in [
        ("node", json!(null), "FORBIDDEN 403 nodeId"),
        ("node", json!("Norge"), "FORBIDDEN 403 nodeId"),
        ("node", json!("Bergen"), "NOT_FOUND 404 nodeId"),
        ("expiresAt", in_days(-1), "INVALID_VALUE 422 expiresAt"),
        ("expiresAt", in_days(91), "INVALID_VALUE 422 expiresAt"),
        ("note", json!("x".repeat(256)), "INVALID_VALUE 422 note"),
        ("note", json!("a\0b"), "INVALID_VALUE 422 note"),
    ] {
        let mut input = json!({ "role": "PEER_MENTOR", "node": "Oslo" });
        input[field] = value;
        let refused = create_invitation(&org, &kari, input);
        assert_eq!(format_problems(&refused["userErrors"]), [expected]);
        assert_eq!([&refused["secret"], &refused["invitation"]], [&json!(null); 2]);
    }
    assert_eq!(open_ids(&org, &org.operator), [""; 0]);
}

fn invite_many(org: &Org, caller: &Client, nodes: &[&str]) -> Value {
    let query = "mutation($input: InvitationsCreateInput!) { invitationsCreate(input: $input) {
        links { secret invitation { orgNode { name } } } userErrors { code status field index } } }";
    let ids: Vec<_> = nodes.iter().map(|name| org.node(name)).collect();
    caller.graphql(
        query,
        json!({ "input": { "organizationId": org.id, "role": "COORDINATOR", "nodeIds": ids } }),
    )
}

#[test]
fn links_for_many_nodes_are_made_all_or_none_and_up_to_a_limit() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let refused =
        &invite_many(&org, &kari, &["Oslo", "Bergen", "Norge"])["data"]["invitationsCreate"];
    assert_eq!(
        format_problems(&refused["userErrors"]),
        ["NOT_FOUND 404 nodeId at 1", "FORBIDDEN 403 nodeId at 2"]
    );
    assert_eq!((&refused["links"], open_ids(&org, &kari).len()), (&json!([]), 0));

    let made = &invite_many(&org, &kari, &["Sagene", "Oslo"])["data"]["invitationsCreate"]["links"];
    for (link, name) in made.as_array().unwrap().iter().zip(["Sagene", "Oslo"]) {
        assert_eq!(link["invitation"]["orgNode"]["name"], name);
        assert_eq!(accept_invitation(&server.client(name), link)["grant"]["orgNode"]["name"], name);
    }
    assert!(invite_many(&org, &kari, &["Oslo"; 10_000])["errors"].is_null());
    assert_eq!(
        invite_many(&org, &kari, &["Oslo"])["errors"][0]["extensions"]["code"],
        "LIMIT_EXCEEDED"
    );
}
