//! A number in metadata is kept exactly, however many digits it has.

use serde_json::json;

use crate::harness::*;

const LONG: &str = r#"{"account":98765432109876543210,"rate":0.12345678901234567890123,"n":1.5}"#;

/// The metadata as the server writes it. Parsing the response here would round it.
fn metadata_of(org: &Org, name: &str) -> String {
    let query = format!("{{ orgNode(id: {}) {{ metadata }} }}", json!(org.node(name)));
    let response = org.operator.post_graphql(&json!({ "query": query }).to_string()).text();
    response[r#"{"data":{"orgNode":{"metadata":"#.len()..response.len() - "}}}".len()].into()
}

fn set_by_variable(org: &Org, name: &str, metadata: &str) {
    let query =
        "mutation($id: ID!, $m: JSON) { nodeUpdate(input: { id: $id, metadata: $m }) { applied } }";
    let id = org.node(name);
    let body = format!(r#"{{"query":"{query}","variables":{{"id":"{id}","m":{metadata}}}}}"#);
    assert_eq!(org.operator.post_graphql(&body).json()["data"]["nodeUpdate"]["applied"], true);
}

#[test]
fn from_a_variable_and_from_a_literal() {
    let server = Server::start();
    let org = server.org(NORGE);
    // The second differs from the first only where a float has no digits.
    for metadata in [LONG, &LONG.replace("210", "211"), "-123456789012345678901234567890"] {
        set_by_variable(&org, "Oslo", metadata);
        assert_eq!(metadata_of(&org, "Oslo"), metadata);
    }
    let update = |literal: &str| {
        let input = format!("{{ id: {}, metadata: {literal} }}", json!(org.node("Vest")));
        format!("mutation {{ nodeUpdate(input: {input}) {{ applied }} }}")
    };
    org.operator.data(&update(&LONG.replace('"', "")), json!({}));
    assert_eq!(org.operator.error_code(&update("1e999"), json!({})), "GRAPHQL_PARSE_FAILED");
    assert_eq!(metadata_of(&org, "Vest"), LONG);
}

#[test]
fn through_every_export_and_an_import_of_another_key() {
    let server = Server::start();
    let org = server.org(NORGE);
    let import = |file: &[u8]| {
        let reply =
            org.operator.send("POST", &format!("/organizations/{}/import", org.id), &[], file);
        assert_eq!(reply.status, 200, "{}", reply.text());
    };
    // Long enough to be split over a workbook's cells.
    let padded = LONG.replace("1.5", &json!("x".repeat(40_000)).to_string());
    for format in ["csv", "json", "xlsx"] {
        set_by_variable(&org, "Oslo", &padded);
        let file = org.operator.get(&format!("/organizations/{}/export?format={format}", org.id));
        set_by_variable(&org, "Oslo", "null");
        import(&file.body);
        assert!(metadata_of(&org, "Oslo") == padded, "{format}");
    }
    import(format!("id,name,metadata.n\n{},Oslo,new\n", org.node("Oslo")).as_bytes());
    assert_eq!(metadata_of(&org, "Oslo"), LONG.replace("1.5", "\"new\""));
}
