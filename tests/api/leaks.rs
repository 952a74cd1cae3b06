//! Each role, scoped and unscoped, walks every field that leads to a node, and finds all that it
//! may see and nothing else.

mod activity;
mod coverage;
mod history;
mod visibility;

use std::collections::BTreeSet;

use serde_json::{Value, json};

use self::{
    coverage::{fields_that_lead_to_a_node, note_fields},
    visibility::{Sight, Unit},
};
use crate::harness::{Client, Server, field_values, user_error_codes};

/// No name is part of another, or of a message, so a search of a response's text is exact.
const UNITS: [Unit; 10] = [
    unit("Norge", None, "ACTIVE", Some("unit-n")),
    unit("Øst", Some("Norge"), "ACTIVE", Some("unit-e")),
    unit("Oslo", Some("Øst"), "ACTIVE", None),
    unit("Sagene", Some("Oslo"), "ACTIVE", Some("unit-s")),
    unit("Grorud", Some("Oslo"), "INACTIVE", Some("unit-g")),
    unit("Ammerud", Some("Grorud"), "ACTIVE", None),
    unit("Follo", Some("Øst"), "ARCHIVED", None),
    unit("Vest", Some("Norge"), "ACTIVE", Some("unit-w")),
    unit("Bergen", Some("Vest"), "ACTIVE", None),
    unit("Voss", Some("Vest"), "INACTIVE", None),
];

const fn unit(
    name: &'static str,
    parent: Option<&'static str>,
    status: &'static str,
    bufdir_unit_id: Option<&'static str>,
) -> Unit {
    Unit { name, parent, status, bufdir_unit_id }
}

/// Each fragment stands before those that it spreads.
const FRAGMENTS: [(&str, &str); 10] = [
    (
        "Changed",
        "on ChangePayload {
            applied orgNode { ...Around } organization { ...Whole } preview { ...Whole }
            diffCount diff { nodeId before { ...State } after { ...State } }
            userErrors { ...Fault } warnings { ...Fault }
        }",
    ),
    (
        "Whole",
        r#"on Organization {
            id root { ...Around } search(text: "ext-") { ...Own }
            orgNodes { totalCount pageInfo { hasNextPage } nodes { ...Around } edges { node { ...Own } } }
            registryBootstrap { orgNodes { ...Around } }
        }"#,
    ),
    (
        "Around",
        "on OrgNode {
            ...Own parent { ...Own } children { ...Own } ancestors { ...Own } reportingUnit { ...Own }
            subtree { totalCount pageInfo { hasNextPage } nodes { ...Own } edges { node { id name } } }
            organization { id root { ...Own } orgNodes { totalCount } }
        }",
    ),
    (
        "Own",
        "on OrgNode {
            id name parentId path inScope externalId bufdirUnitId metadata createdBy
            childCount descendantCount
        }",
    ),
    ("Granted", "on GrantPayload { grant { ...Held } userErrors { ...Fault } }"),
    ("Held", "on Grant { id nodeId }"),
    ("Log", "on NodeEventConnection { nodes { ...Event } edges { node { ...Event } } }"),
    ("Event", "on NodeEvent { cursor kind nodeId before { ...State } after { ...State } }"),
    ("State", "on NodeState { parentId name path externalId bufdirUnitId metadata }"),
    ("Fault", "on Problem { code message nodeId childCount }"),
];

#[test]
fn an_admin_sees_its_scope_and_no_more() {
    walk_in_each_scope("ORG_ADMIN");
}

#[test]
fn an_integration_sees_its_scope_and_no_more() {
    walk_in_each_scope("INTEGRATION");
}

#[test]
fn a_coordinator_sees_the_active_part_of_its_scope_and_no_more() {
    walk_in_each_scope("COORDINATOR");
}

#[test]
fn a_peer_mentor_sees_the_active_part_of_its_scope_and_no_more() {
    walk_in_each_scope("PEER_MENTOR");
}

#[test]
fn the_walk_takes_every_field_that_leads_to_a_node() {
    let server = Server::start();
    let walked = walk(&server, "ORG_ADMIN", None);
    let leading = fields_that_lead_to_a_node(&server.operator());
    assert!(leading.contains("OrgNode.parent") && leading.contains("Query.node"), "{leading:?}");
    let missed: Vec<_> = leading.difference(&walked).collect();
    assert!(missed.is_empty(), "add {missed:?} to the walk, and what they should hold to `Sight`");
}

/// The walks share a server, so each has the others' organizations as strangers beside it.
fn walk_in_each_scope(role: &str) {
    let server = Server::start();
    for top in [None, Some("Øst"), Some("Oslo")] {
        println!("{role} of {top:?}");
        walk(&server, role, top);
    }
}

