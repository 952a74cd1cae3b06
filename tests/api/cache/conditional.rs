//! Bytes that are not sent: compressed answers, `ETag` and persisted queries.

use std::io::Read;

use flate2::read::GzDecoder;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{CACHE_SIZE_SETTING, cache_hits, organization_query};
use crate::harness::*;

const JSON: (&str, &str) = ("content-type", "application/json");

fn get(caller: &Client, parameters: &[(&str, &str)], headers: &[(&str, &str)]) -> Reply {
    let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish();
    caller.send("GET", &format!("/graphql?{query}"), headers, b"")
}

fn header<'a>(reply: &'a Reply, name: &str) -> &'a str {
    reply.headers.get(name).map_or("", |value| value.to_str().unwrap())
}

fn persisted(query: &str) -> Value {
    let hash: String = Sha256::digest(query).iter().map(|byte| format!("{byte:02x}")).collect();
    json!({ "persistedQuery": { "version": 1, "sha256Hash": hash } })
}

fn error_code(reply: &Reply) -> Value {
    reply.json()["errors"][0]["extensions"]["code"].take()
}

#[test]
fn a_cached_answer_is_kept_compressed_for_those_who_accept_that() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Norge", json!({ "metadata": "x".repeat(50_000) }))]);
    let body = json!({ "query": organization_query(&org, "root { metadata }") }).to_string();
    let send = |encoding| {
        org.operator.send(
            "POST",
            "/graphql",
            &[JSON, ("accept-encoding", encoding)],
            body.as_bytes(),
        )
    };

    let compressed = ["gzip", "br, GZIP;q=0.5", "*"].map(send);
    assert_eq!(cache_hits(&server), 2);
    assert!(server.read_metric(r#"orgtree_cache_bytes{cache="response"}"#) < 5_000);
    let plain = ["identity", "br", "gzip;q=0, *", "gzip;q=0.5, identity"].map(send);
    for reply in &plain {
        assert_eq!((header(reply, "content-encoding"), &reply.body), ("", &plain[0].body));
    }
    for reply in &compressed {
        let mut unpacked = Vec::new();
        GzDecoder::new(&reply.body[..]).read_to_end(&mut unpacked).unwrap();
        assert_eq!((header(reply, "content-encoding"), &unpacked), ("gzip", &plain[0].body));
    }
}

#[test]
fn a_get_is_answered_304_while_the_answer_is_the_same_for_that_caller() {
    let server = Server::start();
    let db = &server.db;
    let uncached = Server::spawn(db, db.command(&["serve"]).env(CACHE_SIZE_SETTING, "0"));
    let org = server.org(NORGE);
    let mentor = org.grant("mentor", "PEER_MENTOR", Some("Øst"));
    let registry = organization_query(&org, "registryBootstrap { orgNodes { id name } }");
    let with_resolvers = registry.replacen('{', "{ viewer { isOperator }", 1);

    for (round, query) in [registry, with_resolvers].iter().enumerate() {
        let ask = |caller: &Client, tag: &str| {
            get(caller, &[("query", query)], &[("if-none-match", tag)])
        };
        let first = ask(&mentor, "\"other\"");
        let tag = header(&first, "etag");
        assert!(first.status == 200 && tag.starts_with("W/\""), "{first:?}");

        org.change(&[org.update("Bergen", json!({ "name": format!("Out of scope {round}") }))]);
        let in_a_list = format!("\"other\", {}", tag.trim_start_matches("W/"));
        for again in
            [ask(&mentor, tag), ask(&mentor, &in_a_list), ask(&uncached.client("mentor"), tag)]
        {
            assert_eq!((again.status, header(&again, "etag"), again.text()), (304, tag, "".into()));
            for reply in [&first, &again] {
                assert_eq!(header(reply, "cache-control"), "private, no-cache");
                assert!(header(reply, "vary").starts_with("Authorization,"));
            }
        }
        assert_eq!(ask(&org.operator, tag).status, 200);
        assert_eq!(ask(&server.client("stranger"), tag).status, 200);
        assert_eq!(ask(&Client::new(&server.url, None), tag).status, 401);

        org.change(&[org.update("Oslo", json!({ "name": format!("In scope {round}") }))]);
        let changed = ask(&mentor, tag);
        assert!(changed.text().contains("In scope") && header(&changed, "etag") != tag);
    }
}

#[test]
fn a_post_and_a_request_that_cannot_run_get_no_tag() {
    let server = Server::start();
    let any = ("if-none-match", "*");
    let invalid = get(&server.operator(), &[("query", "{ nothing }")], &[any]);
    assert_eq!((invalid.status, header(&invalid, "cache-control")), (200, "no-store"));
    let posted =
        server.operator().send("POST", "/graphql", &[JSON, any], br#"{"query":"{ __typename }"}"#);
    assert_eq!(posted.json()["data"]["__typename"], "Query");
    assert_eq!([&invalid, &posted].map(|reply| header(reply, "etag")), ["", ""]);
}

#[test]
fn a_query_that_was_sent_with_its_hash_runs_by_the_hash_alone_under_each_callers_rights() {
    let server = Server::start();
    let org = server.org(NORGE);
    let mentor = org.grant("mentor", "PEER_MENTOR", Some("Oslo"));
    let query = organization_query(&org, "orgNodes { totalCount }");
    let extensions = persisted(&query).to_string();
    let accept = [("accept", "application/graphql-response+json")];
    let by_hash = |caller| get(caller, &[("extensions", &extensions)], &accept);
    let count =
        |reply: Reply| reply.json()["data"]["organization"]["orgNodes"]["totalCount"].take();

    org.operator.data(&query, json!({}));
    let unknown = by_hash(&mentor);
    assert_eq!((unknown.status, error_code(&unknown)), (200, json!("PERSISTED_QUERY_NOT_FOUND")));
    assert_eq!(unknown.json()["errors"][0]["message"], "PersistedQueryNotFound");
    assert_eq!(header(&unknown, "cache-control"), "no-store");

    assert_eq!(
        count(get(&org.operator, &[("query", &query), ("extensions", &extensions)], &[])),
        6
    );
    assert_eq!(count(by_hash(&org.operator)), 6);
    assert_eq!(count(by_hash(&mentor)), 2);
}

#[test]
fn a_hash_is_remembered_only_with_its_own_valid_query() {
    let server = Server::start();
    let post = |body: Value| server.operator().post_graphql(&body.to_string());
    for (text, hashed, code) in [
        ("{ viewer { isOperator } }", "{ __typename }", "BAD_USER_INPUT"),
        ("{ nothing }", "{ nothing }", "GRAPHQL_VALIDATION_FAILED"),
    ] {
        assert_eq!(
            error_code(&post(json!({ "query": text, "extensions": persisted(hashed) }))),
            code
        );
        let by_hash = post(json!({ "extensions": persisted(hashed) }));
        assert_eq!(error_code(&by_hash), "PERSISTED_QUERY_NOT_FOUND");
    }
    let other_version = json!({ "persistedQuery": { "version": 2, "sha256Hash": "0" } });
    assert_eq!(post(json!({ "extensions": other_version })).status, 400);
    let with_text = post(json!({ "query": "{ __typename }", "extensions": other_version }));
    assert_eq!(with_text.json(), json!({ "data": { "__typename": "Query" } }));
}

#[test]
fn a_persisted_mutation_still_needs_a_post() {
    let server = Server::start();
    let (operator, id) = (server.operator(), server.org(NORGE).id);
    let query = format!("mutation {{ grantDelete(id: \"{id}\") {{ __typename }} }}");
    let extensions = persisted(&query);
    for body in
        [json!({ "query": query, "extensions": extensions }), json!({ "extensions": extensions })]
    {
        let reply = operator.post_graphql(&body.to_string()).json();
        assert_eq!(reply["data"]["grantDelete"]["__typename"], "GrantPayload");
    }
    assert_eq!(get(&operator, &[("extensions", &extensions.to_string())], &[]).status, 405);
}

#[test]
fn persisted_queries_stay_within_their_memory_and_the_newest_is_kept() {
    const LIMIT: u64 = 4 << 20;
    let server = Server::start();
    let post = |body: Value| server.operator().post_graphql(&body.to_string()).json();
    let query = |number| format!("{{ __typename }} # {number} {}", "x".repeat(60_000));
    for number in 0..90 {
        post(json!({ "query": query(number), "extensions": persisted(&query(number)) }));
    }
    let bytes = server.read_metric(r#"orgtree_cache_bytes{cache="persisted_query"}"#);
    assert!((LIMIT / 2..=LIMIT).contains(&bytes), "they take {bytes} bytes");
    let is_known =
        |number| post(json!({ "extensions": persisted(&query(number)) }))["data"].is_object();
    assert_eq!([0, 89].map(is_known), [false, true]);
}
