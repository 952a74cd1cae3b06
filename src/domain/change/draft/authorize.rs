//! Whether the caller may make a change.
//!
//! Rights are checked against the tree as it was before the batch. That is enough: a node can only
//! move from one parent in the caller's scope to another, or under a new node there, so no change
//! can take a node into or out of the scope.

use super::Draft;
use crate::{
    domain::{Denied, NodeId, Permission, Problem, ProblemCode, Target},
    messages::Message,
};

impl Draft<'_> {
    /// Checks that the node exists, that the caller may change it, and that its version is the
    /// expected one.
    pub(super) fn authorize_target(
        &self,
        target: Target,
        field: &'static str,
    ) -> Result<(), Problem> {
        let Target { id, expected_version } = target;
        let node = self.node(id).ok_or_else(|| Problem::node_not_found(field, id))?;
        self.authorize_node(Permission::Update, id, field)?;
        let version = self.base.get(id).map(|stored| stored.version);
        let Some(expected) = expected_version.filter(|&expected| Some(expected) != version) else {
            return Ok(());
        };
        let message = match version {
            Some(version) => Message::VersionStale { node: node.quoted(), version, expected },
            None => Message::VersionOfNewNode { node: node.quoted(), expected },
        };
        Err(Problem::new(ProblemCode::Stale, message).with_field("expectedVersion"))
    }

    /// Checks that the caller may put a node under this parent, which a later change may create.
    pub(super) fn authorize_parent(&self, parent: Option<NodeId>) -> Result<(), Problem> {
        match parent {
            Some(id) if self.base.get(id).is_some() || self.created.contains(&id) => {
                self.authorize_node(Permission::CreateChild, id, "parentId")
            }
            Some(id) => Err(Problem::node_not_found("parentId", id)),
            None if self.view.allows(Permission::CreateChild, None) => Ok(()),
            None => {
                Err(Denied(Message::DeniedAtRoot { roles: Permission::CreateChild.role_names() })
                    .with_field("parentId"))
            }
        }
    }

    /// Checks that the caller sees the node to affiliate with, which a later change may create.
    pub(super) fn authorize_affiliation(&self, other: Option<NodeId>) -> Result<(), Problem> {
        let is_new = |id| self.base.get(id).is_none() && self.created.contains(&id);
        match other {
            Some(id) if !is_new(id) && self.view.get(id).is_none() => {
                Err(Problem::node_not_found("affiliationId", id))
            }
            _ => Ok(()),
        }
    }

    /// Checks that the caller may move or delete the node, given the parent that it is stored under.
    pub(super) fn authorize_removal(
        &self,
        permission: Permission,
        id: NodeId,
    ) -> Result<(), Problem> {
        match self.base.get(id) {
            Some(node) if !self.view.allows(permission, Some(id)) => {
                let message = Message::DeniedAtScopeRoot {
                    node: node.quoted(),
                    roles: permission.role_names(),
                };
                Err(Denied(message).with_field("id"))
            }
            _ => Ok(()),
        }
    }

    /// A node that the batch creates passes, because the check on its parent covers it.
    fn authorize_node(
        &self,
        permission: Permission,
        id: NodeId,
        field: &'static str,
    ) -> Result<(), Problem> {
        if self.base.get(id).is_none() {
            return Ok(());
        }
        self.view.require(permission, Some(id)).map_err(|denied| match self.view.get(id) {
            Some(_) => denied.with_field(field),
            None => Problem::node_not_found(field, id),
        })
    }
}
