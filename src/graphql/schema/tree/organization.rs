//! An organization, and the fields that lead to its nodes.

use async_graphql::{Context, ID};
use futures_util::TryFutureExt;
use orgtree_macros::tree_object;

use super::{
    connection::Page,
    filter::{NodeFilter, NodeTest, parse_search_text},
    node_list::{NodeList, NodeOrder, Source},
    org_node::OrgNode,
    past::load_past,
    registry::RegistryBootstrap,
};
use crate::{
    domain::Metadata,
    graphql::{
        direct::TreeList,
        execution::{
            budget::Budget,
            context::{request, service},
            list::List,
            meter::Meter,
        },
        schema::{
            Nullable,
            access::{
                audit::AuditConnection,
                grants::{Grant, GrantConnection, list_grants},
                invitations::{Invitation, list_invitations},
                keys::{ApiKey, list_keys},
                user::{User, find_people},
            },
            activity::{
                changes::ActivityChangeConnection, report::BufdirReport, silent::list_silent_nodes,
            },
            enums::{ChangeKind, Role},
            events::{NodeEventConnection, event_filter},
            nullable, page_size, parse_id,
            periods::{ClosedPeriod, list_periods},
            plans::{Plan, PlanStatus, list_plans},
            problem::{Problem, check_integrity},
            revisions::RevisionConnection,
            scalars::{Date, DateTime, Id},
            webhooks::{Webhook, list_webhooks},
        },
    },
    messages::Message,
    service::{Error, GrantFilter, OrgView, Result},
};

#[derive(Clone, Copy)]
pub struct Organization<'a>(pub &'a OrgView);

impl Organization<'_> {
    /// Whether a field can be answered without loading the organization's tree.
    pub fn needs_no_tree(field: &str) -> bool {
        matches!(
            field,
            "__typename" | "id" | "cacheKey" | "slug" | "name" | "locale" | "timeZone" | "revision"
        )
    }
}

/// A tenant. Everything reached from one Organization value shows one revision of its tree.
#[tree_object]
impl<'a> Organization<'a> {
    pub fn id(&self) -> Id {
        Id(self.0.organization().id.0)
    }

    /// See `OrgNode.cacheKey`.
    fn cache_key(&self) -> ID {
        ID(self.0.cache_key(self.0.organization().id))
    }

    fn slug(&self) -> &str {
        &self.0.organization().slug
    }

    fn name(&self) -> &str {
        &self.0.organization().name
    }

    /// The BCP 47 tag whose alphabet orders sibling names.
    fn locale(&self) -> &str {
        &self.0.organization().locale
    }

    /// An IANA name. It decides where a day ends.
    fn time_zone(&self) -> &str {
        self.0.organization().time_zone.name()
    }

    /// Starts at 0, and rises by one with every committed change to the organization, its tree, its grants or its keys.
    fn revision(&self) -> i32 {
        self.0.organization().revision.number
    }

