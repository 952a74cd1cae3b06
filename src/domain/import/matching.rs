//! Which node each entry speaks of: the one with its id, else its external id, else its chain of
//! names. Only nodes that the caller sees can match, and each matches one entry at most.

use std::collections::{HashMap, HashSet};

use super::{Listing, Parent};
use crate::domain::{NodeId, Problem, Seen, View, text::quote};

/// For each entry, its node if it has one already.
pub fn matches<'a>(
    view: &'a View,
    listing: &Listing,
    ids: &[Option<NodeId>],
    errors: &mut Vec<Problem>,
) -> Vec<Option<Seen<'a>>> {
    let entries = &listing.entries;
    let mut matcher = Matcher { view, claimed: HashMap::new(), named: HashMap::new(), errors };
    let mut found: Vec<_> = ids.iter().map(|id| matcher.claim(view.get((*id)?))).collect();
    for (entry, found) in entries.iter().zip(&mut found).filter(|(_, found)| found.is_none()) {
        *found = matcher.claim(entry.external_id().and_then(|id| view.by_external_id(id)));
    }
    if let Some(root) = listing.root {
        found[root] = view.root();
    }

    for index in parents_first(listing) {
        let entry = &entries[index];
        let parent = match &entry.parent {
            _ if found[index].is_some() || listing.root == Some(index) => continue,
            Parent::None => Some(None),
            Parent::Entry(parent) => found[*parent].map(Some),
            Parent::Outside { id, key } => outside(view, *id, key).map(Some),
            Parent::Unknown => None,
        };
        found[index] = parent.and_then(|parent| matcher.by_name(parent, entry));
    }
    found
}

pub fn outside<'a>(view: &'a View, id: Option<NodeId>, key: &str) -> Option<Seen<'a>> {
    id.and_then(|id| view.get(id)).or_else(|| view.by_external_id(key))
}

/// Entries in a cycle come in some order too.
fn parents_first(listing: &Listing) -> Vec<usize> {
    let (mut order, mut placed) = (Vec::new(), HashSet::new());
    for start in 0..listing.entries.len() {
        let parent = |&index: &usize| match listing.entries[index].parent {
            Parent::Entry(parent) => Some(parent),
            _ => None,
        };
        let way: Vec<_> = std::iter::successors(Some(start), parent)
            .take_while(|&index| placed.insert(index))
            .collect();
        order.extend(way.into_iter().rev());
    }
    order
}

struct Matcher<'a, 'e> {
    view: &'a View,
    /// With the line of the entry, where that has only the name to go by.
    claimed: HashMap<NodeId, Option<usize>>,
    /// By parent, the children that no id has claimed.
    named: HashMap<Option<NodeId>, HashMap<&'a str, Vec<Seen<'a>>>>,
    errors: &'e mut Vec<Problem>,
}

impl<'a> Matcher<'a, '_> {
    fn claim(&mut self, node: Option<Seen<'a>>) -> Option<Seen<'a>> {
        node.filter(|node| self.claimed.insert(node.id(), None).is_none())
    }

    fn by_name(&mut self, parent: Option<Seen<'a>>, entry: &super::Entry) -> Option<Seen<'a>> {
        let Self { view, claimed, named, errors } = self;
        let children = named.entry(parent.map(|parent| parent.id())).or_insert_with(|| {
            let children: Vec<_> = match parent {
                Some(parent) => view.children(parent).collect(),
                None => view.root().into_iter().collect(),
            };
            let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
            for child in children.into_iter().filter(|child| !claimed.contains_key(&child.id())) {
                by_name.entry(child.name()).or_default().push(child);
            }
            by_name
        });
        let may_be =
            |node: &&Seen<'_>| entry.external_id().is_none() || node.external_id().is_none();
        let mut candidates = children.get(entry.name())?.iter().filter(may_be);
        let node = *candidates.next()?;
        let name = quote(entry.name());
        let doubt = match (candidates.next(), claimed.insert(node.id(), entry.line)) {
            (None, None) => return Some(node),
            (Some(_), _) => format!("Several nodes there are called {name}"),
            (None, Some(line)) => {
                format!(
                    "This row and line {} could both be the existing {name}",
                    line.unwrap_or_default()
                )
            }
        };
        let message =
            format!("{doubt}. Give the row the `id` or the external id of the one it means.");
        errors.push(Problem { index: entry.line, ..Problem::invalid("name", message) });
        None
    }
}
