//! Matches each entry to an existing node: by id, else by external id, else by its name under its
//! parent, else by its Bufdir id, else by the rows below it. Only nodes that the caller sees can
//! match, and each matches at most one entry.

use std::collections::HashMap;

use uuid::Uuid;

use super::{DesiredNode, DesiredTree, Parent, renames::RenameFinder};
use crate::{
    domain::{NodeId, OrgId, Problem, View, VisibleNode, rules::MAX_DEPTH},
    messages::{Message, quote},
};

pub struct Matches<'a> {
    /// For each entry, the existing node that it matches, if any.
    pub nodes: Vec<Option<VisibleNode<'a>>>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

pub fn match_nodes<'a>(
    view: &'a View,
    org: OrgId,
    desired: &DesiredTree,
    ids: &[Option<NodeId>],
) -> Matches<'a> {
    let (matched, unmatched_by_name, errors, warnings) = Default::default();
    let count = desired.entries.len();
    let mut matcher = Matcher {
        view,
        org,
        desired,
        order: desired.parents_first(),
        found: Matches { nodes: vec![None; count], errors, warnings },
        is_name_tried: vec![false; count],
        matched,
        unmatched_by_name,
    };
    matcher.match_by_ids(ids);
    // Each match lets the entries below it be matched by name.
    for _ in 0..=2 * MAX_DEPTH {
        matcher.match_by_names();
        if !matcher.match_by_bufdir_ids() && !matcher.match_renamed() {
            break;
        }
    }
    matcher.found
}

/// Finds a node that has no entry: by its id, by the id that an earlier import derived from that,
/// or by `key` as its external id.
pub fn find_unlisted<'a>(
    view: &'a View,
    org: OrgId,
    id: Option<NodeId>,
    key: &str,
) -> Option<VisibleNode<'a>> {
    let by_id = id.and_then(|id| view.get(id).or_else(|| view.get(derived_id(org, id))));
    by_id.or_else(|| view.by_external_id(key))
}

/// The id that replaces one which another organization uses. It is derived from that one, so that it
/// matches when the file is imported again.
pub fn derived_id(org: OrgId, foreign_id: NodeId) -> NodeId {
    NodeId(Uuid::new_v5(&org.0, foreign_id.0.as_bytes()))
}

struct Matcher<'a, 'd> {
    view: &'a View,
    org: OrgId,
    desired: &'d DesiredTree,
    /// The entries, with parents before their children.
    order: Vec<usize>,
    found: Matches<'a>,
    is_name_tried: Vec<bool>,
    /// The nodes that are matched. One that was matched by name has the line of its entry.
    matched: HashMap<NodeId, Option<usize>>,
    /// By parent and name, the children that were not matched by an id.
    unmatched_by_name: HashMap<Option<NodeId>, HashMap<&'a str, Vec<VisibleNode<'a>>>>,
}

