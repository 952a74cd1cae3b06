//! A caller can neither read totals of activities outside its scope, nor write such activities.

use super::*;

/// The activity counts are Norge 1, Vest 2, Bergen 4, Øst 8, Oslo 16 and Follo 32.
fn example_country(server: &Server) -> Org<'_> {
    let org = server.org("Norge\n  Vest\n    Bergen\n  Øst\n    Oslo\n    Follo");
    org.change(&["Norge", "Oslo"].map(|name| org.update(name, json!({ "bufdirUnitId": name }))));
    store_one_activity_per_node(&org, &["Norge", "Vest", "Bergen", "Øst", "Oslo", "Follo"]);
    org
}

#[track_caller]
fn read_subtree_totals(org: &Org, caller: &Client, revision: Option<i64>, node: &str) -> Value {
    let selection =
        format!("orgNode(id: {:?}) {{ activity({YEAR}) {{ subtree {TOTALS} }} }}", org.node(node));
    read_as_of(org, caller, revision, &selection)["orgNode"]["activity"]["subtree"].take()
}

#[test]
fn as_of_counts_only_nodes_that_are_also_in_scope_today() {
    let server = Server::start();
    let org = example_country(&server);
    let before = Some(org.revision());
    org.change(&[
        org.move_under("Oslo", "Vest"),
        org.move_under("Bergen", "Øst"),
        org.create("New", Some("Vest")),
    ]);
    store_activities(&org, &[activity_input(&org, "New", "New", 64)]);
    for role in ["ORG_ADMIN", "INTEGRATION"] {
        let caller = org.grant(role, role, Some("Øst"));
        assert_eq!(
            report_counts(&read_report(&org, &caller, None, Some("Øst"))),
            "reportedAbove 44, total 44"
        );
        assert_eq!(read_subtree_totals(&org, &caller, None, "Øst"), expected_totals(44));
        assert_eq!(read_report(&org, &caller, before, Some("Øst"))["total"], expected_totals(40));
        assert_eq!(read_subtree_totals(&org, &caller, before, "Øst"), expected_totals(40));

        let query = format!(
            "{{ organization(id: {:?}) {{ asOf(revision: {}) {{ orgNode(id: {:?}) {{
                activity({YEAR}) {{ own {TOTALS} }} activities {{ nodes {{ minutes }} }}
            }} }} }} }}",
            org.id,
            json!(before),
            org.node("Oslo")
        );
        let moved_out = caller.graphql(&query, json!({}))["data"].to_string();
        assert!(moved_out.contains("activities") && !moved_out.contains("1600"), "{moved_out}");

        for (subtree, code) in [
            (None, "FORBIDDEN"),
            (Some("Norge"), "FORBIDDEN"),
            (Some("Vest"), "BAD_USER_INPUT"),
            (Some("Nowhere"), "BAD_USER_INPUT"),
        ] {
            assert_eq!(
                read_error_code(&org, &caller, &report_selection(&org, subtree)),
                code,
                "{subtree:?}"
            );
        }
    }
}

#[test]
fn a_wider_peer_mentor_grant_does_not_widen_access_to_activities() {
    let server = Server::start();
    let org = example_country(&server);
    org.grant("both", "PEER_MENTOR", None);
    let caller = org.grant("both", "COORDINATOR", Some("Øst"));
    assert_eq!(read_subtree_totals(&org, &caller, None, "Norge"), expected_totals(56));
    assert_eq!(
        indexed_error_codes(&record_activities(
            &org,
            &caller,
            "app",
            &[activity_input(&org, "x", "Vest", 1)]
        )),
        ["0 FORBIDDEN"]
    );

    org.change(&[org.update("Follo", json!({ "status": "INACTIVE" }))]);
    assert_eq!(read_subtree_totals(&org, &caller, None, "Øst"), expected_totals(24));
    assert_eq!(
        indexed_error_codes(&record_activities(
            &org,
            &caller,
            "app",
            &[activity_input(&org, "x", "Follo", 1)]
        )),
        ["0 NOT_FOUND"]
    );
}

#[test]
fn an_activity_outside_the_scope_is_neither_replaced_nor_deleted() {
    let server = Server::start();
    let org = example_country(&server);
    for role in ["ORG_ADMIN", "INTEGRATION", "COORDINATOR"] {
        let caller = org.grant(role, role, Some("Øst"));
        let payload = record_activities(
            &org,
            &caller,
            "app",
            &[activity_input(&org, "new", "Oslo", 64), activity_input(&org, "Bergen", "Oslo", 64)],
        );
        assert_eq!(indexed_error_codes(&payload), ["1 EXTERNAL_ID_TAKEN"]);
        assert!(!payload.to_string().contains(&org.node("Bergen")), "{payload}");
        assert_eq!(
            delete_activities(&org, &caller, "app", &["Bergen", "Norge"]),
            json!({ "affected": 0, "userErrors": [] })
        );
    }
    assert_eq!(current_report_counts(&org), "Norge 47, Oslo 16, total 63");
}
