//! Computes a node's depth and path from parent links alone.
//!
//! Stored paths and depths are not used, so a wrong one cannot spread. Results are remembered, so
//! each node is visited once, even in a cycle.

use std::{collections::HashMap, sync::Arc};

use indexmap::IndexSet;

use crate::domain::{Node, NodeId, rules::MAX_DEPTH};

#[derive(Clone, Debug, PartialEq)]
pub enum Position {
    Rooted {
        depth: usize,
        path: Arc<str>,
    },
    TooDeep {
        depth: usize,
    },
    InCycle,
    /// Below a cycle, or below a parent that is not there.
    Detached,
}

pub struct PositionResolver<F> {
    /// Gives `None` for an unknown id, and `Some(None)` for the root.
    parent_of: F,
    known: HashMap<NodeId, Position>,
}

impl<F: Fn(NodeId) -> Option<Option<NodeId>>> PositionResolver<F> {
    pub fn new(parent_of: F) -> Self {
        Self { parent_of, known: HashMap::new() }
    }

    pub fn resolve(&mut self, id: NodeId) -> Position {
        let mut unresolved = IndexSet::new();
        let mut next = Some(id);
        let mut parent_position = loop {
            let Some(id) = next else { break None };
            if let Some(position) = self.known.get(&id) {
                break Some(position.clone());
            }
            let Some(parent) = (self.parent_of)(id) else { break Some(Position::Detached) };
            if let (start, false) = unresolved.insert_full(id) {
                self.known.extend(unresolved.drain(start..).map(|id| (id, Position::InCycle)));
                break Some(Position::InCycle);
            }
            next = parent;
        };
        for id in unresolved.into_iter().rev() {
            let position = position_under(parent_position.as_ref(), id);
            self.known.insert(id, position.clone());
            parent_position = Some(position);
        }
        parent_position.unwrap_or(Position::Detached)
    }
}

fn position_under(parent: Option<&Position>, id: NodeId) -> Position {
    match parent {
        None => Position::Rooted { depth: 0, path: Node::path_under("/", id).into() },
        Some(Position::Rooted { depth, path }) if *depth < MAX_DEPTH => {
            Position::Rooted { depth: depth + 1, path: Node::path_under(path, id).into() }
        }
        Some(Position::Rooted { depth, .. } | Position::TooDeep { depth }) => {
            Position::TooDeep { depth: depth + 1 }
        }
        Some(Position::InCycle | Position::Detached) => Position::Detached,
    }
}
