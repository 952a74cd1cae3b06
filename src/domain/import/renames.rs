//! Finds the entries that are an existing node under a new name, by the rows below them.
//!
//! A rename keeps the node's grants, so a merge or a split must not pass for one. A few rows may
//! have come or gone, but none may come from elsewhere in the tree or go to another new node.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::{
    DesiredNode, DesiredTree,
    matching::{children_or_root, could_match},
};
use crate::domain::{NodeId, NodeStatus, View, VisibleNode, rules::MAX_DEPTH};

pub struct RenameFinder<'a, 'm> {
    view: &'a View,
    desired: &'m DesiredTree,
    /// For each entry, the node that it matches so far.
    found: &'m [Option<VisibleNode<'a>>],
    matched: &'m HashMap<NodeId, Option<usize>>,
    children: Vec<Vec<usize>>,
}

/// What a row or a node is recognised by: its depth below the one in question, and the node that it
/// is matched with or else its name.
#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Matched(usize, NodeId),
    Named(usize, &'a str),
}

/// A node that no entry matches, with the nodes below it and their depths.
struct Candidate<'a> {
    node: VisibleNode<'a>,
    below: Vec<(usize, VisibleNode<'a>)>,
}

impl<'a: 'm, 'm> RenameFinder<'a, 'm> {
    pub fn new(
        view: &'a View,
        desired: &'m DesiredTree,
        found: &'m [Option<VisibleNode<'a>>],
        matched: &'m HashMap<NodeId, Option<usize>>,
    ) -> Self {
        let mut children = vec![Vec::new(); desired.entries.len()];
        for (index, entry) in desired.entries.iter().enumerate() {
            if let Some(parent) = entry.parent.entry() {
                children[parent].push(index);
            }
        }
        Self { view, desired, found, matched, children }
    }

    /// Each renamed entry with its node. Both have the same parent, which `existing_parent` gives.
    pub fn find(
        &self,
        existing_parent: impl Fn(&DesiredNode) -> Option<Option<VisibleNode<'a>>>,
    ) -> Vec<(usize, VisibleNode<'a>)> {
        let mut by_parent = IndexMap::new();
        for (index, entry) in self.desired.entries.iter().enumerate() {
            let is_open = self.found[index].is_none() && entry.id.is_none();
            if is_open
                && !self.children[index].is_empty()
                && let Some(parent) = existing_parent(entry)
            {
                let key = parent.map(|parent| parent.id());
                by_parent.entry(key).or_insert((parent, Vec::new())).1.push(index);
            }
        }
        by_parent
            .into_values()
            .flat_map(|(parent, entries)| self.find_among(parent, &entries))
            .collect()
    }

    fn find_among(
        &self,
        parent: Option<VisibleNode<'a>>,
        entries: &[usize],
    ) -> Vec<(usize, VisibleNode<'a>)> {
        let candidates = self.candidates(parent);
        let mut owners: HashMap<_, Vec<usize>> = HashMap::new();
        for (number, candidate) in candidates.iter().enumerate() {
            for &(depth, node) in &candidate.below {
                let owners = owners.entry(self.key_of_node(depth, node)).or_default();
                owners.extend((owners.last() != Some(&number)).then_some(number));
            }
        }
        let (mut claims, mut renames) = (vec![0; candidates.len()], Vec::new());
        for &entry in entries {
            let rows = self.lowest_rows(entry);
            // A name that several candidates have below them, such as "Styret", points to none.
            let only_owner = |key| owners.get(key).filter(|all| all.len() == 1).map(|all| all[0]);
            let mut sources: Vec<_> = rows.iter().filter_map(only_owner).collect();
            sources.sort_unstable();
            sources.dedup();
            sources.iter().for_each(|&source| claims[source] += 1);
            if let [source] = sources[..] {
                let is_below =
                    |key| owners.get(key).is_some_and(|all| all.binary_search(&source).is_ok());
                let same = rows.iter().filter(|key| is_below(key)).count();
                let has_stranger =
                    rows.iter().any(|key| matches!(key, Key::Matched(..)) && !is_below(key));
                renames.extend((!has_stranger).then_some((entry, source, same, rows)));
            }
        }
        let is_rename = |(entry, source, same, rows): &(usize, usize, usize, Vec<Key<'_>>)| {
            claims[*source] == 1 && self.is_same(*entry, &candidates[*source], *same, rows)
        };
        renames
            .into_iter()
            .filter(is_rename)
            .map(|(entry, source, ..)| (entry, candidates[source].node))
            .collect()
    }

    /// `same` of the entry's lowest rows are below the candidate.
    fn is_same(
        &self,
        entry: usize,
        candidate: &Candidate<'a>,
        same: usize,
        rows: &[Key<'_>],
    ) -> bool {
        let depth_of = |(Key::Matched(depth, _) | Key::Named(depth, _)): &Key<'_>| *depth;
        let height = rows.iter().map(depth_of).max().unwrap_or(0);
        let is_lowest = |&&(depth, node): &&(usize, VisibleNode<'a>)| {
            node.status() != NodeStatus::Archived
                && (depth == height || depth < height && self.view.children(node).next().is_none())
        };
        let stored = candidate.below.iter().filter(is_lowest).count();
        could_match(&self.desired.entries[entry], &candidate.node)
            && same * 2 > rows.len().max(stored)
    }

    fn candidates(&self, parent: Option<VisibleNode<'a>>) -> Vec<Candidate<'a>> {
        let is_candidate = |node: &VisibleNode<'a>| {
            node.in_scope()
                && node.status() != NodeStatus::Archived
                && !self.matched.contains_key(&node.id())
        };
        let with_below = |node| {
            let below = descendants(node, |node| self.view.children(node).collect());
            Candidate { node, below }
        };
        children_or_root(self.view, parent)
            .into_iter()
            .filter(is_candidate)
            .map(with_below)
            .collect()
    }

    /// The entries below this one that have none below them.
    fn lowest_rows(&self, entry: usize) -> Vec<Key<'m>> {
        let below = descendants(entry, |entry| self.children[entry].clone());
        let key = |(depth, index): (usize, usize)| match self.found[index] {
            Some(node) => Key::Matched(depth, node.id()),
            None => Key::Named(depth, self.desired.entries[index].name()),
        };
        below.into_iter().filter(|(_, index)| self.children[*index].is_empty()).map(key).collect()
    }

    fn key_of_node(&self, depth: usize, node: VisibleNode<'a>) -> Key<'m> {
        match self.matched.contains_key(&node.id()) {
            true => Key::Matched(depth, node.id()),
            false => Key::Named(depth, node.name()),
        }
    }
}

/// What is below `top`, level by level, each with its depth below it.
fn descendants<T: Copy>(top: T, children: impl Fn(T) -> Vec<T>) -> Vec<(usize, T)> {
    let (mut all, mut level) = (Vec::new(), vec![top]);
    for depth in 1..=MAX_DEPTH {
        level = level.into_iter().flat_map(&children).collect();
        all.extend(level.iter().map(|&item| (depth, item)));
    }
    all
}
