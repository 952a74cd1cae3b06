//! Creating and updating organizations.

use uuid::Uuid;

use super::{WriteOperation, WriteTarget, transaction::WriteTx};
use crate::{
    domain::{Denied, OrgId, Organization, Permission, Problem, ProblemCode, Revision, TimeZone},
    messages::{Message, quote},
    service::{Caller, Lookup, OrgView, Refusable, Result, Service, snapshot::build_tree},
};

pub struct NewOrganization {
    pub slug: String,
    pub name: String,
    pub locale: String,
    pub time_zone: String,
}

impl NewOrganization {
    pub(super) async fn insert_and_lock(
        &self,
        service: &Service,
        caller: &Caller,
    ) -> Result<Refusable<WriteTx>> {
        if !caller.is_operator() {
            return Ok(Err(vec![Denied(Message::OperatorsOnly).into()]));
        }
        let mut organization = Organization {
            id: OrgId(Uuid::new_v4()),
            slug: self.slug.clone(),
            name: self.name.clone(),
            locale: self.locale.clone(),
            time_zone: TimeZone::default(),
            revision: Revision::default(),
            created_at: service.now(),
            last_erasure: 0,
        };
        let problems = organization.clean_and_check(Some(&self.time_zone));
        if !problems.is_empty() {
            return Ok(Err(problems));
        }
        let tx = WriteTx::begin_with_insert(service, caller, organization).await?;
        Ok(tx.ok_or_else(|| {
            let message = Message::SlugTaken { slug: quote(&self.slug) };
            vec![Problem::new(ProblemCode::SlugTaken, message).with_field("slug")]
        }))
    }
}

impl Service {
    pub async fn create_organization(
        &self,
        caller: &Caller,
        new: NewOrganization,
    ) -> Result<Refusable<OrgView>> {
        self.write(caller, WriteTarget::New(new), CommitEmpty).await
    }
}

/// Commits a new organization at revision 0, with nothing in it.
struct CommitEmpty;

impl WriteOperation for CommitEmpty {
    type Output = OrgView;

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<OrgView>> {
        tx.commit_on_finish();
        Ok(Ok(org.after_write(tx.snapshot.clone())))
    }
}

/// `None` keeps a value.
pub struct UpdateOrganization {
    pub name: Option<String>,
    pub locale: Option<String>,
    pub time_zone: Option<String>,
}

impl WriteOperation for UpdateOrganization {
    type Output = OrgView;

    fn not_found(&self, lookup: &Lookup) -> Problem {
        lookup.not_found().with_field("id")
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<OrgView>> {
        if let Err(denied) = org.view().require(Permission::Update, None) {
            return Ok(Err(vec![denied.into()]));
        }
        let (before, mut next) = (org.organization(), tx.next_snapshot());
        next.organization.name.clone_from(self.name.as_ref().unwrap_or(&before.name));
        next.organization.locale.clone_from(self.locale.as_ref().unwrap_or(&before.locale));
        let problems = next.organization.clean_and_check(self.time_zone.as_deref());
        if !problems.is_empty() {
            return Ok(Err(problems));
        }
        // The locale decides the order of siblings.
        if next.organization.locale != before.locale {
            next.tree = build_tree(&next.organization, next.tree.nodes().cloned());
        }
        if next.organization != *before {
            let meta = tx.revision_meta(None).await?;
            tx.record(next, &meta, Some(&[])).await?;
        }
        Ok(Ok(org.after_write(tx.snapshot.clone())))
    }
}
