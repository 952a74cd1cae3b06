//! The Bufdir report.

use async_graphql::{Context, ID, Object};

use super::read::{ActivityTotals, KindTotals};
use crate::{
    domain::{
        NodeId,
        activity::{Report, Totals, Unit},
    },
    graphql::{
        execution::{
            budget::Budget,
            context::{request, service},
            list::List,
        },
        schema::{parse_id, scalars::Date, tree::org_node::OrgNode},
    },
    service::{OrgView, Result},
};

pub struct BufdirReport<'a> {
    pub org: &'a OrgView,
    pub report: Report,
}

impl<'a> BufdirReport<'a> {
    pub async fn load(
        ctx: &Context<'_>,
        org: &'a OrgView,
        (from, to): (Date, Date),
        subtree: Option<ID>,
    ) -> Result<Self> {
        let (request, period) = (request(ctx), Date::period(&from, &to)?);
        let subtree = subtree.as_ref().map(parse_id).transpose()?;
        let _database = service(ctx).await?;
        let report = org.compute_report(&request.activity_sums, period, subtree).await?;
        request.spend_on_sums(org.size() * Budget::STEPS_PER_REPORTED_NODE)?;
        Ok(Self { org, report })
    }

    pub fn unit<'b>(&'b self, unit: &'b Unit) -> Option<BufdirUnit<'b>> {
        Some(BufdirUnit { unit, node: OrgNode::find(self.org, unit.node)? })
    }
}

/// `total` is the sum of `units`, `reportedAbove` and `unassigned`.
#[Object]
impl BufdirReport<'_> {
    /// Every reporting unit, depth first, also those with no activity.
    async fn units(&self) -> List<BufdirUnit<'_>> {
        self.report.units.iter().filter_map(|unit| self.unit(unit)).collect()
    }

    /// Activity in `subtree` whose reporting unit lies above it.
    async fn reported_above(&self) -> ActivityTotals {
        ActivityTotals(self.report.reported_above)
    }

    /// Activity with no reporting unit anywhere above it; without `subtree`, also on nodes that a
    /// past tree lacks.
    async fn unassigned(&self) -> ActivityTotals {
        ActivityTotals(self.report.unassigned)
    }

    /// The nodes whose own activity makes up `unassigned`, but for those that a past tree lacks.
    async fn unassigned_contributors(&self) -> List<NodeTotals<'_>> {
        NodeTotals::list(self.org, &self.report.unassigned_contributors)
    }

    async fn total(&self) -> ActivityTotals {
        ActivityTotals(self.report.total())
    }
}

pub struct BufdirUnit<'a> {
    unit: &'a Unit,
    node: OrgNode<'a>,
}

/// A reporting unit, with the activity below it that no nearer unit reports.
#[Object]
impl<'a> BufdirUnit<'a> {
    async fn bufdir_unit_id(&self) -> &str {
        &self.unit.bufdir_unit_id
    }

    async fn org_node(&self) -> OrgNode<'a> {
        self.node
    }

    async fn totals(&self) -> ActivityTotals {
        ActivityTotals(self.unit.totals)
    }

    async fn by_kind(&self) -> List<KindTotals> {
        KindTotals::list(&self.unit.by_kind)
    }

    /// The nodes whose own activity makes up `totals`.
    async fn contributors(&self) -> List<NodeTotals<'a>> {
        NodeTotals::list(self.node.org, &self.unit.contributors)
    }
}

struct NodeTotals<'a>(OrgNode<'a>, Totals);

impl<'a> NodeTotals<'a> {
    fn list(org: &'a OrgView, contributors: &[(NodeId, Totals)]) -> List<Self> {
        contributors
            .iter()
            .filter_map(|&(id, totals)| Some(Self(OrgNode::find(org, id)?, totals)))
            .collect()
    }
}

#[Object]
impl<'a> NodeTotals<'a> {
    async fn org_node(&self) -> OrgNode<'a> {
        self.0
    }

    async fn totals(&self) -> ActivityTotals {
        ActivityTotals(self.1)
    }
}
