//! Listing the caller's organizations.

use std::sync::Arc;

use chrono::Utc;

use super::Snapshot;
use crate::{
    domain::{Rights, Tree},
    service::{Caller, OrgView, Result, Service},
    store::OrgRow,
};

impl Service {
    /// The caller's organizations, by slug.
    pub async fn list_organizations(&self, caller: &Caller) -> Result<Vec<OrgView>> {
        self.load_views(self.load_own_org_rows(caller).await?, caller).await
    }

    /// The caller's organizations without their trees, which an operator may have thousands of.
    pub async fn list_organizations_without_trees(&self, caller: &Caller) -> Result<Vec<OrgView>> {
        let mut listing = Vec::new();
        for mut org_row in self.load_own_org_rows(caller).await? {
            if org_row.written_outside
                && let Some(snapshot) = self.snapshot_for_row(&org_row).await?
            {
                org_row.organization = snapshot.organization.clone();
            }
            let (organization, tree) = (org_row.organization, Tree::default());
            let snapshot =
                Snapshot { organization, tree, grants: Arc::default(), is_recorded: true };
            listing.push(OrgView::new(Arc::new(snapshot), Rights::default()));
        }
        Ok(listing)
    }

    pub(in crate::service) async fn load_views(
        &self,
        org_rows: Vec<OrgRow>,
        caller: &Caller,
    ) -> Result<Vec<OrgView>> {
        let mut views = Vec::new();
        for org_row in org_rows {
            let snapshot = self.snapshot_for_row(&org_row).await?;
            views.extend(snapshot.and_then(|snapshot| OrgView::for_caller(snapshot, caller)));
        }
        Ok(views)
    }

    /// The organizations in which the caller has a grant.
    pub(in crate::service) async fn load_granted_org_rows(
        &self,
        caller: &Caller,
    ) -> Result<Vec<OrgRow>> {
        Ok(match caller {
            Caller::Command => Vec::new(),
            Caller::User(user) => {
                self.store.load_org_rows_of_subject(&user.subject, Utc::now()).await?
            }
            Caller::Key(key) => self.store.load_org_rows(&[key.organization]).await?,
        })
    }

    async fn load_own_org_rows(&self, caller: &Caller) -> Result<Vec<OrgRow>> {
        let mut org_rows = match caller.is_operator() {
            true => self.store.load_all_org_rows().await?,
            false => self.load_granted_org_rows(caller).await?,
        };
        org_rows.sort_by(|one, other| one.organization.slug.cmp(&other.organization.slug));
        Ok(org_rows)
    }
}
