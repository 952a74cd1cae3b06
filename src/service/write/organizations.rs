//! Creating, renaming and listing organizations.

use std::sync::Arc;

use uuid::Uuid;

use super::transaction::WriteTx;
use crate::{
    domain::{
        Denied, OrgId, Organization, Permission, Problem, ProblemCode, Revision, Rights, Tree, text,
    },
    service::{
        Caller, Lookup, OrgView, Refusable, Result, Service, now,
        snapshot::{Snapshot, build_tree},
    },
    store::OrgRow,
};

#[derive(Clone)]
pub struct NewOrganization {
    pub slug: String,
    pub name: String,
    pub locale: String,
}

#[derive(Clone)]
pub struct OrganizationChange {
    pub name: Option<String>,
    pub locale: Option<String>,
}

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

    pub async fn create_organization(
        &self,
        caller: &Caller,
        new: NewOrganization,
    ) -> Result<Refusable<OrgView>> {
        let caller = caller.clone();
        self.spawn_with_retries(move |service| {
            let (caller, new) = (caller.clone(), new.clone());
            async move {
                let mut tx = match service.begin_new_organization(&caller, new).await? {
                    Ok(tx) => tx,
                    Err(problems) => return Ok(Err(problems)),
                };
                tx.commit_on_finish();
                Ok(OrgView::for_caller(tx.finish().await?, &caller).ok_or_else(Vec::new))
            }
        })
        .await
    }

    pub(in crate::service) async fn begin_new_organization(
        &self,
        caller: &Caller,
        new: NewOrganization,
    ) -> Result<Refusable<WriteTx<'_>>> {
        if !caller.is_operator() {
            return Ok(Err(vec![
                Denied("Only an operator may create an organization.".into()).into(),
            ]));
        }
        let NewOrganization { slug, name, locale } = new;
        let taken = format!("The slug {} is taken. Choose another.", text::quote(&slug));
        let (id, revision) = (OrgId(Uuid::new_v4()), Revision::default());
        let mut organization = Organization { id, slug, name, locale, revision, created_at: now() };
        let problems = organization.check();
        if !problems.is_empty() {
            return Ok(Err(problems));
        }
        let tx = self.begin_with_insert(organization).await?;
        Ok(tx.ok_or_else(|| vec![Problem::new(ProblemCode::SlugTaken, taken).with_field("slug")]))
    }

    pub async fn update_organization(
        &self,
        caller: &Caller,
        id: OrgId,
        change: OrganizationChange,
    ) -> Result<Refusable<OrgView>> {
        let not_found = move || Ok(Err(vec![Lookup::Id(id).not_found().with_field("id")]));
        if self.view(caller, Lookup::Id(id)).await?.is_none() {
            return not_found();
        }
        let caller = caller.clone();
        self.spawn_with_retries(move |service| {
            let (caller, change) = (caller.clone(), change.clone());
            async move {
                let Some(mut tx) = service.begin_write(id).await? else { return not_found() };
                let Some(before) = OrgView::for_caller(tx.snapshot.clone(), &caller) else {
                    return not_found();
                };
                let updated = update(&mut tx, &before, &caller, change).await?;
                let snapshot = tx.finish().await?;
                Ok(updated.map(|()| before.after_write(snapshot)))
            }
        })
        .await
    }
}

async fn update(
    tx: &mut WriteTx<'_>,
    before: &OrgView,
    caller: &Caller,
    change: OrganizationChange,
) -> Result<Refusable<()>> {
    if let Err(denied) = before.view().require(Permission::Update, None) {
        return Ok(Err(vec![denied.into()]));
    }
    let mut next = Snapshot::clone(&tx.snapshot);
    let organization = &mut next.organization;
    organization.name = change.name.unwrap_or_else(|| organization.name.clone());
    organization.locale = change.locale.unwrap_or_else(|| organization.locale.clone());
    let problems = organization.check();
    if !problems.is_empty() {
        return Ok(Err(problems));
    }
    if organization.locale != before.organization().locale {
        next.tree = build_tree(organization, next.tree.nodes().cloned().collect()).await?;
    }
    if next.organization != *before.organization() {
        let meta = tx.revision_meta(caller, None).await?;
        tx.record(next, &meta).await?;
    }
    Ok(Ok(()))
}
