//! Generates random steps, most of them valid, from a seed and the current tree.
//!
//! Values come from small pools, so that duplicate names, id conflicts and no-ops occur often.

use fastrand::Rng;
use serde_json::{Value, json};

use super::{Model, SORTED_NAMES, Step, naive::kind_and_input};

/// The first [`SINGLE_CHANGE_KINDS`] have a mutation of their own; the rest are batches, but for a revert.
pub const STEP_KINDS: [&str; 13] = [
    "create",
    "update",
    "move",
    "archive",
    "delete",
    "reorder",
    "merge",
    "affiliate",
    "mixed batch",
    "forward reference",
    "swap",
    "new root",
    "revert",
];
const SINGLE_CHANGE_KINDS: usize = 8;

/// Large enough for five levels, and small enough to compare after every step.
const TARGET_SIZE: usize = 14;

pub struct Generator {
    rng: Rng,
}

impl Generator {
    /// Node ids are derived from the seed, so organizations in one database need different seeds.
    pub fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed) }
    }

    pub fn next_step(&mut self, model: &Model) -> Step {
        let kind = match model.ids().len() {
            0 => "create",
            size if size < TARGET_SIZE && self.one_in(3) => "create",
            size if size > TARGET_SIZE && self.one_in(4) => "delete",
            _ => self.pick(&STEP_KINDS),
        };
        // Few random batches are fully valid, and valid ones test the most, so sometimes retry.
        let mut step = self.step_of_kind(kind, model);
        for _ in 0..self.pick(&[0, 0, 10]) {
            if model.apply_step(&step).is_err() {
                step = self.step_of_kind(kind, model);
            }
        }
        step
    }

    fn step_of_kind(&mut self, kind: &'static str, model: &Model) -> Step {
        let changes = match kind {
            "revert" => {
                let revision = model.revision + 1 - self.pick(&[0, 1, 1, 2, 3, 5, 8, 13]);
                return Step { dry_run: self.one_in(5), ..Step::revert(revision) };
            }
            "mixed batch" => self.mixed_batch(model),
            "forward reference" => self.forward_reference(model),
            "swap" => self.swap(model),
            "new root" => self.new_root(model),
            _ => vec![self.change(kind, model, &[])],
        };
        let batch = !STEP_KINDS[..SINGLE_CHANGE_KINDS].contains(&kind) || self.one_in(6);
        let expected_revision =
            (batch && self.one_in(5)).then(|| model.revision + self.pick(&[0, 0, 1]));
        Step { kind, changes, batch, dry_run: self.one_in(5), expected_revision }
    }

    /// A batch whose later changes often target the same nodes as its earlier ones.
    fn mixed_batch(&mut self, model: &Model) -> Vec<Value> {
        let (mut changes, mut touched) = (Vec::new(), Vec::new());
        for _ in 0..self.rng.usize(2..=5) {
            let kind = self.pick(&STEP_KINDS[..SINGLE_CHANGE_KINDS]);
            let change = self.change(kind, model, &touched);
            touched.extend(kind_and_input(&change).1["id"].as_str().map(String::from));
            changes.push(change);
        }
        changes
    }

    /// Puts a new node and an existing one under a parent that the last change creates.
    fn forward_reference(&mut self, model: &Model) -> Vec<Value> {
        let (parent, child) = (self.new_id(), self.new_id());
        let (moved, grandparent) = (self.node(model, &[]), self.node(model, &[]));
        vec![
            self.create(&child, Some(&parent)),
            json!({ "move": { "id": moved, "parentId": parent } }),
            self.create(&parent, Some(&grandparent)),
        ]
    }

    /// Swaps a unique value, or the parents, of two nodes.
    fn swap(&mut self, model: &Model) -> Vec<Value> {
        let (kind, field) = self.pick(&[
            ("update", "externalId"),
            ("update", "externalId"),
            ("update", "bufdirUnitId"),
            ("move", "parentId"),
        ]);
        let (a, b) = (self.node(model, &[]), self.node(model, &[]));
        let copy_field =
            |to: &str, from: &str| json!({ kind: { "id": to, field: model.node(from)[field] } });
        vec![copy_field(&a, &b), copy_field(&b, &a)]
    }

    /// Puts the root under a new node, or under one of its own descendants.
    fn new_root(&mut self, model: &Model) -> Vec<Value> {
        let (id, make_root) = if self.rng.bool() {
            let id = self.new_id();
            (id.clone(), self.create(&id, None))
        } else {
            let id = self.node(model, &[]);
            (id.clone(), json!({ "move": { "id": id, "parentId": null } }))
        };
        let old_root = model.children(None)[0];
        let mut changes = vec![make_root, json!({ "move": { "id": old_root, "parentId": id } })];
        self.rng.shuffle(&mut changes);
        changes
    }

    fn change(&mut self, kind: &str, model: &Model, touched: &[String]) -> Value {
        let id = self.node(model, touched);
        let has_parent = !model.ids().is_empty() && !self.one_in(12);
        let parent = has_parent.then(|| self.node(model, touched));
        let mut input = match kind {
            "create" if self.one_in(8) => return self.repeat_create(model, &id),
            "create" => {
                let id = self.new_id();
                let mut create = self.create(&id, parent.as_deref());
                if self.one_in(4) {
                    create["create"]["affiliationId"] = self.node(model, touched).into();
                }
                return create;
            }
            "reorder" => return self.reorder(model, &id),
            "update" => self.random_values(),
            "affiliate" => json!({ "affiliationId": parent }),
            "merge" => json!({ "intoId": self.node(model, touched) }),
            "move" if self.one_in(3) => {
                json!({ "parentId": parent, "sortOrder": self.rng.i32(-1..3) })
            }
            "move" => json!({ "parentId": parent }),
            _ => json!({}),
        };
        if self.one_in(4) {
            let version = model.node(&id)["version"].as_i64().unwrap_or(1);
            input["expectedVersion"] = (version + self.pick(&[0, 0, 1])).into();
        }
        input["id"] = id.into();
        json!({ if kind == "affiliate" { "update" } else { kind }: input })
    }

    fn create(&mut self, id: &str, parent: Option<&str>) -> Value {
        let mut input = json!({
            "id": id, "parentId": parent, "name": self.pick(&SORTED_NAMES), "nodeType": "LOCAL_CHAPTER",
        });
        input.as_object_mut().unwrap().append(self.random_values().as_object_mut().unwrap());
        json!({ "create": input })
    }

    /// A create for an existing id, with either the same values or different ones.
    fn repeat_create(&mut self, model: &Model, id: &str) -> Value {
        let mut input = model.node(id).clone();
        if input.is_null() || self.rng.bool() {
            return self.create(id, input["parentId"].as_str());
        }
        input.as_object_mut().unwrap().remove("version");
        input["id"] = id.into();
        json!({ "create": input })
    }

    fn reorder(&mut self, model: &Model, child: &str) -> Value {
        let parent = model.node(child)["parentId"].as_str().unwrap_or(child);
        let mut children = model.children(Some(parent));
        self.rng.shuffle(&mut children);
        match self.rng.u8(..12) {
            0 => drop(children.pop()),
            1 => children.push(child),
            2 => children.push(parent),
            _ => {}
        }
        json!({ "reorder": { "parentId": parent, "childIds": children } })
    }

    /// A random subset of a node's fields, occasionally with an invalid value.
    fn random_values(&mut self) -> Value {
        let pools = json!({
            "name": SORTED_NAMES,
            "nodeType": ["FEDERATION", "NATIONAL_ASSOCIATION", "REGION", "DISTRICT", "GROUP"],
            "displayNameOverride": [null, "Laget", "Vårt lag"],
            "externalId": [null, "0301", "301", "a", "A", "blå", "x-1", "x-2", "x-3", "å".repeat(255)],
            "bufdirUnitId": [null, null, "1001", "1002", "1003", "u.4", "U.4", "u_5-b"],
            "sortOrder": [-1, 0, 1, 2],
            "status": ["ACTIVE", "ACTIVE", "INACTIVE", "ARCHIVED"],
            "metadata": [null, { "email": "lag@example.org" }, [1, 2.5, null], "tekst"],
        });
        let mut values = json!({});
        for (field, pool) in pools.as_object().unwrap() {
            if self.one_in(3) {
                values[field] = self.rng.choice(pool.as_array().unwrap()).unwrap().clone();
            }
        }
        match self.rng.u8(..20) {
            0 => values["name"] = " ".into(),
            1 => values["externalId"] = "å".repeat(256).into(),
            2 => values["bufdirUnitId"] = "-1 001".into(),
            _ => {}
        }
        values
    }

    /// Picks a node in the tree, a node that the batch has touched, or rarely a nonexistent id.
    fn node(&mut self, model: &Model, touched: &[String]) -> String {
        let ids = model.ids();
        if !touched.is_empty() && self.rng.bool() {
            self.pick(touched)
        } else if ids.is_empty() || self.one_in(25) {
            self.new_id()
        } else {
            self.pick(&ids).into()
        }
    }

    fn new_id(&mut self) -> String {
        uuid::Builder::from_random_bytes(self.rng.u128(..).to_be_bytes()).into_uuid().to_string()
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, n: u8) -> bool {
        self.rng.u8(..n) == 0
    }
}
