//! The `filter` argument of node lists.

use std::collections::BTreeSet;

use async_graphql::{ID, InputObject};

use crate::{
    domain::{self, NodeId, VisibleNode, search::SearchText},
    graphql::{
        execution::{budget::Budget, meter::Meter},
        schema::{
            enums::{NodeStatus, NodeType},
            parse_id, to_set,
        },
    },
    messages::{Message, quote},
    service::{Error, Result},
};

/// Keeps the nodes that meet every given condition. Dropping a node does not drop those below it.
#[derive(Clone, Default, InputObject)]
pub struct NodeFilter {
    /// The node's own status is one of these.
    status: Option<Vec<NodeStatus>>,
    node_type: Option<Vec<NodeType>>,
    depth: Option<Vec<i32>>,
    has_bufdir_unit_id: Option<bool>,
    /// Each word is found in the node's names or ids, as in `search`.
    text: Option<String>,
    effective_status: Option<Vec<NodeStatus>>,
    ids: Option<Vec<ID>>,
}

/// A filter that is ready to test nodes.
pub struct NodeTest(Option<Box<Conditions>>);

struct Conditions {
    status: Option<BTreeSet<domain::NodeStatus>>,
    effective_status: Option<BTreeSet<domain::NodeStatus>>,
    node_type: Option<BTreeSet<domain::NodeType>>,
    depth: Option<BTreeSet<i32>>,
    has_bufdir_unit_id: Option<bool>,
    ids: Option<BTreeSet<NodeId>>,
    text: Option<SearchText>,
    steps_per_node: usize,
}

impl NodeTest {
    /// Charges for the parsing, since a filter inside a list is parsed for each item.
    #[inline]
    pub fn new(meter: &Meter, filter: Option<NodeFilter>) -> Result<Self> {
        filter.map(|filter| Conditions::new(meter, filter)).transpose().map(Self)
    }

    /// A test that also drops every node that is not one of `ids`.
    pub fn among(
        meter: &Meter,
        filter: Option<NodeFilter>,
        ids: &BTreeSet<NodeId>,
    ) -> Result<Self> {
        let mut conditions = Conditions::new(meter, filter.unwrap_or_default())?;
        conditions.ids =
            Some(conditions.ids.as_ref().map_or_else(|| ids.clone(), |given| given & ids));
        Ok(Self(Some(conditions)))
    }

    #[inline]
    pub fn matches(&self, node: VisibleNode<'_>) -> bool {
        self.0.as_ref().is_none_or(|conditions| conditions.are_met_by(node))
    }

    /// What it costs to visit a node and test it.
    pub fn steps_per_node(&self) -> usize {
        self.0.as_ref().map_or(Budget::STEPS_PER_VISIT, |conditions| conditions.steps_per_node)
    }
}

impl Conditions {
    fn new(meter: &Meter, filter: NodeFilter) -> Result<Box<Self>> {
        let text = filter.text.unwrap_or_default();
        meter.spend(text.len() + filter.ids.as_ref().map_or(0, Vec::len));
        Ok(Box::new(Self {
            status: to_set(filter.status),
            effective_status: to_set(filter.effective_status),
            node_type: to_set(filter.node_type),
            depth: to_set(filter.depth),
            has_bufdir_unit_id: filter.has_bufdir_unit_id,
            ids: filter.ids.map(|ids| ids.iter().map(parse_id).collect()).transpose()?,
            steps_per_node: Budget::steps_per_search(&text).max(Budget::STEPS_PER_VISIT),
            text: parse_search_text(&text)?,
        }))
    }

    fn are_met_by(&self, node: VisibleNode<'_>) -> bool {
        fn allows<T: Ord>(wanted: &Option<BTreeSet<T>>, value: T) -> bool {
            wanted.as_ref().is_none_or(|wanted| wanted.contains(&value))
        }
        allows(&self.status, node.status())
            && allows(&self.effective_status, node.effective_status())
            && allows(&self.node_type, node.node_type())
            && allows(&self.depth, node.depth())
            && allows(&self.ids, node.id())
            && self.has_bufdir_unit_id.is_none_or(|has| has == node.bufdir_unit_id().is_some())
            && self.text.as_ref().is_none_or(|text| text.matches(node))
    }
}

/// `None` if the text has no word.
pub fn parse_search_text(text: &str) -> Result<Option<SearchText>> {
    const MAX_LENGTH: usize = 2_048;
    let length = text.chars().count();
    if length > MAX_LENGTH {
        return Err(Error::limit(Message::TextTooLong {
            text: quote(text),
            length,
            limit: MAX_LENGTH,
        }));
    }
    Ok(SearchText::new(text))
}
