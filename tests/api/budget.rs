//! Every field that reaches the database counts against the request's budget.

use serde_json::{Value, json};

use crate::harness::*;

fn repeat(count: usize, field: &str) -> String {
    (0..count)
        .map(|number| format!("a{number}: {} ", field.replace('#', &number.to_string())))
        .collect()
}

fn is_past_the_limit(response: &Value) -> bool {
    let errors = response["errors"].as_array().into_iter().flatten();
    errors.map(|error| &error["extensions"]["code"]).any(|code| code == "LIMIT_EXCEEDED")
}

#[test]
fn three_hundred_reads_of_a_table_are_refused_even_if_it_is_small() {
    let server = Server::start();
    let org = server.org(NORGE);
    let kari = org.grant("kari", "ORG_ADMIN", None);
    let organization = format!("organization(id: {})", json!(org.id));
    for (parent, field) in [
        (organization.as_str(), "integrity { code }"),
        (&organization, "grants { id }"),
        ("viewer", "grants { id }"),
        ("viewer", "organizations { id }"),
    ] {
        for (count, is_refused) in [(3, false), (300, true)] {
            let inside = format!("{{ {parent} {{ {} }} }}", repeat(count, field));
            let outside = format!("{{ {} }}", repeat(count, &format!("{parent} {{ {field} }}")));
            for query in [inside, outside] {
                let response = kari.graphql(&query, json!({}));
                assert_eq!(is_past_the_limit(&response), is_refused, "{count} of {field}");
            }
        }
    }
}

#[test]
fn lookups_and_every_kind_of_mutation_are_counted() {
    // That allows 200,000 steps: 100 lookups, or 25 writes.
    let server = Server::start_with(&[("ORGTREE_MAX_RESPONSE_VALUES", "10000")]);
    let org = server.org(NORGE);
    let (id, node) = (json!(org.id), json!(org.node("Oslo")));
    for (kind, field) in [
        ("query", format!("orgNode(id: {node}) {{ id }}")),
        ("query", format!("node(id: {id}) {{ id }}")),
        ("query", format!("organization(id: {id}) {{ id }}")),
        (
            "mutation",
            "organizationCreate(input: { slug: \"s#\", name: \"N\" }) { __typename }".into(),
        ),
        (
            "mutation",
            format!("organizationUpdate(input: {{ id: {id}, name: \"N#\" }}) {{ __typename }}"),
        ),
        ("mutation", format!("grantDelete(id: {node}) {{ __typename }}")),
        (
            "mutation",
            format!(
                "grantCreate(input: {{ organizationId: {id}, subject: \"s#\", role: PEER_MENTOR }}) {{ __typename }}"
            ),
        ),
    ] {
        for (count, is_refused) in [(10, false), (150, true)] {
            let response =
                org.operator.graphql(&format!("{kind} {{ {} }}", repeat(count, &field)), json!({}));
            assert_eq!(is_past_the_limit(&response), is_refused, "{count} of {field}");
        }
    }
}

#[test]
fn one_lookup_or_one_write_fits_in_a_budget_that_is_smaller_than_its_cost() {
    let server = Server::start();
    let org = server.org(NORGE);
    let db = &server.db;
    let strict = Server::spawn(db, db.command(&["serve"]).env("ORGTREE_MAX_RESPONSE_VALUES", "20"));
    let (operator, node) = (strict.client(OPERATOR), json!(org.node("Oslo")));

    let rename = format!(
        "mutation {{ nodeUpdate(input: {{ id: {node}, name: \"Kristiania\" }}) {{
            applied orgNode {{ children {{ name }} }} }} }}"
    );
    let payload = &operator.data(&rename, json!({}))["nodeUpdate"];
    assert_eq!(payload["applied"], true);
    assert_eq!(payload["orgNode"]["children"][0]["name"], "Sagene");
    let read = operator.data(&format!("{{ orgNode(id: {node}) {{ name }} }}"), json!({}));
    assert_eq!(read["orgNode"]["name"], "Kristiania");
}
