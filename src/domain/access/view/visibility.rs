//! Whether a node is in the caller's scope, worked out from the root downwards.

use std::{collections::BTreeSet, sync::Arc};

use crate::domain::{Node, NodeId, NodeStatus, Permission, Rights, Scope, Tree, rules};

/// Where the caller may read. Computed once for a view, since a walk tests every node against it.
pub(super) struct ReadScopes {
    active: Scope,
    pub including_inactive: Scope,
    /// The nodes whose affiliates the caller reads, as far as those are active.
    with_affiliates: BTreeSet<NodeId>,
}

impl ReadScopes {
    pub fn new(tree: &Tree, rights: &Rights) -> Self {
        let targets =
            rights.has_affiliates().then(|| tree.ids_with_affiliates()).into_iter().flatten();
        Self {
            with_affiliates: targets
                .filter(|&id| rights.covers_affiliates_of(tree, Permission::Read, id))
                .collect(),
            active: rights.scope(Permission::Read),
            including_inactive: rights
                .scope_where(|role| role.has(Permission::Read) && role.sees_inactive_nodes()),
        }
    }

    /// The nodes at which a scope starts. One may come twice.
    pub fn roots(&self, tree: &Tree) -> impl Iterator<Item = NodeId> {
        let affiliates = self.with_affiliates.iter().flat_map(|&id| tree.affiliates(id));
        self.active
            .roots()
            .chain(self.including_inactive.roots())
            .chain(affiliates.map(|node| node.id))
    }

    #[inline(always)]
    fn reads_as_affiliate(&self, node: &Node) -> bool {
        node.fields.affiliation_id.is_some_and(|id| self.with_affiliates.contains(&id))
    }
}

/// What a node inherits from its ancestors, combined with its own status and grants. Each flag says
/// that the node or one above it has that. As one byte, it stays in a register during a walk.
#[derive(Clone, Copy)]
pub(super) struct Visibility(u8);

const INACTIVE: u8 = 1;
const ARCHIVED: u8 = 2;
const IN_ACTIVE_SCOPE: u8 = 4;
const IN_ANY_STATUS_SCOPE: u8 = 8;

impl Visibility {
    /// What the root inherits.
    pub const ABOVE_ROOT: Self = Self(0);

    #[inline(always)]
    pub fn of_child(self, child: &Node, scopes: &ReadScopes) -> Self {
        let status = match child.fields.status {
            NodeStatus::Active => 0,
            NodeStatus::Inactive => INACTIVE,
            NodeStatus::Archived => ARCHIVED,
        };
        let scope = |flag, scope: &Scope, has_affiliates: bool| {
            let is_covered = self.has(flag)
                || has_affiliates && scopes.reads_as_affiliate(child)
                || scope.covers_subtree_of(child.id);
            if is_covered { flag } else { 0 }
        };
        let active = scope(IN_ACTIVE_SCOPE, &scopes.active, true);
        Self(
            self.0
                | status
                | active
                | scope(IN_ANY_STATUS_SCOPE, &scopes.including_inactive, false),
        )
    }

    /// `path_to_root` starts with the node.
    pub fn of_path(path_to_root: &[&Arc<Node>], scopes: &ReadScopes) -> Self {
        path_to_root.iter().rev().fold(Self::ABOVE_ROOT, |above, node| above.of_child(node, scopes))
    }

    pub fn effective_status(self) -> NodeStatus {
        match (self.has(ARCHIVED), self.has(INACTIVE)) {
            (true, _) => NodeStatus::Archived,
            (false, true) => NodeStatus::Inactive,
            (false, false) => NodeStatus::Active,
        }
    }

    /// Whether the node with this visibility certainly has the same as its parent.
    pub fn is_inherited(self, node: &Node, scopes: &ReadScopes) -> bool {
        self.effective_status() == NodeStatus::Active
            && !scopes.active.starts_at(node.id)
            && !scopes.including_inactive.starts_at(node.id)
            && !scopes.reads_as_affiliate(node)
    }

    pub fn shows_all_below(self) -> bool {
        self.has(IN_ANY_STATUS_SCOPE)
    }

    pub fn in_scope(self) -> bool {
        self.has(IN_ANY_STATUS_SCOPE)
            || self.has(IN_ACTIVE_SCOPE)
                && !rules::inactive_node_hidden_from_registry(self.effective_status())
    }

    fn has(self, flag: u8) -> bool {
        self.0 & flag != 0
    }
}
