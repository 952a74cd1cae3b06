//! No grant shows more of the past than its giver could see.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::{
    activity::as_list,
    events::feed::{Feed, Mirror, format_events},
    harness::*,
};

/// Every state that the caller can read, through `asOf`, `events`, `revisions` and `history`.
fn readable_states(org: &Org, caller: &Client) -> BTreeSet<String> {
    let pasts = (0..=org.revision()).map(|revision| {
        format!(
            "r{revision}: asOf(revision: {revision}) {{
                root {{ subtree {{ nodes {{ id version name inScope }} }} }} }}"
        )
    });
    let events = "{ nodes { revision nodeId before { version name } after { version name } } }";
    let selection = format!(
        "{} events(first: 10000) {events} orgNodes {{ nodes {{ history {events} }} }}
        revisions(first: 1000) {{ nodes {{ events(first: 10000) {events} }} }}",
        pasts.collect::<String>()
    );
    let query = format!("{{ organization(id: {}) {{ {selection} }} }}", json!(org.id));
    let response = caller.graphql(&query, json!({}));
    for error in response["errors"].as_array().into_iter().flatten() {
        assert_eq!(error["extensions"]["code"], "FORBIDDEN", "{error}");
    }
    let read = &response["data"]["organization"];
    let list = |value: &Value| value["nodes"].as_array().cloned().unwrap_or_default();

    let mut states = BTreeSet::new();
    for revision in 0..=org.revision() {
        for node in list(&read[format!("r{revision}")]["root"]["subtree"]) {
            states.insert(format!("{revision}: the name {}", node["name"]));
            states.extend((node["inScope"] == true).then(|| format!("{revision}: {node}")));
        }
    }
    let histories = list(&read["orgNodes"]).into_iter().flat_map(|node| list(&node["history"]));
    let revisions = list(&read["revisions"]).into_iter().flat_map(|node| list(&node["events"]));
    for event in list(&read["events"]).into_iter().chain(histories).chain(revisions) {
        for side in ["before", "after"].into_iter().filter(|side| !event[side].is_null()) {
            states.insert(format!("{side} {}: {}", event["revision"], event[side]));
        }
    }
    states
}

#[track_caller]
fn assert_no_state_mentions(org: &Org, caller: &Client, text: &str) {
    let states = readable_states(org, caller);
    assert!(!states.is_empty());
    let leaked: Vec<_> = states.iter().filter(|state| state.contains(text)).collect();
    assert!(leaked.is_empty(), "{leaked:?}");
}

fn names_at(org: &Org, caller: &Client, revision: i64) -> Vec<String> {
    let selection = format!("asOf(revision: {revision}) {{ orgNodes {{ nodes {{ name }} }} }}");
    node_names(&org.read(caller, &selection)["asOf"]["orgNodes"]["nodes"])
}

#[track_caller]
fn give(org: &Org, giver: &Client, subject: &str, role: &str, node: &str) -> Client {
    assert_eq!(create_grant(org, giver, subject, role, Some(node))["userErrors"], json!([]));
    org.server.client(subject)
}

/// Bergen, which has had a secret child in Vest, moves to Øst. Gives Øst's admin and that revision.
fn move_bergen_to_the_east(org: &Org) -> (Client, i64) {
    org.change(&[org.create("Secret", Some("Bergen")), org.create("Fana", Some("Bergen"))]);
    org.change(&[org.delete("Secret")]);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    org.change(&[org.move_under("Bergen", "Øst")]);
    (admin, org.revision())
}

#[test]
fn taking_the_id_of_a_deleted_region_does_not_open_its_past() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.delete("Bergen"), org.delete("Vest")]);
    let kari = org.grant("kari", "ORG_ADMIN", Some("Sagene"));
    let reuse = with_fields(org.create("Vest", Some("Sagene")), json!({ "name": "Mine" }));
    assert_eq!(org.apply(&kari, &[reuse])["applied"], true);

    for caller in ["kari", "ola"].map(|subject| give(&org, &kari, subject, "INTEGRATION", "Vest")) {
        assert_no_state_mentions(&org, &caller, "Bergen");
        assert_no_state_mentions(&org, &caller, "Vest");
        assert!(names_at(&org, &caller, org.revision()).contains(&"Mine".into()));
    }
}

