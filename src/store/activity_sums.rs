//! The database's sums of activity, by node and kind.

use std::{collections::HashSet, sync::Arc};

use chrono::NaiveDate;
use orgtree_entity::activity::Column;
use sea_orm::{
    ColumnTrait, DbErr, QueryFilter, QueryResult, QuerySelect, QueryTrait, Statement,
    sea_query::Expr,
};

use super::{Db, Reader, Result, Transaction, activities::in_period};
use crate::domain::{
    NodeId, OrgId,
    activity::{KindSum, Period, Sums, Totals},
};

/// What a node's sums are split by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Split {
    Kind,
    KindAndMonth,
}

/// A node, a kind, their totals, the number of activities in those, and perhaps the month.
struct SumRow(NodeId, String, Totals, i64, Option<NaiveDate>);

impl<C: Reader> Db<C> {
    /// Sums the activities of these nodes, or of all. Also gives the number of rows that were
    /// summed.
    pub async fn sum_activities(
        &self,
        org: OrgId,
        period: Period,
        nodes: Option<&[NodeId]>,
        split: Split,
    ) -> Result<(Sums, usize)> {
        let mut query = in_period(org, period)
            .apply_if(nodes, |query, nodes| {
                query.filter(Column::NodeId.is_in(nodes.iter().map(|id| id.0)))
            })
            .select_only()
            .columns([Column::NodeId, Column::Kind])
            .exprs([Column::Count, Column::Participants, Column::Minutes].map(|field| field.sum()))
            .expr(Expr::cust("count(*)"))
            .group_by(Column::NodeId)
            .group_by(Column::Kind);
        query = match split {
            Split::Kind => query.expr(Expr::cust("CAST(NULL AS date)")),
            Split::KindAndMonth => {
                let month = Expr::cust(match self.is_postgres() {
                    true => "date_trunc('month', occurred_on::timestamp)::date",
                    false => "substr(occurred_on, 1, 8) || '01'",
                });
                query.expr(month.clone()).group_by(month)
            }
        };
        self.query_sums(query.build(self.0.get_database_backend())).await
    }

    /// The statement's columns are the node, the kind, the three totals, and the rest of a [`SumRow`].
    pub(super) async fn query_sums(&self, statement: Statement) -> Result<(Sums, usize)> {
        let (mut sums, mut kinds, mut rows) = (Sums::new(), HashSet::<Arc<str>>::new(), 0);
        for row in self.0.query_as(statement, read_row).await? {
            let SumRow(node, kind, totals, activities, month) = row?;
            let kind = kinds.get(kind.as_str()).cloned().unwrap_or_else(|| {
                let new = Arc::<str>::from(kind);
                kinds.insert(new.clone());
                new
            });
            sums.entry(node).or_default().push(KindSum { kind, month, totals });
            rows += activities.unsigned_abs() as usize;
        }
        Ok((sums, rows))
    }
}

impl Transaction {
    /// As [`Db::sum_activities`], for all nodes and by kind.
    pub async fn sum_all_activities(&self, org: OrgId, period: Period) -> Result<(Sums, usize)> {
        self.0.with_default_planner(self.sum_activities(org, period, None, Split::Kind)).await
    }
}

fn read_row(row: QueryResult) -> std::result::Result<SumRow, DbErr> {
    let (node, kind, count, participants, minutes, activities, month) =
        row.try_get_many_by_index()?;
    Ok(SumRow(NodeId(node), kind, Totals { count, participants, minutes }, activities, month))
}
