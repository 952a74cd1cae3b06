//! A node, and the ways from it to others.

use async_graphql::{Context, ID};
use futures_util::TryFutureExt;
use orgtree_macros::tree_object;

use super::{
    connection::Page,
    filter::{NodeFilter, NodeTest},
    node_list::{NodeList, NodeOrder, Source},
    organization::Organization,
};
use crate::{
    domain::{NodeId, VisibleNode, next_sort_order},
    graphql::{
        direct::TreeList,
        execution::{
            budget::Budget,
            context::{request, service},
            meter::Meter,
        },
        schema::{
            Nullable,
            activity::{entries::ActivityConnection, read::NodeActivity},
            enums::{Language, NodeStatus, NodeType, Permission},
            events::NodeEventConnection,
            nullable, page_size,
            scalars::{Date, DateTime, Id, StoredJson},
        },
    },
    messages::Message,
    service::{Error, OrgView, Result},
};

#[derive(Clone, Copy)]
pub struct OrgNode<'a> {
    pub org: &'a OrgView,
    pub node: VisibleNode<'a>,
}

impl<'a> OrgNode<'a> {
    pub fn of(org: &'a OrgView) -> impl Fn(VisibleNode<'a>) -> Self {
        move |node| Self { org, node }
    }

    pub fn find(org: &'a OrgView, id: NodeId) -> Option<Self> {
        org.view().get(id).map(Self::of(org))
    }
}

/// One unit of an organization. Siblings are ordered by `sortOrder`, then name, then id.
#[tree_object]
impl<'a> OrgNode<'a> {
    pub fn id(&self) -> Id {
        Id(self.node.id().0)
    }

    /// What a normalising client cache should key on. It is `id` in the live tree, and differs under
    /// a preview, the past and the registry, so that those never overwrite the live values.
    fn cache_key(&self) -> ID {
        ID(self.org.cache_key(self.node.id()))
    }

    fn organization_id(&self) -> Id {
        Id(self.org.organization().id.0)
    }

