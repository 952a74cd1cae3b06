//! One revision of an organization, as one caller may see it.

use std::{
    fmt::Display,
    sync::{Arc, OnceLock},
};

use strum::VariantArray;
use tokio::sync::OnceCell;
use uuid::Uuid;

use super::Snapshot;
use crate::{
    domain::{Organization, Permission, Problem, Rights, Tree, View, VisibleNode},
    service::{Caller, Lookup, Result, Service, activity::read::ActivityViews},
};

pub struct OrgView {
    /// The revision that is shown.
    pub(in crate::service) snapshot: Arc<Snapshot>,
    /// The revision that was current when the view was made. Its grants apply.
    pub(in crate::service) live: Arc<Snapshot>,
    view: View,
    version: TreeVersion,
    /// In the registry, the caller's rights outside it, since `view` has fewer.
    rights_outside_registry: Option<Rights>,
    /// Under `asOf`, the rights of all the grants that read the past. `view` has only those of the
    /// grants that reach back to its revision.
    todays_rights: Option<Rights>,
    registry: OnceLock<Box<OrgView>>,
    today: OnceLock<Box<OrgView>>,
    pub(super) integrity: OnceCell<Vec<Problem>>,
    pub(in crate::service) activity: OnceLock<Box<ActivityViews>>,
}

/// Which tree a view shows.
#[derive(Clone, Copy, PartialEq)]
enum TreeVersion {
    Live,
    /// The result of a dry run. The id sets it apart from that of any other.
    Preview(Uuid),
    Past,
}

impl OrgView {
    /// `None` if the caller has no grant in the organization.
    pub(in crate::service) fn for_caller(snapshot: Arc<Snapshot>, caller: &Caller) -> Option<Self> {
        let rights = caller.rights(&snapshot.grants);
        (!rights.is_empty()).then(|| Self::new(snapshot, rights))
    }

    /// A view of the current revision.
    pub(in crate::service) fn new(snapshot: Arc<Snapshot>, rights: Rights) -> Self {
        Self {
            view: View::new(snapshot.tree.clone(), rights),
            live: snapshot.clone(),
            snapshot,
            version: TreeVersion::Live,
            rights_outside_registry: None,
            todays_rights: None,
            registry: OnceLock::new(),
            today: OnceLock::new(),
            integrity: OnceCell::new(),
            activity: OnceLock::new(),
        }
    }

    /// A view of another tree, under the grants that apply to this one.
    fn derive(&self, snapshot: Arc<Snapshot>, rights: Rights, version: TreeVersion) -> Self {
        Self { live: self.live.clone(), version, ..Self::new(snapshot, rights) }
    }

    /// An earlier revision, under those of the caller's grants that reach back to it.
    pub(super) fn past(&self, snapshot: Arc<Snapshot>) -> Self {
        let todays_rights = self.todays_rights().restricted_to(Permission::ReadHistory);
        let rights = todays_rights.at_revision(snapshot.organization.revision.number);
        Self {
            todays_rights: Some(todays_rights),
            ..self.derive(snapshot, rights, TreeVersion::Past)
        }
    }

    /// The revision that the caller has just made, under the rights that it had before.
    pub(in crate::service) fn after_write(&self, snapshot: Arc<Snapshot>) -> Self {
        Self::new(snapshot, self.rights().clone())
    }

    /// The tree that a dry run would have made of this one.
    pub(in crate::service) fn preview(&self, tree: Tree) -> Self {
        let snapshot = Arc::new(Snapshot { tree, ..Snapshot::clone(&self.snapshot) });
        self.derive(snapshot, self.rights().clone(), TreeVersion::Preview(Uuid::new_v4()))
    }

    /// The current tree, also when this view shows the past or a preview.
    pub fn today(&self) -> &Self {
        match self.version {
            TreeVersion::Live => self,
            _ => self.today.get_or_init(|| {
                Box::new(Self::new(self.live.clone(), self.todays_rights().clone()))
            }),
        }
    }

