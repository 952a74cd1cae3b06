//! Matches each entry to an existing node: by id, else by external id, else by its name under its
//! parent. Only nodes that the caller sees can match, and each matches at most one entry.

use std::collections::{HashMap, HashSet};

use uuid::Uuid;

use super::{DesiredTree, Parent};
use crate::{
    domain::{NodeId, OrgId, Problem, View, VisibleNode},
    messages::{Message, quote},
};

/// For each entry, the existing node that it matches, if any.
pub fn match_nodes<'a>(
    view: &'a View,
    org: OrgId,
    desired: &DesiredTree,
    ids: &[Option<NodeId>],
    errors: &mut Vec<Problem>,
) -> Vec<Option<VisibleNode<'a>>> {
    let entries = &desired.entries;
    let mut matcher =
        Matcher { view, matched: HashMap::new(), unmatched_by_name: HashMap::new(), errors };
    let mut found: Vec<_> = ids.iter().map(|id| matcher.mark_matched(view.get((*id)?))).collect();
    for (entry, found) in entries.iter().zip(&mut found).filter(|(_, found)| found.is_none()) {
        *found = matcher.mark_matched(entry.external_id().and_then(|id| view.by_external_id(id)));
    }
    if let Some(root) = desired.added_root {
        found[root] = view.root();
    }

    for index in parents_first(desired) {
        let entry = &entries[index];
        let parent = match &entry.parent {
            _ if found[index].is_some() || desired.added_root == Some(index) => continue,
            Parent::None => Some(None),
            Parent::Entry(parent) => found[*parent].map(Some),
            Parent::Outside { id, key } => find_unlisted(view, org, *id, key).map(Some),
            Parent::Unknown => None,
        };
        found[index] = parent.and_then(|parent| matcher.match_by_name(parent, entry));
    }
    found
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

/// The indexes of all entries, with parents before their children. Entries in a cycle are included.
fn parents_first(desired: &DesiredTree) -> Vec<usize> {
    let (mut order, mut placed) = (Vec::new(), HashSet::new());
    for start in 0..desired.entries.len() {
        let parent = |&index: &usize| match desired.entries[index].parent {
            Parent::Entry(parent) => Some(parent),
            _ => None,
        };
        let path: Vec<_> = std::iter::successors(Some(start), parent)
            .take_while(|&index| placed.insert(index))
            .collect();
        order.extend(path.into_iter().rev());
    }
    order
}

struct Matcher<'a, 'e> {
    view: &'a View,
    /// The nodes that are matched. One that was matched by name has the line of its entry.
    matched: HashMap<NodeId, Option<usize>>,
    /// By parent and name, the children that were not matched by an id.
    unmatched_by_name: HashMap<Option<NodeId>, HashMap<&'a str, Vec<VisibleNode<'a>>>>,
    errors: &'e mut Vec<Problem>,
}

impl<'a> Matcher<'a, '_> {
    fn mark_matched(&mut self, node: Option<VisibleNode<'a>>) -> Option<VisibleNode<'a>> {
        node.filter(|node| self.matched.insert(node.id(), None).is_none())
    }

    fn match_by_name(
        &mut self,
        parent: Option<VisibleNode<'a>>,
        entry: &super::DesiredNode,
    ) -> Option<VisibleNode<'a>> {
        let Self { view, matched, unmatched_by_name, errors } = self;
        let children =
            unmatched_by_name.entry(parent.map(|parent| parent.id())).or_insert_with(|| {
                let children: Vec<_> = match parent {
                    Some(parent) => view.children(parent).collect(),
                    None => view.root().into_iter().collect(),
                };
                let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
                for child in children.into_iter().filter(|child| !matched.contains_key(&child.id()))
                {
                    by_name.entry(child.name()).or_default().push(child);
                }
                by_name
            });
        let could_match =
            |node: &&VisibleNode<'_>| entry.external_id().is_none() || node.external_id().is_none();
        let mut candidates = children.get(entry.name())?.iter().filter(could_match);
        let node = *candidates.next()?;
        let name = quote(entry.name());
        let message = match (candidates.next(), matched.insert(node.id(), entry.line)) {
            (None, None) => return Some(node),
            (Some(_), _) => Message::SeveralNodesMatch { name },
            (None, Some(line)) => {
                Message::SeveralRowsMatch { name, line: line.unwrap_or_default() }
            }
        };
        errors.push(Problem::invalid("name", message).with_line(entry.line));
        None
    }
}
