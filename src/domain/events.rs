//! The events that a revision adds to the log, and which of them a caller may see.

use std::{
    collections::{BTreeSet, HashSet},
    sync::Arc,
};

use chrono::{DateTime, Utc};

use super::{ChangeKind, Diff, HistoryScope, Node, NodeId, Revision, Rights, Tree, User, View};

/// What happened to one node.
pub struct Transition {
    pub id: NodeId,
    pub kind: ChangeKind,
    pub before: Option<EventState>,
    pub after: Option<EventState>,
}

/// A node before or after an event, with its ancestors at that time, which decide who may see it.
#[derive(Clone)]
pub struct EventState {
    pub node: Arc<Node>,
    /// The ids from the root down to the node itself, by parent links. `path` is not used for this,
    /// because SQL may have made it wrong.
    pub lineage: Vec<NodeId>,
    /// The same for the node that it is affiliated with. Empty if there is none.
    pub affiliation_lineage: Vec<NodeId>,
}

pub struct Event {
    pub info: Arc<RevisionInfo>,
    /// The event's position within its revision, from 0.
    pub ordinal: i32,
    pub transition: Transition,
}

/// What the events of one revision have in common.
pub struct RevisionInfo {
    pub revision: Revision,
    pub time: DateTime<Utc>,
    pub actor: Option<User>,
    pub reason: Option<String>,
}

/// The position just after one event, or after a whole revision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LogPosition {
    pub revision: Revision,
    pub ordinal: i32,
}

impl LogPosition {
    /// The `ordinal` after a whole revision. Webhooks have it stored.
    pub const END_OF_REVISION: i32 = i32::MAX;

    pub fn after(revision: Revision) -> Self {
        Self { revision, ordinal: Self::END_OF_REVISION }
    }

    /// The number of the last revision that has no event after this position.
    pub fn last_whole_revision(self) -> i32 {
        self.revision.number.saturating_sub((self.ordinal != Self::END_OF_REVISION).into())
    }
}

/// Selects the events that one reader may see and has asked for.
#[derive(Clone)]
pub struct EventScope {
    pub scope: HistoryScope,
    pub subtree: Option<NodeId>,
    pub kinds: Option<BTreeSet<ChangeKind>>,
    /// What the reader sees today, where that may be more than `scope`.
    pub today: Option<Arc<View>>,
}

impl EventScope {
    /// All that these rights allow, with `tree` as today's.
    pub fn new(rights: &Rights, tree: &Tree) -> Self {
        // A subscription may keep this for long, so it holds a tree only if it must.
        let today =
            rights.has_several_scopes().then(|| View::new(tree.clone(), rights.clone()).into());
        Self { scope: rights.history_scope(), subtree: None, kinds: None, today }
    }

    /// The event with `before` or `after` removed where that lies outside the scope. `None` if both
    /// do, or the kind is not wanted. An affiliation is left out unless the reader could see the other
    /// node then, or sees it today.
    pub fn visible_diff(&self, revision: i32, transition: &Transition) -> Option<Diff> {
        if self.kinds.as_ref().is_some_and(|kinds| !kinds.contains(&transition.kind)) {
            return None;
        }
        let sides = [(&transition.before, revision - 1), (&transition.after, revision)];
        let [before, after] = sides.map(|(state, revision)| {
            let state = state.as_ref().filter(|state| self.contains(state, revision))?;
            Some(state.node.with_visible_affiliation(|id| {
                self.scope.shows(&state.affiliation_lineage, revision)
                    || self.today.as_ref().is_some_and(|today| today.shows(id))
            }))
        });
        (before.is_some() || after.is_some()).then_some(Diff { id: transition.id, before, after })
    }

    /// Whether it selects every event of this revision and of all later ones.
    pub fn selects_all_from(&self, revision: i32) -> bool {
        let first = self.scope.first_revision(&[]);
        self.subtree.is_none()
            && self.kinds.is_none()
            && first.is_some_and(|first| first < revision)
    }

    /// Every selected event is at or below one of these nodes, before or after. `None` if there are
    /// no such nodes, because the scope is the whole organization.
    pub fn tops(&self) -> Option<Vec<NodeId>> {
        match self.subtree {
            Some(top) => Some(vec![top]),
            None => self.scope.roots(),
        }
    }

    fn contains(&self, state: &EventState, revision: i32) -> bool {
        self.scope.shows(&state.lineage, revision)
            && self.subtree.is_none_or(|top| state.lineage.contains(&top))
    }
}

/// What to log when `diffs` turn `old` into `new`, parents first and deletes last.
///
/// There is one transition for each diff. There is also one for each descendant of a moved node
/// whose own row did not change, which happens only where SQL has left a path wrong.
pub fn transitions(old: &Tree, new: &Tree, diffs: &[Diff]) -> Vec<Transition> {
    let transition =
        |id, kind| Transition { id, kind, before: state_of(old, id), after: state_of(new, id) };
    let mut all: Vec<_> = diffs.iter().map(|diff| transition(diff.id, diff.kind())).collect();

    let is_relinked =
        |diff: &&Diff| !matches!(diff.kind(), ChangeKind::Updated | ChangeKind::PathChanged);
    let mut pending: Vec<_> = diffs.iter().filter(is_relinked).map(|diff| diff.id).collect();
    let mut visited: HashSet<_> = pending.iter().copied().collect();
    let logged: HashSet<_> = diffs.iter().map(|diff| diff.id).collect();
    while let Some(parent) = pending.pop() {
        for id in new.children(parent).map(|child| child.id).filter(|&id| visited.insert(id)) {
            pending.push(id);
            if !logged.contains(&id) {
                all.push(transition(id, ChangeKind::PathChanged));
            }
        }
    }

    let levels = |state: &Option<EventState>| state.as_ref().map_or(0, |state| state.lineage.len());
    all.sort_by_key(|transition| match transition.after {
        Some(_) => (false, levels(&transition.after)),
        None => (true, usize::MAX - levels(&transition.before)),
    });
    all
}

fn state_of(tree: &Tree, id: NodeId) -> Option<EventState> {
    let node = Arc::clone(tree.get(id)?);
    let affiliation_lineage =
        node.fields.affiliation_id.map(|id| tree.lineage(id)).unwrap_or_default();
    Some(EventState { node, lineage: tree.lineage(id), affiliation_lineage })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::{
        Role,
        testing::{id, rights, tree},
    };

    #[test]
    fn a_reader_sees_only_the_side_of_a_move_that_is_in_her_scope() {
        let old = tree(
            "
            Norge
              Nord
              Vest
              Øst
                Oslo
                  Sagene
            ",
        );
        let new = tree(
            "
            Norge
              Nord
              Vest
                Oslo
                  Sagene
              Øst
            ",
        );
        let transitions =
            transitions(&old, &new, &Diff::from_outside_writes(&old, &new, DateTime::UNIX_EPOCH));
        let kinds: Vec<_> = transitions.iter().map(|event| (event.id, event.kind)).collect();
        assert_eq!(
            kinds,
            [(id("Oslo"), ChangeKind::Moved), (id("Sagene"), ChangeKind::PathChanged)]
        );

        for (root, sides) in [
            ("Norge", Some((true, true))),
            ("Øst", Some((true, false))),
            ("Vest", Some((false, true))),
            ("Nord", None),
        ] {
            let reader = EventScope::new(&rights(&[(Role::Integration, Some(root))]), &new);
            for transition in &transitions {
                let diff = reader.visible_diff(2, transition);
                assert_eq!(
                    diff.map(|diff| (diff.before.is_some(), diff.after.is_some())),
                    sides,
                    "{root}"
                );
            }
        }
    }
}