    fn organization(&self) -> Organization<'a> {
        Organization(self.org)
    }

    /// Null for the root.
    fn parent_id(&self) -> Option<Id> {
        self.node.parent_id().map(|id| Id(id.0))
    }

    fn node_type(&self) -> NodeType {
        self.node.node_type().into()
    }

    /// The type as a word to show, such as `lokallag`.
    fn type_label(&self, #[graphql(default_with = "Language::Nb")] language: Language) -> &str {
        self.node.node_type().label(language.into())
    }

    fn name(&self) -> &str {
        self.node.name()
    }

    /// The override if there is one, else `name`.
    fn display_name(&self) -> &str {
        self.node.display_name()
    }

    fn display_name_override(&self) -> Option<&str> {
        self.node.display_name_override()
    }

    /// The node's id in a member registry or an accounting system. Unique in the organization.
    fn external_id(&self) -> Option<&str> {
        self.node.external_id()
    }

    /// Set if the node is a reporting unit. Unique in the organization.
    fn bufdir_unit_id(&self) -> Option<&str> {
        self.node.bufdir_unit_id()
    }

    /// `/root-id/mid-id/this-id/`
    fn path(&self) -> &str {
        self.node.path()
    }

    /// 0 for the root, at most 4.
    fn depth(&self) -> i32 {
        self.node.depth()
    }

    fn sort_order(&self) -> i32 {
        self.node.sort_order()
    }

    fn status(&self) -> NodeStatus {
        self.node.status().into()
    }

    /// ARCHIVED if this node or an ancestor is, else INACTIVE if one is, else ACTIVE.
    fn effective_status(&self) -> NodeStatus {
        self.node.effective_status().into()
    }

    fn metadata(&self) -> Option<StoredJson<'a>> {
        self.node.metadata().map(StoredJson::from)
    }

    fn created_at(&self) -> DateTime {
        DateTime(self.node.created_at())
    }

    fn updated_at(&self) -> DateTime {
        DateTime(self.node.updated_at())
    }

    /// A user's id. Null for a node made by a command or with SQL.
    fn created_by(&self) -> Option<Id> {
        self.node.created_by().map(|id| Id(id.0))
    }

    /// Rises with every change to this node's row.
    fn version(&self) -> i32 {
        self.node.version()
    }

    /// False for an ancestor of the caller's scope. Such a node is a breadcrumb: `externalId`,
    /// `bufdirUnitId`, `metadata`, `createdBy`, `affiliation` and `reportingUnit` are null, and its lists and counts
    /// hold only what the caller may see. Breadcrumbs appear in `children`, `subtree` and their counts,
    /// but not in `orgNodes` or `search`. Lookups and filters see the null values.
    fn in_scope(&self) -> bool {
        self.node.in_scope()
    }

    /// What the caller may do with this node. A breadcrumb has none. Under `asOf` there are only
    /// those that read, since the past cannot be changed.
    fn permissions(&self, meter: &Meter) -> Result<TreeList<Permission>> {
        meter.spend(Budget::STEPS_PER_NODE);
        Ok(self.org.permissions(self.node).map(Permission::from).collect())
    }

    fn parent(&self) -> Option<OrgNode<'a>> {
        self.org.view().parent(self.node).map(Self::of(self.org))
    }

    fn children(&self, meter: &Meter, filter: Option<NodeFilter>) -> Result<TreeList<OrgNode<'a>>> {
        let test = NodeTest::new(meter, filter)?;
        let children = meter.visit(self.org.view().children(self.node), test.steps_per_node());
        Ok(children.filter(|&child| test.matches(child)).map(Self::of(self.org)).collect())
    }

    /// The node's second tie, such as the region of an association's chapter. It changes no path, depth
    /// or Bufdir total. Null as well if the caller may not see that node.
    fn affiliation(&self) -> Option<OrgNode<'a>> {
        self.org.view().affiliation(self.node).map(Self::of(self.org))
    }

    /// The id of `affiliation`.
    fn affiliation_id(&self) -> Option<Id> {
        self.org.view().affiliation(self.node).map(|other| Id(other.id().0))
    }

    /// The nodes in the caller's scope that are affiliated with this one, by name.
    fn affiliates(&self, meter: &Meter) -> Result<TreeList<OrgNode<'a>>> {
        let tested =
            meter.visit(self.org.view().test_affiliates(self.node), Budget::STEPS_PER_NODE);
        Ok(tested.flatten().map(Self::of(self.org)).collect())
    }

    /// The `sortOrder` that puts a new child last. Null if every child has 0, so that they go by name.
    fn next_sort_order(&self, meter: &Meter) -> Result<Option<i32>> {
        let children = meter.visit(self.org.view().children(self.node), Budget::STEPS_PER_VISIT);
        Ok(next_sort_order(children.map(|child| child.sort_order())))
    }

    fn child_count(&self, meter: &Meter) -> Result<usize> {
        let view = self.org.view();
        let count = || meter.visit(view.children(self.node), Budget::STEPS_PER_VISIT).count();
        Ok(view.known_child_count(self.node).unwrap_or_else(count))
    }

    /// From the root down to the parent.
    fn ancestors(&self) -> TreeList<OrgNode<'a>> {
        self.org.view().ancestors(self.node).map(Self::of(self.org)).collect()
    }

    /// This node and those below it. `levels: 1` stops at the children.
    fn subtree(
        &self,
        meter: &Meter,
        filter: Option<NodeFilter>,
        levels: Option<i32>,
        #[graphql(default)] order_by: NodeOrder,
        #[graphql(default = 5000)] first: i32,
        after: Option<String>,
    ) -> Result<Page<'a>> {
        let levels = levels.map(usize::try_from).transpose();
        let levels = levels.map_err(|_| Error::bad_input(Message::LevelsNegative))?;
        let source = Source::Subtree(self.node.id(), levels);
        let list = NodeList { source, test: NodeTest::new(meter, filter)?, order: order_by };
        Page::new(meter, self.org, list, first, after)
    }

    fn descendant_count(&self, meter: &Meter) -> Result<usize> {
        let nodes = meter.visit(self.org.view().subtree(self.node, None), Budget::STEPS_PER_VISIT);
        Ok(nodes.skip(1).count())
    }

    /// ORG_ADMIN and INTEGRATION. This node's events within the caller's scope, newest first. Null for
    /// a breadcrumb.
    async fn history(
        &self,
        ctx: &Context<'_>,
        after: Option<String>,
        #[graphql(default = 100)] first: i32,
    ) -> Nullable<NodeEventConnection> {
        nullable(async {
            let (id, continues) = (self.node.id(), after.is_some());
            let list =
                service(ctx).await?.list_history(self.org, id, after, page_size(first)?).await?;
            request(ctx).budget.spend_on_rows(list.as_ref().map_or(0, |list| list.rows_read))?;
            Ok(list.map(|list| NodeEventConnection::new(list, continues)))
        })
        .await
    }

    /// Every role but PEER_MENTOR. Sums the nodes in scope that the caller may see today, from `from`
    /// to `to`, both included.
    async fn activity(
        &self,
        ctx: &Context<'_>,
        from: Date,
        to: Date,
        kind: Option<String>,
    ) -> Nullable<NodeActivity> {
        nullable(NodeActivity::load(ctx, self, (from, to), kind).map_ok(Some)).await
    }

    /// The entries behind `activity.own`, by date.
    async fn activities(
        &self,
        ctx: &Context<'_>,
        from: Option<Date>,
        to: Option<Date>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
    ) -> Nullable<ActivityConnection> {
        nullable(ActivityConnection::load(ctx, self, (from, to), first, after).map_ok(Some)).await
    }

    /// The nearest node at or above this one with a `bufdirUnitId`; null if that is out of scope.
    fn reporting_unit(&self) -> Option<OrgNode<'a>> {
        self.org.view().reporting_unit(self.node).map(Self::of(self.org))
    }
}
