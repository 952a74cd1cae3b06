//! Giving, revoking and listing grants. Nobody grants more than they hold.

use std::{collections::HashMap, sync::Arc};

use uuid::Uuid;

use crate::{
    domain::{Grant, GrantId, NodeId, OrgId, Permission, Problem, Role, User, text},
    messages::Message,
    service::{
        Caller, Lookup, OrgView, Refusable, Result, Service,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// A grant with its organization and its user.
pub struct GrantEntry {
    pub organization: OrgId,
    pub grant: Grant,
    pub user: User,
}

impl Service {
    /// The grants within the caller's ORG_ADMIN scope.
    pub async fn list_grants(&self, org: &OrgView) -> Result<Vec<GrantEntry>> {
        org.rights().require_anywhere(Permission::ManageAccess)?;
        let grants = org.live.grants.all().filter(|grant| {
            org.rights().allows(&org.live.tree, Permission::ManageAccess, grant.node_id)
        });
        self.attach_users(grants.map(|grant| (org.organization().id, grant.clone())).collect())
            .await
    }

    /// The caller's own grants, except those on nodes that are hidden from the caller.
    pub async fn list_own_grants(&self, caller: &Caller) -> Result<Vec<GrantEntry>> {
        let org_rows =
            self.store.load_org_rows_of_subject(caller.subject().unwrap_or_default()).await?;
        let mut grants = Vec::new();
        for org in self.load_views(org_rows, caller).await? {
            let own = org.snapshot.grants.of_subject(caller.subject()).iter();
            let shown =
                own.filter(|grant| grant.node_id.is_none_or(|id| org.view().get(id).is_some()));
            grants.extend(shown.map(|grant| (org.organization().id, grant.clone())));
        }
        self.attach_users(grants).await
    }

    pub async fn revoke_grant(
        &self,
        caller: &Caller,
        id: GrantId,
    ) -> Result<Refusable<GrantEntry>> {
        match self.store.find_organization_of_grant(id).await? {
            Some(org) => self.write(caller, Lookup::Id(org), RevokeGrant(id)).await,
            None => Ok(Err(vec![grant_not_found(id)])),
        }
    }

    async fn attach_users(&self, mut grants: Vec<(OrgId, Grant)>) -> Result<Vec<GrantEntry>> {
        grants.sort_by_cached_key(|(organization, grant)| {
            (*organization, grant.subject.clone(), grant.id)
        });
        let ids: Vec<_> = grants.iter().map(|(_, grant)| grant.user_id).collect();
        let users = self.store.load_users(&ids).await?;
        let users: HashMap<_, _> = users.into_iter().map(|user| (user.id, user)).collect();
        let entry = |(organization, grant): (OrgId, Grant)| {
            Some(GrantEntry { organization, user: users.get(&grant.user_id)?.clone(), grant })
        };
        Ok(grants.into_iter().filter_map(entry).collect())
    }
}

/// Giving a grant that the subject already has changes nothing.
pub struct GiveGrant {
    pub subject: String,
    pub role: Role,
    pub node_id: Option<NodeId>,
}

impl WriteOperation for GiveGrant {
    type Output = GrantEntry;

    async fn apply(&self, tx: &mut WriteTx, org: &Arc<OrgView>) -> Result<Refusable<GrantEntry>> {
        if let Err(problem) = self.check(org) {
            return Ok(Err(vec![problem]));
        }
        let (organization, role, node_id) = (org.organization().id, self.role, self.node_id);
        let user = tx.db.find_or_create_user(&self.subject).await?;
        let mut existing = org.snapshot.grants.of_subject(Some(&self.subject)).iter();
        if let Some(grant) = existing.find(|grant| (grant.role, grant.node_id) == (role, node_id)) {
            return Ok(Ok(GrantEntry { organization, grant: grant.clone(), user }));
        }
        let (id, subject) = (GrantId(Uuid::new_v4()), self.subject.clone());
        let grant = Grant { id, user_id: user.id, subject, role, node_id };
        tx.db.insert_grant(organization, &grant).await?;
        tx.record_grant_changes().await?;
        Ok(Ok(GrantEntry { organization, grant, user }))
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
}

struct RevokeGrant(GrantId);

impl WriteOperation for RevokeGrant {
    type Output = GrantEntry;

    fn not_found(&self, _: &Lookup) -> Problem {
        grant_not_found(self.0)
    }

    async fn apply(&self, tx: &mut WriteTx, org: &Arc<OrgView>) -> Result<Refusable<GrantEntry>> {
        let Some(grant) = org.snapshot.grants.all().find(|grant| grant.id == self.0) else {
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
        tx.db.delete_grant(grant.id).await?;
        let user = tx.db.find_or_create_user(&grant.subject).await?;
        tx.record_grant_changes().await?;
        Ok(Ok(GrantEntry { organization: org.organization().id, grant: grant.clone(), user }))
    }
}

fn grant_not_found(id: GrantId) -> Problem {
    Problem::not_found("id", Message::GrantNotFound { id: id.0 })
}
