//! Reads the node table with plain SQL, and asserts on what is stored.

use std::collections::HashMap;

use uuid::Uuid;

use super::{Org, field_values};

pub const NODES_TABLE: &str = "organization_hierarchy_nodes";

#[derive(Debug, PartialEq)]
pub struct NodeRow {
    pub id: Uuid,
    pub parent: Option<Uuid>,
    pub name: String,
    pub path: String,
    pub depth: i32,
    pub version: i32,
}

pub fn stored_rows(org: &Org) -> Vec<NodeRow> {
    let db = &org.server.db;
    let sql = format!(
        "SELECT id, parent_node_id, name, path, depth, version FROM {NODES_TABLE}
         WHERE organization_id = {} ORDER BY id",
        db.uuid_literal(&org.id)
    );
    let row = |row: &sea_orm::QueryResult| NodeRow {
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
        let (parent_path, depth) =
            parent.map_or(("/", 0), |parent| (&parent.path, parent.depth + 1));
        assert_eq!(row.path, format!("{parent_path}{}/", row.id), "the path of {}", row.name);
        assert_eq!(row.depth, depth, "the depth of {}", row.name);
    }
}

/// Asserts that the served tree matches the outline, and that the stored rows match that tree.
#[track_caller]
pub fn assert_stored_tree(org: &Org, outline: &str) {
    org.assert_tree(&org.operator, outline);
    assert_paths_follow_parents(org);
    let read = org.read(&org.operator, "orgNodes { nodes { path name } }");
    let nodes = &read["orgNodes"]["nodes"];
    let mut served: Vec<_> =
        field_values(nodes, "path").into_iter().zip(field_values(nodes, "name")).collect();
    let mut stored: Vec<_> = stored_rows(org).into_iter().map(|row| (row.path, row.name)).collect();
    served.sort();
    stored.sort();
    assert_eq!(served, stored);
}

/// Asserts that `work` leaves the rows and the revision as they were.
#[track_caller]
pub fn assert_stores_nothing<T>(org: &Org, work: impl FnOnce() -> T) -> T {
    let before = (org.revision(), stored_rows(org));
    let result = work();
    assert_eq!((org.revision(), stored_rows(org)), before, "something was stored");
    result
}