#[test]
fn a_node_that_was_deleted_in_scope_can_be_brought_back_with_its_past() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    for change in [org.delete("Sagene"), org.create("Sagene", Some("Oslo"))] {
        assert_eq!(org.apply(&kari, &[change])["applied"], true);
    }
    let ola = give(&org, &kari, "ola", "INTEGRATION", "Sagene");
    assert_eq!(names_at(&org, &ola, 1), ["Sagene"]);
    let events = Feed::from_start(&org, &ola).poll();
    assert_eq!(field_values(&json!(events), "kind"), ["CREATED", "DELETED", "CREATED"]);
}

#[test]
fn a_grant_on_a_node_that_has_moved_in_shows_it_from_the_move_on() {
    let server = Server::start();
    let org = server.org(NORGE);
    let (kari, moved_at) = move_bergen_to_the_east(&org);
    give(&org, &kari, "kari", "INTEGRATION", "Bergen");
    let ola = give(&org, &kari, "ola", "ORG_ADMIN", "Bergen");
    let per = give(&org, &ola, "per", "INTEGRATION", "Bergen");

    for caller in [&kari, &ola, &per] {
        assert_no_state_mentions(&org, caller, "Secret");
        assert_no_state_mentions(&org, caller, "Vest");
    }
    assert_eq!(names_at(&org, &per, moved_at - 1), [""; 0]);
    assert_eq!(names_at(&org, &per, moved_at), ["Bergen", "Fana"]);
    let grants = per.data("{ viewer { grants { historyFrom } } }", json!({}));
    assert_eq!(grants["viewer"]["grants"], json!([{ "historyFrom": moved_at }]));

    // A mirror that starts at the beginning of the log still gets the whole scope.
    let (events, mut mirror) = (Feed::from_start(&org, &per).poll(), Mirror::default());
    assert_eq!(format_events(&events), ["MOVED +Bergen", "PATH_CHANGED +Fana"]);
    mirror.apply(&events);
    assert_eq!(mirror, Mirror::read(&org, &per, None));

    let nested =
        format!("asOf(revision: 0) {{ cursor asOf(revision: {moved_at}) {{ root {{ name }} }} }}");
    assert_eq!(org.read(&per, &nested)["asOf"]["asOf"]["root"]["name"], "Norge");
    let report = format!(
        "/organizations/{}/report?from=2026-01-01&to=2026-12-31&subtree={}&as-of=",
        org.id,
        org.node("Bergen")
    );
    let statuses = [2, moved_at].map(|revision| per.get(&format!("{report}{revision}")).status);
    assert_eq!(statuses, [400, 200]);
}

#[test]
fn a_giver_who_sees_more_can_give_more_and_the_cursors_of_the_narrower_grant_end() {
    let server = Server::start();
    let org = server.org(NORGE);
    let (kari, _) = move_bergen_to_the_east(&org);
    let ola = give(&org, &kari, "ola", "INTEGRATION", "Bergen");
    let feed = Feed::from_now(&org, &ola);
    let stream = feed.subscribe();

    org.grant("ola", "INTEGRATION", Some("Bergen"));
    assert_eq!(names_at(&org, &ola, 2), ["Bergen", "Fana", "Secret"]);
    assert_eq!(stream.error_code(), "RESYNC_REQUIRED");
    feed.assert_refused("RESYNC_REQUIRED");
    assert_stores_nothing(&org, || give(&org, &kari, "ola", "INTEGRATION", "Bergen"));

    // A grant that shows more of the past is not the one that she asks for.
    let wider = create_grant(&org, &org.operator, "per", "INTEGRATION", Some("Bergen"));
    assert_ne!(
        create_grant(&org, &kari, "per", "INTEGRATION", Some("Bergen"))["grant"],
        wider["grant"]
    );
}

