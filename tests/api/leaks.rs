//! Data leak tests. Each role, scoped and unscoped, queries ("walks") every field that leads to a
//! node, and must get everything that it may see and nothing else.

mod access;
mod activity;
mod changes;
mod coverage;
mod history;
mod past;
mod periods;
mod reorganise;
mod visibility;
mod webhooks;

use std::collections::BTreeSet;

use serde_json::{Value, json};

use self::{
    coverage::{fields_that_lead_to_a_node, record_visited_fields},
    visibility::{ExpectedVisibility, TestNode},
};
use crate::harness::{Client, Server, create_key, field_values};

/// No name is a substring of another name or of a message, so searching a response's text is exact.
const TEST_NODES: [TestNode; 13] = [
    test_node("Norge", None, "ACTIVE", Some("unit-n")),
    test_node("Øst", Some("Norge"), "ACTIVE", Some("unit-e")),
    test_node("Oslo", Some("Øst"), "ACTIVE", None).affiliated_with("Vest"),
    test_node("Sagene", Some("Oslo"), "ACTIVE", Some("unit-s")),
    test_node("Grorud", Some("Oslo"), "INACTIVE", Some("unit-g")),
    test_node("Ammerud", Some("Grorud"), "ACTIVE", None),
    test_node("Follo", Some("Øst"), "ARCHIVED", None),
    test_node("Vest", Some("Norge"), "ACTIVE", Some("unit-w")),
    test_node("Bergen", Some("Vest"), "ACTIVE", None).affiliated_with("Oslo"),
    test_node("Fana", Some("Bergen"), "ACTIVE", None),
    test_node("Voss", Some("Vest"), "INACTIVE", None).affiliated_with("Øst"),
    test_node("Troms", Some("Norge"), "ACTIVE", None).affiliated_with("Bergen"),
    test_node("Agder", Some("Norge"), "ACTIVE", None).affiliated_with("Grorud"),
];

const fn test_node(
    name: &'static str,
    parent: Option<&'static str>,
    status: &'static str,
    bufdir_unit_id: Option<&'static str>,
) -> TestNode {
    TestNode { name, parent, status, bufdir_unit_id, affiliation: None }
}

/// Each fragment comes before those that it spreads, so [`build_document`] needs only one pass.
const FRAGMENTS: [(&str, &str); 14] = [
    (
        "ChangeResult",
        "on ChangePayload {
            applied orgNode { ...NodeRelatives }
            organization { ...OrgTree } preview { ...OrgTree }
            consequences {
                hiddenCount shownCount reportingChangeCount
                reportingChanges { before { id name } after { ...NodeFields } }
            }
            diffCount diff { nodeId before { ...StateFields } after { ...StateFields } }
            userErrors { ...ProblemFields } warnings { ...ProblemFields }
        }",
    ),
    (
        "OrgTree",
        r#"on Organization {
            id root { ...NodeRelatives } search(text: "ext-") { ...NodeFields } metadataKeys
            sorted: orgNodes(orderBy: DISPLAY_NAME, filter: { text: "- ext" }) {
                totalCount pageInfo { hasNextPage }
                nodes { ...NodeFields } edges { node { id name } }
            }
            orgNodes {
                totalCount pageInfo { hasNextPage }
                nodes { ...NodeRelatives } edges { node { ...NodeFields } }
            }
            registryBootstrap { orgNodes { ...NodeRelatives } }
        }"#,
    ),
    (
        "NodeRelatives",
        "on OrgNode {
            ...NodeFields parent { ...NodeFields } children { ...NodeFields }
            ancestors { ...NodeFields } reportingUnit { ...NodeFields }
            affiliation { ...NodeFields } affiliates { ...NodeFields }
            subtree {
                totalCount pageInfo { hasNextPage }
                nodes { ...NodeFields } edges { node { id name } }
            }
            organization { id root { ...NodeFields } orgNodes { totalCount } }
        }",
    ),
    (
        "GrantResult",
        "on GrantPayload { grant { ...GrantFields } userErrors { ...ProblemFields } warnings { ...ProblemFields } }",
    ),
    ("GrantFields", "on Grant { id nodeId orgNode { ...NodeFields } user { subject } }"),
    ("KeyResult", "on ApiKeyPayload { apiKey { ...KeyFields } userErrors { ...ProblemFields } }"),
    ("KeyFields", "on ApiKey { id name nodeId orgNode { ...NodeFields } }"),
    (
        "InvitationResult",
        "on InvitationPayload { invitation { ...InvitationFields } userErrors { ...ProblemFields } }",
    ),
    ("InvitationFields", "on Invitation { id note nodeId orgNode { ...NodeFields } }"),
    (
        "NodeFields",
        "on OrgNode {
            id name parentId path inScope externalId bufdirUnitId metadata createdBy
            childCount descendantCount nextSortOrder permissions affiliationId
        }",
    ),
    (
        "EventPage",
        "on NodeEventConnection { nodes { ...EventFields } edges { node { ...EventFields } } }",
    ),
    (
        "EventFields",
        "on NodeEvent {
            cursor kind nodeId
            before { ...StateFields } after { ...StateFields }
        }",
    ),
    (
        "StateFields",
        "on NodeState { parentId name path externalId bufdirUnitId metadata affiliationId }",
    ),
    ("ProblemFields", "on Problem { code message nodeId childCount }"),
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
fn the_walk_covers_every_field_that_leads_to_a_node() {
    let server = Server::start_for_webhooks();
    let visited_fields = walk(&server, "ORG_ADMIN", None, Entry::Invitation);
    let required = fields_that_lead_to_a_node(&server.operator());
    assert!(required.contains("OrgNode.parent") && required.contains("Query.node"), "{required:?}");
    let missed: Vec<_> = required.difference(&visited_fields).collect();
    assert!(
        missed.is_empty(),
        "add {missed:?} to the walk, and their expected values to `ExpectedVisibility`"
    );
}

