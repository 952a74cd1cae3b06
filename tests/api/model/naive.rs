//! A slow, simple reference implementation of the tree.
//!
//! Only parent pointers are stored. Paths, depths, order and diffs are recomputed on demand, and no
//! code is shared with the server.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::Step;

/// In Norwegian collation order. The model has no collator, so it sorts by position in this list.
pub const SORTED_NAMES: [&str; 8] = ["Alta", "bodø", "Hamar", "Voss", "Ærøy", "Ørsta", "Øst", "Ås"];

/// The fields of a `NodeState` that a model predicts.
pub const STATE_FIELDS: &str = "parentId nodeType name displayNameOverride externalId bufdirUnitId
    sortOrder status metadata path depth version";

pub type ErrorCodes = BTreeSet<&'static str>;

#[derive(Clone, Default)]
pub struct Model {
    pub revision: i64,
    /// The fields of each node's `NodeCreateInput` and its version, by id.
    nodes: BTreeMap<String, Value>,
}

impl Model {
    pub fn ids(&self) -> Vec<&str> {
        self.nodes.keys().map(String::as_str).collect()
    }

    /// Null if there is no such node.
    pub fn node(&self, id: &str) -> &Value {
        self.nodes.get(id).unwrap_or(&Value::Null)
    }

    /// In sibling order. The children of `None` are the roots.
    pub fn children(&self, parent: Option<&str>) -> Vec<&str> {
        let mut children = self.ids();
        children.retain(|id| self.node(id)["parentId"].as_str() == parent);
        children.sort_by_key(|&id| {
            let node = self.node(id);
            (
                node["sortOrder"].as_i64(),
                SORTED_NAMES.iter().position(|&name| node["name"] == name),
                id,
            )
        });
        children
    }

    /// The node and its ancestors. Stops at a missing parent or a cycle.
    pub fn path_to_root<'a>(&'a self, id: &'a str) -> Vec<&'a str> {
        let mut path = vec![id];
        while let Some(parent) = self.node(path[path.len() - 1])["parentId"].as_str()
            && self.nodes.contains_key(parent)
            && !path.contains(&parent)
        {
            path.push(parent);
        }
        path
    }

    /// The node's [`STATE_FIELDS`]; null if there is no such node.
    pub fn state(&self, id: &str) -> Value {
        let Some(mut state) = self.nodes.get(id).cloned() else { return Value::Null };
        let mut path = self.path_to_root(id);
        path.reverse();
        state["path"] = format!("/{}/", path.join("/")).into();
        state["depth"] = (path.len() - 1).into();
        state
    }

    /// Each node's `id` and [`STATE_FIELDS`], depth first.
    pub fn rows(&self) -> Vec<Value> {
        self.rows_under(None)
    }

    fn rows_under(&self, parent: Option<&str>) -> Vec<Value> {
        let mut rows = Vec::new();
        for id in self.children(parent) {
            let mut row = self.state(id);
            row["id"] = id.into();
            rows.push(row);
            rows.extend(self.rows_under(Some(id)));
        }
        rows
    }

    /// The `NodeDiff`s that lead from this tree to `next`, ordered by id.
    pub fn diff(&self, next: &Self) -> Vec<Value> {
        let ids: BTreeSet<_> = self.ids().into_iter().chain(next.ids()).collect();
        let entry = |id| {
            let (before, after) = (self.state(id), next.state(id));
            let changed = changed_fields(&before, &after);
            let kind = match () {
                () if before.is_null() => "CREATED",
                () if after.is_null() => "DELETED",
                () if changed.is_empty() => return None,
                () if changed.contains("parentId") => "MOVED",
                () if changed.iter().all(|field| ["path", "depth"].contains(field)) => {
                    "PATH_CHANGED"
                }
                () => "UPDATED",
            };
            Some(json!({ "kind": kind, "nodeId": id, "before": before, "after": after }))
        };
        ids.into_iter().filter_map(entry).collect()
    }

