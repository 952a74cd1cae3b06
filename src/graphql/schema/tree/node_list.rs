//! The nodes that a connection pages through, and their order.

use async_graphql::Enum;

use super::filter::NodeTest;
use crate::domain::{NodeId, View, VisibleNode};

/// The order of a list of nodes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Enum)]
pub enum NodeOrder {
    /// Depth first.
    #[default]
    Tree,
    /// By `displayName` in the organization's locale, whatever the node's place.
    DisplayName,
}

pub struct NodeList {
    pub source: Source,
    pub test: NodeTest,
    pub order: NodeOrder,
}

#[derive(Clone, Copy)]
pub enum Source {
    Scope,
    /// A node, and how many levels below it.
    Subtree(NodeId, Option<usize>),
}

/// A node, and whether the list's filter keeps it.
type Tested<'a> = (VisibleNode<'a>, bool);

impl NodeList {
    /// Every node of the source, depth first.
    pub fn visit<'a>(&self, view: &'a View) -> impl Iterator<Item = Tested<'a>> {
        let (top, levels, has_breadcrumbs) = match self.source {
            Source::Scope => (view.root(), None, false),
            Source::Subtree(top, levels) => (view.get(top), levels, true),
        };
        let nodes =
            view.subtree(top, levels).filter(move |node| has_breadcrumbs || node.in_scope());
        nodes.map(|node| (node, self.test.matches(node)))
    }

    /// Puts nodes from [`Self::visit`] in the list's order.
    pub fn sort<'a>(
        &self,
        view: &View,
        nodes: impl Iterator<Item = Tested<'a>>,
    ) -> Vec<Tested<'a>> {
        let mut nodes: Vec<_> = nodes.collect();
        if self.order == NodeOrder::DisplayName {
            nodes.sort_by_cached_key(|&(node, _)| view.display_name_order(node));
        }
        nodes
    }
}
