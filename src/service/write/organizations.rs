//! Creating, renaming and listing organizations.

use std::sync::Arc;

use uuid::Uuid;

use super::transaction::Turn;
use crate::{
    domain::{OrgId, Organization, Problem, ProblemCode, Revision, Rights, Tree, View, text},
    service::{
        Caller, Lookup, OrgView, Refusable, Result, Service, now,
        snapshot::{Snapshot, plant},
    },
    store::Head,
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
        self.views_at(self.heads_of(caller).await?, caller).await
    }

    /// The caller's organizations without their trees, which an operator may have thousands of.
    pub async fn organization_listing(&self, caller: &Caller) -> Result<Vec<OrgView>> {
        let mut listing = Vec::new();
        for mut head in self.heads_of(caller).await? {
            if head.written_outside
                && let Some(snapshot) = self.snapshot_of(&head).await?
            {
                head.organization = snapshot.organization.clone();
            }
            let (organization, tree) = (head.organization, Tree::default());
            let view = View::new(tree.clone(), Rights::default());
            let snapshot = Snapshot { organization, tree, grants: Arc::default() };
            listing.push(OrgView::of(view, Arc::new(snapshot), String::new()));
        }
        Ok(listing)
    }

    pub(in crate::service) async fn views_at(
        &self,
        heads: Vec<Head>,
        caller: &Caller,
    ) -> Result<Vec<OrgView>> {
        let mut views = Vec::new();
        for head in heads {
            let snapshot = self.snapshot_of(&head).await?;
            views.extend(snapshot.and_then(|snapshot| OrgView::new(snapshot, caller)));
        }
        Ok(views)
    }

    async fn heads_of(&self, caller: &Caller) -> Result<Vec<Head>> {
        let mut heads = match caller.subject() {
            Some(subject) if !caller.is_operator() => self.store.heads_of_subject(subject).await?,
            _ => self.store.all_heads().await?,
        };
        heads.sort_by(|one, other| one.organization.slug.cmp(&other.organization.slug));
        Ok(heads)
    }

    pub async fn create_organization(
        &self,
        caller: &Caller,
        new: NewOrganization,
    ) -> Result<Refusable<OrgView>> {
        let caller = caller.clone();
        self.transact(move |service| {
            let (caller, new) = (caller.clone(), new.clone());
            async move {
                let mut turn = match service.first_turn(&caller, new).await? {
                    Ok(turn) => turn,
                    Err(problems) => return Ok(Err(problems)),
                };
                turn.keep();
                Ok(OrgView::new(turn.end().await?, &caller).ok_or_else(Vec::new))
            }
        })
        .await
    }

    pub(in crate::service) async fn first_turn(
        &self,
        caller: &Caller,
        new: NewOrganization,
    ) -> Result<Refusable<Turn<'_>>> {
        if !caller.is_operator() {
            return Ok(Err(vec![Problem::forbidden(
                "Only an operator may create an organization.",
            )]));
        }
        let NewOrganization { slug, name, locale } = new;
        let taken = format!("The slug {} is taken. Choose another.", text::quote(&slug));
        let (id, revision) = (OrgId(Uuid::new_v4()), Revision::default());
        let mut organization = Organization { id, slug, name, locale, revision, created_at: now() };
        let problems = organization.check();
        if !problems.is_empty() {
            return Ok(Err(problems));
        }
        let turn = self.found(organization).await?;
        Ok(turn.ok_or_else(|| vec![Problem::new(ProblemCode::SlugTaken, taken).field("slug")]))
    }

    pub async fn update_organization(
        &self,
        caller: &Caller,
        id: OrgId,
        change: OrganizationChange,
    ) -> Result<Refusable<OrgView>> {
        let unseen = move || Ok(Err(vec![Lookup::Id(id).not_found().field("id")]));
        if self.view(caller, Lookup::Id(id)).await?.is_none() {
            return unseen();
        }
        let caller = caller.clone();
        self.transact(move |service| {
            let (caller, change) = (caller.clone(), change.clone());
            async move {
                let Some(mut turn) = service.take_turn(id).await? else { return unseen() };
                let Some(before) = OrgView::new(turn.snapshot.clone(), &caller) else {
                    return unseen();
                };
                let updated = update(&mut turn, &before, &caller, change).await?;
                let snapshot = turn.end().await?;
                Ok(updated.map(|()| before.at(snapshot)))
            }
        })
        .await
    }
}

async fn update(
    turn: &mut Turn<'_>,
    before: &OrgView,
    caller: &Caller,
    change: OrganizationChange,
) -> Result<Refusable<()>> {
    if !before.view().administers(None) {
        let message = "Only an ORG_ADMIN of the whole organization may change its name or locale.";
        return Ok(Err(vec![Problem::forbidden(message)]));
    }
    let mut next = Snapshot::clone(&turn.snapshot);
    let organization = &mut next.organization;
    organization.name = change.name.unwrap_or_else(|| organization.name.clone());
    organization.locale = change.locale.unwrap_or_else(|| organization.locale.clone());
    let problems = organization.check();
    if !problems.is_empty() {
        return Ok(Err(problems));
    }
    if organization.locale != before.organization().locale {
        next.tree = plant(organization, next.tree.nodes().cloned().collect()).await?;
    }
    if next.organization != *before.organization() {
        let note = turn.note(caller, None).await?;
        turn.record(next, &note).await?;
    }
    Ok(Ok(()))
}
