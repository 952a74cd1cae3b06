//! The iterators that lead down a view: over a node's children, and over a subtree.

use std::{slice, sync::Arc};

use super::{View, VisibleNode, visibility::Visibility};
use crate::domain::{Node, NodeId, tree::SiblingIter};

pub struct Children<'a> {
    view: &'a View,
    parent: Visibility,
    candidates: Candidates<'a>,
    may_have_children: bool,
}

enum Candidates<'a> {
    All(SiblingIter<'a>),
    Listed(slice::Iter<'a, Arc<Node>>),
}

impl<'a> Children<'a> {
    /// `None` if there is certainly none. Most nodes are leaves, and need no iterator.
    #[inline]
    pub(super) fn of(view: &'a View, parent: VisibleNode<'a>) -> Option<Self> {
        let (candidates, may_have_children) = if parent.in_scope() {
            let children = view.tree.find_children(parent.id())?;
            (Candidates::All(children.iter()), children.may_have_children())
        } else {
            (Candidates::Listed(view.children_towards_scope.get(&parent.id())?.iter()), true)
        };
        Some(Self { view, parent: parent.visibility, candidates, may_have_children })
    }

    pub(super) fn none(view: &'a View) -> Self {
        let candidates = Candidates::Listed([].iter());
        Self { view, parent: Visibility::ABOVE_ROOT, candidates, may_have_children: false }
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
