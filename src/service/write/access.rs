//! How a transaction gives and takes away access. Each step adds its entries to the audit log.

use std::sync::Arc;

use chrono::{DateTime, TimeDelta, Utc};
use uuid::Uuid;

use super::transaction::WriteTx;
use crate::{
    domain::{
        Grant, GrantId, Invitation, InvitationId, UserId,
        audit::{AuditEntry, AuditPosition, Cause, LoggedEntry},
    },
    service::{Caller, Result, snapshot::Snapshot},
};

impl WriteTx {
    /// Stores a grant or a key, and records that as a revision.
    pub(in crate::service) async fn give_and_record_grant(
        &mut self,
        grant: &Grant,
        invitation: Option<InvitationId>,
    ) -> Result<()> {
        let mut next = self.next_snapshot();
        self.db.insert_grant(next.organization.id, grant).await?;
        next.grants = Arc::new(next.grants.with_changes(&[], [grant.clone()]));
        let mut entry = AuditEntry::grant_created(grant);
        if let Some(id) = invitation {
            entry = entry.with_cause(Cause::Invitation).with_detail("invitationId", id.to_string());
        }
        self.log(vec![entry]).await?;
        let meta = self.revision_meta(None).await?;
        self.record(next, &meta, Some(&[grant.id])).await
    }

    /// Deletes grants and keys from the database and from `next`, which the caller must then record.
    /// `describe` gives the entry of one that has not expired.
    pub(in crate::service) async fn revoke_grants(
        &self,
        next: &mut Snapshot,
        grants: Vec<&Grant>,
        describe: impl Fn(&Grant) -> AuditEntry,
    ) -> Result<Vec<GrantId>> {
        let (ids, now): (Vec<_>, _) = (grants.iter().map(|grant| grant.id).collect(), Utc::now());
        if !ids.is_empty() {
            self.db.delete_grants(&ids).await?;
            next.grants = Arc::new(next.grants.with_changes(&ids, []));
            let to_entry = |grant: &Grant| match grant.is_in_force(now) {
                true => describe(grant),
                false => AuditEntry::grant_expired(grant),
            };
            self.log(grants.into_iter().map(to_entry).collect()).await?;
        }
        Ok(ids)
    }

    pub(in crate::service) async fn revoke_invitations(
        &self,
        revoked: Vec<(InvitationId, AuditEntry)>,
    ) -> Result<u64> {
        let (ids, entries) = revoked.into_iter().unzip();
        self.log(entries).await?;
        Ok(self.db.delete_invitations(ids).await?)
    }

    /// Gives the open invitations that are left.
    pub(in crate::service) async fn delete_expired_invitations(&self) -> Result<Vec<Invitation>> {
        let (mut open, now) =
            (self.db.load_open_invitations(self.snapshot.organization.id).await?, Utc::now());
        let expired = open.extract_if(.., |invitation| invitation.expires_at <= now);
        self.db.delete_invitations(expired.map(|invitation| invitation.id).collect()).await?;
        Ok(open)
    }

    /// Revokes the invitations that are void now or in `next`, so that no later change revives one.
    pub(super) async fn revoke_void_invitations(
        &self,
        next: &Snapshot,
        actor: Option<UserId>,
    ) -> Result<()> {
        let now = Utc::now();
        let to_entry = |invitation: Invitation| {
            // Servers may know different operators, so a former one's invitation is only refused.
            let is_void_in = |org: &Snapshot| {
                invitation.limits((&org.tree, &org.grants), invitation.by_operator, now).is_none()
            };
            let was_void = is_void_in(&self.snapshot);
            let entry = AuditEntry::invitation_revoked(&invitation, actor.filter(|_| !was_void));
            let entry = match invitation.node_id.is_some_and(|id| next.tree.get(id).is_none()) {
                true => entry.with_deleted_node(&self.snapshot.tree),
                false => entry.with_cause(Cause::MakerLostAccess),
            };
            (was_void || is_void_in(next)).then_some((invitation.id, entry))
        };
        let open = self.delete_expired_invitations().await?;
        self.revoke_invitations(open.into_iter().filter_map(to_entry).collect()).await.map(drop)
    }

    /// Adds entries to the audit log, each later than all before it. This transaction's latest
    /// revision decides where their nodes lie, and so who may see them.
    pub(in crate::service) async fn log(&self, entries: Vec<AuditEntry>) -> Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        let Snapshot { organization, tree, .. } = &*self.snapshot;
        let (now, mut last) =
            (self.service.now(), self.db.find_last_audit_time(organization.id).await?);
        let just_after = |time: DateTime<Utc>| time.checked_add_signed(TimeDelta::microseconds(1));
        let place = |mut entry: AuditEntry| {
            if matches!(self.caller, Caller::Command) {
                entry.cause.get_or_insert(Cause::Command);
            }
            let position = entry.position_of_expiry().unwrap_or_else(|| {
                let time = last.and_then(just_after).map_or(now, |next| next.max(now));
                AuditPosition { time: *last.insert(time), id: Uuid::new_v4() }
            });
            LoggedEntry::new(position, entry, (organization.revision.number, tree))
        };
        let logged: Vec<_> = entries.into_iter().map(place).collect();
        Ok(self.db.insert_audit_entries(organization.id, &logged).await?)
    }
}
