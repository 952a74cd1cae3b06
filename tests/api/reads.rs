//! Reading a tree: lookups, pages, filters, search and the registry.

mod lists;
mod organizations;
mod paging;

use serde_json::{Value, json};

use crate::harness::*;

const PAGE: &str = "totalCount nodes { name } edges { cursor node { name } }
    pageInfo { hasNextPage hasPreviousPage startCursor endCursor }";

#[test]
fn a_node_returns_the_values_it_was_created_with_on_any_replica() {
    let server = Server::start();
    let org = server.org(NORGE);
    let values = json!({
        "nodeType": "LOCAL_CHAPTER", "displayNameOverride": "Voss lokallag", "externalId": "0301",
        "bufdirUnitId": "4621", "sortOrder": 7, "status": "INACTIVE",
        "metadata": { "møter": ["mandag", 18.5, null, true] },
    });
    assert_applied(&org, &with_fields(org.create("Voss", Some("Vest")), values.clone()));
    let input_fields =
        "nodeType displayNameOverride externalId bufdirUnitId sortOrder status metadata";
    assert_eq!(read_node(&org, "Voss", input_fields), values);

    let viewer = org.operator.data("{ viewer { user { id } } }", json!({}));
    assert_eq!(
        read_node(&org, "Voss", "displayName organizationId parentId version createdBy inScope"),
        json!({
            "displayName": "Voss lokallag", "organizationId": org.id, "parentId": org.node("Vest"),
            "version": 1, "createdBy": viewer["viewer"]["user"]["id"], "inScope": true,
        })
    );

    let replica = Server::spawn(&server.db, &mut server.db.command(&["serve"]));
    let all =
        format!("orgNodes {{ nodes {{ {input_fields} path createdAt updatedAt createdBy }} }}");
    assert_eq!(org.read(&replica.operator(), &all), org.read(&org.operator, &all));
    org.change(&[org.delete("Voss")]);
    org.assert_tree(&replica.operator(), NORGE);
}

#[test]
fn a_node_exposes_its_parent_children_ancestors_and_subtree() {
    let server = Server::start();
    let org = server.org(NORGE);
    let selection = "parent { name } children { name } childCount descendantCount
        subtree(levels: 1) { nodes { name } }";
    assert_eq!(
        read_node(&org, "Øst", selection),
        json!({
            "parent": { "name": "Norge" }, "children": [{ "name": "Oslo" }],
            "childCount": 1, "descendantCount": 2,
            "subtree": { "nodes": [{ "name": "Øst" }, { "name": "Oslo" }] },
        })
    );
    let sagene = read_node(&org, "Sagene", "ancestors { name }");
    assert_eq!(node_names(&sagene["ancestors"]), ["Norge", "Øst", "Oslo"]);
    let root = read_node(&org, "Norge", "parent { id } ancestors { id }");
    assert_eq!(root, json!({ "parent": null, "ancestors": [] }));
}

#[test]
fn a_node_is_found_by_its_exact_external_or_bufdir_id() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Oslo", json!({ "externalId": "0301", "bufdirUnitId": "U" }))]);
    let selection = r#"external: orgNode(externalId: "0301") { name }
        bufdir: orgNode(bufdirUnitId: "U") { name } near: orgNode(externalId: "301") { name }"#;
    assert_eq!(
        org.read(&org.operator, selection),
        json!({ "external": { "name": "Oslo" }, "bufdir": { "name": "Oslo" }, "near": null })
    );
}

#[test]
fn the_node_query_finds_only_nodes_and_organizations_that_the_caller_may_see() {
    let server = Server::start();
    let org = server.org(NORGE);
    let query = "query($id: ID!) {
        node(id: $id) { __typename ... on OrgNode { name } ... on Organization { name } }
    }";
    let find = |caller: &Client, id: &str| caller.data(query, json!({ "id": id }))["node"].take();
    let oslo = org.node("Oslo");
    assert_eq!(find(&org.operator, &oslo), json!({ "__typename": "OrgNode", "name": "Oslo" }));
    assert_eq!(
        find(&org.operator, &org.id),
        json!({ "__typename": "Organization", "name": "Test" })
    );
    assert_eq!(find(&org.operator, &org.node("Atlantis")), json!(null));
    assert_eq!(find(&server.client("stranger"), &oslo), json!(null));
    assert_eq!(find(&server.client("stranger"), &org.id), json!(null));
}

