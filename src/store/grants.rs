//! Grants.

use orgtree_entity::{grant, organization, user};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, FromQueryResult, IntoActiveModel, QueryFilter,
    QuerySelect, QueryTrait, sea_query::Expr,
};

use super::{Db, OrgRow, Result, StoreError, Transaction};
use crate::domain::{Grant, GrantId, NodeId, OrgId, UserId};

impl<C: ConnectionTrait> Db<C> {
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
        // A join may be planned to read every tenant's users, even once for each grant.
        let subject = Expr::cust("(SELECT subject FROM users WHERE users.id = user_id)");
        let query = grant::Entity::find().filter(condition).expr_as(subject, "subject");
        let mut grants = Vec::new();
        for result in self.0.query_all(&query.into_query()).await? {
            let row = grant::Model::from_query_result(&result, "")?;
            let subject: Option<String> = result.try_get("", "subject")?;
            let Some(subject) = subject.filter(|_| row.organization_id == organization.0) else {
                continue;
            };
            grants.push(Grant {
                id: GrantId(row.id),
                user_id: UserId(row.user_id),
                subject,
                role: row.role.parse().map_err(|cause| StoreError::unreadable("role", cause))?,
                node_id: row.node_id.map(NodeId),
                history_from: row.history_from,
            });
        }
        Ok(grants)
    }

    pub async fn find_organization_of_grant(&self, id: GrantId) -> Result<Option<OrgId>> {
        let row = grant::Entity::find_by_id(id.0).one(&self.0).await?;
        Ok(row.map(|row| OrgId(row.organization_id)))
    }

    /// The organizations in which the subject has a grant.
    pub async fn load_org_rows_of_subject(&self, subject: &str) -> Result<Vec<OrgRow>> {
        let granted = grant::Entity::find()
            .select_only()
            .column(grant::Column::OrganizationId)
            .inner_join(user::Entity)
            .filter(user::Column::Subject.eq(subject));
        self.load_org_rows_where(organization::Column::Id.in_subquery(granted.into_query())).await
    }
}

impl Transaction {
    pub async fn insert_grant(&self, organization: OrgId, grant: &Grant) -> Result<()> {
        let row = grant::Model {
            id: grant.id.0,
            organization_id: organization.0,
            user_id: grant.user_id.0,
            role: <&str>::from(grant.role).into(),
            node_id: grant.node_id.map(|id| id.0),
            history_from: grant.history_from,
        };
        grant::Entity::insert(row.into_active_model()).exec_without_returning(&self.0).await?;
        Ok(())
    }

    pub async fn delete_grant(&self, id: GrantId) -> Result<()> {
        grant::Entity::delete_by_id(id.0).exec(&self.0).await?;
        Ok(())
    }
}
