//! What each kind of step does to the naive model, and the rules on the result.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{
    Model, Step,
    naive::{ErrorCodes, changed_fields, expect_str, kind_and_input},
};

/// The nodes after the step, with their old versions, or every error code that applies to it.
pub fn apply(before: &Model, step: &Step) -> Result<Model, ErrorCodes> {
    let mut draft = Draft {
        before,
        step,
        tree: before.clone(),
        used_ids: before.ids(),
        codes: ErrorCodes::new(),
    };
    draft.require(
        step.expected_revision.is_none_or(|revision| revision == before.revision),
        "STALE",
    );
    step.changes.iter().for_each(|change| draft.apply(change));
    draft.validate_result();
    if draft.codes.is_empty() { Ok(draft.tree) } else { Err(draft.codes) }
}

struct Draft<'a> {
    before: &'a Model,
    step: &'a Step,
    tree: Model,
    /// Every id that has belonged to a node at any point in the step, including deleted ones.
    used_ids: Vec<&'a str>,
    codes: ErrorCodes,
}

impl<'a> Draft<'a> {
    fn require(&mut self, condition: bool, code: &'static str) -> bool {
        if !condition {
            self.codes.insert(code);
        }
        condition
    }

    fn apply(&mut self, change: &'a Value) {
        let (kind, input) = kind_and_input(change);
        match kind {
            "create" => return self.create(input),
            "reorder" => return self.reorder(input),
            "revert" => return self.revert(input["revision"].as_i64().unwrap()),
            _ => {}
        }
        let (id, version) = (expect_str(&input["id"]), &input["expectedVersion"]);
        let can_apply = self.require(self.tree.nodes.contains_key(id), "NOT_FOUND")
            & self
                .require(version.is_null() || *version == self.before.node(id)["version"], "STALE")
            & self.require_parent(input);
        match kind {
            _ if !can_apply => {}
            "delete" => drop(self.tree.nodes.remove(id)),
            "archive" => self.set(id, &json!({ "status": "ARCHIVED" })),
            "merge" => self.merge(id, expect_str(&input["intoId"])),
            _ => self.set(id, input),
        }
    }

    fn create(&mut self, input: &'a Value) {
        let id = expect_str(&input["id"]);
        let mut node = json!({
            "parentId": null, "nodeType": null, "name": null, "displayNameOverride": null,
            "externalId": null, "bufdirUnitId": null, "sortOrder": 0, "status": "ACTIVE",
            "metadata": null, "affiliationId": null, "version": 1,
        });
        let errors = self.assign_valid_fields(&mut node, input);
        if self.used_ids.contains(&id) {
            let is_exact_repeat =
                errors.is_empty() && changed_fields(self.tree.node(id), &node).is_empty();
            self.require(is_exact_repeat, "ID_TAKEN");
        } else {
            self.used_ids.push(id);
            self.tree.nodes.insert(id.into(), node);
        }
        self.codes.extend(errors);
        self.require_parent(input);
    }

    fn reorder(&mut self, input: &Value) {
        let parent = expect_str(&input["parentId"]);
        let order: Vec<_> = input["childIds"].as_array().unwrap().iter().map(expect_str).collect();
        let children = self.tree.children(Some(parent));
        let complete =
            order.len() == children.len() && children.iter().all(|id| order.contains(id));
        if self.require(self.tree.nodes.contains_key(parent), "NOT_FOUND")
            && self.require(complete, "INVALID_VALUE")
        {
            for (position, id) in order.into_iter().enumerate() {
                self.set(id, &json!({ "sortOrder": position }));
            }
        }
    }

    fn set(&mut self, id: &str, input: &Value) {
        let mut node = self.tree.node(id).clone();
        self.codes.extend(self.assign_valid_fields(&mut node, input));
        self.tree.nodes.insert(id.into(), node);
    }

    fn merge(&mut self, id: &str, into: &str) {
        if !self.require(self.tree.nodes.contains_key(into), "NOT_FOUND")
            || !self.require(!self.tree.path_to_root(into).contains(&id), "NO_CIRCULAR_REFERENCE")
        {
            return;
        }
        for node in self.tree.nodes.values_mut() {
            for field in ["parentId", "affiliationId"] {
                if node[field] == id {
                    node[field] = into.into();
                }
            }
        }
        if self.tree.node(into)["bufdirUnitId"].is_null() {
            self.set(into, &json!({ "bufdirUnitId": self.tree.node(id)["bufdirUnitId"] }));
        }
        self.set(id, &json!({ "parentId": into, "status": "ARCHIVED", "bufdirUnitId": null }));
    }

