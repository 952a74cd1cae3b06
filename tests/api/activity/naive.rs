//! A model of a tree with activities, whose reports follow parent pointers.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::*;

#[derive(Clone)]
pub struct Node {
    pub parent: Option<String>,
    pub unit: Option<String>,
}

pub type Tree = BTreeMap<String, Node>;
/// The node, count and day of each external id.
pub type Activities = BTreeMap<String, (String, i64, &'static str)>;

/// Tries one change, which the tree's rules may refuse.
pub fn try_random_change(org: &Org, rng: &mut Rng, tree: &mut Tree, new_name: &str) {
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

pub fn totals_by_part(report: &Value) -> BTreeMap<String, Value> {
    let units = as_list(&report["units"]).iter();
    let units = units.map(|unit| (unit["bufdirUnitId"].as_str().unwrap(), &unit["totals"]));
    let remainder = ["reportedAbove", "unassigned"].map(|part| (part, &report[part]));
    units.chain(remainder).map(|(part, totals)| (part.into(), totals.clone())).collect()
}

/// `period` is its first and its last day.
pub fn expected_totals_by_part(
    tree: &Tree,
    activities: &Activities,
    (from, to): (&str, &str),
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
        activities.values().filter(|(node, _, day)| in_subtree(node) && (from..=to).contains(day))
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
