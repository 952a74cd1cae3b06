//! Model-based test: after each random change, the responses and the stored rows must match a naive
//! model.
//!
//! Other tests can drive a tree the same way: get a [`Step`] from a [`Generator`], send it, and
//! update the model with [`Model::apply_step`].

mod draft;
mod generator;
mod naive;
mod step;

use std::collections::BTreeSet;

use serde_json::{Value, json};
use uuid::Uuid;

pub use self::{
    generator::{Generator, STEP_KINDS},
    naive::{Model, SORTED_NAMES, STATE_FIELDS},
    step::Step,
};
use crate::harness::{Org, Server, field_values, user_error_codes};

const SEEDS: [u64; 3] = [1, 2, 3];
const STEPS: usize = 220;

#[test]
fn random_changes_agree_with_the_naive_model() {
    let server = Server::start();
    let mut covered = BTreeSet::new();
    for seed in SEEDS {
        println!("seed {seed}");
        let org = server.org("");
        let mut generator = Generator::new(seed);
        let mut model = Model::default();
        for number in 0..STEPS {
            let step = generator.next_step(&model);
            let context = format!("seed {seed}, step {number}: {}", json!(step.changes));
            let payload = step.send(&org, &payload_fields());
            match model.apply_step(&step) {
                Ok(next) => {
                    assert_accepted(&step, &payload, &model, &next, &context);
                    assert_diff(&payload, model.diff(&next), &context);
                    if !step.dry_run {
                        model = next;
                    }
                }
                Err(codes) => assert_refused(&payload, &codes, &context),
            }
            assert_eq!(
                org.read(&org.operator, &tree_fields()),
                expected_tree(&model, model.revision),
                "{context}"
            );
            assert_stored(&org, &model, &context);
            covered.extend(covered_cases(&step, &payload));
        }
        assert_eq!(org.read(&org.operator, "integrity { message }")["integrity"], json!([]));
    }
    let missed: Vec<_> = required_cases().filter(|case| !covered.contains(case)).collect();
    assert!(missed.is_empty(), "the seeds never produced {missed:?}");
}

/// The trees are compared with each other, and not with the model, which only follows along.
#[test]
fn any_step_followed_by_its_revert_gives_the_earlier_tree() {
    let server = Server::start();
    let (org, mut generator, mut model) = (server.org(""), Generator::new(4), Model::default());
    let fields = STATE_FIELDS.replace("version", "id createdAt createdBy");
    let read_tree = || org.read(&org.operator, &format!("orgNodes {{ nodes {{ {fields} }} }}"));
    let apply = |model: &Model, step: &Step| {
        assert_eq!(step.send(&org, "userErrors { message }")["userErrors"], json!([]), "{step:?}");
        (model.apply_step(step).unwrap(), read_tree())
    };
    let (mut reverted, mut earlier) = (BTreeSet::new(), read_tree());
    for _ in 0..2 * STEPS {
        let step = Step { dry_run: false, ..generator.next_step(&model) };
        if !model.apply_step(&step).is_ok_and(|next| next.revision > model.revision) {
            continue;
        }
        let (changed, later) = apply(&model, &step);
        let (undone, tree) = apply(&changed, &Step::revert(changed.revision));
        assert_eq!(tree, earlier, "the revert of {step:?}");
        (model, earlier) = apply(&undone, &Step::revert(undone.revision));
        assert_eq!(earlier, later, "the revert of the revert of {step:?}");
        reverted.insert(step.kind);
    }
    assert_eq!(reverted, STEP_KINDS.into(), "the seed leaves out a kind of step");
}

fn tree_fields() -> String {
    format!("revision orgNodes {{ nodes {{ id {STATE_FIELDS} }} }}")
}

fn payload_fields() -> String {
    let tree = tree_fields();
    format!(
        "applied userErrors {{ code message }} orgNode {{ id }}
        organization {{ {tree} }} preview {{ {tree} }}
        diffCount diff {{ kind nodeId changedFields before {{ {STATE_FIELDS} }} after {{ {STATE_FIELDS} }} }}"
    )
}

fn expected_tree(model: &Model, revision: i64) -> Value {
    json!({ "revision": revision, "orgNodes": { "nodes": model.rows() } })
}

fn assert_accepted(step: &Step, payload: &Value, before: &Model, after: &Model, context: &str) {
    assert_eq!(payload["userErrors"], json!([]), "{context}");
    assert_eq!(payload["applied"], !step.dry_run, "{context}");
    let (organization, preview) = match step.dry_run {
        true => (Value::Null, expected_tree(after, before.revision)),
        false => (expected_tree(after, after.revision), Value::Null),
    };
    assert_eq!(payload["organization"], organization, "{context}");
    assert_eq!(payload["preview"], preview, "{context}");

    let node = match naive::kind_and_input(&step.changes[0]) {
        _ if step.batch || step.dry_run => &Value::Null,
        ("delete" | "revert", _) => &Value::Null,
        ("reorder", input) => &input["parentId"],
        (_, input) => &input["id"],
    };
    assert_eq!(&payload["orgNode"]["id"], node, "{context}");
}

