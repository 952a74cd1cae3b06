//! Each activity counts once, for the nearest reporting unit.

use super::*;

#[test]
fn the_report_follows_tree_changes_and_as_of_reproduces_an_earlier_report() {
    let server = Server::start();
    let org = example_org(&server);
    let first = read_report(&org, &org.operator, None, None);
    assert_eq!(report_counts(&first), "R 11, U 4, total 15");
    assert_eq!(first["total"], expected_totals(15));
    let contributors = as_list(&first["units"][0]["contributors"]).iter();
    let mut contributors: Vec<_> =
        contributors.map(|part| (part["orgNode"]["name"].as_str(), &part["totals"])).collect();
    contributors.sort_by_key(|(name, _)| *name);
    assert_eq!(
        json!(contributors),
        json!([
            ["B", expected_totals(8)],
            ["Region", expected_totals(2)],
            ["Root", expected_totals(1)]
        ])
    );

    assert_applied(&org, &json!({ "archive": { "id": org.node("B") } }));
    assert_eq!(read_report(&org, &org.operator, None, None), first);

    let before = org.revision();
    org.change(&[org.move_under("B", "A")]);
    assert_eq!(current_report_counts(&org), "R 3, U 12, total 15");
    assert_eq!(read_report(&org, &org.operator, Some(before), None), first);

    org.change(&[org.update("Root", json!({ "bufdirUnitId": null }))]);
    assert_eq!(current_report_counts(&org), "U 12, unassigned 3, total 15");
    assert_eq!(read_report(&org, &org.operator, Some(before), None), first);
}

#[test]
fn a_subtree_report_has_reported_above_and_as_of_leaves_newer_nodes_unassigned() {
    let server = Server::start();
    let org = example_org(&server);
    let before = Some(org.revision());
    let counts_for =
        |revision, subtree| report_counts(&read_report(&org, &org.operator, revision, subtree));
    assert_eq!(counts_for(None, Some("Region")), "U 4, reportedAbove 10, total 14");

    org.change(&[org.create("C", Some("A")), org.update("B", json!({ "bufdirUnitId": "V" }))]);
    store_activities(&org, &[activity_input(&org, "B", "C", 16)]);
    assert_eq!(counts_for(None, None), "R 3, U 20, V 0, total 23");
    assert_eq!(counts_for(before, None), "R 3, U 4, unassigned 16, total 23");
    assert_eq!(counts_for(before, Some("Region")), "U 4, reportedAbove 2, total 6");
}

#[test]
fn a_period_includes_both_end_dates_and_must_be_valid() {
    let server = Server::start();
    let org = server.org("Root");
    let days = ["2025-12-31", "2026-01-01", "2026-12-31", "2027-01-01"].into_iter().enumerate();
    let activity_on = |(index, day): (usize, &str)| activity_on(&org, day, "Root", 1 << index, day);
    store_activities(&org, &days.map(activity_on).collect::<Vec<_>>());
    assert_eq!(current_report_counts(&org), "unassigned 6, total 6");

    for (from, to) in
        [("2026-06-02", "2026-06-01"), ("2026-02-30", "2026-12-31"), ("2026-01-01", "soon")]
    {
        let period = format!("from: {from:?}, to: {to:?}");
        for selection in [
            format!("bufdirReport({period}) {{ total {TOTALS} }}"),
            format!("root {{ activity({period}) {{ own {TOTALS} }} }}"),
            format!("root {{ activities({period}) {{ nodes {{ kind }} }} }}"),
        ] {
            assert_eq!(
                read_error_code(&org, &org.operator, &selection),
                "BAD_USER_INPUT",
                "{selection}"
            );
        }
    }
}

#[test]
fn totals_can_exceed_32_bits() {
    let server = Server::start();
    let org = server.org("Root");
    org.change(&[org.update("Root", json!({ "bufdirUnitId": "R" }))]);
    let largest = |id: i32| {
        let entry = activity_input(&org, &id.to_string(), "Root", 1);
        TOTALS_FIELDS.iter().fold(entry, |entry, field| set_field(entry, field, 1_000_000))
    };
    assert_eq!(store_activities(&org, &(0..4400).map(largest).collect::<Vec<_>>()), 4400);
    let sum = 4_400_000_000_i64;
    let expected = json!({ "count": sum, "participants": sum, "minutes": sum });
    assert_eq!(read_report(&org, &org.operator, None, None)["units"][0]["totals"], expected);
    let read = read_node(&org, "Root", &format!("activity({YEAR}) {{ subtree {TOTALS} }}"));
    assert_eq!(read["activity"]["subtree"], expected);
}

#[test]
fn the_nodes_whose_activity_is_unassigned_are_named() {
    let server = Server::start();
    let org = example_org(&server);
    org.change(&[org.update("Root", json!({ "bufdirUnitId": null }))]);
    let regional = org.grant("kari", "ORG_ADMIN", Some("Region"));
    let selection = format!(
        "bufdirReport({YEAR}, subtree: {:?}) {{ unassignedContributors {{ orgNode {{ name }} totals {TOTALS} }} }}",
        org.node("Region")
    );
    let part =
        |name, count| json!({ "orgNode": { "name": name }, "totals": expected_totals(count) });
    assert_eq!(
        org.read(&regional, &selection)["bufdirReport"]["unassignedContributors"],
        json!([part("Region", 2), part("B", 8)])
    );
}
