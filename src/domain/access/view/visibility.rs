//! Whether a node is in the caller's scope, worked out from the root downwards.

use crate::domain::{Node, NodeId, NodeStatus, Permission, Rights, Scope, rules};

/// Where the caller may read. Computed once for a view, since a walk tests every node against it.
pub(super) struct ReadScopes {
    active: Scope,
    pub including_inactive: Scope,
}

impl ReadScopes {
    pub fn new(rights: &Rights) -> Self {
        Self {
            active: rights.scope(Permission::Read),
            including_inactive: rights
                .scope_where(|role| role.has(Permission::Read) && role.sees_inactive_nodes()),
        }
    }

    /// The nodes at which a scope starts. One may come twice.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> {
        self.active.roots().chain(self.including_inactive.roots())
    }
}

/// What a node inherits from its ancestors, combined with its own status and grants.
#[derive(Clone, Copy)]
pub(super) struct Visibility {
    pub effective_status: NodeStatus,
    in_active_scope: bool,
    in_any_status_scope: bool,
}

impl Visibility {
    /// What the root inherits.
    pub const ABOVE_ROOT: Self = Self {
        effective_status: NodeStatus::Active,
        in_active_scope: false,
        in_any_status_scope: false,
    };

    #[inline]
    pub fn of_child(self, child: &Node, scopes: &ReadScopes) -> Self {
        Self {
            effective_status: self.effective_status.max(child.fields.status),
            in_active_scope: self.in_active_scope || scopes.active.covers_subtree_of(child.id),
            in_any_status_scope: self.in_any_status_scope
                || scopes.including_inactive.covers_subtree_of(child.id),
        }
    }

    /// Whether the node with this visibility certainly has the same as its parent.
    pub fn is_inherited(self, node: NodeId, scopes: &ReadScopes) -> bool {
        self.effective_status == NodeStatus::Active
            && !scopes.active.starts_at(node)
            && !scopes.including_inactive.starts_at(node)
    }

    pub fn shows_all_below(self) -> bool {
        self.in_any_status_scope
    }

    pub fn in_scope(self) -> bool {
        self.in_any_status_scope
            || self.in_active_scope
                && !rules::inactive_node_hidden_from_registry(self.effective_status)
    }
}
