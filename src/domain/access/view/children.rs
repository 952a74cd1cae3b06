//! The iterators that lead down a view: over a node's children, and over a subtree.

use std::{slice, sync::Arc};

use super::{View, VisibleNode, visibility::Visibility};
use crate::domain::{Node, NodeId, tree::Siblings};

pub struct Children<'a> {
    view: &'a View,
    parent: Visibility,
    candidates: Candidates<'a>,
}

enum Candidates<'a> {
    All(Siblings<'a>),
    Listed(slice::Iter<'a, Arc<Node>>),
}

impl<'a> Children<'a> {
    /// `None` if there is certainly none. Most nodes are leaves, and need no iterator.
    #[inline]
    pub(super) fn of(view: &'a View, parent: VisibleNode<'a>) -> Option<Self> {
        let candidates = match parent.in_scope() {
            true => Candidates::All(view.tree.find_children(parent.id())?),
            false => Candidates::Listed(view.children_towards_scope.get(&parent.id())?.iter()),
        };
        Some(Self { view, parent: parent.visibility, candidates })
    }

    pub(super) fn none(view: &'a View) -> Self {
        Self { view, parent: Visibility::ABOVE_ROOT, candidates: Candidates::Listed([].iter()) }
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = VisibleNode<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<VisibleNode<'a>> {
        loop {
            let child = match &mut self.candidates {
                Candidates::All(children) => children.next()?,
                Candidates::Listed(children) => children.next()?,
            };
            let visibility = self.parent.of_child(child, &self.view.read_scopes);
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
}

impl<'a> Iterator for DepthFirst<'a> {
    type Item = VisibleNode<'a>;

    #[inline]
    fn next(&mut self) -> Option<VisibleNode<'a>> {
        let node = match self.first.take() {
            Some(first) => first,
            None => loop {
                match self.stack.last_mut()?.next() {
                    // A node has one parent, so a cycle can only lead back to the start.
                    Some(node) if Some(node.id()) == self.start => {}
                    Some(node) => break node,
                    None => drop(self.stack.pop()),
                }
            },
        };
        if self.stack.len() < self.levels
            && let Some(children) = Children::of(self.view, node)
        {
            self.stack.push(children);
        }
        Some(node)
    }
}
