//! Pages of nodes.

use std::borrow::Cow;

use async_graphql::{
    ContextSelectionSet, OutputType, Positioned, ServerResult, Value,
    parser::types::{Field, SelectionSet},
    registry::Registry,
};
use orgtree_macros::tree_object;

use super::{filter::NodeFilter, org_node::OrgNode};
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

/// The nodes that a connection pages through.
#[derive(Clone, Copy)]
pub enum Source {
    Scope,
    /// A node, and how many levels below it.
    Subtree(NodeId, Option<usize>),
}

impl Source {
    fn nodes(self, view: &View) -> impl Iterator<Item = VisibleNode<'_>> {
        let (top, levels, has_breadcrumbs) = match self {
            Self::Scope => (view.root(), None, false),
            Self::Subtree(top, levels) => (view.get(top), levels, true),
        };
        view.subtree(top, levels).filter(move |node| has_breadcrumbs || node.in_scope())
    }
}

/// An `OrgNodeConnection` whose cursor may still have to be checked against the event log.
pub struct Page<'a> {
    connection: OrgNodeConnection<'a>,
    /// The cursor, if other nodes are before it now than when it was given.
    doubtful_cursor: Option<NodeCursor>,
}

struct OrgNodeConnection<'a> {
    org: &'a OrgView,
    source: Source,
    filter: NodeFilter,
    /// The nodes before the page that the filter keeps.
    passed: PassedNodes,
    page: TreeList<OrgNode<'a>>,
    has_previous_page: bool,
    has_next_page: bool,
}

impl<'a> Page<'a> {
    pub fn new(
        meter: &Meter,
        org: &'a OrgView,
        source: Source,
        filter: Option<NodeFilter>,
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let (filter, size) = (filter.unwrap_or_default(), page_size(first)?);
        let after = after.map(|cursor| NodeCursor::read(&cursor, org)).transpose()?;
        let mut nodes = meter.visit(source.nodes(org.view()), Budget::STEPS_PER_VISIT);
        let (mut passed, mut has_previous_page) = (PassedNodes::default(), false);
        if let Some(after) = &after {
            let mut skipped = nodes.by_ref().inspect(|&node| {
                if filter.matches(node) {
                    (passed, has_previous_page) = (passed.with(node.id()), true);
                }
            });
            skipped.find(|node| node.id() == after.node).ok_or_else(NodeCursor::stale)?;
        }
        let mut kept = nodes.filter(|&node| filter.matches(node));
        let page = kept.by_ref().take(size).map(OrgNode::of(org)).collect();
        let has_next_page = kept.next().is_some();
        let connection = OrgNodeConnection {
            org,
            source,
            filter,
            passed,
            page,
            has_previous_page,
            has_next_page,
        };
        let doubtful_cursor = after.filter(|after| after.passed.is_some_and(|then| then != passed));
        Ok(Self { connection, doubtful_cursor })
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
                self.source.nodes(view).map(|node| (node.id(), self.filter.matches(node)))
            });
            paging::can_continue(cursor.node, then, now.inspect(|_| visited += 1))
        };
        let service = request.lock_database(Budget::STEPS_PER_STATEMENT).await?;
        let compared = service.compare_with_revision(self.org, revision, compare).await?;
        let (can_continue, rebuilt) = compared.unwrap_or_default();
        let budget = &request.budget;
        budget.spend_on_rows(rebuilt).and(budget.spend_capped(visited * Budget::STEPS_PER_NODE))?;
        if can_continue { Ok(()) } else { Err(NodeCursor::stale()) }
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
#[tree_object]
impl<'a> OrgNodeConnection<'a> {
    fn nodes(&self) -> &TreeList<OrgNode<'a>> {
        &self.page
    }

    fn edges(&self) -> TreeList<OrgNodeEdge<'a>> {
        self.edges_of_page().collect()
    }

    fn page_info(&self) -> PageInfo {
        PageInfo {
            has_next_page: self.has_next_page,
            has_previous_page: self.has_previous_page,
            start_cursor: self.edges_of_page().next().as_ref().map(OrgNodeEdge::write_cursor),
            end_cursor: self.edges_of_page().last().as_ref().map(OrgNodeEdge::write_cursor),
        }
    }

    /// How many nodes the filter keeps, on all pages together.
    fn total_count(&self, meter: &Meter) -> Result<usize> {
        let nodes = meter.visit(self.source.nodes(self.org.view()), Budget::STEPS_PER_VISIT);
        Ok(nodes.filter(|&node| self.filter.matches(node)).count())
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
