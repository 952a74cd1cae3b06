//! Access ends on time with no write, and nobody gives more time than she has.

use std::{panic, thread};

use chrono::{DateTime, TimeDelta, Utc};
use serde_json::{Value, json};

use super::{from_now, in_days};
use crate::{events::feed::Feed, harness::*};

/// Gives `prepare` a time that is soon, and returns its result once that time has passed. If the
/// machine is too slow to finish before then, it starts over with more time.
fn prepare_and_wait<T>(prepare: impl Fn(&Value) -> T) -> T {
    for seconds in [2, 10, 60] {
        let soon = from_now(TimeDelta::seconds(seconds));
        let result = panic::catch_unwind(panic::AssertUnwindSafe(|| prepare(&soon)));
        let end: DateTime<Utc> = serde_json::from_value(soon).unwrap();
        if let Ok(left) = (end - Utc::now()).to_std() {
            let prepared = result.unwrap_or_else(|failure| panic::resume_unwind(failure));
            thread::sleep(left);
            return prepared;
        }
    }
    panic!("a minute was not enough to prepare");
}

fn give(org: &Org, giver: &Client, subject: &str, node: Option<&str>, end: &Value) -> Value {
    let input = json!({ "subject": subject, "role": "ORG_ADMIN", "node": node, "expiresAt": end });
    let given = create_grant_with(org, giver, input);
    assert_eq!(given["userErrors"], json!([]));
    given
}

#[test]
fn grants_and_keys_end_on_every_server_for_cached_answers_and_open_streams() {
    let server = Server::start();
    let replica = server.replica();
    let [kari, ola] = ["kari", "ola"].map(|subject| replica.client(subject));
    let (org, granted, key, streams, revision) = prepare_and_wait(|soon| {
        let org = server.org(NORGE);
        let granted = give(&org, &org.operator, "kari", None, soon);
        give(&org, &org.operator, "ola", Some("Øst"), soon);
        give(&org, &org.operator, "ola", Some("Vest"), &json!(null));
        let key = create_key(&org, &org.operator, json!({ "name": "CRM", "expiresAt": soon }));
        let key = replica.key_client(&key);
        let streams = [&kari, &ola, &key].map(|caller| {
            org.assert_tree(caller, NORGE);
            Feed::from_now(&org, caller).subscribe()
        });
        let revision = org.revision();
        (org, granted, key, streams, revision)
    });

    assert_eq!(org.read(&kari, "root { subtree { nodes { name depth } } }"), json!(null));
    org.assert_tree(&ola, "Norge\n  Vest\n    Bergen");
    assert_eq!(key.get(&format!("/organizations/{}/export", org.id)).status, 401);
    assert_eq!(
        streams.map(Stream::error_code),
        ["FORBIDDEN", "RESYNC_REQUIRED", "UNAUTHENTICATED"]
    );
    let viewer = kari.data("{ viewer { organizations { slug } grants { id } } }", json!({}));
    assert_eq!(viewer["viewer"], json!({ "organizations": [], "grants": [] }));
    let listed = org.read(&org.operator, "grantList { totalCount } apiKeys { id }");
    assert_eq!(listed, json!({ "grantList": { "totalCount": 1 }, "apiKeys": [] }));
    assert_eq!(user_error_codes(&delete_grant(&org.operator, &granted)), ["NOT_FOUND"]);
    assert_eq!(org.revision(), revision);

    let log = audit_log(&org, &org.operator);
    let mut expiries = log[4..].to_vec();
    expiries.sort();
    assert_eq!(
        expiries,
        [
            "API_KEY_REVOKED CRM INTEGRATION EXPIRY",
            "GRANT_DELETED kari ORG_ADMIN EXPIRY",
            "GRANT_DELETED ola ORG_ADMIN Øst EXPIRY",
        ]
    );
    org.change(&[org.create("Voss", Some("Vest"))]);
    assert_eq!(audit_log(&org, &replica.operator()), log);
    let rows = format!(
        "SELECT id FROM grants WHERE organization_id = {}",
        server.db.uuid_literal(&org.id)
    );
    assert_eq!(server.db.query(&rows).len(), 1);
}

#[test]
fn a_link_ends_with_its_makers_grant_and_a_new_grant_does_not_revive_it() {
    let server = Server::start();
    let (org, created) = prepare_and_wait(|soon| {
        let org = server.org(NORGE);
        give(&org, &org.operator, "kari", None, soon);
        let created =
            create_invitation(&org, &server.client("kari"), json!({ "role": "PEER_MENTOR" }));
        assert!(created["secret"].is_string());
        (org, created)
    });
    let accept = || user_error_codes(&accept_invitation(&server.client("ola"), &created));
    assert_eq!(accept(), ["NOT_FOUND"]);
    org.grant("kari", "ORG_ADMIN", None);
    assert_eq!(accept(), ["NOT_FOUND"]);
}

#[test]
fn a_grant_a_key_and_an_invitations_grant_end_no_later_than_their_givers() {
    let server = Server::start();
    let (org, kari) = (server.org(NORGE), server.client("kari"));
    let [sooner, own, later] = [5, 10, 20].map(in_days);
    give(&org, &org.operator, "kari", Some("Øst"), &own);
    org.grant("kari", "ORG_ADMIN", Some("Vest"));
    org.grant("kari", "INTEGRATION", None);

    for (asked, expected) in [(&json!(null), &own), (&later, &own), (&sooner, &sooner)] {
        assert_eq!(&give(&org, &kari, "kari", Some("Oslo"), asked)["grant"]["expiresAt"], expected);
        let key =
            create_key(&org, &kari, json!({ "name": "CRM", "node": "Oslo", "expiresAt": asked }));
        assert_eq!(&key["apiKey"]["expiresAt"], expected);
    }
    for (node, expected) in [("Oslo", &own), ("Bergen", &json!(null))] {
        let input = json!({ "role": "COORDINATOR", "node": node, "expiresAt": sooner });
        let accepted =
            accept_invitation(&server.client("ola"), &create_invitation(&org, &kari, input));
        assert_eq!(
            (&accepted["userErrors"], &accepted["grant"]["expiresAt"]),
            (&json!([]), expected)
        );
    }
}

#[test]
fn a_grant_is_one_that_the_subject_has_only_if_it_ends_at_the_same_time() {
    let server = Server::start();
    let org = server.org(NORGE);
    let ends = [json!(null), json!("2099-01-01T00:00:00.0000004Z"), in_days(5)];
    let give_all = || {
        ends.each_ref().map(|end| give(&org, &org.operator, "ola", None, end)["grant"]["id"].take())
    };
    let ids = give_all();
    assert!(ids[0] != ids[1] && ids[1] != ids[2] && ids[0] != ids[2]);
    assert_eq!(assert_stores_nothing(&org, give_all), ids);

    let input = json!({ "subject": "per", "role": "PEER_MENTOR", "expiresAt": in_days(-1) });
    let refused = create_grant_with(&org, &org.operator, input);
    assert_eq!(format_problems(&refused["userErrors"]), ["INVALID_VALUE 422 expiresAt"]);
}

#[test]
fn an_expiring_grant_does_not_count_as_the_last_admin() {
    let server = Server::start();
    let (org, kari) = (server.org(NORGE), server.client("kari"));
    let lasting = give(&org, &org.operator, "kari", None, &json!(null));
    let expiring = give(&org, &kari, "ola", None, &in_days(30));
    assert_eq!(user_error_codes(&delete_grant(&kari, &lasting)), ["LAST_ADMIN"]);
    assert_eq!(user_error_codes(&delete_grant(&kari, &expiring)), [""; 0]);
}
