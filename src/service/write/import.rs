//! Importing a listing. It is planned under the lock, so that it is compared with the very tree
//! that it changes, and is then a batch like any other.

use std::sync::Arc;

use uuid::Uuid;

use super::transaction::WriteTx;
use crate::{
    domain::{
        Permission, Problem, View,
        import::{self, DesiredTree, Effects},
    },
    service::{
        Batch, Caller, Lookup, NewOrganization, OrgView, Outcome, Refusable, Result, Service,
        run_blocking,
    },
};

#[derive(Clone)]
pub struct Destination {
    pub lookup: Lookup,
    /// Whether a slug that no organization has makes one.
    pub create: bool,
}

#[derive(Clone)]
pub struct Import {
    pub destination: Destination,
    pub desired: Arc<DesiredTree>,
    pub expected_revision: Option<i32>,
    pub dry_run: bool,
}

/// The problems have their lines as `index`.
#[derive(Default)]
pub struct Imported {
    pub applied: bool,
    pub revision: i32,
    pub effects: Effects,
    pub blocked: usize,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

impl OrgView {
    pub fn may_import(&self) -> std::result::Result<(), Problem> {
        Ok(self.rights().require_anywhere(Permission::Update)?)
    }
}

impl Service {
    pub async fn import(&self, caller: &Caller, import: Import) -> Result<Imported> {
        let caller = caller.clone();
        self.spawn_with_retries(move |service| {
            let (caller, import) = (caller.clone(), import.clone());
            async move {
                let not_found = import.destination.lookup.not_found();
                let imported = match service.begin_import(&caller, &import).await? {
                    Ok(tx) => service.import_in(tx, &caller, import).await?,
                    Err(errors) => Some(Imported { errors, ..Imported::default() }),
                };
                Ok(imported.unwrap_or(Imported { errors: vec![not_found], ..Imported::default() }))
            }
        })
        .await
    }

    async fn begin_import(
        &self,
        caller: &Caller,
        import: &Import,
    ) -> Result<Refusable<WriteTx<'_>>> {
        let Destination { lookup, create } = &import.destination;
        let not_found = || vec![lookup.not_found()];
        match (self.view(caller, lookup.clone()).await?, lookup) {
            (Some(org), _) => match org.may_import() {
                Ok(()) => Ok(self.begin_write(org.organization().id).await?.ok_or_else(not_found)),
                Err(problem) => Ok(Err(vec![problem])),
            },
            (None, Lookup::Slug(slug)) if *create => {
                let (slug, name) =
                    (slug.clone(), root_name(&import.desired).unwrap_or(slug).into());
                self.begin_new_organization(
                    caller,
                    NewOrganization { slug, name, locale: "nb".into() },
                )
                .await
            }
            (None, _) => Ok(Err(not_found())),
        }
    }

    async fn import_in(
        &self,
        tx: WriteTx<'_>,
        caller: &Caller,
        import: Import,
    ) -> Result<Option<Imported>> {
        let Import { desired, expected_revision, dry_run, .. } = import;
        let (snapshot, rights) = (tx.snapshot.clone(), tx.snapshot.grants.rights(caller));
        let revision = snapshot.organization.revision.number;
        let ids = desired.entries.iter().filter_map(|entry| entry.id);
        let foreign: Vec<_> = ids.filter(|&id| snapshot.tree.get(id).is_none()).collect();
        let taken = tx.transaction.taken_ids(&foreign).await?;
        let mut plan = run_blocking(move || {
            let view = View::new(snapshot.tree.clone(), rights);
            import::plan(&view, &desired, snapshot.organization.id, &taken, Uuid::new_v4())
        })
        .await?;

        let changes = std::mem::take(&mut plan.changes).into();
        let batch = Batch { changes, expected_revision, reason: Some("Import".into()), dry_run };
        let Some(outcome) = self.change_in(tx, caller, batch).await? else { return Ok(None) };
        let Outcome { applied, diffs, errors, warnings, blocked, .. } = outcome;
        let (errors, warnings, blocked) = plan.problems_by_line(errors, warnings, &blocked);
        Ok(Some(Imported {
            applied: applied.is_some(),
            revision: applied.map_or(revision, |org| org.organization().revision.number),
            effects: if errors.is_empty() {
                Effects::of(&diffs, &plan.listed)
            } else {
                Effects::default()
            },
            blocked,
            errors,
            warnings,
        }))
    }
}

/// A new organization is called what its root is, if that is a sound name.
fn root_name(desired: &DesiredTree) -> Option<&str> {
    use crate::domain::text;
    let root = desired.entries.iter().find(|entry| entry.parent == import::Parent::None)?;
    Some(root.name()).filter(|name| !text::is_blank(name) && text::single_line("", name).is_ok())
}
