//! Changing single keys of a node's metadata.

use serde_json::{Value, json};

use crate::harness::*;

fn patch(org: &Org, patch: Value) -> Value {
    org.update("Oslo", json!({ "metadataPatch": patch }))
}

fn read_metadata(org: &Org) -> Value {
    read_node(org, "Oslo", "metadata")["metadata"].take()
}

#[test]
fn patches_of_different_keys_all_stay_even_if_they_race() {
    let server = Server::start();
    let org = server.org(NORGE);
    assert_applied(&org, &patch(&org, json!({ "old": 1, "address": { "city": "Oslo" } })));
    std::thread::scope(|threads| {
        for change in [
            json!({ "email": "a" }),
            json!({ "old": null }),
            json!({ "address": { "zip": "0150" } }),
        ] {
            threads.spawn(|| assert_applied(&org, &patch(&org, change)));
        }
    });
    let address = json!({ "city": "Oslo", "zip": "0150" });
    assert_eq!(read_metadata(&org), json!({ "email": "a", "address": address }));

    assert_eq!(assert_applied(&org, &patch(&org, json!({ "email": "a" })))["diffCount"], 0);
    org.change(&[patch(&org, Value::Null), patch(&org, json!({ "room": 2 }))]);
    assert_eq!(read_metadata(&org), json!({ "room": 2 }));
}

#[test]
fn a_patch_is_refused_with_metadata_or_if_its_result_is_too_large() {
    let server = Server::start();
    let org = server.org(NORGE);
    let expected = "INVALID_VALUE 422 metadataPatch";
    let both = with_fields(patch(&org, json!({})), json!({ "metadata": null }));
    assert_refused(&org, &both, expected);
    let half = "x".repeat(40_000);
    assert_applied(&org, &patch(&org, json!({ "one": half })));
    assert_refused(&org, &patch(&org, json!({ "two": half })), expected);
    assert_refused(&org, &patch(&org, json!({ "two": "\u{0}" })), expected);
}
