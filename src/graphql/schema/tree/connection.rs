//! Pages of nodes.

use async_graphql::{Context, Object, SimpleObject};

use super::{filter::NodeFilter, node_list::NodeList, org_node::OrgNode};
use crate::{
    domain::{View, VisibleNode},
    graphql::{
        execution::{budget::Budget, context::request, list::List},
        schema::page_size,
    },
    service::{OrgView, Result, cursor::NodeCursor},
};

/// The nodes that a connection pages through.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Scope,
    /// A node, and how many levels below it.
    Subtree(VisibleNode<'a>, Option<usize>),
}

impl<'a> Source<'a> {
    fn nodes(self, view: &'a View) -> Box<dyn Iterator<Item = VisibleNode<'a>> + 'a> {
        match self {
            Self::Scope => Box::new(view.nodes()),
            Self::Subtree(top, levels) => Box::new(view.subtree(top, levels)),
        }
    }
}

pub struct OrgNodeConnection<'a> {
    org: &'a OrgView,
    source: Source<'a>,
    filter: NodeFilter,
    page: NodeList<'a>,
    has_previous_page: bool,
    has_next_page: bool,
}

impl<'a> OrgNodeConnection<'a> {
    pub fn new(
        ctx: &Context<'_>,
        org: &'a OrgView,
        source: Source<'a>,
        filter: Option<NodeFilter>,
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let (filter, size) = (filter.unwrap_or_default(), page_size(first)?);
        let after = after.map(|cursor| NodeCursor::read(&cursor, org)).transpose()?;
        request(ctx).budget.walk(source.nodes(org.view()), Budget::STEPS_PER_VISIT, |nodes| {
            let mut has_previous_page = false;
            if let Some(after) = after {
                let mut passed = nodes.inspect(|&node| has_previous_page |= filter.matches(node));
                passed.find(|node| node.id() == after).ok_or_else(NodeCursor::stale)?;
            }
            let mut kept = nodes.filter(|&node| filter.matches(node));
            let page = kept.by_ref().take(size).map(OrgNode::of(org)).collect();
            let has_next_page = kept.next().is_some();
            Ok(Self { org, source, filter, page, has_previous_page, has_next_page })
        })?
    }
}

/// `first` is at most 10,000. A page continues after the cursor's node in the tree as it is now; if
/// that node has gone or moved, the error is STALE. To read a changing tree exactly, page under `asOf`.
#[Object]
impl<'a> OrgNodeConnection<'a> {
    async fn nodes(&self) -> &NodeList<'a> {
        &self.page
    }

    async fn edges(&self) -> List<OrgNodeEdge<'a>> {
        self.page.0.iter().copied().map(OrgNodeEdge).collect()
    }

    async fn page_info(&self) -> PageInfo {
        PageInfo {
            has_next_page: self.has_next_page,
            has_previous_page: self.has_previous_page,
            start_cursor: self.page.0.first().map(cursor_of),
            end_cursor: self.page.0.last().map(cursor_of),
        }
    }

    /// How many nodes the filter keeps, on all pages together.
    async fn total_count(&self, ctx: &Context<'_>) -> Result<usize> {
        let nodes = self.source.nodes(self.org.view());
        request(ctx).budget.walk(nodes, Budget::STEPS_PER_VISIT, |nodes| {
            nodes.filter(|&node| self.filter.matches(node)).count()
        })
    }
}

struct OrgNodeEdge<'a>(OrgNode<'a>);

#[Object]
impl<'a> OrgNodeEdge<'a> {
    async fn cursor(&self) -> String {
        cursor_of(&self.0)
    }

    async fn node(&self) -> OrgNode<'a> {
        self.0
    }
}

#[derive(SimpleObject)]
pub struct PageInfo {
    pub has_next_page: bool,
    pub has_previous_page: bool,
    pub start_cursor: Option<String>,
    pub end_cursor: Option<String>,
}

fn cursor_of(node: &OrgNode<'_>) -> String {
    NodeCursor::write(node.node, node.org)
}
