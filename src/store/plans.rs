//! Plans.

use std::{cmp::Reverse, collections::BTreeSet};

use chrono::{DateTime, Utc};
use orgtree_entity::plan::{self, Column};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait};
use uuid::Uuid;

use super::{
    Db, Reader, Result, StoreError, Transaction,
    bulk::{all_columns, values_of},
};
use crate::domain::{
    OrgId, PlanId, UserId,
    plans::{GivenChanges, PlanStatus, SavedPlan},
};

/// A scheduled plan whose time has come.
#[derive(Clone, Copy)]
pub struct DuePlan {
    pub organization: OrgId,
    pub id: PlanId,
    pub version: i32,
}

impl<C: Reader> Db<C> {
    /// Newest first. Without `statuses`, all of them.
    pub async fn load_plans(
        &self,
        org: OrgId,
        statuses: Option<&BTreeSet<PlanStatus>>,
    ) -> Result<Vec<SavedPlan>> {
        let mut rows = plan::Entity::find()
            .filter(Column::OrganizationId.eq(org.0))
            .apply_if(statuses, |query, statuses| {
                query.filter(Column::Status.is_in(statuses.iter().map(<&str>::from)))
            })
            .all(&self.0)
            .await?;
        rows.sort_by_key(|row| Reverse((row.created_at, row.id)));
        rows.into_iter().map(from_row).collect()
    }

    pub async fn find_plan(&self, org: OrgId, id: PlanId) -> Result<Option<SavedPlan>> {
        let row = plan::Entity::find_by_id(id.0).one(&self.0).await?;
        row.filter(|row| row.organization_id == org.0).map(from_row).transpose()
    }

    pub async fn find_organization_of_plan(&self, id: PlanId) -> Result<Option<OrgId>> {
        let query = plan::Entity::find_by_id(id.0).select_only().column(Column::OrganizationId);
        Ok(query.into_tuple().one(&self.0).await?.map(OrgId))
    }

    /// Of every organization, in the order in which they are to be applied.
    pub async fn find_due_plans(&self, now: DateTime<Utc>) -> Result<Vec<DuePlan>> {
        type Row = (DateTime<Utc>, DateTime<Utc>, Uuid, Uuid, i32);
        let sql = "SELECT apply_at, created_at, id, organization_id, version FROM orgtree_plans
            WHERE status = 'scheduled' AND apply_at <= $1";
        let rows = self.query_raw(sql.into(), vec![now.into()]).await?;
        let mut rows = rows
            .iter()
            .map(|row| Ok(row.try_get_many_by_index()?))
            .collect::<Result<Vec<Row>>>()?;
        rows.sort_unstable();
        let to_plan = |(_, _, id, org, version): Row| DuePlan {
            organization: OrgId(org),
            id: PlanId(id),
            version,
        };
        Ok(rows.into_iter().map(to_plan).collect())
    }

    /// The size in bytes of each of the organization's plans.
    pub async fn measure_plans(&self, org: OrgId) -> Result<Vec<usize>> {
        let query = plan::Entity::find()
            .select_only()
            .column(Column::Bytes)
            .filter(Column::OrganizationId.eq(org.0));
        let sizes: Vec<i32> = query.into_tuple().all(&self.0).await?;
        Ok(sizes.into_iter().map(|bytes| bytes.unsigned_abs() as usize).collect())
    }
}

impl Transaction {
    pub async fn insert_plan(&self, plan: &SavedPlan) -> Result<()> {
        self.insert_rows([to_row(plan)].into_iter()).await.map(drop)
    }

    pub async fn update_plan(&self, plan: &SavedPlan) -> Result<()> {
        let columns = all_columns::<plan::Entity>();
        self.update_rows(plan::Entity, &columns, [values_of(&to_row(plan), &columns)].into_iter())
            .await
            .map(drop)
    }

    pub async fn delete_plan(&self, id: PlanId) -> Result<()> {
        self.delete_rows(plan::Entity, Column::Id, [id.0.into()].into_iter()).await.map(drop)
    }
}

fn to_row(plan: &SavedPlan) -> plan::Model {
    // Only a map with keys that are not strings could fail.
    let footprint = serde_json::to_string(&plan.footprint).unwrap_or_default();
    let changes = plan.changes.as_str();
    plan::Model {
        id: plan.id.0,
        organization_id: plan.organization.0,
        version: plan.version,
        title: plan.title.clone(),
        status: <&str>::from(plan.status).into(),
        apply_at: plan.apply_at,
        created_at: plan.created_at,
        saved_by: plan.saved_by.map(|id| id.0),
        saved_on: plan.saved_on,
        revision: plan.revision,
        bytes: i32::try_from(changes.len() + footprint.len()).unwrap_or(i32::MAX),
        changes: changes.into(),
        footprint,
        problems: serde_json::to_string(&plan.problems).unwrap_or_default(),
    }
}

/// A footprint that SQL has damaged is read as none, which leaves the plan to the admins of the whole
/// organization.
fn from_row(row: plan::Model) -> Result<SavedPlan> {
    Ok(SavedPlan {
        id: PlanId(row.id),
        organization: OrgId(row.organization_id),
        version: row.version,
        title: row.title,
        changes: GivenChanges::from_stored(&row.changes),
        footprint: serde_json::from_str(&row.footprint).unwrap_or_default(),
        created_at: row.created_at,
        saved_by: row.saved_by.map(UserId),
        saved_on: row.saved_on,
        apply_at: row.apply_at,
        status: row
            .status
            .parse()
            .map_err(|cause| StoreError::unreadable("plan's status", cause))?,
        revision: row.revision,
        problems: serde_json::from_str(&row.problems).unwrap_or_default(),
    })
}
