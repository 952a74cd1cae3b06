//! Changing nodes. A single mutation, a batch, a dry run and a repair are all one [`Batch`].

use std::{
    collections::{HashMap, HashSet, hash_map::Entry},
    sync::Arc,
};

use futures_util::future::try_join_all;

use super::{WriteOperation, transaction::WriteTx};
use crate::{
    domain::{
        self, BatchContext, BatchResult, Change, Diff, NodeId, Organization, Permission, Problem,
        ProblemCode, integrity, rules, text,
    },
    messages::Message,
    service::{Caller, Error, Lookup, OrgView, Refusable, Result, Service},
    store::{RevisionMeta, SpanEnd},
};

#[derive(Default)]
pub struct Batch {
    pub changes: Arc<[Change]>,
    pub expected_revision: Option<i32>,
    /// The revision that the changes were written for. They are refused if they alter a value that has
    /// been changed since.
    pub written_on: Option<i32>,
    pub reason: Option<String>,
    pub dry_run: bool,
}

#[derive(Default)]
pub struct Outcome {
    /// The organization after the changes, if they were applied.
    pub applied: Option<OrgView>,
    /// The organization as it would be, after a dry run that was not refused.
    pub preview: Option<OrgView>,
    /// Without the affiliations that the caller may not see.
    pub diffs: Vec<Diff>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// The indexes of the changes that fail only because another one does.
    pub blocked: Vec<usize>,
    /// What was read for it that the request did not bring: events, and a plan's changes.
    pub rows_read: usize,
}

impl Outcome {
    pub fn refused(errors: Vec<Problem>) -> Self {
        Self { errors, ..Self::default() }
    }

    /// The rows that were read or changed, as a measure of the work.
    pub fn row_count(&self) -> usize {
        self.rows_read + self.diffs.len()
    }
}

impl Service {
    pub async fn change_nodes(
        &self,
        caller: &Caller,
        lookup: Lookup,
        batch: Batch,
    ) -> Result<Outcome> {
        let changes = batch.changes.clone();
        let mut outcome =
            self.write(caller, lookup.clone(), batch).await?.unwrap_or_else(Outcome::refused);
        self.explain_foreign_nodes(caller, lookup, &changes, &mut outcome.errors).await?;
        Ok(outcome)
    }

    /// Logs the rows that the log lacks, and makes their paths and depths follow their parents.
    /// Returns the number of nodes that this was done to.
    pub async fn repair(&self, caller: &Caller, org: &OrgView) -> Result<usize> {
        let id = org.organization().id;
        let problems = self.check_integrity(org).await?.iter();
        let unlogged = problems.filter(|problem| problem.code == ProblemCode::UnloggedChange);
        let mut repaired: HashSet<_> = unlogged.filter_map(|problem| problem.node_id).collect();
        if !repaired.is_empty() {
            self.mark_written_outside(id).await?;
        }
        let Some(snapshot) = self.current_snapshot(Lookup::Id(id)).await? else { return Ok(0) };
        let changes = integrity::plan_repairs(&snapshot.tree).into();
        let batch = Batch { changes, reason: Some("Repair".into()), ..Batch::default() };
        let outcome = self.change_nodes(caller, Lookup::Id(id), batch).await?;
        repaired.extend(outcome.diffs.iter().map(|diff| diff.id));
        Ok(repaired.len())
    }

    /// Validation knows one tree, so it reports a parent or an affiliation in another organization as not
    /// found. If the caller may see that node, this gives the real reason instead.
    async fn explain_foreign_nodes(
        &self,
        caller: &Caller,
        lookup: Lookup,
        changes: &[Change],
        errors: &mut [Problem],
    ) -> Result<()> {
        let missing_node = |problem: &Problem| -> Option<NodeId> {
            let change =
                changes.get(problem.index.filter(|_| problem.code == ProblemCode::NotFound)?)?;
            match problem.field? {
                "parentId" | "intoId" => change.new_parent(),
                "affiliationId" => change.new_affiliation(),
                _ => None,
            }
        };
        let mut lookups: Vec<_> =
            errors.iter().filter_map(missing_node).map(Lookup::Node).collect();
        if lookups.is_empty() {
            return Ok(());
        }
        lookups.push(lookup.clone());
        let org_rows = lookups.iter().map(|lookup| self.revision_check.load(lookup.clone()));
        let org_rows: HashMap<_, _> = lookups.iter().zip(try_join_all(org_rows).await?).collect();
        let organization_of =
            |lookup: &Lookup| Some(org_rows.get(lookup)?.as_ref()?.organization.id);
        let Some(own) = organization_of(&lookup) else { return Ok(()) };

        let mut views = HashMap::new();
        for problem in errors {
            let Some(node) = missing_node(problem) else { continue };
            let Some(other) = organization_of(&Lookup::Node(node)) else { continue };
            if let Entry::Vacant(entry) = views.entry(other) {
                // Not `load_view`: the caller has not addressed this organization.
                let snapshot = self.current_snapshot(Lookup::Id(other)).await?;
                entry.insert(snapshot.and_then(|snapshot| OrgView::for_caller(snapshot, caller)));
            }
            let rule = match problem.field {
                Some("affiliationId") => rules::no_cross_organization_affiliation,
                _ => rules::no_cross_organization_parent,
            };
            if views[&other].as_ref().is_some_and(|org| org.view().get(node).is_some())
                && let Err(foreign) = rule(own, other)
            {
                (problem.code, problem.message) = (foreign.code, foreign.message);
            }
        }
        Ok(())
    }
}

