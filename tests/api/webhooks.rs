//! Managing webhooks. What their receivers get is tested in `tests/js/webhook*.test.js`.

use serde_json::{Value, json};

use crate::{access::in_days, harness::*};

fn list(org: &Org) -> Value {
    org.read(&org.operator, &format!("webhooks {{ {WEBHOOK_FIELDS} }}"))["webhooks"].take()
}

/// Each as `CODE field`.
fn refusals(payload: &Value) -> Vec<String> {
    let fields = field_values(&payload["userErrors"], "field");
    user_error_codes(payload)
        .iter()
        .zip(fields)
        .map(|(code, field)| format!("{code} {field}"))
        .collect()
}

#[test]
fn each_change_is_in_the_audit_log_and_makes_no_revision() {
    let (server, receiver) = (Server::start_for_webhooks(), Receiver::start());
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", None);
    let (revision, url) = (org.revision(), format!("{}/in?token=private", receiver.url));
    let input =
        json!({ "url": url, "subtree": org.node("Øst"), "kinds": ["MOVED", "CREATED", "MOVED"] });
    let created = create_webhook(&org, &kari, input);
    let expected = json!({
        "id": created["webhook"]["id"], "url": url, "subtree": org.node("Øst"), "kinds": ["CREATED", "MOVED"],
        "enabled": true, "cursor": org.read(&kari, "cursor")["cursor"], "backlog": 0, "failingSince": null,
        "lastError": null, "nextAttemptAt": null, "lastDeliveredAt": null,
        "createdBy": { "subject": "kari", "kind": "PERSON" },
    });
    assert_eq!((&created["webhook"], list(&org)), (&expected, json!([expected])));
    let past = org.read(&kari, "asOf(revision: 1) { webhooks { url } }");
    assert_eq!(past["asOf"]["webhooks"], json!([{ "url": url }]));

    let unchanged = update_webhook(&kari, &created, json!({ "url": url, "enabled": true }));
    assert_eq!((&unchanged["webhook"], &unchanged["secret"]), (&expected, &Value::Null));
    update_webhook(&kari, &created, json!({ "enabled": false }));
    let moved = update_webhook(&kari, &created, json!({ "url": receiver.url, "enabled": null }));
    assert_eq!(
        [&moved["webhook"]["url"], &moved["webhook"]["enabled"]],
        [&json!(receiver.url), &json!(false)]
    );
    assert!(act_on_webhook(&kari, &created, "webhookRotateSecret")["secret"].is_string());
    let deleted = act_on_webhook(&kari, &created, "webhookDelete");
    assert_eq!(
        deleted,
        json!({ "secret": null, "webhook": { "url": receiver.url }, "userErrors": [] })
    );
    assert_eq!(refusals(&act_on_webhook(&kari, &created, "webhookDelete")), ["NOT_FOUND id"]);

    let actions = ["CREATED", "UPDATED", "UPDATED", "SECRET_ROTATED", "DELETED"];
    assert_eq!(audit_log(&org, &kari)[1..], actions.map(|action| format!("kari WEBHOOK_{action}")));
    assert_eq!((list(&org), org.revision()), (json!([]), revision));
    assert!(!server.db.dump().contains("private"));
}

#[test]
fn by_default_an_address_on_the_servers_own_machine_is_refused_in_every_spelling() {
    let (server, receiver) =
        (Server::start_with(&[("ORGTREE_WEBHOOK_ALLOW", "")]), Receiver::start());
    let org = server.org(NORGE);
    for host in ["127.0.0.1", "localhost", "LocalHost.", "2130706433", "0177.1", "[::ffff:7f00:1]"]
    {
        for scheme in ["http", "https"] {
            let input = json!({ "url": format!("{scheme}://{host}:{}/", receiver.port) });
            let refused = create_webhook(&org, &org.operator, input);
            assert_eq!(refusals(&refused), ["INVALID_VALUE url"], "{host}");
            assert!(refused.to_string().contains("ORGTREE_WEBHOOK_ALLOW"));
        }
    }
    assert_eq!(list(&org), json!([]));

    let mut serve = server.db.command(&["serve"]);
    let refused =
        CommandOutput::capture(serve.env("ORGTREE_WEBHOOK_ALLOW", "127.0.0.0/8,localhost"));
    assert!(refused.status == 2 && refused.stderr.contains("10.1.0.0/16"), "{}", refused.stderr);
}

#[test]
fn bad_input_names_its_field_and_stores_nothing() {
    let (server, receiver) = (Server::start_for_webhooks(), Receiver::start());
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    let cursor_of = |org: &Org, caller: &Client| org.read(caller, "cursor")["cursor"].take();
    let scoped = org.grant("crm", "INTEGRATION", Some("Øst"));
    for (field, value, code) in [
        ("url", json!("not an address"), "INVALID_VALUE"),
        ("url", json!("https://crm..invalid/"), "INVALID_VALUE"),
        ("url", json!(format!("{}/\0", receiver.url)), "INVALID_VALUE"),
        ("url", json!(receiver.url.replace("//", "//user:password@")), "INVALID_VALUE"),
        ("kinds", json!([]), "INVALID_VALUE"),
        ("subtree", json!("Oslo"), "INVALID_VALUE"),
        ("subtree", json!(other.node("Oslo")), "NOT_FOUND"),
        ("after", json!("\0"), "INVALID_VALUE"),
        ("after", cursor_of(&other, &other.operator), "INVALID_VALUE"),
        ("after", cursor_of(&org, &scoped), "INVALID_VALUE"),
    ] {
        let mut input = json!({ "url": receiver.url });
        input[field] = value;
        assert_eq!(
            refusals(&create_webhook(&org, &org.operator, input)),
            [format!("{code} {field}")]
        );
    }
    assert_eq!(list(&org), json!([]));

    let created = create_webhook(&org, &org.operator, json!({ "url": receiver.url }));
    let refused = update_webhook(&org.operator, &created, json!({ "url": "", "enabled": false }));
    assert_eq!(
        (refusals(&refused), list(&org)),
        (vec!["INVALID_VALUE url".into()], json!([created["webhook"]]))
    );
}

