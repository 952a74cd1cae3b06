//! Recorders. An activity names one, and only the recorder names a user.

use std::collections::{HashMap, HashSet};

use orgtree_entity::recorder::Column;
use uuid::Uuid;

use super::{Db, Reader, Result, Transaction};
use crate::domain::{OrgId, RecorderId, UserId};

impl<C: Reader> Db<C> {
    /// A recorder whose user has been deleted with SQL is left out.
    pub async fn find_users_of_recorders(
        &self,
        org: OrgId,
        ids: &HashSet<RecorderId>,
    ) -> Result<HashMap<RecorderId, UserId>> {
        let condition = "(orgtree_recorders.organization_id, orgtree_recorders.id)
            = (given.organization_id, given.id)";
        let recorders = self.join_by_key("orgtree_recorders", condition);
        let sql = |keys: &str| {
            format!(
                "SELECT given.id, user_id FROM ({keys}) AS given {recorders} WHERE user_id IS NOT NULL"
            )
        };
        let keys: Vec<_> = ids.iter().map(|id| vec![org.0.into(), id.0.into()]).collect();
        let found: Vec<(Uuid, Uuid)> = self
            .query_for_rows(&[Column::OrganizationId, Column::Id], keys.into_iter(), sql)
            .await?;
        Ok(found.into_iter().map(|(id, user)| (RecorderId(id), UserId(user))).collect())
    }
}

impl Transaction {
    pub async fn insert_recorder(&self, org: OrgId, user: UserId) -> Result<RecorderId> {
        let id = Uuid::new_v4();
        let sql =
            "INSERT INTO orgtree_recorders (organization_id, id, user_id) VALUES ($1, $2, $3)";
        self.execute_raw(sql, vec![org.0.into(), id.into(), user.0.into()]).await?;
        Ok(RecorderId(id))
    }
}
