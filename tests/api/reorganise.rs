//! Merges, reverts, plans and affiliations.

mod affiliate_access;
mod affiliations;
mod files;
mod merge;
mod plan_rights;
mod plans;
mod revert;
mod revert_rights;
mod schedule;

use serde_json::{Value, json};

use crate::harness::*;

const PLAN: &str = "plan { id version title changes applyAt status revision savedBy { subject } }
    userErrors { code status field index message }";

/// Two regions beside two associations. Tur Oslo and Kor Oslo are affiliated with Øst, and Tur Bergen with Vest.
fn federation(server: &Server) -> Org<'_> {
    let org = server.org(
        "
        Norge
          Kor
            Kor Oslo
          Tur
            Tur Bergen
            Tur Oslo
              Barnegruppa
          Vest
          Øst
            Viken
        ",
    );
    let ties = [("Tur Oslo", "Øst"), ("Kor Oslo", "Øst"), ("Tur Bergen", "Vest")];
    org.change(&ties.map(|(name, other)| org.affiliate(name, Some(other))));
    org
}

/// Applies the changes as `caller`, and gives the new revision.
#[track_caller]
fn commit(org: &Org, caller: &Client, changes: &[Value]) -> i64 {
    assert_eq!(org.apply(caller, changes)["userErrors"], json!([]));
    org.revision()
}

#[track_caller]
fn revert(org: &Org, caller: &Client, revision: i64) -> Value {
    let query = format!(
        "mutation {{ revisionRevert(organizationId: {:?}, revision: {revision}) {{ {OUTCOME} }} }}",
        org.id
    );
    caller.data(&query, json!({}))["revisionRevert"].take()
}

/// The refusals of a payload, as `"CODE status field"`.
#[track_caller]
fn refusals(payload: &Value) -> Vec<String> {
    format_problems(&payload["userErrors"])
}

/// `input` is a `PlanInput`. It needs no organization, and no title.
#[track_caller]
pub fn save_plan(org: &Org, caller: &Client, mut input: Value) -> Value {
    input["organizationId"] = json!(org.id);
    input.as_object_mut().unwrap().entry("title").or_insert("A plan".into());
    let query = format!("mutation($input: PlanInput!) {{ planSave(input: $input) {{ {PLAN} }} }}");
    caller.data(&query, json!({ "input": input }))["planSave"].take()
}

/// Saves a draft, and gives it.
#[track_caller]
fn draft(org: &Org, caller: &Client, changes: &[Value]) -> Value {
    let mut saved = save_plan(org, caller, json!({ "changes": changes }));
    assert_eq!(saved["userErrors"], json!([]));
    saved["plan"].take()
}

#[track_caller]
fn apply_plan(caller: &Client, plan: &Value) -> Value {
    let query = format!("mutation($id: ID!) {{ planApply(id: $id) {{ {OUTCOME} }} }}");
    caller.data(&query, json!({ "id": plan["id"] }))["planApply"].take()
}

#[track_caller]
fn plan_titles(org: &Org, caller: &Client) -> Vec<String> {
    field_values(&org.read(caller, "plans { title }")["plans"], "title")
}

/// Of the nodes in the caller's scope, depth first.
#[track_caller]
fn names_in_scope(org: &Org, caller: &Client) -> Vec<String> {
    node_names(&org.read(caller, "orgNodes { nodes { name } }")["orgNodes"]["nodes"])
}

#[track_caller]
fn affiliation_of(org: &Org, name: &str) -> Value {
    read_node(org, name, "affiliation { name }")["affiliation"]["name"].take()
}
