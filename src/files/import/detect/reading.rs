//! A guess that has been read: its options, and the outline of the tree that they give.

use std::{
    collections::HashSet,
    hash::{DefaultHasher, Hash, Hasher},
};

use super::{score, stored};
use crate::{
    domain::{
        View,
        import::{DesiredNode, DesiredTree, Parent},
        rules::MAX_DEPTH,
    },
    files::{
        import::{Destination, Limits, ReadingOptions, read_tree},
        readings_report::{PreviewNode, TreePreview},
        summary::ReadReport,
        table::Document,
    },
};

/// How many nodes a preview has, and how many children of each.
const PREVIEW_NODES: usize = 8;
const PREVIEW_CHILDREN: usize = 2;
/// Deeper nodes are counted with those at this depth.
const MAX_COUNTED_DEPTH: usize = 15;

pub struct Reading {
    pub options: ReadingOptions,
    pub outline: Outline,
    pub(super) score: f32,
}

pub struct Outline {
    pub preview: TreePreview,
    /// Whether any row is below another.
    pub has_levels: bool,
    /// Whether every row reaches the top, within the depth that a tree may have.
    pub(super) is_valid: bool,
    /// The sum of a hash of each node's path of names, without an added root.
    fingerprint: u64,
    /// A hash of each name.
    names: HashSet<u64>,
}

impl Reading {
    /// Reads the file with these options, and adds those that the tree turns out to need. `None` if
    /// they cannot read it.
    pub(super) fn new(
        document: &Document<'_>,
        mut options: ReadingOptions,
        score: f32,
        destination: &Destination,
        limits: Limits,
    ) -> Option<Self> {
        let mut tree = read_tree(document, &options, limits, &mut ReadReport::default()).ok()?;
        let stored = destination.view().filter(|view| view.root().is_some());
        let needs_root = || {
            tree.parentless_count() > 1 || stored.is_some_and(|view| stored::is_branch(view, &tree))
        };
        if options.root.is_none() && needs_root() {
            let name = stored.and_then(View::root).map_or(&*destination.name, |root| root.name());
            tree.add_root(name);
            options.root = Some(name.into());
        }
        let may_be_renamed =
            |index: usize| Some(index) != tree.added_root && !tree.entries[index].has_id();
        options.detect_renames |= stored.is_some()
            && tree.entries.iter().filter_map(|entry| entry.parent.entry()).any(may_be_renamed);
        let is_regrouped = stored.is_some_and(|view| stored::is_regrouped(view, &tree));
        let score = if is_regrouped { score.min(score::DISPUTED) } else { score };
        Some(Self { options, outline: Outline::new(&tree, stored), score })
    }

    /// Whether it is from another part of the file, and has the other's names and more levels. The
    /// other may have one name more, which is that of JSON's wrapper.
    pub(super) fn extends(&self, other: &Self) -> bool {
        let (one, another) = (&self.options.table, &other.options.table);
        let depth = |reading: &Self| {
            reading.outline.preview.by_depth.len() - usize::from(reading.options.root.is_some())
        };
        (one.sheet != another.sheet || one.rows != another.rows)
            && !one.all_sheets
            && depth(self) > depth(other)
            && other.outline.names.difference(&self.outline.names).count()
                <= usize::from(one.rows != another.rows)
    }
}

impl Outline {
    pub fn new(tree: &DesiredTree, stored: Option<&View>) -> Self {
        let (preview, names) = Default::default();
        let mut outline =
            Self { preview, has_levels: false, is_valid: false, fingerprint: 0, names };
        let mut depths: Vec<Option<usize>> = vec![None; tree.entries.len()];
        let mut paths = vec![0u64; tree.entries.len()];
        for index in tree.parents_first() {
            let entry = &tree.entries[index];
            depths[index] = match &entry.parent {
                Parent::None => Some(0),
                Parent::Entry(parent) => {
                    depths[*parent].map(|depth| MAX_COUNTED_DEPTH.min(depth + 1))
                }
                Parent::Outside { key, .. } => {
                    stored.and_then(|view| view.by_id_or_external_id(key)).map(|parent| {
                        MAX_COUNTED_DEPTH.min(parent.depth().unsigned_abs() as usize + 1)
                    })
                }
                Parent::Unknown => None,
            };
            if let Some(depth) = depths[index] {
                outline.preview.by_depth.resize(outline.preview.by_depth.len().max(depth + 1), 0);
                outline.preview.by_depth[depth] += 1;
            }
            if Some(index) != tree.added_root {
                let parent = entry.parent.entry().filter(|&parent| Some(parent) != tree.added_root);
                paths[index] =
                    hash((parent.map_or(outside_key(entry), |parent| paths[parent]), entry.name()));
                outline.fingerprint = outline.fingerprint.wrapping_add(paths[index]);
                outline.has_levels |= parent.is_some() || outside_key(entry) != 0;
                outline.names.insert(hash(entry.name()));
            }
        }
        outline.is_valid = depths.iter().all(|depth| depth.is_some_and(|depth| depth <= MAX_DEPTH));
        let is_top = |&index: &usize| {
            depths[index].is_some() && tree.entries[index].parent.entry().is_none()
        };
        for top in (0..tree.entries.len()).filter(is_top).take(PREVIEW_CHILDREN) {
            outline.add_to_preview(tree, top, 0);
        }
        outline
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }

    fn add_to_preview(&mut self, tree: &DesiredTree, index: usize, depth: usize) {
        if self.preview.first_nodes.len() < PREVIEW_NODES {
            self.preview
                .first_nodes
                .push(PreviewNode { name: tree.entries[index].name().into(), depth });
            let children = (0..tree.entries.len())
                .filter(|&child| tree.entries[child].parent == Parent::Entry(index));
            children
                .take(PREVIEW_CHILDREN)
                .for_each(|child| self.add_to_preview(tree, child, depth + 1));
        }
    }
}

/// A hash of the parent of an entry whose parent has no row, and otherwise 0.
fn outside_key(entry: &DesiredNode) -> u64 {
    match &entry.parent {
        Parent::Outside { key, .. } => hash(key),
        _ => 0,
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
