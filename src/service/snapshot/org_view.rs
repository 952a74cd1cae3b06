//! One revision of an organization, as one caller may see it.

use std::{
    fmt::Display,
    sync::{Arc, OnceLock},
};

use tokio::sync::OnceCell;
use uuid::Uuid;

use super::{Snapshot, plant};
use crate::{
    domain::{Organization, Problem, Tree, View, integrity},
    service::{Caller, Error, Lookup, Result, Service, activity::read::ActivityViews, compute},
};

const PREVIEW: &str = "@preview-";

pub struct OrgView {
    /// The revision that is shown.
    pub(in crate::service) snapshot: Arc<Snapshot>,
    /// The one that was current, and whose grants apply.
    pub(in crate::service) live: Arc<Snapshot>,
    view: View,
    /// What sets this view's cache keys apart from the live tree's.
    lens: String,
    registry: OnceLock<Box<OrgView>>,
    integrity: OnceCell<Vec<Problem>>,
    pub(in crate::service) activity: OnceLock<Box<ActivityViews>>,
}

impl OrgView {
    /// `None` if the caller has no grant in the organization.
    pub(in crate::service) fn new(snapshot: Arc<Snapshot>, caller: &Caller) -> Option<Self> {
        let rights = snapshot.grants.rights(caller);
        (!rights.is_empty())
            .then(|| Self::of(View::new(snapshot.tree.clone(), rights), snapshot, String::new()))
    }

    pub(in crate::service) fn of(view: View, snapshot: Arc<Snapshot>, lens: String) -> Self {
        let (live, registry, integrity) = (snapshot.clone(), OnceLock::new(), OnceCell::new());
        Self { snapshot, live, view, lens, registry, integrity, activity: OnceLock::new() }
    }

    /// Another tree, reached from this one.
    pub(in crate::service) fn through(
        &self,
        view: View,
        snapshot: Arc<Snapshot>,
        lens: String,
    ) -> Self {
        Self { live: self.live.clone(), ..Self::of(view, snapshot, lens) }
    }

    /// The number of nodes, seen or not: for weighing work, never for showing.
    pub fn size(&self) -> usize {
        self.snapshot.tree.len()
    }

    pub fn is_preview(&self) -> bool {
        self.lens.starts_with(PREVIEW)
    }

    /// What the same rights show of the revision that the caller has just made.
    pub(in crate::service) fn at(&self, snapshot: Arc<Snapshot>) -> Self {
        Self::of(
            View::new(snapshot.tree.clone(), self.view.rights().clone()),
            snapshot,
            String::new(),
        )
    }

    /// The tree that a dry run would have made of this one.
    pub(in crate::service) fn preview(&self, tree: Tree) -> Self {
        let view = View::new(tree.clone(), self.view.rights().clone());
        let snapshot = Arc::new(Snapshot { tree, ..Snapshot::clone(&self.snapshot) });
        self.through(view, snapshot, format!("{PREVIEW}{}", Uuid::new_v4().simple()))
    }

    pub fn organization(&self) -> &Organization {
        &self.snapshot.organization
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    pub fn cache_key(&self, id: impl Display) -> String {
        format!("{id}{}", self.lens)
    }

    /// The part of the tree that the caller may export.
    pub fn for_export(&self) -> Result<View> {
        let rights = self.view.rights().in_the_past();
        if rights.is_empty() {
            return Err(Error::forbidden("Only an ORG_ADMIN or an INTEGRATION may export."));
        }
        Ok(View::new(self.snapshot.tree.clone(), rights))
    }

    /// This view with nothing but the effectively active nodes.
    pub fn registry(&self) -> &Self {
        const LENS: &str = "@registry";
        if self.lens.ends_with(LENS) {
            return self;
        }
        self.registry.get_or_init(|| {
            let lens = format!("{}{LENS}", self.lens);
            Box::new(self.through(self.view.in_registry(), self.snapshot.clone(), lens))
        })
    }
}

impl Service {
    /// `None` if there is no such organization, or the caller has no grant in it.
    pub async fn view(&self, caller: &Caller, lookup: Lookup) -> Result<Option<OrgView>> {
        Ok(self.snapshot(lookup).await?.and_then(|snapshot| OrgView::new(snapshot, caller)))
    }

    /// The rules that the stored rows break. It reads them anew, and trusts nothing in memory.
    pub async fn integrity<'a>(&self, org: &'a OrgView) -> Result<&'a [Problem]> {
        if !org.view.administers(None) {
            return Err(Error::forbidden(
                "Only an ORG_ADMIN of the whole organization may check it.",
            ));
        }
        let check = async || {
            let tree =
                plant(org.organization(), self.store.nodes(org.organization().id).await?).await?;
            compute(move || integrity::problems(&tree)).await
        };
        Ok(org.integrity.get_or_try_init(check).await?)
    }
}
