//! Recording at the same time as other writes, through two servers on one database.

use super::*;

#[test]
fn exactly_one_of_a_concurrent_node_delete_and_recording_succeeds() {
    let server = Server::start();
    let chapters: Vec<_> = (0..16).map(|n| format!("Lag {n}")).collect();
    let org = server.org(&format!("Root\n  {}", chapters.join("\n  ")));
    let replica = server.replica();
    let recorders = [server.operator(), replica.operator()];
    let mut recorded_count = 0;
    for (chapter, recorder) in chapters.iter().zip(recorders.iter().cycle()) {
        let refused = run_concurrently(2, |racer| match racer {
            0 => user_error_codes(&org.apply(&org.operator, &[org.delete(chapter)])),
            _ => user_error_codes(&record_activities(
                &org,
                recorder,
                "app",
                &[activity_input(&org, chapter, chapter, 1)],
            )),
        });
        let recorded = refused[1].is_empty();
        assert_eq!(refused.concat(), [if recorded { "NODE_HAS_ACTIVITIES" } else { "NOT_FOUND" }]);
        assert_eq!(stored_rows(&org).iter().any(|row| row.name == *chapter), recorded);
        recorded_count += i64::from(recorded);
    }
    assert_eq!(
        read_report(&org, &org.operator, None, None)["total"],
        expected_totals(recorded_count)
    );
}

#[test]
fn overlapping_recordings_during_moves_all_succeed_and_create_no_revision() {
    let server = Server::start();
    let org = example_org(&server);
    let replica = server.replica();
    let before = org.revision();
    let nodes = ["Root", "Region", "A", "B"].iter().cycle();
    let entries: Vec<_> = (0..40)
        .zip(nodes)
        .map(|(id, node)| activity_input(&org, &id.to_string(), node, 1))
        .collect();
    run_concurrently(4, |worker| {
        let caller = [&server, &replica][worker % 2].operator();
        // Opposite orders would deadlock writers that lock row by row.
        let mut entries = entries.clone();
        if worker == 2 {
            entries.reverse();
        }
        for round in 0..10 {
            let payload = if worker == 0 {
                org.apply(&caller, &[org.move_under("B", ["A", "Region"][round % 2])])
            } else {
                let kind = format!("{worker} {round}");
                entries.iter_mut().for_each(|entry| entry["kind"] = json!(kind));
                record_activities(&org, &caller, "app", &entries)
            };
            assert_eq!(payload["userErrors"], json!([]));
        }
    });
    assert_eq!(org.revision(), before + 10);
    assert_eq!(current_report_counts(&org), "R 41, U 14, total 55");
}
