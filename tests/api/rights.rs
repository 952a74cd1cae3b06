//! Who may read and change which nodes.

mod grants;
mod permissions;
mod profiles;
mod replicas;

use serde_json::{Value, json};

use crate::harness::{Client, OUTCOME, Org, Server, field_values, user_error_codes};

const TREE: &str = "
    Norge
      Vest
        Bergen
        Voss
      Øst
        Follo
        Oslo
          Sagene
";

const EAST_TREE: &str = "
    Norge
      Øst
        Follo
        Oslo
          Sagene
";

#[track_caller]
fn names_in_scope(org: &Org, caller: &Client) -> Vec<String> {
    field_values(&org.read(caller, "orgNodes { nodes { name } }")["orgNodes"]["nodes"], "name")
}

#[track_caller]
fn read_node_as(org: &Org, caller: &Client, name: &str, selection: &str) -> Value {
    let query = format!("query($id: ID!) {{ orgNode(id: $id) {{ {selection} }} }}");
    caller.data(&query, json!({ "id": org.node(name) }))["orgNode"].take()
}

fn rename(org: &Org, name: &str) -> Value {
    org.update(name, json!({ "displayNameOverride": "Nytt navn" }))
}

fn set_status(org: &Org, name: &str, status: &str) {
    org.change(&[org.update(name, json!({ "status": status }))]);
}

/// Asserts that a change stores nothing and fails with only this code, and returns the error.
#[track_caller]
fn assert_refused(org: &Org, caller: &Client, change: Value, code: &str) -> Value {
    let revision = org.revision();
    let mut outcome = org.apply(caller, &[change]);
    assert_eq!(user_error_codes(&outcome), [code]);
    assert_eq!((&outcome["applied"], &outcome["diff"]), (&json!(false), &json!([])));
    assert_eq!(org.revision(), revision);
    outcome["userErrors"][0].take()
}

#[track_caller]
fn assert_applied(org: &Org, caller: &Client, changes: &[Value]) {
    let outcome = org.apply(caller, changes);
    assert_eq!(outcome["applied"], true, "{}", outcome["userErrors"]);
}

#[test]
fn a_regions_coordinator_cannot_reach_another_region_through_the_parent() {
    let server = Server::start();
    let org = server.org(TREE);
    let caller = org.grant("kari", "COORDINATOR", Some("Øst"));

    let selection =
        "parent { name childCount descendantCount children { name } subtree { totalCount } }";
    assert_eq!(
        read_node_as(&org, &caller, "Øst", selection)["parent"],
        json!({
            "name": "Norge", "childCount": 1, "descendantCount": 4,
            "children": [{ "name": "Øst" }], "subtree": { "totalCount": 5 },
        })
    );
    org.assert_tree(&caller, EAST_TREE);
    assert_eq!(
        org.read(
            &caller,
            r#"west: search(text: "Bergen") { name } east: search(text: "Sagene") { name }"#
        ),
        json!({ "west": [], "east": [{ "name": "Sagene" }] })
    );
    assert_eq!(read_node_as(&org, &caller, "Vest", "name"), Value::Null);
}

#[test]
fn a_regions_admin_moves_chapters_within_it_but_neither_out_nor_in() {
    let server = Server::start();
    let org = server.org(TREE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));

    assert_refused(&org, &admin, org.move_under("Oslo", "Vest"), "NOT_FOUND");
    assert_refused(&org, &admin, org.move_under("Oslo", "Norge"), "FORBIDDEN");
    assert_refused(&org, &admin, org.move_under("Bergen", "Øst"), "NOT_FOUND");
    org.assert_tree(&org.operator, TREE);

    assert_applied(&org, &admin, &[org.move_under("Sagene", "Follo")]);
    assert_eq!(names_in_scope(&org, &admin), ["Øst", "Follo", "Sagene", "Oslo"]);
}

#[test]
fn each_role_has_exactly_its_documented_rights() {
    let server = Server::start();
    let org = server.org(TREE);
    set_status(&org, "Oslo", "INACTIVE");
    set_status(&org, "Vest", "ARCHIVED");
    let all = ["Norge", "Vest", "Bergen", "Voss", "Øst", "Follo", "Oslo", "Sagene"];
    let active = ["Norge", "Øst", "Follo"];

    for (role, reads) in
        [("INTEGRATION", &all[..]), ("COORDINATOR", &active), ("PEER_MENTOR", &active)]
    {
        let caller = org.grant(role, role, None);
        assert_eq!(names_in_scope(&org, &caller), reads, "{role}");
        for change in [
            org.create("Ski", Some("Follo")),
            rename(&org, "Follo"),
            org.move_under("Follo", "Norge"),
            json!({ "archive": { "id": org.node("Follo") } }),
            json!({ "reorder": { "parentId": org.node("Follo"), "childIds": [] } }),
            org.delete("Follo"),
        ] {
            assert_eq!(assert_refused(&org, &caller, change, "FORBIDDEN")["status"], 403, "{role}");
        }
        assert_forbidden_field(&org, &caller, "grants");
        assert_forbidden_field(&org, &caller, "integrity");
    }

    let admin = org.grant("kari", "ORG_ADMIN", None);
    assert_eq!(names_in_scope(&org, &admin), all);
    assert_applied(&org, &admin, &[org.create("Ski", Some("Follo")), org.delete("Voss")]);
    assert_eq!(org.read(&admin, "integrity { code }")["integrity"], json!([]));
    assert_forbidden_field(&org, &org.grant("ola", "ORG_ADMIN", Some("Øst")), "integrity");
}

