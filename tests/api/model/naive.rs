//! A slow, simple reference implementation of the tree.
//!
//! Only parent pointers are stored. Paths, depths, order and diffs are recomputed on demand, and no
//! code is shared with the server.

use std::{
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
};

use serde_json::{Value, json};

use super::{Step, draft};

/// In Norwegian collation order. The model has no collator, so it sorts by position in this list.
pub const SORTED_NAMES: [&str; 8] = ["Alta", "bodø", "Hamar", "Voss", "Ærøy", "Ørsta", "Øst", "Ås"];

/// The fields of a `NodeState` that a model predicts.
pub const STATE_FIELDS: &str = "parentId nodeType name displayNameOverride externalId bufdirUnitId
    sortOrder status metadata affiliationId path depth version";

pub type ErrorCodes = BTreeSet<&'static str>;

pub type Nodes = BTreeMap<String, Value>;

#[derive(Clone, Default)]
pub struct Model {
    pub revision: i64,
    /// The fields of each node's `NodeCreateInput` and its version, by id.
    pub(super) nodes: Nodes,
    /// By revision, the nodes before and after it.
    pub(super) history: BTreeMap<i64, Rc<[Nodes; 2]>>,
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
        let mut next = draft::apply(self, step)?;
        let diff = self.diff(&next);
        next.revision += i64::from(!diff.is_empty());
        for entry in diff {
            // A new node has its version already.
            if let Some(node) = next.nodes.get_mut(expect_str(&entry["nodeId"]))
                && let Some(version) = entry["before"]["version"].as_i64()
            {
                node["version"] = (version + 1).into();
            }
        }
        if next.revision > self.revision {
            next.history.insert(next.revision, Rc::new([self.nodes.clone(), next.nodes.clone()]));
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

pub fn expect_str(value: &Value) -> &str {
    value.as_str().unwrap()
}