    /// The tree after the step, or every error code that applies to it. Ignores `dry_run`.
    pub fn apply_step(&self, step: &Step) -> Result<Self, ErrorCodes> {
        let mut draft = Draft {
            before: self,
            step,
            tree: self.clone(),
            used_ids: self.ids(),
            codes: ErrorCodes::new(),
        };
        draft.require(
            step.expected_revision.is_none_or(|revision| revision == self.revision),
            "STALE",
        );
        step.changes.iter().for_each(|change| draft.apply(change));
        draft.validate_result();
        if !draft.codes.is_empty() {
            return Err(draft.codes);
        }
        let mut next = draft.tree;
        let diff = self.diff(&next);
        next.revision += i64::from(!diff.is_empty());
        for entry in diff {
            if let Some(node) = next.nodes.get_mut(expect_str(&entry["nodeId"])) {
                node["version"] = (entry["before"]["version"].as_i64().unwrap_or(0) + 1).into();
            }
        }
        Ok(next)
    }
}

/// The [`STATE_FIELDS`] that differ, except `version`.
pub fn changed_fields(before: &Value, after: &Value) -> BTreeSet<&'static str> {
    let differs = |&field: &&str| field != "version" && before[field] != after[field];
    STATE_FIELDS.split_whitespace().filter(differs).collect()
}

/// The name and the input of a `ChangeInput`'s one field.
pub fn kind_and_input(change: &Value) -> (&str, &Value) {
    let (kind, input) = change.as_object().unwrap().iter().next().unwrap();
    (kind, input)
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
            _ => self.set(id, input),
        }
    }

    fn create(&mut self, input: &'a Value) {
        let id = expect_str(&input["id"]);
        let mut node = json!({
            "parentId": null, "nodeType": null, "name": null, "displayNameOverride": null,
            "externalId": null, "bufdirUnitId": null, "sortOrder": 0, "status": "ACTIVE",
            "metadata": null, "version": 1,
        });
        let errors = assign_valid_fields(&mut node, input);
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
        self.codes.extend(assign_valid_fields(self.tree.nodes.get_mut(id).unwrap(), input));
    }

    /// A parent may be created by any change of the step, also a later one.
    fn require_parent(&mut self, input: &Value) -> bool {
        let known = input["parentId"].as_str().is_none_or(|parent| {
            self.before.nodes.contains_key(parent)
                || self.step.changes.iter().any(|change| change["create"]["id"] == parent)
        });
        self.require(known, "NOT_FOUND")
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
        }
        for (field, code) in
            [("externalId", "EXTERNAL_ID_TAKEN"), ("bufdirUnitId", "BUFDIR_UNIT_ID_TAKEN")]
        {
            let mut seen = BTreeSet::new();
            let mut values = tree.nodes.values().filter_map(|node| node[field].as_str());
            self.require(values.all(|value| seen.insert(value)), code);
        }
    }
}

/// Copies the valid fields of an input to a node, and returns the error codes of the invalid ones.
fn assign_valid_fields(node: &mut Value, input: &Value) -> ErrorCodes {
    let mut errors = ErrorCodes::new();
    for (field, value) in input.as_object().unwrap() {
        let error = match (field.as_str(), value.as_str()) {
            ("id" | "expectedVersion", _) => continue,
            ("name", Some(name)) if name.trim().is_empty() => "NAME_NOT_BLANK",
            ("externalId", Some(id)) if !(1..=255).contains(&id.chars().count()) => {
                "EXTERNAL_ID_LENGTH"
            }
            ("bufdirUnitId", Some(id)) if !is_bufdir_unit_id(id) => "BUFDIR_UNIT_ID_FORMAT",
            _ => {
                node[field] = value.clone();
                continue;
            }
        };
        errors.insert(error);
    }
    errors
}

fn is_bufdir_unit_id(id: &str) -> bool {
    let is_allowed =
        |(index, c): (usize, char)| c.is_ascii_alphanumeric() || index > 0 && "._-".contains(c);
    (1..=64).contains(&id.len()) && id.char_indices().all(is_allowed)
}

fn expect_str(value: &Value) -> &str {
    value.as_str().unwrap()
}
