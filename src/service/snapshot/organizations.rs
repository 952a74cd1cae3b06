//! Listing the caller's organizations.

use std::sync::Arc;

use super::Snapshot;
use crate::{
    domain::{Rights, Tree},
    service::{Caller, OrgView, Result, Service},
    store::OrgRow,
};

impl Service {
    /// The caller's organizations, by slug.
    pub async fn organizations(&self, caller: &Caller) -> Result<Vec<OrgView>> {
        self.views_at(self.org_rows_of(caller).await?, caller).await
    }

    /// The caller's organizations without their trees, which an operator may have thousands of.
    pub async fn organizations_without_trees(&self, caller: &Caller) -> Result<Vec<OrgView>> {
        let mut listing = Vec::new();
        for mut org_row in self.org_rows_of(caller).await? {
            if org_row.written_outside
                && let Some(snapshot) = self.snapshot_of(&org_row).await?
            {
                org_row.organization = snapshot.organization.clone();
            }
            let (organization, tree) = (org_row.organization, Tree::default());
            let snapshot = Snapshot { organization, tree, grants: Arc::default() };
            listing.push(OrgView::new(Arc::new(snapshot), Rights::default()));
        }
        Ok(listing)
    }

    pub(in crate::service) async fn views_at(
        &self,
        org_rows: Vec<OrgRow>,
        caller: &Caller,
    ) -> Result<Vec<OrgView>> {
        let mut views = Vec::new();
        for org_row in org_rows {
            let snapshot = self.snapshot_of(&org_row).await?;
            views.extend(snapshot.and_then(|snapshot| OrgView::for_caller(snapshot, caller)));
        }
        Ok(views)
    }

    async fn org_rows_of(&self, caller: &Caller) -> Result<Vec<OrgRow>> {
        let mut org_rows = match caller.subject() {
            Some(subject) if !caller.is_operator() => {
                self.store.org_rows_of_subject(subject).await?
            }
            _ => self.store.all_org_rows().await?,
        };
        org_rows.sort_by(|one, other| one.organization.slug.cmp(&other.organization.slug));
        Ok(org_rows)
    }
}
