//! Reading activity: its distribution, a node's own entries, and the Bufdir report.
//!
//! The tree that is shown, which may be a past one, decides where an activity counts. The node must
//! also be in the caller's scope today, or `asOf` would reveal the activity of nodes that have left
//! it.

use std::{collections::HashSet, sync::Arc};

use super::sums::SumsKey;
use crate::{
    domain::{
        Denied, Node, NodeId, Permission, View, VisibleNode,
        activity::{Activity, Distribution, Period, Report, Sums, Totals},
    },
    messages::{Message, quote},
    service::{
        ActivitySums, Error, OrgView, Result, Service, cursor::ActivityCursor, run_off_worker,
        run_off_worker_if,
    },
    store::Lane,
};

/// For a subtree of up to this many nodes, the database sums only those nodes and not the whole
/// organization.
const MAX_NODES_SUMMED_ALONE: usize = 250;
/// A larger subtree is added up off the async worker.
const MAX_NODES_ON_WORKER: usize = 1_000;

/// Views with only the nodes whose activity the caller may read: of the tree that is shown, and of
/// today's.
pub(in crate::service) struct ActivityViews {
    shown: View,
    today: View,
}

pub struct ActivityList {
    /// With their sources.
    pub activities: Vec<(String, Activity)>,
    pub has_more: bool,
}

impl ActivityViews {
    /// The nodes in scope at and below `top`, each with its own sums if the caller may read them.
    fn own_sums<'a>(
        &'a self,
        top: VisibleNode<'a>,
        sums: &'a Sums,
    ) -> impl Iterator<Item = (&'a Node, &'a [(Arc<str>, Totals)])> {
        self.shown.subtree(top, None).filter_map(|node| node.stored_values()).map(|node| {
            let own = sums.get(&node.id).filter(|_| self.today.has_in_scope(node.id));
            (node, own.map_or(&[][..], Vec::as_slice))
        })
    }
}

impl OrgView {
    fn activity_views(&self) -> &ActivityViews {
        self.activity.get_or_init(|| {
            let trees = [(&self.snapshot, self.rights()), (&self.live, self.todays_rights())];
            let [shown, today] = trees.map(|(snapshot, rights)| {
                View::new(snapshot.tree.clone(), rights.restricted_to(Permission::ReadActivity))
            });
            Box::new(ActivityViews { shown, today })
        })
    }

    fn find_for_activity(&self, id: NodeId) -> Result<(&ActivityViews, VisibleNode<'_>)> {
        let views = self.activity_views();
        let denied = || self.view().denial(Permission::ReadActivity, Some(id));
        Ok((views, views.shown.get(id).ok_or_else(denied)?))
    }

    /// The activity at and below a node, and the number of steps that adding it up took.
    ///
    /// `is_only_node` says that the request will probably not ask the same of other nodes.
    /// Otherwise the sums of the whole organization are read once, and shared.
    pub async fn compute_distribution(
        &self,
        activity_sums: &ActivitySums,
        (id, is_only_node): (NodeId, bool),
        period: Period,
        kind: Option<&str>,
    ) -> Result<(Distribution, usize)> {
        let (views, top) = self.find_for_activity(id)?;
        let sums = activity_sums.load(self.sums_key(period, is_only_node.then_some(top))).await?;
        let mut visited = 0;
        let nodes = views.own_sums(top, &sums).inspect(|(_, own)| visited += 1 + own.len());
        let is_large = views.shown.subtree(top, None).nth(MAX_NODES_ON_WORKER).is_some();
        let distribution = run_off_worker_if(is_large, || Distribution::compute(id, nodes, kind));
        Ok((distribution, visited))
    }

    pub async fn compute_report(
        &self,
        activity_sums: &ActivitySums,
        period: Period,
        subtree: Option<NodeId>,
    ) -> Result<Report> {
        self.rights().require_anywhere(Permission::Report)?;
        if let Some(id) = subtree.filter(|&id| self.view().get(id).is_none()) {
            let message = Message::SubtreeNotFound { key: quote(&id.to_string()) };
            return Err(Error::bad_input(message));
        }
        if !self.view().allows(Permission::Report, subtree) {
            return Err(Denied(Message::DeniedOutsideScope).into());
        }
        let views = self.activity_views();
        let top = subtree.and_then(|id| views.shown.get(id));
        let sums = activity_sums.load(self.sums_key(period, top)).await?;
        let nodes = || {
            top.or_else(|| views.shown.root())
                .into_iter()
                .flat_map(|top| views.own_sums(top, &sums))
        };

        run_off_worker(|| {
            let mut outside_tree = Totals::default();
            if subtree.is_none() {
                let placed: HashSet<_> = nodes().map(|(node, _)| node.id).collect();
                let others = sums
                    .iter()
                    .filter(|(id, _)| !placed.contains(id) && views.today.has_in_scope(**id));
                outside_tree = others.flat_map(|(_, own)| own).map(|(_, totals)| *totals).sum();
            }
            Ok(Report::compute(&self.snapshot.tree, nodes(), outside_tree))
        })
    }

    fn sums_key(&self, period: Period, top: Option<VisibleNode<'_>>) -> SumsKey {
        let view = &self.activity_views().shown;
        let ids = |top| {
            view.subtree(top, None).take(MAX_NODES_SUMMED_ALONE + 1).map(|node| node.id()).collect()
        };
        let nodes = top.map(ids).filter(|ids: &Vec<_>| ids.len() <= MAX_NODES_SUMMED_ALONE);
        SumsKey { organization: self.organization().id, period, nodes }
    }
}

impl Service {
    /// A node's own activities, by date.
    pub async fn list_activities(
        &self,
        org: &OrgView,
        id: NodeId,
        period: Period,
        after: Option<&str>,
        size: usize,
    ) -> Result<ActivityList> {
        let (organization, (views, node)) = (org.organization().id, org.find_for_activity(id)?);
        let after = after.map(|cursor| ActivityCursor::read(cursor, organization)).transpose()?;
        let mut activities = Vec::new();
        if node.in_scope() && views.today.has_in_scope(id) {
            let store = self.store.in_lane(Lane::Activity);
            activities = store.load_activities((organization, id), period, after, size + 1).await?;
        }
        let has_more = activities.len() > size;
        activities.truncate(size);
        Ok(ActivityList { activities, has_more })
    }
}