/// The walks share a server, so leaks from the earlier walks' organizations are caught too.
fn walk_in_each_scope(role: &str) {
    let server = Server::start_for_webhooks();
    for scope_root in [None, Some("Øst"), Some("Oslo")] {
        for entry in [Entry::Invitation, Entry::InvitationWithAffiliates, Entry::Key] {
            println!("{role} of {scope_root:?}, by {entry:?}");
            walk(&server, role, scope_root, entry);
        }
    }
}

/// How the caller gets in.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Entry {
    Invitation,
    InvitationWithAffiliates,
    Key,
}

/// Returns the fields that had a value, each as `Type.field`.
fn walk(
    server: &Server,
    role: &str,
    scope_root: Option<&'static str>,
    entry: Entry,
) -> BTreeSet<String> {
    let org = server.org("");
    let create = |node: &TestNode| json!({ "create": node.input(&org) });
    org.change(&history::initial_nodes().iter().map(create).collect::<Vec<_>>());
    org.change(&[org.move_under("Sagene", "Oslo")]);
    access::add_neighbours(&org);
    let only_active = ["COORDINATOR", "PEER_MENTOR"].contains(&role);
    let with_affiliates = entry == Entry::InvitationWithAffiliates;
    let visibility = ExpectedVisibility {
        org: &org,
        nodes: TEST_NODES.into(),
        scope_root,
        only_active,
        with_affiliates,
        is_registry: false,
    };
    let caller = match entry {
        Entry::Invitation | Entry::InvitationWithAffiliates => server.client(&org.slug),
        Entry::Key => server.key_client(&create_key(
            &org,
            &org.operator,
            json!({ "name": "Own", "role": role, "node": scope_root }),
        )),
    };
    let mut walker = Walker { caller, visibility, visited_fields: BTreeSet::new() };
    if entry != Entry::Key {
        walker.accept_invitation(role);
    }

    // A response cached for the operator must not be served to a caller with fewer rights.
    let tree_query = format!("{{ organization(id: {}) {{ ...OrgTree }} }}", json!(org.id));
    org.operator.data(&build_document(&tree_query), json!({}));
    assert!(walker.query_and_check(&tree_query, json!({}))["organization"].is_object());

    let is_admin = role == "ORG_ADMIN";
    let manages_access = is_admin && entry != Entry::Key;
    walker.read_viewer();
    walker.read_access(manages_access);
    TEST_NODES.iter().for_each(|node| walker.look_up(node));
    walker.read_history(!only_active);
    walker.walk_activity(role);
    walker.walk_plans(is_admin);
    walker.try_reverts(is_admin);
    walker.merge_and_revert(is_admin);
    walker.change_nodes(is_admin);
    walker.change_organization(is_admin);
    walker.walk_webhooks(manages_access);
    walker.give_access(manages_access);
    walker.erase(is_admin, manages_access);
    walker.revoke_access(manages_access);
    walker.visited_fields
}

