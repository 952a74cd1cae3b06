//! Finds the node that an activity names.

use std::{cell::OnceCell, collections::HashMap};

use crate::{
    domain::{NodeId, Permission, Problem, View, VisibleNode, text},
    messages::{Message, quote},
};

#[derive(PartialEq, Eq, Hash)]
pub enum NodeRef {
    Id(NodeId),
    ExternalId(String),
    BufdirUnitId(String),
    /// An id, an external id or a Bufdir id.
    Any(String),
    /// A name that only one node has, in any case.
    Name(String),
}

impl NodeRef {
    /// The text, if it may be an external id or a Bufdir id.
    pub(super) fn key(&self) -> Option<&str> {
        match self {
            Self::ExternalId(key) | Self::BufdirUnitId(key) | Self::Any(key) => Some(key),
            Self::Id(_) | Self::Name(_) => None,
        }
    }
}

pub struct NodeFinder<'a> {
    view: &'a View,
    /// `None` for a name that several nodes have.
    by_name: OnceCell<HashMap<String, Option<VisibleNode<'a>>>>,
}

impl<'a> NodeFinder<'a> {
    pub fn new(view: &'a View) -> Self {
        Self { view, by_name: OnceCell::new() }
    }

    /// The node, if the caller may record on it.
    pub fn authorize(&self, node: &NodeRef) -> Result<VisibleNode<'a>, Problem> {
        let node = self.find(node)?;
        let allowed = self.view.require(Permission::RecordActivity, Some(node.id()));
        allowed.map(|()| node).map_err(|denied| denied.with_field("nodeId").with_node(node.id()))
    }

    fn find(&self, node: &NodeRef) -> Result<VisibleNode<'a>, Problem> {
        let view = self.view;
        let not_found = |message| Problem::not_found("nodeId", message);
        match node {
            NodeRef::Id(id) => {
                view.get(*id).ok_or_else(|| Problem::node_not_found("nodeId", *id).with_node(*id))
            }
            NodeRef::ExternalId(key) => view
                .by_external_id(key)
                .ok_or_else(|| not_found(Message::ExternalIdNotFound { key: quote(key) })),
            NodeRef::BufdirUnitId(key) => view
                .by_bufdir_unit_id(key)
                .ok_or_else(|| not_found(Message::BufdirUnitIdNotFound { key: quote(key) })),
            NodeRef::Name(name) => match self.by_name().get(&comparable(name)) {
                Some(Some(node)) => Ok(*node),
                Some(None) => Err(Problem::invalid(
                    "nodeId",
                    Message::ActivityNodeNameAmbiguous { name: quote(name) },
                )),
                None => Err(not_found(Message::NodeKeyNotFound { key: quote(name) })),
            },
            NodeRef::Any(key) => {
                match (view.by_id_or_external_id(key), view.by_bufdir_unit_id(key)) {
                    (Some(node), Some(unit)) if node.id() != unit.id() => {
                        let [key, node, unit] = [key, node.name(), unit.name()].map(quote);
                        Err(Problem::invalid(
                            "nodeId",
                            Message::ActivityNodeAmbiguous { key, node, unit },
                        ))
                    }
                    (node, unit) => node
                        .or(unit)
                        .ok_or_else(|| not_found(Message::NodeKeyNotFound { key: quote(key) })),
                }
            }
        }
    }

    fn by_name(&self) -> &HashMap<String, Option<VisibleNode<'a>>> {
        self.by_name.get_or_init(|| {
            let mut by_name = HashMap::new();
            for node in self.view.nodes() {
                by_name
                    .entry(comparable(node.name()))
                    .and_modify(|found| *found = None)
                    .or_insert(Some(node));
            }
            by_name
        })
    }
}

fn comparable(name: &str) -> String {
    text::fold_width_and_case(name.trim())
}
