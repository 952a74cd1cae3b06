//! What a closing keeps, and what a reopening and the next closing show.

use super::*;

#[test]
fn a_closed_report_is_the_same_after_moves_deletes_a_reopening_and_sql() {
    let server = Server::start();
    let org = example_org(&server);
    let (revision, live) = (org.revision(), read_report(&org, &org.operator, None, None));
    let period = close_year(&org);
    assert_eq!([&period["revision"], &json!(org.revision())], [revision; 2]);
    let assert_unchanged =
        || assert_eq!(closed_reports(&org, &server.replica().operator(), None)[0], live);
    assert_unchanged();

    org.change(&[
        org.move_under("B", "A"),
        org.update("Root", json!({ "bufdirUnitId": null, "name": "Renamed" })),
    ]);
    server.db.execute("UPDATE activities SET count = 1000 WHERE external_id = 'A'").unwrap();
    assert_unchanged();
    assert_eq!(reopen(&org.operator, &period, "B never was")["userErrors"], json!([]));
    assert_eq!(delete_activities(&org, &org.operator, "app", &["B"])["affected"], 1);
    org.change(&[org.delete("B")]);
    server.db.execute("DELETE FROM activities").unwrap();
    assert_unchanged();
    assert_eq!(current_report_counts(&org), "U 0, total 0");
}

#[test]
fn a_period_can_be_closed_on_an_earlier_tree() {
    let server = Server::start();
    let org = example_org(&server);
    let revision = org.revision();
    org.change(&[org.move_under("B", "A"), org.create("Later", Some("A"))]);
    store_activities(&org, &[activity_input(&org, "Later", "Later", 16)]);
    let closed = close(&org, &org.operator, &format!("{YEAR}, revision: {revision}"));
    assert_eq!(closed["period"]["revision"], revision);
    let report = &closed_reports(&org, &org.operator, None)[0];
    assert_eq!(report_counts(report), "R 11, U 4, unassigned 16, total 31");
    assert_eq!(*report, read_report(&org, &org.operator, Some(revision), None));
}

#[test]
fn an_organization_without_a_tree_can_close_a_period() {
    let server = Server::start();
    let org = server.org("");
    assert_eq!(close_year(&org)["revision"], 0);
    assert_eq!(report_counts(&closed_reports(&org, &org.operator, None)[0]), "total 0");
}