/// Asserts that the field is null with a `FORBIDDEN` error, while a sibling field still resolves.
#[track_caller]
fn assert_forbidden_field(org: &Org, caller: &Client, field: &str) {
    let query =
        format!("query($id: ID) {{ organization(id: $id) {{ slug {field} {{ nodeId }} }} }}");
    let response = caller.graphql(&query, json!({ "id": org.id }));
    assert_eq!(response["data"]["organization"], json!({ "slug": org.slug, field: null }));
    assert_eq!(response["errors"][0]["extensions"]["code"], "FORBIDDEN");
}

#[test]
fn grants_and_integrity_are_forbidden_through_the_registry_even_for_an_admin() {
    let server = Server::start();
    let org = server.org("Norge");
    for field in ["grants", "integrity"] {
        let query = format!(
            "query($id: ID) {{ organization(id: $id) {{
                registryBootstrap {{ orgNodes {{ organization {{ {field} {{ nodeId }} }} }} }}
            }} }}"
        );
        assert_eq!(org.operator.error_code(&query, json!({ "id": org.id })), "FORBIDDEN");
    }
}

#[test]
fn a_scoped_admin_can_update_its_scope_root_but_nothing_above_it() {
    let server = Server::start();
    let org = server.org(TREE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Follo"));

    assert_refused(&org, &admin, org.move_under("Follo", "Norge"), "FORBIDDEN");
    assert_refused(&org, &admin, org.delete("Follo"), "FORBIDDEN");
    assert_refused(&org, &admin, rename(&org, "Øst"), "FORBIDDEN");
    assert_refused(&org, &admin, org.create("Romerike", Some("Øst")), "FORBIDDEN");
    assert_applied(&org, &admin, &[rename(&org, "Follo"), org.create("Ski", Some("Follo"))]);
}

#[test]
fn a_change_of_root_needs_an_unscoped_grant() {
    let server = Server::start();
    let org = server.org(TREE);
    let new_root = [org.create("Norden", None), org.move_under("Norge", "Norden")];

    let outcome = org.apply(&org.grant("kari", "ORG_ADMIN", Some("Norge")), &new_root);
    assert_eq!(user_error_codes(&outcome), ["FORBIDDEN", "FORBIDDEN"]);
    assert_applied(&org, &org.grant("ola", "ORG_ADMIN", None), &new_root);
}

#[test]
fn a_breadcrumb_shows_its_name_and_position_and_hides_its_other_fields() {
    let server = Server::start();
    let org = server.org(TREE);
    let values = json!({ "externalId": "R-1", "bufdirUnitId": "1001", "metadata": { "a": 1 } });
    org.change(&[org.update("Øst", values)]);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Oslo"));

    let selection =
        "name depth inScope externalId bufdirUnitId metadata createdBy reportingUnit { id }";
    assert_eq!(
        read_node_as(&org, &admin, "Øst", selection),
        json!({
            "name": "Øst", "depth": 1, "inScope": false, "externalId": null, "bufdirUnitId": null,
            "metadata": null, "createdBy": null, "reportingUnit": null,
        })
    );
    assert_eq!(
        read_node_as(&org, &admin, "Oslo", "inScope ancestors { name } reportingUnit { id }"),
        json!({
            "inScope": true, "reportingUnit": null,
            "ancestors": [{ "name": "Norge" }, { "name": "Øst" }],
        })
    );
    assert_eq!(names_in_scope(&org, &admin), ["Oslo", "Sagene"]);

    let lookups = r#"
        external: orgNode(externalId: "R-1") { id }
        bufdir: orgNode(bufdirUnitId: "1001") { id }
        search(text: "Norge") { id }
        root {
            with: children(filter: { hasBufdirUnitId: true }) { name }
            without: children(filter: { hasBufdirUnitId: false }) { name }
        }"#;
    assert_eq!(
        org.read(&admin, lookups),
        json!({
            "external": null, "bufdir": null, "search": [],
            "root": { "with": [], "without": [{ "name": "Øst" }] },
        })
    );
}

#[test]
fn a_coordinator_whose_scope_is_hidden_sees_no_node_until_it_is_active_again() {
    let server = Server::start();
    let org = server.org(TREE);
    let caller = org.grant("kari", "COORDINATOR", Some("Oslo"));

    set_status(&org, "Øst", "INACTIVE");
    for name in ["Norge", "Øst", "Oslo", "Sagene"] {
        assert_eq!(read_node_as(&org, &caller, name, "id"), Value::Null, "{name}");
    }
    let viewer = caller.data("{ viewer { grants { nodeId } } }", json!({}));
    assert_eq!(viewer["viewer"]["grants"], json!([]));

    set_status(&org, "Øst", "ACTIVE");
    assert_eq!(names_in_scope(&org, &caller), ["Oslo", "Sagene"]);
}

#[test]
fn an_organization_is_not_found_for_a_caller_without_a_grant() {
    let server = Server::start();
    let (org, other) = (server.org(TREE), server.org("Sverige"));
    let stranger = other.grant("sven", "ORG_ADMIN", None);

    assert_eq!(org.read(&stranger, "name"), Value::Null);
    assert_eq!(read_node_as(&org, &stranger, "Norge", "name"), Value::Null);
    assert_refused(&org, &stranger, org.create("Ski", Some("Follo")), "NOT_FOUND");
    let query =
        format!("mutation($id: ID!) {{ nodeDelete(input: {{ id: $id }}) {{ {OUTCOME} }} }}");
    let deleted = stranger.data(&query, json!({ "id": org.node("Voss") }));
    assert_eq!(user_error_codes(&deleted["nodeDelete"]), ["NOT_FOUND"]);
    org.assert_tree(&org.operator, TREE);
}

#[test]
fn only_an_operator_creates_organizations() {
    let server = Server::start();
    let admin = server.org("Norge").grant("kari", "ORG_ADMIN", None);
    let query = r#"mutation {
        organizationCreate(input: { slug: "ny", name: "Ny" }) { organization { slug } userErrors { code } }
    }"#;
    assert_eq!(
        admin.data(query, json!({}))["organizationCreate"],
        json!({ "organization": null, "userErrors": [{ "code": "FORBIDDEN" }] })
    );
    assert_eq!(
        server.operator().data(query, json!({}))["organizationCreate"],
        json!({ "organization": { "slug": "ny" }, "userErrors": [] })
    );
}

