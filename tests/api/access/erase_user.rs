//! After `userErase`, nothing in the organization names the person, and all else is as it was.

use serde_json::{Value, json};

use super::assert_lacks;
use crate::{
    activity::{activity_on, record_activities},
    events::feed::{Feed, event_fields},
    harness::*,
    periods::{close, reopen},
};

const SUBJECT: &str = "tuva7f3";
const NAME: &str = "Tuva Glemt";

/// She is an admin who does a little of everything. Gives her client and her id.
fn leave_traces(org: &Org) -> (Client, Value) {
    org.grant(SUBJECT, "ORG_ADMIN", None);
    let tuva = org.server.named_client(SUBJECT, NAME);
    for change in
        [org.create("Voss", Some("Vest")), org.create("Fana", Some("Bergen")), org.delete("Fana")]
    {
        assert_eq!(org.apply(&tuva, &[change])["applied"], true);
    }
    org.change(&[org.move_under("Voss", "Øst")]);
    create_grant(org, &tuva, "ola", "INTEGRATION", None);
    create_key(org, &tuva, json!({ "name": "CRM" }));
    let invite = || create_invitation(org, &tuva, json!({ "role": "PEER_MENTOR" }));
    accept_invitation(&org.server.client("per"), &invite());
    invite();
    create_invitation(
        org,
        &org.operator,
        json!({ "role": "PEER_MENTOR", "note": format!("Til {NAME}") }),
    );
    for count in [1, 2] {
        let entry = activity_on(org, "old", "Oslo", count, "2020-06-15");
        assert_eq!(record_activities(org, &tuva, "app", &[entry])["affected"], 1);
    }
    reopen(&tuva, &close(org, &tuva, r#"from: "2020-01-01", to: "2020-12-31""#)["period"], "Feil");
    let id = user_id(&tuva);
    (tuva, id)
}

/// Every answer that could name a user. The first two can be cached.
fn read_everything(org: &Org, caller: &Client) -> String {
    let (user, nodes) = ("{ id subject name email }", "orgNodes { nodes { name createdBy } }");
    let events = format!("{{ nodes {{ {} who: actor {user} }} }}", event_fields());
    let pasts: String =
        (0..=org.revision()).map(|n| format!("r{n}: asOf(revision: {n}) {{ {nodes} }}")).collect();
    let answers = [
        nodes.into(),
        "registryBootstrap { orgNodes { createdBy } }".into(),
        format!("events(first: 1000) {events} orgNodes {{ nodes {{ history {events} }} }} {pasts}"),
        format!("revisions {{ nodes {{ actor {user} events {events} }} }}"),
        format!("grants {{ user {user} createdBy {user} }} apiKeys {{ createdBy {user} }} invitations {{ note }}"),
        format!(r#"auditLog {{ nodes {{ actor {user} user {user} detail }} }} people(text: "") {user}"#),
        format!("periods {{ closedBy {user} reopenedBy {user} }} orgNodes {{ nodes {{ activities {{ nodes {{ recordedBy {user} }} }} }} }}"),
        format!("activityChanges {{ nodes {{ actor {user} before {{ recordedBy {user} }} after {{ recordedBy {user} }} }} }}"),
    ]
    .map(|selection| org.read(caller, &selection).to_string());
    let export = caller.get(&format!("/organizations/{}/export?format=json", org.id));
    let report = caller
        .get(&format!("/organizations/{}/report?from=2020-01-01&to=2020-12-31&closed", org.id));
    assert_eq!(report.status, 200);
    answers.join("\n") + &export.text() + &report.text()
}

#[test]
fn no_answer_on_any_server_no_row_and_no_log_line_names_an_erased_person() {
    let server = Server::start_with(&[("ORGTREE_LOG", "trace")]);
    let (org, replica) = (server.org(NORGE), server.replica());
    let kari = org.grant("kari", "ORG_ADMIN", None);
    let (tuva, id) = leave_traces(&org);
    let traces = [SUBJECT, NAME, id.as_str().unwrap()];
    let readers = [kari.clone(), replica.client("kari")];
    for text in readers.iter().map(|reader| read_everything(&org, reader)).chain([server.db.dump()])
    {
        assert!(traces.iter().all(|trace| text.contains(trace)));
    }

    let erased = erase_user(&org, &kari, &id);
    assert!(erased["affected"].as_u64().unwrap() > 10, "{erased}");
    assert_eq!(field_values(&erased["warnings"], "code"), ["API_KEY_REMAINS"]);
    assert_lacks(&erased.to_string(), &traces);
    assert_eq!(org.read(&tuva, "name"), json!(null));
    let answers = [&readers[0], &readers[1], &server.replica().client("kari")]
        .map(|reader| read_everything(&org, reader));
    assert_eq!([&answers[1], &answers[2]], [&answers[0]; 2]);
    assert_lacks(&[&answers[0][..], &server.db.dump(), &server.log()].concat(), &traces);

    assert_eq!(
        org.read(&kari, "integrity { code } invitations { note }"),
        json!({ "integrity": [], "invitations": [{ "note": null }] })
    );
    let actors = org.read(
        &kari,
        "periods { closedBy { id } reopenedBy { id } }
        activityChanges { nodes { actor { id kind } before { recordedBy { id } } } }",
    );
    let (period, change) = (&actors["periods"][0], &actors["activityChanges"]["nodes"][0]);
    assert_eq!(change["actor"]["kind"], "ERASED");
    for user in [&period["closedBy"], &period["reopenedBy"], &change["before"]["recordedBy"]] {
        assert_eq!(user["id"], change["actor"]["id"]);
    }
    assert_eq!(
        audit_log(&org, &kari)[1..],
        [
            "operator GRANT_CREATED (erased) ORG_ADMIN",
            "(erased) GRANT_CREATED ola INTEGRATION",
            "(erased) API_KEY_CREATED CRM INTEGRATION",
            "(erased) INVITATION_CREATED PEER_MENTOR",
            "(erased) GRANT_CREATED per PEER_MENTOR INVITATION",
            "(erased) INVITATION_CREATED PEER_MENTOR",
            "operator INVITATION_CREATED PEER_MENTOR",
            "(erased) PERIOD_CLOSED",
            "(erased) PERIOD_REOPENED",
            "kari GRANT_DELETED (erased) ORG_ADMIN ERASURE",
            "kari INVITATION_REVOKED PEER_MENTOR ERASURE",
            "kari USER_ERASED (erased)",
        ]
    );
    assert_eq!(
        format_problems(&erase_user(&org, &kari, &id)["userErrors"]),
        ["NOT_FOUND 404 userId"]
    );
}

#[test]
fn cursors_streams_versions_and_totals_are_as_before() {
    let server = Server::start();
    let org = server.org(NORGE);
    let (tuva, id) = leave_traces(&org);
    let record = "mutation($org: ID!, $node: ID!) { activitiesRecord(organizationId: $org, source: \"app\", activities:
        [{ externalId: \"1\", nodeId: $node, kind: \"tur\", occurredOn: \"2026-05-17\" }]) { userErrors { code } } }";
    tuva.data(record, json!({ "org": org.id, "node": org.node("Voss") }));
    let ola = server.client("ola");
    let read = || {
        org.read(&ola, r#"orgNodes { nodes { version updatedAt } }
        events { nodes { cursor revision kind after { version } } } revisions { nodes { number changeCount } }
        root { activity(from: "2026-01-01", to: "2026-12-31") { subtree { count } } }"#)
    };
    let (before, mut feed) = (read(), Feed::from_now(&org, &ola));
    assert_eq!(before["root"]["activity"]["subtree"]["count"], 1);
    let mut stream = feed.subscribe();

    erase_user(&org, &org.operator, &id);
    assert_eq!(read(), before);
    org.change(&[org.update("Voss", json!({ "sortOrder": 3 }))]);
    let events = feed.poll();
    assert_eq!(events, [stream.next_item()]);
    let stand_in = &read_node(&org, "Voss", "createdBy")["createdBy"];
    assert!(
        stand_in.is_string() && *stand_in != id && events[0]["before"]["createdBy"] == *stand_in
    );
}

#[test]
fn another_organization_keeps_what_it_knows_until_it_erases_her_too() {
    let server = Server::start();
    let (org, other, unrelated) = (server.org(NORGE), server.org(NORGE), server.org(NORGE));
    let ((tuva, id), _) = (leave_traces(&org), leave_traces(&other));
    let (traces, kept) =
        ([SUBJECT, NAME, id.as_str().unwrap()], read_everything(&other, &other.operator));

    let refused = assert_stores_nothing(&unrelated, || erase_user(&unrelated, &org.operator, &id));
    assert_eq!(refused, erase_user(&unrelated, &org.operator, &json!(unrelated.id)));
    erase_user(&org, &org.operator, &id);
    assert_lacks(&read_everything(&org, &org.operator), &traces);
    assert_eq!(read_everything(&other, &other.operator), kept);
    assert_eq!(other.read(&tuva, "name")["name"], "Test");

    erase_user(&other, &org.operator, &id);
    assert_lacks(&server.db.dump(), &traces);
}

#[test]
fn two_organizations_that_erase_her_at_once_leave_no_row_even_while_she_reads() {
    let server = Server::start();
    let replica = server.replica();
    for round in 0..5 {
        let (orgs, subject) =
            ([server.org(NORGE), server.org(NORGE)], format!("{SUBJECT}-{round}"));
        let ids = orgs.each_ref().map(|org| {
            create_grant_with(
                org,
                &org.operator,
                json!({ "subject": subject, "role": "PEER_MENTOR" }),
            )["grant"]["user"]["id"]
                .take()
        });
        run_concurrently(6, |index| match orgs.get(index) {
            Some(org) => {
                assert_eq!(erase_user(org, &org.operator, &ids[0])["userErrors"], json!([]))
            }
            None => (0..5).for_each(|n| {
                drop(
                    orgs[index % 2]
                        .read(&replica.named_client(&subject, &format!("{NAME} {n}")), "name"),
                )
            }),
        });
        assert_lacks(&server.db.dump(), &[&subject, NAME]);
    }
}

#[test]
fn only_an_admin_of_the_whole_organization_erases_and_never_the_last() {
    let server = Server::start();
    let org = server.org(NORGE);
    let (tuva, id) = leave_traces(&org);
    let key =
        org.read(&tuva, "auditLog { nodes { user { id kind } } }")["auditLog"]["nodes"].take();
    let key =
        key.as_array().unwrap().iter().find(|entry| entry["user"]["kind"] == "API_KEY").unwrap();
    for (caller, user, expected) in [
        (&org.grant("east", "ORG_ADMIN", Some("Øst")), &id, "FORBIDDEN 403"),
        (&server.client("ola"), &id, "FORBIDDEN 403"),
        (&server.client("stranger"), &id, "NOT_FOUND 404 organizationId"),
        (&tuva, &id, "LAST_ADMIN 409 userId"),
        (&tuva, &key["user"]["id"], "NOT_FOUND 404 userId"),
        (&tuva, &json!(SUBJECT), "INVALID_VALUE 422 userId"),
    ] {
        let refused = assert_stores_nothing(&org, || erase_user(&org, caller, user));
        assert_eq!(
            (format_problems(&refused["userErrors"]), &refused["affected"]),
            (vec![expected.into()], &json!(0))
        );
    }

    let kari = org.grant("kari", "ORG_ADMIN", None);
    assert_eq!(erase_user(&org, &tuva, &id)["userErrors"], json!([]));
    assert_lacks(&server.db.dump(), &[SUBJECT, NAME, id.as_str().unwrap()]);
    assert_eq!(audit_log(&org, &kari).pop().unwrap(), "(erased) USER_ERASED (erased)");
}

#[test]
fn someone_who_comes_back_is_a_new_person_with_a_new_profile() {
    let server = Server::start();
    let org = server.org(NORGE);
    let (tuva, id) = leave_traces(&org);
    erase_user(&org, &org.operator, &id);
    let input = json!({ "subject": SUBJECT, "role": "PEER_MENTOR" });
    assert_eq!(
        create_grant_with(&org, &org.operator, input.clone())["grant"]["hasBeenUsed"],
        false
    );
    org.read(&tuva, "name");
    assert_eq!(create_grant_with(&org, &org.operator, input)["grant"]["user"]["name"], NAME);
    assert_ne!(read_node(&org, "Voss", "createdBy")["createdBy"], user_id(&tuva));
}

#[test]
fn a_subject_that_is_also_the_id_is_erased_from_a_log_of_many_windows() {
    let server = Server::start();
    let (org, subject) = (server.org(NORGE), "7c0e5d1e-58a4-4b0f-9d0b-0123456789ab");
    let tuva = org.grant(subject, "ORG_ADMIN", None);
    let chapters: Vec<_> =
        (0..2_100).map(|n| org.create(&format!("Lag {n}"), Some("Oslo"))).collect();
    assert_eq!(org.apply(&tuva, &chapters)["applied"], true);
    org.change(&[org.move_under("Oslo", "Vest")]);
    // Her grant and its two entries, her nodes and their events, her revision, and her profile.
    assert_eq!(erase_user(&org, &org.operator, &json!(subject))["affected"], 3 + 3 * 2_100 + 1 + 1);
    assert_lacks(&server.db.dump(), &[subject]);
}