impl<'a> Matcher<'a, '_> {
    /// Gives the node to the entry, unless another has it. Tells whether it did.
    fn claim(&mut self, index: usize, node: Option<VisibleNode<'a>>) -> bool {
        let free = node.filter(|node| !self.matched.contains_key(&node.id()));
        self.matched.extend(free.map(|node| (node.id(), None)));
        self.found.nodes[index] = free;
        free.is_some()
    }

    fn match_by_ids(&mut self, ids: &[Option<NodeId>]) {
        let Self { view, desired, .. } = *self;
        for (index, id) in ids.iter().enumerate() {
            self.claim(index, id.and_then(|id| view.get(id)));
        }
        for (index, entry) in desired.entries.iter().enumerate() {
            if self.found.nodes[index].is_none() {
                self.claim(index, entry.external_id().and_then(|id| view.by_external_id(id)));
            }
        }
        if let Some(root) = desired.added_root {
            self.found.nodes[root] = view.root();
            self.is_name_tried[root] = true;
        }
    }

    /// The existing node above an entry, which is `None` at the top. Gives nothing if the parent is
    /// new or unknown.
    fn existing_parent(&self, entry: &DesiredNode) -> Option<Option<VisibleNode<'a>>> {
        match &entry.parent {
            Parent::None => Some(None),
            Parent::Entry(parent) => self.found.nodes[*parent].map(Some),
            Parent::Outside { id, key } => find_unlisted(self.view, self.org, *id, key).map(Some),
            Parent::Unknown => None,
        }
    }

    fn match_by_names(&mut self) {
        for position in 0..self.order.len() {
            let index = self.order[position];
            let entry = &self.desired.entries[index];
            if self.found.nodes[index].is_none()
                && !self.is_name_tried[index]
                && let Some(parent) = self.existing_parent(entry)
            {
                self.is_name_tried[index] = true;
                self.found.nodes[index] = self.match_by_name(parent, entry);
            }
        }
    }

    fn match_by_name(
        &mut self,
        parent: Option<VisibleNode<'a>>,
        entry: &DesiredNode,
    ) -> Option<VisibleNode<'a>> {
        let Self { view, matched, unmatched_by_name, found, .. } = self;
        let children =
            unmatched_by_name.entry(parent.map(|parent| parent.id())).or_insert_with(|| {
                let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
                for child in children_or_root(view, parent) {
                    if !matched.contains_key(&child.id()) {
                        by_name.entry(child.name()).or_default().push(child);
                    }
                }
                by_name
            });
        let mut candidates =
            children.get(entry.name())?.iter().filter(|node| could_match(entry, node));
        let node = *candidates.next()?;
        let name = quote(entry.name());
        let message = match (candidates.next(), matched.insert(node.id(), entry.line)) {
            (None, None) => return Some(node),
            (Some(_), _) => Message::SeveralNodesMatch { name },
            (None, Some(line)) => {
                Message::SeveralRowsMatch { name, line: line.unwrap_or_default() }
            }
        };
        found.errors.push(Problem::invalid("name", message).with_line(entry.line));
        None
    }

    /// Tells whether any entry was matched. Those below one that is must first be tried by name.
    fn match_by_bufdir_ids(&mut self) -> bool {
        let Self { view, desired, .. } = *self;
        let mut waits = vec![false; desired.entries.len()];
        for position in 0..self.order.len() {
            let index = self.order[position];
            let entry = &desired.entries[index];
            if self.found.nodes[index].is_none() {
                let node = entry.bufdir_unit_id().filter(|_| !entry.has_id());
                waits[index] = entry.parent.entry().is_some_and(|parent| waits[parent])
                    || self.claim(index, node.and_then(|id| view.by_bufdir_unit_id(id)));
            }
        }
        waits.contains(&true)
    }

    /// Tells whether any entry was matched. Unless the options ask for that, it only warns.
    fn match_renamed(&mut self) -> bool {
        let Self { view, desired, .. } = *self;
        if view.root().is_none() {
            return false;
        }
        let finder = RenameFinder::new(view, desired, &self.found.nodes, &self.matched);
        let renames = finder.find(|entry| self.existing_parent(entry));
        let mut has_matched = false;
        for (index, node) in renames {
            let entry = &desired.entries[index];
            if desired.policy.detects_renames {
                has_matched |= self.claim(index, Some(node));
            } else {
                let message =
                    Message::MayBeRenamed { name: quote(entry.name()), old: quote(node.name()) };
                self.found.warnings.push(Problem::invalid("levels", message).with_line(entry.line));
            }
        }
        has_matched
    }
}

/// An entry with an external id never matches a node that has another.
pub fn could_match(entry: &DesiredNode, node: &VisibleNode<'_>) -> bool {
    entry.external_id().is_none() || node.external_id().is_none()
}

pub fn children_or_root<'a>(
    view: &'a View,
    parent: Option<VisibleNode<'a>>,
) -> Vec<VisibleNode<'a>> {
    match parent {
        Some(parent) => view.children(parent).collect(),
        None => view.root().into_iter().collect(),
    }
}
