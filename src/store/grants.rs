//! Grants, and the API keys among them.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use orgtree_entity::{grant, invitation, organization, user};
use sea_orm::{
    ColumnTrait, EntityTrait, FromQueryResult, IntoActiveModel, QueryFilter, QueryResult,
    QuerySelect, QueryTrait,
    sea_query::{Expr, ExprTrait},
};

use super::{Db, OrgRow, Reader, Result, StoreError, Transaction};
use crate::domain::{ApiKey, Grant, GrantId, NodeId, OrgId, SecretHash, UserId};

// A join may be planned to read every tenant's users, even once for each grant.
const SUBJECT: &str = "(SELECT subject FROM users WHERE users.id = user_id)";
const KEY_NAME: &str = "CASE WHEN key_hash IS NOT NULL THEN (
    SELECT name FROM orgtree_profiles AS profile
    WHERE (profile.user_id, profile.organization_id) = (grants.user_id, grants.organization_id)
) END";

impl<C: Reader> Db<C> {
    pub async fn load_grants(&self, organization: OrgId) -> Result<Vec<Grant>> {
        self.load_grants_where(organization, grant::Column::OrganizationId.eq(organization.0)).await
    }

    /// Those of these grants that the organization has.
    pub async fn load_grants_by_id(
        &self,
        organization: OrgId,
        ids: &[GrantId],
    ) -> Result<Vec<Grant>> {
        // With the organization in the condition, its index could be chosen over the primary key.
        self.load_grants_where(organization, grant::Column::Id.is_in(ids.iter().map(|id| id.0)))
            .await
    }

    async fn load_grants_where(&self, organization: OrgId, condition: Expr) -> Result<Vec<Grant>> {
        let query = (grant::Entity::find().filter(condition))
            .expr_as(Expr::cust(SUBJECT), "subject")
            .expr_as(Expr::cust(KEY_NAME), "key_name");
        let rows = self.0.query_as(query.build(self.0.get_database_backend()), from_row).await?;
        let mut grants = Vec::with_capacity(rows.len());
        for row in rows {
            grants.extend(row?.filter(|(owner, _)| *owner == organization).map(|(_, grant)| grant));
        }
        Ok(grants)
    }

    pub async fn find_organization_of_grant(&self, id: GrantId) -> Result<Option<OrgId>> {
        let row = grant::Entity::find_by_id(id.0).one(&self.0).await?;
        Ok(row.map(|row| OrgId(row.organization_id)))
    }

    /// It may have expired.
    pub async fn find_key(&self, hash: &SecretHash) -> Result<Option<(OrgId, GrantId)>> {
        let rows = grant::Entity::find().filter(grant::Column::KeyHash.eq(&*hash.0)).all(&self.0);
        Ok(rows.await?.pop().map(|row| (OrgId(row.organization_id), GrantId(row.id))))
    }

    /// The organizations in which a token with this subject has a grant now.
    pub async fn load_org_rows_of_subject(
        &self,
        subject: &str,
        now: DateTime<Utc>,
    ) -> Result<Vec<OrgRow>> {
        // SQLite's times are text, which a script may have written in any form.
        let ends_later = match self.is_postgres() {
            true => grant::Column::ExpiresAt.gt(now),
            false => Expr::cust_with_values("julianday(expires_at) > julianday(?)", [now]),
        };
        let granted = grant::Entity::find()
            .select_only()
            .column(grant::Column::OrganizationId)
            .inner_join(user::Entity)
            .filter(user::Column::Subject.eq(subject))
            .filter(grant::Column::KeyHash.is_null())
            .filter(grant::Column::ExpiresAt.is_null().or(ends_later));
        self.load_org_rows_where(organization::Column::Id.in_subquery(granted.into_query())).await
    }
}

impl Transaction {
    /// The caller must log it.
    pub async fn insert_grant(&self, organization: OrgId, grant: &Grant) -> Result<()> {
        let row = grant::Model {
            id: grant.id.0,
            organization_id: organization.0,
            user_id: grant.user_id.0,
            role: <&str>::from(grant.role).into(),
            node_id: grant.node_id.map(|id| id.0),
            history_from: grant.history_from,
            expires_at: grant.expires_at,
            created_by: grant.created_by.map(|id| id.0),
            key_hash: grant.key.as_ref().map(|key| key.hash.0.to_string()),
            with_affiliates: grant.with_affiliates,
        };
        let insert = grant::Entity::insert(row.into_active_model());
        self.without_audit_triggers(async { Ok(insert.exec_without_returning(&self.0).await?) })
            .await
    }

    /// The invitations that gave them go too. The caller must log it.
    pub async fn delete_grants(&self, ids: &[GrantId]) -> Result<()> {
        let keys = || (0..ids.len()).map(|index| ids[index].0.into());
        self.delete_rows(invitation::Entity, invitation::Column::GrantId, keys()).await?;
        self.without_audit_triggers(self.delete_rows(grant::Entity, grant::Column::Id, keys()))
            .await
    }

    /// Keeps the grant from being deleted until the transaction ends. False if it is gone, or someone
    /// is deleting it.
    pub async fn try_lock_grant(&self, id: GrantId) -> Result<bool> {
        let lock = if self.is_postgres() { "FOR KEY SHARE SKIP LOCKED" } else { "" };
        let sql = format!("SELECT 1 FROM grants WHERE id = $1 {lock}");
        Ok(!self.query_raw(sql, vec![id.0.into()]).await?.is_empty())
    }
}

/// The grant and its organization. `None` if its user has no row.
fn from_row(result: QueryResult) -> Result<Option<(OrgId, Grant)>> {
    let row = grant::Model::from_query_result(&result, "")?;
    let Some(subject) = result.try_get("", "subject")? else { return Ok(None) };
    let name = result.try_get::<Option<String>>("", "key_name")?.unwrap_or_default();
    let grant = Grant {
        id: GrantId(row.id),
        user_id: UserId(row.user_id),
        subject,
        role: row.role.parse().map_err(|cause| StoreError::unreadable("role", cause))?,
        node_id: row.node_id.map(NodeId),
        with_affiliates: row.with_affiliates,
        history_from: row.history_from,
        expires_at: row.expires_at,
        created_by: row.created_by.map(UserId),
        key: row.key_hash.map(|hash| Arc::new(ApiKey { name, hash: SecretHash(hash.into()) })),
    };
    Ok(Some((OrgId(row.organization_id), grant)))
}
