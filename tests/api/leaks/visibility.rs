//! What one caller should see of a tree, and checks of a response against that.

use serde_json::{Value, json};

use crate::harness::{Org, field_values};

#[derive(Clone, Copy)]
pub struct TestNode {
    pub name: &'static str,
    pub parent: Option<&'static str>,
    pub status: &'static str,
    pub bufdir_unit_id: Option<&'static str>,
    pub affiliation: Option<&'static str>,
}

impl TestNode {
    pub const fn affiliated_with(self, other: &'static str) -> Self {
        Self { affiliation: Some(other), ..self }
    }

    pub fn external_id(&self) -> String {
        format!("ext-{}", self.name)
    }

    pub fn metadata(&self) -> String {
        format!("note-{}", self.name)
    }

    /// The `NodeCreateInput` that creates this node.
    pub fn input(&self, org: &Org) -> Value {
        json!({
            "id": org.node(self.name), "parentId": self.parent.map(|parent| org.node(parent)),
            "name": self.name, "nodeType": "REGION", "status": self.status,
            "externalId": self.external_id(), "bufdirUnitId": self.bufdir_unit_id,
            "metadata": { self.metadata(): true },
            "affiliationId": self.affiliation.map(|other| org.node(other)),
        })
    }
}

#[derive(Clone)]
pub struct ExpectedVisibility<'a> {
    pub org: &'a Org<'a>,
    pub nodes: Vec<TestNode>,
    /// The node that the caller's grant is scoped to.
    pub scope_root: Option<&'static str>,
    pub only_active: bool,
    pub with_affiliates: bool,
    pub is_registry: bool,
}

