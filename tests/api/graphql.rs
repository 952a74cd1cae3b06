//! Where the GraphQL specification is easy to get wrong, and how failures reach the caller.

use jsonwebtoken::{EncodingKey, Header};
use serde_json::{Value, json};

use crate::harness::*;

const RENAME_TWO: &str = "mutation($one: ID!, $two: ID!, $name: String) {
    first: nodeUpdate(input: { id: $one, name: \"Kristiania\" }) { applied }
    second: nodeUpdate(input: { id: $two, name: $name }) { applied }
}";

#[test]
fn an_omitted_variable_keeps_a_field_and_null_clears_it() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = "mutation($id: ID!, $d: String) {
        nodeUpdate(input: { id: $id, displayNameOverride: $d }) { orgNode { displayName } }
    }";
    let update_display_name = |mut variables: Value| {
        variables["id"] = org.node("Oslo").into();
        org.operator.data(query, variables)["nodeUpdate"]["orgNode"]["displayName"].take()
    };
    assert_eq!(update_display_name(json!({ "d": "Tigerstaden" })), "Tigerstaden");
    assert_eq!(update_display_name(json!({})), "Tigerstaden");
    assert_eq!(update_display_name(json!({ "d": null })), "Oslo");
}

#[test]
fn an_omitted_variable_uses_the_default_of_an_argument_or_input_field() {
    let server = Server::start();
    let org = server.org("");
    let query = "mutation($org: ID!, $dry: Boolean, $status: NodeStatus, $language: Language) {
        nodeCreate(
            organizationId: $org, dryRun: $dry
            input: { name: \"Norge\", nodeType: FEDERATION, status: $status }
        ) { applied orgNode { status typeLabel(language: $language) } }
    }";
    assert_eq!(
        org.operator.data(query, json!({ "org": org.id }))["nodeCreate"],
        json!({ "applied": true, "orgNode": { "status": "ACTIVE", "typeLabel": "forbund" } })
    );
}

#[test]
fn include_and_skip_follow_the_default_of_a_variable() {
    let server = Server::start();
    let query = "query($on: Boolean = true) {
        viewer { included: isOperator @include(if: $on) skipped: isOperator @skip(if: $on) }
    }";
    let viewer = |variables| server.operator().data(query, variables)["viewer"].take();
    assert_eq!(viewer(json!({})), json!({ "included": true }));
    assert_eq!(viewer(json!({ "on": false })), json!({ "skipped": true }));
}

#[test]
fn a_wrongly_typed_variable_stops_the_request_before_anything_runs() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = "mutation($org: ID!, $leaf: ID!, $change: ChangeInput!) {
        nodeDelete(input: { id: $leaf }) { applied }
        changesApply(organizationId: $org, changes: [$change]) { applied }
    }";
    let oslo = json!({ "id": org.node("Oslo") });
    for change in [
        json!(null),
        json!({}),
        json!({ "archive": null }),
        json!({ "archive": oslo, "delete": oslo }),
        org.update("Oslo", json!({ "name": 7 })),
        org.update("Oslo", json!({ "sortOrder": "7" })),
        org.update("Oslo", json!({ "sortOrder": 1_i64 << 31 })),
        org.update("Oslo", json!({ "status": "DORMANT" })),
        org.update("Oslo", json!({ "depth": 1 })),
    ] {
        let variables = json!({ "org": org.id, "leaf": org.node("Bergen"), "change": change });
        let code = assert_stores_nothing(&org, || org.operator.error_code(query, variables));
        assert_eq!(code, "BAD_USER_INPUT", "{change}");
    }
}

#[test]
fn an_invalid_document_fails_parsing_or_validation() {
    let server = Server::start();
    let code = |query| server.operator().error_code(query, json!({}));
    assert_eq!(code("{ viewer {"), "GRAPHQL_PARSE_FAILED");
    for query in [
        "{ viewer { shoeSize } }",
        "{ organization(slug: 7) { id } }",
        r#"{ organization(slug: "a") { root { typeLabel(language: SV) } } }"#,
        "query($slug: Int) { organization(slug: $slug) { id } }",
    ] {
        assert_eq!(code(query), "GRAPHQL_VALIDATION_FAILED", "{query}");
    }
}