#[test]
fn a_closing_that_overlaps_or_makes_no_sense_is_refused() {
    let server = Server::start();
    let org = example_org(&server);
    close_year(&org);
    for (arguments, expected) in [
        (YEAR, "PERIOD_CLOSED 409 from"),
        (r#"from: "2026-12-31", to: "2027-12-31""#, "PERIOD_CLOSED 409 from"),
        (r#"from: "2025-01-01", to: "2027-12-31""#, "PERIOD_CLOSED 409 to"),
        (r#"from: "2025-12-31", to: "2025-01-01""#, "INVALID_VALUE 422 to"),
        (r#"from: "2025-02-30", to: "2025-12-31""#, "INVALID_VALUE 422 from"),
        (r#"from: "2025-01-01", to: "2025-12-31", revision: 99"#, "INVALID_VALUE 422 revision"),
        (r#"from: "2025-01-01", to: "2025-12-31", revision: -1"#, "INVALID_VALUE 422 revision"),
    ] {
        let refused = close(&org, &org.operator, arguments);
        assert_eq!(format_problems(&refused["userErrors"]), [expected], "{arguments}");
        assert_eq!(refused["period"], json!(null));
    }
    let warnings = |arguments| format_problems(&close(&org, &org.operator, arguments)["warnings"]);
    assert_eq!(warnings(r#"from: "2025-01-01", to: "2025-12-31""#), [""; 0]);
    assert_eq!(warnings(r#"from: "2027-01-01", to: "9999-12-31""#), ["DATE_UNLIKELY 422 to"]);
    let periods = &org.read(&org.operator, "periods { from }")["periods"];
    assert_eq!(field_values(periods, "from"), ["2027-01-01", "2025-01-01", "2026-01-01"]);
}

#[test]
fn of_two_closings_at_once_one_is_refused() {
    let server = Server::start();
    let (org, replica) = (example_org(&server), server.replica());
    let codes = run_concurrently(2, |racer| {
        user_error_codes(&close(&org, &[&server, &replica][racer].operator(), YEAR))
    });
    assert_eq!(codes.concat(), ["PERIOD_CLOSED"]);
}

#[test]
fn a_reopening_needs_a_reason_and_is_in_the_audit_log_with_the_closings() {
    let server = Server::start();
    let org = example_org(&server);
    let (kari, ola) = (org.grant("kari", "ORG_ADMIN", None), org.grant("ola", "ORG_ADMIN", None));
    let period = &close(&org, &kari, YEAR)["period"];
    let refusal = |period, reason| format_problems(&reopen(&ola, period, reason)["userErrors"]);
    let too_long = "x".repeat(2_001);
    for reason in ["", " \u{200b}", "a\0", &too_long] {
        assert_eq!(refusal(period, reason), ["INVALID_VALUE 422 reason"]);
    }
    let (unknown, malformed) = (json!({ "id": org.id }), json!({ "id": "2026" }));
    assert_eq!(refusal(&unknown, "Why"), ["NOT_FOUND 404 id"]);
    assert_eq!(refusal(&malformed, "Why"), ["INVALID_VALUE 422 id"]);

    let reopened = &reopen(&ola, period, "A course was missing")["period"];
    assert_eq!(
        [&reopened["closedBy"]["subject"], &reopened["reopenedBy"]["subject"]],
        ["kari", "ola"]
    );
    assert_eq!(reopened["reopenReason"], "A course was missing");
    assert_eq!(reopened["closedAt"], period["closedAt"]);
    assert!(
        period["reopenedAt"].is_null()
            && reopened["reopenedAt"].as_str() > period["closedAt"].as_str()
    );
    close(&org, &kari, YEAR);
    assert_eq!(refusal(period, "Again"), ["INVALID_VALUE 422 id"]);

    assert_eq!(
        audit_log(&org, &kari)[2..],
        ["kari PERIOD_CLOSED", "ola PERIOD_REOPENED", "kari PERIOD_CLOSED"]
    );
    assert_eq!(
        org.read(&kari, "auditLog { nodes { detail } }")["auditLog"]["nodes"][1]["detail"],
        json!({
            "periodId": period["id"], "from": "2026-01-01", "to": "2026-12-31",
            "revision": period["revision"], "reason": "A course was missing",
        })
    );
}

#[test]
fn the_next_closing_shows_the_units_that_differ() {
    let server = Server::start();
    let org = example_org(&server);
    org.change(&[org.update("Region", json!({ "bufdirUnitId": "Old" }))]);
    let first = close_year(&org);
    reopen(&org.operator, &first, "Corrections");
    org.change(&[
        org.update("Region", json!({ "bufdirUnitId": null })),
        org.update("B", json!({ "bufdirUnitId": "New" })),
    ]);
    close_year(&org);

    let only_first = org.read(&org.operator, &format!("periods(id: {}) {{ id }}", first["id"]));
    assert_eq!(only_first["periods"], json!([{ "id": first["id"] }]));
    let side = "{ orgNode { name } totals { count } }";
    let selection = format!(
        "periods {{ previous {{ id }} difference {{
            before {{ total {{ count }} }} after {{ total {{ count }} }}
            units {{ bufdirUnitId before {side} after {side} }}
        }} }}"
    );
    let unit = |name, count| json!({ "orgNode": { "name": name }, "totals": { "count": count } });
    let total = json!({ "total": { "count": 15 } });
    assert_eq!(
        org.read(&org.operator, &selection)["periods"],
        json!([
            { "previous": { "id": first["id"] }, "difference": { "before": total, "after": total, "units": [
                { "bufdirUnitId": "R", "before": unit("Root", 1), "after": unit("Root", 3) },
                { "bufdirUnitId": "New", "before": null, "after": unit("B", 8) },
                { "bufdirUnitId": "Old", "before": unit("Region", 10), "after": null },
            ] } },
            { "previous": null, "difference": null },
        ])
    );
}
