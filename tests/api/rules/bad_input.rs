//! Invalid input that no rule of the specification covers is also refused with a clear error.

use serde_json::{Value, json};

use crate::harness::*;

fn nested_object(levels: usize) -> Value {
    (0..levels).fold(json!(1), |inner, _| json!({ "a": inner }))
}

#[test]
fn a_batch_reports_every_problem_with_its_index_and_stores_nothing() {
    let server = Server::start();
    let org = server.org(NORGE);
    let changes = [
        org.create("Voss", Some("Vest")),
        org.update("Bergen", json!({ "name": " " })),
        org.create("Sverige", None),
        org.update("Sagene", json!({ "bufdirUnitId": "?" })),
        org.delete("Oslo"),
        org.delete("Atlantis"),
        json!({ "archive": { "id": "nonsense" } }),
    ];
    let outcome = assert_stores_nothing(&org, || org.apply(&org.operator, &changes));
    assert_eq!(outcome["applied"], false);
    assert_eq!(
        format_problems(&outcome["userErrors"]),
        [
            "NAME_NOT_BLANK 422 name at 1",
            "ROOT_NODE_NO_PARENT 409 parentId at 2",
            "BUFDIR_UNIT_ID_FORMAT 422 bufdirUnitId at 3",
            "DELETE_REQUIRES_NO_CHILDREN 409 id at 4",
            "NOT_FOUND 404 id at 5",
            "INVALID_VALUE 422 id at 6",
        ]
    );
}

#[test]
fn a_malformed_id_is_invalid_and_an_unknown_one_is_not_found() {
    let server = Server::start();
    let org = server.org(NORGE);
    for field in ["id", "parentId"] {
        let move_with_id =
            |id: &str| with_fields(org.move_under("Oslo", "Vest"), json!({ field: id }));
        for id in ["", "42", "a\0b"] {
            assert_refused(&org, &move_with_id(id), &format!("INVALID_VALUE 422 {field}"));
        }
        assert_refused(
            &org,
            &move_with_id(&org.node("Atlantis")),
            &format!("NOT_FOUND 404 {field}"),
        );
    }
}

#[test]
fn an_organization_is_not_found_for_a_caller_without_a_grant() {
    let server = Server::start();
    let org = server.org(NORGE);
    let stranger = server.client("stranger");
    let outcome = assert_stores_nothing(&org, || org.apply(&stranger, &[org.delete("Bergen")]));
    assert_eq!(user_error_codes(&outcome), ["NOT_FOUND"]);
}

#[test]
fn a_move_requires_a_parent_id() {
    let server = Server::start();
    let org = server.org(NORGE);
    let change = json!({ "move": { "id": org.node("Oslo") } });
    assert_refused(&org, &change, "INVALID_VALUE 422 parentId");
}

#[test]
fn null_is_refused_for_a_required_field() {
    let server = Server::start();
    let org = server.org(NORGE);
    for field in ["name", "nodeType", "sortOrder", "status"] {
        let change = org.update("Oslo", json!({ field: null }));
        assert_refused(&org, &change, &format!("INVALID_VALUE 422 {field}"));
    }
}

#[test]
fn a_nul_character_is_refused_in_every_text_field() {
    let server = Server::start();
    let org = server.org(NORGE);
    for field in ["name", "displayNameOverride", "externalId", "metadata"] {
        let change = org.update("Oslo", json!({ field: "Os\0lo" }));
        assert_refused(&org, &change, &format!("INVALID_VALUE 422 {field}"));
    }
}

#[test]
fn a_name_is_one_line_of_at_most_255_characters() {
    let server = Server::start();
    let org = server.org(NORGE);
    let rename = |name: &str| org.update("Oslo", json!({ "name": name }));
    assert_refused(&org, &rename("Os\nlo"), "INVALID_VALUE 422 name");
    assert_refused(&org, &rename(&"ø".repeat(256)), "INVALID_VALUE 422 name");
    assert_applied(&org, &rename(&"ø".repeat(255)));
}

#[test]
fn metadata_is_limited_to_32_levels_and_64_kib() {
    let server = Server::start();
    let org = server.org(NORGE);
    let set_metadata = |metadata: &Value| org.update("Oslo", json!({ "metadata": metadata }));
    let string_of_size = |bytes: usize| json!("x".repeat(bytes - "\"\"".len()));
    for metadata in [nested_object(33), string_of_size(64 * 1024 + 1), json!({ "a\0": 1 })] {
        assert_refused(&org, &set_metadata(&metadata), "INVALID_VALUE 422 metadata");
    }
    for metadata in [nested_object(32), string_of_size(64 * 1024)] {
        assert_applied(&org, &set_metadata(&metadata));
        assert_eq!(read_node(&org, "Oslo", "metadata")["metadata"], metadata);
    }
}

#[test]
fn a_value_nested_thousands_deep_is_an_error_that_the_server_survives() {
    let server = Server::start();
    let org = server.org(NORGE);
    let deep = format!("{}{}", "[".repeat(20_000), "]".repeat(20_000));
    let update = |metadata: &str| {
        let id = org.node("Oslo");
        format!(r#"nodeUpdate(input: {{ id: "{id}", metadata: {metadata} }}) {{ applied }}"#)
    };
    let literal = json!({ "query": format!("mutation {{ {} }}", update(&deep)) }).to_string();
    let query = json!(format!("mutation($m: JSON) {{ {} }}", update("$m")));
    let variable = format!(r#"{{ "query": {query}, "variables": {{ "m": {deep} }} }}"#);
    for body in [literal, variable] {
        let reply = assert_stores_nothing(&org, || org.operator.post_graphql(&body));
        assert!(reply.status < 500, "{}", reply.text());
        let code = reply.json()["errors"][0]["extensions"]["code"].take();
        assert!(code.is_string() && code != "INTERNAL", "{}", reply.text());
    }
}

#[test]
fn a_query_with_a_malformed_argument_is_bad_user_input() {
    let server = Server::start();
    let org = server.org(NORGE);
    let in_organization =
        |selection| format!(r#"organization(id: "{}") {{ {selection} }}"#, org.id);
    for selection in [
        r#"orgNode(id: "42") { id }"#.into(),
        r#"node(id: "42") { id }"#.into(),
        r#"organization(id: "42") { id }"#.into(),
        "organization { id }".into(),
        format!(r#"organization(id: "{}", slug: "{}") {{ id }}"#, org.id, org.slug),
        in_organization("orgNode { id }"),
        in_organization(r#"orgNode(externalId: "1", bufdirUnitId: "1") { id }"#),
        in_organization(r#"orgNodes(after: "nonsense") { totalCount }"#),
        in_organization("orgNodes(first: -1) { totalCount }"),
        in_organization("orgNodes(first: 10001) { totalCount }"),
    ] {
        let code = org.operator.error_code(&format!("{{ {selection} }}"), json!({}));
        assert_eq!(code, "BAD_USER_INPUT", "{selection}");
    }
}

#[test]
fn a_nul_character_in_a_slug_lookup_is_not_an_internal_error() {
    let server = Server::start();
    let query = "query($slug: String) { organization(slug: $slug) { id } }";
    let response = server.operator().graphql(query, json!({ "slug": "a\0b" }));
    assert_eq!(response["data"], json!({ "organization": null }));
    assert_ne!(response["errors"][0]["extensions"]["code"], "INTERNAL");
}
