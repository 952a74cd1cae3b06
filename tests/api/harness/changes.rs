//! Sends a single change through its own mutation, and asserts on the outcome.

use serde_json::{Value, json};

use super::{OUTCOME, Org, assert_stores_nothing};

/// Sends one change through its own mutation, as the operator, and returns its [`OUTCOME`].
#[track_caller]
pub fn send_change(org: &Org, change: &Value) -> Value {
    send_change_with(org, change, false, OUTCOME)
}

#[track_caller]
pub fn send_change_with(org: &Org, change: &Value, dry_run: bool, selection: &str) -> Value {
    let (kind, input) = change.as_object().unwrap().iter().next().unwrap();
    let organization = format!("organizationId: \"{}\"", org.id);
    let (field, input_type, extra_argument) = match kind.as_str() {
        "create" => ("nodeCreate", "NodeCreateInput", organization.as_str()),
        "update" => ("nodeUpdate", "NodeUpdateInput", ""),
        "move" => ("nodeMove", "NodeMoveInput", ""),
        "archive" => ("nodeArchive", "NodeRefInput", ""),
        "delete" => ("nodeDelete", "NodeRefInput", ""),
        "reorder" => ("childrenReorder", "ChildrenReorderInput", ""),
        "merge" => ("nodeMerge", "NodeMergeInput", ""),
        _ => panic!("not a change: {change}"),
    };
    let query = format!(
        "mutation($input: {input_type}!) {{
            {field}({extra_argument} input: $input, dryRun: {dry_run}) {{ {selection} }}
        }}"
    );
    org.operator.data(&query, json!({ "input": input }))[field].take()
}

/// Sends one change, asserts that it is applied, and returns its [`OUTCOME`].
#[track_caller]
pub fn assert_applied(org: &Org, change: &Value) -> Value {
    let outcome = send_change(org, change);
    assert_eq!(outcome["applied"], true, "{}", outcome["userErrors"]);
    outcome
}

/// Asserts that a change stores nothing and fails with exactly one error, and returns that error.
/// `expected` has the form `"CODE status field"`.
#[track_caller]
pub fn assert_refused(org: &Org, change: &Value, expected: &str) -> Value {
    let mut outcome = assert_stores_nothing(org, || send_change(org, change));
    assert_eq!(format_problems(&outcome["userErrors"]), [expected], "{change}");
    assert_eq!(outcome["applied"], false);
    assert_eq!(outcome["diffCount"], 0);
    outcome["userErrors"][0].take()
}

/// Formats each problem as `"CODE status field"`, followed by `" at INDEX"` if it has an index.
#[track_caller]
pub fn format_problems(list: &Value) -> Vec<String> {
    let format_problem = |problem: &Value| {
        let code = problem["code"].as_str().unwrap();
        let field = problem["field"].as_str().map(|field| format!(" {field}")).unwrap_or_default();
        let suffix =
            problem["index"].as_u64().map(|index| format!(" at {index}")).unwrap_or_default();
        format!("{code} {}{field}{suffix}", problem["status"])
    };
    list.as_array().unwrap().iter().map(format_problem).collect()
}

/// Adds fields to the input of a change, replacing any that it already has.
pub fn with_fields(mut change: Value, fields: Value) -> Value {
    let input = change.as_object_mut().unwrap().values_mut().next().unwrap();
    input.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    change
}
