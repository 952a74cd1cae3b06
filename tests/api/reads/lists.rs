//! What a table of nodes needs: more filters, an order by name, and suggestions for a form.

use serde_json::{Value, json};

use crate::harness::*;

fn names(org: &Org, arguments: &str) -> Vec<String> {
    let selection = format!("orgNodes({arguments}) {{ totalCount nodes {{ name }} }}");
    let page = org.read(&org.operator, &selection)["orgNodes"].take();
    assert_eq!(page["totalCount"], page["nodes"].as_array().unwrap().len());
    node_names(&page["nodes"])
}

#[test]
fn a_filter_takes_words_effective_statuses_and_ids() {
    let server = Server::start();
    let org = server.org("Norge\n  Nord\n    Tromsø lokallag\n    Tromsø ungdomslag\n  Ålesund");
    org.change(&[org.update("Nord", json!({ "status": "INACTIVE" }))]);
    let filter = |conditions: &str| names(&org, &format!("filter: {{ {conditions} }}"));
    assert_eq!(filter(r#"text: "ungdom tromsoe""#), ["Tromsø ungdomslag"]);
    assert_eq!(filter(r#"text: "aales""#), ["Ålesund"]);
    assert_eq!(filter(r#"text: " ""#).len(), 5);
    assert_eq!(filter("effectiveStatus: [ACTIVE]"), ["Norge", "Ålesund"]);
    assert_eq!(
        filter(r#"effectiveStatus: [INACTIVE], status: [ACTIVE], text: "lokal""#),
        ["Tromsø lokallag"]
    );
    let ids = json!(["Ålesund", "Nord", "Nord", "Unknown"].map(|name| org.node(name)));
    assert_eq!(filter(&format!("ids: {ids}")), ["Nord", "Ålesund"]);
    assert_eq!(filter("ids: []"), [""; 0]);
}

#[test]
fn a_filter_takes_a_page_of_ids_and_refuses_one_that_is_malformed() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = "query($org: ID, $ids: [ID!]) {
        organization(id: $org) { orgNodes(filter: { ids: $ids }) { nodes { name } } }
    }";
    let mut ids: Vec<_> = (1..10_000).map(|number| org.node(&number.to_string())).collect();
    ids.push(org.node("Oslo"));
    let found = org.operator.data(query, json!({ "org": org.id, "ids": ids }));
    assert_eq!(node_names(&found["organization"]["orgNodes"]["nodes"]), ["Oslo"]);
    let malformed = json!({ "org": org.id, "ids": ["Oslo"] });
    assert_eq!(org.operator.error_code(query, malformed), "BAD_USER_INPUT");
}

#[test]
fn a_list_by_display_name_follows_the_locale() {
    let server = Server::start();
    let org = server.org("Norge\n  Ås\n    Lag 10\n  Zoo\n    Lag 2\n  Aker");
    org.change(&[org.update("Aker", json!({ "displayNameOverride": "Østre Aker" }))]);
    let by_name = || names(&org, "orderBy: DISPLAY_NAME");
    assert_eq!(by_name(), ["Lag 10", "Lag 2", "Norge", "Zoo", "Aker", "Ås"]);
    org.operator.data(
        r#"mutation($id: ID!) { organizationUpdate(input: { id: $id, locale: "nb-u-kn" }) { __typename } }"#,
        json!({ "id": org.id }),
    );
    assert_eq!(by_name()[..2], ["Lag 2", "Lag 10"]);
    let subtree = read_node(&org, "Ås", "subtree(orderBy: DISPLAY_NAME) { nodes { name } }");
    assert_eq!(node_names(&subtree["subtree"]["nodes"]), ["Lag 10", "Ås"]);
}

#[test]
fn a_list_by_display_name_goes_on_after_a_change_unless_a_node_passes_the_cursor() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = r#"query($org: ID, $after: String) { organization(id: $org) {
        orgNodes(filter: { status: [ACTIVE] }, orderBy: DISPLAY_NAME, first: 3, after: $after) {
            nodes { name } pageInfo { endCursor }
        }
    } }"#;
    let read = |after: &Value| {
        org.operator.data(query, json!({ "org": org.id, "after": after }))["organization"]["orgNodes"].take()
    };
    let first = read(&Value::Null);
    assert_eq!(node_names(&first["nodes"]), ["Bergen", "Norge", "Oslo"]);
    let cursor = &first["pageInfo"]["endCursor"];
    org.change(&[
        org.create("Alta", Some("Øst")),
        org.update("Oslo", json!({ "status": "ARCHIVED" })),
    ]);
    assert_eq!(node_names(&read(cursor)["nodes"]), ["Sagene", "Vest", "Øst"]);
    org.change(&[org.update("Vest", json!({ "displayNameOverride": "Agder" }))]);
    assert_eq!(org.operator.error_code(query, json!({ "org": org.id, "after": cursor })), "STALE");
}

#[test]
fn only_children_that_have_been_ordered_have_a_next_sort_order() {
    let server = Server::start();
    let org = server.org(NORGE);
    let next = || read_node(&org, "Norge", "nextSortOrder")["nextSortOrder"].take();
    assert_eq!(next(), Value::Null);
    org.change(&[org.update("Vest", json!({ "sortOrder": 4 }))]);
    assert_eq!(next(), 5);
    let east = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    assert_eq!(org.read(&east, "root { nextSortOrder }")["root"]["nextSortOrder"], Value::Null);
}

#[test]
fn the_metadata_keys_are_those_in_scope_with_the_most_used_first() {
    let server = Server::start();
    let org = server.org(NORGE);
    let set = |name, metadata| org.update(name, json!({ "metadata": metadata }));
    org.change(&[
        set("Norge", json!({ "board": 1 })),
        set("Bergen", json!({ "account": 1, "email": "" })),
        set("Oslo", json!({ "room": 1, "email": "" })),
        set("Sagene", json!(["no keys"])),
    ]);
    let keys = |caller, field| org.read(caller, field)["metadataKeys"].take();
    assert_eq!(keys(&org.operator, "metadataKeys(first: 3)"), json!(["email", "board", "account"]));
    let east = org.grant("kari", "PEER_MENTOR", Some("Øst"));
    let mut in_east: Vec<String> = serde_json::from_value(keys(&east, "metadataKeys")).unwrap();
    in_east.sort();
    assert_eq!(in_east, ["email", "room"]);
}
