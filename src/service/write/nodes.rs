//! Changing nodes. A single mutation, a batch, a dry run and a repair are all one [`Batch`].

use std::{collections::HashMap, sync::Arc};

use super::transaction::WriteTx;
use crate::{
    domain::{
        self, BatchContext, BatchResult, Change, Diff, NodeId, OrgId, Permission, Problem,
        ProblemCode, integrity, rules,
    },
    service::{Caller, Error, Lookup, OrgView, Result, Service, run_blocking},
};

const MAX_REASON_LENGTH: usize = 2_000;

#[derive(Clone, Default)]
pub struct Batch {
    pub changes: Arc<[Change]>,
    pub expected_revision: Option<i32>,
    pub reason: Option<String>,
    pub dry_run: bool,
}

#[derive(Default)]
pub struct Outcome {
    /// The organization after the changes, if they were applied.
    pub applied: Option<OrgView>,
    /// The organization as it would be, after a dry run that was not refused.
    pub preview: Option<OrgView>,
    pub diffs: Vec<Diff>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// The positions of the changes that fail only because another does.
    pub blocked: Vec<usize>,
}

impl Outcome {
    pub fn refused(errors: Vec<Problem>) -> Self {
        Self { errors, ..Self::default() }
    }
}

impl Service {
    pub async fn change(&self, caller: &Caller, lookup: Lookup, batch: Batch) -> Result<Outcome> {
        let not_found = || Outcome::refused(vec![lookup.not_found()]);
        // Looking first keeps strangers out of the queue for the lock.
        let Some(org) = self.view(caller, lookup.clone()).await? else { return Ok(not_found()) };
        let id = org.organization().id;
        let (writer, changes) = (caller.clone(), batch.changes.clone());
        let outcome = self.spawn_with_retries(move |service| {
            let (caller, batch) = (writer.clone(), batch.clone());
            async move {
                let Some(tx) = service.begin_write(id).await? else { return Ok(None) };
                service.change_in(tx, &caller, batch).await
            }
        });
        let Some(mut outcome) = outcome.await? else { return Ok(not_found()) };
        self.explain_foreign_parents(caller, id, &changes, &mut outcome.errors).await?;
        Ok(outcome)
    }

    /// Makes the paths and depths of the stored rows follow their parents.
    pub async fn repair(&self, caller: &Caller, org: &OrgView) -> Result<Outcome> {
        let changes = integrity::repairs(&org.snapshot.tree).into();
        let batch = Batch { changes, reason: Some("Repair".into()), ..Batch::default() };
        self.change(caller, Lookup::Id(org.organization().id), batch).await
    }

    /// Judges the batch, stores it unless it is refused or a dry run, and ends the turn.
    /// `None` if the caller has lost its last grant while waiting.
    pub(in crate::service) async fn change_in(
        &self,
        mut tx: WriteTx<'_>,
        caller: &Caller,
        batch: Batch,
    ) -> Result<Option<Outcome>> {
        let Some(before) = OrgView::for_caller(tx.snapshot.clone(), caller) else {
            return tx.finish().await.map(|_| None);
        };
        let meta = tx.revision_meta(caller, batch.reason.clone()).await?;
        let result = match batch.check(&before) {
            Err(problem) => BatchResult::refusal(problem),
            Ok(()) => {
                let tree = tx.snapshot.tree.clone();
                let creates = batch.changes.iter().filter(|c| matches!(c, Change::Create { .. }));
                let new_ids: Vec<_> = creates.filter_map(Change::node).collect();
                let deletes = batch.changes.iter().filter(|c| matches!(c, Change::Delete { .. }));
                let old_ids: Vec<_> = deletes.filter_map(Change::node).collect();
                let id = before.organization().id;
                let context = BatchContext {
                    rights: before.rights().clone(),
                    actor: meta.actor,
                    now: meta.time,
                    taken_ids: tx.transaction.taken_ids(&new_ids).await?,
                    with_activities: tx.transaction.with_activities(id, &old_ids).await?,
                };
                run_blocking(move || domain::validate_batch(&tree, &batch.changes, &context))
                    .await?
            }
        };
        let BatchResult { tree, diffs, errors, warnings, blocked } = result;
        let mut outcome = Outcome { diffs, errors, warnings, blocked, ..Outcome::default() };
        let limit = self.settings.max_nodes;
        match tree {
            Some(tree) if tree.len() > limit.max(tx.snapshot.tree.len()) => {
                return Err(Error::limit(format!(
                    "An organization may have {limit} nodes. Delete some, or have the operator raise \
                     ORGTREE_MAX_NODES."
                )));
            }
            Some(tree) if !batch.dry_run => {
                if !outcome.diffs.is_empty() {
                    tx.record_nodes(tree, &outcome.diffs, &meta).await?;
                }
                outcome.applied = Some(before.after_write(tx.finish().await?));
            }
            tree => {
                outcome.preview = tree.map(|tree| before.preview(tree));
                tx.finish().await?;
            }
        }
        Ok(Some(outcome))
    }

    /// A draft knows one tree, so it finds no parent in another. A caller who may see that parent
    /// is told the real reason.
    async fn explain_foreign_parents(
        &self,
        caller: &Caller,
        organization: OrgId,
        changes: &[Change],
        errors: &mut [Problem],
    ) -> Result<()> {
        let missing_parent = |problem: &Problem| -> Option<NodeId> {
            let missing =
                problem.code == ProblemCode::NotFound && problem.field == Some("parentId");
            changes.get(problem.index.filter(|_| missing)?)?.new_parent()
        };
        let lookups: Vec<_> = errors.iter().filter_map(missing_parent).map(Lookup::Node).collect();
        let mut views = HashMap::new();
        let mut org_rows = HashMap::new();
        for lookups in lookups.chunks(1_000) {
            org_rows.extend(self.org_rows.load_many(lookups.to_vec()).await?);
        }
        for problem in errors {
            let Some(parent) = missing_parent(problem) else { continue };
            let Some(org_row) = org_rows.get(&Lookup::Node(parent)) else { continue };
            let other = org_row.organization.id;
            if let std::collections::hash_map::Entry::Vacant(entry) = views.entry(other) {
                entry.insert(self.view(caller, Lookup::Id(other)).await?);
            }
            if views[&other].as_ref().is_some_and(|org| org.view().get(parent).is_some())
                && let Err(foreign) = rules::no_cross_organization_parent(organization, other)
            {
                *problem = Problem { node_id: problem.node_id, index: problem.index, ..foreign };
            }
        }
        Ok(())
    }
}

impl Batch {
    fn check(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        if self.changes.is_empty() {
            org.rights().require_anywhere(Permission::Update)?;
        }
        let reason = self.reason.as_deref().unwrap_or_default();
        if reason.contains('\0') || reason.chars().count() > MAX_REASON_LENGTH {
            let message =
                format!("Give a reason of at most {MAX_REASON_LENGTH} characters, without NUL.");
            return Err(Problem::invalid("reason", message));
        }
        let revision = org.organization().revision.number;
        match self.expected_revision {
            Some(expected) if expected != revision => {
                let message = format!(
                    "The organization is at revision {revision}, not at {expected}. Read it again and retry."
                );
                Err(Problem::new(ProblemCode::Stale, message).with_field("expectedRevision"))
            }
            _ => Ok(()),
        }
    }
}
