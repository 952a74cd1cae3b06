//! What the holder of an invitation's secret can do: see what it is for, and accept it.

use std::sync::Arc;

use chrono::{DateTime, Utc};

use super::{
    grants::{GrantOutcome, find_equal},
    offer::Offer,
    profiles::update_profile,
};
use crate::{
    domain::{
        Denied, Grant, Invitation, Organization, Problem, Rights, SecretHash, View,
        audit::{AuditEntry, Cause},
    },
    messages::Message,
    service::{
        Caller, Identity, Lookup, OrgView, Refusable, Result, Service,
        snapshot::Snapshot,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// What an invitation is for. It shows no more than its grant would, apart from its maker's name.
pub struct InvitationPreview {
    pub organization: Organization,
    pub invitation: Invitation,
    /// `None` for the whole organization, and for a node that the role does not see.
    pub node_name: Option<String>,
    pub maker_name: Option<String>,
    pub grant_expires_at: Option<DateTime<Utc>>,
}

impl Service {
    /// `None` unless the caller can accept the invitation, or has.
    pub async fn preview_invitation(
        &self,
        caller: &Caller,
        secret: &str,
    ) -> Result<Option<InvitationPreview>> {
        let identity = require_person(caller)?;
        let found = self.store.find_invitation_by_hash(&SecretHash::of(secret)).await?;
        let Some(invitation) = found else { return Ok(None) };
        let Some(org) = self.current_snapshot(Lookup::Id(invitation.organization)).await? else {
            return Ok(None);
        };
        let accepted = find_given_grant(&invitation, &org, identity).map(|grant| grant.expires_at);
        let open = || self.find_limits(&invitation, &org).map(|limits| limits.expires_at);
        let Some(grant_expires_at) = accepted.or_else(open) else { return Ok(None) };

        let (role, node_id) = (invitation.role, invitation.node_id);
        let view = View::new(org.tree.clone(), Rights::from_roles([(role, node_id, 0)]));
        let maker = self.store.load_user(org.organization.id, invitation.maker_id).await?;
        Ok(Some(InvitationPreview {
            organization: org.organization.clone(),
            node_name: node_id.and_then(|id| Some(view.get(id)?.display_name().into())),
            maker_name: maker.and_then(|maker| maker.user.profile.name),
            grant_expires_at,
            invitation,
        }))
    }

    pub async fn accept_invitation(
        &self,
        caller: &Caller,
        secret: &str,
    ) -> Result<Refusable<GrantOutcome>> {
        let identity = match require_person(caller) {
            Ok(identity) => identity.clone(),
            Err(denied) => return Ok(Err(vec![denied.into()])),
        };
        let hash = SecretHash::of(secret);
        let Some(found) = self.store.find_invitation_by_hash(&hash).await? else {
            return Ok(Err(vec![not_valid()]));
        };
        self.write(caller, Lookup::Id(found.organization), Accept { hash, identity }).await
    }
}

struct Accept {
    hash: SecretHash,
    identity: Arc<Identity>,
}

impl WriteOperation for Accept {
    type Output = GrantOutcome;

    const NEEDS_GRANT: bool = false;

    fn not_found(&self, _: &Lookup) -> Problem {
        not_valid()
    }

    /// The invitation is read again under the organization's lock, so only one of two can accept it.
    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<GrantOutcome>> {
        let found = tx.db.find_invitation_by_hash(&self.hash).await?;
        let Some(invitation) = found.filter(|found| found.organization == org.organization().id)
        else {
            return Ok(Err(vec![not_valid()]));
        };
        if let Some(grant) = find_given_grant(&invitation, &org.snapshot, &self.identity) {
            return GrantOutcome::load(tx, org, grant).await.map(Ok);
        }
        let Some(limits) = tx.service.find_limits(&invitation, &org.snapshot) else {
            return Ok(Err(vec![not_valid()]));
        };
        let offer = Offer { given: invitation.scoped_role(), limits };
        let subject = self.identity.subject.clone();
        let (new, rows_read) = offer.to_grant(tx, subject, Some(invitation.maker_id)).await?;
        let existing = find_equal(org, &new);
        let grant = existing.unwrap_or(&new);
        update_profile(&tx.db, invitation.organization, grant.user_id, &self.identity.profile)
            .await?;
        tx.db.mark_accepted(invitation.id, grant.id).await?;
        if existing.is_some() {
            let entry = AuditEntry::invitation_revoked(&invitation, Some(grant.user_id));
            tx.log(vec![entry.with_cause(Cause::AlreadyGranted)]).await?;
            tx.commit_on_finish();
        } else {
            tx.give_and_record_grant(grant, Some(invitation.id)).await?;
        }
        let org = OrgView::new(tx.snapshot.clone(), tx.caller.rights(&tx.snapshot.grants));
        Ok(Ok(GrantOutcome { rows_read, ..GrantOutcome::load(tx, &org, grant).await? }))
    }
}

/// The grant that the invitation gave, if this user has it.
fn find_given_grant<'a>(
    invitation: &Invitation,
    org: &'a Snapshot,
    user: &Identity,
) -> Option<&'a Grant> {
    org.grants
        .of_subject(&user.subject, Utc::now())
        .find(|grant| Some(grant.id) == invitation.grant_id)
}

fn require_person(caller: &Caller) -> std::result::Result<&Arc<Identity>, Denied> {
    match caller {
        Caller::User(identity) => Ok(identity),
        _ => Err(Denied(Message::InvitationNeedsPerson)),
    }
}

/// The same whatever the reason, and without the secret.
fn not_valid() -> Problem {
    Problem::not_found("secret", Message::InvitationInvalid)
}