    /// Null while the tree is empty, or none of it may be seen.
    fn root(&self) -> Option<OrgNode<'a>> {
        self.0.view().root().map(OrgNode::of(self.0))
    }

    /// Give exactly one argument.
    fn org_node(
        &self,
        id: Option<ID>,
        external_id: Option<String>,
        bufdir_unit_id: Option<String>,
    ) -> Nullable<OrgNode<'a>> {
        let view = self.0.view();
        let found = match (id, external_id, bufdir_unit_id) {
            (Some(id), None, None) => parse_id(&id).map(|id| view.get(id)),
            (None, Some(id), None) => Ok(view.by_external_id(&id)),
            (None, None, Some(id)) => Ok(view.by_bufdir_unit_id(&id)),
            _ => Err(Error::bad_input(Message::ExactlyOneArgument {
                names: vec!["id", "externalId", "bufdirUnitId"],
            })),
        };
        found.map(|node| node.map(OrgNode::of(self.0))).transpose()
    }

    /// The nodes in the caller's scope.
    fn org_nodes(
        &self,
        meter: &Meter,
        filter: Option<NodeFilter>,
        #[graphql(default)] order_by: NodeOrder,
        #[graphql(default = 5000)] first: i32,
        after: Option<String>,
    ) -> Result<Page<'a>> {
        let test = NodeTest::new(meter, filter)?;
        let list = NodeList { source: Source::Scope, test, order: order_by };
        Page::new(meter, self.0, list, first, after)
    }

    /// Nodes in scope whose names or ids hold every word of the text, in any order and whatever its
    /// case or accents. `aa`, `oe` and `ae` also find å, ø and æ. A node's own `id` is matched from
    /// eight characters on. They come by `effectiveStatus`, active first, and then best match first.
    fn search(
        &self,
        meter: &Meter,
        text: String,
        #[graphql(default = 20)] first: i32,
    ) -> Result<TreeList<OrgNode<'a>>> {
        let size = page_size(first)?;
        let nodes = meter.visit(self.0.view().nodes(), Budget::steps_per_search(&text));
        let best = parse_search_text(&text)?.map(|text| text.best_matches(nodes, size));
        Ok(best.into_iter().flatten().map(OrgNode::of(self.0)).collect())
    }

    /// The keys of the metadata in the caller's scope, the most used first, for a form to suggest.
    /// Only the first MiB of metadata is looked at, depth first.
    fn metadata_keys(
        &self,
        meter: &Meter,
        #[graphql(default = 20)] first: i32,
    ) -> Result<TreeList<String>> {
        let nodes = meter.visit(self.0.view().nodes(), Budget::STEPS_PER_VISIT);
        let all = nodes.filter_map(|node| node.metadata());
        let parsed = all.inspect(|metadata| meter.spend(metadata.as_str().len()));
        Ok(Metadata::most_used_keys(parsed).into_iter().take(page_size(first)?).collect())
    }

    fn registry_bootstrap(&self) -> RegistryBootstrap<'a> {
        RegistryBootstrap(self.0.registry())
    }

    /// ORG_ADMIN and INTEGRATION. Read it with the tree and subscribe after it: nothing is missed or
    /// seen twice. Null under a preview.
    fn cursor(&self) -> Nullable<String> {
        self.0.cursor().transpose()
    }

    /// ORG_ADMIN and INTEGRATION. The same events as `nodeChanged`, for clients that poll, up to this
    /// revision. Without a cursor, from the beginning.
    async fn events(
        &self,
        ctx: &Context<'_>,
        after: Option<String>,
        #[graphql(default = 100)] first: i32,
        subtree: Option<ID>,
        kinds: Option<Vec<ChangeKind>>,
    ) -> Nullable<NodeEventConnection> {
        nullable(async {
            let (filter, continues) = (event_filter(subtree, kinds)?, after.is_some());
            let list =
                service(ctx).await?.list_events(self.0, after, filter, page_size(first)?).await?;
            request(ctx).budget.spend_on_rows(list.rows_read)?;
            Ok(Some(NodeEventConnection::new(list, continues)))
        })
        .await
    }

    /// ORG_ADMIN and INTEGRATION. The revisions with an event in the caller's scope, newest first.
    /// `subtree` keeps only the events at or below that node, and `since` the revisions from then on.
    async fn revisions(
        &self,
        ctx: &Context<'_>,
        subtree: Option<ID>,
        since: Option<DateTime>,
        #[graphql(default = 50)] first: i32,
        after: Option<String>,
    ) -> Nullable<RevisionConnection<'a>> {
        nullable(RevisionConnection::load(ctx, self.0, (subtree, since), first, after).map_ok(Some))
            .await
    }

    /// ORG_ADMIN and INTEGRATION. The organization as it was; null before it existed. Give exactly one
    /// argument. Today's grants apply, to the tree of that time, each from its `historyFrom` on.
    async fn as_of<'ctx>(
        &self,
        ctx: &Context<'ctx>,
        time: Option<DateTime>,
        revision: Option<i32>,
    ) -> Nullable<Organization<'ctx>> {
        nullable(load_past(ctx, self.0, time, revision).map_ok(|past| past.map(Organization))).await
    }

    /// ORG_ADMIN and INTEGRATION. Each activity from `from` to `to`, both included, counts once: for
    /// the nearest node at or above its own that has a `bufdirUnitId`, whatever their status. Under
    /// `asOf` that tree decides. A caller with a scoped grant names a `subtree` inside it, and under
    /// `asOf` is shown only the activity of nodes that are in its scope today as well.
    async fn bufdir_report(
        &self,
        ctx: &Context<'_>,
        from: Date,
        to: Date,
        subtree: Option<ID>,
    ) -> Nullable<BufdirReport<'a>> {
        nullable(BufdirReport::load(ctx, self.0, (from, to), subtree).map_ok(Some)).await
    }

    /// Every role but PEER_MENTOR. Each closing, reopened ones too, newest first.
    async fn periods(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Only the closing with this id.")] id: Option<ID>,
    ) -> Nullable<List<ClosedPeriod<'a>>> {
        nullable(list_periods(ctx, self.0, id).map_ok(Some)).await
    }

    /// Every role but PEER_MENTOR. The effectively active nodes in the caller's scope that have no entry
    /// in the period, on themselves or below, depth first. An entry with count 0 says "nothing to report".
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn nodes_without_activity(
        &self,
        ctx: &Context<'_>,
        from: Date,
        to: Date,
        subtree: Option<ID>,
        filter: Option<NodeFilter>,
        #[graphql(default = 5000)] first: i32,
        after: Option<String>,
    ) -> Nullable<Page<'a>> {
        nullable(
            list_silent_nodes(ctx, self.0, (from, to), (subtree, filter), first, after)
                .map_ok(Some),
        )
        .await
    }

    /// ORG_ADMIN and INTEGRATION. Corrections and deletions within the caller's scope, newest first.
    /// Today's tree says what is in the scope, and in `subtree`.
    async fn activity_changes(
        &self,
        ctx: &Context<'_>,
        subtree: Option<ID>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
    ) -> Nullable<ActivityChangeConnection> {
        nullable(ActivityChangeConnection::load(ctx, self.0, subtree, first, after).map_ok(Some))
            .await
    }

    /// ORG_ADMIN: the plans whose every change lies within its scope, newest first.
    async fn plans(
        &self,
        ctx: &Context<'_>,
        status: Option<Vec<PlanStatus>>,
        #[graphql(desc = "Only the plan with this id.")] id: Option<ID>,
    ) -> Nullable<List<Plan>> {
        nullable(list_plans(ctx, self.0, id, status).map_ok(Some)).await
    }

    /// ORG_ADMIN: the grants within the caller's scope. Those that have expired are gone.
    async fn grants(&self, ctx: &Context<'_>) -> Nullable<List<Grant<'a>>> {
        nullable(list_grants(ctx, self.0).map_ok(Some)).await
    }

    /// ORG_ADMIN: `grants`, filtered and paged, by subject. `text` matches the subject, name and email.
    #[expect(clippy::too_many_arguments, reason = "they are the field's arguments")]
    async fn grant_list(
        &self,
        ctx: &Context<'_>,
        text: Option<String>,
        role: Option<Role>,
        #[graphql(desc = "Only grants on this node or below it.")] subtree: Option<ID>,
        #[graphql(
            desc = "Only grants that give access to this node: on it, above it, or on the whole organization."
        )]
        covering: Option<ID>,
        has_been_used: Option<bool>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
    ) -> Nullable<GrantConnection<'a>> {
        nullable(async {
            let filter = GrantFilter {
                text: parse_search_text(text.as_deref().unwrap_or_default())?,
                role: role.map(Into::into),
                subtree: subtree.as_ref().map(parse_id).transpose()?,
                covering: covering.as_ref().map(parse_id).transpose()?,
                has_been_used,
            };
            GrantConnection::load(ctx, self.0, filter, page_size(first)?, after).await.map(Some)
        })
        .await
    }

    /// ORG_ADMIN: those within its scope that can still be accepted, the first to end first.
    async fn invitations(&self, ctx: &Context<'_>) -> Nullable<List<Invitation<'a>>> {
        nullable(list_invitations(ctx, self.0).map_ok(Some)).await
    }

    /// ORG_ADMIN: those within its scope, by name.
    async fn api_keys(&self, ctx: &Context<'_>) -> Nullable<List<ApiKey<'a>>> {
        nullable(list_keys(ctx, self.0).map_ok(Some)).await
    }

    /// Unscoped ORG_ADMIN. Oldest first.
    async fn webhooks(&self, ctx: &Context<'_>) -> Nullable<List<Webhook>> {
        nullable(list_webhooks(ctx, self.0).map_ok(Some)).await
    }

    /// ORG_ADMIN: what was done within its scope other than to nodes and activities, newest first.
    async fn audit_log(
        &self,
        ctx: &Context<'_>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
    ) -> Nullable<AuditConnection<'a>> {
        nullable(AuditConnection::load(ctx, self.0, first, after).map_ok(Some)).await
    }

    /// Unscoped ORG_ADMIN: the people whom the organization knows, also those who have left, by
    /// subject. `text` matches the subject, name and email. It finds the id for `userErase`.
    async fn people(
        &self,
        ctx: &Context<'_>,
        text: String,
        #[graphql(default = 20)] first: i32,
    ) -> Nullable<List<User>> {
        nullable(find_people(ctx, self.0, &text, first).map_ok(Some)).await
    }

    /// Unscoped ORG_ADMIN: the rules that the rows in the database break right now, and the rows that
    /// are not what the event log says.
    async fn integrity(&self, ctx: &Context<'_>) -> Nullable<List<Problem<'a>>> {
        nullable(check_integrity(ctx, self.0).map_ok(Some)).await
    }
}
