//! Stores a source's activities without replacing any on a node where the caller may not record.

use crate::{
    domain::{OrgId, Permission, Problem, ProblemCode, View, activity::Activity},
    messages::{Message, quote},
    service::{OrgView, Refusable, Result, write::transaction::WriteTx},
    store::Transaction,
};

/// Each with its index in the caller's list.
type Activities = [(usize, Activity)];

pub(super) struct Ledger<'a> {
    db: &'a Transaction,
    organization: OrgId,
    source: &'a str,
    recordable: View,
}

impl<'a> Ledger<'a> {
    pub fn new(tx: &'a WriteTx, org: &OrgView, source: &'a str) -> Self {
        let recordable = org.view().restricted_to(Permission::RecordActivity);
        Self { db: &tx.db, organization: org.organization().id, source, recordable }
    }

    /// Gives how many were new or changed. After a refusal the transaction must be rolled back.
    pub async fn store(&self, activities: &Activities) -> Result<Refusable<u64>> {
        let upsert = |activities, may_change_node| {
            self.db.upsert_activities(self.organization, self.source, activities, may_change_node)
        };
        // This locks them all, so that what is read next stays true.
        let all = activities.iter().map(|(_, activity)| activity).collect();
        let changed = upsert(all, self.recordable.shows_every_node()).await?;
        match self.find_stored_elsewhere(activities).await? {
            (moved, taken) if taken.is_empty() => Ok(Ok(changed + upsert(moved, true).await?)),
            (_, taken) => Ok(Err(taken)),
        }
    }

    /// For a caller with a limited scope: those that are stored on another node in it, and a problem
    /// for each that is stored outside it.
    pub async fn find_stored_elsewhere<'b>(
        &self,
        activities: &'b Activities,
    ) -> Result<(Vec<&'b Activity>, Vec<Problem>)> {
        let (mut moved, mut taken) = (Vec::new(), Vec::new());
        if self.recordable.shows_every_node() {
            return Ok((moved, taken));
        }
        let ids: Vec<_> = activities.iter().map(|(_, given)| given.external_id.as_str()).collect();
        let stored = self.db.find_nodes_of_activities(self.organization, self.source, &ids).await?;
        for (index, activity) in activities {
            match stored.get(&activity.external_id).filter(|&&node| node != activity.node_id) {
                Some(&node) if self.recordable.has_in_scope(node) => moved.push(activity),
                Some(_) => {
                    let message = Message::ActivityIdTaken { id: quote(&activity.external_id) };
                    let problem = Problem::new(ProblemCode::ExternalIdTaken, message);
                    taken.push(problem.with_field("externalId").with_index(*index));
                }
                None => {}
            }
        }
        Ok((moved, taken))
    }
}
