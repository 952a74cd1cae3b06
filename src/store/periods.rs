//! Closed periods, and the sums that each had at its closing.

use std::cmp::Reverse;

use chrono::NaiveDate;
use orgtree_entity::{
    period::{self, Column},
    period_sum,
};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};

use super::{Db, Reader, Result, StoreError, Transaction};
use crate::domain::{
    OrgId, PeriodId, RecorderId, UserId,
    activity::{Period, Sums},
    periods::{ClosedDays, ClosedPeriod, Reopening},
};

impl<C: Reader> Db<C> {
    /// Every closing, newest first.
    pub async fn load_periods(&self, org: OrgId) -> Result<Vec<ClosedPeriod>> {
        let query = period::Entity::find().filter(Column::OrganizationId.eq(org.0));
        let mut rows = query.all(&self.0).await?;
        rows.sort_by_key(|row| Reverse(row.number));
        rows.into_iter().map(from_row).collect()
    }

    pub async fn find_organization_of_period(&self, id: PeriodId) -> Result<Option<OrgId>> {
        let row = period::Entity::find_by_id(id.0).one(&self.0).await?;
        Ok(row.map(|row| OrgId(row.organization_id)))
    }

    pub async fn load_period_sums(&self, id: PeriodId) -> Result<Sums> {
        let sql = "SELECT node_id, kind, CAST(NULL AS date), count, participants, minutes, CAST(0 AS bigint)
            FROM orgtree_period_sums WHERE period_id = $1";
        Ok(self.query_sums(self.statement(sql, vec![id.0.into()])).await?.by_kind)
    }
}

impl Transaction {
    /// What a recording must know, in one round trip: the closed days from `first_day` on, and the
    /// subject's recorder if it has one. Both stay true while the transaction has a share of the lock.
    pub async fn load_closed_days_and_recorder(
        &self,
        org: OrgId,
        first_day: NaiveDate,
        subject: Option<&str>,
    ) -> Result<(ClosedDays, Option<RecorderId>)> {
        let sql = "SELECT first_day, last_day, CAST(NULL AS uuid) FROM orgtree_periods
            WHERE organization_id = $1 AND reopened_at IS NULL AND last_day >= $2
            UNION ALL SELECT NULL, NULL, id FROM orgtree_recorders
            WHERE user_id = (SELECT id FROM users WHERE subject = $3) AND organization_id = $1";
        let (mut closed, mut recorder) = (Vec::new(), None);
        for row in
            self.query_raw(sql.into(), vec![org.0.into(), first_day.into(), subject.into()]).await?
        {
            match row.try_get_many_by_index()? {
                (Some(first), Some(last), _) => closed.push(read_days(first, last)?),
                (.., id) => recorder = Option::map(id, RecorderId),
            }
        }
        Ok((closed.into_iter().collect(), recorder))
    }

    pub async fn insert_period(&self, org: OrgId, period: &ClosedPeriod, sums: Sums) -> Result<()> {
        self.insert_rows([to_row(org, period)].into_iter()).await?;
        let mut rows = Vec::new();
        for (node, own) in sums {
            rows.extend(own.into_iter().map(|(kind, totals)| period_sum::Model {
                period_id: period.id.0,
                node_id: node.0,
                kind: kind.to_string(),
                organization_id: org.0,
                count: totals.count,
                participants: totals.participants,
                minutes: totals.minutes,
            }));
        }
        // In the index's order, which also keeps a node's rows together.
        rows.sort_by_key(|row| row.node_id);
        self.insert_rows(rows.into_iter()).await.map(drop)
    }

    pub async fn reopen_period(
        &self,
        id: PeriodId,
        Reopening { at, by, reason }: &Reopening,
    ) -> Result<()> {
        let sql = "UPDATE orgtree_periods SET reopened_at = $2, reopened_by = $3, reopen_reason = $4 WHERE id = $1";
        let values = vec![id.0.into(), (*at).into(), by.map(|id| id.0).into(), reason.into()];
        self.execute_raw(sql, values).await.map(drop)
    }
}

fn read_days(first: NaiveDate, last: NaiveDate) -> Result<Period> {
    Period::new(first, last)
        .map_err(|_| StoreError::unreadable("period", "it ends before it starts"))
}

fn to_row(org: OrgId, period: &ClosedPeriod) -> period::Model {
    period::Model {
        id: period.id.0,
        organization_id: org.0,
        number: period.number,
        previous_number: period.previous_number,
        first_day: period.days.from(),
        last_day: period.days.to(),
        revision: period.revision,
        closed_at: period.closed_at,
        closed_by: period.closed_by.map(|id| id.0),
        reopened_at: None,
        reopened_by: None,
        reopen_reason: None,
    }
}

fn from_row(row: period::Model) -> Result<ClosedPeriod> {
    let (by, reason) = (row.reopened_by.map(UserId), row.reopen_reason.unwrap_or_default());
    Ok(ClosedPeriod {
        id: PeriodId(row.id),
        number: row.number,
        previous_number: row.previous_number,
        days: read_days(row.first_day, row.last_day)?,
        revision: row.revision,
        closed_at: row.closed_at,
        closed_by: row.closed_by.map(UserId),
        reopening: row.reopened_at.map(|at| Reopening { at, by, reason }),
    })
}