/// Gives the fields that were answered, each as `Type.field`.
fn walk(server: &Server, role: &str, top: Option<&'static str>) -> BTreeSet<String> {
    let org = server.org("");
    let create = |unit: &Unit| json!({ "create": unit.input(&org) });
    org.change(&history::first_units().iter().map(create).collect::<Vec<_>>());
    org.change(&[org.move_under("Sagene", "Oslo")]);
    for unit in UNITS {
        org.grant("neighbour", "INTEGRATION", Some(unit.name));
    }
    let only_active = ["COORDINATOR", "PEER_MENTOR"].contains(&role);
    let sight = Sight { org: &org, units: UNITS.into(), top, only_active };
    let caller = org.grant(&org.slug, role, top);
    let mut walker = Walker { caller, sight, walked: BTreeSet::new() };

    // An answer cached for wider rights must not be handed to the caller who asks next.
    let whole = format!("{{ organization(id: {}) {{ ...Whole }} }}", json!(org.id));
    org.operator.data(&document(&whole), json!({}));
    assert!(walker.ask(&whole, json!({}))["organization"].is_object());

    let is_admin = role == "ORG_ADMIN";
    walker.read_viewer_and_grants(is_admin);
    UNITS.iter().for_each(|unit| walker.look_up(unit));
    walker.read_the_past(!only_active);
    walker.walk_activity(role);
    walker.change_nodes(is_admin);
    walker.change_organization_and_grants(is_admin);
    walker.walked
}

struct Walker<'a> {
    caller: Client,
    sight: Sight<'a>,
    walked: BTreeSet<String>,
}