struct Walker<'a> {
    caller: Client,
    visibility: ExpectedVisibility<'a>,
    visited_fields: BTreeSet<String>,
}

impl Walker<'_> {
    /// Runs an operation, checks the response against the expected visibility, and returns `data`.
    fn query_and_check(&mut self, operation: &str, variables: Value) -> Value {
        let mut response = self.caller.graphql(&build_document(operation), variables);
        for error in response["errors"].as_array().into_iter().flatten() {
            let field = error["path"].as_array().and_then(|path| path.last()?.as_str());
            let for_admins = [
                "grants",
                "grantList",
                "apiKeys",
                "invitations",
                "auditLog",
                "integrity",
                "plans",
                "webhooks",
            ];
            assert!(field.is_some_and(|field| for_admins.contains(&field)), "{operation}: {error}");
            assert_eq!(error["extensions"]["code"], "FORBIDDEN");
        }
        self.visibility.check(&response);
        record_visited_fields(&response["data"], &mut self.visited_fields);
        response["data"].take()
    }

    /// Runs checks of what a grant shows through its own role alone: the past, and reports.
    fn without_affiliates<T>(&mut self, checks: impl FnOnce(&mut Self) -> T) -> T {
        let with_affiliates = std::mem::replace(&mut self.visibility.with_affiliates, false);
        let result = checks(self);
        self.visibility.with_affiliates = with_affiliates;
        result
    }

    fn read_viewer(&mut self) {
        let org = self.visibility.org;
        let data = self.query_and_check(
            "query($id: ID!, $slug: String!) {
                viewer { grants { ...GrantFields } organizations { ...OrgTree } }
                node(id: $id) { ...OrgTree }
                organization(slug: $slug) { integrity { ...ProblemFields } }
            }",
            json!({ "id": org.id, "slug": org.slug }),
        );
        assert_eq!(field_values(&data["viewer"]["organizations"], "id"), [org.id.as_str()]);
        assert_eq!(data["viewer"]["grants"].as_array().unwrap().len(), 1);
        assert_eq!(data["node"]["id"], org.id);
    }

    fn look_up(&mut self, node: &TestNode) {
        let org = self.visibility.org;
        let data = self.query_and_check(
            "query($org: ID!, $id: ID!, $name: String!, $external: String!, $bufdir: String!) {
                orgNode(id: $id) { ...NodeRelatives }
                node(id: $id) { ...NodeRelatives }
                organization(id: $org) {
                    orgNode(id: $id) { ...NodeFields }
                    external: orgNode(externalId: $external) { ...NodeFields }
                    bufdir: orgNode(bufdirUnitId: $bufdir) { ...NodeFields }
                    named: search(text: $name) { ...NodeFields }
                    byId: orgNodes(filter: { ids: [$id] }) { totalCount }
                    root { id name byText: subtree(filter: { text: $external }) { totalCount } }
                }
            }",
            json!({
                "org": org.id, "id": org.node(node.name), "name": node.name,
                "external": node.external_id(), "bufdir": node.bufdir_unit_id.unwrap_or("none"),
            }),
        );
        let (visible, in_scope) =
            (self.visibility.is_visible(node), self.visibility.in_scope(node));
        for (pointer, found) in [
            ("/orgNode", visible),
            ("/node", visible),
            ("/organization/orgNode", visible),
            ("/organization/external", in_scope),
            ("/organization/bufdir", in_scope && node.bufdir_unit_id.is_some()),
        ] {
            let name = data.pointer(pointer).unwrap()["name"].as_str();
            assert_eq!(name, found.then_some(node.name), "{pointer} of {}", node.name);
        }
        for pointer in ["/organization/byId", "/organization/root/byText"] {
            let count = &data.pointer(pointer).unwrap()["totalCount"];
            assert_eq!(*count, usize::from(in_scope), "{pointer} of {}", node.name);
        }
        let named = field_values(&data["organization"]["named"], "name");
        assert_eq!(named.contains(&node.name.into()), in_scope, "search for {}", node.name);
    }
}

/// Appends the fragments that the operation needs, and adds `__typename` to every selection.
fn build_document(operation: &str) -> String {
    let mut text = operation.to_owned();
    for (name, body) in FRAGMENTS {
        if text.contains(&format!("...{name}")) {
            text += &format!(" fragment {name} {body}");
        }
    }
    // An input object follows a colon; every other brace opens a selection.
    text.replace('{', "{ __typename").replace(": { __typename", ": {")
}
