//! Computes the changes that make a tree agree with a file.
//!
//! A [`DesiredTree`] describes the result, with one entry for each node. `matching` finds each
//! entry's existing node, `parents` its parent, `affiliations` its affiliation, and `plan` makes an ordinary batch of the
//! differences.

mod affiliations;
mod damage;
mod matching;
mod parents;
mod plan;
mod renames;
mod values;

use std::{collections::HashSet, sync::Arc};

use super::{ChangeKind, Diff, Node, NodeId, NodeStatus, NodeType, Patch, Problem, text};

pub use self::plan::plan;

#[derive(Default)]
pub struct DesiredTree {
    pub entries: Vec<DesiredNode>,
    /// The entry that the option `root` adds. It matches the existing root, whatever its name.
    pub added_root: Option<usize>,
    /// Whether the file gives parents. If not, existing nodes are never moved.
    pub gives_parents: bool,
    pub gives_status: bool,
    pub policy: Policy,
    pub parent_checks: Vec<ParentCheck>,
    /// The rows that have an earlier row's id and other values. Each has an error already.
    pub conflicting: Vec<DesiredNode>,
    /// The errors from reading the file. Each has its line as its `index`.
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

/// The options that say how a file is compared with the stored tree.
#[derive(Clone, Default)]
pub struct Policy {
    pub missing: Missing,
    /// By depth, the type of a new node for which the file gives none.
    pub types: Vec<NodeType>,
    /// Whether a node with a new name and the same rows below it is matched, or only warned of.
    pub detects_renames: bool,
    /// Whether ids that look damaged are stored all the same.
    pub accepts_damaged_ids: bool,
}

/// What happens to a node that is not listed.
#[derive(Clone, Copy, Default, PartialEq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "snake_case")]
pub enum Missing {
    #[default]
    Keep,
    Archive,
}

#[derive(PartialEq)]
pub struct DesiredNode {
    pub line: Option<usize>,
    pub id: Option<NodeId>,
    pub parent: Parent,
    pub values: Patch,
    pub affiliation: Affiliation,
    /// Values for single keys of the metadata. An empty text removes its key.
    pub metadata_keys: Vec<(Arc<str>, String)>,
    /// The depth that the file states. It is checked, and not stored.
    pub depth: Option<i32>,
}

/// What a row says of its node's affiliation. The other node may be in the file or in the stored tree.
#[derive(PartialEq)]
pub enum Affiliation {
    /// The file has no such column.
    NotGiven,
    None,
    /// An id, or else an external id.
    Key(String),
    Name(String),
}

#[derive(PartialEq)]
pub enum Parent {
    None,
    Entry(usize),
    /// A node that has no entry: the one with this id, or else with `key` as its external id.
    Outside {
        id: Option<NodeId>,
        key: String,
    },
    /// The parent could not be determined, and that has been reported.
    Unknown,
}

impl Parent {
    /// The index of the parent's entry, if it has one.
    pub fn entry(&self) -> Option<usize> {
        match self {
            Self::Entry(index) => Some(*index),
            _ => None,
        }
    }
}

/// A row may name its parent in two cells. If one of them points outside the file, only the stored
/// tree can tell whether they agree.
pub struct ParentCheck {
    pub entry: usize,
    /// The cell: an id or an external id.
    pub key: String,
    /// What to report if it is not the entry's parent.
    pub problem: Problem,
}

impl DesiredTree {
    /// The name of the first top node, if that is a valid name.
    pub fn root_name(&self) -> Option<&str> {
        let name = self.entries.iter().find(|entry| entry.parent == Parent::None)?.name();
        (!text::is_blank(name) && text::check_single_line("name", name).is_ok()).then_some(name)
    }

    /// Puts the top entries under a root with this name.
    pub fn add_root(&mut self, name: &str) {
        let root = self.entries.len();
        for entry in self.entries.iter_mut().filter(|entry| entry.parent == Parent::None) {
            entry.parent = Parent::Entry(root);
        }
        self.entries.push(DesiredNode::named(text::clean(name), None, Parent::None));
        self.added_root = Some(root);
    }

    /// The indexes of all entries, with parents before their children. Entries in a cycle are
    /// included.
    pub fn parents_first(&self) -> Vec<usize> {
        let (mut order, mut placed) = (Vec::new(), vec![false; self.entries.len()]);
        for start in 0..self.entries.len() {
            let first = order.len();
            let path =
                std::iter::successors(Some(start), |&index| self.entries[index].parent.entry());
            order.extend(path.take_while(|&index| !std::mem::replace(&mut placed[index], true)));
            order[first..].reverse();
        }
        order
    }

    pub fn parentless_count(&self) -> usize {
        self.entries.iter().filter(|entry| entry.parent == Parent::None).count()
    }
}

impl DesiredNode {
    /// An entry for a node that has no row of its own.
    pub fn named(name: String, line: Option<usize>, parent: Parent) -> Self {
        let values = Patch { name: Some(name), ..Patch::default() };
        Self {
            line,
            id: None,
            parent,
            values,
            affiliation: Affiliation::NotGiven,
            metadata_keys: Vec::new(),
            depth: None,
        }
    }

    pub fn name(&self) -> &str {
        self.values.name.as_deref().unwrap_or_default()
    }

    pub fn external_id(&self) -> Option<&str> {
        self.values.external_id.as_ref()?.as_deref()
    }

    pub fn bufdir_unit_id(&self) -> Option<&str> {
        self.values.bufdir_unit_id.as_ref()?.as_deref()
    }

    pub fn has_id(&self) -> bool {
        self.id.is_some() || self.external_id().is_some()
    }
}

/// What an import changes. Each node counts once, under the first of created, moved, archived and
/// updated that fits.
#[derive(Default)]
pub struct Effects {
    pub created: Vec<Arc<Node>>,
    pub moved: Vec<Arc<Node>>,
    pub archived: Vec<Arc<Node>>,
    pub updated: Vec<Arc<Node>>,
    /// How many of the file's nodes are unchanged. One whose ancestor moved counts as unchanged.
    pub unchanged: usize,
}

impl Effects {
    pub fn from_diffs(diffs: &[Diff], listed: &HashSet<NodeId>) -> Self {
        let mut effects = Self { unchanged: listed.len(), ..Self::default() };
        let is_archived = |node: &Arc<Node>| node.fields.status == NodeStatus::Archived;
        for diff in diffs {
            let Some(node) = &diff.after else { continue };
            let list = match diff.kind() {
                ChangeKind::Created => &mut effects.created,
                ChangeKind::Moved => &mut effects.moved,
                ChangeKind::PathChanged | ChangeKind::Deleted => continue,
                _ if is_archived(node) && !diff.before.iter().any(is_archived) => {
                    &mut effects.archived
                }
                ChangeKind::Updated => &mut effects.updated,
            };
            list.push(node.clone());
            effects.unchanged -= usize::from(listed.contains(&diff.id));
        }
        effects
    }
}
