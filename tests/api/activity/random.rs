//! Reports on random trees match a naive calculation that follows parent pointers.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::*;

#[derive(Clone)]
struct Node {
    parent: Option<String>,
    unit: Option<String>,
}

type Tree = BTreeMap<String, Node>;
/// The node, count and day of each external id.
type Activities = BTreeMap<String, (String, i64, &'static str)>;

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
                        expected_totals_by_part(tree, &activities, subtree),
                        "{subtree:?} as of {revision:?}"
                    );
                }
            }
        }
        assert!(tree.len() > 4, "too few changes were applied");
    }
}

/// Tries one change, which the tree's rules may refuse.
fn try_random_change(org: &Org, rng: &mut Rng, tree: &mut Tree, new_name: &str) {
    let [name, other] = [(); 2].map(|()| rng.choice(tree.keys()).unwrap().clone());
    let mut next = tree.clone();
    let change = match rng.u8(..10) {
        0..4 => {
            next.insert(new_name.into(), Node { parent: Some(name.clone()), unit: None });
            org.create(new_name, Some(&name))
        }
        4..6 => {
            next.get_mut(&name).unwrap().parent = Some(other.clone());
            org.move_under(&name, &other)
        }
        6..9 => {
            let unit = (rng.u8(..4) > 0).then(|| format!("unit {new_name}"));
            next.get_mut(&name).unwrap().unit.clone_from(&unit);
            org.update(&name, json!({ "bufdirUnitId": unit }))
        }
        _ => org.update(&name, json!({ "status": rng.choice(["ACTIVE", "INACTIVE", "ARCHIVED"]) })),
    };
    if org.apply(&org.operator, &[change])["applied"] == true {
        *tree = next;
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

fn totals_by_part(report: &Value) -> BTreeMap<String, Value> {
    let units = as_list(&report["units"]).iter();
    let units = units.map(|unit| (unit["bufdirUnitId"].as_str().unwrap(), &unit["totals"]));
    let remainder = ["reportedAbove", "unassigned"].map(|part| (part, &report[part]));
    units.chain(remainder).map(|(part, totals)| (part.into(), totals.clone())).collect()
}

fn expected_totals_by_part(
    tree: &Tree,
    activities: &Activities,
    subtree: Option<&str>,
) -> BTreeMap<String, Value> {
    let path_to_root = |name: &str| -> Vec<_> {
        std::iter::successors(tree.get_key_value(name), |(_, node)| {
            tree.get_key_value(node.parent.as_ref()?)
        })
        .collect()
    };
    let in_subtree = |name: &str| {
        subtree.is_none_or(|subtree| {
            path_to_root(name).iter().any(|(ancestor, _)| *ancestor == subtree)
        })
    };
    let units = tree
        .iter()
        .filter(|(name, _)| in_subtree(name))
        .filter_map(|(_, node)| node.unit.as_deref());
    let mut counts: BTreeMap<_, _> =
        units.chain(["reportedAbove", "unassigned"]).map(|part| (part, 0)).collect();
    for (node, count, _) in
        activities.values().filter(|(node, _, day)| in_subtree(node) && day.starts_with("2026"))
    {
        let part = match path_to_root(node)
            .into_iter()
            .find_map(|(name, node)| Some((name, node.unit.as_deref()?)))
        {
            Some((name, unit)) if in_subtree(name) => unit,
            Some(_) => "reportedAbove",
            None => "unassigned",
        };
        *counts.get_mut(part).unwrap() += count;
    }
    counts.into_iter().map(|(part, count)| (part.into(), expected_totals(count))).collect()
}
