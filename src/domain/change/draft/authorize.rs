//! Whether the caller may make a change.
//!
//! Rights are read from the tree before the batch, and that settles the tree after it too. A node
//! moves only from one parent in the caller's scope to another, or to a new node under one. So the
//! top of the scope stays put, and no way up from a changed node can miss it.

use super::Draft;
use crate::domain::{NodeId, Problem, ProblemCode, Target, text::quote};

impl Draft<'_> {
    /// The node is there, the caller may change it, and it is the version that the caller saw.
    pub(super) fn authorize_target(
        &self,
        target: Target,
        field: &'static str,
    ) -> Result<(), Problem> {
        let Target { id, expected_version } = target;
        let node = self.node(id).ok_or_else(|| Problem::not_found(field, "node", id))?;
        self.authorize_node(id, field)?;
        let version = self.base.get(id).map(|stored| stored.version);
        let Some(expected) = expected_version.filter(|&expected| Some(expected) != version) else {
            return Ok(());
        };
        let now = version.map_or("is new".into(), |version| format!("is at version {version}"));
        let message =
            format!("{} {now}, not at {expected}. Read it again and retry.", node.quoted());
        Err(Problem::new(ProblemCode::Stale, message).with_field("expectedVersion"))
    }

    /// The caller may put a node under this parent, which a later change may yet create.
    pub(super) fn authorize_parent(&self, parent: Option<NodeId>) -> Result<(), Problem> {
        match parent {
            Some(id) if self.base.get(id).is_some() || self.created.contains(&id) => {
                self.authorize_node(id, "parentId")
            }
            Some(id) => Err(Problem::not_found("parentId", "node", id)),
            None if self.view.administers(None) => Ok(()),
            None => Err(Problem::forbidden(
                "Only an ORG_ADMIN of the whole organization may change its root. Give a parent.",
            )
            .with_field("parentId")),
        }
    }

    /// The caller may take the node away from the parent that it is stored under.
    pub(super) fn authorize_removal(&self, id: NodeId) -> Result<(), Problem> {
        match self.base.get(id) {
            Some(node) if !self.view.administers(node.parent_id) => {
                let message = format!(
                    "{} is the top of your scope. Ask an ORG_ADMIN above it to move or delete it.",
                    node.quoted()
                );
                Err(Problem::forbidden(message).with_field("id"))
            }
            _ => Ok(()),
        }
    }

    /// A node of the batch's own making answers to the rights over its parent.
    fn authorize_node(&self, id: NodeId, field: &'static str) -> Result<(), Problem> {
        if self.base.get(id).is_none() || self.view.administers(Some(id)) {
            return Ok(());
        }
        let visible = self.view.get(id).ok_or_else(|| Problem::not_found(field, "node", id))?;
        let name = quote(visible.name());
        let message = format!("You are not an ORG_ADMIN of {name}. Ask one for this change.");
        Err(Problem::forbidden(message).with_field(field))
    }
}
