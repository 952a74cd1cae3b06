//! The sums of activity and the checks on it, on trees written as text.

use super::*;
use crate::domain::{
    Node, ProblemCode, Rights, Role, View,
    testing::{id, rights, tree},
};

const NORGE: &str = "
    Norge
      Vest bufdir=V
        Bergen
      Øst bufdir=O
        Moss archived
        Oslo bufdir=0301
          Sagene ext=V
";

/// Node, kind and count. Each count is a power of two, so a sum shows which ones went into it.
const COUNTS: [(&str, &str, i64); 6] = [
    ("Norge", "kurs", 1),
    ("Øst", "kurs", 2),
    ("Moss", "tur", 4),
    ("Sagene", "kurs", 8),
    ("Sagene", "tur", 16),
    ("Bergen", "tur", 32),
];

fn sums() -> Sums {
    let mut sums = Sums::new();
    for (name, kind, count) in COUNTS {
        let totals = Totals { count, participants: count * 10, minutes: count * 100 };
        sums.entry(id(name)).or_default().push((kind.into(), totals));
    }
    sums
}

fn subtree<'a>(
    view: &'a View,
    root: &str,
    sums: &'a Sums,
) -> impl Iterator<Item = (&'a Node, &'a [(Arc<str>, Totals)])> {
    let nodes = view.subtree(view.get(id(root)).unwrap(), None);
    nodes.map(|node| {
        (node.stored_values().unwrap(), sums.get(&node.id()).map_or(&[][..], Vec::as_slice))
    })
}

fn report(root: &str) -> Report {
    let (view, sums) = (View::new(tree(NORGE), Rights::unlimited()), sums());
    Report::compute(&tree(NORGE), subtree(&view, root, &sums), Totals::default())
}

fn unit_counts(report: &Report) -> Vec<(&str, i64)> {
    report.units.iter().map(|unit| (&*unit.bufdir_unit_id, unit.totals.count)).collect()
}

#[test]
fn bufdir_unit_scoped_reporting_counts_each_activity_once_for_its_nearest_unit() {
    let report = report("Norge");
    assert_eq!(unit_counts(&report), [("V", 32), ("O", 2 + 4), ("0301", 8 + 16)]);
    assert_eq!((report.unassigned.count, report.reported_above.count), (1, 0));
    assert_eq!(report.unassigned_contributors, [(id("Norge"), report.unassigned)]);
    assert_eq!(report.total(), Totals { count: 63, participants: 630, minutes: 6_300 });
    let contributors =
        report.units[1].contributors.iter().map(|(node, totals)| (*node, totals.count));
    assert_eq!(contributors.collect::<Vec<_>>(), [(id("Øst"), 2), (id("Moss"), 4)]);
}

#[test]
fn a_subtree_below_its_unit_is_reported_above() {
    let report = report("Sagene");
    assert_eq!((unit_counts(&report), report.reported_above.count), (vec![], 8 + 16));
}

#[test]
fn a_distribution_splits_a_subtree_by_depth_and_kind() {
    let (view, sums) = (View::new(tree(NORGE), Rights::unlimited()), sums());
    let all = Distribution::compute(id("Øst"), subtree(&view, "Øst", &sums), None);
    assert_eq!((all.own.count, all.subtree.count), (2, 2 + 4 + 8 + 16));
    let by_depth = all.by_depth.iter().map(|(depth, totals)| (*depth, totals.count));
    assert_eq!(by_depth.collect::<Vec<_>>(), [(1, 2), (2, 4), (3, 8 + 16)]);
    assert_eq!((all.by_kind["kurs"].count, all.by_kind["tur"].count), (2 + 8, 4 + 16));

    let trips = Distribution::compute(id("Øst"), subtree(&view, "Øst", &sums), Some("tur"));
    assert_eq!((trips.own.count, trips.subtree.count), (0, 4 + 16));
}

#[test]
fn an_active_node_is_silent_unless_it_or_any_below_has_an_entry() {
    let view = View::new(tree(NORGE), Rights::unlimited());
    let silent = |reporters: &[&str]| {
        let ids =
            find_silent_nodes(&tree(NORGE), view.nodes(), reporters.iter().map(|name| id(name)));
        view.nodes()
            .filter(|node| ids.contains(&node.id()))
            .map(|node| node.name())
            .collect::<Vec<_>>()
    };
    assert_eq!(silent(&["Sagene"]), ["Vest", "Bergen"]);
    assert_eq!(silent(&["Moss", "Vest"]), ["Bergen", "Oslo", "Sagene"]);
}

fn entry(external_id: &str, node: NodeRef, count: i32) -> UncheckedActivity {
    UncheckedActivity {
        index: 0,
        external_id: external_id.into(),
        node: Some(node),
        kind: "tur".into(),
        occurred_on: parse_date("2026-01-31").ok(),
        count,
        participants: 0,
        minutes: 0,
    }
}

/// How many activities would be stored, and the codes of the errors.
fn validate(rights: Rights, entries: &[UncheckedActivity]) -> (usize, Vec<ProblemCode>) {
    let result =
        validate_activities(entries, &View::new(tree(NORGE), rights), NaiveDate::MAX, None);
    (result.activities.len(), result.errors.iter().map(|problem| problem.code).collect())
}

#[test]
fn a_coordinator_records_only_on_the_active_nodes_of_her_scope() {
    let record_on = |name| {
        let coordinator = rights(&[(Role::Coordinator, Some("Øst"))]);
        validate(coordinator, &[entry("a", NodeRef::Id(id(name)), 1)])
    };
    assert_eq!(record_on("Sagene"), (1, vec![]));
    assert_eq!(record_on("Norge"), (0, vec![ProblemCode::Forbidden]));
    assert_eq!(record_on("Moss"), (0, vec![ProblemCode::NotFound]));
    assert_eq!(record_on("Bergen"), (0, vec![ProblemCode::NotFound]));
}

#[test]
fn an_id_may_come_twice_only_with_the_same_values() {
    let twice = |count| [1, count].map(|count| entry("a", NodeRef::Id(id("Oslo")), count));
    assert_eq!(validate(Rights::unlimited(), &twice(1)), (1, vec![]));
    assert_eq!(validate(Rights::unlimited(), &twice(2)).1, [ProblemCode::InvalidValue]);
}

#[test]
fn a_number_out_of_range_and_an_id_of_two_nodes_are_refused() {
    let any = |key: &str| NodeRef::Any(key.into());
    assert_eq!(validate(Rights::unlimited(), &[entry("a", any("0301"), 1_000_000)]), (1, vec![]));
    for wrong in
        [entry("a", any("0301"), -1), entry("a", any("0301"), 1_000_001), entry("a", any("V"), 1)]
    {
        assert_eq!(validate(Rights::unlimited(), &[wrong]), (0, vec![ProblemCode::InvalidValue]));
    }
}

#[test]
fn a_date_is_read_in_one_form_only() {
    assert_eq!(parse_date("2024-02-29").ok(), NaiveDate::from_ymd_opt(2024, 2, 29));
    for wrong in ["2026-02-29", "2026-1-1", "0000-01-01", "+2026-01-01", "31.01.2026"] {
        assert!(parse_date(wrong).is_err(), "{wrong}");
    }
}
