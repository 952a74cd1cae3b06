//! The Bufdir report.

use async_graphql::Object;

use super::read::{ActivityTotals, KindTotals};
use crate::{
    domain::activity::{Report, Totals, Unit},
    graphql::{execution::list::List, schema::tree::org_node::OrgNode},
    service::OrgView,
};

pub struct BufdirReport<'a> {
    pub org: &'a OrgView,
    pub report: Report,
}

/// `total` is the sum of `units`, `reportedAbove` and `unassigned`.
#[Object]
impl BufdirReport<'_> {
    /// Every reporting unit, depth first, also those with no activity.
    async fn units(&self) -> List<BufdirUnit<'_>> {
        let units = self.report.units.iter();
        units
            .filter_map(|unit| Some(BufdirUnit { unit, node: OrgNode::find(self.org, unit.node)? }))
            .collect()
    }

    /// Activity in `subtree` whose reporting unit lies above it.
    async fn reported_above(&self) -> ActivityTotals {
        ActivityTotals(self.report.reported_above)
    }

    /// Activity with no reporting unit anywhere above it; without `subtree`, also on nodes that an
    /// `asOf` tree lacks.
    async fn unassigned(&self) -> ActivityTotals {
        ActivityTotals(self.report.unassigned)
    }

    async fn total(&self) -> ActivityTotals {
        ActivityTotals(self.report.total())
    }
}

struct BufdirUnit<'a> {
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
        let contributor =
            |&(id, totals)| Some(NodeTotals(OrgNode::find(self.node.org, id)?, totals));
        self.unit.contributors.iter().filter_map(contributor).collect()
    }
}

struct NodeTotals<'a>(OrgNode<'a>, Totals);

#[Object]
impl<'a> NodeTotals<'a> {
    async fn org_node(&self) -> OrgNode<'a> {
        self.0
    }

    async fn totals(&self) -> ActivityTotals {
        ActivityTotals(self.1)
    }
}
