//! Real trees, from public files in the folder that `ORGTREE_SAMPLES` names.

use std::{env, path::Path};

use serde_json::{Value, json};

use crate::{harness::*, stored::*};

const BO: &str = "O6uvpzGd5pu";
const WESTERN_AREA: &str = "at6UHUQatSo";
const ADONKIA: &str = "Rp268JB6Ne4";

/// A create for each row, in the file's own order, where many stand before their parents.
fn sierra_leone(org: &Org) -> Vec<Value> {
    let folder = env::var_os("ORGTREE_SAMPLES").expect("ORGTREE_SAMPLES is not set");
    let file = Path::new(&folder).join("sierra-leone-health-units.csv");
    let mut reader = csv::Reader::from_path(file).unwrap();
    let column = |name| reader.headers().unwrap().iter().position(|header| header == name).unwrap();
    let [uid, name, path] = ["ou_uid", "ou_name", "path"].map(column);
    let create = |row: csv::StringRecord| {
        let parent = row[path].rsplit('/').nth(1).filter(|parent| !parent.is_empty());
        with(org.create(&row[uid], parent), json!({ "name": row[name], "externalId": row[uid] }))
    };
    reader.records().map(Result::unwrap).map(create).collect()
}

#[test]
#[ignore = "needs ORGTREE_SAMPLES"]
fn sierra_leone_loads_in_one_batch_and_bo_moves_under_western_area() {
    let server = Server::start();
    let org = server.org("");
    let size = |uid| read_node(&org, uid, "subtree { totalCount }")["subtree"]["totalCount"].take();
    let at_depth = |depth: usize| {
        let selection = format!("orgNodes(filter: {{ depth: [{depth}] }}) {{ totalCount }}");
        org.read(&org.operator, &selection)["orgNodes"]["totalCount"].take()
    };

    assert_eq!(org.change(&sierra_leone(&org))["diffCount"], 1332);
    assert_eq!([0, 1, 2, 3, 4].map(at_depth), [1, 13, 152, 1166, 0]);
    assert_eq!([BO, WESTERN_AREA].map(size), [141, 107]);
    let selection = format!(r#"orgNode(externalId: "{ADONKIA}") {{ name ancestors {{ name }} }}"#);
    let adonkia = org.read(&org.operator, &selection)["orgNode"].take();
    assert_eq!(adonkia["name"], "Adonkia CHP");
    assert_eq!(
        names(&adonkia["ancestors"]),
        ["Sierra Leone", "Western Area", "Rural Western Area"]
    );
    assert_paths_follow_parents(&org);

    assert_eq!(assert_applied(&org, &org.move_under(BO, WESTERN_AREA))["diffCount"], 141);
    assert_eq!(size(WESTERN_AREA), 248);
    let rows = stored_rows(&org);
    assert_eq!(rows.len(), 1332);
    let western_area = org.node(WESTERN_AREA);
    assert_eq!(rows.iter().filter(|row| row.path.contains(&western_area)).count(), 248);
    assert_paths_follow_parents(&org);
    let check = server.db.run(&["check"]);
    assert_eq!(check.status, 0, "{check:?}");
}
