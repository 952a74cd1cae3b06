//! A tree as one caller may see it.
//!
//! A [`View`] hands out nodes only as [`VisibleNode`], and only those in the caller's scope or on the way
//! down to it. Code that holds nothing but a view cannot forget the rights.

mod depth_first;
mod visible_node;

use std::{collections::HashMap, sync::Arc};

use self::{depth_first::DepthFirst, visible_node::Visibility};
use crate::domain::{Node, NodeId, Rights, Tree, rules};

pub use self::visible_node::VisibleNode;

pub struct View {
    tree: Tree,
    rights: Rights,
    /// Each breadcrumb's children that lead to the scope, in sibling order.
    breadcrumbs: HashMap<NodeId, Vec<Arc<Node>>>,
}

impl View {
    pub fn new(tree: Tree, rights: Rights) -> Self {
        let mut view = Self { tree, rights, breadcrumbs: HashMap::new() };
        let mut breadcrumbs: HashMap<NodeId, Vec<Arc<Node>>> = HashMap::new();
        for top in view.rights.read_active.roots().chain(view.rights.read_all.roots()) {
            let path = view.tree.path_to_root(top);
            if view.visibility(&path).in_scope() {
                for (child, parent) in path.iter().zip(path.iter().skip(1)) {
                    breadcrumbs.entry(parent.id).or_default().push(Arc::clone(child));
                }
            }
        }
        for children in breadcrumbs.values_mut().filter(|children| children.len() > 1) {
            children.sort_by_cached_key(|child| view.tree.sibling_order(child));
            children.dedup_by_key(|child| child.id);
        }
        view.breadcrumbs = breadcrumbs;
        view
    }

    /// The same caller's view of the same tree in the registry.
    pub fn in_registry(&self) -> Self {
        Self::new(self.tree.clone(), self.rights.in_registry())
    }

    pub fn rights(&self) -> &Rights {
        &self.rights
    }

    pub fn get(&self, id: NodeId) -> Option<VisibleNode<'_>> {
        let path = self.tree.path_to_root(id);
        self.if_visible(path.first()?, self.visibility(&path))
    }

    pub fn root(&self) -> Option<VisibleNode<'_>> {
        self.get(self.tree.root()?.id)
    }

    pub fn by_external_id(&self, id: &str) -> Option<VisibleNode<'_>> {
        self.get(self.tree.by_external_id(id)?.id).filter(VisibleNode::in_scope)
    }

    pub fn by_bufdir_unit_id(&self, id: &str) -> Option<VisibleNode<'_>> {
        self.get(self.tree.by_bufdir_unit_id(id)?.id).filter(VisibleNode::in_scope)
    }

    /// Whether the caller may change the node, or for `None` the whole organization.
    pub fn administers(&self, node: Option<NodeId>) -> bool {
        self.rights.administer.covers(&self.tree, node)
    }

    pub fn parent(&self, node: VisibleNode<'_>) -> Option<VisibleNode<'_>> {
        self.get(node.parent_id()?)
    }

    /// From the root down to the parent.
    pub fn ancestors(&self, node: VisibleNode<'_>) -> impl Iterator<Item = VisibleNode<'_>> {
        let above = self.tree.path_to_root(node.id()).into_iter().skip(1).rev();
        let mut visibility = Visibility::ABOVE_ROOT;
        above.filter_map(move |ancestor| {
            visibility = visibility.of_child(ancestor, &self.rights);
            self.if_visible(ancestor, visibility)
        })
    }

    /// In sibling order.
    pub fn children<'a>(
        &'a self,
        node: VisibleNode<'a>,
    ) -> impl Iterator<Item = VisibleNode<'a>> + Send {
        let all = node.in_scope().then(|| self.tree.children(node.id()));
        let towards_scope = (!node.in_scope()).then(|| self.breadcrumbs.get(&node.id())).flatten();
        (all.into_iter().flatten().chain(towards_scope.into_iter().flatten())).filter_map(
            move |child| self.if_visible(child, node.visibility.of_child(child, &self.rights)),
        )
    }

    /// The node and those at most `levels` below it, depth first, breadcrumbs included.
    pub fn subtree<'a>(
        &'a self,
        node: VisibleNode<'a>,
        levels: Option<usize>,
    ) -> impl Iterator<Item = VisibleNode<'a>> + Send {
        DepthFirst::new(node, levels.unwrap_or(usize::MAX), move |parent| {
            (self.tree.child_count(parent.id()) > 0).then(|| self.children(parent))
        })
    }

    /// The nodes in scope, depth first.
    pub fn nodes(&self) -> impl Iterator<Item = VisibleNode<'_>> + Send {
        self.root()
            .into_iter()
            .flat_map(|root| self.subtree(root, None))
            .filter(VisibleNode::in_scope)
    }

    pub fn reporting_unit(&self, node: VisibleNode<'_>) -> Option<VisibleNode<'_>> {
        let path = self.tree.path_to_root(node.id()).into_iter().map(Arc::as_ref);
        let unit = rules::bufdir_unit_scoped_reporting(path)?;
        self.get(unit.id).filter(|unit| unit.in_scope() && node.in_scope())
    }

    fn visibility(&self, path_to_root: &[&Arc<Node>]) -> Visibility {
        let down = path_to_root.iter().rev();
        down.fold(Visibility::ABOVE_ROOT, |above, node| above.of_child(node, &self.rights))
    }

    fn if_visible<'a>(&self, node: &'a Node, visibility: Visibility) -> Option<VisibleNode<'a>> {
        (visibility.in_scope() || self.breadcrumbs.contains_key(&node.id))
            .then_some(VisibleNode { node, visibility })
    }
}
