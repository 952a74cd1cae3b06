//! A tree as one caller may see it.
//!
//! A [`View`] gives out only the nodes in the caller's scope, and the ancestors of that scope.
//! Those ancestors are called breadcrumbs, and most of their values are hidden. Code that reads
//! nodes only through a view needs no rights checks of its own.

mod children;
mod index;
mod visibility;
mod visible_node;

use std::sync::Arc;

use self::{
    children::{Children, DepthFirst},
    index::ScopeIndex,
    visibility::Visibility,
};
use crate::{
    domain::{Denied, Node, NodeId, Permission, Rights, Tree, rules},
    messages::{Message, quote},
};

pub(in crate::domain) use self::index::ScopeCache;
pub use self::visible_node::VisibleNode;

#[derive(Clone)]
pub struct View {
    tree: Tree,
    rights: Rights,
    index: Arc<ScopeIndex>,
}

impl View {
    pub fn new(tree: Tree, rights: Rights) -> Self {
        Self { index: ScopeIndex::find_or_build(&tree, &rights), tree, rights }
    }

    /// The view that the caller has through just the roles with this permission.
    pub fn restricted_to(&self, permission: Permission) -> Self {
        Self::new(self.tree.clone(), self.rights.restricted_to(permission))
    }

    pub fn rights(&self) -> &Rights {
        &self.rights
    }

    pub fn shows_every_node(&self) -> bool {
        self.index.scopes.including_inactive.is_everything()
    }

    /// Whether the caller has the permission on a node, or with `None` on the whole organization.
    pub fn allows(&self, permission: Permission, node: Option<NodeId>) -> bool {
        self.rights.allows(&self.tree, permission, node)
    }

    /// As [`Self::allows`], with the reason for a refusal.
    pub fn require(&self, permission: Permission, node: Option<NodeId>) -> Result<(), Denied> {
        if self.allows(permission, node) { Ok(()) } else { Err(self.denial(permission, node)) }
    }

    /// Says which grant the caller lacks. It names the node only if the caller may see it.
    pub fn denial(&self, permission: Permission, node: Option<NodeId>) -> Denied {
        if let Err(denied) = self.rights.check_key(permission) {
            return denied;
        }
        let (action, roles) = (permission.action(), permission.role_names());
        let Some(id) = node else { return Denied(Message::DeniedOnOrganization { roles }) };
        Denied(match self.get(id) {
            Some(node) => Message::DeniedOnNode { action, roles, node: quote(node.name()) },
            None => Message::DeniedOnHiddenNode { action, roles },
        })
    }

