//! Files that are accepted with a warning, because they probably contain a mistake.

use serde_json::Value;

use crate::harness::{Database, field_values};

fn import(file: &str, options: &[&str]) -> Value {
    let db = Database::new();
    std::fs::write(db.folder().join("file.csv"), file).unwrap();
    let command =
        [&["import", "file.csv", "--org", "test", "--create", "--json"], options].concat();
    serde_json::from_str(&db.run(&command).stdout).unwrap()
}

#[test]
fn levels_that_differ_only_in_case_cause_a_warning() {
    let file = "region,lag\nØst,Oslo\nØST,Moss\n";
    let summary = import(file, &["--levels", "region,lag", "--root", "Norge"]);
    assert_eq!(summary["created"], 5);
    assert_eq!(field_values(&summary["warnings"], "line"), ["3"]);
}

#[test]
fn ids_that_were_saved_as_decimals_cause_a_warning() {
    let summary = import("kode,overordnet,navn,bufdir\nA,,Norge,9000.0\nB,A,Øst,9001.0\n", &[]);
    assert_eq!(summary["created"], 2);
    assert_eq!(field_values(&summary["warnings"], "column"), ["bufdir"]);
}

#[test]
fn a_non_uuid_in_a_uuid_column_is_an_error_on_that_line_only() {
    let file = "id,external_id,name\n67e55044-10b1-426f-9247-bb680e5fe0c8,A,Øst\nSum,,Alle\n";
    assert_eq!(field_values(&import(file, &["--root", "Norge"])["errors"], "line"), ["3"]);
}
