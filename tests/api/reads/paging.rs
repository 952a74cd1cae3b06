//! Paging through a tree that changes between the pages.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::harness::*;

const TREE: &str = "Top\n  A\n    A1\n    A2\n  B\n    B1\n    B2\n  C\n    C1\n    C2";

/// The ids and the end cursor of one page of `orgNodes` or `root { subtree }`, or the error's code.
fn read_page(
    (org, caller, list): (&Org, &Client, &str),
    first: usize,
    after: &Value,
) -> Result<(Vec<String>, Value), String> {
    let page =
        format!("(first: {first}, after: {after}) {{ nodes {{ id }} pageInfo {{ endCursor }} }}");
    let selection = match list {
        "orgNodes" => format!("orgNodes{page}"),
        _ => format!("root {{ subtree{page} }}"),
    };
    let query = format!("{{ organization(id: {}) {{ {selection} }} }}", json!(org.id));
    let response = caller.graphql(&query, json!({}));
    if let Some(code) = response["errors"][0]["extensions"]["code"].as_str() {
        return Err(code.into());
    }
    let read = &response["data"]["organization"];
    let page = read.get("orgNodes").unwrap_or(&read["root"]["subtree"]);
    Ok((field_values(&page["nodes"], "id"), page["pageInfo"]["endCursor"].clone()))
}

/// Pages up to B1, makes the change, and gives the names on the rest of the list or the error.
fn rest_after(server: &Server, list: &str, change: fn(&Org) -> Value) -> String {
    let org = server.org(TREE);
    let caller = org.grant("ola", "PEER_MENTOR", None);
    let (_, cursor) = read_page((&org, &caller, list), 6, &Value::Null).unwrap();
    org.change(&[change(&org)]);
    let names = TREE.split_whitespace().chain(["A0", "D"]);
    let name_of = |id: &String| names.clone().find(|name| org.node(name) == *id).unwrap();
    let rest = read_page((&org, &caller, list), 100, &cursor);
    rest.map_or_else(|code| code, |(ids, _)| ids.iter().map(name_of).collect::<Vec<_>>().join(" "))
}

#[test]
fn a_node_that_passes_the_cursor_makes_it_stale() {
    let server = Server::start();
    let changes: [fn(&Org) -> Value; 6] = [
        |org| org.update("B", json!({ "name": "Z" })),
        |org| org.update("C", json!({ "name": "0" })),
        |org| org.update("A", json!({ "sortOrder": 1 })),
        |org| org.update("B1", json!({ "name": "B3" })),
        |org| org.move_under("C2", "A"),
        |org| org.move_under("A1", "C"),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        for list in ["orgNodes", "subtree"] {
            assert_eq!(rest_after(&server, list, change), "STALE", "change {index} in {list}");
        }
    }
}

#[test]
fn a_change_that_leaves_the_order_around_the_cursor_alone_stales_nothing() {
    let server = Server::start();
    type Change = fn(&Org) -> Value;
    let changes: [(Change, &str); 8] = [
        (|org| org.update("B", json!({ "name": "Bb" })), "B2 C C1 C2"),
        (|org| org.update("B1", json!({ "metadata": 1 })), "B2 C C1 C2"),
        (|org| org.update("A1", json!({ "name": "A3" })), "B2 C C1 C2"),
        (|org| org.update("A", json!({ "status": "ARCHIVED" })), "B2 C C1 C2"),
        (|org| org.create("A0", Some("A")), "B2 C C1 C2"),
        (|org| org.delete("A2"), "B2 C C1 C2"),
        (|org| org.create("D", Some("Top")), "B2 C C1 C2 D"),
        (|org| org.move_under("B2", "C"), "C B2 C1 C2"),
    ];
    for (index, (change, rest)) in changes.into_iter().enumerate() {
        for list in ["orgNodes", "subtree"] {
            assert_eq!(rest_after(&server, list, change), rest, "change {index} in {list}");
        }
    }
}

#[test]
fn random_changes_between_pages_never_skip_or_repeat_a_node() {
    let server = Server::start();
    let (mut finished, mut stale) = (0, 0);
    for seed in 0..40 {
        let (org, mut random) = (server.org(TREE), fastrand::Rng::with_seed(seed));
        let list = (&org, &org.operator, if seed % 2 == 0 { "orgNodes" } else { "subtree" });
        let read_all = || BTreeSet::from_iter(read_page(list, 100, &Value::Null).unwrap().0);
        let (mut throughout, mut seen, mut cursor) = (read_all(), Vec::new(), Value::Null);
        loop {
            match read_page(list, 4, &cursor) {
                Ok((ids, _)) if ids.is_empty() => break,
                Ok((ids, end)) => (seen, cursor) = ([seen, ids].concat(), end),
                Err(code) => {
                    assert_eq!(code, "STALE");
                    (throughout, stale) = (BTreeSet::new(), stale + 1);
                    break;
                }
            }
            let names: Vec<_> = TREE.split_whitespace().collect();
            let [node, other] = [(); 2].map(|()| random.choice(names.clone()).unwrap());
            let new_name = random.uppercase().to_string();
            let change = match random.usize(..4) {
                0 => org.update(node, json!({ "name": new_name })),
                1 => org.move_under(node, other),
                2 => org.create(&new_name, Some(other)),
                _ => org.delete(node),
            };
            org.apply(&org.operator, &[change]);
            throughout = &throughout & &read_all();
        }
        finished += usize::from(!throughout.is_empty());
        for id in &throughout {
            assert_eq!(seen.iter().filter(|seen| *seen == id).count(), 1, "seed {seed}");
        }
    }
    assert!(finished >= 10 && stale >= 5, "{finished} finished, and {stale} were stale");
}

#[test]
fn a_cursor_of_the_first_release_still_continues() {
    use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};
    let server = Server::start();
    let org = server.org(TREE);
    let list = (&org, &org.operator, "orgNodes");
    let (_, cursor) = read_page(list, 9, &Value::Null).unwrap();
    // Its kind, the organization, the node and the hash of its path.
    let released = BASE64.encode(&BASE64.decode(cursor.as_str().unwrap()).unwrap()[..41]);
    assert_eq!(read_page(list, 9, &released.into()).unwrap().0, [org.node("C2")]);
}
