//! Giving, revoking and listing grants. Nobody grants more than they hold, in scope or of the past.

use std::{ops::ControlFlow, slice};

use uuid::Uuid;

use crate::{
    domain::{
        Grant, GrantId, HistoryLimitSearch, NodeId, OrgId, Permission, Problem, Profile, Role,
        rules, text, warnings,
    },
    messages::Message,
    service::{
        Caller, Lookup, OrgView, Refusable, Result, Service, poll_off_worker,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// A grant with its organization, and the profile of its user that the caller may see.
pub struct GrantEntry {
    pub organization: OrgId,
    pub grant: Grant,
    pub profile: Profile,
}

/// A grant that was given or revoked.
pub struct GrantOutcome {
    pub entry: GrantEntry,
    pub warnings: Vec<Problem>,
    /// The events that were read for it.
    pub rows_read: usize,
}

impl Service {
    /// The grants within the caller's ORG_ADMIN scope.
    pub async fn list_grants(&self, org: &OrgView) -> Result<Vec<GrantEntry>> {
        poll_off_worker(self.load_managed_grants(org)).await
    }

    async fn load_managed_grants(&self, org: &OrgView) -> Result<Vec<GrantEntry>> {
        let (organization, rights) = (org.organization().id, org.todays_rights());
        rights.require_anywhere(Permission::ManageAccess)?;
        let mut grants: Vec<_> = (org.live.grants.all())
            .filter(|grant| rights.allows(&org.live.tree, Permission::ManageAccess, grant.node_id))
            .collect();
        grants.sort_by_key(|grant| (&grant.subject, grant.id));
        let users: Vec<_> = grants.iter().map(|grant| grant.user_id).collect();
        let profiles = self.store.load_profiles(organization, &users).await?;
        let entry = |grant: &Grant| GrantEntry {
            organization,
            profile: profiles.get(&grant.user_id).cloned().unwrap_or_default(),
            grant: grant.clone(),
        };
        Ok(grants.into_iter().map(entry).collect())
    }

    /// The caller's own grants, except those on nodes that are hidden from the caller.
    pub async fn list_own_grants(&self, caller: &Caller) -> Result<Vec<GrantEntry>> {
        let Some(identity) = caller.identity() else { return Ok(Vec::new()) };
        let stored = self.store.find_own_user(&identity.subject).await?;
        let profile = identity.profile.or(stored.as_ref().map(|user| &user.profile));
        let org_rows = self.store.load_org_rows_of_subject(&identity.subject).await?;
        let mut entries = Vec::new();
        for org in self.load_views(org_rows, caller).await? {
            let own = org.snapshot.grants.of_subject(caller.subject()).iter();
            let shown =
                own.filter(|grant| grant.node_id.is_none_or(|id| org.view().get(id).is_some()));
            entries.extend(shown.map(|grant| GrantEntry {
                organization: org.organization().id,
                grant: grant.clone(),
                profile: profile.clone(),
            }));
        }
        entries.sort_by_key(|entry| (entry.organization, entry.grant.id));
        Ok(entries)
    }

    pub async fn revoke_grant(
        &self,
        caller: &Caller,
        id: GrantId,
    ) -> Result<Refusable<GrantOutcome>> {
        match self.store.find_organization_of_grant(id).await? {
            Some(org) => self.write(caller, Lookup::Id(org), RevokeGrant(id)).await,
            None => Ok(Err(vec![grant_not_found(id)])),
        }
    }
}

/// Nothing changes if the subject has the role there already, with at least as much of the past.
pub struct GiveGrant {
    pub subject: String,
    pub role: Role,
    pub node_id: Option<NodeId>,
}

impl WriteOperation for GiveGrant {
    type Output = GrantOutcome;

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<GrantOutcome>> {
        if let Err(problem) = self.check(org) {
            return Ok(Err(vec![problem]));
        }
        let (role, node_id) = (self.role, self.node_id);
        let (history_from, events_read) = self.find_history_limit(tx, org).await?;
        let existing = org.snapshot.grants.of_subject(Some(&self.subject)).iter().find(|grant| {
            (grant.role, grant.node_id) == (role, node_id) && grant.history_from <= history_from
        });
        let grant = match existing {
            Some(grant) => grant.clone(),
            None => {
                let (id, subject) = (GrantId(Uuid::new_v4()), self.subject.clone());
                let user_id = tx.db.find_or_create_user(&subject).await?;
                let grant = Grant { id, user_id, subject, role, node_id, history_from };
                tx.write_and_record_grants(&[], slice::from_ref(&grant)).await?;
                grant
            }
        };
        let outcome = GrantOutcome::load(tx, grant).await?;
        let warnings = warnings::subject_unlikely(&self.subject).into_iter().collect();
        Ok(Ok(GrantOutcome { warnings, rows_read: events_read, ..outcome }))
    }
}

impl GiveGrant {
    fn check(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        if text::is_blank(&self.subject) {
            return Err(Problem::invalid("subject", Message::SubjectBlank));
        }
        text::check_single_line("subject", &self.subject)?;
        if let Some(id) = self.node_id.filter(|&id| org.view().get(id).is_none()) {
            return Err(Problem::node_not_found("nodeId", id));
        }
        let allowed = org.view().require(Permission::ManageAccess, self.node_id);
        allowed.map_err(|denied| denied.with_field("nodeId"))
    }

    /// The first revision that the grant may show, and the number of events read to find it.
    async fn find_history_limit(&self, tx: &WriteTx, org: &OrgView) -> Result<(i32, usize)> {
        if !self.role.has(Permission::ReadHistory) {
            return Ok((0, 0));
        }
        let (giver, organization) = (org.rights().history_scope(), org.organization());
        let everywhere_from = giver.first_revision(&[]);
        let Some(node) = self.node_id.filter(|_| everywhere_from != Some(0)) else {
            return Ok((everywhere_from.unwrap_or(organization.revision.number), 0));
        };
        let (mut until, mut events_read) = (organization.revision.number, 0);
        let mut search = HistoryLimitSearch::new(&giver, until);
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

struct RevokeGrant(GrantId);

impl WriteOperation for RevokeGrant {
    type Output = GrantOutcome;

    fn not_found(&self, _: &Lookup) -> Problem {
        grant_not_found(self.0)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<GrantOutcome>> {
        let Some(grant) = org.snapshot.grants.get(self.0) else {
            return Ok(Err(vec![grant_not_found(self.0)]));
        };
        if let Err(denied) = org.view().require(Permission::ManageAccess, grant.node_id) {
            // Callers see their own grants. Any other that they may not manage is hidden from them.
            let is_own = tx.caller.subject() == Some(&grant.subject);
            return Ok(Err(vec![if is_own {
                denied.with_field("id")
            } else {
                grant_not_found(self.0)
            }]));
        }
        if !tx.caller.is_operator()
            && let Err(problem) = rules::last_admin(grant, org.snapshot.grants.all())
        {
            return Ok(Err(vec![problem]));
        }
        tx.write_and_record_grants(&[grant.id], &[]).await?;
        GrantOutcome::load(tx, grant.clone()).await.map(Ok)
    }
}

impl GrantOutcome {
    async fn load(tx: &WriteTx, grant: Grant) -> Result<Self> {
        let (organization, user) = (tx.snapshot.organization.id, grant.user_id);
        let profile = tx.db.load_profiles(organization, &[user]).await?.remove(&user);
        let entry = GrantEntry { organization, grant, profile: profile.unwrap_or_default() };
        Ok(Self { entry, warnings: Vec::new(), rows_read: 0 })
    }
}

fn grant_not_found(id: GrantId) -> Problem {
    Problem::not_found("id", Message::GrantNotFound { id: id.0 })
}