#[test]
fn a_failed_nullable_field_nulls_only_itself() {
    let server = Server::start();
    let org = server.org(NORGE);
    let coordinator = org.grant("kari", "COORDINATOR", None);
    let query = "query($org: ID) { organization(id: $org) { name grants { id } } }";
    let response = coordinator.graphql(query, json!({ "org": org.id }));
    assert_eq!(response["data"], json!({ "organization": { "name": "Test", "grants": null } }));
    assert_eq!(response["errors"][0]["path"], json!(["organization", "grants"]));
    assert_eq!(response["errors"][0]["extensions"]["code"], "FORBIDDEN");

    let response = coordinator.graphql(r#"{ orgNode(id: "42") { id } __typename }"#, json!({}));
    assert_eq!(response["data"], json!({ "orgNode": null, "__typename": "Query" }));
}

#[test]
fn a_failed_non_null_field_nulls_its_parent() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = "query($org: ID) {
        organization(id: $org) { name root { name subtree(first: -1) { totalCount } } }
    }";
    let response = org.operator.graphql(query, json!({ "org": org.id }));
    assert_eq!(response["data"], json!({ "organization": { "name": "Test", "root": null } }));
    assert_eq!(response["errors"][0]["path"], json!(["organization", "root", "subtree"]));
}

#[test]
fn keys_come_in_the_order_of_the_query() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = "query($org: ID) {
        z: organization(id: $org) { integrity { code } ... { name } locale }
        a: __typename
    }";
    assert_eq!(
        org.operator.data(query, json!({ "org": org.id })).to_string(),
        r#"{"z":{"integrity":[],"name":"Test","locale":"nb"},"a":"Query"}"#
    );
}

#[test]
fn each_payload_shows_the_tree_as_of_its_own_change() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = "mutation($id: ID!, $parent: ID) {
        nodeUpdate(input: { id: $id, name: \"Kristiania\" }) { orgNode { name ancestors { name } } }
        nodeMove(input: { id: $id, parentId: $parent }) { orgNode { name ancestors { name } } }
    }";
    let variables = json!({ "id": org.node("Oslo"), "parent": org.node("Vest") });
    let data = org.operator.data(query, variables);
    assert_eq!(node_names(&data["nodeUpdate"]["orgNode"]["ancestors"]), ["Norge", "Øst"]);
    assert_eq!(node_names(&data["nodeMove"]["orgNode"]["ancestors"]), ["Norge", "Vest"]);
    assert_eq!(data["nodeMove"]["orgNode"]["name"], "Kristiania");
}

#[test]
fn a_refused_mutation_keeps_the_result_of_the_previous_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    let variables = json!({ "one": org.node("Oslo"), "two": org.node("Bergen"), "name": " " });
    assert_eq!(
        org.operator.data(RENAME_TWO, variables),
        json!({ "first": { "applied": true }, "second": { "applied": false } })
    );
}

#[test]
fn a_failing_mutation_keeps_the_result_of_the_previous_one() {
    let server = Server::start();
    let org = server.org(NORGE);
    let add_constraint =
        format!("ALTER TABLE {NODES_TABLE} ADD COLUMN guard integer CHECK (name <> 'Boom')");
    server.db.execute(&add_constraint).unwrap();
    let variables = json!({ "one": org.node("Oslo"), "two": org.node("Bergen"), "name": "Boom" });
    let response = org.operator.graphql(RENAME_TWO, variables);
    assert_eq!(response["data"], json!({ "first": { "applied": true }, "second": null }));
    assert_eq!(response["errors"][0]["extensions"]["code"], "INTERNAL");
    assert_stored_tree(&org, &NORGE.replace("Oslo", "Kristiania"));
}

#[test]
fn a_mutation_repeated_under_one_key_runs_once() {
    let server = Server::start();
    let org = server.org("Norge");
    let query = "mutation($org: ID!, $input: NodeCreateInput!) {
        nodeCreate(organizationId: $org, input: $input) { applied }
        nodeCreate(organizationId: $org, input: $input) { diffCount }
        ...again
    }
    fragment again on Mutation {
        nodeCreate(organizationId: $org, input: $input) { orgNode { name } }
    }";
    let input = json!({ "parentId": org.node("Norge"), "name": "Nord", "nodeType": "REGION" });
    assert_eq!(
        org.operator.data(query, json!({ "org": org.id, "input": input }))["nodeCreate"],
        json!({ "applied": true, "diffCount": 1, "orgNode": { "name": "Nord" } })
    );
    assert_eq!(stored_rows(&org).len(), 2);
}