    /// This view with only the effectively active nodes.
    pub fn registry(&self) -> &Self {
        if self.rights_outside_registry.is_some() {
            return self;
        }
        self.registry.get_or_init(|| {
            let registry =
                self.derive(self.snapshot.clone(), self.rights().in_registry(), self.version);
            Box::new(Self { rights_outside_registry: Some(self.rights().clone()), ..registry })
        })
    }

    pub fn organization(&self) -> &Organization {
        &self.snapshot.organization
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    /// False if the view was looked up by a node that the caller may not see.
    pub fn shows(&self, lookup: &Lookup) -> bool {
        !matches!(lookup, Lookup::Node(id) if self.view.get(*id).is_none())
    }

    pub fn rights(&self) -> &Rights {
        self.view.rights()
    }

    /// The rights that apply to the log and to today's tree, also when this view shows the past.
    pub(in crate::service) fn todays_rights(&self) -> &Rights {
        self.todays_rights.as_ref().unwrap_or(self.rights())
    }

    /// Whether the view shows exactly the tree and the grants of its revision. A preview does not,
    /// and neither do rows whose outside writes have not been recorded yet.
    pub fn matches_its_revision(&self) -> bool {
        self.snapshot.is_recorded && !self.is_preview()
    }

    /// Counts hidden nodes too, so use it to weigh work and never show it.
    pub fn size(&self) -> usize {
        self.snapshot.tree.len()
    }

    /// Counts hidden grants too, so use it to weigh work and never show it.
    pub fn grant_count(&self) -> usize {
        self.live.grants.len()
    }

    pub fn is_preview(&self) -> bool {
        matches!(self.version, TreeVersion::Preview(_))
    }

    /// The id, with a suffix that keeps a client's cache from mixing this view with the live tree.
    pub fn cache_key(&self, id: impl Display) -> String {
        let registry = if self.rights_outside_registry.is_some() { "@registry" } else { "" };
        match self.version {
            TreeVersion::Live => format!("{id}{registry}"),
            TreeVersion::Preview(preview) => format!("{id}@preview-{}{registry}", preview.simple()),
            TreeVersion::Past => format!("{id}@r{}{registry}", self.organization().revision.number),
        }
    }

    /// What the caller may do with a node. A breadcrumb allows nothing, and the past only reading.
    pub fn permissions(&self, node: VisibleNode<'_>) -> impl Iterator<Item = Permission> {
        let rights = self.rights_outside_registry.as_ref().unwrap_or(self.rights());
        let (id, in_scope) = (node.id(), node.in_scope());
        Permission::VARIANTS.iter().copied().filter(move |&permission| {
            in_scope
                && (self.version != TreeVersion::Past || permission.is_read_only())
                && rights.allows(&self.snapshot.tree, permission, Some(id))
        })
    }

    /// The part of the tree that the caller may export.
    pub fn view_for_export(&self) -> Result<View> {
        self.rights().require_anywhere(Permission::Export)?;
        Ok(self.view.restricted_to(Permission::Export))
    }
}

impl Service {
    /// The organization that the caller has addressed. `None` if there is no such organization, or
    /// the caller has no grant in it.
    pub async fn load_view(&self, caller: &Caller, lookup: Lookup) -> Result<Option<OrgView>> {
        let snapshot = self.load_addressed_snapshot(caller, lookup).await?;
        Ok(snapshot.and_then(|snapshot| OrgView::for_caller(snapshot, caller)))
    }

    /// The organization as it is now. It is noted that the caller has used it.
    pub(in crate::service) async fn load_addressed_snapshot(
        &self,
        caller: &Caller,
        lookup: Lookup,
    ) -> Result<Option<Arc<Snapshot>>> {
        if let Some(snapshot) = caller.find_checked_snapshot(&lookup) {
            return Ok(Some(snapshot));
        }
        let Some(snapshot) = self.current_snapshot(lookup).await? else { return Ok(None) };
        self.record_use(caller, &snapshot).await;
        Ok(Some(snapshot))
    }
}
