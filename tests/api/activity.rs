//! Activities, their distribution over the tree, and the Bufdir report.

mod distribution;
mod import;
pub mod naive;
mod races;
mod random;
mod recording;
mod report;
pub mod report_output;
mod scope;
mod upload;

use serde_json::{Value, json};

use crate::harness::*;

pub const YEAR: &str = r#"from: "2026-01-01", to: "2026-12-31""#;
const TOTALS: &str = "{ count participants minutes }";
const TOTALS_FIELDS: [&str; 3] = ["count", "participants", "minutes"];

/// The root is Bufdir unit `R` and chapter A is unit `U`. Each count is a power of two, so a sum
/// identifies the activities in it.
pub fn example_org(server: &Server) -> Org<'_> {
    let org = server.org("Root\n  Region\n    A\n    B");
    org.change(&[
        org.update("Root", json!({ "bufdirUnitId": "R", "externalId": "root" })),
        org.update("A", json!({ "bufdirUnitId": "U", "externalId": "a" })),
    ]);
    store_one_activity_per_node(&org, &["Root", "Region", "A", "B"]);
    org
}

/// The counts are 1, 2, 4 and so on. Each activity has its node's name as its external id.
fn store_one_activity_per_node(org: &Org, nodes: &[&str]) {
    let entries =
        nodes.iter().enumerate().map(|(index, node)| activity_input(org, node, node, 1 << index));
    store_activities(org, &entries.collect::<Vec<_>>());
}

/// An `ActivityInput` within [`YEAR`].
pub fn activity_input(org: &Org, id: &str, node: &str, count: i64) -> Value {
    json!({
        "externalId": id, "nodeId": org.node(node), "kind": "visit", "occurredOn": "2026-06-15",
        "count": count, "participants": count * 10, "minutes": count * 100,
    })
}

/// The totals of entries whose counts add up to this.
fn expected_totals(count: i64) -> Value {
    json!({ "count": count, "participants": count * 10, "minutes": count * 100 })
}

pub fn activity_on(org: &Org, id: &str, node: &str, count: i64, day: &str) -> Value {
    set_field(activity_input(org, id, node, count), "occurredOn", day)
}

pub fn set_field(mut entry: Value, field: &str, value: impl Into<Value>) -> Value {
    entry[field] = value.into();
    entry
}

#[track_caller]
pub fn record_activities(org: &Org, caller: &Client, source: &str, entries: &[Value]) -> Value {
    let query = "mutation($org: ID!, $source: String!, $entries: [ActivityInput!]!) {
        activitiesRecord(organizationId: $org, source: $source, activities: $entries) {
            affected userErrors { code message index }
        }
    }";
    let variables = json!({ "org": org.id, "source": source, "entries": entries });
    caller.data(query, variables)["activitiesRecord"].take()
}

/// Records as the operator from the source `app`, asserts success, and returns `affected`.
#[track_caller]
pub fn store_activities(org: &Org, entries: &[Value]) -> Value {
    let mut payload = record_activities(org, &org.operator, "app", entries);
    assert_eq!(payload["userErrors"], json!([]));
    payload["affected"].take()
}

#[track_caller]
pub fn delete_activities(org: &Org, caller: &Client, source: &str, ids: &[&str]) -> Value {
    let query = "mutation($org: ID!, $source: String!, $ids: [String!]!) {
        activitiesDelete(organizationId: $org, source: $source, externalIds: $ids) {
            affected userErrors { code message index }
        }
    }";
    let variables = json!({ "org": org.id, "source": source, "ids": ids });
    caller.data(query, variables)["activitiesDelete"].take()
}

/// Each of a payload's `userErrors` as `"INDEX CODE"`.
#[track_caller]
pub fn indexed_error_codes(payload: &Value) -> Vec<String> {
    let pairs =
        field_values(&payload["userErrors"], "index").into_iter().zip(user_error_codes(payload));
    pairs.map(|(index, code)| format!("{index} {code}")).collect()
}

/// Selects all of a `BufdirReport`.
pub fn report_fields() -> String {
    format!(
        "{{
            units {{
                bufdirUnitId orgNode {{ name }} totals {TOTALS} byKind {{ kind totals {TOTALS} }}
                contributors {{ orgNode {{ name }} totals {TOTALS} }}
            }}
            reportedAbove {TOTALS} unassigned {TOTALS} total {TOTALS}
        }}"
    )
}

fn report_selection(org: &Org, subtree: Option<&str>) -> String {
    format!(
        "bufdirReport({YEAR}, subtree: {}) {}",
        json!(subtree.map(|name| org.node(name))),
        report_fields()
    )
}

/// Fields of the organization, today or as of a revision.
#[track_caller]
pub fn read_as_of(org: &Org, caller: &Client, revision: Option<i64>, selection: &str) -> Value {
    let Some(revision) = revision else { return org.read(caller, selection) };
    org.read(caller, &format!("asOf(revision: {revision}) {{ {selection} }}"))["asOf"].take()
}

/// Reads the report for [`YEAR`], and asserts that its parts add up to its totals.
#[track_caller]
pub fn read_report(
    org: &Org,
    caller: &Client,
    revision: Option<i64>,
    subtree: Option<&str>,
) -> Value {
    let report =
        read_as_of(org, caller, revision, &report_selection(org, subtree))["bufdirReport"].take();
    for field in TOTALS_FIELDS {
        let value_of = |totals: &Value| totals[field].as_i64().unwrap();
        let sum = |parts: &Value| {
            as_list(parts).iter().map(|part| value_of(&part["totals"])).sum::<i64>()
        };
        let remainder = value_of(&report["reportedAbove"]) + value_of(&report["unassigned"]);
        assert_eq!(sum(&report["units"]) + remainder, value_of(&report["total"]), "{report}");
        for unit in as_list(&report["units"]) {
            let splits = [sum(&unit["byKind"]), sum(&unit["contributors"])];
            assert_eq!(splits, [value_of(&unit["totals"]); 2], "{unit}");
        }
    }
    report
}

/// A report's counts as `"R 11, U 4, total 15"`. Omits `reportedAbove` and `unassigned` when zero.
#[track_caller]
pub fn report_counts(report: &Value) -> String {
    let units = as_list(&report["units"]).iter();
    let units = units.map(|unit| (unit["bufdirUnitId"].as_str().unwrap(), &unit["totals"]));
    let remainder = ["reportedAbove", "unassigned"].map(|part| (part, &report[part]));
    let remainder = remainder.into_iter().filter(|(_, totals)| totals["count"] != 0);
    let parts = units.chain(remainder).chain([("total", &report["total"])]);
    parts.map(|(part, totals)| format!("{part} {}", totals["count"])).collect::<Vec<_>>().join(", ")
}

/// The [`report_counts`] for the whole current tree, read as the operator.
#[track_caller]
pub fn current_report_counts(org: &Org) -> String {
    report_counts(&read_report(org, &org.operator, None, None))
}

/// Reads fields of the organization that must fail, and returns the error code.
#[track_caller]
pub fn read_error_code(org: &Org, caller: &Client, selection: &str) -> String {
    caller.error_code(&format!("{{ organization(id: {:?}) {{ {selection} }} }}", org.id), json!({}))
}

#[track_caller]
pub fn as_list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("not a list: {value}"))
}
