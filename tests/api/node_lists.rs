//! Lists that select only scalar node fields bypass the resolvers, and must give the same output.

use serde_json::{Value, json};

use crate::harness::*;

/// Every field of `OrgNode` that takes no selection and needs no argument.
fn scalar_fields(caller: &Client) -> Vec<String> {
    let query = r#"{ __type(name: "OrgNode") { fields(includeDeprecated: true) {
        name args { defaultValue type { kind } } type { kind ofType { kind } } } } }"#;
    let is_scalar =
        |field_type: &Value| field_type["kind"] == "SCALAR" || field_type["kind"] == "ENUM";
    let is_required =
        |arg: &Value| arg["type"]["kind"] == "NON_NULL" && arg["defaultValue"].is_null();
    let mut fields = caller.data(query, json!({}))["__type"]["fields"].take();
    fields.as_array_mut().unwrap().retain(|field| {
        (is_scalar(&field["type"]) || is_scalar(&field["type"]["ofType"]))
            && !field["args"].as_array().unwrap().iter().any(is_required)
    });
    let mut names = field_values(&fields, "name");
    assert!(["id", "typeLabel", "metadata"].iter().all(|name| names.contains(&name.to_string())));
    names.push("__typename".into());
    names
}

/// Includes each field alone, because one field that needs its resolver makes the whole list fall
/// back to the resolvers.
fn selections(caller: &Client) -> Vec<String> {
    let scalar_fields = scalar_fields(caller);
    let mut selections = scalar_fields.clone();
    selections
        .extend(scalar_fields.iter().map(|field| format!("z: {field} {field} a: {field} {field}")));
    selections.extend([
        scalar_fields.join(" "),
        "name: id id: name depth: __typename".into(),
        "typeLabel en: typeLabel(language: EN) nb: typeLabel(language: NB)".into(),
        "name @skip(if: true) ... on Node { id } ... on OrgNode { depth id }".into(),
    ]);
    selections
}

fn org_with_edge_case_values(server: &Server) -> Org<'_> {
    let org = server.org(NORGE);
    let special_values = json!({
        "name": r#"Quote " slash \ / </script> \u0041"#,
        "displayNameOverride": "Sámi čáhci 🌲 日本",
        "externalId": "\"0\\1\"",
        "bufdirUnitId": "B-1.a",
        "sortOrder": i32::MIN,
        "nodeType": "LOCAL_CHAPTER",
        "metadata": { "z\"": [1.5, -0.0, 1e21, u64::MAX, null, "\n\t\u{1}\u{2028}"], "a": {} },
    });
    let misleading_values = json!({ "name": "null", "sortOrder": i32::MAX, "metadata": "text" });
    org.change(&[
        org.update("Oslo", special_values),
        org.update("Sagene", misleading_values),
        org.update("Øst", json!({ "externalId": "Ø", "bufdirUnitId": "1", "metadata": [true] })),
        org.update("Vest", json!({ "status": "ARCHIVED", "nodeType": "NATIONAL_ASSOCIATION" })),
    ]);
    // A row inserted with SQL has a null `createdBy`.
    crate::direct_sql::insert_row(&org, "Tøyen", "Øst");
    org
}

/// A selection with each kind of node list, and an `orgNode` lookup for each named node.
fn lists_and_lookups(org: &Org, names: &[&str], selection: &str) -> String {
    let lookups = names.iter().enumerate().map(|(number, name)| {
        format!("single{number}: orgNode(id: \"{}\") {{ ...Values }} ", org.node(name))
    });
    let fields = format!(
        "orgNodes {{ nodes {{ ...Values }} }}
        registryBootstrap {{ orgNodes {{ ...Values }} resolved: orgNodes {{ ...Values parent {{ id }} }} }}
        orgNode(id: \"{}\") {{
            ancestors {{ ...Values }} children {{ ...Values }} subtree {{ nodes {{ ...Values }} }}
        }}
        search(text: \"null\") {{ ...Values }} {}",
        org.node("Oslo"),
        lookups.collect::<String>(),
    );
    fields.replace("...Values", &format!("key: id {selection}"))
}

#[track_caller]
fn assert_lists_match_lookups(read: &Value) {
    let lookups = read.as_object().unwrap().iter().filter(|(key, _)| key.starts_with("single"));
    let lookups: Vec<_> = lookups.map(|(_, node)| node).collect();
    for list in [
        "/orgNodes/nodes",
        "/orgNode/ancestors",
        "/orgNode/children",
        "/orgNode/subtree/nodes",
        "/search",
    ] {
        let nodes = read.pointer(list).unwrap().as_array().unwrap();
        assert!(!nodes.is_empty(), "{list} is empty");
        for node in nodes {
            let lookup = lookups.iter().find(|lookup| lookup["key"] == node["key"]);
            // Compared as text, so that key order matters.
            assert_eq!(Some(node.to_string()), lookup.map(ToString::to_string), "{list}");
        }
    }

    // No single lookup reads the registry view, so compare with a list that also selects `parent`,
    // which forces the resolvers to run.
    let mut resolved = read["registryBootstrap"]["resolved"].clone();
    for node in resolved.as_array_mut().unwrap() {
        node.as_object_mut().unwrap().shift_remove("parent").unwrap();
    }
    assert_ne!(resolved, json!([]));
    assert_eq!(read["registryBootstrap"]["orgNodes"].to_string(), resolved.to_string());
}

const NAMES: [&str; 7] = ["Norge", "Vest", "Bergen", "Øst", "Oslo", "Sagene", "Tøyen"];

#[test]
fn lists_match_single_lookups_for_nodes_and_breadcrumbs() {
    let server = Server::start();
    let org = org_with_edge_case_values(&server);
    let coordinator = org.grant("coordinator", "COORDINATOR", Some("Oslo"));
    let root_read = org.read(&coordinator, "root { inScope }");
    assert_eq!(root_read["root"]["inScope"], false, "the root should be a breadcrumb");

    for selection in selections(&org.operator) {
        for caller in [&org.operator, &coordinator] {
            assert_lists_match_lookups(
                &org.read(caller, &lists_and_lookups(&org, &NAMES, &selection)),
            );
        }
    }
}

#[test]
fn lists_match_single_lookups_in_a_preview_and_under_as_of() {
    let server = Server::start();
    let org = org_with_edge_case_values(&server);
    let revision = org.revision();
    org.change(&[org.update("Oslo", json!({ "sortOrder": 3 }))]);
    let changes = [org.move_under("Oslo", "Norge"), org.create("Ny \"å\"", Some("Oslo"))];
    let names = [&NAMES[..], &["Ny \"å\""]].concat();

    for selection in selections(&org.operator) {
        let fields = lists_and_lookups(&org, &names, &selection);
        let query = format!(
            "mutation($org: ID!, $changes: [ChangeInput!]!) {{
                changesApply(organizationId: $org, changes: $changes, dryRun: true) {{
                    preview {{ {fields} }}
                }}
            }}"
        );
        let dry_run = org.operator.data(&query, json!({ "org": org.id, "changes": changes }));
        assert_lists_match_lookups(&dry_run["changesApply"]["preview"]);
        let past = org.read(&org.operator, &format!("asOf(revision: {revision}) {{ {fields} }}"));
        assert_lists_match_lookups(&past["asOf"]);
    }
}
