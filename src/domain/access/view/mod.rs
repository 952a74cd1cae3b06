//! A tree as one caller may see it.
//!
//! A [`View`] hands out nodes only as [`Seen`], and only those in the caller's scope or on the way
//! down to it. Code that holds nothing but a view cannot forget the rights.

mod depth_first;
mod visible_node;

use std::{collections::HashMap, sync::Arc};

use self::{depth_first::Walk, visible_node::Standing};
use crate::domain::{Node, NodeId, Rights, Tree, rules};

pub use self::visible_node::Seen;

pub struct View {
    tree: Tree,
    rights: Rights,
    /// Each breadcrumb's children that lead to the scope, in sibling order.
    trail: HashMap<NodeId, Vec<Arc<Node>>>,
}

impl View {
    pub fn new(tree: Tree, rights: Rights) -> Self {
        let mut view = Self { tree, rights, trail: HashMap::new() };
        let mut trail: HashMap<NodeId, Vec<Arc<Node>>> = HashMap::new();
        for top in view.rights.read_active.tops().chain(view.rights.read_all.tops()) {
            let way = view.tree.way_up(top);
            if view.standing(&way).in_scope() {
                for (child, parent) in way.iter().zip(way.iter().skip(1)) {
                    trail.entry(parent.id).or_default().push(Arc::clone(child));
                }
            }
        }
        for children in trail.values_mut().filter(|children| children.len() > 1) {
            children.sort_by_cached_key(|child| view.tree.sibling_order(child));
            children.dedup_by_key(|child| child.id);
        }
        view.trail = trail;
        view
    }

    /// The same caller's view of the same tree in the registry.
    pub fn in_registry(&self) -> Self {
        Self::new(self.tree.clone(), self.rights.in_registry())
    }

    pub fn rights(&self) -> &Rights {
        &self.rights
    }

    pub fn get(&self, id: NodeId) -> Option<Seen<'_>> {
        let way = self.tree.way_up(id);
        self.show(way.first()?, self.standing(&way))
    }

    pub fn root(&self) -> Option<Seen<'_>> {
        self.get(self.tree.root()?.id)
    }

    pub fn by_external_id(&self, id: &str) -> Option<Seen<'_>> {
        self.get(self.tree.by_external_id(id)?.id).filter(Seen::in_scope)
    }

    pub fn by_bufdir_unit_id(&self, id: &str) -> Option<Seen<'_>> {
        self.get(self.tree.by_bufdir_unit_id(id)?.id).filter(Seen::in_scope)
    }

    /// Whether the caller may change the node, or for `None` the whole organization.
    pub fn administers(&self, node: Option<NodeId>) -> bool {
        self.rights.administer.covers(&self.tree, node)
    }

    pub fn parent(&self, node: Seen<'_>) -> Option<Seen<'_>> {
        self.get(node.parent_id()?)
    }

    /// From the root down to the parent.
    pub fn ancestors(&self, node: Seen<'_>) -> impl Iterator<Item = Seen<'_>> {
        let above = self.tree.way_up(node.id()).into_iter().skip(1).rev();
        let mut standing = Standing::ABOVE_ROOT;
        above.filter_map(move |ancestor| {
            standing = standing.of_child(ancestor, &self.rights);
            self.show(ancestor, standing)
        })
    }

    /// In sibling order.
    pub fn children<'a>(&'a self, node: Seen<'a>) -> impl Iterator<Item = Seen<'a>> + Send {
        let all = node.in_scope().then(|| self.tree.children(node.id()));
        let on_trail = (!node.in_scope()).then(|| self.trail.get(&node.id())).flatten();
        (all.into_iter().flatten().chain(on_trail.into_iter().flatten()))
            .filter_map(move |child| self.show(child, node.standing.of_child(child, &self.rights)))
    }

    /// The node and those at most `levels` below it, depth first, breadcrumbs included.
    pub fn subtree<'a>(
        &'a self,
        node: Seen<'a>,
        levels: Option<usize>,
    ) -> impl Iterator<Item = Seen<'a>> + Send {
        Walk::new(node, levels.unwrap_or(usize::MAX), move |parent| {
            (self.tree.child_count(parent.id()) > 0).then(|| self.children(parent))
        })
    }

    /// The nodes in scope, depth first.
    pub fn nodes(&self) -> impl Iterator<Item = Seen<'_>> + Send {
        self.root().into_iter().flat_map(|root| self.subtree(root, None)).filter(Seen::in_scope)
    }

    pub fn reporting_unit(&self, node: Seen<'_>) -> Option<Seen<'_>> {
        let way = self.tree.way_up(node.id()).into_iter().map(Arc::as_ref);
        let unit = rules::bufdir_unit_scoped_reporting(way)?;
        self.get(unit.id).filter(|unit| unit.in_scope() && node.in_scope())
    }

    fn standing(&self, way_up: &[&Arc<Node>]) -> Standing {
        let down = way_up.iter().rev();
        down.fold(Standing::ABOVE_ROOT, |above, node| above.of_child(node, &self.rights))
    }

    fn show<'a>(&self, node: &'a Node, standing: Standing) -> Option<Seen<'a>> {
        (standing.in_scope() || self.trail.contains_key(&node.id))
            .then_some(Seen { node, standing })
    }
}
