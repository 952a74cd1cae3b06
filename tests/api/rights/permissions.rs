//! `OrgNode.permissions` says what the server then allows.

use serde_json::{Value, json};

use crate::harness::*;

const NAMES: [&str; 6] = ["Norge", "Vest", "Bergen", "Øst", "Oslo", "Sagene"];
const READING: [&str; 5] = ["READ", "READ_HISTORY", "READ_ACTIVITY", "REPORT", "EXPORT"];

/// Finds out by trying each operation on the node, in the order of the enum.
fn allowed_operations(org: &Org, caller: &Client, name: &str) -> Vec<&'static str> {
    let (id, within) = (json!(org.node(name)), format!("organizationId: {}", json!(org.id)));
    let year = r#"from: "2026-01-01", to: "2026-12-31""#;
    let query = format!(
        "{{ organization(id: {}) {{
            orgNode(id: {id}) {{ inScope history {{ nodes {{ kind }} }} activity({year}) {{ own {{ count }} }} }}
            bufdirReport({year}, subtree: {id}) {{ total {{ count }} }}
        }} }}",
        json!(org.id)
    );
    let read = caller.graphql(&query, json!({}))["data"]["organization"].take();
    // A rule may still refuse an operation that the caller has the permission for.
    let is_permitted = |mutation: String| {
        let query = format!("mutation {{ payload: {mutation} {{ userErrors {{ code }} }} }}");
        let codes = user_error_codes(&caller.data(&query, json!({}))["payload"]);
        !codes.iter().any(|code| code == "FORBIDDEN" || code == "NOT_FOUND")
    };
    let dry_run = |call: &str, input: String| {
        is_permitted(format!("{call} input: {{ {input} }}, dryRun: true)"))
    };
    let parent = read_node(org, name, "parentId")["parentId"].take();
    let activity =
        format!(r#"{{ externalId: {id}, nodeId: {id}, kind: "tur", occurredOn: "2026-05-17" }}"#);
    let export = caller.get(&format!("/organizations/{}/export?format=json", org.id));
    let results = [
        ("READ", read["orgNode"]["inScope"] == true),
        ("READ_HISTORY", read["orgNode"]["history"].is_object()),
        ("UPDATE", dry_run("nodeUpdate(", format!("id: {id}, sortOrder: 1"))),
        (
            "CREATE_CHILD",
            dry_run(
                &format!("nodeCreate({within}"),
                format!("parentId: {id}, name: \"Ny\", nodeType: GROUP"),
            ),
        ),
        ("MOVE", dry_run("nodeMove(", format!("id: {id}, parentId: {parent}"))),
        ("DELETE", dry_run("nodeDelete(", format!("id: {id}"))),
        (
            "MANAGE_ACCESS",
            is_permitted(format!(
                "grantCreate(input: {{ {within}, nodeId: {id}, subject: \"guest\", role: PEER_MENTOR }})"
            )),
        ),
        // A breadcrumb has totals too, of the nodes below it that are in scope.
        (
            "READ_ACTIVITY",
            read["orgNode"]["inScope"] == true && read["orgNode"]["activity"].is_object(),
        ),
        (
            "RECORD_ACTIVITY",
            is_permitted(format!(
                "activitiesRecord({within}, source: \"test\", activities: [{activity}])"
            )),
        ),
        ("REPORT", read["bufdirReport"].is_object()),
        (
            "EXPORT",
            export.status == 200 && field_values(&export.json(), "id").contains(&org.node(name)),
        ),
    ];
    results
        .into_iter()
        .filter_map(|(permission, is_allowed)| is_allowed.then_some(permission))
        .collect()
}

fn permissions_of(org: &Org, name: &str) -> String {
    format!("orgNode(id: {}) {{ permissions }}", json!(org.node(name)))
}

#[test]
fn a_node_lists_exactly_the_operations_that_are_allowed_on_it() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[org.update("Sagene", json!({ "status": "INACTIVE" }))]);
    for role in ["ORG_ADMIN", "INTEGRATION", "COORDINATOR", "PEER_MENTOR"] {
        for scope in [None, Some("Øst")] {
            let caller = org.grant(&format!("{role} of {scope:?}"), role, scope);
            for name in NAMES {
                let node = org.read(&caller, &permissions_of(&org, name))["orgNode"].take();
                let listed = if node.is_null() { json!([]) } else { node["permissions"].clone() };
                assert_eq!(
                    listed,
                    json!(allowed_operations(&org, &caller, name)),
                    "{role} of {scope:?} on {name}"
                );
            }
        }
    }
}

#[test]
fn the_past_allows_only_reading_and_the_registry_what_the_live_tree_does() {
    let server = Server::start();
    let org = server.org(NORGE);
    let admin = org.grant("admin", "ORG_ADMIN", Some("Oslo"));
    let sagene = permissions_of(&org, "Sagene");
    let read = org.read(
        &admin,
        &format!("{sagene} asOf(revision: 1) {{ {sagene} root {{ permissions }} }} registryBootstrap {{ orgNodes {{ permissions }} }}"),
    );
    assert_eq!(read["orgNode"]["permissions"].as_array().map(Vec::len), Some(11));
    assert_eq!(read["registryBootstrap"]["orgNodes"][1], read["orgNode"]);
    assert_eq!(read["asOf"]["orgNode"]["permissions"], json!(READING));
    assert_eq!(read["asOf"]["root"]["permissions"], json!([]));
}

#[test]
fn a_cached_answer_is_not_given_to_another_role_with_the_same_view() {
    let server = Server::start();
    let org = server.org(NORGE);
    let callers = ["COORDINATOR", "PEER_MENTOR"].map(|role| org.grant(role, role, None));
    let read = |caller| -> Value {
        org.read(caller, "root { permissions }")["root"]["permissions"].take()
    };
    assert_eq!(read(&callers[0]), json!(["READ", "READ_ACTIVITY", "RECORD_ACTIVITY"]));
    assert_eq!(read(&callers[1]), json!(["READ"]));

    let grants = callers[0].data("{ viewer { grants { permissions } } }", json!({}));
    assert_eq!(grants["viewer"]["grants"][0]["permissions"], read(&callers[0]));
}
