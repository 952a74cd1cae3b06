//! A node, and the ways from it to others.

use async_graphql::{Context, ID, Object};
use futures_util::TryFutureExt;

use super::{
    connection::{OrgNodeConnection, Source},
    filter::NodeFilter,
    node_list::NodeList,
    organization::Organization,
};
use crate::{
    domain::{NodeId, VisibleNode},
    graphql::{
        execution::{
            budget::Budget,
            context::{request, service},
            list::List,
        },
        schema::{
            Nullable,
            activity::read::{ActivityConnection, NodeActivity},
            enums::{Language, NodeStatus, NodeType, Permission},
            events::NodeEventConnection,
            nullable, page_size,
            scalars::{Date, DateTime, Json},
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
#[Object]
impl<'a> OrgNode<'a> {
    pub async fn id(&self) -> ID {
        self.node.id().into()
    }

    /// What a normalising client cache should key on. It is `id` in the live tree, and differs under
    /// a preview, the past and the registry, so that those never overwrite the live values.
    async fn cache_key(&self) -> ID {
        ID(self.org.cache_key(self.node.id()))
    }

    async fn organization_id(&self) -> ID {
        self.org.organization().id.into()
    }

    async fn organization(&self) -> Organization<'a> {
        Organization(self.org)
    }

    /// Null for the root.
    async fn parent_id(&self) -> Option<ID> {
        self.node.parent_id().map(ID::from)
    }

    async fn node_type(&self) -> NodeType {
        self.node.node_type().into()
    }

    /// The type as a word to show, such as `lokallag`.
    async fn type_label(
        &self,
        #[graphql(default_with = "Language::Nb")] language: Language,
    ) -> &str {
        self.node.node_type().label(language.into())
    }

    async fn name(&self) -> &str {
        self.node.name()
    }

    /// The override if there is one, else `name`.
    async fn display_name(&self) -> &str {
        self.node.display_name()
    }

    async fn display_name_override(&self) -> Option<&str> {
        self.node.display_name_override()
    }

    /// The node's id in a member registry or an accounting system. Unique in the organization.
    async fn external_id(&self) -> Option<&str> {
        self.node.external_id()
    }

    /// Set if the node is a reporting unit. Unique in the organization.
    async fn bufdir_unit_id(&self) -> Option<&str> {
        self.node.bufdir_unit_id()
    }

    /// `/root-id/mid-id/this-id/`
    async fn path(&self) -> &str {
        self.node.path()
    }

    /// 0 for the root, at most 4.
    async fn depth(&self) -> i32 {
        self.node.depth()
    }

    async fn sort_order(&self) -> i32 {
        self.node.sort_order()
    }

    async fn status(&self) -> NodeStatus {
        self.node.status().into()
    }

    /// ARCHIVED if this node or an ancestor is, else INACTIVE if one is, else ACTIVE.
    async fn effective_status(&self) -> NodeStatus {
        self.node.effective_status().into()
    }

    async fn metadata(&self, ctx: &Context<'_>) -> Nullable<Json> {
        Json::from_metadata(ctx, self.node.metadata())
    }

    async fn created_at(&self) -> DateTime {
        DateTime(self.node.created_at())
    }

    async fn updated_at(&self) -> DateTime {
        DateTime(self.node.updated_at())
    }

    /// A user's id. Null for a node made by a command or with SQL.
    async fn created_by(&self) -> Option<ID> {
        self.node.created_by().map(ID::from)
    }

    /// Rises with every change to this node's row.
    async fn version(&self) -> i32 {
        self.node.version()
    }

    /// False for an ancestor of the caller's scope. Such a node is a breadcrumb: `externalId`,
    /// `bufdirUnitId`, `metadata`, `createdBy` and `reportingUnit` are null, and its lists and counts
    /// hold only what the caller may see. Breadcrumbs appear in `children`, `subtree` and their counts,
    /// but not in `orgNodes` or `search`. Lookups and filters see the null values.
    async fn in_scope(&self) -> bool {
        self.node.in_scope()
    }

    /// What the caller may do with this node. A breadcrumb has none. Under `asOf` there are only
    /// those that read, since the past cannot be changed.
    async fn permissions(&self, ctx: &Context<'_>) -> Result<List<Permission>> {
        request(ctx).budget.spend(Budget::STEPS_PER_NODE)?;
        Ok(self.org.permissions(self.node).map(Permission::from).collect())
    }

    async fn parent(&self) -> Option<OrgNode<'a>> {
        self.org.view().parent(self.node).map(Self::of(self.org))
    }

    async fn children(
        &self,
        ctx: &Context<'_>,
        filter: Option<NodeFilter>,
    ) -> Result<NodeList<'a>> {
        let filter = filter.unwrap_or_default();
        request(ctx).budget.walk(
            self.org.view().children(self.node),
            Budget::STEPS_PER_VISIT,
            |children| {
                children.filter(|&child| filter.matches(child)).map(Self::of(self.org)).collect()
            },
        )
    }

    async fn child_count(&self, ctx: &Context<'_>) -> Result<usize> {
        request(ctx).budget.walk(
            self.org.view().children(self.node),
            Budget::STEPS_PER_VISIT,
            |children| children.count(),
        )
    }

    /// From the root down to the parent.
    async fn ancestors(&self) -> NodeList<'a> {
        self.org.view().ancestors(self.node).map(Self::of(self.org)).collect()
    }

    /// This node and those below it, depth first. `levels: 1` stops at the children.
    async fn subtree(
        &self,
        ctx: &Context<'_>,
        filter: Option<NodeFilter>,
        levels: Option<i32>,
        #[graphql(default = 5000)] first: i32,
        after: Option<String>,
    ) -> Result<OrgNodeConnection<'a>> {
        let levels = levels.map(usize::try_from).transpose();
        let levels = levels.map_err(|_| Error::bad_input(Message::LevelsNegative))?;
        let source = Source::Subtree(self.node.id(), levels);
        OrgNodeConnection::new(ctx, self.org, source, filter, first, after).await
    }

    async fn descendant_count(&self, ctx: &Context<'_>) -> Result<usize> {
        request(ctx).budget.walk(
            self.org.view().subtree(self.node, None),
            Budget::STEPS_PER_VISIT,
            |nodes| nodes.skip(1).count(),
        )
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
    async fn reporting_unit(&self) -> Option<OrgNode<'a>> {
        self.org.view().reporting_unit(self.node).map(Self::of(self.org))
    }
}
