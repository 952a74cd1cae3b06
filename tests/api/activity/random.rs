//! Reports on random trees match a naive calculation that follows parent pointers.

use fastrand::Rng;

use super::{naive::*, *};

#[test]
fn random_reports_agree_with_a_naive_walk() {
    let server = Server::start();
    for seed in 0..5 {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let org = server.org("Root");
        let mut tree = Tree::from([("Root".into(), Node { parent: None, unit: None })]);
        let (mut activities, mut snapshots) = (Activities::new(), Vec::new());
        for round in 0..8 {
            (0..6).for_each(|step| {
                try_random_change(&org, &mut rng, &mut tree, &format!("{round}-{step}"))
            });
            record_random_activities(&org, &mut rng, &tree, &mut activities);
            snapshots.push((Some(org.revision()), tree.clone()));
            for (revision, tree) in [&(None, tree.clone()), rng.choice(&snapshots).unwrap()] {
                for subtree in [None, rng.choice(tree.keys()).map(String::as_str)] {
                    let actual =
                        totals_by_part(&read_report(&org, &org.operator, *revision, subtree));
                    assert_eq!(
                        actual,
                        expected_totals_by_part(
                            tree,
                            &activities,
                            ("2026-01-01", "2026-12-31"),
                            subtree
                        ),
                        "{subtree:?} as of {revision:?}"
                    );
                }
            }
        }
        assert!(tree.len() > 4, "too few changes were applied");
    }
}

/// Records new activities and corrections, and deletes one.
fn record_random_activities(org: &Org, rng: &mut Rng, tree: &Tree, activities: &mut Activities) {
    let mut entries = Vec::new();
    for id in rng.choose_multiple(0..60, 12).iter().map(i32::to_string) {
        let (node, count) = (rng.choice(tree.keys()).unwrap(), rng.i64(0..1000));
        let day = rng
            .choice(["2025-12-31", "2026-01-01", "2026-07-01", "2026-12-31", "2027-01-01"])
            .unwrap();
        let entry =
            set_field(activity_input(org, &id, node, count), "kind", rng.choice(["call", "visit"]));
        entries.push(set_field(entry, "occurredOn", day));
        activities.insert(id, (node.clone(), count, day));
    }
    store_activities(org, &entries);
    let id = rng.u8(..60).to_string();
    let affected = u8::from(activities.remove(&id).is_some());
    assert_eq!(delete_activities(org, &org.operator, "app", &[&id])["affected"], affected);
}
