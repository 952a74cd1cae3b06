//! A lazy depth-first iterator over a subtree.

use super::VisibleNode;
use crate::domain::NodeId;

pub struct DepthFirst<'a, Children, F> {
    first: Option<VisibleNode<'a>>,
    start: NodeId,
    levels: usize,
    stack: Vec<Children>,
    children_of: F,
}

impl<'a, Children, F: Fn(VisibleNode<'a>) -> Option<Children>> DepthFirst<'a, Children, F> {
    pub fn new(start: VisibleNode<'a>, levels: usize, children_of: F) -> Self {
        Self { first: Some(start), start: start.id(), levels, stack: Vec::new(), children_of }
    }
}

impl<'a, Children, F> Iterator for DepthFirst<'a, Children, F>
where
    Children: Iterator<Item = VisibleNode<'a>>,
    F: Fn(VisibleNode<'a>) -> Option<Children>,
{
    type Item = VisibleNode<'a>;

    fn next(&mut self) -> Option<VisibleNode<'a>> {
        let node = self.first.take().or_else(|| {
            loop {
                match self.stack.last_mut()?.next() {
                    // A node has one parent, so a cycle can only lead back to the start.
                    Some(node) if node.id() == self.start => {}
                    Some(node) => break Some(node),
                    None => drop(self.stack.pop()),
                }
            }
        })?;
        if self.stack.len() < self.levels {
            self.stack.extend((self.children_of)(node));
        }
        Some(node)
    }
}
