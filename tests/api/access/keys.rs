//! An API key has one role in one scope of one organization, and never manages access.

use serde_json::{Value, json};

use super::in_days;
use crate::{events::feed::Feed, harness::*};

fn status(key: &Client) -> u16 {
    key.post_graphql(r#"{"query":"{ __typename }"}"#).status
}

fn list_keys(org: &Org, caller: &Client) -> Value {
    org.read(caller, &format!("apiKeys {{ {KEY_FIELDS} }}"))["apiKeys"].take()
}

#[test]
fn a_key_reads_its_scope_over_graphql_files_and_streams_until_it_is_revoked_on_any_server() {
    let server = Server::start();
    let (org, other, replica) = (server.org(NORGE), server.org(NORGE), server.replica());
    let kari = org.grant("kari", "ORG_ADMIN", None);
    let created = create_key(&org, &kari, json!({ "name": " CRM ", "node": "Oslo" }));
    let described = &created["apiKey"];
    assert_eq!(
        [&described["name"], &described["role"], &described["createdBy"]["subject"]],
        ["CRM", "INTEGRATION", "kari"]
    );
    assert_eq!(list_keys(&org, &kari), json!([described]));
    assert_eq!(described["lastUsedAt"], json!(null));

    let key = replica.key_client(&created);
    for _cached in 0..2 {
        org.assert_tree(&key, "Norge\n  Øst\n    Oslo\n      Sagene");
    }
    assert!(list_keys(&org, &kari)[0]["lastUsedAt"].is_string());
    assert_eq!(other.read(&key, "name"), json!(null));
    let export = |org: &Org| key.get(&format!("/organizations/{}/export?format=json", org.slug));
    assert_eq!(
        (node_names(&export(&org).json()), export(&other).status),
        (vec!["Oslo".into(), "Sagene".into()], 404)
    );
    let viewer = key.data(
        "{ viewer { isOperator user { name kind } organizations { id } grants { role } } }",
        json!({}),
    );
    assert_eq!(
        viewer["viewer"],
        json!({
            "isOperator": false, "user": { "name": "CRM", "kind": "API_KEY" },
            "organizations": [{ "id": org.id }], "grants": [{ "role": "INTEGRATION" }],
        })
    );
    let mut stream = Feed::from_now(&org, &key).subscribe();
    org.change(&[org.create("Grorud", Some("Oslo"))]);
    assert_eq!(stream.next_item()["after"]["name"], "Grorud");
    assert!(org.read(&key, "orgNodes { nodes { name } }").to_string().contains("Grorud"));

    let revoked = revoke_key(&kari, &created);
    assert_eq!([&revoked["apiKey"]["name"], &revoked["secret"]], [&json!("CRM"), &json!(null)]);
    assert_eq!((status(&key), export(&org).status), (401, 401));
    assert_eq!(stream.error_code(), "UNAUTHENTICATED");
    assert_eq!(user_error_codes(&revoke_key(&kari, &created)), ["NOT_FOUND"]);
}

#[test]
fn a_keys_name_is_the_actor_also_after_it_is_revoked() {
    let server = Server::start();
    let org = server.org(NORGE);
    let created =
        create_key(&org, &org.operator, json!({ "name": "Register", "role": "ORG_ADMIN" }));
    let key = server.key_client(&created);
    assert_eq!(org.apply(&key, &[org.create("Voss", Some("Vest"))])["applied"], true);
    let import = format!("/organizations/{}/import?missing=keep", org.id);
    let file =
        format!("id,parent_id,name\n{},{},Vossevangen\n", org.node("Voss"), org.node("Vest"));
    let reply = key.send("POST", &import, &[], file.as_bytes());
    assert_eq!(reply.status, 200, "{}", reply.text());
    revoke_key(&org.operator, &created);
    let history = read_node(&org, "Voss", "history { nodes { actor { name kind } } }");
    assert_eq!(
        history["history"]["nodes"],
        json!(vec![json!({ "actor": { "name": "Register", "kind": "API_KEY" } }); 2])
    );
}

#[test]
fn an_admins_key_manages_no_access_and_is_no_operator() {
    let server = Server::start();
    let org = server.org(NORGE);
    let granted = create_grant(&org, &org.operator, "kari", "ORG_ADMIN", None);
    let created =
        create_key(&org, &org.operator, json!({ "name": "Register", "role": "ORG_ADMIN" }));
    let invitation = create_invitation(&org, &org.operator, json!({ "role": "ORG_ADMIN" }));
    let (key, kari) = (server.key_client(&created), server.client("kari"));

    let answers = assert_stores_nothing(&org, || {
        [
            (create_grant(&org, &key, "ola", "PEER_MENTOR", Some("Oslo")), "FORBIDDEN"),
            (create_key(&org, &key, json!({ "name": "Second" })), "FORBIDDEN"),
            (create_invitation(&org, &key, json!({ "role": "PEER_MENTOR" })), "FORBIDDEN"),
            (accept_invitation(&key, &invitation), "FORBIDDEN"),
            (erase_user(&org, &key, &user_id(&kari)), "FORBIDDEN"),
            (revoke_key(&key, &created), "FORBIDDEN"),
            (delete_grant(&key, &granted), "NOT_FOUND"),
            (revoke_invitation(&key, &invitation), "NOT_FOUND"),
            (delete_grant(&kari, &granted), "LAST_ADMIN"),
            (delete_grant(&kari, &json!({ "grant": created["apiKey"] })), "NOT_FOUND"),
            (revoke_key(&kari, &json!({ "apiKey": granted["grant"] })), "NOT_FOUND"),
        ]
    });
    for (answer, code) in answers {
        assert_eq!(user_error_codes(&answer), [code], "{answer}");
    }
    let lists = [
        "grants { id }",
        "grantList { totalCount }",
        "apiKeys { id }",
        "invitations { id }",
        "auditLog { nodes { action } }",
        r#"people(text: "") { id }"#,
    ];
    for list in lists {
        for query in [list.to_owned(), format!("asOf(revision: 1) {{ {list} }}")] {
            let query = format!("{{ organization(id: {}) {{ {query} }} }}", json!(org.id));
            assert_eq!(key.error_code(&query, json!({})), "FORBIDDEN", "{query}");
        }
    }
    let may_manage =
        |caller| org.read(caller, "root { permissions }").to_string().contains("MANAGE_ACCESS");
    assert_eq!([may_manage(&kari), may_manage(&key)], [true, false]);
    assert_eq!(org.read(&kari, "grantList { totalCount }")["grantList"]["totalCount"], 1);
}

#[test]
fn no_token_and_no_grant_can_take_a_keys_subject() {
    let server = Server::start();
    let org = server.org(NORGE);
    let created = create_key(&org, &org.operator, json!({ "name": "CRM" }));
    let viewer = server.key_client(&created).data("{ viewer { user { subject } } }", json!({}));
    let subject = viewer["viewer"]["user"]["subject"].as_str().unwrap();
    assert_eq!(status(&server.client(subject)), 401);
    let refused = create_grant(&org, &org.operator, subject, "ORG_ADMIN", None);
    assert_eq!(user_error_codes(&refused), ["INVALID_VALUE"]);

    let listing =
        Server::spawn(&server.db, server.db.command(&["serve"]).env("ORGTREE_OPERATORS", subject));
    let viewer = listing.key_client(&created).data("{ viewer { isOperator } }", json!({}));
    assert_eq!(viewer["viewer"]["isOperator"], false);
}

#[test]
fn a_key_outlives_its_maker_with_a_warning_and_goes_with_its_node() {
    let server = Server::start();
    let org = server.org(NORGE);
    let granted = create_grant(&org, &org.operator, "kari", "ORG_ADMIN", None);
    let [east, _west] = ["Sagene", "Bergen"].map(|node| {
        create_key(&org, &server.client("kari"), json!({ "name": node, "node": node }))
    });
    let key = server.key_client(&east);
    let regional = create_grant(&org, &org.operator, "kari", "ORG_ADMIN", Some("Oslo"));

    let warnings = |caller: &Client, granted: &Value| {
        field_values(&delete_grant(caller, granted)["warnings"], "code")
    };
    assert_eq!(
        warnings(&org.grant("ola", "ORG_ADMIN", Some("Øst")), &regional),
        ["API_KEY_REMAINS"]
    );
    assert_eq!(warnings(&org.operator, &granted), ["API_KEY_REMAINS"; 2]);
    assert_eq!(status(&key), 200);

    let deleted = org.change(&[org.delete("Sagene")]);
    assert_eq!(field_values(&deleted["warnings"], "code"), ["GRANTS_DELETED"]);
    org.change(&[org.create("Sagene", Some("Oslo"))]);
    assert_eq!(status(&key), 401);
}

#[test]
fn a_key_follows_what_sql_does_to_its_row() {
    let server = Server::start();
    let org = server.org(NORGE);
    let key = server.key_client(&create_key(&org, &org.operator, json!({ "name": "CRM" })));
    assert_eq!(status(&key), 200);
    server.db.execute("UPDATE grants SET key_hash = 'another'").unwrap();
    assert_eq!(status(&key), 401);
}

#[test]
fn bad_input_is_refused_with_its_field() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    for (field, value, expected) in [
        ("node", json!(null), "FORBIDDEN 403 nodeId"),
        ("node", json!("Bergen"), "NOT_FOUND 404 nodeId"),
        ("name", json!(" "), "INVALID_VALUE 422 name"),
        ("name", json!("a\0b"), "INVALID_VALUE 422 name"),
        ("expiresAt", in_days(-1), "INVALID_VALUE 422 expiresAt"),
        ("expiresAt", json!("9999-12-31T23:59:59Z"), "INVALID_VALUE 422 expiresAt"),
    ] {
        let mut input = json!({ "name": "CRM", "node": "Oslo" });
        input[field] = value;
        let refused = assert_stores_nothing(&org, || create_key(&org, &kari, input));
        assert_eq!(
            (format_problems(&refused["userErrors"]), &refused["secret"]),
            (vec![expected.into()], &json!(null))
        );
    }
}