/// One random change to the nodes `N0` to `N7`. Deleted ids come back, and each name is new.
fn random_change(org: &Org, random: &mut fastrand::Rng) -> Value {
    let [node, other] = [(); 2].map(|()| format!("N{}", random.usize(..8)));
    let name = json!({ "name": format!("{node}-{}", random.u32(..)) });
    match random.usize(..8) {
        0..3 => with_fields(org.create(&node, Some(&other)), name),
        3..5 => org.move_under(&node, &other),
        5 => org.update(&node, name),
        _ => org.delete(&node),
    }
}

#[test]
fn whatever_a_scoped_admin_does_nobody_reads_a_state_that_she_could_not() {
    let server = Server::start();
    let (mut limited_grants, mut limited_keys, mut limited_links, mut compared) = (0, 0, 0, 0);
    for seed in 0..8 {
        let mut random = fastrand::Rng::with_seed(seed);
        let org = server.org("Top\n  Mine\n    N0\n    N1\n  Other\n    N2\n      N3\n    N4");
        for _ in 0..40 {
            org.apply(&org.operator, &[random_change(&org, &mut random)]);
        }
        for node in 0..4 {
            org.apply(&org.operator, &[org.move_under(&format!("N{}", node * 2), "Mine")]);
        }
        // The witness keeps the rights that she began with.
        let [_, witness] = ["s0", "witness"].map(|name| org.grant(name, "ORG_ADMIN", Some("Mine")));
        let subjects = ["s0", "s1", "s2"];
        let (mut keys, mut links) = (Vec::new(), Vec::new());
        for _ in 0..140 {
            let caller = server.client(random.choice(["s0", "s0", "s1", "s2"]).unwrap());
            let (subject, node) =
                (random.choice(subjects).unwrap(), format!("N{}", random.usize(..8)));
            let role = random.choice(["ORG_ADMIN", "INTEGRATION"]).unwrap();
            let made = |payload: Value| payload["secret"].is_string().then_some(payload);
            match random.usize(..10) {
                0..4 => drop(org.apply(&caller, &[random_change(&org, &mut random)])),
                4..6 => drop(create_grant(&org, &caller, subject, role, Some(&node))),
                6 => keys.extend(made(create_key(
                    &org,
                    &caller,
                    json!({ "name": "Key", "role": role, "node": node }),
                ))),
                7..9 => links.extend(made(create_invitation(
                    &org,
                    &caller,
                    json!({ "role": role, "node": node }),
                ))),
                // The tree has changed since the link was made.
                _ if links.is_empty() => {}
                _ => {
                    let link = links.remove(random.usize(..links.len()));
                    let grant = &accept_invitation(&server.client(subject), &link)["grant"];
                    limited_links += usize::from(grant["historyFrom"].as_i64() > Some(0));
                }
            }
        }

        let allowed = readable_states(&org, &witness);
        let in_force = org.read(&org.operator, "apiKeys { id }")["apiKeys"].to_string();
        keys.retain(|key| in_force.contains(key["apiKey"]["id"].as_str().unwrap()));
        let keys = keys.iter().map(|key| ("a key", server.key_client(key)));
        for (subject, reader) in
            subjects.map(|subject| (subject, server.client(subject))).into_iter().chain(keys)
        {
            let own = reader.data("{ viewer { grants { historyFrom } } }", json!({}));
            limited_keys +=
                usize::from(subject == "a key" && own["viewer"]["grants"][0]["historyFrom"] != 0);
            let states = readable_states(&org, &reader);
            let leaked: Vec<_> = states.difference(&allowed).collect();
            assert!(leaked.is_empty(), "seed {seed}, {subject}: {leaked:?}");
            compared += states.len();
        }
        let grants = org.read(&org.operator, "grants { historyFrom }");
        limited_grants +=
            as_list(&grants["grants"]).iter().filter(|g| g["historyFrom"] != 0).count();
    }
    assert!(limited_grants >= 10 && compared > 1_000, "{limited_grants} and {compared}");
    assert!(limited_keys >= 3 && limited_links >= 3, "{limited_keys} and {limited_links}");
}