#[test]
fn no_cross_organization_parent_is_reported_only_if_the_caller_can_see_that_parent() {
    let server = Server::start();
    let (org, other) = (server.org(TREE), server.org("Sverige\n  Skåne\n  Småland"));
    let admin = org.grant("kari", "ORG_ADMIN", None);
    let move_to =
        |name| json!({ "move": { "id": org.node("Voss"), "parentId": other.node(name) } });

    assert_refused(&org, &admin, move_to("Skåne"), "NOT_FOUND");
    other.grant("kari", "PEER_MENTOR", Some("Skåne"));
    assert_refused(&org, &admin, move_to("Skåne"), "NO_CROSS_ORGANIZATION_PARENT");
    assert_refused(
        &org,
        &admin,
        other.create("Lund", Some("Skåne")),
        "NO_CROSS_ORGANIZATION_PARENT",
    );
    assert_refused(&org, &admin, move_to("Småland"), "NOT_FOUND");
}

#[test]
fn a_hidden_node_gives_the_same_error_as_a_nonexistent_one() {
    let server = Server::start();
    let org = server.org(TREE);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let problems = |name| {
        [
            rename(&org, name),
            org.update(name, json!({ "expectedVersion": 99 })),
            org.delete(name),
            org.move_under("Oslo", name),
            org.create("Ski", Some(name)),
            json!({ "reorder": { "parentId": org.node(name), "childIds": [] } }),
        ]
        .map(|change| assert_refused(&org, &admin, change, "NOT_FOUND"))
        .map(|problem| problem.to_string().replace(&org.node(name), "ID"))
    };
    assert_eq!(problems("Vest"), problems("Atlantis"));
}

#[test]
fn a_taken_id_error_does_not_reveal_which_node_has_the_id() {
    let server = Server::start();
    let org = server.org(TREE);
    org.change(&[org.update("Bergen", json!({ "externalId": "B-1", "bufdirUnitId": "4601" }))]);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Øst"));

    for (values, code) in [
        (json!({ "externalId": "B-1" }), "EXTERNAL_ID_TAKEN"),
        (json!({ "bufdirUnitId": "4601" }), "BUFDIR_UNIT_ID_TAKEN"),
    ] {
        let problem = assert_refused(&org, &admin, org.update("Oslo", values), code).to_string();
        assert!(!problem.contains("Bergen") && !problem.contains(&org.node("Bergen")), "{problem}");
    }
    // If this exact repeat were a no-op, it would confirm a guess of the node's name and parent.
    assert_refused(&org, &admin, org.create("Voss", Some("Vest")), "ID_TAKEN");
}
