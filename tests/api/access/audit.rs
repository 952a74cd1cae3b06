//! The audit log has every way that access comes or goes, once.

use serde_json::{Value, json};
use uuid::Uuid;

use super::in_days;
use crate::harness::*;

#[test]
fn what_the_api_does_is_logged_with_its_actor_and_a_refusal_is_not() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", None);
    let [given, _again] =
        [(); 2].map(|()| create_grant(&org, &kari, "ola", "COORDINATOR", Some("Oslo")));
    create_grant(&org, &server.client("ola"), "per", "COORDINATOR", Some("Oslo"));
    delete_grant(&kari, &given);
    revoke_key(&kari, &create_key(&org, &kari, json!({ "name": "CRM" })));
    let invite =
        || create_invitation(&org, &kari, json!({ "role": "PEER_MENTOR", "node": "Sagene" }));
    revoke_invitation(&kari, &invite());
    accept_invitation(&server.client("per"), &invite());
    create_key(&org, &kari, json!({ "name": "App", "node": "Sagene" }));
    send_change_with(&org, &org.delete("Sagene"), true, "applied");

    let log = audit_log(&org, &kari);
    assert_eq!(
        log,
        [
            "operator GRANT_CREATED kari ORG_ADMIN",
            "kari GRANT_CREATED ola COORDINATOR Oslo",
            "kari GRANT_DELETED ola COORDINATOR Oslo",
            "kari API_KEY_CREATED CRM INTEGRATION",
            "kari API_KEY_REVOKED CRM INTEGRATION",
            "kari INVITATION_CREATED PEER_MENTOR Sagene",
            "kari INVITATION_REVOKED PEER_MENTOR Sagene",
            "kari INVITATION_CREATED PEER_MENTOR Sagene",
            "kari GRANT_CREATED per PEER_MENTOR Sagene INVITATION",
            "kari API_KEY_CREATED App INTEGRATION Sagene",
        ]
    );
    org.apply(&kari, &[org.delete("Sagene")]);
    let mut with_node = audit_log(&org, &kari).split_off(log.len());
    with_node.sort();
    assert_eq!(
        with_node,
        [
            "kari API_KEY_REVOKED App INTEGRATION Sagene NODE_DELETED",
            "kari GRANT_DELETED per PEER_MENTOR Sagene NODE_DELETED",
        ]
    );
}

#[test]
fn the_detail_names_the_grant_key_or_invitation_and_its_end() {
    let server = Server::start();
    let (org, end) = (server.org(NORGE), in_days(3));
    let key = create_key(&org, &org.operator, json!({ "name": "CRM", "expiresAt": end }));
    let link = create_invitation(
        &org,
        &org.operator,
        json!({ "role": "PEER_MENTOR", "expiresAt": end, "note": "Ola" }),
    );
    let accepted = accept_invitation(&server.client("ola"), &link);
    let invitation = &link["invitation"]["id"];
    assert_eq!(
        org.read(&org.operator, "auditLog { nodes { detail } }")["auditLog"]["nodes"],
        json!([
            { "detail": { "cause": "INVITATION", "grantId": accepted["grant"]["id"], "invitationId": invitation } },
            { "detail": { "invitationId": invitation, "expiresAt": end } },
            { "detail": { "apiKeyId": key["apiKey"]["id"], "name": "CRM", "expiresAt": end } },
        ])
    );
}