#[test]
fn pagination_is_depth_first() {
    let server = Server::start();
    let org = server.org(NORGE);
    let page = |first: usize, after: &Value| {
        let selection = format!("orgNodes(first: {first}, after: {after}) {{ {PAGE} }}");
        org.read(&org.operator, &selection)["orgNodes"].take()
    };
    let first = page(3, &json!(null));
    assert_eq!(node_names(&first["nodes"]), ["Norge", "Vest", "Bergen"]);
    assert_eq!(first["edges"][1]["node"]["name"], "Vest");
    assert_eq!(
        first["pageInfo"],
        json!({
            "hasNextPage": true, "hasPreviousPage": false,
            "startCursor": first["edges"][0]["cursor"], "endCursor": first["edges"][2]["cursor"],
        })
    );

    let last = page(3, &first["pageInfo"]["endCursor"]);
    assert_eq!(node_names(&last["nodes"]), ["Øst", "Oslo", "Sagene"]);
    assert_eq!(last["totalCount"], 6);
    assert_eq!(last["pageInfo"]["hasNextPage"], false);
    assert_eq!(last["pageInfo"]["hasPreviousPage"], true);

    let beyond = page(10_000, &last["pageInfo"]["endCursor"]);
    assert_eq!(beyond["nodes"], json!([]));
    assert_eq!(beyond["pageInfo"]["endCursor"], json!(null));

    let empty = page(0, &json!(null));
    assert_eq!(empty["nodes"], json!([]));
    assert_eq!(empty["totalCount"], 6);
}

#[test]
fn a_filtered_subtree_returns_full_pages_and_counts_only_matches() {
    let server = Server::start();
    let org = server.org(NORGE);
    let chapter = |n: usize| {
        let node_type = ["GROUP", "DISTRICT"][n % 2];
        with_fields(org.create(&format!("Lag {n}"), Some("Oslo")), json!({ "nodeType": node_type }))
    };
    org.change(&(0..10).map(chapter).collect::<Vec<_>>());
    org.change(&[org.update("Bergen", json!({ "nodeType": "GROUP" }))]);

    let mut after = json!(null);
    for (expected, has_next_page) in
        [(&["Lag 0", "Lag 2"][..], true), (&["Lag 4", "Lag 6"], true), (&["Lag 8"], false)]
    {
        let arguments = format!("filter: {{ nodeType: [GROUP] }}, first: 2, after: {after}");
        let read = read_node(&org, "Øst", &format!("subtree({arguments}) {{ {PAGE} }}"));
        let page = &read["subtree"];
        assert_eq!(node_names(&page["nodes"]), expected);
        assert_eq!(page["totalCount"], 5);
        assert_eq!(page["pageInfo"]["hasNextPage"], has_next_page);
        after = page["pageInfo"]["endCursor"].clone();
    }
}

#[test]
fn a_cursor_survives_other_changes_and_is_stale_once_its_node_is_moved_or_deleted() {
    let server = Server::start();
    for (change, stale) in [("add", false), ("move", true), ("delete", true)] {
        let org = server.org(NORGE);
        let read = org.read(&org.operator, "orgNodes(first: 3) { pageInfo { endCursor } }");
        let at_bergen = &read["orgNodes"]["pageInfo"]["endCursor"];
        org.change(&[match change {
            "add" => org.create("Nord", Some("Norge")),
            "move" => org.move_under("Bergen", "Øst"),
            _ => org.delete("Bergen"),
        }]);
        let query = "query($org: ID, $after: String) {
            organization(id: $org) { orgNodes(after: $after) { nodes { name } } }
        }";
        let variables = json!({ "org": org.id, "after": at_bergen });
        if stale {
            assert_eq!(org.operator.error_code(query, variables), "STALE", "{change}");
        } else {
            let page = org.operator.data(query, variables);
            assert_eq!(
                node_names(&page["organization"]["orgNodes"]["nodes"]),
                ["Øst", "Oslo", "Sagene"]
            );
        }
    }
}

#[test]
fn a_filter_keeps_the_nodes_that_meet_every_condition() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[
        org.update("Øst", json!({ "status": "INACTIVE" })),
        org.update("Oslo", json!({ "nodeType": "DISTRICT", "bufdirUnitId": "U" })),
    ]);
    let filter_names = |filter: &str| {
        let selection = format!("orgNodes(filter: {{ {filter} }}) {{ nodes {{ name }} }}");
        node_names(&org.read(&org.operator, &selection)["orgNodes"]["nodes"])
    };
    assert_eq!(filter_names("status: [INACTIVE, ARCHIVED]"), ["Øst"]);
    assert_eq!(filter_names("status: [ACTIVE]"), ["Norge", "Vest", "Bergen", "Oslo", "Sagene"]);
    assert_eq!(filter_names("nodeType: [DISTRICT]"), ["Oslo"]);
    assert_eq!(filter_names("depth: [0, 3]"), ["Norge", "Sagene"]);
    assert_eq!(filter_names("hasBufdirUnitId: true"), ["Oslo"]);
    assert_eq!(filter_names("depth: [2], hasBufdirUnitId: false"), ["Bergen"]);
    let root = read_node(&org, "Norge", "children(filter: { status: [ACTIVE] }) { name }");
    assert_eq!(node_names(&root["children"]), ["Vest"]);
}

