//! Who recorded an activity, and the trace that corrections and deletions leave.

use std::fs;

use super::*;

/// `recordedAt` and `recordedBy` of the first activity on A.
fn read_recording(org: &Org) -> Value {
    let selection = "activities { nodes { recordedAt recordedBy { subject kind name } } }";
    read_node(org, "A", selection)["activities"]["nodes"][0].take()
}

#[test]
fn a_correction_keeps_who_when_before_and_after_and_sending_it_again_keeps_nothing() {
    let server = Server::start();
    let org = example_org(&server);
    let first = read_recording(&org);
    let kari = org.grant("kari", "COORDINATOR", Some("Region"));
    record_activities(&org, &kari, "app", &[activity_input(&org, "A", "A", 4)]);
    assert_eq!(
        (read_recording(&org), &first["recordedBy"]["subject"]),
        (first.clone(), &json!("operator"))
    );

    let corrected = set_field(activity_on(&org, "A", "B", 5, "2026-07-01"), "kind", "call");
    record_activities(
        &org,
        &kari,
        "app",
        &[corrected.clone(), activity_input(&org, "new", "B", 1)],
    );
    let fields = "{ source externalId nodeId kind occurredOn count participants minutes recordedAt recordedBy { subject } }";
    let selection = format!(
        "activityChanges {{ nodes {{ occurredAt actor {{ subject }} before {fields} after {fields} }} }}"
    );
    let changes = org.read(&org.operator, &selection)["activityChanges"]["nodes"].take();
    let time = &changes[0]["occurredAt"];
    assert!(time.as_str() > first["recordedAt"].as_str());
    let stored = |input, time: &Value, subject| {
        let entry = set_field(set_field(input, "source", "app"), "recordedAt", time.clone());
        set_field(entry, "recordedBy", json!({ "subject": subject }))
    };
    assert_eq!(
        changes,
        json!([{
            "occurredAt": time, "actor": { "subject": "kari" },
            "before": stored(activity_input(&org, "A", "A", 4), &first["recordedAt"], "operator"),
            "after": stored(corrected.clone(), time, "kari"),
        }])
    );
    let on_b = read_node(&org, "B", &format!("activities {{ nodes {fields} }}"));
    assert_eq!(on_b["activities"]["nodes"][2], stored(corrected, time, "kari"));
}

#[test]
fn a_deletion_a_replacing_file_and_a_command_leave_a_trace() {
    let server = Server::start();
    let org = example_org(&server);
    let key = create_key(&org, &org.operator, json!({ "name": "CRM" }));
    record_activities(&org, &server.key_client(&key), "app", &[activity_input(&org, "A", "A", 5)]);
    let by_key = read_recording(&org)["recordedBy"].take();
    assert_eq!([&by_key["kind"], &by_key["name"]], ["API_KEY", "CRM"]);
    delete_activities(&org, &org.operator, "app", &["B", "unknown"]);
    store_activities(&org, &[activity_input(&org, "A2", "A", 6)]);

    fs::write(server.db.folder().join("a.csv"), "id,node,kind,date,count\nA,a,visit,2026-06-15,7")
        .unwrap();
    let replace = ["--replace-from", "2026-01-01", "--replace-to", "2026-12-31"];
    let import = ["activities", "import", "a.csv", "--org", &org.slug, "--source", "app"];
    assert_eq!(server.db.run(&[&import[..], &replace].concat()).status, 0);
    let by_command = read_recording(&org);
    assert!(by_command["recordedAt"].is_string() && by_command["recordedBy"].is_null());
    assert_eq!(
        read_changes(&org, &org.operator, None),
        [
            &format!("{} A 4 > 5", by_key["subject"].as_str().unwrap()),
            "operator B 8 > -",
            "nobody A 5 > 7",
            "nobody A2 6 > -"
        ]
    );
}

#[test]
fn nobody_is_named_for_values_that_sql_has_given() {
    let server = Server::start();
    let org = example_org(&server);
    let first = read_recording(&org);
    server.db.execute("UPDATE activities SET count = count").unwrap();
    assert_eq!(read_recording(&org), first);
    server.db.execute("UPDATE activities SET count = 40 WHERE external_id = 'A'").unwrap();
    assert_eq!(read_recording(&org), json!({ "recordedAt": null, "recordedBy": null }));

    store_activities(&org, &[activity_input(&org, "A", "A", 4)]);
    let read = org.read(
        &org.operator,
        "activityChanges { nodes { before { count recordedAt recordedBy { id } } } }",
    );
    assert_eq!(
        read["activityChanges"]["nodes"],
        json!([{ "before": { "count": 40, "recordedAt": null, "recordedBy": null } }])
    );
}

#[test]
fn a_correction_is_later_than_what_it_corrects_whatever_the_clocks_say() {
    let server = Server::start();
    let org = example_org(&server);
    server
        .db
        .execute("UPDATE activities SET recorded_at_us = recorded_at_us + 3600000000")
        .unwrap();
    for count in [5, 6, 7] {
        store_activities(&org, &[activity_input(&org, "A", "A", count)]);
    }
    assert_eq!(
        read_changes(&org, &org.operator, None),
        ["operator A 4 > 5", "operator A 5 > 6", "operator A 6 > 7"]
    );
}

#[test]
fn the_trace_of_racing_corrections_has_no_gap() {
    let server = Server::start();
    let (org, replica) = (server.org("Root"), server.replica());
    org.grant("kari", "COORDINATOR", None);
    let ids = ["a", "b", "c"];
    run_concurrently(4, |worker| {
        let caller = [&server, &replica][worker % 2].client("kari");
        for round in 0..5 {
            let entries =
                ids.map(|id| activity_input(&org, id, "Root", (worker * 5 + round) as i64));
            assert_eq!(record_activities(&org, &caller, "app", &entries)["affected"], 3);
        }
    });
    let changes = read_changes(&org, &org.operator, None);
    for id in ids {
        let steps = changes
            .iter()
            .filter_map(|line| line.strip_prefix(&format!("kari {id} "))?.split_once(" > "));
        let steps: Vec<_> = steps.collect();
        assert_eq!(steps.len(), 4 * 5 - 1);
        assert!(steps.windows(2).all(|pair| pair[0].1 == pair[1].0), "{steps:?}");
    }
}
