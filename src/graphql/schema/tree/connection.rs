//! Pages of nodes.

use std::borrow::Cow;

use async_graphql::{
    ContextSelectionSet, OutputType, Positioned, ServerResult, Value,
    parser::types::{Field, SelectionSet},
    registry::Registry,
};
use orgtree_macros::tree_object;

use super::{
    node_list::{NodeList, NodeOrder},
    org_node::OrgNode,
};
use crate::{
    domain::{
        NodeId, View, VisibleNode,
        paging::{self, PassedNodes},
    },
    graphql::{
        direct::{Compiler, Direct, Plan, Stopped, TreeList, Writer, Written},
        execution::{
            budget::Budget,
            context::{RequestContext, request},
            meter::Meter,
            response::error_at_field,
        },
        schema::{page_info::PageInfo, page_size},
    },
    service::{OrgView, Result, cursor::NodeCursor},
};

/// An `OrgNodeConnection` whose cursor may still have to be checked against the event log.
pub struct Page<'a> {
    connection: OrgNodeConnection<'a>,
    /// The cursor, if other nodes are before it now than when it was given.
    doubtful_cursor: Option<NodeCursor>,
}

struct OrgNodeConnection<'a> {
    org: &'a OrgView,
    list: NodeList,
    window: Window<'a>,
}

/// The part of a list that one page holds.
struct Window<'a> {
    /// The nodes before the page that the filter keeps.
    passed: PassedNodes,
    nodes: TreeList<OrgNode<'a>>,
    has_previous_page: bool,
    has_next_page: bool,
}

impl<'a> Page<'a> {
    pub fn new(
        meter: &Meter,
        org: &'a OrgView,
        list: NodeList,
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let size = page_size(first)?;
        let after = after.map(|cursor| NodeCursor::read(&cursor, org)).transpose()?;
        let (view, cursor) = (org.view(), after.as_ref().map(|after| after.node));
        let nodes = meter.visit(list.visit(view), list.test.steps_per_node());
        let window = match list.order {
            NodeOrder::Tree => Window::new(nodes, org, cursor, size),
            NodeOrder::DisplayName => {
                let kept = nodes.filter(|&(node, is_kept)| is_kept || Some(node.id()) == cursor);
                let sorted = list.sort(view, meter.visit(kept, Budget::STEPS_PER_NODE));
                Window::new(sorted.into_iter(), org, cursor, size)
            }
        }?;
        let doubtful_cursor =
            after.filter(|after| after.passed.is_some_and(|then| then != window.passed));
        Ok(Self { connection: OrgNodeConnection { org, list, window }, doubtful_cursor })
    }
}

impl<'a> Window<'a> {
    /// Each node comes with whether the filter keeps it.
    fn new(
        mut nodes: impl Iterator<Item = (VisibleNode<'a>, bool)>,
        org: &'a OrgView,
        after: Option<NodeId>,
        size: usize,
    ) -> Result<Self> {
        let (mut passed, mut has_previous_page) = (PassedNodes::default(), false);
        if let Some(after) = after {
            let mut skipped = nodes.by_ref().inspect(|&(node, is_kept)| {
                if is_kept {
                    (passed, has_previous_page) = (passed.with(node.id()), true);
                }
            });
            skipped.find(|(node, _)| node.id() == after).ok_or_else(NodeCursor::stale)?;
        }
        let mut kept = nodes.filter_map(|(node, is_kept)| is_kept.then_some(node));
        let nodes = kept.by_ref().take(size).map(OrgNode::of(org)).collect();
        Ok(Self { passed, nodes, has_previous_page, has_next_page: kept.next().is_some() })
    }
}

impl OutputType for Page<'_> {
    fn type_name() -> Cow<'static, str> {
        OrgNodeConnection::type_name()
    }

    fn create_type_info(registry: &mut Registry) -> String {
        OrgNodeConnection::create_type_info(registry)
    }

    async fn resolve(
        &self,
        ctx: &ContextSelectionSet<'_>,
        field: &Positioned<Field>,
    ) -> ServerResult<Value> {
        if let Some(cursor) = &self.doubtful_cursor {
            let checked = Box::pin(self.connection.check_cursor(request(ctx), cursor)).await;
            checked.map_err(|error| error_at_field(error, ctx, field))?;
        }
        self.connection.resolve(ctx, field).await
    }
}