#[test]
fn an_admin_whose_grant_expires_cannot_choose_an_address() {
    let (server, receiver) = (Server::start_for_webhooks(), Receiver::start());
    let org = server.org(NORGE);
    let grant = json!({ "subject": "temp", "role": "ORG_ADMIN", "expiresAt": in_days(30) });
    create_grant_with(&org, &org.operator, grant);
    // Neither of these lets her manage the whole organization for good.
    org.grant("temp", "ORG_ADMIN", Some("Norge"));
    let temp = org.grant("temp", "INTEGRATION", None);
    let (input, moved) =
        (json!({ "url": receiver.url }), json!({ "url": format!("{}/own", receiver.url) }));
    assert_eq!(user_error_codes(&create_webhook(&org, &temp, input.clone())), ["FORBIDDEN"]);

    let created = create_webhook(&org, &org.operator, input);
    assert_eq!(user_error_codes(&update_webhook(&temp, &created, moved.clone())), ["FORBIDDEN"]);
    let paused = update_webhook(&temp, &created, json!({ "url": receiver.url, "enabled": false }));
    assert_eq!(paused["webhook"]["enabled"], false);

    org.grant("temp", "ORG_ADMIN", None);
    assert_eq!(update_webhook(&temp, &created, moved.clone())["webhook"]["url"], moved["url"]);
}

#[test]
fn nobody_sends_more_of_the_past_than_she_sees() {
    let (server, receiver) = (Server::start_for_webhooks(), Receiver::start());
    let org = server.org(NORGE);
    let after = org.read(&org.operator, "asOf(revision: 0) { cursor }")["asOf"]["cursor"].take();
    let kari = org.grant("kari", "ORG_ADMIN", None);
    server.db.execute("UPDATE grants SET history_from = 2").unwrap();
    // She sees all of it, but only for a while.
    let grant = json!({ "subject": "kari", "role": "INTEGRATION", "expiresAt": in_days(1) });
    create_grant_with(&org, &org.operator, grant);
    let from_start = json!({ "url": receiver.url, "after": after });
    assert_eq!(refusals(&create_webhook(&org, &kari, from_start)), ["FORBIDDEN after"]);
    assert_eq!(refusals(&create_webhook(&org, &kari, json!({ "url": receiver.url }))), [""; 0]);
}

#[test]
fn an_organization_has_at_most_100() {
    let (server, receiver) = (Server::start_for_webhooks(), Receiver::start());
    let (org, input) = (server.org(NORGE), json!({ "url": receiver.url }));
    let created: Vec<_> =
        (0..100).map(|_| create_webhook(&org, &org.operator, input.clone())).collect();
    let one_more = "mutation($org: ID!, $url: String!) { webhookCreate(input: { organizationId: $org, url: $url }) { secret } }";
    let variables = json!({ "org": org.id, "url": receiver.url });
    assert_eq!(org.operator.error_code(one_more, variables.clone()), "LIMIT_EXCEEDED");
    assert_eq!(list(&org), created.iter().map(|made| made["webhook"].clone()).collect::<Value>());

    act_on_webhook(&org.operator, &created[0], "webhookDelete");
    org.operator.data(one_more, variables);
}

#[test]
fn whoever_removes_its_maker_is_warned_and_erasure_reaches_it() {
    let (server, receiver) = (Server::start_for_webhooks(), Receiver::start());
    let org = server.org(NORGE);
    let (grant, kari) =
        (create_grant(&org, &org.operator, "kari", "ORG_ADMIN", None), server.client("kari"));
    let id = user_id(&kari);
    let [_, paused] = [(); 2].map(|()| create_webhook(&org, &kari, json!({ "url": receiver.url })));
    update_webhook(&kari, &paused, json!({ "enabled": false }));

    for removed in [delete_grant(&org.operator, &grant), erase_user(&org, &org.operator, &id)] {
        assert_eq!(field_values(&removed["warnings"], "code"), ["WEBHOOK_REMAINS"]);
    }
    assert_eq!(list(&org)[0]["createdBy"]["kind"], "ERASED");
    assert!(!server.db.dump().contains("kari"));
    org.change(&[org.create("Nord", Some("Norge"))]);
    assert_eq!(receiver.next_body()["type"], "node.changed");
}

#[test]
fn neither_the_secret_nor_the_path_is_in_the_most_detailed_log() {
    let settings = [("ORGTREE_LOG", "trace"), ("ORGTREE_WEBHOOK_ALLOW", "127.0.0.0/8")];
    let (server, receiver) = (Server::start_with(&settings), Receiver::start());
    let org = server.org(NORGE);
    let created = create_webhook(
        &org,
        &org.operator,
        json!({ "url": format!("{}/private-path", receiver.url) }),
    );
    let rotated = act_on_webhook(&org.operator, &created, "webhookRotateSecret");
    org.change(&[org.create("Nord", Some("Norge"))]);
    receiver.next_body();
    let log = server.log();
    assert!(log.contains("orgtree_webhooks") && !log.contains("private-path"));
    for secret in [&created, &rotated].map(|payload| payload["secret"].as_str().unwrap()) {
        assert!(secret.starts_with("whsec_") && !log.contains(&secret[6..]));
    }
}
