//! The iterators that lead down a view: over a node's children, and over a subtree.

use std::{slice, sync::Arc};

use super::{View, VisibleNode, visibility::Visibility};
use crate::domain::{Node, NodeId, tree::Chunk};

pub struct Children<'a> {
    view: &'a View,
    parent: Visibility,
    /// The nodes to test next, and the chunks that follow them.
    nodes: slice::Iter<'a, Arc<Node>>,
    chunks: slice::Iter<'a, Arc<Chunk>>,
    may_have_children: bool,
}

impl<'a> Children<'a> {
    /// `None` if there is certainly none. Most nodes are leaves, and need no iterator.
    #[inline]
    pub(super) fn of(view: &'a View, parent: VisibleNode<'a>) -> Option<Self> {
        let mut children = Self { parent: parent.visibility, ..Self::none(view) };
        if parent.in_scope() {
            let all = view.tree.find_children(parent.id())?;
            (children.chunks, children.may_have_children) = (all.chunks(), all.may_have_children);
        } else {
            children.nodes = view.index.children_towards_scope.get(&parent.id())?.iter();
        }
        Some(children)
    }

    pub(super) fn none(view: &'a View) -> Self {
        let (nodes, chunks) = Default::default();
        Self { view, parent: Visibility::ABOVE_ROOT, nodes, chunks, may_have_children: true }
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = VisibleNode<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<VisibleNode<'a>> {
        loop {
            let Some(child) = self.nodes.next() else {
                self.nodes = self.chunks.next()?.nodes();
                continue;
            };
            let visibility = self.parent.of_child(child, &self.view.index.scopes);
            if let Some(child) = self.view.if_visible(child, visibility) {
                return Some(child);
            }
        }
    }
}

pub struct DepthFirst<'a> {
    view: &'a View,
    first: Option<VisibleNode<'a>>,
    start: Option<NodeId>,
    levels: usize,
    stack: Vec<Children<'a>>,
}

impl<'a> DepthFirst<'a> {
    pub(super) fn new(view: &'a View, first: Option<VisibleNode<'a>>, levels: usize) -> Self {
        Self { view, first, start: first.map(|node| node.id()), levels, stack: Vec::new() }
    }

    /// Makes the node's children the next to be given.
    #[inline(never)]
    fn descend(&mut self, node: VisibleNode<'a>) {
        if self.stack.len() < self.levels {
            self.stack.extend(Children::of(self.view, node));
        }
    }
}

impl<'a> Iterator for DepthFirst<'a> {
    type Item = VisibleNode<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<VisibleNode<'a>> {
        while let Some(siblings) = self.stack.last_mut() {
            match siblings.next() {
                Some(leaf) if !siblings.may_have_children => return Some(leaf),
                // A node has one parent, so a cycle can only lead back to the start.
                Some(node) if Some(node.id()) == self.start => {}
                Some(node) => {
                    self.descend(node);
                    return Some(node);
                }
                None => drop(self.stack.pop()),
            }
        }
        self.first.take().inspect(|&first| self.descend(first))
    }
}
