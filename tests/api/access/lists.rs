//! Searching and paging grants, and finding people.

use serde_json::{Value, json};

use crate::harness::*;

/// The subjects that `grantList(ARGUMENTS)` gives, read two at a time.
#[track_caller]
fn subjects(org: &Org, caller: &Client, arguments: &str) -> Vec<String> {
    let (mut found, mut after) = (Vec::new(), Value::Null);
    loop {
        let selection = format!(
            "grantList({arguments} first: 2, after: {after}) {{
                totalCount pageInfo {{ hasNextPage endCursor }} nodes {{ user {{ subject }} }} }}"
        );
        let page = &org.read(caller, &selection)["grantList"];
        let nodes = page["nodes"].as_array().unwrap().iter();
        found.extend(nodes.map(|grant| grant["user"]["subject"].as_str().unwrap().to_owned()));
        if page["pageInfo"]["hasNextPage"] == false {
            assert_eq!(page["totalCount"], found.len());
            return found;
        }
        after = page["pageInfo"]["endCursor"].clone();
    }
}

#[test]
fn grants_are_filtered_and_paged_within_the_callers_scope() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.grant("anne", "ORG_ADMIN", None);
    let east = org.grant("bjørn", "ORG_ADMIN", Some("Øst"));
    for (subject, node) in
        [("cato", "Oslo"), ("cato", "Sagene"), ("dina", "Sagene"), ("even", "Bergen")]
    {
        org.grant(subject, "COORDINATOR", Some(node));
    }
    org.read(&server.named_client("dina", "Dina Ås"), "name");
    org.read(&server.client("even"), "name");
    server.client("cato").data("{ viewer { organizations { name } } }", json!({}));

    let [oslo, norge] = ["Oslo", "Norge"].map(|name| json!(org.node(name)));
    for (arguments, expected) in [
        (String::new(), "anne bjørn cato cato dina even"),
        ("role: ORG_ADMIN".into(), "anne bjørn"),
        (format!("subtree: {oslo}"), "cato cato dina"),
        (format!("subtree: {norge}"), "bjørn cato cato dina even"),
        (format!("covering: {oslo}"), "anne bjørn cato"),
        (r#"text: "aas DINA""#.into(), "dina"),
        (r#"text: "@example""#.into(), "dina"),
        (r#"text: "BJOR""#.into(), "bjørn"),
        (r#"text: "%""#.into(), ""),
        ("hasBeenUsed: true".into(), "dina even"),
        ("hasBeenUsed: false, role: COORDINATOR".into(), "cato cato"),
    ] {
        assert_eq!(subjects(&org, &org.operator, &arguments).join(" "), expected, "{arguments}");
    }
    assert_eq!(subjects(&org, &east, ""), ["bjørn", "cato", "cato", "dina"]);
    assert_eq!(subjects(&org, &east, &format!("covering: {oslo}")), ["bjørn", "cato"]);
    let hidden = format!(
        "{{ organization(id: {}) {{ grantList(subtree: {}) {{ totalCount }} }} }}",
        json!(org.id),
        json!(org.node("Vest"))
    );
    assert_eq!(east.error_code(&hidden, json!({})), "BAD_USER_INPUT");
}

#[test]
fn a_page_goes_on_after_a_grant_that_has_been_revoked() {
    let server = Server::start();
    let org = server.org(NORGE);
    let [first, _] = ["anne", "bjørn"]
        .map(|subject| create_grant(&org, &org.operator, subject, "PEER_MENTOR", None));
    let page = org.read(&org.operator, "grantList(first: 1) { pageInfo { endCursor } }");
    delete_grant(&org.operator, &first);
    let next = format!(
        "grantList(after: {}) {{ nodes {{ user {{ subject }} }} }}",
        page["grantList"]["pageInfo"]["endCursor"]
    );
    assert_eq!(
        org.read(&org.operator, &next)["grantList"]["nodes"],
        json!([{ "user": { "subject": "bjørn" } }])
    );
}

#[test]
fn a_grant_shows_its_giver_to_admins_and_its_node_as_it_is_today() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    org.change(&[org.create("Grorud", Some("Oslo"))]);
    create_grant(&org, &kari, "ola", "COORDINATOR", Some("Grorud"));
    let fields = "{ orgNode { name } createdBy { subject } hasBeenUsed }";
    let list = format!(r#"grantList(text: "ola") {{ nodes {fields} }}"#);
    let read = org.read(&kari, &format!("{list} asOf(revision: 1) {{ {list} }}"));
    let mut expected = json!([{
        "orgNode": { "name": "Grorud" }, "createdBy": { "subject": "kari" }, "hasBeenUsed": false,
    }]);
    assert_eq!([&read["grantList"]["nodes"], &read["asOf"]["grantList"]["nodes"]], [&expected; 2]);

    let ola = server.client("ola");
    org.read(&ola, "name");
    (expected[0]["createdBy"], expected[0]["hasBeenUsed"]) = (json!(null), json!(true));
    assert_eq!(
        ola.data(&format!("{{ viewer {{ grants {fields} }} }}"), json!({}))["viewer"]["grants"],
        expected
    );
}

#[test]
fn people_are_found_after_they_have_left_and_only_in_their_own_organization() {
    let server = Server::start();
    let (org, other) = (server.org(NORGE), server.org(NORGE));
    let kari = org.grant("kari", "ORG_ADMIN", None);
    other.grant("stranger", "PEER_MENTOR", None);
    create_key(&org, &kari, json!({ "name": "CRM" }));
    let grants =
        ["ola", "mistyped"].map(|subject| create_grant(&org, &kari, subject, "PEER_MENTOR", None));
    org.read(&server.named_client("ola", "Ola Nordmann"), "name");
    grants.iter().for_each(|granted| drop(delete_grant(&kari, granted)));

    let find = |text: &str| {
        field_values(
            &org.read(&kari, &format!("people(text: {}) {{ subject }}", json!(text)))["people"],
            "subject",
        )
    };
    assert_eq!(find(""), ["kari", "mistyped", "ola", "operator"]);
    assert_eq!(find("nordmann"), ["ola"]);
    let query =
        format!(r#"{{ organization(id: {}) {{ people(text: "") {{ id }} }} }}"#, json!(org.id));
    assert_eq!(
        org.grant("east", "ORG_ADMIN", Some("Øst")).error_code(&query, json!({})),
        "FORBIDDEN"
    );
}
