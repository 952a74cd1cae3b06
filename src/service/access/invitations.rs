//! Making, listing and revoking invitations. None of that makes a revision.

use chrono::{DateTime, SubsecRound, Utc};
use uuid::Uuid;

use super::offer::{Offer, new_secret};
use crate::{
    domain::{
        self, AccessSecret, GiverLimits, Invitation, InvitationId, Permission, Problem, ScopedRole,
        SecretKind, audit::AuditEntry, text,
    },
    messages::Message,
    service::{
        Caller, Error, Lookup, OrgView, Refusable, Result, Service, poll_off_worker,
        snapshot::Snapshot,
        write::{WriteOperation, transaction::WriteTx},
    },
};

const MAX_OPEN_INVITATIONS: usize = 10_000;

/// Invitations that were made or revoked.
pub struct InvitationsOutcome {
    pub org: OrgView,
    pub invitations: Vec<(Invitation, Option<AccessSecret>)>,
    /// The invitations that were read for it.
    pub rows_read: usize,
}

impl Service {
    /// Those that the caller manages and that can still be accepted, the first to end first. Also
    /// gives the number that were read.
    pub async fn list_invitations(&self, org: &OrgView) -> Result<(Vec<Invitation>, usize)> {
        let view = org.today().view();
        view.rights().require_anywhere(Permission::ManageAccess)?;
        poll_off_worker(async {
            let mut open = self.store.load_open_invitations(org.organization().id).await?;
            let rows_read = open.len();
            open.retain(|invitation| {
                view.allows(Permission::ManageAccess, invitation.node_id)
                    && self.find_limits(invitation, &org.live).is_some()
            });
            open.sort_by_key(|invitation| (invitation.expires_at, invitation.id));
            Ok((open, rows_read))
        })
        .await
    }

    pub async fn revoke_invitation(
        &self,
        caller: &Caller,
        id: InvitationId,
    ) -> Result<Refusable<InvitationsOutcome>> {
        match self.store.find_invitation(id).await? {
            Some(found) => {
                self.write(caller, Lookup::Id(found.organization), RevokeInvitation(id)).await
            }
            None => Ok(Err(vec![invitation_not_found(id)])),
        }
    }

    /// What the invitation's grant would inherit. `None` unless it can be accepted now.
    pub(super) fn find_limits(
        &self,
        invitation: &Invitation,
        org: &Snapshot,
    ) -> Option<GiverLimits> {
        let now = Utc::now();
        let by_operator = invitation.by_operator && self.is_operator(&invitation.maker_subject);
        let is_open = invitation.grant_id.is_none() && now < invitation.expires_at;
        is_open.then(|| invitation.limits((&org.tree, &org.grants), by_operator, now)).flatten()
    }
}

pub struct NewInvitation {
    pub given: ScopedRole,
    pub note: Option<String>,
    pub expires_at: Option<DateTime<Utc>>,
}

/// Makes all of them or none. Each problem has its invitation's `index`.
pub struct CreateInvitations(pub Vec<NewInvitation>);

impl NewInvitation {
    /// Gives its note and its end.
    fn check(
        &self,
        caller: &Caller,
        org: &OrgView,
        now: DateTime<Utc>,
    ) -> std::result::Result<(Option<String>, DateTime<Utc>), Problem> {
        Offer::from_caller(caller, org, self.given, None)?;
        let note = self.note.as_deref().map(text::clean).filter(|note| !note.is_empty());
        text::check_single_line("note", note.as_deref().unwrap_or_default())?;
        Ok((note, domain::choose_invitation_expiry(self.expires_at, now)?))
    }
}

impl WriteOperation for CreateInvitations {
    type Output = InvitationsOutcome;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        Ok(org.rights().require_anywhere(Permission::ManageAccess)?)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<Self::Output>> {
        let (Some(maker_id), Some(subject)) = (tx.actor().await?, tx.caller.subject()) else {
            return Err(Error::internal("a command tried to make an invitation"));
        };
        let now = Utc::now().trunc_subsecs(6);
        let (mut invitations, mut problems) = (Vec::new(), Vec::new());
        for (index, new) in self.0.iter().enumerate() {
            match new.check(&tx.caller, org, now) {
                Err(problem) => problems.push(problem.with_index(index)),
                Ok((note, expires_at)) => invitations.push(Invitation {
                    id: InvitationId(Uuid::new_v4()),
                    organization: org.organization().id,
                    role: new.given.role,
                    node_id: new.given.node_id,
                    with_affiliates: new.given.with_affiliates,
                    note,
                    expires_at,
                    maker_id,
                    maker_subject: subject.into(),
                    by_operator: tx.caller.is_operator(),
                    grant_id: None,
                }),
            }
        }
        if !problems.is_empty() {
            return Ok(Err(problems));
        }
        let open = tx.delete_expired_invitations().await?.len();
        if open + invitations.len() > MAX_OPEN_INVITATIONS {
            return Err(Error::limit(Message::TooManyInvitations { limit: MAX_OPEN_INVITATIONS }));
        }
        let entries = invitations.iter().map(AuditEntry::invitation_created).collect();
        let (mut rows, mut secrets) = (Vec::new(), Vec::new());
        for invitation in invitations {
            let secret = new_secret(SecretKind::Invitation)?;
            rows.push((invitation, secret.hash()));
            secrets.push(Some(secret));
        }
        tx.db.insert_invitations(&rows).await?;
        tx.log(entries).await?;
        tx.commit_on_finish();
        let invitations = rows.into_iter().map(|(invitation, _)| invitation).zip(secrets).collect();
        Ok(Ok(InvitationsOutcome {
            org: org.after_write(tx.snapshot.clone()),
            invitations,
            rows_read: open,
        }))
    }
}

struct RevokeInvitation(InvitationId);

impl WriteOperation for RevokeInvitation {
    type Output = InvitationsOutcome;

    fn not_found(&self, _: &Lookup) -> Problem {
        invitation_not_found(self.0)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<Self::Output>> {
        let found = tx.db.find_invitation(self.0).await?.filter(|invitation| {
            invitation.organization == org.organization().id
                && org.view().allows(Permission::ManageAccess, invitation.node_id)
                && tx.service.find_limits(invitation, &org.snapshot).is_some()
        });
        let Some(invitation) = found else { return Ok(Err(vec![invitation_not_found(self.0)])) };
        let entry = AuditEntry::invitation_revoked(&invitation, tx.actor().await?);
        tx.revoke_invitations(vec![(invitation.id, entry)]).await?;
        tx.commit_on_finish();
        let org = org.after_write(tx.snapshot.clone());
        Ok(Ok(InvitationsOutcome { org, invitations: vec![(invitation, None)], rows_read: 0 }))
    }
}

fn invitation_not_found(id: InvitationId) -> Problem {
    Problem::not_found("id", Message::InvitationNotFound { id: id.0 })
}
