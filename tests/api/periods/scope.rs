//! Who may close a period, and what a scoped caller sees of closings and corrections.

use super::*;

fn two_regions(server: &Server) -> Org<'_> {
    let org = server.org(NORGE);
    org.change(
        &[("Vest", "W"), ("Øst", "E")]
            .map(|(name, id)| org.update(name, json!({ "bufdirUnitId": id }))),
    );
    let entries = [("Bergen", 1), ("Oslo", 2), ("Sagene", 4)];
    store_activities(&org, &entries.map(|(node, count)| activity_input(&org, node, node, count)));
    org
}

#[test]
fn only_an_admin_of_the_whole_organization_closes_and_reopens() {
    let server = Server::start();
    let org = two_regions(&server);
    let period = close_year(&org);
    let other_year = r#"from: "2025-01-01", to: "2025-12-31""#;
    for (caller, expected) in [
        (org.grant("regional", "ORG_ADMIN", Some("Norge")), "FORBIDDEN"),
        (org.grant("system", "INTEGRATION", None), "FORBIDDEN"),
        (org.grant("coordinator", "COORDINATOR", None), "FORBIDDEN"),
        (server.client("stranger"), "NOT_FOUND"),
    ] {
        assert_eq!(user_error_codes(&close(&org, &caller, other_year)), [expected]);
        assert_eq!(user_error_codes(&reopen(&caller, &period, "Why")), [expected]);
    }
    assert_eq!(audit_log(&org, &server.client("regional")).concat().matches("PERIOD").count(), 0);
}

#[test]
fn a_regions_closed_total_does_not_shrink_when_a_chapter_leaves_it() {
    let server = Server::start();
    let org = two_regions(&server);
    let (east, west) = (
        org.grant("east", "ORG_ADMIN", Some("Øst")),
        org.grant("west", "INTEGRATION", Some("Vest")),
    );
    close_year(&org);
    org.change(&[org.move_under("Sagene", "Vest")]);
    let counts = |caller, subtree| report_counts(&closed_reports(&org, caller, Some(subtree))[0]);
    assert_eq!([counts(&east, "Øst"), counts(&west, "Vest")], ["E 6, total 6", "W 1, total 1"]);
    assert_eq!(counts(&east, "Sagene"), "reportedAbove 4, total 4");

    let error = |subtree| read_error_code(&org, &west, &closed_report_selection(&org, subtree));
    assert_eq!([error(None), error(Some("Norge"))], ["FORBIDDEN"; 2]);
    assert_eq!([error(Some("Sagene")), error(Some("Nowhere"))], ["BAD_USER_INPUT"; 2]);
}

#[test]
fn a_grant_that_does_not_reach_back_to_the_closing_shows_no_report() {
    let server = Server::start();
    let org = two_regions(&server);
    let west = org.grant("west", "ORG_ADMIN", Some("Vest"));
    close_year(&org);
    org.change(&[org.move_under("Sagene", "Vest")]);
    create_grant(&org, &west, "local", "ORG_ADMIN", Some("Sagene"));
    let local = server.client("local");
    assert_eq!(
        read_error_code(&org, &local, &closed_report_selection(&org, Some("Sagene"))),
        "FORBIDDEN"
    );
    assert_eq!(
        report_output::get_report(&org, &local, &format!("closed&subtree={}", org.node("Sagene")))
            .status,
        403
    );
}

#[test]
fn a_change_shows_only_its_sides_in_todays_scope() {
    let server = Server::start();
    let org = two_regions(&server);
    let east = org.grant("east", "ORG_ADMIN", Some("Øst"));
    for (id, node, count) in [
        ("Bergen", "Bergen", 10),
        ("Bergen", "Oslo", 11),
        ("Oslo", "Vest", 20),
        ("Sagene", "Sagene", 40),
    ] {
        store_activities(&org, &[activity_input(&org, id, node, count)]);
    }
    let in_east = ["operator Bergen - > 11", "operator Oslo 2 > -", "operator Sagene 4 > 40"];
    assert_eq!(read_changes(&org, &east, None), in_east);
    assert_eq!(read_changes(&org, &east, Some("Norge")), in_east);
    assert_eq!(read_changes(&org, &east, Some("Sagene")), in_east[2..]);
    assert_eq!(
        read_changes(&org, &org.operator, Some("Bergen")),
        ["operator Bergen 1 > 10", "operator Bergen 10 > 11"]
    );
    let hidden = format!("activityChanges(subtree: {:?}) {{ __typename }}", org.node("Vest"));
    assert_eq!(read_error_code(&org, &east, &hidden), "BAD_USER_INPUT");
    assert_eq!(
        read_error_code(&org, &east, r#"activityChanges(after: "x") { __typename }"#),
        "BAD_USER_INPUT"
    );

    org.change(&[org.move_under("Sagene", "Vest")]);
    assert_eq!(read_changes(&org, &east, None), in_east[..2]);
}

#[test]
fn a_new_node_with_a_deleted_ones_id_does_not_show_its_trace() {
    let server = Server::start();
    let org = two_regions(&server);
    let east = org.grant("east", "ORG_ADMIN", Some("Øst"));
    store_activities(&org, &[activity_input(&org, "Oslo", "Oslo", 3)]);
    (10..20).for_each(|count| {
        drop(store_activities(&org, &[activity_input(&org, "Bergen", "Bergen", count)]))
    });
    delete_activities(&org, &org.operator, "app", &["Bergen"]);
    org.change(&[org.delete("Bergen")]);
    assert_eq!(read_changes(&org, &org.operator, None).len(), 12);
    assert_eq!(org.apply(&east, &[org.create("Bergen", Some("Øst"))])["applied"], true);
    assert_eq!(read_changes(&org, &east, None), ["operator Oslo 2 > 3"]);
}

#[test]
fn an_id_outside_the_scope_does_not_reveal_its_date() {
    let server = Server::start();
    let org = two_regions(&server);
    let east = org.grant("east", "COORDINATOR", Some("Øst"));
    close_year(&org);
    let taken = record_activities(
        &org,
        &east,
        "app",
        &[activity_on(&org, "Bergen", "Oslo", 1, "2027-01-01")],
    );
    assert_eq!(user_error_codes(&taken), ["EXTERNAL_ID_TAKEN"]);
    assert_eq!(
        delete_activities(&org, &east, "app", &["Bergen"]),
        json!({ "affected": 0, "userErrors": [] })
    );
}
