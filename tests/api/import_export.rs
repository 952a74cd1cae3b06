//! Import and export. Table-driven cases go over HTTP to one server, which is much faster than a
//! process per case; `command` covers what is specific to the command line.

mod auto;
mod bad_input;
mod command;
mod damaged_ids;
mod dialects;
mod formats;
mod matching;
mod next_month;
mod round_trip;
mod routes;
mod shapes;
mod warnings;
mod words;
mod workbook;

use std::{
    fs,
    panic::{AssertUnwindSafe, catch_unwind},
};

use serde_json::Value;

use crate::harness::*;

const CLEAN_CSV: &str = "external_id,parent_external_id,name
N,,Norge
V,N,Vest
B,V,Bergen
E,N,Øst
O,E,Oslo
";
const CLEAN_TREE: &str = "Norge(Vest(Bergen) Øst(Oslo))";

/// Runs every case even if one fails, and then lists the failed ones.
#[track_caller]
pub fn check_each_case<T>(cases: impl IntoIterator<Item = (impl ToString, T)>, check: impl Fn(T)) {
    let mut failed = Vec::new();
    for (label, case) in cases {
        if catch_unwind(AssertUnwindSafe(|| check(case))).is_err() {
            failed.push(label.to_string());
        }
    }
    assert!(failed.is_empty(), "these cases failed: {failed:?}");
}

/// Posts a file. `options` is a query string.
pub fn post_import(org: &Org, caller: &Client, options: &str, file: impl AsRef<[u8]>) -> Reply {
    caller.send("POST", &format!("/organizations/{}/import?{options}", org.id), &[], file.as_ref())
}

/// Imports as the operator, asserts success, and returns the summary.
#[track_caller]
pub fn import(org: &Org, options: &str, file: impl AsRef<[u8]>) -> Value {
    let reply = post_import(org, &org.operator, options, file);
    assert_eq!(reply.status, 200, "{}", reply.text());
    reply.json()
}

/// Imports as the operator, asserts that it is refused and stores nothing, and returns the summary.
#[track_caller]
pub fn assert_import_refused(org: &Org, options: &str, file: impl AsRef<[u8]>) -> Value {
    let reply = assert_stores_nothing(org, || post_import(org, &org.operator, options, file));
    assert!([409, 422].contains(&reply.status), "{}: {}", reply.status, reply.text());
    assert_eq!(reply.json()["applied"], false);
    reply.json()
}

#[track_caller]
pub fn export(org: &Org, caller: &Client, format: &str) -> Vec<u8> {
    let reply = caller.get(&format!("/organizations/{}/export?format={format}", org.id));
    assert_eq!(reply.status, 200, "{}", reply.text());
    reply.body
}

/// A new organization with the nodes of this file.
#[track_caller]
fn org_from_file(server: &Server, file: impl AsRef<[u8]>) -> Org<'_> {
    let org = server.org("");
    import(&org, "", file);
    org
}

/// Runs `orgtree import` on a file with these bytes. `options` is split at spaces.
pub fn run_import(db: &Database, file: impl AsRef<[u8]>, options: &str) -> CommandOutput {
    fs::write(db.folder().join("nodes"), file).unwrap();
    CommandOutput::capture(db.command(&["import", "nodes"]).args(options.split_whitespace()))
}

/// Asserts the command's exit status, and parses its `--json` output.
#[track_caller]
pub fn parse_summary(output: &CommandOutput, status: i32) -> Value {
    assert_eq!(output.status, status, "{output:?}");
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("not JSON: {output:?}"))
}

/// The counts of a summary that are not zero, as `"created 2, unchanged 3"`.
#[track_caller]
pub fn summary_counts(summary: &Value) -> String {
    let kinds = ["created", "moved", "archived", "updated", "unchanged"];
    let counted = kinds.map(|kind| (kind, summary[kind].as_u64().unwrap()));
    let nonzero = counted.iter().filter(|(_, count)| *count > 0);
    nonzero.map(|(kind, count)| format!("{kind} {count}")).collect::<Vec<_>>().join(", ")
}

/// Each problem as `"LINE CODE"`.
#[track_caller]
pub fn lines_and_codes(problems: &Value) -> Vec<String> {
    let pairs = field_values(problems, "line").into_iter().zip(field_values(problems, "code"));
    pairs.map(|(line, code)| format!("{line} {code}")).collect()
}

/// Fields of every node, depth first.
#[track_caller]
fn read_nodes(org: &Org, fields: &str) -> Value {
    let selection = format!("root {{ subtree {{ nodes {{ {fields} }} }} }}");
    org.read(&org.operator, &selection)["root"]["subtree"]["nodes"].clone()
}

/// One field of every node, depth first.
#[track_caller]
fn read_column(org: &Org, field: &str) -> Vec<String> {
    field_values(&read_nodes(org, field), field)
}

/// The whole tree on one line, in the form of [`CLEAN_TREE`].
#[track_caller]
fn format_tree(org: &Org) -> String {
    let (mut text, mut previous_depth) = (String::new(), 0);
    for node in read_nodes(org, "name depth").as_array().into_iter().flatten() {
        let depth = node["depth"].as_u64().unwrap() as usize;
        if depth > previous_depth {
            text += "(";
        } else if !text.is_empty() {
            text = text + &")".repeat(previous_depth - depth) + " ";
        }
        text += node["name"].as_str().unwrap();
        previous_depth = depth;
    }
    text + &")".repeat(previous_depth)
}