#[test]
fn a_missing_or_bad_token_is_a_401() {
    let server = Server::start();
    let claims = json!({ "sub": OPERATOR, "exp": unix_now() + 3600 });
    let other_key = EncodingKey::from_secret(b"a-secret-that-the-server-does-not-have").unwrap();
    for (label, token) in [
        ("missing", None),
        ("malformed", Some("nonsense".into())),
        ("of another key", jsonwebtoken::encode(&Header::default(), &claims, &other_key).ok()),
        ("expired", Some(sign_token(&json!({ "sub": OPERATOR, "exp": unix_now() - 3600 })))),
        (
            "early",
            Some(sign_token(
                &json!({ "sub": OPERATOR, "exp": unix_now() + 7200, "nbf": unix_now() + 3600 }),
            )),
        ),
        ("without exp", Some(sign_token(&json!({ "sub": OPERATOR })))),
        ("without sub", Some(sign_token(&json!({ "exp": unix_now() + 3600 })))),
    ] {
        let reply = Client::new(&server.url, token).post_graphql(r#"{"query":"{ __typename }"}"#);
        assert_eq!(reply.status, 401, "{label}");
        assert_eq!(reply.json()["errors"][0]["extensions"]["code"], "UNAUTHENTICATED", "{label}");
    }
}

#[test]
fn an_internal_error_shows_no_sql_and_its_id_is_in_the_log() {
    let server = Server::start();
    let org = server.org(NORGE);
    server.db.execute(&format!("ALTER TABLE {NODES_TABLE} RENAME TO elsewhere")).unwrap();
    let query = "mutation($id: ID!) { nodeDelete(input: { id: $id }) { applied } }";
    let variables = json!({ "id": org.node("Bergen") });
    let response = org.operator.graphql(query, variables.clone());

    let error = &response["errors"][0];
    assert_eq!(error["extensions"]["code"], "INTERNAL", "{response}");
    for leak in [NODES_TABLE, "SELECT", "DELETE", "no such table", "relation"] {
        assert!(!response.to_string().contains(leak), "{response}");
    }
    let id = error["extensions"]["errorId"].as_str().unwrap();
    assert!(!id.is_empty() && server.log().contains(id), "{id} is not in {}", server.log());

    server.db.execute(&format!("ALTER TABLE elsewhere RENAME TO {NODES_TABLE}")).unwrap();
    assert_eq!(org.operator.data(query, variables)["nodeDelete"]["applied"], true);
}

#[test]
fn what_graphql_js_accepts_is_accepted() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = r#"mutation($id: ID!, $order: Int, $types: [ NodeType ! ] = [ REGION ] , $n: [Int!]) {
        nodeUpdate(input: { id: $id, sortOrder: $order, name: "\uD83D\uDE00 \u{1F600} \u00e5" }) {
            orgNode { name sortOrder children(filter: { nodeType: $types, depth: $n }) { name } }
        }
    }"#;
    let send = |order: f64| {
        org.operator.graphql(query, json!({ "id": org.node("Oslo"), "order": order, "n": [3.0] }))
    };
    assert_eq!(
        send(90.0)["data"]["nodeUpdate"]["orgNode"],
        json!({ "name": "😀 😀 å", "sortOrder": 90, "children": [{ "name": "Sagene" }] })
    );
    for order in [90.5, 3e9, 1e300] {
        assert_eq!(send(order)["errors"][0]["extensions"]["code"], "BAD_USER_INPUT", "{order}");
    }
    for (query, code) in [
        (r#"{ organization(slug: "\uD83D") { id } }"#, "GRAPHQL_PARSE_FAILED"),
        (
            "{ organization(slug: \"a\") { search(text: \"\", first: 9.0) { id } } }",
            "GRAPHQL_VALIDATION_FAILED",
        ),
    ] {
        assert_eq!(org.operator.error_code(query, json!({})), code);
    }
}