impl Direct for Page<'_> {
    fn compile(compiler: &mut Compiler, selections: &SelectionSet) -> Option<Plan> {
        OrgNodeConnection::compile(compiler, selections)
    }

    fn write(&self, plan: &Plan, writer: &mut Writer<'_>) -> Written {
        if self.doubtful_cursor.is_some() {
            Err(Stopped)
        } else {
            self.connection.write(plan, writer)
        }
    }
}

impl<'a> OrgNodeConnection<'a> {
    /// Fails with `STALE` unless the log shows that the nodes before the cursor have only come or gone.
    async fn check_cursor(&self, request: &RequestContext, cursor: &NodeCursor) -> Result<()> {
        let revision = cursor.revision.ok_or_else(NodeCursor::stale)?;
        let mut visited = 0;
        let compare = |then: &View| {
            let [then, now] = [then, self.org.view()].map(|view| {
                let nodes = self.list.sort(view, self.list.visit(view));
                nodes.into_iter().map(|(node, is_kept)| (node.id(), is_kept))
            });
            paging::can_continue(cursor.node, then, now.inspect(|_| visited += 1))
        };
        let service = request.lock_database(Budget::STEPS_PER_STATEMENT).await?;
        let compared = service.compare_with_revision(self.org, revision, compare).await?;
        let (can_continue, rebuilt) = compared.unwrap_or_default();
        let budget = &request.budget;
        let steps = visited * self.list.test.steps_per_node().max(Budget::STEPS_PER_NODE);
        budget.spend_on_rows(rebuilt).and(budget.spend_capped(steps))?;
        if can_continue { Ok(()) } else { Err(NodeCursor::stale()) }
    }

    fn edges_of_page(&self) -> impl Iterator<Item = OrgNodeEdge<'a>> {
        self.window.nodes.0.iter().scan(self.window.passed, |passed, &node| {
            *passed = passed.with(node.node.id());
            Some(OrgNodeEdge { node, passed: *passed })
        })
    }
}

/// `first` is at most 10,000. A page continues after the cursor's node in the tree as it is now, and
/// the pages give each node that was there throughout once. The error is STALE if that node has gone
/// or moved, or another has passed it. To read one revision of a changing tree, page under `asOf`.
#[tree_object]
impl<'a> OrgNodeConnection<'a> {
    fn nodes(&self) -> &TreeList<OrgNode<'a>> {
        &self.window.nodes
    }

    fn edges(&self) -> TreeList<OrgNodeEdge<'a>> {
        self.edges_of_page().collect()
    }

    fn page_info(&self) -> PageInfo {
        PageInfo {
            has_next_page: self.window.has_next_page,
            has_previous_page: self.window.has_previous_page,
            start_cursor: self.edges_of_page().next().as_ref().map(OrgNodeEdge::write_cursor),
            end_cursor: self.edges_of_page().last().as_ref().map(OrgNodeEdge::write_cursor),
        }
    }

    /// How many nodes the filter keeps, on all pages together.
    fn total_count(&self, meter: &Meter) -> Result<usize> {
        let nodes = meter.visit(self.list.visit(self.org.view()), self.list.test.steps_per_node());
        Ok(nodes.filter(|&(_, is_kept)| is_kept).count())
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

#[tree_object]
impl<'a> OrgNodeEdge<'a> {
    fn cursor(&self) -> String {
        self.write_cursor()
    }

    fn node(&self) -> OrgNode<'a> {
        self.node
    }
}