    fn revert(&mut self, revision: i64) {
        let Some(sides) = self.before.history.get(&revision) else {
            self.require(false, "NOT_FOUND");
            return;
        };
        let ([old, new], today) = (&**sides, self.before);
        for id in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
            let now = today.node(id);
            match (old.get(id), new.get(id)) {
                (Some(old), Some(new)) => {
                    for field in changed_fields(old, new) {
                        let is_untouched = now[field] == new[field] || now[field] == old[field];
                        if self.require(!now.is_null() && is_untouched, "STALE") {
                            self.tree.nodes.get_mut(id).unwrap()[field] = old[field].clone();
                        }
                    }
                }
                (Some(old), None) if now.is_null() => {
                    let mut restored = old.clone();
                    restored["version"] = (old["version"].as_i64().unwrap() + 1).into();
                    self.tree.nodes.insert(id.clone(), restored);
                }
                (Some(old), None) => {
                    self.require(changed_fields(old, now).is_empty(), "STALE");
                }
                (None, new) => {
                    self.require(
                        now.is_null() || changed_fields(new.unwrap(), now).is_empty(),
                        "STALE",
                    );
                    self.tree.nodes.remove(id);
                }
            }
        }
        self.require(self.tree.nodes != today.nodes, "STALE");
        let links =
            self.tree.nodes.values().flat_map(|node| [&node["parentId"], &node["affiliationId"]]);
        let is_known = |id: &str| self.tree.nodes.contains_key(id) || today.nodes.contains_key(id);
        let are_known = links.filter_map(Value::as_str).all(is_known);
        self.require(are_known, "NOT_FOUND");
    }

    /// A parent or an affiliation may be created by any change of the step, also a later one.
    fn is_known(&self, id: &str) -> bool {
        self.before.nodes.contains_key(id)
            || self.step.changes.iter().any(|change| change["create"]["id"] == id)
    }

    fn require_parent(&mut self, input: &Value) -> bool {
        self.require(input["parentId"].as_str().is_none_or(|id| self.is_known(id)), "NOT_FOUND")
    }

    fn validate_result(&mut self) {
        let tree = self.tree.clone();
        self.require(tree.children(None).len() <= 1, "ROOT_NODE_NO_PARENT");
        for id in tree.ids() {
            let path = tree.path_to_root(id);
            match tree.node(path[path.len() - 1])["parentId"].as_str() {
                None => self.require(path.len() <= 5, "DEPTH_LIMIT"),
                Some(next) if path.contains(&next) => self.require(false, "NO_CIRCULAR_REFERENCE"),
                Some(missing_parent) => self.require(
                    !self.used_ids.contains(&missing_parent),
                    "DELETE_REQUIRES_NO_CHILDREN",
                ),
            };
            if let Some(other) = tree.node(id)["affiliationId"].as_str() {
                self.require(tree.nodes.contains_key(other), "NODE_HAS_AFFILIATES");
                self.require(
                    !path.contains(&other) && !tree.path_to_root(other).contains(&id),
                    "AFFILIATION_INVALID",
                );
            }
        }
        for (field, code) in
            [("externalId", "EXTERNAL_ID_TAKEN"), ("bufdirUnitId", "BUFDIR_UNIT_ID_TAKEN")]
        {
            let mut seen = BTreeSet::new();
            let mut values = tree.nodes.values().filter_map(|node| node[field].as_str());
            self.require(values.all(|value| seen.insert(value)), code);
        }
    }

    /// Copies the valid fields of an input to a node, and returns the error codes of the invalid ones.
    fn assign_valid_fields(&self, node: &mut Value, input: &Value) -> ErrorCodes {
        let mut errors = ErrorCodes::new();
        for (field, value) in input.as_object().unwrap() {
            let error = match (field.as_str(), value.as_str()) {
                ("id" | "expectedVersion", _) => continue,
                ("name", Some(name)) if name.trim().is_empty() => "NAME_NOT_BLANK",
                ("externalId", Some(id)) if !(1..=255).contains(&id.chars().count()) => {
                    "EXTERNAL_ID_LENGTH"
                }
                ("bufdirUnitId", Some(id)) if !is_bufdir_unit_id(id) => "BUFDIR_UNIT_ID_FORMAT",
                ("affiliationId", Some(id)) if !self.is_known(id) => "NOT_FOUND",
                _ => {
                    node[field] = value.clone();
                    continue;
                }
            };
            errors.insert(error);
        }
        errors
    }
}

fn is_bufdir_unit_id(id: &str) -> bool {
    let is_allowed =
        |(index, c): (usize, char)| c.is_ascii_alphanumeric() || index > 0 && "._-".contains(c);
    (1..=64).contains(&id.len()) && id.char_indices().all(is_allowed)
}
