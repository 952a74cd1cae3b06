//! Giving and revoking grants. A key is revoked as a grant is.

use chrono::{DateTime, Utc};

use super::{
    grant_list::{GrantEntry, load_entries},
    offer::Offer,
};
use crate::{
    domain::{
        Grant, GrantId, Permission, Problem, ScopedRole, UserKind, audit::AuditEntry, rules, text,
        warnings,
    },
    messages::Message,
    service::{
        Caller, Error, Lookup, OrgView, Refusable, Result, Service,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// A grant or a key that was given or revoked.
pub struct GrantOutcome {
    pub org: OrgView,
    pub entry: GrantEntry,
    pub warnings: Vec<Problem>,
    /// The events that were read for it.
    pub rows_read: usize,
}

impl GrantOutcome {
    /// `org` is the caller's view from before the write.
    pub(super) async fn load(tx: &WriteTx, org: &OrgView, grant: &Grant) -> Result<Self> {
        let entry = load_entries(&tx.db, org, &[grant]).await?.pop();
        let entry = entry.ok_or_else(|| Error::internal("a grant has no user"))?;
        Ok(Self {
            org: org.after_write(tx.snapshot.clone()),
            entry,
            warnings: Vec::new(),
            rows_read: 0,
        })
    }
}

/// Nothing changes if the subject already has a grant with the same terms.
pub struct GiveGrant {
    pub subject: String,
    pub given: ScopedRole,
    pub expires_at: Option<DateTime<Utc>>,
}

impl WriteOperation for GiveGrant {
    type Output = GrantOutcome;

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<GrantOutcome>> {
        let offer = check_subject(&self.subject)
            .and_then(|()| Offer::from_caller(&tx.caller, org, self.given, self.expires_at));
        let offer = match offer {
            Ok(offer) => offer,
            Err(problem) => return Ok(Err(vec![problem])),
        };
        let (mut grant, rows_read) =
            offer.to_grant(tx, self.subject.clone(), tx.actor().await?).await?;
        match find_equal(org, &grant) {
            Some(existing) => grant = existing.clone(),
            None => tx.give_and_record_grant(&grant, None).await?,
        }
        let warnings = warnings::subject_unlikely(&self.subject).into_iter().collect();
        Ok(Ok(GrantOutcome { warnings, rows_read, ..GrantOutcome::load(tx, org, &grant).await? }))
    }
}

/// A grant with the same terms that its subject already has.
pub(super) fn find_equal<'a>(org: &'a OrgView, grant: &Grant) -> Option<&'a Grant> {
    org.snapshot
        .grants
        .of_subject(&grant.subject, Utc::now())
        .find(|held| held.has_same_terms(grant))
}

fn check_subject(subject: &str) -> std::result::Result<(), Problem> {
    if text::is_blank(subject) {
        return Err(Problem::invalid("subject", Message::SubjectBlank));
    }
    if UserKind::of(subject) != UserKind::Person {
        return Err(Problem::invalid("subject", Message::SubjectReserved));
    }
    text::check_single_line("subject", subject)
}

/// What to revoke. The id of a key is not found as a grant's, nor the other way round.
#[derive(Clone, Copy)]
pub enum Revoke {
    Grant(GrantId),
    Key(GrantId),
}

impl Revoke {
    fn id(self) -> GrantId {
        let (Self::Grant(id) | Self::Key(id)) = self;
        id
    }

    fn refusal(self) -> Problem {
        Problem::not_found(
            "id",
            match self {
                Self::Grant(id) => Message::GrantNotFound { id: id.0 },
                Self::Key(id) => Message::ApiKeyNotFound { id: id.0 },
            },
        )
    }

    fn find<'a>(
        self,
        caller: &Caller,
        org: &'a OrgView,
    ) -> std::result::Result<&'a Grant, Problem> {
        let grants = &org.snapshot.grants;
        let grant = (grants.get_in_force(self.id(), Utc::now()))
            .filter(|grant| grant.key.is_some() == matches!(self, Self::Key(_)))
            .ok_or_else(|| self.refusal())?;
        // Callers see their own grants. Any other that they may not manage is hidden from them.
        org.view().require(Permission::ManageAccess, grant.node_id).map_err(|denied| {
            let is_own = caller.subject() == Some(&grant.subject);
            if is_own { denied.with_field("id") } else { self.refusal() }
        })?;
        if !caller.is_operator() {
            rules::last_admin(grants, |other| other.id == grant.id)?;
        }
        Ok(grant)
    }
}

impl Service {
    pub async fn revoke(&self, caller: &Caller, revoke: Revoke) -> Result<Refusable<GrantOutcome>> {
        match self.store.find_organization_of_grant(revoke.id()).await? {
            Some(org) => self.write(caller, Lookup::Id(org), revoke).await,
            None => Ok(Err(vec![revoke.refusal()])),
        }
    }
}

impl WriteOperation for Revoke {
    type Output = GrantOutcome;

    fn not_found(&self, _: &Lookup) -> Problem {
        self.refusal()
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<GrantOutcome>> {
        let grant = match self.find(&tx.caller, org) {
            Ok(grant) => grant,
            Err(problem) => return Ok(Err(vec![problem])),
        };
        let meta = tx.revision_meta(None).await?;
        let mut next = tx.next_snapshot();
        let describe = |grant: &Grant| AuditEntry::grant_deleted(grant, meta.actor);
        let revoked = tx.revoke_grants(&mut next, vec![grant], describe).await?;
        tx.record(next, &meta, Some(&revoked)).await?;

        let mut outcome = GrantOutcome::load(tx, org, grant).await?;
        if grant.manages_access() {
            let in_force = tx.snapshot.grants.in_force(Utc::now());
            outcome.warnings = warnings::api_keys_remain(in_force, grant.user_id, org.view());
            let webhooks = tx.db.load_webhooks(org.organization().id).await?;
            outcome.warnings.extend(warnings::webhooks_remain(
                &webhooks,
                grant.user_id,
                org.view(),
            ));
        }
        Ok(Ok(outcome))
    }
}
