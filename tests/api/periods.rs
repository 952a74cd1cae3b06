//! The reporting year: closing and reopening, corrections, and who has not reported.

mod closing;
mod commands;
mod corrections;
mod random;
mod refusals;
mod scope;
mod silent;
mod time_zone;

use serde_json::{Value, json};

use crate::{activity::*, harness::*};

const PAYLOAD: &str = "{
    period { id from to revision closedAt closedBy { subject } reopenedAt reopenedBy { subject } reopenReason }
    userErrors { code status field message } warnings { code status field }
}";

/// `arguments` are those besides the organization.
#[track_caller]
pub fn close(org: &Org, caller: &Client, arguments: &str) -> Value {
    let query =
        format!("mutation {{ periodClose(organizationId: {:?}, {arguments}) {PAYLOAD} }}", org.id);
    caller.data(&query, json!({}))["periodClose"].take()
}

#[track_caller]
pub fn reopen(caller: &Client, period: &Value, reason: &str) -> Value {
    let query = format!(
        "mutation($id: ID!, $reason: String!) {{ periodReopen(id: $id, reason: $reason) {PAYLOAD} }}"
    );
    caller.data(&query, json!({ "id": period["id"], "reason": reason }))["periodReopen"].take()
}

/// Closes [`YEAR`] as the operator, and gives the period.
#[track_caller]
fn close_year(org: &Org) -> Value {
    let mut payload = close(org, &org.operator, YEAR);
    assert_eq!(payload["userErrors"], json!([]));
    payload["period"].take()
}

fn closed_report_selection(org: &Org, subtree: Option<&str>) -> String {
    let subtree = json!(subtree.map(|name| org.node(name)));
    format!("periods {{ report(subtree: {subtree}) {} }}", report_fields())
}

/// The report of each closing, newest first.
#[track_caller]
fn closed_reports(org: &Org, caller: &Client, subtree: Option<&str>) -> Vec<Value> {
    let read = org.read(caller, &closed_report_selection(org, subtree));
    as_list(&read["periods"]).iter().map(|period| period["report"].clone()).collect()
}

/// The trace, oldest first, each change as `ACTOR ID BEFORE > AFTER`. A side is its count, or `-`. It is
/// read in small pages.
#[track_caller]
fn read_changes(org: &Org, caller: &Client, subtree: Option<&str>) -> Vec<String> {
    let (mut lines, mut after) = (Vec::new(), Value::Null);
    let subtree = json!(subtree.map(|name| org.node(name)));
    loop {
        let selection = format!(
            "activityChanges(subtree: {subtree}, first: 3, after: {after}) {{
                nodes {{ actor {{ subject }} before {{ externalId count }} after {{ externalId count }} }}
                pageInfo {{ hasNextPage endCursor }}
            }}"
        );
        let page = &org.read(caller, &selection)["activityChanges"];
        for change in as_list(&page["nodes"]) {
            let sides = [&change["before"], &change["after"]];
            let id = sides.iter().find_map(|side| side["externalId"].as_str()).unwrap();
            let [before, after] =
                sides.map(|side| side["count"].as_i64().map_or("-".into(), |n| n.to_string()));
            let actor = change["actor"]["subject"].as_str().unwrap_or("nobody");
            lines.insert(0, format!("{actor} {id} {before} > {after}"));
        }
        if page["pageInfo"]["hasNextPage"] == false {
            return lines;
        }
        after = page["pageInfo"]["endCursor"].clone();
    }
}
