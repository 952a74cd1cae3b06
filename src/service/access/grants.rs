//! Giving, revoking and listing grants. Nobody grants more than they hold.

use std::collections::HashMap;

use uuid::Uuid;

use crate::{
    domain::{Grant, GrantId, NodeId, OrgId, Permission, Problem, Role, User, text},
    service::{Caller, Lookup, OrgView, Refusable, Result, Service, write::transaction::WriteTx},
};

/// A grant with what is shown beside it.
pub struct GrantEntry {
    pub organization: OrgId,
    pub grant: Grant,
    pub user: User,
}

impl Service {
    /// The grants within the caller's ORG_ADMIN scope.
    pub async fn grants(&self, org: &OrgView) -> Result<Vec<GrantEntry>> {
        org.rights().require_anywhere(Permission::ManageAccess)?;
        let grants = org.live.grants.all().filter(|grant| {
            org.rights().allows(&org.live.tree, Permission::ManageAccess, grant.node_id)
        });
        self.entries(grants.map(|grant| (org.organization().id, grant.clone())).collect()).await
    }

    /// The caller's own grants, but for those on nodes that are hidden from it.
    pub async fn own_grants(&self, caller: &Caller) -> Result<Vec<GrantEntry>> {
        let org_rows = self.store.org_rows_of_subject(caller.subject().unwrap_or_default()).await?;
        let mut grants = Vec::new();
        for org in self.views_at(org_rows, caller).await? {
            let own = org.snapshot.grants.of(caller.subject()).iter();
            let shown =
                own.filter(|grant| grant.node_id.is_none_or(|id| org.view().get(id).is_some()));
            grants.extend(shown.map(|grant| (org.organization().id, grant.clone())));
        }
        self.entries(grants).await
    }

    /// Giving a grant that the subject already has changes nothing.
    pub async fn give_grant(
        &self,
        caller: &Caller,
        organization: OrgId,
        subject: String,
        role: Role,
        node_id: Option<NodeId>,
    ) -> Result<Refusable<GrantEntry>> {
        let not_found = Lookup::Id(organization).not_found();
        self.change_grants(
            caller,
            organization,
            not_found,
            GrantChange::Give { subject, role, node_id },
        )
        .await
    }

    pub async fn revoke_grant(
        &self,
        caller: &Caller,
        id: GrantId,
    ) -> Result<Refusable<GrantEntry>> {
        match self.store.organization_of_grant(id).await? {
            Some(org) => {
                self.change_grants(caller, org, grant_not_found(id), GrantChange::Revoke(id)).await
            }
            None => Ok(Err(vec![grant_not_found(id)])),
        }
    }

    async fn change_grants(
        &self,
        caller: &Caller,
        organization: OrgId,
        not_found: Problem,
        change: GrantChange,
    ) -> Result<Refusable<GrantEntry>> {
        if self.view(caller, Lookup::Id(organization)).await?.is_none() {
            return Ok(Err(vec![not_found]));
        }
        let caller = caller.clone();
        let outcome = self.spawn_with_retries(move |service| {
            let (caller, change) = (caller.clone(), change.clone());
            async move {
                let Some(mut tx) = service.begin_write(organization).await? else {
                    return Ok(None);
                };
                let Some(org) = OrgView::for_caller(tx.snapshot.clone(), &caller) else {
                    return Ok(None);
                };
                let entry = change.apply(&mut tx, &org, &caller).await?;
                tx.finish().await?;
                Ok(Some(entry))
            }
        });
        Ok(outcome.await?.unwrap_or(Err(not_found)).map_err(|problem| vec![problem]))
    }

    async fn entries(&self, mut grants: Vec<(OrgId, Grant)>) -> Result<Vec<GrantEntry>> {
        grants.sort_by_cached_key(|(organization, grant)| {
            (*organization, grant.subject.clone(), grant.id)
        });
        let ids: Vec<_> = grants.iter().map(|(_, grant)| grant.user_id).collect();
        let users = self.store.users(&ids).await?;
        let users: HashMap<_, _> = users.into_iter().map(|user| (user.id, user)).collect();
        let entry = |(organization, grant): (OrgId, Grant)| {
            Some(GrantEntry { organization, user: users.get(&grant.user_id)?.clone(), grant })
        };
        Ok(grants.into_iter().filter_map(entry).collect())
    }
}

#[derive(Clone)]
enum GrantChange {
    Give { subject: String, role: Role, node_id: Option<NodeId> },
    Revoke(GrantId),
}

impl GrantChange {
    async fn apply(
        self,
        tx: &mut WriteTx<'_>,
        org: &OrgView,
        caller: &Caller,
    ) -> Result<std::result::Result<GrantEntry, Problem>> {
        let organization = org.organization().id;
        let (grant, user) = match self {
            Self::Give { subject, role, node_id } => {
                if let Err(problem) = valid_subject(&subject).and_then(|()| may_grant(org, node_id))
                {
                    return Ok(Err(problem));
                }
                let user = tx.transaction.user(&subject).await?;
                let mut held = org.snapshot.grants.of(Some(&subject)).iter();
                if let Some(grant) = held.find(|held| (held.role, held.node_id) == (role, node_id))
                {
                    return Ok(Ok(GrantEntry { organization, grant: grant.clone(), user }));
                }
                let grant =
                    Grant { id: GrantId(Uuid::new_v4()), user_id: user.id, subject, role, node_id };
                tx.transaction.insert_grant(organization, &grant).await?;
                (grant, user)
            }
            Self::Revoke(id) => {
                let grant = match revocable(org, caller, id) {
                    Ok(grant) => grant.clone(),
                    Err(problem) => return Ok(Err(problem)),
                };
                tx.transaction.delete_grant(id).await?;
                let user = tx.transaction.user(&grant.subject).await?;
                (grant, user)
            }
        };
        let meta = tx.revision_meta(caller, None).await?;
        tx.record_grants(&meta).await?;
        Ok(Ok(GrantEntry { organization, grant, user }))
    }
}

fn valid_subject(subject: &str) -> std::result::Result<(), Problem> {
    if text::is_blank(subject) {
        return Err(Problem::invalid(
            "subject",
            "The subject is blank. Give the `sub` of the user's tokens.",
        ));
    }
    text::single_line("subject", subject)
}

fn may_grant(org: &OrgView, node: Option<NodeId>) -> std::result::Result<(), Problem> {
    match node {
        Some(id) if org.view().get(id).is_none() => Err(Problem::not_found("nodeId", "node", id)),
        _ => org
            .view()
            .require(Permission::ManageAccess, node)
            .map_err(|denied| denied.with_field("nodeId")),
    }
}

fn revocable<'a>(
    org: &'a OrgView,
    caller: &Caller,
    id: GrantId,
) -> std::result::Result<&'a Grant, Problem> {
    match org.snapshot.grants.all().find(|grant| grant.id == id) {
        Some(grant) if org.view().allows(Permission::ManageAccess, grant.node_id) => Ok(grant),
        Some(grant) if caller.subject() == Some(&grant.subject) => {
            Err(org.view().denial(Permission::ManageAccess, grant.node_id).with_field("id"))
        }
        _ => Err(grant_not_found(id)),
    }
}

fn grant_not_found(id: GrantId) -> Problem {
    Problem::not_found("id", "grant", id)
}
