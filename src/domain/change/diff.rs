//! How one node differs between two trees.

use std::sync::Arc;

use chrono::{DateTime, Utc};

use crate::domain::{Node, NodeId, Tree};

/// Where several apply to one node, the first in this list. Stored as words in `snake_case`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(strum::EnumString, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum ChangeKind {
    Created,
    Deleted,
    Moved,
    Updated,
    /// An ancestor moved.
    PathChanged,
}

/// At least one of `before` and `after` is `Some`.
#[derive(Clone, Debug, PartialEq)]
pub struct Diff {
    pub id: NodeId,
    pub before: Option<Arc<Node>>,
    pub after: Option<Arc<Node>>,
}

impl Diff {
    /// How rows that were written with SQL differ from the `known` tree. A changed row whose
    /// version was not raised gets a new one here, so that `expectedVersion` notices the change.
    pub fn from_outside_writes(known: &Tree, rows: &Tree, now: DateTime<Utc>) -> Vec<Self> {
        let written = rows.nodes().filter_map(|row| {
            let before = known.get(row.id).cloned();
            let after = match &before {
                Some(old) if old == row => return None,
                Some(old) if row.version <= old.version => {
                    let version = old.version.saturating_add(1);
                    let updated_at =
                        if row.updated_at > old.updated_at { row.updated_at } else { now };
                    Arc::new(Node { version, updated_at, ..Node::clone(row) })
                }
                _ => row.clone(),
            };
            Some(Self { id: row.id, before, after: Some(after) })
        });
        let deleted = known.nodes().filter(|old| rows.get(old.id).is_none());
        let deleted =
            deleted.map(|old| Self { id: old.id, before: Some(old.clone()), after: None });
        written.chain(deleted).collect()
    }

    pub fn kind(&self) -> ChangeKind {
        match (&self.before, &self.after) {
            (None, _) => ChangeKind::Created,
            (_, None) => ChangeKind::Deleted,
            (Some(old), Some(new)) if old.parent_id != new.parent_id => ChangeKind::Moved,
            (Some(old), Some(new))
                if old.fields == new.fields && (&old.path, old.depth) != (&new.path, new.depth) =>
            {
                ChangeKind::PathChanged
            }
            _ => ChangeKind::Updated,
        }
    }

    /// The API names of the values that differ. For a created or deleted node, those that are set.
    pub fn changed_fields(&self) -> Vec<&'static str> {
        let [before, after] = [&self.before, &self.after].map(Option::as_deref);
        match before.zip(after) {
            Some((before, after)) => {
                let pairs = before.named_values().zip(after.named_values());
                pairs.filter(|(old, new)| old != new).map(|((name, _), _)| name).collect()
            }
            None => {
                let values = before.or(after).into_iter().flat_map(Node::named_values);
                values.filter_map(|(name, value)| value.map(|_| name)).collect()
            }
        }
    }

    /// The diff for a reader who may see only some nodes. An affiliation with any other is left out.
    pub fn with_visible_affiliations(&self, is_visible: impl Fn(NodeId) -> bool) -> Self {
        let [before, after] = [&self.before, &self.after]
            .map(|node| node.as_ref().map(|node| node.with_visible_affiliation(&is_visible)));
        Self { id: self.id, before, after }
    }

    /// Parents first; then the deletes, children first.
    pub fn sort(diffs: &mut [Self]) {
        diffs.sort_by_key(|diff| match &diff.after {
            Some(node) => (false, node.depth),
            None => (true, diff.before.as_ref().map_or(0, |node| -node.depth)),
        });
    }
}