    pub fn get(&self, id: NodeId) -> Option<VisibleNode<'_>> {
        let path = self.tree.path_to_root(id);
        self.if_visible(path.first()?, Visibility::of_path(&path, &self.index.scopes))
    }

    /// Whether the caller may know of this id. One who sees every node may know of any.
    pub fn shows(&self, id: NodeId) -> bool {
        self.shows_every_node() || self.get(id).is_some()
    }

    /// False for a breadcrumb, and for a node that is hidden or does not exist.
    pub fn has_in_scope(&self, id: NodeId) -> bool {
        self.get(id).is_some_and(|node| node.in_scope())
    }

    pub fn root(&self) -> Option<VisibleNode<'_>> {
        self.get(self.tree.root()?.id)
    }

    /// Never finds a breadcrumb, whose external id is private. [`Self::get`] does.
    pub fn by_external_id(&self, id: &str) -> Option<VisibleNode<'_>> {
        self.get(self.tree.by_external_id(id)?.id).filter(VisibleNode::in_scope)
    }

    pub fn by_id_or_external_id(&self, key: &str) -> Option<VisibleNode<'_>> {
        key.parse().ok().and_then(|id| self.get(id)).or_else(|| self.by_external_id(key))
    }

    pub fn by_bufdir_unit_id(&self, id: &str) -> Option<VisibleNode<'_>> {
        self.get(self.tree.by_bufdir_unit_id(id)?.id).filter(VisibleNode::in_scope)
    }

    pub fn parent(&self, node: VisibleNode<'_>) -> Option<VisibleNode<'_>> {
        let parent = node.parent_id()?;
        match node.visibility.is_inherited(node.node, &self.index.scopes) {
            true => self.if_visible(self.tree.get(parent)?, node.visibility),
            false => self.get(parent),
        }
    }

    /// `None` also for a breadcrumb, whose affiliation is private, and if the other node is hidden.
    pub fn affiliation(&self, node: VisibleNode<'_>) -> Option<VisibleNode<'_>> {
        self.get(node.stored_values()?.fields.affiliation_id?)
    }

    /// For each node that is affiliated with this one, by name: that node, or `None` if it is not in
    /// scope. Those are given too, so that the work can be counted.
    pub fn test_affiliates(
        &self,
        node: VisibleNode<'_>,
    ) -> impl Iterator<Item = Option<VisibleNode<'_>>> {
        let affiliates = self.tree.affiliates(node.id());
        affiliates.map(|affiliate| self.get(affiliate.id).filter(VisibleNode::in_scope))
    }

    /// The node's stored values, without an affiliation that the caller may not see. `None` for a
    /// breadcrumb.
    pub fn visible_values(&self, node: VisibleNode<'_>) -> Option<Arc<Node>> {
        let stored = self.tree.get(node.stored_values()?.id)?;
        Some(stored.with_visible_affiliation(|id| self.shows(id)))
    }

    /// From the root down to the parent.
    pub fn ancestors(&self, node: VisibleNode<'_>) -> impl Iterator<Item = VisibleNode<'_>> {
        let above = self.tree.path_to_root(node.id()).into_iter().skip(1).rev();
        let mut visibility = Visibility::ABOVE_ROOT;
        above.filter_map(move |ancestor| {
            visibility = visibility.of_child(ancestor, &self.index.scopes);
            self.if_visible(ancestor, visibility)
        })
    }

    /// In sibling order. Of a breadcrumb's children, only those that lead to the scope.
    pub fn children<'a>(&'a self, node: VisibleNode<'a>) -> Children<'a> {
        Children::of(self, node).unwrap_or_else(|| Children::none(self))
    }

    /// The number of [`Self::children`], if that is known without visiting them.
    pub fn known_child_count(&self, node: VisibleNode<'_>) -> Option<usize> {
        let stored = self.tree.child_count(node.id());
        (stored == 0 || node.visibility.shows_all_below()).then_some(stored)
    }

    /// The node and those at most `levels` below it, depth first, breadcrumbs included.
    /// Without a node it is empty.
    pub fn subtree<'a>(
        &'a self,
        node: impl Into<Option<VisibleNode<'a>>>,
        levels: Option<usize>,
    ) -> DepthFirst<'a> {
        DepthFirst::new(self, node.into(), levels.unwrap_or(usize::MAX))
    }

    /// The nodes in scope, depth first.
    pub fn nodes(&self) -> impl Iterator<Item = VisibleNode<'_>> + Send {
        self.subtree(self.root(), None).filter(VisibleNode::in_scope)
    }

    /// A key that sorts nodes by the name that is shown.
    pub fn display_name_order(&self, node: VisibleNode<'_>) -> (Arc<[u8]>, NodeId) {
        (self.tree.sort_key(node.display_name()), node.id())
    }

    /// The nearest node with a Bufdir id, from this one upwards, if both are in scope.
    pub fn reporting_unit(&self, node: VisibleNode<'_>) -> Option<VisibleNode<'_>> {
        let path = self.tree.path_to_root(node.id()).into_iter().map(Arc::as_ref);
        let unit = rules::bufdir_unit_scoped_reporting(path)?;
        self.get(unit.id).filter(|unit| unit.in_scope() && node.in_scope())
    }

    #[inline]
    fn if_visible<'a>(&self, node: &'a Node, visibility: Visibility) -> Option<VisibleNode<'a>> {
        (visibility.in_scope() || self.index.children_towards_scope.contains_key(&node.id))
            .then_some(VisibleNode { node, visibility })
    }
}