#[test]
fn the_commands_make_list_and_revoke_a_key() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    let run =
        |org: &Org, args: &[&str]| server.db.run(&[&["key"], args, &["--org", &org.slug]].concat());
    let oslo = org.node("Oslo");
    let made = run(
        &org,
        &[
            "create",
            "--name",
            "CRM",
            "--role",
            "COORDINATOR",
            "--node",
            &oslo,
            "--expires",
            "2099-01-31",
        ],
    );
    let key = Client::new(&server.url, Some(made.stdout.trim().into()));
    let id = list_keys(&org, &org.operator)[0]["id"].as_str().unwrap().to_owned();
    assert!(made.stderr.contains(&id), "{made:?}");
    assert_eq!(
        run(&org, &["list"]).stdout,
        format!(
            "id\tname\trole\tscope\texpires\tlast used\n{id}\tCRM\tcoordinator\tOslo\t2099-01-31T00:00:00Z\tnever\n"
        )
    );
    org.assert_tree(&key, "Norge\n  Øst\n    Oslo\n      Sagene");

    for (args, exit_status, text) in [
        (&["create", "--name", "x", "--node", "Atlantis"][..], 1, "Atlantis"),
        (&["create", "--name", "x", "--expires", "2001-01-01"], 1, "has passed"),
        (&["create", "--name", "x", "--expires", "soon"], 2, "90d"),
        (&["create", "--name", "x", "--role", "king"], 2, "peer_mentor"),
        (&["revoke", &id], 1, "no API key"),
    ] {
        let failed = run(&other, args);
        assert!(
            failed.status == exit_status
                && failed.stderr.contains(text)
                && failed.stdout.is_empty(),
            "{failed:?}"
        );
    }
    assert_eq!((run(&org, &["revoke", &id]).status, status(&key)), (0, 401));
    assert_eq!(
        audit_log(&org, &org.operator),
        [
            "API_KEY_CREATED CRM COORDINATOR Oslo COMMAND",
            "API_KEY_REVOKED CRM COORDINATOR Oslo COMMAND",
        ]
    );
}
