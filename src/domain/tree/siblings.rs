//! The children of one parent, or the affiliates of one node, in order.
//!
//! They are kept in chunks that revisions share, so a change copies one chunk and the list of chunks.
//! A persistent B-tree shares as well, but makes the read of a whole tree an eighth slower.

use std::{slice, sync::Arc};

use super::Node;
use crate::domain::NodeId;

const MAX_CHUNK_LENGTH: usize = 128;

/// Siblings sort by `sort_order`, then by the collation key of the name, and then by id.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct SiblingOrder(pub(super) i32, pub(super) Arc<[u8]>, pub(super) NodeId);

impl SiblingOrder {
    /// The order among nodes of different parents, whose `sort_order`s cannot be compared.
    pub(super) fn by_name(&self) -> Self {
        Self(0, self.1.clone(), self.2)
    }
}

/// The `sort_order` that puts a node after siblings with these. `None` if they all have 0, and so go
/// by name.
pub fn next_sort_order(siblings: impl Iterator<Item = i32>) -> Option<i32> {
    let (is_ordered, last) = siblings.fold((false, i32::MIN), |(is_ordered, last), sort_order| {
        (is_ordered || sort_order != 0, last.max(sort_order))
    });
    is_ordered.then(|| last.saturating_add(1).max(0))
}

#[derive(Clone, Default)]
pub struct Siblings {
    /// Each has at least one node.
    chunks: Arc<[Arc<Chunk>]>,
    len: usize,
    /// Set when one of them gets a child, and never cleared. While it is false, a traversal need not
    /// look for the children of each.
    pub(in crate::domain) may_have_children: bool,
}

/// Two lists of the same length. A traversal reads only the nodes.
#[derive(Clone)]
pub struct Chunk {
    orders: Vec<SiblingOrder>,
    nodes: Vec<Arc<Node>>,
}

impl Chunk {
    pub fn nodes(&self) -> slice::Iter<'_, Arc<Node>> {
        self.nodes.iter()
    }
}

impl Siblings {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn chunks(&self) -> slice::Iter<'_, Arc<Chunk>> {
        self.chunks.iter()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Node>> {
        self.chunks().flat_map(|chunk| chunk.nodes())
    }

    pub(super) fn insert(&mut self, order: SiblingOrder, node: Arc<Node>) {
        self.len += 1;
        let Some((index, chunk)) = self.chunk_for(&order) else {
            self.chunks = [Arc::new(Chunk { orders: vec![order], nodes: vec![node] })].into();
            return;
        };
        let position = chunk.orders.partition_point(|other| *other < order);
        chunk.orders.insert(position, order);
        chunk.nodes.insert(position, node);
        if chunk.nodes.len() == MAX_CHUNK_LENGTH {
            let half = MAX_CHUNK_LENGTH / 2;
            let (orders, nodes) = (chunk.orders.split_off(half), chunk.nodes.split_off(half));
            self.edit_chunks(|chunks| chunks.insert(index + 1, Arc::new(Chunk { orders, nodes })));
        }
    }

    pub(super) fn remove(&mut self, order: &SiblingOrder) {
        let Some((index, chunk)) = self.chunk_for(order) else { return };
        let Ok(position) = chunk.orders.binary_search(order) else { return };
        chunk.orders.remove(position);
        chunk.nodes.remove(position);
        if chunk.nodes.is_empty() {
            self.edit_chunks(|chunks| drop(chunks.remove(index)));
        }
        self.len -= 1;
    }

    /// The chunk in which this order is or belongs, with its index. It is copied if it is shared.
    fn chunk_for(&mut self, order: &SiblingOrder) -> Option<(usize, &mut Chunk)> {
        let (_, others) = self.chunks.split_last()?;
        let index = others.partition_point(|chunk| chunk.orders.last() < Some(order));
        Some((index, Arc::make_mut(&mut Arc::make_mut(&mut self.chunks)[index])))
    }

    fn edit_chunks(&mut self, edit: impl FnOnce(&mut Vec<Arc<Chunk>>)) {
        let mut chunks = self.chunks.to_vec();
        edit(&mut chunks);
        self.chunks = chunks.into();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::domain::testing::{id, tree};

    #[test]
    fn only_ordered_siblings_have_a_next_sort_order() {
        let next = |siblings: &[i32]| next_sort_order(siblings.iter().copied());
        assert_eq!([next(&[]), next(&[0, 0])], [None, None]);
        assert_eq!([next(&[0, 1, 7]), next(&[-5]), next(&[-1, 0])], [Some(8), Some(0), Some(1)]);
        assert_eq!(next(&[i32::MAX]), Some(i32::MAX));
    }

    #[test]
    fn siblings_stay_in_order_and_a_change_leaves_earlier_copies_as_they_were() {
        let mut rng = fastrand::Rng::with_seed(1);
        let root = tree("Norge").root().unwrap().clone();
        let order = |number| SiblingOrder(number, Arc::default(), id("Norge"));
        let (mut siblings, mut numbers) = (Siblings::default(), BTreeSet::new());
        let mut copies = Vec::new();
        for step in 0..20_000 {
            // It grows to many chunks, and shrinks to a few nodes, twice.
            let (number, is_growing) = (rng.i32(0..1_000), step % 10_000 < 2_000);
            if !is_growing {
                numbers.remove(&number);
                siblings.remove(&order(number));
            } else if numbers.insert(number) {
                let node = Node { version: number, ..Node::clone(&root) };
                siblings.insert(order(number), Arc::new(node));
            }
            if step % 100 == 0 {
                copies.push((siblings.clone(), numbers.clone()));
            }
        }
        assert!(copies.iter().any(|(siblings, _)| siblings.chunks.len() > 5));
        for (siblings, numbers) in copies {
            assert_eq!(siblings.len(), numbers.len());
            assert!(siblings.iter().map(|node| node.version).eq(numbers));
        }
    }
}
