//! What one caller should see of a tree, and a check of any answer against that.

use serde_json::{Value, json};

use crate::harness::{Org, field_values};

#[derive(Clone, Copy)]
pub struct Unit {
    pub name: &'static str,
    pub parent: Option<&'static str>,
    pub status: &'static str,
    pub bufdir_unit_id: Option<&'static str>,
}

impl Unit {
    pub fn external_id(&self) -> String {
        format!("ext-{}", self.name)
    }

    pub fn metadata(&self) -> String {
        format!("note-{}", self.name)
    }

    /// Its `NodeCreateInput`.
    pub fn input(&self, org: &Org) -> Value {
        json!({
            "id": org.node(self.name), "parentId": self.parent.map(|parent| org.node(parent)),
            "name": self.name, "nodeType": "REGION", "status": self.status,
            "externalId": self.external_id(), "bufdirUnitId": self.bufdir_unit_id,
            "metadata": self.metadata(),
        })
    }
}

#[derive(Clone)]
pub struct Sight<'a> {
    pub org: &'a Org<'a>,
    pub units: Vec<Unit>,
    /// The node that the caller's grant is scoped to.
    pub top: Option<&'static str>,
    pub only_active: bool,
}

impl Sight<'_> {
    pub fn in_scope(&self, unit: &Unit) -> bool {
        let way = self.way_up(unit);
        self.top.is_none_or(|top| way.iter().any(|above| above.name == top))
            && (!self.only_active || way.iter().all(|above| above.status == "ACTIVE"))
    }

    /// In scope, or a breadcrumb.
    pub fn sees(&self, unit: &Unit) -> bool {
        self.units.iter().any(|other| self.in_scope(other) && self.is_within(other, unit))
    }

    /// Asserts that the response holds nothing hidden, and that its lists and counts are complete.
    pub fn check(&self, response: &Value) {
        self.assert_nothing_hidden(response);
        self.check_value(&response["data"]);
    }

    /// Searches the text, so that messages, paths and diffs are covered too.
    fn assert_nothing_hidden(&self, value: &Value) {
        let text = value.to_string();
        for unit in self.units.iter().filter(|unit| !self.in_scope(unit)) {
            let mut hidden = vec![unit.external_id(), unit.metadata()];
            hidden.extend(unit.bufdir_unit_id.map(String::from));
            if !self.sees(unit) {
                hidden.extend([unit.name.into(), self.org.node(unit.name)]);
            }
            for word in hidden {
                assert!(!text.contains(&word), "{word} of {} shows in {text}", unit.name);
            }
        }
    }

    fn check_value(&self, value: &Value) {
        match value["__typename"].as_str() {
            Some("RegistryBootstrap") => {
                let registry = Self { only_active: true, ..self.clone() };
                registry.assert_nothing_hidden(value);
                assert_eq!(
                    names(&value["orgNodes"]),
                    registry.names(|unit| registry.in_scope(unit))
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
        let scope = self.names(|unit| self.in_scope(unit));
        for (field, value) in organization.as_object().unwrap() {
            match field.as_str() {
                "id" => assert_eq!(*value, self.org.id),
                "root" => assert_eq!(value["name"], self.units[0].name),
                "orgNodes" => check_page(value, &scope),
                "search" => assert_eq!(names(value), scope, "search"),
                _ => {}
            }
        }
    }

    fn check_node(&self, node: &Value) {
        let unit = self.units.iter().find(|unit| node["id"] == self.org.node(unit.name));
        let unit = unit.unwrap_or_else(|| panic!("not of this tree: {node}"));
        let (way, whole) = (self.way_up(unit), self.in_scope(unit));
        let children = self.names(|other| other.parent == Some(unit.name));
        let subtree = self.names(|other| self.is_within(other, unit));
        let ancestors: Vec<_> = way[1..].iter().rev().map(|above| above.name).collect();
        let reporting = way.iter().find(|above| above.bufdir_unit_id.is_some());
        let reporting = reporting.filter(|above| self.in_scope(above)).map(|above| above.name);

        for (field, value) in node.as_object().unwrap() {
            let (found, expected) = match field.as_str() {
                "name" => (value.clone(), json!(unit.name)),
                "inScope" => (value.clone(), json!(whole)),
                "externalId" => (value.clone(), json!(whole.then(|| unit.external_id()))),
                "bufdirUnitId" => (value.clone(), json!(unit.bufdir_unit_id.filter(|_| whole))),
                "metadata" => (value.clone(), json!(whole.then(|| unit.metadata()))),
                "createdBy" => (json!(value.is_string()), json!(whole)),
                "childCount" => (value.clone(), json!(children.len())),
                "descendantCount" => (value.clone(), json!(subtree.len() - 1)),
                "parent" => (value["name"].clone(), json!(unit.parent)),
                "reportingUnit" => (value["name"].clone(), json!(reporting)),
                "children" => (json!(names(value)), json!(children)),
                "ancestors" => (json!(field_values(value, "name")), json!(ancestors)),
                _ => continue,
            };
            assert_eq!(found, expected, "{field} of {}", unit.name);
        }
        if let Some(page) = node.get("subtree") {
            check_page(page, &subtree);
        }
    }

    /// The sorted names of the seen units that meet a condition.
    fn names(&self, keep: impl Fn(&Unit) -> bool) -> Vec<String> {
        let kept = self.units.iter().filter(|unit| keep(unit) && self.sees(unit));
        sorted(kept.map(|unit| unit.name.into()).collect())
    }

    pub fn is_within(&self, unit: &Unit, top: &Unit) -> bool {
        self.way_up(unit).iter().any(|above| above.name == top.name)
    }

    fn way_up(&self, unit: &Unit) -> Vec<Unit> {
        let parent =
            |unit: &Unit| self.units.iter().find(|other| Some(other.name) == unit.parent).copied();
        std::iter::successors(Some(*unit), parent).collect()
    }
}

fn check_page(page: &Value, expected: &[String]) {
    assert_eq!(page["totalCount"], expected.len(), "the count of {expected:?}");
    if let Some(edges) = page["edges"].as_array() {
        assert_eq!(names(&page["nodes"]), expected);
        assert_eq!(names(&edges.iter().map(|edge| edge["node"].clone()).collect()), expected);
        assert_eq!(page["pageInfo"]["hasNextPage"], false);
    }
}

fn names(nodes: &Value) -> Vec<String> {
    sorted(field_values(nodes, "name"))
}

fn sorted(mut names: Vec<String>) -> Vec<String> {
    names.sort();
    names
}
