//! A depth-first walk that does no more work than is asked of it.

use super::Seen;
use crate::domain::NodeId;

pub struct Walk<'a, Children, F> {
    first: Option<Seen<'a>>,
    start: NodeId,
    levels: usize,
    open: Vec<Children>,
    children_of: F,
}

impl<'a, Children, F: Fn(Seen<'a>) -> Option<Children>> Walk<'a, Children, F> {
    pub fn new(start: Seen<'a>, levels: usize, children_of: F) -> Self {
        Self { first: Some(start), start: start.id(), levels, open: Vec::new(), children_of }
    }
}

impl<'a, Children, F> Iterator for Walk<'a, Children, F>
where
    Children: Iterator<Item = Seen<'a>>,
    F: Fn(Seen<'a>) -> Option<Children>,
{
    type Item = Seen<'a>;

    fn next(&mut self) -> Option<Seen<'a>> {
        let node = self.first.take().or_else(|| {
            loop {
                match self.open.last_mut()?.next() {
                    // A node has one parent, so a cycle can only lead back to the start.
                    Some(node) if node.id() == self.start => {}
                    Some(node) => break Some(node),
                    None => drop(self.open.pop()),
                }
            }
        })?;
        if self.open.len() < self.levels {
            self.open.extend((self.children_of)(node));
        }
        Some(node)
    }
}
