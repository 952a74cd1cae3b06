//! How one node differs between two trees.

use std::sync::Arc;

use super::{ChangeKind, Node, NodeId};

/// At least one side is there.
#[derive(Clone, Debug, PartialEq)]
pub struct Diff {
    pub id: NodeId,
    pub before: Option<Arc<Node>>,
    pub after: Option<Arc<Node>>,
}

impl Diff {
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

    /// The names in the GraphQL schema of the values that differ. A missing side is all nulls.
    pub fn changed_fields(&self) -> Vec<&'static str> {
        let fields = [
            ("parentId", self.differs(|node| node.parent_id)),
            ("nodeType", self.differs(|node| Some(node.fields.node_type))),
            ("name", self.differs(|node| Some(&node.fields.name))),
            ("displayNameOverride", self.differs(|node| node.fields.display_name.as_ref())),
            ("externalId", self.differs(|node| node.fields.external_id.as_ref())),
            ("bufdirUnitId", self.differs(|node| node.fields.bufdir_unit_id.as_ref())),
            ("path", self.differs(|node| Some(&node.path))),
            ("depth", self.differs(|node| Some(node.depth))),
            ("sortOrder", self.differs(|node| Some(node.fields.sort_order))),
            ("status", self.differs(|node| Some(node.fields.status))),
            ("metadata", self.differs(|node| node.fields.metadata.as_ref())),
            ("createdAt", self.differs(|node| Some(node.created_at))),
            ("createdBy", self.differs(|node| node.created_by)),
        ];
        fields.into_iter().filter_map(|(name, differs)| differs.then_some(name)).collect()
    }

    /// Parents first; then the deletes, children first.
    pub fn sort(diffs: &mut [Self]) {
        diffs.sort_by_key(|diff| match &diff.after {
            Some(node) => (false, node.depth),
            None => (true, diff.before.as_ref().map_or(0, |node| -node.depth)),
        });
    }

    fn differs<'a, T: PartialEq>(&'a self, value: impl Fn(&'a Node) -> Option<T>) -> bool {
        self.before.as_deref().and_then(&value) != self.after.as_deref().and_then(&value)
    }
}