impl ExpectedVisibility<'_> {
    pub fn in_scope(&self, node: &TestNode) -> bool {
        let path = self.path_to_root(node);
        let mut others = path.iter().filter_map(|ancestor| self.find(ancestor.affiliation?));
        let is_affiliate = self.with_affiliates && others.any(|other| self.in_own_scope(other));
        match path.iter().all(|ancestor| ancestor.status == "ACTIVE") {
            true => self.in_own_scope(node) || is_affiliate,
            false => self.in_own_scope(node) && !self.is_registry,
        }
    }

    /// Where the grant's own role applies.
    pub fn in_own_scope(&self, node: &TestNode) -> bool {
        let path = self.path_to_root(node);
        self.scope_root
            .is_none_or(|scope_root| path.iter().any(|ancestor| ancestor.name == scope_root))
            && (!self.only_active || path.iter().all(|ancestor| ancestor.status == "ACTIVE"))
    }

    /// Only the active ones of the nodes in scope.
    pub fn registry(&self) -> Self {
        Self { is_registry: true, ..self.clone() }
    }

    fn find(&self, name: &str) -> Option<&TestNode> {
        self.nodes.iter().find(|node| node.name == name)
    }

    /// In scope, or a breadcrumb.
    pub fn is_visible(&self, node: &TestNode) -> bool {
        self.nodes.iter().any(|other| self.in_scope(other) && self.is_within(other, node))
    }

    /// Asserts that the response leaks nothing, and that its lists and counts are complete.
    pub fn check(&self, response: &Value) {
        self.assert_no_leaks(response);
        self.check_value(&response["data"]);
    }

    /// Searches the text, so that messages, paths and diffs are covered too.
    fn assert_no_leaks(&self, value: &Value) {
        let text = value.to_string();
        for node in self.nodes.iter().filter(|node| !self.in_scope(node)) {
            let mut hidden = vec![node.external_id(), node.metadata()];
            hidden.extend(node.bufdir_unit_id.map(String::from));
            if !self.is_visible(node) {
                hidden.extend([node.name.into(), self.org.node(node.name)]);
            }
            for word in hidden {
                assert!(!text.contains(&word), "{word} of {} is leaked in {text}", node.name);
            }
        }
    }

    fn check_value(&self, value: &Value) {
        match value["__typename"].as_str() {
            Some("RegistryBootstrap") => {
                let registry = self.registry();
                registry.assert_no_leaks(value);
                assert_eq!(
                    sorted_names(&value["orgNodes"]),
                    registry.visible_names(|node| registry.in_scope(node))
                );
                return registry.check_value(&value["orgNodes"]);
            }
            Some("Organization") => self.check_organization(value),
            Some("OrgNode") => self.check_node(value),
            _ => {}
        }
        match value {
            Value::Array(items) => items.iter().for_each(|item| self.check_value(item)),
            Value::Object(fields) => fields.values().for_each(|field| self.check_value(field)),
            _ => {}
        }
    }

    fn check_organization(&self, organization: &Value) {
        let scope = self.visible_names(|node| self.in_scope(node));
        for (field, value) in organization.as_object().unwrap() {
            match field.as_str() {
                "id" => assert_eq!(*value, self.org.id),
                "root" => assert_eq!(value["name"], self.nodes[0].name),
                "orgNodes" | "sorted" => check_page(value, &scope),
                "metadataKeys" => {
                    let notes = self.nodes.iter().filter(|node| self.in_scope(node));
                    let keys = serde_json::from_value(value.clone()).unwrap();
                    assert_eq!(sorted(keys), sorted(notes.map(TestNode::metadata).collect()));
                }
                "search" => assert_eq!(sorted_names(value), scope, "search"),
                _ => {}
            }
        }
    }

    fn check_node(&self, actual: &Value) {
        let node = self.nodes.iter().find(|node| actual["id"] == self.org.node(node.name));
        let node = node.unwrap_or_else(|| panic!("not of this tree: {actual}"));
        let (path, in_scope) = (self.path_to_root(node), self.in_scope(node));
        let children = self.visible_names(|other| other.parent == Some(node.name));
        let subtree = self.visible_names(|other| self.is_within(other, node));
        let ancestors: Vec<_> = path[1..].iter().rev().map(|ancestor| ancestor.name).collect();
        let reporting = path.iter().find(|ancestor| ancestor.bufdir_unit_id.is_some());
        let reporting =
            reporting.filter(|ancestor| self.in_scope(ancestor)).map(|ancestor| ancestor.name);

        let affiliation =
            node.affiliation.filter(|&name| in_scope && self.is_visible(self.find(name).unwrap()));
        let affiliates = self
            .visible_names(|other| other.affiliation == Some(node.name) && self.in_scope(other));

        for (field, value) in actual.as_object().unwrap() {
            let (actual_value, expected) = match field.as_str() {
                "name" => (value.clone(), json!(node.name)),
                "inScope" => (value.clone(), json!(in_scope)),
                "externalId" => (value.clone(), json!(in_scope.then(|| node.external_id()))),
                "bufdirUnitId" => (value.clone(), json!(node.bufdir_unit_id.filter(|_| in_scope))),
                "metadata" => {
                    (value.clone(), json!(in_scope.then(|| json!({ node.metadata(): true }))))
                }
                "permissions" => (json!(*value != json!([])), json!(in_scope)),
                "createdBy" => (json!(value.is_string()), json!(in_scope)),
                "childCount" => (value.clone(), json!(children.len())),
                "descendantCount" => (value.clone(), json!(subtree.len() - 1)),
                "parent" => (value["name"].clone(), json!(node.parent)),
                "reportingUnit" => (value["name"].clone(), json!(reporting)),
                "affiliation" => (value["name"].clone(), json!(affiliation)),
                "affiliationId" => {
                    (value.clone(), json!(affiliation.map(|name| self.org.node(name))))
                }
                "affiliates" => (json!(sorted_names(value)), json!(affiliates)),
                "children" => (json!(sorted_names(value)), json!(children)),
                "ancestors" => (json!(field_values(value, "name")), json!(ancestors)),
                _ => continue,
            };
            assert_eq!(actual_value, expected, "{field} of {}", node.name);
        }
        if let Some(page) = actual.get("subtree") {
            check_page(page, &subtree);
        }
    }

    /// Sorted, so that comparisons ignore sibling order.
    fn visible_names(&self, keep: impl Fn(&TestNode) -> bool) -> Vec<String> {
        let kept = self.nodes.iter().filter(|node| keep(node) && self.is_visible(node));
        sorted(kept.map(|node| node.name.into()).collect())
    }

    pub fn is_within(&self, node: &TestNode, subtree_root: &TestNode) -> bool {
        self.path_to_root(node).iter().any(|ancestor| ancestor.name == subtree_root.name)
    }

    fn path_to_root(&self, node: &TestNode) -> Vec<TestNode> {
        std::iter::successors(Some(*node), |node| self.find(node.parent?).copied()).collect()
    }
}

fn check_page(page: &Value, expected: &[String]) {
    assert_eq!(page["totalCount"], expected.len(), "the count of {expected:?}");
    if let Some(edges) = page["edges"].as_array() {
        assert_eq!(sorted_names(&page["nodes"]), expected);
        assert_eq!(
            sorted_names(&edges.iter().map(|edge| edge["node"].clone()).collect()),
            expected
        );
        assert_eq!(page["pageInfo"]["hasNextPage"], false);
    }
}

fn sorted_names(nodes: &Value) -> Vec<String> {
    sorted(field_values(nodes, "name"))
}

fn sorted(mut names: Vec<String>) -> Vec<String> {
    names.sort();
    names
}
