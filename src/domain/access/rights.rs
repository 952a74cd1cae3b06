//! What one caller's grants add up to.

use std::{collections::BTreeSet, sync::Arc};

use strum::{EnumCount, VariantArray};

use super::{Denied, Grant, HistoryScope, Permission, Role, Scope};
use crate::{
    domain::{Node, NodeId, Tree, rules},
    messages::Message,
};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rights {
    /// For each role, the part of the organization where the caller has it.
    scopes: [Scope; Role::COUNT],
    /// The grants whose roles read the past: each role, root and first revision.
    history: BTreeSet<(Role, Option<NodeId>, i32)>,
    /// The scoped grants that also cover affiliates: each role and root.
    with_affiliates: BTreeSet<(Role, NodeId)>,
    is_key: bool,
}

impl Rights {
    /// Those of an admin of the whole organization. Operators and the command line have them.
    pub fn unlimited() -> Self {
        Self::from_roles([(Role::OrgAdmin, None, 0)])
    }

    /// The grants must be in force.
    pub fn from_grants<'a>(grants: impl IntoIterator<Item = &'a Grant>) -> Self {
        let (mut is_key, mut with_affiliates) = (false, BTreeSet::new());
        let rights = Self::from_roles(grants.into_iter().map(|grant| {
            is_key |= grant.key.is_some();
            let root = grant.node_id.filter(|_| grant.with_affiliates);
            with_affiliates.extend(root.map(|root| (grant.role, root)));
            (grant.role, grant.node_id, grant.history_from)
        }));
        Self { with_affiliates, is_key, ..rights }
    }

    /// Each role comes with the root of its subtree, or with `None` for the whole organization, and
    /// with the first revision that it shows.
    pub fn from_roles(roles: impl IntoIterator<Item = (Role, Option<NodeId>, i32)>) -> Self {
        let mut rights = Self::default();
        for (role, root, history_from) in roles {
            rights.scopes[role as usize].add(root);
            if role.has(Permission::ReadHistory) {
                rights.history.insert((role, root, history_from));
            }
        }
        rights
    }

    /// The rights that apply to the tree of an earlier revision. There may be none.
    pub fn at_revision(&self, revision: i32) -> Self {
        let reaching_back = self.history.iter().copied().filter(|(.., from)| *from <= revision);
        Self { is_key: self.is_key, ..Self::from_roles(reaching_back) }
    }

    pub fn history_scope(&self) -> HistoryScope {
        HistoryScope::new(self.history.iter().map(|&(_, root, from)| (root, from)))
    }

    pub fn is_empty(&self) -> bool {
        self.scopes.iter().all(Scope::is_empty)
    }

    /// The number of subtrees that it holds, as a measure of its memory.
    pub fn subtree_count(&self) -> usize {
        let roots: usize = self.scopes.iter().map(|scope| scope.roots().count()).sum();
        roots + self.history.len() + self.with_affiliates.len()
    }

    /// Whether a grant of these also covers affiliates.
    pub fn has_affiliates(&self) -> bool {
        !self.with_affiliates.is_empty()
    }

    /// False if the caller reads just one subtree or the whole organization, and its past too.
    pub fn has_several_scopes(&self) -> bool {
        let scope = self.scope(Permission::Read);
        self.has_affiliates()
            || scope.roots().count() > 1
            || scope != self.scope(Permission::ReadHistory)
    }

    /// Whether the caller has the permission on a node, or with `None` on the whole organization.
    /// An unknown node, or the parent of the root, takes a grant on the whole organization.
    pub fn allows(&self, tree: &Tree, permission: Permission, node: Option<NodeId>) -> bool {
        if self.check_key(permission).is_err() {
            return false;
        }
        let path_from = |id: Option<NodeId>| id.map(|id| tree.path_to_root(id)).unwrap_or_default();
        let path = match permission.is_checked_on_parent() {
            true => path_from(node.and_then(|id| tree.get(id)?.parent_id)),
            false => path_from(node),
        };
        let is_in_scope = permission.roles().iter().any(|&role| {
            self.scope_of_role(role).covers(&path)
                && (role.sees_inactive_nodes() || !is_hidden(&path))
        });
        is_in_scope || self.covers_as_affiliate(tree, permission, &path) && !is_hidden(&path)
    }

    /// Whether a grant with the permission covers the node, whatever the node's status.
    pub fn covers(&self, tree: &Tree, permission: Permission, node: NodeId) -> bool {
        let path = tree.path_to_root(node);
        permission.roles().iter().any(|&role| self.scope_of_role(role).covers(&path))
            || self.covers_as_affiliate(tree, permission, &path)
    }

    /// Whether a grant gives the permission on the nodes that are affiliated with `target`. A target
    /// that its status hides from the grant's role gives nothing.
    pub(super) fn covers_affiliates_of(
        &self,
        tree: &Tree,
        permission: Permission,
        target: NodeId,
    ) -> bool {
        let path = tree.path_to_root(target);
        let is_granted =
            |role| path.iter().any(|node| self.with_affiliates.contains(&(role, node.id)));
        Role::VARIANTS.iter().any(|&role| {
            is_granted(role)
                && role.on_affiliates().has(permission)
                && (role.sees_inactive_nodes() || !is_hidden(&path))
        })
    }

    fn covers_as_affiliate(
        &self,
        tree: &Tree,
        permission: Permission,
        path_to_root: &[&Arc<Node>],
    ) -> bool {
        let mut targets = path_to_root.iter().filter_map(|node| node.fields.affiliation_id);
        self.has_affiliates() && targets.any(|id| self.covers_affiliates_of(tree, permission, id))
    }

    /// Fails unless the caller has the permission somewhere in the organization.
    pub fn require_anywhere(&self, permission: Permission) -> Result<(), Denied> {
        self.check_key(permission)?;
        match permission.roles().iter().all(|&role| self.scope_of_role(role).is_empty()) {
            true => Err(Denied(Message::Denied {
                action: permission.action(),
                roles: permission.role_names(),
            })),
            false => Ok(()),
        }
    }

    /// Fails if the caller is an API key, and no key has the permission.
    pub(super) fn check_key(&self, permission: Permission) -> Result<(), Denied> {
        match self.is_key && !permission.is_open_to_keys() {
            true => Err(Denied(Message::DeniedToKeys { action: permission.action() })),
            false => Ok(()),
        }
    }

    /// Where the caller has a role with this permission. Affiliates are not in it.
    pub fn scope(&self, permission: Permission) -> Scope {
        self.scope_where(|role| role.has(permission))
    }

    /// These rights without the roles that lack the permission.
    pub fn restricted_to(&self, permission: Permission) -> Self {
        let mut rights = self.clone();
        for &role in Role::VARIANTS.iter().filter(|role| !role.has(permission)) {
            rights.scopes[role as usize] = Scope::default();
        }
        rights.history.retain(|(role, ..)| role.has(permission));
        rights.with_affiliates.retain(|(role, _)| role.on_affiliates().has(permission));
        rights
    }

    /// These rights in the registry, which holds only active nodes. A role that sees inactive nodes
    /// is replaced by coordinator, which reads the same scope but only its active nodes.
    pub fn in_registry(&self) -> Self {
        let with_affiliates = self.with_affiliates.clone();
        let mut rights = Self { with_affiliates, is_key: self.is_key, ..Self::default() };
        for &role in Role::VARIANTS {
            let counts_as = if role.sees_inactive_nodes() { Role::Coordinator } else { role };
            rights.scopes[counts_as as usize].add_all(self.scope_of_role(role));
        }
        rights
    }

    /// The union of the scopes of the matching roles.
    pub(super) fn scope_where(&self, matches: impl Fn(Role) -> bool) -> Scope {
        let mut union = Scope::default();
        for &role in Role::VARIANTS.iter().filter(|&&role| matches(role)) {
            union.add_all(self.scope_of_role(role));
        }
        union
    }

    fn scope_of_role(&self, role: Role) -> &Scope {
        &self.scopes[role as usize]
    }
}

/// Whether the first node is hidden from the roles that see only active ones. A node is as inactive as
/// its least active ancestor.
fn is_hidden(path_to_root: &[&Arc<Node>]) -> bool {
    let effective_status = path_to_root.iter().map(|node| node.fields.status).max();
    effective_status.is_some_and(rules::inactive_node_hidden_from_registry)
}
