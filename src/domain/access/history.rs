//! How much of an organization's past a caller may see.
//!
//! A grant shows what its subtree held at each revision, from the grant's first revision on. That
//! first revision is chosen when the grant is given, so that it shows nothing that its giver could
//! not see.

use std::{collections::BTreeMap, ops::ControlFlow};

use crate::domain::NodeId;

/// By the root of each subtree, or `None` for the whole organization, the first revision shown.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HistoryScope(BTreeMap<Option<NodeId>, i32>);

impl HistoryScope {
    pub(super) fn new(subtrees: impl IntoIterator<Item = (Option<NodeId>, i32)>) -> Self {
        let mut scope = BTreeMap::new();
        for (root, from) in subtrees {
            scope.entry(root).and_modify(|first| *first = from.min(*first)).or_insert(from);
        }
        // So that equal scopes compare as equal.
        if let Some(&everywhere) = scope.get(&None) {
            scope.retain(|root, from| root.is_none() || *from < everywhere);
        }
        Self(scope)
    }

    /// In the order of the roots' ids.
    pub fn subtrees(&self) -> impl Iterator<Item = (Option<NodeId>, i32)> {
        self.0.iter().map(|(root, from)| (*root, *from))
    }

    /// `None` if it covers the whole organization.
    pub fn roots(&self) -> Option<Vec<NodeId>> {
        self.0.keys().copied().collect()
    }

    /// The first revision at which a node with these ancestors is shown, if any is. `lineage`
    /// includes the node itself.
    pub fn first_revision(&self, lineage: &[NodeId]) -> Option<i32> {
        let roots = lineage.iter().copied().map(Some).chain([None]);
        roots.filter_map(|root| self.0.get(&root).copied()).min()
    }

    /// Whether a node that had these ancestors at the revision is shown there.
    pub fn shows(&self, lineage: &[NodeId], revision: i32) -> bool {
        self.first_revision(lineage).is_some_and(|first| first <= revision)
    }
}

/// Finds the first revision of a new grant, by going back through the events of its node.
///
/// Only that node's own events are needed: whatever lay under it was in the giver's scope whenever
/// the node was, and each change of its ancestors is one of its events.
pub struct HistoryLimitSearch<'a> {
    giver: &'a HistoryScope,
    /// The giver has seen the node from this revision on.
    seen_from: i32,
}

impl<'a> HistoryLimitSearch<'a> {
    pub fn new(giver: &'a HistoryScope, current_revision: i32) -> Self {
        Self { giver, seen_from: current_revision.saturating_add(1) }
    }

    /// Takes the next older event: its revision, and the node's lineage after it, which is `None`
    /// after a delete. Breaks with the grant's first revision. If no event breaks, that is 0.
    pub fn step(&mut self, revision: i32, lineage: Option<&[NodeId]>) -> ControlFlow<i32> {
        match lineage.map(|lineage| self.giver.first_revision(lineage)) {
            Some(None) => return ControlFlow::Break(self.seen_from),
            Some(Some(first)) if first > revision => {
                return ControlFlow::Break(first.min(self.seen_from));
            }
            _ => self.seen_from = revision,
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::testing::id;

    /// `events` are Oslo's, newest first, each with its region after it. The revision is now 20.
    fn limit(giver: &[(&str, i32)], events: &[(i32, Option<&str>)]) -> i32 {
        let giver = HistoryScope::new(giver.iter().map(|&(root, from)| (Some(id(root)), from)));
        let mut search = HistoryLimitSearch::new(&giver, 20);
        let found = events.iter().try_for_each(|&(revision, region)| {
            let lineage = region.map(|region| [id("Norge"), id(region), id("Oslo")]);
            search.step(revision, lineage.as_ref().map(|lineage| &lineage[..]))
        });
        found.break_value().unwrap_or(0)
    }

    #[test]
    fn a_node_that_was_always_in_scope_has_no_limit_even_if_it_was_deleted() {
        assert_eq!(limit(&[("Øst", 0)], &[(9, Some("Øst")), (5, None), (1, Some("Øst"))]), 0);
        assert_eq!(limit(&[("Øst", 0), ("Vest", 0)], &[(9, Some("Øst")), (1, Some("Vest"))]), 0);
    }

    #[test]
    fn the_past_starts_when_the_node_last_left_what_the_giver_cannot_see() {
        let (east, west) = (Some("Øst"), Some("Vest"));
        assert_eq!(limit(&[("Øst", 0)], &[(12, east), (9, east), (5, west), (1, east)]), 9);
        assert_eq!(limit(&[("Øst", 0)], &[(9, east), (5, None), (1, west)]), 5);
    }

    #[test]
    fn the_givers_own_limit_is_inherited() {
        assert_eq!(limit(&[("Øst", 7)], &[(9, Some("Øst")), (1, Some("Øst"))]), 7);
        assert_eq!(limit(&[("Øst", 0), ("Vest", 15)], &[(9, Some("Øst")), (1, Some("Vest"))]), 9);
        assert_eq!(limit(&[("Øst", 7)], &[(9, Some("Øst"))]), 0);
    }
}
