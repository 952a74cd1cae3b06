//! What the database holds, read with plain SQL; and single calls whose outcome is held against it.

use std::{collections::HashMap, sync::Barrier, thread};

use serde_json::{Value, json};
use uuid::Uuid;

use crate::harness::*;

pub const NODES: &str = "organization_hierarchy_nodes";

pub const NORGE: &str = "
    Norge
      Vest
        Bergen
      Øst
        Oslo
          Sagene
";

#[derive(Debug, PartialEq)]
pub struct Row {
    pub id: Uuid,
    pub parent: Option<Uuid>,
    pub name: String,
    pub path: String,
    pub depth: i32,
    pub version: i32,
}

pub fn stored_rows(org: &Org) -> Vec<Row> {
    let db = &org.server.db;
    let sql = format!(
        "SELECT id, parent_node_id, name, path, depth, version FROM {NODES}
         WHERE organization_id = {} ORDER BY id",
        db.literal(&org.id)
    );
    let row = |row: &sea_orm::QueryResult| Row {
        id: row.try_get("", "id").unwrap(),
        parent: row.try_get("", "parent_node_id").unwrap(),
        name: row.try_get("", "name").unwrap(),
        path: row.try_get("", "path").unwrap(),
        depth: row.try_get("", "depth").unwrap(),
        version: row.try_get("", "version").unwrap(),
    };
    db.query(&sql).iter().map(row).collect()
}

#[track_caller]
pub fn assert_paths_follow_parents(org: &Org) {
    let rows = stored_rows(org);
    let by_id: HashMap<_, _> = rows.iter().map(|row| (row.id, row)).collect();
    for row in &rows {
        let parent = row.parent.map(|id| by_id[&id]);
        let (above, depth) = parent.map_or(("/", 0), |parent| (&parent.path, parent.depth + 1));
        assert_eq!(row.path, format!("{above}{}/", row.id), "the path of {}", row.name);
        assert_eq!(row.depth, depth, "the depth of {}", row.name);
    }
}

/// Asserts the tree that is served, and that the stored rows are those very nodes.
#[track_caller]
pub fn assert_stored(org: &Org, outline: &str) {
    org.assert_tree(&org.operator, outline);
    assert_paths_follow_parents(org);
    let read = org.read(&org.operator, "orgNodes { nodes { path name } }");
    let nodes = &read["orgNodes"]["nodes"];
    let mut served: Vec<_> = each(nodes, "path").into_iter().zip(each(nodes, "name")).collect();
    let mut stored: Vec<_> = stored_rows(org).into_iter().map(|row| (row.path, row.name)).collect();
    served.sort();
    stored.sort();
    assert_eq!(served, stored);
}

/// Asserts that `work` leaves the rows and the revision as they were.
#[track_caller]
pub fn storing_nothing<T>(org: &Org, work: impl FnOnce() -> T) -> T {
    let before = (org.revision(), stored_rows(org));
    let result = work();
    assert_eq!((org.revision(), stored_rows(org)), before, "something was stored");
    result
}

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

/// Fields of the named node, as the operator sees them.
#[track_caller]
pub fn read_node(org: &Org, name: &str, selection: &str) -> Value {
    let selection = format!("orgNode(id: \"{}\") {{ {selection} }}", org.node(name));
    org.read(&org.operator, &selection)["orgNode"].take()
}

#[track_caller]
pub fn names(nodes: &Value) -> Vec<String> {
    each(nodes, "name")
}

/// Runs `work(0)` to `work(count - 1)` on threads that start together.
pub fn at_once<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let start = Barrier::new(count);
    let run = |index| {
        start.wait();
        work(index)
    };
    thread::scope(|scope| {
        let threads: Vec<_> = (0..count).map(|index| scope.spawn(move || run(index))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
