//! What a grant, a key and an invitation have in common: someone gives a role on a node, and no more
//! than she holds, in scope, in time or of the past.

use std::ops::ControlFlow;

use chrono::{DateTime, Utc};
use uuid::Uuid;

use crate::{
    domain::{
        self, AccessSecret, Denied, GiverLimits, Grant, GrantId, HistoryLimitSearch, Permission,
        Problem, SECRET_BYTES, ScopedRole, SecretKind, UserId,
    },
    messages::Message,
    service::{Caller, Error, OrgView, Result, write::transaction::WriteTx},
};

/// A grant that may be given, and has no holder yet.
pub(super) struct Offer {
    pub given: ScopedRole,
    pub limits: GiverLimits,
}

impl Offer {
    /// Fails unless the caller manages access on the node, and may give any affiliates.
    pub fn from_caller(
        caller: &Caller,
        org: &OrgView,
        given: ScopedRole,
        expires_at: Option<DateTime<Utc>>,
    ) -> std::result::Result<Self, Problem> {
        let (now, node_id) = (Utc::now(), given.node_id);
        if let Some(id) = node_id.filter(|&id| org.view().get(id).is_none()) {
            return Err(Problem::node_not_found("nodeId", id));
        }
        let denied = || match given.with_affiliates
            && org.view().allows(Permission::ManageAccess, node_id)
        {
            true => Denied(Message::DeniedAffiliates).with_field("withAffiliates"),
            false => org.view().denial(Permission::ManageAccess, node_id).with_field("nodeId"),
        };
        let expires_at = expires_at.map(|time| domain::check_expiry(time, now)).transpose()?;
        let own = caller.own_grants(&org.snapshot.grants, now);
        let limits = match caller.is_operator() {
            true => GiverLimits::unlimited(expires_at),
            false => GiverLimits::from_grants(own, &org.snapshot.tree, given, expires_at)
                .ok_or_else(denied)?,
        };
        Ok(Self { given, limits })
    }

    /// The grant for this subject, not yet stored, and the number of events that were read for it.
    pub async fn to_grant(
        &self,
        tx: &WriteTx,
        subject: String,
        giver: Option<UserId>,
    ) -> Result<(Grant, usize)> {
        let (history_from, events_read) = self.find_history_limit(tx).await?;
        let grant = Grant {
            id: GrantId(Uuid::new_v4()),
            user_id: tx.db.find_or_create_user(&subject).await?,
            subject,
            role: self.given.role,
            node_id: self.given.node_id,
            with_affiliates: self.given.with_affiliates,
            history_from,
            expires_at: self.limits.expires_at,
            created_by: giver,
            key: None,
        };
        Ok((grant, events_read))
    }

    /// The first revision that the grant may show, and the number of events read to find it.
    async fn find_history_limit(&self, tx: &WriteTx) -> Result<(i32, usize)> {
        if !self.given.role.has(Permission::ReadHistory) {
            return Ok((0, 0));
        }
        let (giver, organization) = (&self.limits.history, &tx.snapshot.organization);
        let everywhere_from = giver.first_revision(&[]);
        let Some(node) = self.given.node_id.filter(|_| everywhere_from != Some(0)) else {
            return Ok((everywhere_from.unwrap_or(organization.revision.number), 0));
        };
        let (mut until, mut events_read) = (organization.revision.number, 0);
        let mut search = HistoryLimitSearch::new(giver, until);
        loop {
            let page = tx.db.load_node_events(organization.id, node, (0, until)).await?;
            events_read += page.events.len();
            for event in &page.events {
                let (revision, after) = (event.info.revision.number, &event.transition.after);
                let lineage = after.as_ref().map(|state| &state.lineage[..]);
                if let ControlFlow::Break(first) = search.step(revision, lineage) {
                    return Ok((first, events_read));
                }
                until = revision - 1;
            }
            if !page.may_have_more {
                return Ok((0, events_read));
            }
        }
    }
}

pub(super) fn new_secret(kind: SecretKind) -> Result<AccessSecret> {
    let mut random = [0; SECRET_BYTES];
    getrandom::fill(&mut random).map_err(Error::internal)?;
    Ok(AccessSecret::new(kind, random))
}