/// The server may return fewer codes than the model: it does not report a change that fails only
/// because another change failed.
fn assert_refused(payload: &Value, codes: &naive::ErrorCodes, context: &str) {
    let actual = user_error_codes(payload);
    assert!(
        !actual.is_empty() && actual.iter().all(|code| codes.contains(code.as_str())),
        "expected some of {codes:?}, got {}; {context}",
        payload["userErrors"]
    );
    assert_eq!(payload["applied"], false, "{context}");
    for field in ["orgNode", "organization", "preview"] {
        assert_eq!(payload[field], Value::Null, "{field}; {context}");
    }
    assert_diff(payload, Vec::new(), context);
}

fn assert_diff(payload: &Value, expected: Vec<Value>, context: &str) {
    let mut diff = payload["diff"].as_array().unwrap().clone();
    for (position, entry) in diff.iter().enumerate().filter(|(_, entry)| entry["kind"] != "DELETED")
    {
        let parent = &entry["after"]["parentId"];
        assert!(
            diff[position..].iter().all(|later| later["nodeId"] != *parent),
            "parents first; {context}"
        );
    }
    assert!(diff.is_sorted_by_key(|entry| entry["kind"] == "DELETED"), "deletes last; {context}");

    for entry in &mut diff {
        let reported = entry.as_object_mut().unwrap().remove("changedFields").unwrap();
        if entry["before"].is_object() && entry["after"].is_object() {
            let reported = reported.as_array().unwrap().iter().filter_map(Value::as_str);
            let changed = naive::changed_fields(&entry["before"], &entry["after"]);
            assert_eq!(reported.collect::<BTreeSet<_>>(), changed, "{context}");
        }
    }
    diff.sort_by_key(|entry| entry["nodeId"].to_string());
    assert_eq!(diff, expected, "{context}");
    assert_eq!(payload["diffCount"], expected.len(), "{context}");
}

fn assert_stored(org: &Org, model: &Model, context: &str) {
    let db = &org.server.db;
    let rows = db.query(&format!(
        "SELECT id, parent_node_id, node_type, name, display_name, external_id, bufdir_unit_id,
            sort_order, status, CAST(metadata AS text) AS metadata, affiliation_id, path, depth, version
        FROM organization_hierarchy_nodes WHERE organization_id = {}",
        db.uuid_literal(&org.id)
    ));
    assert_eq!(rows.len(), model.ids().len(), "stored rows; {context}");
    for row in rows {
        let id = |column| row.try_get::<Option<Uuid>>("", column).unwrap();
        let text = |column| row.try_get::<Option<String>>("", column).unwrap();
        let number = |column| row.try_get::<i32>("", column).unwrap();
        let stored = json!({
            "parentId": id("parent_node_id"),
            "nodeType": text("node_type"),
            "name": text("name"),
            "displayNameOverride": text("display_name"),
            "externalId": text("external_id"),
            "bufdirUnitId": text("bufdir_unit_id"),
            "sortOrder": number("sort_order"),
            "status": text("status"),
            "metadata": text("metadata").map(|json| json.parse::<Value>().unwrap()),
            "affiliationId": id("affiliation_id"),
            "path": text("path"),
            "depth": number("depth"),
            "version": number("version"),
        });
        let mut expected = model.state(&id("id").unwrap().to_string());
        for field in ["nodeType", "status"] {
            expected[field] = expected[field].as_str().map(str::to_lowercase).into();
        }
        assert_eq!(stored, expected, "stored row; {context}");
    }
}

/// The cases that a step exercised, named as in [`required_cases`].
fn covered_cases(step: &Step, payload: &Value) -> Vec<String> {
    let mut covered = user_error_codes(payload);
    let outcome = match () {
        () if !covered.is_empty() => "refused",
        () if payload["diffCount"] == 0 => return vec!["no-op".into()],
        () => "accepted",
    };
    covered.push(format!("{} {outcome}", if step.dry_run { "dry run" } else { step.kind }));
    covered.extend(field_values(&payload["diff"], "kind"));
    covered
}

/// The cases that the seeds must exercise, so that the test cannot silently lose coverage.
fn required_cases() -> impl Iterator<Item = String> {
    let others = "no-op CREATED DELETED MOVED UPDATED PATH_CHANGED
        NAME_NOT_BLANK EXTERNAL_ID_LENGTH BUFDIR_UNIT_ID_FORMAT ROOT_NODE_NO_PARENT
        NO_CIRCULAR_REFERENCE DELETE_REQUIRES_NO_CHILDREN DEPTH_LIMIT ID_TAKEN EXTERNAL_ID_TAKEN
        BUFDIR_UNIT_ID_TAKEN STALE INVALID_VALUE NOT_FOUND AFFILIATION_INVALID NODE_HAS_AFFILIATES";
    (STEP_KINDS.into_iter().chain(["dry run"]))
        .flat_map(|kind| [format!("{kind} accepted"), format!("{kind} refused")])
        .chain(others.split_whitespace().map(String::from))
}