impl WriteOperation for Batch {
    type Output = Outcome;

    /// Changes that break a rule give an `Outcome` with errors, since there may be warnings too.
    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<Outcome>> {
        if let Err(problem) = self.check(org) {
            return Ok(Ok(Outcome::refused(vec![problem])));
        }
        let meta = tx.revision_meta(self.reason.clone()).await?;
        let BatchResult { tree, diffs, errors, warnings, blocked } =
            self.validate(tx, org, &meta).await?;
        let (stale, rows_read) = self.find_stale_values(tx, &diffs).await?;
        if !stale.is_empty() {
            return Ok(Ok(Outcome { rows_read, ..Outcome::refused(stale) }));
        }
        let mut outcome =
            Outcome { diffs, errors, warnings, blocked, rows_read, ..Outcome::default() };
        let Some(tree) = tree else { return Ok(Ok(outcome)) };

        // A tree that is already past the limit may still be changed, as long as it does not grow.
        let limit = tx.service.max_nodes();
        if tree.len() > limit.max(org.size()) {
            return Err(Error::limit(Message::TooManyNodes { limit }));
        }
        let after = if self.dry_run {
            outcome.preview.insert(org.preview(tree))
        } else {
            if !outcome.diffs.is_empty() {
                tx.write_and_record_nodes(tree, &outcome.diffs, &meta).await?;
            }
            outcome.applied.insert(org.after_write(tx.snapshot.clone()))
        };
        let is_visible = |id| org.view().shows(id) || after.view().shows(id);
        outcome
            .diffs
            .iter_mut()
            .for_each(|diff| *diff = diff.with_visible_affiliations(is_visible));
        Ok(Ok(outcome))
    }
}

impl Batch {
    /// Applies it as a part of another operation. A refusal is then in the outcome too.
    pub(in crate::service) async fn run(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Outcome> {
        Ok(self.apply(tx, org).await?.unwrap_or_else(Outcome::refused))
    }

    /// Reads what the rules need from the database, and then applies them.
    async fn validate(
        &self,
        tx: &WriteTx,
        org: &OrgView,
        meta: &RevisionMeta,
    ) -> Result<BatchResult> {
        let created: Vec<_> = self.changes.iter().filter_map(Change::created_node).collect();
        let deleted: Vec<_> = self.changes.iter().filter_map(Change::deleted_node).collect();
        let context = BatchContext {
            rights: org.rights().clone(),
            grants: tx.snapshot.grants.clone(),
            actor: meta.actor,
            now: meta.time,
            taken_ids: tx.db.find_taken_ids(&created).await?,
            with_activities: tx
                .db
                .find_nodes_with_activities(org.organization().id, &deleted)
                .await?,
        };
        Ok(domain::validate_batch(&tx.snapshot.tree, &self.changes, &context))
    }

    /// Also gives the number of events that were read.
    async fn find_stale_values(
        &self,
        tx: &WriteTx,
        diffs: &[Diff],
    ) -> Result<(Vec<Problem>, usize)> {
        let Organization { id, revision, .. } = tx.snapshot.organization;
        let Some(then) =
            self.written_on.filter(|&then| then < revision.number && !diffs.is_empty())
        else {
            return Ok((Vec::new(), 0));
        };
        let earlier = tx.db.load_node_states(id, (then, revision.number), SpanEnd::First).await?;
        let earlier: HashMap<_, _> = earlier.into_iter().collect();
        Ok((domain::find_stale_values(&self.changes, diffs, &earlier), earlier.len()))
    }

    fn check(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        if self.changes.is_empty() {
            org.rights().require_anywhere(Permission::Update)?;
        }
        text::check_reason(self.reason.as_deref().unwrap_or_default())?;
        let revision = org.organization().revision.number;
        match self.expected_revision {
            Some(expected) if expected != revision => {
                let message = Message::RevisionStale { revision, expected };
                Err(Problem::new(ProblemCode::Stale, message).with_field("expectedRevision"))
            }
            _ => Ok(()),
        }
    }
}
