//! Where in the tree a plan's changes lie, which decides who may see it.

use std::collections::BTreeSet;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use crate::domain::{Change, HistoryScope, NodeId, Permission, Rights, Tree, View};

/// This is a stored format: no key may be renamed.
#[derive(Default, Serialize, Deserialize)]
pub struct Footprint(Vec<Place>);

/// A node that a change names, as it was when the plan was saved.
#[derive(Serialize, Deserialize)]
struct Place {
    need: Need,
    /// The ids from the root down to the node. Empty for the whole organization.
    lineage: Vec<NodeId>,
    /// Tells the node from a later one that is given its id.
    created_at: Option<DateTime<Utc>>,
}

/// What a change needs of a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Need {
    See,
    Update,
    /// To take it from its parent.
    Remove,
}

impl Footprint {
    /// The nodes that the plan creates are left out, since their parents stand for them. A plan without
    /// changes lies wherever its author, who has these rights, is an admin.
    pub fn new(changes: &[Change], tree: &Tree, author: &Rights) -> Self {
        let mut needs: BTreeSet<_> = changes.iter().flat_map(needs_of).collect();
        needs.retain(|(_, id)| id.is_none_or(|id| tree.get(id).is_some()));
        if needs.is_empty() {
            let scope = author.scope(Permission::Update);
            needs.extend(scope.roots().map(|id| (Need::Update, Some(id))));
        }
        if needs.is_empty() {
            needs.insert((Need::Update, None));
        }
        let to_place = |(need, id): (Need, Option<NodeId>)| Place {
            need,
            lineage: id.map(|id| tree.lineage(id)).unwrap_or_default(),
            created_at: id.and_then(|id| Some(tree.get(id)?.created_at)),
        };
        Self(needs.into_iter().map(to_place).collect())
    }

    /// By today's tree. A node that is gone counts as lying under the nearest of its ancestors that is left.
    pub(super) fn is_within(&self, tree: &Tree, view: &View) -> bool {
        let is_within = |Place { need, lineage, created_at }: &Place| {
            let Some((&id, above)) = lineage.split_last() else { return false };
            if tree.get(id).is_some_and(|node| Some(node.created_at) == *created_at) {
                return match need {
                    Need::See => view.shows(id),
                    Need::Update => view.allows(Permission::Update, Some(id)),
                    Need::Remove => view.allows(Permission::Move, Some(id)),
                };
            }
            let permission =
                if *need == Need::See { Permission::ReadHistory } else { Permission::Update };
            view.allows(permission, lowest_existing(above, tree))
        };
        view.allows(Permission::Update, None) || !self.0.is_empty() && self.0.iter().all(is_within)
    }

    pub(super) fn is_in_past(&self, scope: &HistoryScope, revision: i32) -> bool {
        self.changed_lineages().all(|lineage| scope.shows(lineage, revision))
    }

    /// The lowest node that all the changes lie at or below, with the nodes that they only name. So its
    /// admins could see the plan. `None` for the whole organization.
    pub fn top(&self, tree: &Tree) -> Option<NodeId> {
        let named = self.0.iter().map(|place| &place.lineage[..]);
        let shared = self.changed_lineages().chain(named).reduce(|shared, lineage| {
            &shared[..shared.iter().zip(lineage).take_while(|(one, other)| one == other).count()]
        });
        lowest_existing(shared?, tree)
    }

    /// Of each node that is changed, or has a child taken from it.
    fn changed_lineages(&self) -> impl Iterator<Item = &[NodeId]> {
        self.0.iter().filter_map(|Place { need, lineage, .. }| match need {
            Need::See => None,
            Need::Update => Some(&lineage[..]),
            Need::Remove => Some(&lineage[..lineage.len().saturating_sub(1)]),
        })
    }
}

/// `None` stands for the whole organization.
fn needs_of(change: &Change) -> impl Iterator<Item = (Need, Option<NodeId>)> + use<> {
    let (own, has_new_parent) = match change {
        Change::Move { .. } | Change::Merge { .. } => (Need::Remove, true),
        Change::Delete { .. } => (Need::Remove, false),
        other => (Need::Update, other.created_node().is_some()),
    };
    let needs = [
        change.node().map(|id| (own, Some(id))),
        has_new_parent.then(|| (Need::Update, change.new_parent())),
        change.new_affiliation().map(|id| (Need::See, Some(id))),
    ];
    needs.into_iter().flatten()
}

fn lowest_existing(lineage: &[NodeId], tree: &Tree) -> Option<NodeId> {
    lineage.iter().rev().copied().find(|&id| tree.get(id).is_some())
}
