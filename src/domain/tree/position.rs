//! Where a node stands, worked out from parent links alone.
//!
//! Stored paths and depths are never trusted for this, so a wrong one cannot spread. Each node is
//! walked over once, however long or circular the links are.

use std::{collections::HashMap, sync::Arc};

use indexmap::IndexSet;

use crate::domain::{Node, NodeId, rules::MAX_DEPTH};

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Rooted {
        depth: usize,
        path: Arc<str>,
    },
    TooDeep {
        depth: usize,
    },
    InCycle,
    /// Below a cycle, or below a parent that is not there.
    Adrift,
}

pub struct Places<F> {
    /// `None` for an id that is no node's.
    parent_of: F,
    known: HashMap<NodeId, Place>,
}

impl<F: Fn(NodeId) -> Option<Option<NodeId>>> Places<F> {
    pub fn new(parent_of: F) -> Self {
        Self { parent_of, known: HashMap::new() }
    }

    pub fn of(&mut self, id: NodeId) -> Place {
        let mut way = IndexSet::new();
        let mut next = Some(id);
        let mut above = loop {
            let Some(id) = next else { break None };
            if let Some(place) = self.known.get(&id) {
                break Some(place.clone());
            }
            let Some(parent) = (self.parent_of)(id) else { break Some(Place::Adrift) };
            if let (start, false) = way.insert_full(id) {
                self.known.extend(way.drain(start..).map(|id| (id, Place::InCycle)));
                break Some(Place::InCycle);
            }
            next = parent;
        };
        for id in way.into_iter().rev() {
            let place = below(above.as_ref(), id);
            self.known.insert(id, place.clone());
            above = Some(place);
        }
        above.unwrap_or(Place::Adrift)
    }
}

fn below(parent: Option<&Place>, id: NodeId) -> Place {
    match parent {
        None => Place::Rooted { depth: 0, path: Node::path_under("/", id).into() },
        Some(Place::Rooted { depth, path }) if *depth < MAX_DEPTH => {
            Place::Rooted { depth: depth + 1, path: Node::path_under(path, id).into() }
        }
        Some(Place::Rooted { depth, .. } | Place::TooDeep { depth }) => {
            Place::TooDeep { depth: depth + 1 }
        }
        Some(Place::InCycle | Place::Adrift) => Place::Adrift,
    }
}
