//! The database's sums of activity, by node and kind.

use std::{collections::HashSet, sync::Arc};

use chrono::NaiveDate;
use orgtree_entity::activity::Column;
use sea_orm::{
    ColumnTrait, DbErr, QueryFilter, QueryResult, QuerySelect, QueryTrait, Statement,
    sea_query::{Expr, UnionType},
};

use super::{Db, Reader, Result, Transaction, activities::in_period};
use crate::domain::{
    NodeId, OrgId,
    activity::{MonthSums, Period, Sums, Totals},
};

/// What a node's sums are split by.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Split {
    Kind,
    /// By kind, and also by month. The months are of this kind, or of all.
    KindAndMonth(Option<String>),
}

#[derive(Default)]
pub struct LoadedSums {
    pub by_kind: Sums,
    pub by_month: MonthSums,
    /// How many activities went into `by_kind`.
    pub activities: usize,
}

/// A node, a kind or else a month, their totals, and the number of activities in those.
struct SumRow(NodeId, Option<String>, Option<NaiveDate>, Totals, i64);

impl<C: Reader> Db<C> {
    /// Sums the activities of these nodes, or of all. It is one statement, so the splits agree.
    pub async fn sum_activities(
        &self,
        org: OrgId,
        period: Period,
        nodes: Option<&[NodeId]>,
        split: &Split,
    ) -> Result<LoadedSums> {
        let sum = |kind: &str, month: &str, group: &str| {
            in_period(org, period)
                .apply_if(nodes, |query, nodes| {
                    query.filter(Column::NodeId.is_in(nodes.iter().map(|id| id.0)))
                })
                .select_only()
                .column(Column::NodeId)
                .exprs([kind, month].map(|sql| Expr::cust(sql.to_owned())))
                .exprs(
                    [Column::Count, Column::Participants, Column::Minutes].map(|field| field.sum()),
                )
                .expr(Expr::cust("count(*)"))
                .group_by(Column::NodeId)
                .group_by(Expr::cust(group.to_owned()))
        };
        let mut query = sum("kind", "CAST(NULL AS date)", "kind").into_query();
        if let Split::KindAndMonth(kind) = split {
            let month = match self.is_postgres() {
                true => "date_trunc('month', occurred_on::timestamp)::date",
                false => "substr(occurred_on, 1, 8) || '01'",
            };
            let months = sum("NULL", month, month)
                .apply_if(kind.as_ref(), |query, kind| query.filter(Column::Kind.eq(kind)));
            query.union(UnionType::All, months.into_query());
        }
        self.query_sums(self.0.get_database_backend().build(&query)).await
    }

    /// The statement's columns are those of a [`SumRow`].
    pub(super) async fn query_sums(&self, statement: Statement) -> Result<LoadedSums> {
        let (mut sums, mut kinds) = (LoadedSums::default(), HashSet::<Arc<str>>::new());
        for row in self.0.query_as(statement, read_row).await? {
            let SumRow(node, kind, month, totals, activities) = row?;
            if let Some(month) = month {
                sums.by_month.entry(node).or_default().push((month, totals));
            }
            let Some(kind) = kind else { continue };
            let kind = kinds.get(kind.as_str()).cloned().unwrap_or_else(|| {
                let new = Arc::<str>::from(kind);
                kinds.insert(new.clone());
                new
            });
            sums.by_kind.entry(node).or_default().push((kind, totals));
            sums.activities += activities.unsigned_abs() as usize;
        }
        Ok(sums)
    }
}

impl Transaction {
    /// As [`Db::sum_activities`], for all nodes and by kind.
    pub async fn sum_all_activities(&self, org: OrgId, period: Period) -> Result<LoadedSums> {
        self.0.with_default_planner(self.sum_activities(org, period, None, &Split::Kind)).await
    }
}

fn read_row(row: QueryResult) -> std::result::Result<SumRow, DbErr> {
    let (node, kind, month, count, participants, minutes, activities) =
        row.try_get_many_by_index()?;
    Ok(SumRow(NodeId(node), kind, month, Totals { count, participants, minutes }, activities))
}
