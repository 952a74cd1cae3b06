//! Invitations. One that has been accepted is kept for as long as its grant.

use orgtree_entity::invitation::{self, Column};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, FromQueryResult, QueryFilter, QuerySelect,
    QueryTrait,
    sea_query::{Expr, ExprTrait},
};

use super::{Db, Result, StoreError, Transaction};
use crate::domain::{GrantId, Invitation, InvitationId, NodeId, OrgId, SecretHash, UserId};

impl<C: ConnectionTrait> Db<C> {
    /// Those that nobody has accepted. They may have expired.
    pub async fn load_open_invitations(&self, org: OrgId) -> Result<Vec<Invitation>> {
        self.load_invitations_where(Column::OrganizationId.eq(org.0).and(Column::GrantId.is_null()))
            .await
    }

    pub async fn find_invitation(&self, id: InvitationId) -> Result<Option<Invitation>> {
        Ok(self.load_invitations_where(Column::Id.eq(id.0)).await?.pop())
    }

    pub async fn find_invitation_by_hash(&self, hash: &SecretHash) -> Result<Option<Invitation>> {
        Ok(self.load_invitations_where(Column::SecretHash.eq(&*hash.0)).await?.pop())
    }

    async fn load_invitations_where(&self, condition: Expr) -> Result<Vec<Invitation>> {
        let maker = Expr::cust("(SELECT subject FROM users WHERE users.id = created_by)");
        let query = invitation::Entity::find().filter(condition).expr_as(maker, "maker");
        let read = |result: &sea_orm::QueryResult| {
            let row = invitation::Model::from_query_result(result, "")?;
            Ok(Invitation {
                id: InvitationId(row.id),
                organization: OrgId(row.organization_id),
                role: row.role.parse().map_err(|cause| StoreError::unreadable("role", cause))?,
                node_id: row.node_id.map(NodeId),
                with_affiliates: row.with_affiliates,
                note: row.note,
                expires_at: row.expires_at,
                maker_id: UserId(row.created_by),
                maker_subject: result.try_get::<Option<String>>("", "maker")?.unwrap_or_default(),
                by_operator: row.by_operator,
                grant_id: row.grant_id.map(GrantId),
            })
        };
        self.0.query_all(&query.into_query()).await?.iter().map(read).collect()
    }
}

impl Transaction {
    pub async fn insert_invitations(&self, new: &[(Invitation, SecretHash)]) -> Result<()> {
        let rows = (0..new.len()).map(|index| {
            let (invitation, hash) = &new[index];
            invitation::Model {
                id: invitation.id.0,
                organization_id: invitation.organization.0,
                secret_hash: hash.0.to_string(),
                role: <&str>::from(invitation.role).into(),
                node_id: invitation.node_id.map(|id| id.0),
                note: invitation.note.clone(),
                expires_at: invitation.expires_at,
                created_by: invitation.maker_id.0,
                by_operator: invitation.by_operator,
                grant_id: None,
                with_affiliates: invitation.with_affiliates,
            }
        });
        self.insert_rows(rows).await.map(drop)
    }

    /// Its note goes, since that probably names the person.
    pub async fn mark_accepted(&self, id: InvitationId, grant: GrantId) -> Result<()> {
        let sql = "UPDATE orgtree_invitations SET grant_id = $2, note = NULL WHERE id = $1";
        self.execute_raw(sql, vec![id.0.into(), grant.0.into()]).await.map(drop)
    }

    pub async fn clear_notes(&self, ids: Vec<InvitationId>) -> Result<u64> {
        let rows = ids.into_iter().map(|id| vec![id.0.into(), None::<String>.into()]);
        self.update_rows(invitation::Entity, &[Column::Id, Column::Note], rows).await
    }

    pub async fn delete_invitations(&self, ids: Vec<InvitationId>) -> Result<u64> {
        self.delete_rows(invitation::Entity, Column::Id, ids.into_iter().map(|id| id.0.into()))
            .await
    }
}
