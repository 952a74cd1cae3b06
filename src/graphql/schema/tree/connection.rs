//! Pages of nodes.

use async_graphql::{Context, Object, SimpleObject};

use super::{filter::NodeFilter, node_list::NodeList, org_node::OrgNode};
use crate::{
    domain::{
        NodeId, View, VisibleNode,
        paging::{self, PassedNodes},
    },
    graphql::{
        execution::{
            budget::Budget,
            context::{request, service},
            list::List,
        },
        schema::page_size,
    },
    service::{OrgView, Result, cursor::NodeCursor},
};

/// The nodes that a connection pages through.
#[derive(Clone, Copy)]
pub enum Source {
    Scope,
    /// A node, and how many levels below it.
    Subtree(NodeId, Option<usize>),
}

impl Source {
    fn nodes(self, view: &View) -> Box<dyn Iterator<Item = VisibleNode<'_>> + '_> {
        match self {
            Self::Scope => Box::new(view.nodes()),
            Self::Subtree(top, levels) => match view.get(top) {
                Some(top) => Box::new(view.subtree(top, levels)),
                None => Box::new(std::iter::empty()),
            },
        }
    }
}

pub struct OrgNodeConnection<'a> {
    org: &'a OrgView,
    source: Source,
    filter: NodeFilter,
    /// The nodes before the page that the filter keeps.
    passed: PassedNodes,
    page: NodeList<'a>,
    has_previous_page: bool,
    has_next_page: bool,
}

impl<'a> OrgNodeConnection<'a> {
    pub async fn new(
        ctx: &Context<'_>,
        org: &'a OrgView,
        source: Source,
        filter: Option<NodeFilter>,
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let (filter, size) = (filter.unwrap_or_default(), page_size(first)?);
        let after = after.map(|cursor| NodeCursor::read(&cursor, org)).transpose()?;
        let budget = &request(ctx).budget;
        let connection =
            budget.walk(source.nodes(org.view()), Budget::STEPS_PER_VISIT, |nodes| {
                let (mut passed, mut has_previous_page) = (PassedNodes::default(), false);
                if let Some(after) = &after {
                    let mut skipped = nodes.inspect(|&node| {
                        if filter.matches(node) {
                            (passed, has_previous_page) = (passed.with(node.id()), true);
                        }
                    });
                    skipped.find(|node| node.id() == after.node)?;
                }
                let mut kept = nodes.filter(|&node| filter.matches(node));
                let page = kept.by_ref().take(size).map(OrgNode::of(org)).collect();
                let has_next_page = kept.next().is_some();
                Some(Self { org, source, filter, passed, page, has_previous_page, has_next_page })
            })?;
        let connection = connection.ok_or_else(NodeCursor::stale)?;
        if let Some(after) = after
            && after.passed.is_some_and(|passed| passed != connection.passed)
            && !Box::pin(connection.can_continue(ctx, after)).await?
        {
            return Err(NodeCursor::stale());
        }
        Ok(connection)
    }

    /// Other nodes are before the cursor than when it was given. The log tells whether they have
    /// only come or gone.
    async fn can_continue(&self, ctx: &Context<'_>, cursor: NodeCursor) -> Result<bool> {
        let Some(revision) = cursor.revision else { return Ok(false) };
        let mut visited = 0;
        let compare = |then: &View| {
            let [then, now] = [then, self.org.view()].map(|view| {
                self.source.nodes(view).map(|node| (node.id(), self.filter.matches(node)))
            });
            paging::can_continue(cursor.node, then, now.inspect(|_| visited += 1))
        };
        let compared =
            service(ctx).await?.compare_with_revision(self.org, revision, compare).await?;
        let (can_continue, rebuilt) = compared.unwrap_or_default();
        let budget = &request(ctx).budget;
        budget.spend_on_rows(rebuilt).and(budget.spend_capped(visited * Budget::STEPS_PER_NODE))?;
        Ok(can_continue)
    }

    fn edges_of_page(&self) -> impl Iterator<Item = OrgNodeEdge<'a>> {
        self.page.0.iter().scan(self.passed, |passed, &node| {
            *passed = passed.with(node.node.id());
            Some(OrgNodeEdge { node, passed: *passed })
        })
    }
}

/// `first` is at most 10,000. A page continues after the cursor's node in the tree as it is now, and
/// the pages give each node that was there throughout once. The error is STALE if that node has gone
/// or moved, or another has passed it. To read one revision of a changing tree, page under `asOf`.
#[Object]
impl<'a> OrgNodeConnection<'a> {
    async fn nodes(&self) -> &NodeList<'a> {
        &self.page
    }

    async fn edges(&self) -> List<OrgNodeEdge<'a>> {
        self.edges_of_page().collect()
    }

    async fn page_info(&self) -> PageInfo {
        PageInfo {
            has_next_page: self.has_next_page,
            has_previous_page: self.has_previous_page,
            start_cursor: self.edges_of_page().next().as_ref().map(OrgNodeEdge::write_cursor),
            end_cursor: self.edges_of_page().last().as_ref().map(OrgNodeEdge::write_cursor),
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

struct OrgNodeEdge<'a> {
    node: OrgNode<'a>,
    /// The nodes up to and including this one.
    passed: PassedNodes,
}

impl OrgNodeEdge<'_> {
    fn write_cursor(&self) -> String {
        NodeCursor::write(self.node.node, self.passed, self.node.org)
    }
}

#[Object]
impl<'a> OrgNodeEdge<'a> {
    async fn cursor(&self) -> String {
        self.write_cursor()
    }

    async fn node(&self) -> OrgNode<'a> {
        self.node
    }
}

#[derive(SimpleObject)]
pub struct PageInfo {
    pub has_next_page: bool,
    pub has_previous_page: bool,
    pub start_cursor: Option<String>,
    pub end_cursor: Option<String>,
}
