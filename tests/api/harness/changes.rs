//! Sends a single change through its own mutation, and asserts on the outcome.

use serde_json::{Value, json};

use super::{OUTCOME, Org, storing_nothing};

/// Sends one change through its own mutation, as the operator, and gives its [`OUTCOME`].
#[track_caller]
pub fn single(org: &Org, change: &Value) -> Value {
    single_with(org, change, false, OUTCOME)
}

#[track_caller]
pub fn single_with(org: &Org, change: &Value, dry_run: bool, selection: &str) -> Value {
    let (kind, input) = change.as_object().unwrap().iter().next().unwrap();
    let organization = format!("organizationId: \"{}\"", org.id);
    let (field, input_type, more) = match kind.as_str() {
        "create" => ("nodeCreate", "NodeCreateInput", organization.as_str()),
        "update" => ("nodeUpdate", "NodeUpdateInput", ""),
        "move" => ("nodeMove", "NodeMoveInput", ""),
        "archive" => ("nodeArchive", "NodeRefInput", ""),
        "delete" => ("nodeDelete", "NodeRefInput", ""),
        "reorder" => ("childrenReorder", "ChildrenReorderInput", ""),
        _ => panic!("not a change: {change}"),
    };
    let query = format!(
        "mutation($input: {input_type}!) {{
            {field}({more} input: $input, dryRun: {dry_run}) {{ {selection} }}
        }}"
    );
    org.operator.data(&query, json!({ "input": input }))[field].take()
}

/// Sends one change that must be applied, and gives its [`OUTCOME`].
#[track_caller]
pub fn assert_applied(org: &Org, change: &Value) -> Value {
    let outcome = single(org, change);
    assert_eq!(outcome["applied"], true, "{}", outcome["userErrors"]);
    outcome
}

/// Asserts that a change stores nothing and has one problem, `"CODE status field"`. Gives it.
#[track_caller]
pub fn assert_refused(org: &Org, change: &Value, expected: &str) -> Value {
    let mut outcome = storing_nothing(org, || single(org, change));
    assert_eq!(problems(&outcome["userErrors"]), [expected], "{change}");
    assert_eq!(outcome["applied"], false);
    assert_eq!(outcome["diffCount"], 0);
    outcome["userErrors"][0].take()
}

/// Each problem as `"CODE status field"`, followed by `" at INDEX"` if it has one.
#[track_caller]
pub fn problems(list: &Value) -> Vec<String> {
    let line = |problem: &Value| {
        let code = problem["code"].as_str().unwrap();
        let field = problem["field"].as_str().map(|field| format!(" {field}")).unwrap_or_default();
        let at = problem["index"].as_u64().map(|index| format!(" at {index}")).unwrap_or_default();
        format!("{code} {}{field}{at}", problem["status"])
    };
    list.as_array().unwrap().iter().map(line).collect()
}

/// The change with more fields in its input.
pub fn with(mut change: Value, fields: Value) -> Value {
    let input = change.as_object_mut().unwrap().values_mut().next().unwrap();
    input.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    change
}
