//! A node's activity: its totals, and the entries behind them.

use std::{collections::BTreeMap, sync::Arc};

use async_graphql::{Context, ID, Object, QueryPathSegment, SimpleObject};

use crate::{
    domain::{
        OrgId,
        activity::{self, Distribution, Totals},
        text,
    },
    graphql::{
        execution::{
            budget::Budget,
            context::{request, service},
            list::List,
        },
        schema::{
            enums::NodeType,
            page_info::PageInfo,
            page_size,
            scalars::{Date, Long},
            tree::org_node::OrgNode,
        },
    },
    service::{ActivityList, Result, cursor::ActivityCursor},
};

pub struct ActivityTotals(pub Totals);

/// Sums over some activities.
#[Object]
impl ActivityTotals {
    async fn count(&self) -> Long {
        Long(self.0.count)
    }

    async fn participants(&self) -> Long {
        Long(self.0.participants)
    }

    async fn minutes(&self) -> Long {
        Long(self.0.minutes)
    }
}

pub struct NodeActivity(Distribution);

impl NodeActivity {
    pub async fn load(
        ctx: &Context<'_>,
        node: &OrgNode<'_>,
        (from, to): (Date, Date),
        kind: Option<String>,
    ) -> Result<Self> {
        let (request, period) = (request(ctx), Date::period(&from, &to)?);
        let _database = request.lock_database(0).await?;
        let mut path = ctx.path_node.iter().flat_map(|field| field.parents());
        let is_only_node = !path.any(|step| matches!(step.segment, QueryPathSegment::Index(_)));
        let (subject, kind) = ((node.node.id(), is_only_node), kind.as_deref().map(text::clean));
        let (distribution, visited) = node
            .org
            .compute_distribution(&request.activity_sums, subject, period, kind.as_deref())
            .await?;
        request
            .budget
            .spend_capped((1 + visited) * Budget::STEPS_PER_NODE)
            .and(request.spend_on_sums())
            .map(|()| Self(distribution))
    }
}

/// The `by` lists split `subtree`, and leave out groups with no activity.
#[Object]
impl NodeActivity {
    /// Of this node alone.
    async fn own(&self) -> ActivityTotals {
        ActivityTotals(self.0.own)
    }

    /// Of this node and all below it.
    async fn subtree(&self) -> ActivityTotals {
        ActivityTotals(self.0.subtree)
    }

    async fn by_depth(&self) -> List<DepthTotals> {
        let group = |(&depth, &totals)| DepthTotals { depth, totals: ActivityTotals(totals) };
        self.0.by_depth.iter().map(group).collect()
    }

    async fn by_node_type(&self) -> List<NodeTypeTotals> {
        let group = |(&node_type, &totals)| NodeTypeTotals {
            node_type: NodeType::from(node_type),
            totals: ActivityTotals(totals),
        };
        self.0.by_node_type.iter().map(group).collect()
    }

    async fn by_kind(&self) -> List<KindTotals> {
        KindTotals::list(&self.0.by_kind)
    }
}

#[derive(SimpleObject)]
struct DepthTotals {
    depth: i32,
    totals: ActivityTotals,
}

#[derive(SimpleObject)]
struct NodeTypeTotals {
    node_type: NodeType,
    totals: ActivityTotals,
}

#[derive(SimpleObject)]
pub struct KindTotals {
    kind: String,
    totals: ActivityTotals,
}

impl KindTotals {
    pub fn list(by_kind: &BTreeMap<Arc<str>, Totals>) -> List<Self> {
        let group = |(kind, &totals): (&Arc<str>, _)| Self {
            kind: kind.to_string(),
            totals: ActivityTotals(totals),
        };
        by_kind.iter().map(group).collect()
    }
}

struct Activity {
    organization: OrgId,
    source: String,
    values: activity::Activity,
}

impl Activity {
    fn cursor(&self) -> String {
        ActivityCursor::write(self.organization, &self.source, &self.values)
    }
}

/// One recorded activity.
#[Object]
impl Activity {
    /// The system that sent it.
    async fn source(&self) -> &str {
        &self.source
    }

    /// Its id in that system.
    async fn external_id(&self) -> &str {
        &self.values.external_id
    }

    async fn node_id(&self) -> ID {
        self.values.node_id.into()
    }

    async fn kind(&self) -> &str {
        &self.values.kind
    }

    async fn occurred_on(&self) -> Date {
        Date(self.values.occurred_on.to_string())
    }

    async fn count(&self) -> i32 {
        self.values.count
    }

    async fn participants(&self) -> i32 {
        self.values.participants
    }

    async fn minutes(&self) -> i32 {
        self.values.minutes
    }
}

pub struct ActivityConnection {
    page: List<Activity>,
    has_previous_page: bool,
    has_next_page: bool,
}

impl ActivityConnection {
    pub async fn load(
        ctx: &Context<'_>,
        node: &OrgNode<'_>,
        (from, to): (Option<Date>, Option<Date>),
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let (from, to) =
            (from.unwrap_or(Date("0001-01-01".into())), to.unwrap_or(Date("9999-12-31".into())));
        let (period, size) = (Date::period(&from, &to)?, page_size(first)?);
        let ActivityList { activities, has_more } = service(ctx)
            .await?
            .list_activities(node.org, node.node.id(), period, after.as_deref(), size)
            .await?;
        request(ctx).budget.spend_on_rows(activities.len())?;
        let organization = node.org.organization().id;
        let page = activities.into_iter().map(|(source, values)| Activity {
            organization,
            source,
            values,
        });
        Ok(Self {
            page: page.collect(),
            has_previous_page: after.is_some(),
            has_next_page: has_more,
        })
    }
}

#[Object]
impl ActivityConnection {
    async fn nodes(&self) -> &List<Activity> {
        &self.page
    }

    async fn edges(&self) -> List<ActivityEdge<'_>> {
        self.page.0.iter().map(ActivityEdge).collect()
    }

    async fn page_info(&self) -> PageInfo {
        PageInfo {
            has_next_page: self.has_next_page,
            has_previous_page: self.has_previous_page,
            start_cursor: self.page.0.first().map(Activity::cursor),
            end_cursor: self.page.0.last().map(Activity::cursor),
        }
    }
}

struct ActivityEdge<'a>(&'a Activity);

#[Object]
impl<'a> ActivityEdge<'a> {
    async fn cursor(&self) -> String {
        self.0.cursor()
    }

    async fn node(&self) -> &'a Activity {
        self.0
    }
}
