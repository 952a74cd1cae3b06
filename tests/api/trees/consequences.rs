//! What a dry run says that its changes would mean for the nodes below.

use serde_json::{Value, json};

use crate::harness::*;

/// The counts of hidden and of shown nodes, and each node with its Bufdir id before and after.
fn dry_run(org: &Org, caller: &Client, changes: &[Value]) -> String {
    let query = "mutation($org: ID!, $changes: [ChangeInput!]!) {
        changesApply(organizationId: $org, changes: $changes, dryRun: true) { consequences {
            hiddenCount shownCount reportingChangeCount reportingChanges {
                before { reportingUnit { bufdirUnitId } } after { name reportingUnit { bufdirUnitId } }
            }
        } }
    }";
    let data = caller.data(query, json!({ "org": org.id, "changes": changes }));
    let found = &data["changesApply"]["consequences"];
    let changes = found["reportingChanges"].as_array().unwrap();
    assert_eq!(found["reportingChangeCount"], changes.len());
    let format = |change: &Value| {
        let [before, after] = ["before", "after"]
            .map(|side| change[side]["reportingUnit"]["bufdirUnitId"].as_str().unwrap_or("-"));
        format!(", {} {before}>{after}", change["after"]["name"].as_str().unwrap())
    };
    let changes: String = changes.iter().map(format).collect();
    format!("{} hidden, {} shown{changes}", found["hiddenCount"], found["shownCount"])
}

#[test]
fn each_node_that_is_hidden_shown_or_reported_elsewhere_counts_once() {
    let server = Server::start();
    let org = server.org(NORGE);
    let status = |name, status| org.update(name, json!({ "status": status }));
    let unit = |name, id: Option<&str>| org.update(name, json!({ "bufdirUnitId": id }));
    org.change(&[unit("Norge", Some("N")), unit("Øst", Some("E")), status("Vest", "INACTIVE")]);
    for (changes, expected) in [
        (vec![status("Norge", "ARCHIVED"), status("Oslo", "ARCHIVED")], "4 hidden, 0 shown"),
        (vec![status("Vest", "ACTIVE"), status("Sagene", "INACTIVE")], "1 hidden, 2 shown"),
        (vec![org.move_under("Oslo", "Vest")], "2 hidden, 0 shown, Oslo E>N, Sagene E>N"),
        (vec![unit("Norge", None)], "0 hidden, 0 shown, Norge N>-, Vest N>-, Bergen N>-"),
        (vec![unit("Øst", None), unit("Oslo", Some("E"))], "0 hidden, 0 shown, Øst E>N"),
        (vec![org.create("Fana", Some("Bergen")), org.delete("Sagene")], "0 hidden, 0 shown"),
    ] {
        assert_eq!(dry_run(&org, &org.operator, &changes), expected);
    }

    let east = org.grant("kari", "ORG_ADMIN", Some("Øst"));
    let expected = "0 hidden, 0 shown, Øst E>-, Oslo E>-, Sagene E>-";
    assert_eq!(dry_run(&org, &east, &[unit("Øst", None)]), expected);
    let applied = send_change_with(&org, &unit("Øst", None), false, "consequences { hiddenCount }");
    assert_eq!(applied["consequences"], Value::Null);
}
