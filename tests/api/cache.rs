//! The response cache: what is cached, what never is, and its size limit.

mod conditional;
mod random;

use serde_json::json;

use crate::harness::*;

const CACHE_SIZE_SETTING: &str = "ORGTREE_RESPONSE_CACHE_MB";

fn cache_hits(server: &Server) -> u64 {
    server.read_metric(r#"orgtree_cache_lookups_total{cache="response",result="hit"}"#)
}

/// Sends the same query three times, and asserts that the responses are equal.
fn count_hits_in_three_requests(server: &Server, caller: &Client, query: &str) -> u64 {
    let before = cache_hits(server);
    let answers = [(); 3].map(|()| caller.graphql(query, json!({})));
    assert!(answers.iter().all(|answer| *answer == answers[0]), "{query}: {answers:?}");
    cache_hits(server) - before
}

fn organization_query(org: &Org, selection: &str) -> String {
    format!("{{ organization(id: \"{}\") {{ {selection} }} }}", org.id)
}

#[test]
fn a_repeated_read_of_one_tree_is_answered_from_the_cache() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mentor = org.grant("mentor", "PEER_MENTOR", Some("Øst"));
    for query in [
        organization_query(&org, "registryBootstrap { revision orgNodes { id displayName } }"),
        organization_query(&org, "orgNodes { nodes { id name nodeType depth } }"),
        format!("{{ orgNode(id: \"{}\") {{ name ancestors {{ name }} }} }}", org.node("Oslo")),
    ] {
        assert_eq!(count_hits_in_three_requests(&server, &org.operator, &query), 2, "{query}");
        assert_eq!(count_hits_in_three_requests(&server, &mentor, &query), 2, "{query}");
    }
}

#[test]
fn queries_that_depend_on_more_than_the_tree_are_never_cached() {
    let server = Server::start();
    let org = server.org(NORGE);
    let year = r#"from: "2025-01-01", to: "2025-12-31""#;
    let activity = format!("activity({year}) {{ subtree {{ count }} }}");
    for query in [
        "{ viewer { user { subject } organizations { name } } }".into(),
        format!("{{ orgNode(id: \"{}\") {{ name }} viewer {{ isOperator }} }}", org.node("Oslo")),
        organization_query(&org, &format!("root {{ {activity} }}")),
        organization_query(
            &org,
            &format!("root {{ children {{ ... on OrgNode {{ name: {activity} }} }} }}"),
        ),
        organization_query(&org, "root { activities { nodes { count } } }"),
        organization_query(&org, &format!("bufdirReport({year}) {{ total {{ count }} }}")),
        organization_query(&org, "asOf(revision: 1) { root { name } }"),
        organization_query(&org, "integrity { code }"),
    ] {
        org.operator.data(&query, json!({}));
        assert_eq!(count_hits_in_three_requests(&server, &org.operator, &query), 0, "{query}");
    }
}

#[test]
fn failed_lookups_and_errors_are_never_cached() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mentor = org.grant("mentor", "PEER_MENTOR", Some("Øst"));
    let lookup = |name| format!("orgNode(id: \"{}\") {{ name }}", org.node(name));
    for query in [
        format!("{{ {} }}", lookup("Fana")),
        format!("{{ {} }}", lookup("Bergen")),
        format!("{{ found: {} missing: {} }}", lookup("Oslo"), lookup("Fana")),
        format!("{{ {} organization(slug: \"later\") {{ name }} }}", lookup("Oslo")),
    ] {
        assert!(mentor.data(&query, json!({})).to_string().contains("null"), "{query}");
        assert_eq!(count_hits_in_three_requests(&server, &mentor, &query), 0, "{query}");
    }
    for selection in
        ["orgNodes(first: -1) { totalCount }", "orgNodes(after: \"?\") { totalCount }", "nothing"]
    {
        let query = organization_query(&org, selection);
        assert!(mentor.graphql(&query, json!({}))["errors"].is_array(), "{query}");
        assert_eq!(count_hits_in_three_requests(&server, &mentor, &query), 0, "{query}");
    }
}

#[test]
fn the_cache_stays_within_its_configured_size() {
    const LIMIT: u64 = 1 << 20;
    let server = Server::start_with(&[(CACHE_SIZE_SETTING, "1")]);
    let org = server.org(NORGE);
    let text = "x".repeat(20_000);
    org.change(&[org.update("Norge", json!({ "metadata": text }))]);

    let mut highest = 0;
    for number in 0..4 * LIMIT / 20_000 {
        let alias = format!("alias{number}");
        let read = org.read(&org.operator, &format!("root {{ {alias}: metadata }}"));
        assert_eq!(read["root"][&alias], text);
        highest = highest.max(server.read_metric(r#"orgtree_cache_bytes{cache="response"}"#));
    }
    assert!((LIMIT / 2..=LIMIT).contains(&highest), "the cache held {highest} bytes at most");
}
