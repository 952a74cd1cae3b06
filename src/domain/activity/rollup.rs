//! Adds up the sums of single nodes over a tree.

use std::{collections::BTreeMap, sync::Arc};

use chrono::NaiveDate;
use indexmap::IndexMap;

use super::{MonthSums, Totals};
use crate::domain::{Node, NodeId, NodeType, Tree, rules};

/// One node's totals by kind.
type OwnTotals<'a> = &'a [(Arc<str>, Totals)];

/// The activity in a subtree. Groups without any are left out.
#[derive(Default)]
pub struct Distribution {
    pub own: Totals,
    pub subtree: Totals,
    /// Of the nodes that affiliations add to the subtree. Zero until [`Self::add_affiliated`].
    pub affiliated: Totals,
    pub by_depth: BTreeMap<i32, Totals>,
    pub by_node_type: BTreeMap<NodeType, Totals>,
    pub by_kind: BTreeMap<Arc<str>, Totals>,
    /// Empty until [`Self::add_months`].
    pub by_month: BTreeMap<NaiveDate, Totals>,
}

impl Distribution {
    /// `nodes` are those of the subtree of `top`.
    pub fn compute<'a>(
        top: NodeId,
        nodes: impl Iterator<Item = (&'a Node, OwnTotals<'a>)>,
        kind: Option<&str>,
    ) -> Self {
        let mut all = Self::default();
        for (node, own) in nodes {
            for (kind, totals) in of_kind(own, kind) {
                if node.id == top {
                    all.own += *totals;
                }
                all.subtree += *totals;
                *all.by_depth.entry(node.depth).or_default() += *totals;
                *all.by_node_type.entry(node.fields.node_type).or_default() += *totals;
                *all.by_kind.entry(kind.clone()).or_default() += *totals;
            }
        }
        all
    }

    pub fn add_affiliated<'a>(
        &mut self,
        nodes: impl Iterator<Item = OwnTotals<'a>>,
        kind: Option<&str>,
    ) {
        self.affiliated +=
            nodes.flat_map(|own| of_kind(own, kind)).map(|(_, totals)| *totals).sum();
    }

    /// Gives the number of sums that it has added.
    pub fn add_months(&mut self, nodes: impl Iterator<Item = NodeId>, sums: &MonthSums) -> usize {
        let mut added = 0;
        for (month, totals) in nodes.filter_map(|id| sums.get(&id)).flatten() {
            *self.by_month.entry(*month).or_default() += *totals;
            added += 1;
        }
        added
    }
}

fn of_kind<'a>(
    own: OwnTotals<'a>,
    kind: Option<&str>,
) -> impl Iterator<Item = &'a (Arc<str>, Totals)> {
    own.iter().filter(move |(own, _)| kind.is_none_or(|kind| **own == *kind))
}

/// The Bufdir report. Each activity counts in exactly one of `units`, `reported_above` (its unit
/// lies above the reported subtree) and `unassigned` (it has no unit).
#[derive(Default)]
pub struct Report {
    /// Depth first.
    pub units: Vec<Unit>,
    pub reported_above: Totals,
    pub unassigned: Totals,
    /// The nodes of the tree whose own activity is unassigned, depth first.
    pub unassigned_contributors: Vec<(NodeId, Totals)>,
}

pub struct Unit {
    pub node: NodeId,
    pub bufdir_unit_id: Arc<str>,
    pub totals: Totals,
    pub by_kind: BTreeMap<Arc<str>, Totals>,
    /// The nodes whose own activity makes up `totals`, depth first.
    pub contributors: Vec<(NodeId, Totals)>,
}

impl Report {
    /// `nodes` are those to report on, depth first. `outside_tree` is the activity on nodes that
    /// `tree` lacks, as a past tree may.
    pub fn compute<'a>(
        tree: &Tree,
        nodes: impl Iterator<Item = (&'a Node, OwnTotals<'a>)>,
        outside_tree: Totals,
    ) -> Self {
        let (mut units, mut report) =
            (IndexMap::new(), Self { unassigned: outside_tree, ..Self::default() });
        for (node, own) in nodes {
            units.extend(
                node.fields.bufdir_unit_id.clone().map(|id| (node.id, Unit::new(node.id, id))),
            );
            if own.is_empty() {
                continue;
            }
            let totals: Totals = own.iter().map(|(_, totals)| *totals).sum();
            let path_to_root = tree.path_to_root(node.id).into_iter().map(Arc::as_ref);
            match rules::bufdir_unit_scoped_reporting(path_to_root)
                .map(|unit| units.get_mut(&unit.id))
            {
                None => {
                    report.unassigned += totals;
                    report.unassigned_contributors.push((node.id, totals));
                }
                Some(None) => report.reported_above += totals,
                Some(Some(unit)) => {
                    unit.totals += totals;
                    unit.contributors.push((node.id, totals));
                    for (kind, totals) in own {
                        *unit.by_kind.entry(kind.clone()).or_default() += *totals;
                    }
                }
            }
        }
        Self { units: units.into_values().collect(), ..report }
    }

    pub fn total(&self) -> Totals {
        self.units
            .iter()
            .map(|unit| unit.totals)
            .chain([self.reported_above, self.unassigned])
            .sum()
    }
}

impl Unit {
    fn new(node: NodeId, bufdir_unit_id: Arc<str>) -> Self {
        let (totals, by_kind, contributors) = Default::default();
        Self { node, bufdir_unit_id, totals, by_kind, contributors }
    }
}
