//! A node's activity: its totals, and how they are distributed.

use std::{collections::BTreeMap, sync::Arc};

use async_graphql::{Context, Object, QueryPathSegment, SimpleObject};
use chrono::NaiveDate;

use crate::{
    domain::{
        activity::{Distribution, Totals},
        text,
    },
    graphql::{
        execution::{budget::Budget, context::request, list::List},
        schema::{
            enums::NodeType,
            scalars::{Date, Long},
            tree::org_node::OrgNode,
        },
    },
    service::{Result, WantedSums},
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
        let is_selected = |name| ctx.field().selection_set().any(|field| field.name() == name);
        let wanted = WantedSums {
            kind: kind.as_deref(),
            has_months: is_selected("byMonth"),
            has_affiliates: is_selected("withAffiliates"),
        };
        let (distribution, visited) =
            node.org.compute_distribution(&request.activity_sums, subject, period, wanted).await?;
        request.spend_on_sums((1 + visited) * Budget::STEPS_PER_NODE).map(|()| Self(distribution))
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

    /// `subtree`, and the subtrees of the nodes affiliated with any node in it, as far as the caller may read
    /// their activity. Each activity counts once.
    async fn with_affiliates(&self) -> ActivityTotals {
        ActivityTotals([self.0.subtree, self.0.affiliated].into_iter().sum())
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

    /// The earliest first.
    async fn by_month(&self) -> List<MonthTotals> {
        let group = |(&month, &totals): (&NaiveDate, _)| MonthTotals {
            month: month.into(),
            totals: ActivityTotals(totals),
        };
        self.0.by_month.iter().map(group).collect()
    }
}

#[derive(SimpleObject)]
struct MonthTotals {
    /// The month's first day.
    month: Date,
    totals: ActivityTotals,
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
