//! Taking back a revision. Its events are read under the lock, so that an erasure cannot come between,
//! and the changes are then a [`Batch`] like any other.

use std::{collections::HashSet, sync::Arc};

use chrono::Utc;

use super::{WriteOperation, transaction::WriteTx};
use crate::{
    domain::{
        NodeId, Permission, Problem,
        events::Event,
        revert::{self, RevertContext},
    },
    messages::Message,
    service::{Batch, OrgView, Outcome, Refusable, Result},
};

pub struct RevertRevision {
    pub revision: i32,
    pub reason: Option<String>,
    pub dry_run: bool,
}

impl WriteOperation for RevertRevision {
    /// No problem has an `index`, since the caller sent no list.
    type Output = Outcome;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        org.rights().require_anywhere(Permission::Update)?;
        let (number, latest) = (self.revision, org.organization().revision.number);
        match (0..=latest).contains(&number) {
            true => Ok(()),
            false => {
                Err(Problem::not_found("revision", Message::RevisionNotFound { number, latest }))
            }
        }
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<Outcome>> {
        let (id, revision) = (org.organization().id, self.revision);
        let events = self.load_events(tx).await?;
        let transitions: Vec<_> = events.iter().map(|event| &event.transition).collect();
        let deleted = transitions.iter().filter(|transition| transition.after.is_none());
        let makers = deleted.filter_map(|transition| transition.before.as_ref()?.node.created_by);
        let actor = events.first().and_then(|event| event.info.actor.as_ref());
        let context = RevertContext {
            revision,
            tree: &org.snapshot.tree,
            view: org.view(),
            is_own: actor.is_some_and(|actor| tx.caller.subject() == Some(&actor.subject)),
            with_access: find_nodes_with_access(tx).await?,
            known_makers: tx.db.load_users(id, makers.collect()).await?.into_keys().collect(),
        };
        let (planned, rows_read) = (revert::plan(&transitions, &context), events.len());
        drop(events);
        let planned = match planned {
            Ok(planned) => planned,
            Err(problems) => return Ok(Ok(Outcome { rows_read, ..Outcome::refused(problems) })),
        };

        let reason =
            self.reason.clone().unwrap_or_else(|| format!("Revert of revision {revision}"));
        let batch = Batch {
            changes: planned.changes.into(),
            reason: Some(reason),
            dry_run: self.dry_run,
            ..Batch::default()
        };
        let mut outcome = batch.run(tx, org).await?;
        outcome.warnings.extend(planned.warning.filter(|_| outcome.errors.is_empty()));
        outcome
            .errors
            .iter_mut()
            .chain(&mut outcome.warnings)
            .for_each(|problem| problem.index = None);
        Ok(Ok(Outcome { rows_read, ..outcome }))
    }
}

impl RevertRevision {
    async fn load_events(&self, tx: &WriteTx) -> Result<Vec<Arc<Event>>> {
        let mut events = Vec::<Arc<Event>>::new();
        loop {
            let after = (self.revision, events.last().map_or(-1, |last| last.ordinal));
            let page = tx.db.load_events(tx.snapshot.organization.id, after, self.revision).await?;
            events.extend(page.events);
            if !page.may_have_more {
                return Ok(events);
            }
        }
    }
}

async fn find_nodes_with_access(tx: &WriteTx) -> Result<HashSet<NodeId>> {
    let (now, org) = (Utc::now(), &tx.snapshot);
    let invitations = tx.db.load_open_invitations(org.organization.id).await?.into_iter();
    let invited = invitations.filter(|open| now < open.expires_at).filter_map(|open| open.node_id);
    Ok(org.grants.in_force(now).filter_map(|grant| grant.node_id).chain(invited).collect())
}