#[test]
fn search_ignores_case_and_accents_and_puts_the_best_match_first() {
    let server = Server::start();
    let org = server.org(
        "
        Norge
          Kvås
          Øvre Ås
          Åsane
          Ås
          Tromsø
        ",
    );
    let ids =
        json!({ "externalId": "X-77", "bufdirUnitId": "5501", "displayNameOverride": "Romsa" });
    org.change(&[org.update("Tromsø", ids)]);
    let search_names = |arguments: &str| {
        node_names(&org.read(&org.operator, &format!("search({arguments}) {{ name }}"))["search"])
    };
    assert_eq!(search_names(r#"text: "as""#), ["Ås", "Åsane", "Øvre Ås", "Kvås"]);
    assert_eq!(search_names(r#"text: "ÅS", first: 2"#), ["Ås", "Åsane"]);
    for text in ["TROMSØ", "tromso", "romsa", "x-77", "5501"] {
        assert_eq!(search_names(&format!(r#"text: "{text}""#)), ["Tromsø"], "{text}");
    }
    assert!(search_names(r#"text: "%""#).is_empty());
}

#[test]
fn nothing_reached_from_the_registry_leads_to_a_hidden_node() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Øst", json!({ "status": "ARCHIVED" }))]);
    let selection = r#"registryBootstrap { revision orgNodes {
        children { name } childCount descendantCount subtree { totalCount }
        organization { orgNodes { totalCount } search(text: "Oslo") { name } }
    } }"#;
    let registry = org.read(&org.operator, selection)["registryBootstrap"].take();
    assert_eq!(registry["revision"], org.revision());
    assert_eq!(
        registry["orgNodes"][0],
        json!({
            "children": [{ "name": "Vest" }], "childCount": 1, "descendantCount": 2,
            "subtree": { "totalCount": 3 },
            "organization": { "orgNodes": { "totalCount": 3 }, "search": [] },
        })
    );
}

#[test]
fn the_cache_key_is_the_id_only_in_the_live_tree() {
    let server = Server::start();
    let org = server.org(NORGE);
    let keys = "cacheKey root { cacheKey }";
    let live = org.read(&org.operator, keys);
    assert_eq!(live, json!({ "cacheKey": org.id, "root": { "cacheKey": org.node("Norge") } }));

    let selection = format!("preview {{ {keys} }}");
    let preview = send_change_with(&org, &org.delete("Bergen"), true, &selection)["preview"].take();
    let selection = format!("registryBootstrap {{ orgNodes {{ organization {{ {keys} }} }} }}");
    let read = org.read(&org.operator, &selection);
    let registry = &read["registryBootstrap"]["orgNodes"][0]["organization"];
    for (one, other) in [(&live, &preview), (&live, registry), (&preview, registry)] {
        assert_ne!(one["cacheKey"], other["cacheKey"]);
        assert_ne!(one["root"]["cacheKey"], other["root"]["cacheKey"]);
    }
}

#[test]
fn a_reporting_unit_above_the_callers_scope_is_null() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[
        org.update("Norge", json!({ "bufdirUnitId": "R" })),
        org.update("Oslo", json!({ "bufdirUnitId": "U" })),
    ]);
    let coordinator = org.grant("kari", "COORDINATOR", Some("Øst"));
    assert_eq!(
        org.read(&coordinator, "orgNodes { nodes { name reportingUnit { name } } }")["orgNodes"],
        json!({ "nodes": [
            { "name": "Øst", "reportingUnit": null },
            { "name": "Oslo", "reportingUnit": { "name": "Oslo" } },
            { "name": "Sagene", "reportingUnit": { "name": "Oslo" } },
        ] })
    );
}

#[test]
fn a_node_is_found_where_it_is_now_after_its_id_has_passed_to_another_organization() {
    let server = Server::start();
    let replica = Server::spawn(&server.db, &mut server.db.command(&["serve"]));
    let (first, second) = (server.org(NORGE), server.org(NORGE));
    first.grant("kari", "ORG_ADMIN", None);
    let id = first.node("Bergen");
    let assert_found = |caller: &Client, org: Option<&Org>| {
        let query = "query($id: ID!) { orgNode(id: $id) { organizationId } }";
        for _ in 0..2 {
            let read = caller.data(query, json!({ "id": id }));
            assert_eq!(read["orgNode"]["organizationId"], json!(org.map(|org| &org.id)));
        }
    };
    assert_found(&server.operator(), Some(&first));
    assert_found(&replica.client("kari"), Some(&first));

    first.change(&[first.delete("Bergen")]);
    assert_found(&server.operator(), None);
    second.change(&[with_fields(second.create("Bergen", Some("Vest")), json!({ "id": id }))]);
    // The replica has the first organization's current tree, and last found the node there.
    first.read(&replica.operator(), "revision");
    assert_found(&replica.operator(), Some(&second));
    assert_found(&replica.client("kari"), None);
    assert_found(&server.operator(), Some(&second));
}
