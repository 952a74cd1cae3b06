//! The changes that make a tree agree with a listing of its nodes.
//!
//! A listing says how things should be, not what to do. `matching` finds the node that each entry
//! speaks of, and `plan` asks for what differs. The result is an ordinary batch.

mod matching;
mod plan;
mod values;

use std::{collections::HashSet, sync::Arc};

use super::{ChangeKind, Diff, Node, NodeId, NodeStatus, Patch, Problem, text};

pub use self::plan::plan;

#[derive(Default)]
pub struct DesiredTree {
    pub entries: Vec<DesiredNode>,
    /// The entry that stands for the root, whatever that is called by now.
    pub root: Option<usize>,
    /// Whether entries say where existing nodes stand, and not only where new ones go.
    pub places_nodes: bool,
    pub gives_status: bool,
    pub missing: Missing,
    /// What was wrong in reading it. Each has its line as its `index`.
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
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
    /// Single keys of the metadata. An empty text removes its key.
    pub metadata_keys: Vec<(Arc<str>, String)>,
    /// Checked, not stored.
    pub depth: Option<i32>,
}

#[derive(PartialEq)]
pub enum Parent {
    None,
    Entry(usize),
    /// A node that is not listed: the one with this id, or else with `key` as its external id.
    Outside {
        id: Option<NodeId>,
        key: String,
    },
    /// For a reason that has been reported.
    Unknown,
}

impl DesiredTree {
    /// The name of the first top node, if that is a valid name.
    pub fn root_name(&self) -> Option<&str> {
        let name = self.entries.iter().find(|entry| entry.parent == Parent::None)?.name();
        (!text::is_blank(name) && text::single_line("name", name).is_ok()).then_some(name)
    }
}

impl DesiredNode {
    pub fn name(&self) -> &str {
        self.values.name.as_deref().unwrap_or_default()
    }

    pub fn external_id(&self) -> Option<&str> {
        self.values.external_id.as_ref()?.as_deref()
    }
}

/// Each node counts once, under the first of created, moved, archived and updated that fits.
#[derive(Default)]
pub struct Effects {
    pub created: Vec<Arc<Node>>,
    pub moved: Vec<Arc<Node>>,
    pub archived: Vec<Arc<Node>>,
    pub updated: Vec<Arc<Node>>,
    /// Of the listed nodes. One whose ancestor moved is among them.
    pub unchanged: usize,
}

impl Effects {
    pub fn of(diffs: &[Diff], listed: &HashSet<NodeId>) -> Self {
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
