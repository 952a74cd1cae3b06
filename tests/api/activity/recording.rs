//! Recording, correcting and deleting activities.

use super::*;

#[test]
fn a_retry_counts_once_and_a_correction_replaces_the_activity() {
    let server = Server::start();
    let (org, other_org) = (example_org(&server), example_org(&server));
    assert_stores_nothing(&org, || {
        store_activities(
            &org,
            &[activity_input(&org, "A", "A", 4), activity_input(&org, "B", "B", 8)],
        );
        assert_eq!(current_report_counts(&org), "R 11, U 4, total 15");

        let duplicate = activity_input(&org, "new", "A", 16);
        assert_eq!(store_activities(&org, &[duplicate.clone(), duplicate]), 1);
        assert_eq!(current_report_counts(&org), "R 11, U 20, total 31");

        assert_eq!(store_activities(&org, &[activity_input(&org, "new", "B", 32)]), 1);
        assert_eq!(current_report_counts(&org), "R 43, U 4, total 47");
        store_activities(&org, &[activity_on(&org, "new", "B", 32, "2025-06-15")]);
        assert_eq!(current_report_counts(&org), "R 11, U 4, total 15");

        assert_eq!(
            record_activities(&org, &org.operator, "paper", &[activity_input(&org, "A", "A", 64)])
                ["affected"],
            1
        );
        assert_eq!(current_report_counts(&org), "R 11, U 68, total 79");
        for affected in [1, 0] {
            let payload = delete_activities(&org, &org.operator, "app", &["A", "A", "never sent"]);
            assert_eq!(payload, json!({ "affected": affected, "userErrors": [] }));
            assert_eq!(current_report_counts(&org), "R 11, U 64, total 75");
        }
        assert_eq!(store_activities(&org, &[]), 0);
    });
    assert_eq!(current_report_counts(&other_org), "R 11, U 4, total 15");
}

#[test]
fn omitted_numbers_default_to_one_activity_with_no_participants_or_minutes() {
    let server = Server::start();
    let org = server.org("Root");
    let id = org.node("Root");
    store_activities(
        &org,
        &[json!({ "externalId": "1", "nodeId": id, "kind": "k", "occurredOn": "2026-01-01" })],
    );
    let total = read_report(&org, &org.operator, None, None)["total"].take();
    assert_eq!(total, json!({ "count": 1, "participants": 0, "minutes": 0 }));
}

#[test]
fn a_list_with_errors_stores_nothing_and_reports_the_index_of_each() {
    let server = Server::start();
    let (org, other_org) = (example_org(&server), example_org(&server));
    let (correction, good) =
        (activity_input(&org, "A", "A", 64), activity_input(&org, "x", "B", 16));
    let cases = [
        ("nodeId", json!(org.node("Nowhere")), "NOT_FOUND"),
        ("nodeId", json!(other_org.node("A")), "NOT_FOUND"),
        ("count", json!(-1), "INVALID_VALUE"),
        ("count", json!(1_000_001), "INVALID_VALUE"),
        ("participants", json!(-1), "INVALID_VALUE"),
        ("minutes", json!(1_000_001), "INVALID_VALUE"),
        ("occurredOn", json!("2026-02-29"), "INVALID_VALUE"),
        ("occurredOn", json!("2026-13-01"), "INVALID_VALUE"),
        ("kind", json!("a\0b"), "INVALID_VALUE"),
        ("externalId", json!(""), "EXTERNAL_ID_LENGTH"),
        ("externalId", json!("A"), "INVALID_VALUE"),
    ];
    let (mut all, mut expected) = (vec![correction.clone()], Vec::new());
    for (field, value, code) in cases {
        let bad =
            set_field(set_field(good.clone(), "externalId", all.len().to_string()), field, value);
        let payload = record_activities(
            &org,
            &org.operator,
            "app",
            &[correction.clone(), bad.clone(), good.clone()],
        );
        assert_eq!(indexed_error_codes(&payload), [format!("1 {code}")], "{bad}");
        assert_eq!(payload["affected"], 0);
        expected.push(format!("{} {code}", all.len()));
        all.push(bad);
    }
    assert_eq!(indexed_error_codes(&record_activities(&org, &org.operator, "app", &all)), expected);
    assert_eq!(current_report_counts(&org), "R 11, U 4, total 15");
}

#[test]
fn a_node_cannot_be_deleted_while_it_has_activities() {
    let server = Server::start();
    let org = example_org(&server);
    for dry_run in [true, false] {
        let outcome = assert_stores_nothing(&org, || {
            send_change_with(&org, &org.delete("B"), dry_run, OUTCOME)
        });
        assert_eq!(user_error_codes(&outcome), ["NODE_HAS_ACTIVITIES"]);
        assert!(outcome["userErrors"][0]["message"].as_str().unwrap().contains("nodeArchive"));
    }
    let batch = [org.create("C", Some("A")), org.delete("B")];
    let outcome = assert_stores_nothing(&org, || org.apply(&org.operator, &batch));
    assert_eq!(indexed_error_codes(&outcome), ["1 NODE_HAS_ACTIVITIES"]);

    delete_activities(&org, &org.operator, "app", &["B"]);
    org.change(&batch);
    assert_eq!(
        indexed_error_codes(&record_activities(
            &org,
            &org.operator,
            "app",
            &[activity_input(&org, "B", "B", 8)]
        )),
        ["0 NOT_FOUND"]
    );
    assert_eq!(current_report_counts(&org), "R 3, U 4, total 7");
}