#[test]
fn what_sql_does_is_logged_even_if_it_is_undone_before_a_server_looks() {
    let server = Server::start();
    let (org, db) = (server.org(NORGE), &server.db);
    let east = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    org.grant("ola", "PEER_MENTOR", Some("Bergen"));
    let [id, tenant, oslo, sagene] =
        [Uuid::new_v4().to_string(), org.id.clone(), org.node("Oslo"), org.node("Sagene")]
            .map(|id| db.uuid_literal(&id));
    let insert = |node: &str| {
        format!(
            "INSERT INTO grants (id, organization_id, user_id, role, node_id)
            SELECT {id}, {tenant}, id, 'coordinator', {node} FROM users WHERE subject = 'ola'"
        )
    };
    for sql in [
        insert(&oslo),
        format!("UPDATE grants SET role = 'integration' WHERE id = {id}"),
        "UPDATE grants SET role = role".into(),
        format!("DELETE FROM grants WHERE id = {id}"),
        insert(&sagene),
        format!("DELETE FROM {NODES_TABLE} WHERE id = {sagene}"),
        "UPDATE users SET subject = 'per' WHERE subject = 'ola'".into(),
    ] {
        db.execute(&sql).unwrap();
    }
    let in_the_east = [
        "GRANT_CREATED per COORDINATOR Oslo SQL",
        "GRANT_DELETED per COORDINATOR Oslo SQL",
        "GRANT_CREATED per INTEGRATION Oslo SQL",
        "GRANT_DELETED per INTEGRATION Oslo SQL",
        "GRANT_CREATED per COORDINATOR SQL",
        "GRANT_DELETED per COORDINATOR SQL",
    ];
    assert_eq!(audit_log(&org, &east)[1..], in_the_east);
    assert_eq!(
        audit_log(&org, &org.operator)[2 + in_the_east.len()..],
        [
            "GRANT_DELETED per PEER_MENTOR Bergen SUBJECT_CHANGED",
            "GRANT_CREATED per PEER_MENTOR Bergen SUBJECT_CHANGED",
        ]
    );

    db.execute(if db.is_postgres() { "TRUNCATE grants" } else { "DELETE FROM grants" }).unwrap();
    let mut last = audit_log(&org, &org.operator).split_off(4 + in_the_east.len());
    last.sort();
    assert_eq!(
        last,
        ["GRANT_DELETED kari ORG_ADMIN Øst SQL", "GRANT_DELETED per PEER_MENTOR Bergen SQL"]
    );
}

#[test]
fn an_admin_sees_the_entries_of_what_was_in_her_scope_at_the_time() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("everywhere", "PEER_MENTOR", None);
    org.grant("before", "PEER_MENTOR", Some("Bergen"));
    org.grant("leaving", "PEER_MENTOR", Some("Sagene"));
    let kari = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    org.grant("kari", "INTEGRATION", None);
    org.change(&[org.move_under("Bergen", "Øst"), org.move_under("Sagene", "Vest")]);
    org.grant("after", "PEER_MENTOR", Some("Bergen"));
    org.grant("gone", "PEER_MENTOR", Some("Sagene"));

    let users = |caller: &Client| -> Vec<_> {
        audit_log(&org, caller)
            .iter()
            .map(|line| line.split(' ').nth(2).unwrap().to_owned())
            .collect()
    };
    assert_eq!(users(&kari), ["leaving", "kari", "after"]);

    // With this many grants the database does not search for them.
    let names: Vec<_> = (0..10).map(|number| format!("Lag {number}")).collect();
    org.change(&names.iter().map(|name| org.create(name, Some("Vest"))).collect::<Vec<_>>());
    names.iter().for_each(|name| drop(org.grant("many", "ORG_ADMIN", Some(name))));
    org.grant("elsewhere", "PEER_MENTOR", Some("Oslo"));
    assert_eq!(users(&server.client("many")), ["many"; 10]);
}

#[test]
fn a_grant_on_a_node_that_has_moved_in_does_not_open_its_earlier_entries() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    delete_grant(
        &org.operator,
        &create_grant(&org, &org.operator, "hidden", "PEER_MENTOR", Some("Bergen")),
    );
    org.change(&[org.move_under("Bergen", "Øst")]);
    create_grant(&org, &kari, "ola", "ORG_ADMIN", Some("Bergen"));
    assert_eq!(audit_log(&org, &server.client("ola")), ["kari GRANT_CREATED ola ORG_ADMIN Bergen"]);
}

#[test]
fn the_log_survives_rows_that_sql_has_damaged_and_refuses_a_wrong_cursor() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    ["kari", "ola"].iter().for_each(|subject| drop(org.grant(subject, "PEER_MENTOR", None)));
    let cursor = &org.read(&org.operator, "auditLog { pageInfo { endCursor } }")["auditLog"]["pageInfo"]
        ["endCursor"];
    let code = |org: &Org, after: &Value| {
        let query = format!(
            "{{ organization(id: {}) {{ auditLog(after: {after}) {{ nodes {{ action }} }} }} }}",
            json!(org.id)
        );
        org.operator.error_code(&query, json!({}))
    };
    assert_eq!([code(&other, cursor), code(&org, &json!("x"))], ["BAD_USER_INPUT"; 2]);

    server.db.execute(
        "UPDATE orgtree_audit_log SET detail = '[', lineage = 'x', cause = 'x', action =
            CASE WHEN user_id = (SELECT id FROM users WHERE subject = 'ola') THEN 'x' ELSE action END",
    ).unwrap();
    assert_eq!(audit_log(&org, &org.operator), ["operator GRANT_CREATED kari PEER_MENTOR"]);
}
