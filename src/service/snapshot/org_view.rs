//! One revision of an organization, as one caller may see it.

use std::{
    fmt::Display,
    sync::{Arc, OnceLock},
};

use tokio::sync::OnceCell;
use uuid::Uuid;

use super::{Snapshot, build_tree};
use crate::{
    domain::{Organization, Problem, Tree, View, integrity},
    service::{
        Caller, Error, Lookup, Result, Service, activity::read::ActivityViews, run_blocking,
    },
};

const PREVIEW_SUFFIX: &str = "@preview-";

pub struct OrgView {
    /// The revision that is shown.
    pub(in crate::service) snapshot: Arc<Snapshot>,
    /// The one that was current, and whose grants apply.
    pub(in crate::service) live: Arc<Snapshot>,
    view: View,
    /// What sets this view's cache keys apart from the live tree's.
    key_suffix: String,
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

    pub(in crate::service) fn of(view: View, snapshot: Arc<Snapshot>, key_suffix: String) -> Self {
        let (live, registry, integrity) = (snapshot.clone(), OnceLock::new(), OnceCell::new());
        Self { snapshot, live, view, key_suffix, registry, integrity, activity: OnceLock::new() }
    }

    /// Another tree, reached from this one.
    pub(in crate::service) fn derive(
        &self,
        view: View,
        snapshot: Arc<Snapshot>,
        key_suffix: String,
    ) -> Self {
        Self { live: self.live.clone(), ..Self::of(view, snapshot, key_suffix) }
    }

    /// The number of nodes, seen or not: for weighing work, never for showing.
    pub fn size(&self) -> usize {
        self.snapshot.tree.len()
    }

    pub fn is_preview(&self) -> bool {
        self.key_suffix.starts_with(PREVIEW_SUFFIX)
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
        self.derive(view, snapshot, format!("{PREVIEW_SUFFIX}{}", Uuid::new_v4().simple()))
    }

    pub fn organization(&self) -> &Organization {
        &self.snapshot.organization
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    pub fn cache_key(&self, id: impl Display) -> String {
        format!("{id}{}", self.key_suffix)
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
        const KEY_SUFFIX: &str = "@registry";
        if self.key_suffix.ends_with(KEY_SUFFIX) {
            return self;
        }
        self.registry.get_or_init(|| {
            let key_suffix = format!("{}{KEY_SUFFIX}", self.key_suffix);
            Box::new(self.derive(self.view.in_registry(), self.snapshot.clone(), key_suffix))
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
                build_tree(org.organization(), self.store.nodes(org.organization().id).await?)
                    .await?;
            run_blocking(move || integrity::problems(&tree)).await
        };
        Ok(org.integrity.get_or_try_init(check).await?)
    }
}
