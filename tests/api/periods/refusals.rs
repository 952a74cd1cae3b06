//! A closed period refuses changes to its activities, by every way in.

use std::{
    fs, slice,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    thread,
};

use super::*;

#[test]
fn a_new_changed_moved_or_deleted_activity_is_refused_and_an_unchanged_one_is_not() {
    let server = Server::start();
    let org = example_org(&server);
    let outside = activity_on(&org, "later", "A", 1, "2027-01-01");
    store_activities(&org, slice::from_ref(&outside));
    close_year(&org);
    let (stored, before) = (activity_input(&org, "A", "A", 4), server.db.dump());

    let entries = [
        stored.clone(),
        activity_on(&org, "first", "A", 1, "2026-01-01"),
        activity_on(&org, "last", "A", 0, "2026-12-31"),
        activity_input(&org, "Root", "Root", 99),
        activity_input(&org, "Region", "A", 2),
        activity_on(&org, "B", "B", 8, "2025-12-31"),
        set_field(outside.clone(), "occurredOn", "2026-12-31"),
        activity_on(&org, "open", "A", 1, "2025-12-31"),
    ];
    let refused = record_activities(&org, &org.operator, "app", &entries);
    assert_eq!(
        indexed_error_codes(&refused),
        (1..=6).map(|n| format!("{n} PERIOD_CLOSED")).collect::<Vec<_>>()
    );
    assert!(
        refused["userErrors"][0]["message"].as_str().unwrap().contains("2026-01-01 to 2026-12-31")
    );
    let refused = delete_activities(&org, &org.operator, "app", &["later", "none", "B", "A", "B"]);
    assert_eq!(indexed_error_codes(&refused), ["2 PERIOD_CLOSED", "3 PERIOD_CLOSED"]);
    assert_eq!(store_activities(&org, slice::from_ref(&stored)), 1);
    assert_eq!(server.db.dump(), before);

    assert_eq!(
        store_activities(&org, &[stored, set_field(outside, "occurredOn", "2025-12-31")]),
        2
    );
    assert_eq!(delete_activities(&org, &org.operator, "app", &["later"])["affected"], 1);
    let other = example_org(&server);
    assert_eq!(current_report_counts(&other), current_report_counts(&org));
}

#[test]
fn a_file_is_refused_by_the_route_and_the_command_also_where_it_only_deletes() {
    let server = Server::start();
    let org = example_org(&server);
    let replace = "replace-from=2026-01-01&replace-to=2027-12-31";
    let upload = |options: &str, rows: &str| {
        let path = format!("/organizations/{}/activities?source=sheet&{options}", org.slug);
        org.operator.send("POST", &path, &[], format!("id,node,kind,date\n{rows}").as_bytes())
    };
    let stored = "x,a,tur,2026-03-01\n";
    assert_eq!(upload("", stored).status, 200);
    close_year(&org);

    let (new, open) = ("y,a,tur,2026-03-02\n", "z,a,tur,2027-03-01\n");
    for (options, rows) in [("", new), ("dry-run", new), (replace, open)] {
        let reply = upload(options, rows);
        assert_eq!(reply.status, 409, "{options}");
        assert_eq!(field_values(&reply.json()["errors"], "code"), ["PERIOD_CLOSED"]);
    }
    assert_eq!(upload(replace, &[stored, open].concat()).json()["unchanged"], 1);

    fs::write(server.db.folder().join("new.csv"), format!("id,node,kind,date\n{new}")).unwrap();
    let output = server.db.run(&[
        "activities",
        "import",
        "new.csv",
        "--org",
        &org.slug,
        "--source",
        "sheet",
    ]);
    assert!(output.status == 1 && output.stdout.contains("PERIOD_CLOSED"), "{output:?}");
    assert_eq!(current_report_counts(&org), "R 11, U 5, total 16");
}

#[test]
fn a_dry_run_answers_as_the_write_would_and_stores_nothing() {
    let server = Server::start();
    let org = example_org(&server);
    let try_both = || {
        let outcome = "{ affected userErrors { code } }";
        let query = format!(
            r#"mutation($org: ID!, $entries: [ActivityInput!]!) {{
                record: activitiesRecord(organizationId: $org, source: "app", activities: $entries, dryRun: true) {outcome}
                delete: activitiesDelete(organizationId: $org, source: "app", externalIds: ["B", "C"], dryRun: true) {outcome}
            }}"#
        );
        let (entries, before) =
            (["A", "new"].map(|id| activity_input(&org, id, "A", 9)), server.db.dump());
        let data = org.operator.data(&query, json!({ "org": org.id, "entries": entries }));
        assert_eq!(server.db.dump(), before);
        ["record", "delete"]
            .map(|field| (data[field]["affected"].clone(), user_error_codes(&data[field]).len()))
    };
    assert_eq!(try_both(), [(json!(2), 0), (json!(1), 0)]);
    close_year(&org);
    assert_eq!(try_both(), [(json!(0), 2), (json!(0), 1)]);
}

#[test]
fn a_recording_that_races_the_closing_is_in_the_report_or_refused() {
    let server = Server::start();
    let (org, replica) = (server.org("Root"), server.replica());
    let (attempts, mut accepted) = (AtomicUsize::new(0), 0);
    for _ in 0..4 {
        let start = attempts.load(Relaxed);
        let counts = run_concurrently(5, |racer| {
            let caller = [&server, &replica][racer % 2].operator();
            if racer == 0 {
                while attempts.load(Relaxed) < start + 12 {
                    thread::yield_now();
                }
                return usize::from(close_year(&org).is_null());
            }
            let record = || {
                let entry =
                    activity_input(&org, &attempts.fetch_add(1, Relaxed).to_string(), "Root", 1);
                user_error_codes(&record_activities(&org, &caller, "app", &[entry]))
            };
            let outcomes = std::iter::repeat_with(record).take(10_000);
            outcomes
                .inspect(|codes| assert!(codes.is_empty() || *codes == ["PERIOD_CLOSED"]))
                .take_while(Vec::is_empty)
                .count()
        });
        accepted += counts.iter().sum::<usize>();
        assert_eq!(closed_reports(&org, &org.operator, None)[0]["total"]["count"], accepted);
        assert_eq!(read_report(&org, &org.operator, None, None)["total"]["count"], accepted);
        reopen(&org.operator, &org.read(&org.operator, "periods { id }")["periods"][0], "Again");
    }
    assert!(accepted >= 4 * 8);
}