impl Walker<'_> {
    /// The `data` of an operation, checked against the caller's sight.
    fn ask(&mut self, operation: &str, variables: Value) -> Value {
        let mut response = self.caller.graphql(&document(operation), variables);
        for error in response["errors"].as_array().into_iter().flatten() {
            let field = error["path"].as_array().and_then(|path| path.last()?.as_str());
            assert!(matches!(field, Some("grants" | "integrity")), "{operation}: {error}");
            assert_eq!(error["extensions"]["code"], "FORBIDDEN");
        }
        self.sight.check(&response);
        note_fields(&response["data"], &mut self.walked);
        response["data"].take()
    }

    fn read_viewer_and_grants(&mut self, is_admin: bool) {
        let org = self.sight.org;
        let data = self.ask(
            "query($id: ID!, $slug: String!) {
                viewer { grants { ...Held } organizations { ...Whole } }
                node(id: $id) { ...Whole }
                organization(slug: $slug) { grants { ...Held } integrity { ...Fault } }
            }",
            json!({ "id": org.id, "slug": org.slug }),
        );
        assert_eq!(field_values(&data["viewer"]["organizations"], "id"), [org.id.as_str()]);
        assert_eq!(data["viewer"]["grants"].as_array().unwrap().len(), 1);
        assert_eq!(data["node"]["id"], org.id);

        // The neighbour has a grant on each unit, and the caller has one.
        let in_scope = UNITS.iter().filter(|unit| self.sight.in_scope(unit)).count();
        let listed = data["organization"]["grants"].as_array().map(Vec::len);
        assert_eq!(listed, is_admin.then_some(in_scope + 1));
    }

    fn look_up(&mut self, unit: &Unit) {
        let org = self.sight.org;
        let data = self.ask(
            "query($org: ID!, $id: ID!, $name: String!, $external: String!, $bufdir: String!) {
                orgNode(id: $id) { ...Around }
                node(id: $id) { ...Around }
                organization(id: $org) {
                    orgNode(id: $id) { ...Own }
                    external: orgNode(externalId: $external) { ...Own }
                    bufdir: orgNode(bufdirUnitId: $bufdir) { ...Own }
                    named: search(text: $name) { ...Own }
                }
            }",
            json!({
                "org": org.id, "id": org.node(unit.name), "name": unit.name,
                "external": unit.external_id(), "bufdir": unit.bufdir_unit_id.unwrap_or("none"),
            }),
        );
        let (seen, in_scope) = (self.sight.sees(unit), self.sight.in_scope(unit));
        for (way, found) in [
            ("/orgNode", seen),
            ("/node", seen),
            ("/organization/orgNode", seen),
            ("/organization/external", in_scope),
            ("/organization/bufdir", in_scope && unit.bufdir_unit_id.is_some()),
        ] {
            let name = data.pointer(way).unwrap()["name"].as_str();
            assert_eq!(name, found.then_some(unit.name), "{way} of {}", unit.name);
        }
        let named = field_values(&data["organization"]["named"], "name");
        assert_eq!(named.contains(&unit.name.into()), in_scope, "search for {}", unit.name);
    }

    /// Takes a new node through every mutation, in a part of the tree that each scope holds.
    fn change_nodes(&mut self, is_admin: bool) {
        let org = self.sight.org;
        let made = unit("Bjølsen", Some("Sagene"), "ACTIVE", None);
        let hidden = Unit { status: "INACTIVE", ..made };
        let moved = Unit { parent: Some("Oslo"), ..hidden };
        let archived = Unit { status: "ARCHIVED", ..moved };
        let (id, oslo, sagene) = (org.node(made.name), org.node("Oslo"), org.node("Sagene"));
        let within = format!("organizationId: {}", json!(org.id));

        let (create, batch) =
            (format!("nodeCreate({within} input"), format!("changesApply({within} changes"));
        for (call, input_type, input, result) in [
            (create.as_str(), "NodeCreateInput", made.input(org), Some(made)),
            (
                "childrenReorder(input",
                "ChildrenReorderInput",
                json!({ "parentId": sagene, "childIds": [id] }),
                Some(made),
            ),
            (
                "nodeUpdate(input",
                "NodeUpdateInput",
                json!({ "id": id, "status": "INACTIVE" }),
                Some(hidden),
            ),
            (
                "nodeMove(input",
                "NodeMoveInput",
                json!({ "id": id, "parentId": oslo, "sortOrder": -1 }),
                Some(moved),
            ),
            ("nodeArchive(input", "NodeRefInput", json!({ "id": id }), Some(archived)),
            ("nodeDelete(input", "NodeRefInput", json!({ "id": id }), None),
            (&batch, "[ChangeInput!]", json!([{ "create": made.input(org) }]), Some(made)),
        ] {
            if is_admin {
                self.sight.units = UNITS.into_iter().chain(result).collect();
            }
            for dry_run in [true, false] {
                let operation = format!(
                    "mutation($input: {input_type}!) {{ {call}: $input, dryRun: {dry_run}) {{ ...Changed }} }}"
                );
                let data = self.ask(&operation, json!({ "input": input }));
                let payload = &data[call.split('(').next().unwrap()];
                assert_eq!(user_error_codes(payload).is_empty(), is_admin, "{call}: {payload}");
                assert_eq!(payload["preview"].is_object(), is_admin && dry_run, "{call}");
                assert_eq!(payload["organization"].is_object(), is_admin && !dry_run, "{call}");
                assert_eq!(payload["diffCount"], payload["diff"].as_array().unwrap().len());
            }
        }

        // Oslo has a child that some roles may not see, so only an admin is told how many it has.
        let operation = "mutation($id: ID!) { nodeDelete(input: { id: $id }) { ...Changed } }";
        let data = self.ask(operation, json!({ "id": oslo }));
        let may_delete = is_admin && self.sight.top != Some("Oslo");
        assert_eq!(
            data["nodeDelete"]["userErrors"][0]["childCount"],
            json!(may_delete.then_some(2))
        );
    }

    fn change_organization_and_grants(&mut self, is_admin: bool) {
        let org = self.sight.org;
        let data = self.ask(
            r#"mutation($org: ID!, $node: ID!) {
                organizationCreate(input: { slug: "new", name: "New" }) {
                    organization { ...Whole } userErrors { ...Fault }
                }
                organizationUpdate(input: { id: $org, name: "Renamed" }) {
                    organization { ...Whole } userErrors { ...Fault }
                }
                grantCreate(
                    input: { organizationId: $org, subject: "guest", role: PEER_MENTOR, nodeId: $node }
                ) { ...Granted }
            }"#,
            json!({ "org": org.id, "node": org.node("Sagene") }),
        );
        let renamed = data["organizationUpdate"]["organization"].is_object();
        assert_eq!(renamed, is_admin && self.sight.top.is_none());
        assert_eq!(data["grantCreate"]["grant"].is_object(), is_admin);

        let grants = org.read(&org.operator, "grants { id nodeId user { subject } }");
        let grants = grants["grants"].as_array().unwrap().iter();
        for grant in grants.filter(|grant| grant["user"]["subject"] == "neighbour") {
            let operation = "mutation($id: ID!) { grantDelete(id: $id) { ...Granted } }";
            let data = self.ask(operation, json!({ "id": grant["id"] }));
            let unit = UNITS.iter().find(|unit| grant["nodeId"] == org.node(unit.name)).unwrap();
            let allowed = is_admin && self.sight.in_scope(unit);
            assert_eq!(user_error_codes(&data["grantDelete"]).is_empty(), allowed, "{}", unit.name);
        }
    }
}

/// The operation with the fragments that it needs, and with `__typename` in every selection.
fn document(operation: &str) -> String {
    let mut text = operation.to_owned();
    for (name, body) in FRAGMENTS {
        if text.contains(&format!("...{name}")) {
            text += &format!(" fragment {name} {body}");
        }
    }
    // An input object follows a colon; every other brace opens a selection.
    text.replace('{', "{ __typename").replace(": { __typename", ": {")
}
