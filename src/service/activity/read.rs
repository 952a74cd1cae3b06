//! Reading activity: its distribution, a node's own entries, the Bufdir report, and who has not reported.
//!
//! The tree that is shown, which may be a past one, decides where an activity counts. The node must
//! also be in the caller's scope today, or `asOf` would reveal the activity of nodes that have left
//! it.

use std::{
    collections::{BTreeSet, HashSet},
    sync::Arc,
};

use super::sums::SumsKey;
use crate::{
    domain::{
        Denied, Node, NodeId, Permission, Rights, View, VisibleNode,
        activity::{self, Distribution, Period, Report, StoredActivity, Sums, Totals},
    },
    messages::Message,
    service::{
        ActivitySums, Error, OrgView, Result, Service, cursor::ActivityCursor, run_off_worker,
        run_off_worker_if,
    },
    store::{Lane, Split},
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

/// What a distribution is to hold.
pub struct WantedSums<'a> {
    /// Only activities of this kind.
    pub kind: Option<&'a str>,
    pub has_months: bool,
    pub has_affiliates: bool,
}

pub struct ActivityList {
    pub activities: Vec<StoredActivity>,
    pub has_more: bool,
}

/// The nodes in scope at and below `top`, each with its own sums if those count.
fn own_sums<'a>(
    (view, top): (&'a View, Option<VisibleNode<'a>>),
    sums: &'a Sums,
    is_counted: impl Fn(NodeId) -> bool,
) -> impl Iterator<Item = (&'a Node, &'a [(Arc<str>, Totals)])> {
    view.subtree(top, None).filter_map(|node| node.stored_values()).map(move |node| {
        let own = sums.get(&node.id).filter(|_| is_counted(node.id));
        (node, own.map_or(&[][..], Vec::as_slice))
    })
}

