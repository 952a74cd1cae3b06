//! Changes a source's activities. Every way to record or delete goes through here, so this is where
//! closed periods refuse, the caller's scope is kept to, and corrections leave their trace.
//!
//! A write first locks the stored activities that it names, in the order of their ids. Then it inserts
//! the new ones, in that order too. So two writers never wait for each other in a circle.

use std::collections::HashMap;

use chrono::NaiveDate;

use crate::{
    domain::{
        OrgId, Permission, Problem, ProblemCode, RecorderId, View,
        activity::{Activity, Recording},
        periods::ClosedDays,
    },
    messages::{Message, quote},
    service::{OrgView, Refusable, Result, write::transaction::WriteTx},
    store::LockedActivity,
};

/// How many stored activities are held in memory to be compared.
const COMPARED_AT_ONCE: usize = 10_000;

pub(super) struct Ledger<'a> {
    tx: &'a WriteTx,
    organization: OrgId,
    source: &'a str,
    recordable: View,
    /// These three have what the write would change, each with its index in the caller's list.
    new: Vec<(usize, &'a Activity)>,
    corrected: Vec<(usize, LockedActivity, &'a Activity)>,
    deleted: Vec<(Option<usize>, LockedActivity)>,
    /// For the ids that are stored outside the caller's scope.
    taken: Vec<Problem>,
}

impl<'a> Ledger<'a> {
    pub fn new(tx: &'a WriteTx, org: &OrgView, source: &'a str) -> Self {
        let (organization, recordable) =
            (org.organization().id, org.view().restricted_to(Permission::RecordActivity));
        let (new, corrected, deleted, taken) = Default::default();
        Self { tx, organization, source, recordable, new, corrected, deleted, taken }
    }

    /// Locks these activities, and notes those that are new or differ. Gives how many are unchanged.
    pub async fn plan_recording(&mut self, activities: &'a [(usize, Activity)]) -> Result<usize> {
        let (mut sorted, mut unchanged) = (Vec::from_iter(activities), 0);
        sorted.sort_unstable_by_key(|(_, given)| &given.external_id);
        for chunk in sorted.chunks(COMPARED_AT_ONCE) {
            let ids = chunk.iter().map(|(_, given)| given.external_id.as_str()).collect();
            let mut stored = self.lock(ids).await?;
            for &&(index, ref given) in chunk {
                match stored.remove(&given.external_id) {
                    None => self.new.push((index, given)),
                    Some(locked) if locked.stored.values == *given => unchanged += 1,
                    Some(locked) if self.may_change(&locked) => {
                        self.corrected.push((index, locked, given))
                    }
                    Some(_) => {
                        let message = Message::ActivityIdTaken { id: quote(&given.external_id) };
                        let problem = Problem::new(ProblemCode::ExternalIdTaken, message);
                        self.taken.push(problem.with_field("externalId").with_index(index));
                    }
                }
            }
        }
        Ok(unchanged)
    }

    /// Locks these activities, and notes those that are stored in the caller's scope. Gives their
    /// number. Each id comes with its index, if the caller has listed it.
    pub async fn plan_deletion(&mut self, ids: HashMap<&str, Option<usize>>) -> Result<usize> {
        for (id, locked) in self.lock(ids.keys().copied().collect()).await? {
            if self.may_change(&locked) {
                self.deleted.push((ids.get(id.as_str()).copied().flatten(), locked));
            }
        }
        self.deleted.sort_by_cached_key(|(_, locked)| locked.stored.values.external_id.clone());
        Ok(self.deleted.len())
    }

    /// Makes the planned changes, unless anything refuses them or it is a dry run. `problems` are those
    /// that have been found already. The transaction must then commit.
    pub async fn finish(self, mut problems: Vec<Problem>, dry_run: bool) -> Result<Refusable<()>> {
        problems.extend(self.taken.iter().cloned());
        if let Some(first_day) = self.find_first_changed_day() {
            let subject = self.tx.caller.subject().map(String::as_str);
            let (db, org) = (&self.tx.db, self.organization);
            let (closed, recorder) =
                db.load_closed_days_and_recorder(org, first_day, subject).await?;
            problems.extend(self.find_closed(&closed));
            if problems.is_empty() && !dry_run {
                self.write(recorder).await?;
            }
        }
        problems.sort_by_key(|problem| problem.index);
        Ok(if problems.is_empty() { Ok(()) } else { Err(problems) })
    }

    /// `None` if nothing would change.
    fn find_first_changed_day(&self) -> Option<NaiveDate> {
        let new = self.new.iter().map(|(_, given)| *given);
        let corrected =
            self.corrected.iter().flat_map(|(_, old, given)| [&old.stored.values, given]);
        let deleted = self.deleted.iter().map(|(_, old)| &old.stored.values);
        new.chain(corrected).chain(deleted).map(|activity| activity.occurred_on).min()
    }

    fn find_closed(&self, closed: &ClosedDays) -> Vec<Problem> {
        let mut problems = Vec::new();
        for &(index, given) in &self.new {
            let check = closed.check_recording(None, given);
            problems.extend(check.err().map(|problem| problem.with_index(index)));
        }
        for (index, locked, given) in &self.corrected {
            let check = closed.check_recording(Some(&locked.stored.values), given);
            problems.extend(check.err().map(|problem| problem.with_index(*index)));
        }
        for &(index, ref locked) in &self.deleted {
            let check = closed.check_change(&locked.stored.values);
            let field = index.map(|_| "externalIds");
            problems.extend(check.err().map(|problem| Problem { index, field, ..problem }));
        }
        problems
    }

    /// `recorder` is `None` for a command, and the first time that a user records.
    async fn write(&self, mut recorder: Option<RecorderId>) -> Result<()> {
        let (db, key) = (&self.tx.db, (self.organization, self.source));
        if recorder.is_none()
            && let Some(user) = self.tx.actor().await?
        {
            recorder = Some(db.insert_recorder(self.organization, user).await?);
        }
        let now = Recording { at: self.tx.service.now(), by: recorder };
        db.insert_activities(key, self.new.iter().map(|&(_, given)| given).collect(), now).await?;
        let corrected = self.corrected.iter();
        let corrected = corrected.map(|(_, old, given)| (old, *given, now.after(&old.stored)));
        db.correct_activities(&corrected.collect::<Vec<_>>()).await?;
        let deleted = self.deleted.iter().map(|(_, locked)| (locked, now.after(&locked.stored)));
        Ok(db.delete_activities(&deleted.collect::<Vec<_>>()).await?)
    }

    async fn lock(&self, ids: Vec<&str>) -> Result<HashMap<String, LockedActivity>> {
        let all = self.tx.db.lock_activities((self.organization, self.source), ids).await?;
        let with_id = |locked: LockedActivity| (locked.stored.values.external_id.clone(), locked);
        Ok(all.into_iter().map(with_id).collect())
    }

    fn may_change(&self, LockedActivity { stored, .. }: &LockedActivity) -> bool {
        self.recordable.shows_every_node() || self.recordable.has_in_scope(stored.values.node_id)
    }
}