/// The node that a `subtree` argument names, if there is that argument.
pub(super) fn find_subtree(
    view: &View,
    subtree: Option<NodeId>,
) -> Result<Option<VisibleNode<'_>>> {
    subtree.map(|id| view.get(id).ok_or_else(|| Error::subtree_not_found(id))).transpose()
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
        WantedSums { kind, has_months, has_affiliates }: WantedSums<'_>,
    ) -> Result<(Distribution, usize)> {
        let (views, top) = self.find_for_activity(id)?;
        // No stored kind holds a NUL, and PostgreSQL would refuse the statement.
        let has_months = has_months && !kind.is_some_and(|kind| kind.contains('\0'));
        let split =
            if has_months { Split::KindAndMonth(kind.map(Into::into)) } else { Split::Kind };
        let is_large = views.shown.subtree(top, None).nth(MAX_NODES_ON_WORKER).is_some()
            || has_affiliates && self.snapshot.tree.affiliation_count() > MAX_NODES_ON_WORKER;
        let (affiliated, searched) = match has_affiliates {
            true => {
                run_off_worker_if(is_large, || activity::find_affiliated_nodes(&views.shown, top))
            }
            false => Default::default(),
        };
        let mut key = self.sums_key((period, split), &views.shown, is_only_node.then_some(id));
        key.nodes = key
            .nodes
            .map(|own| [&own[..], &affiliated].concat())
            .filter(|ids| ids.len() <= MAX_NODES_SUMMED_ALONE);
        let sums = activity_sums.load(key).await?;
        let nodes = || {
            own_sums((&views.shown, Some(top)), &sums.by_kind, |id| views.today.has_in_scope(id))
        };
        Ok(run_off_worker_if(is_large, || {
            let mut visited = searched;
            let counted = nodes().inspect(|(_, own)| visited += 1 + own.len());
            let mut distribution = Distribution::compute(id, counted, kind);
            let counted = affiliated.iter().filter(|&&id| views.today.has_in_scope(id));
            distribution.add_affiliated(
                counted.filter_map(|id| sums.by_kind.get(id)).map(Vec::as_slice),
                kind,
            );
            if has_months {
                let with_activity =
                    nodes().filter(|(_, own)| !own.is_empty()).map(|(node, _)| node.id);
                visited += distribution.add_months(with_activity, &sums.by_month);
            }
            (distribution, visited)
        }))
    }

    pub async fn compute_report(
        &self,
        activity_sums: &ActivitySums,
        period: Period,
        subtree: Option<NodeId>,
    ) -> Result<Report> {
        self.authorize_report(subtree)?;
        let views = self.activity_views();
        let sums =
            activity_sums.load(self.sums_key((period, Split::Kind), &views.shown, subtree)).await?;
        Ok(self.roll_up(&sums.by_kind, subtree, |id| views.today.has_in_scope(id)))
    }

    pub(in crate::service) fn authorize_report(&self, subtree: Option<NodeId>) -> Result<()> {
        self.rights().require_anywhere(Permission::Report)?;
        find_subtree(self.view(), subtree)?;
        match self.view().allows(Permission::Report, subtree) {
            true => Ok(()),
            false => Err(Denied(Message::DeniedOutsideScope).into()),
        }
    }

    /// Adds the sums up over the tree that is shown. Call [`Self::authorize_report`] first.
    pub(in crate::service) fn roll_up(
        &self,
        sums: &Sums,
        subtree: Option<NodeId>,
        is_counted: impl Fn(NodeId) -> bool,
    ) -> Report {
        let view = &self.activity_views().shown;
        let top = subtree.map_or_else(|| view.root(), |id| view.get(id));
        let nodes = || own_sums((view, top), sums, &is_counted);
        run_off_worker(|| {
            let mut outside_tree = Totals::default();
            if subtree.is_none() {
                let placed: HashSet<_> = nodes().map(|(node, _)| node.id).collect();
                let others = sums.iter().filter(|(id, _)| !placed.contains(id) && is_counted(**id));
                outside_tree = others.flat_map(|(_, own)| own).map(|(_, totals)| *totals).sum();
            }
            Report::compute(&self.snapshot.tree, nodes(), outside_tree)
        })
    }

    /// The active nodes in scope that have no entry in the period, on themselves or below. An entry
    /// counts also on a node that its status hides from the caller.
    pub async fn find_silent_nodes(
        &self,
        activity_sums: &ActivitySums,
        period: Period,
        subtree: Option<NodeId>,
    ) -> Result<BTreeSet<NodeId>> {
        self.rights().require_anywhere(Permission::ReadActivity)?;
        find_subtree(self.view(), subtree)?;
        let (tree, ActivityViews { shown, today }) = (&self.snapshot.tree, self.activity_views());
        let everything = View::new(tree.clone(), Rights::unlimited());
        let sums =
            activity_sums.load(self.sums_key((period, Split::Kind), &everything, subtree)).await?;
        let is_covered_today =
            |id: &NodeId| today.rights().covers(&self.live.tree, Permission::ReadActivity, *id);
        Ok(run_off_worker(|| {
            let top = subtree.map_or_else(|| shown.root(), |id| shown.get(id));
            let candidates = shown
                .subtree(top, None)
                .filter(|node| node.in_scope() && today.has_in_scope(node.id()));
            activity::find_silent_nodes(
                tree,
                candidates,
                sums.by_kind.keys().copied().filter(is_covered_today),
            )
        }))
    }

    /// For the nodes that `view` has at and below `top` if those are few, and else for all.
    fn sums_key(
        &self,
        (period, split): (Period, Split),
        view: &View,
        top: Option<NodeId>,
    ) -> SumsKey {
        let ids = |top| {
            view.subtree(view.get(top), None)
                .take(MAX_NODES_SUMMED_ALONE + 1)
                .map(|node| node.id())
                .collect()
        };
        let nodes = top.map(ids).filter(|ids: &Vec<_>| ids.len() <= MAX_NODES_SUMMED_ALONE);
        SumsKey { organization: self.organization().id, period, split, nodes }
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
