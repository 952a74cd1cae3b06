//! Activities, and their sums.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use chrono::NaiveDate;
use orgtree_entity::activity::{self, Column};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, PrimaryKeyToColumn, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, Select,
    sea_query::{Expr, ExprTrait},
};
use uuid::Uuid;

use super::{
    Db, MAX_IDS_PER_STATEMENT, Result, Transaction,
    bulk::{all_columns, column_list, values_of},
};
use crate::domain::{
    NodeId, OrgId,
    activity::{Activity, Period, Sums, Totals},
};

/// What a node's activities are ordered by: day, source and external id.
pub type ActivityKey = (NaiveDate, String, String);

fn in_period(org: OrgId, period: Period) -> Select<activity::Entity> {
    activity::Entity::find()
        .filter(Column::OrganizationId.eq(org.0))
        .filter(Column::OccurredOn.between(period.from(), period.to()))
}

impl<C: ConnectionTrait> Db<C> {
    /// Sums the activities of these nodes, or of all. Also gives the number of rows that were
    /// summed.
    pub async fn sum_activities(
        &self,
        org: OrgId,
        period: Period,
        nodes: Option<&[NodeId]>,
    ) -> Result<(Sums, usize)> {
        let query = in_period(org, period)
            .apply_if(nodes, |query, nodes| {
                query.filter(Column::NodeId.is_in(nodes.iter().map(|id| id.0)))
            })
            .select_only()
            .columns([Column::NodeId, Column::Kind])
            .expr(Expr::cust("count(*)"))
            .exprs([Column::Count, Column::Participants, Column::Minutes].map(|field| field.sum()))
            .group_by(Column::NodeId)
            .group_by(Column::Kind);
        let groups: Vec<(Uuid, String, i64, i64, i64, i64)> =
            query.into_tuple().all(&self.0).await?;
        let (mut sums, mut kinds, mut rows) = (Sums::new(), HashMap::new(), 0);
        for (node, kind, activities, count, participants, minutes) in groups {
            let kind =
                kinds.entry(kind).or_insert_with_key(|kind: &String| Arc::from(kind.as_str()));
            let totals = Totals { count, participants, minutes };
            sums.entry(NodeId(node)).or_default().push((Arc::clone(kind), totals));
            rows += activities.unsigned_abs() as usize;
        }
        Ok((sums, rows))
    }

    /// One node's activities with their sources, in the order of their keys.
    pub async fn load_activities(
        &self,
        (org, node): (OrgId, NodeId),
        period: Period,
        after: Option<ActivityKey>,
        limit: usize,
    ) -> Result<Vec<(String, Activity)>> {
        let key =
            Expr::tuple([Column::OccurredOn, Column::Source, Column::ExternalId].map(Expr::col));
        let query = in_period(org, period)
            .filter(Column::NodeId.eq(node.0))
            .apply_if(after, |query, (day, source, id)| {
                query.filter(key.gt(Expr::tuple([
                    Expr::val(day),
                    Expr::val(source),
                    Expr::val(id),
                ])))
            })
            .order_by_asc(Column::OccurredOn)
            .order_by_asc(Column::Source)
            .order_by_asc(Column::ExternalId)
            .limit(limit as u64);
        Ok(query.all(&self.0).await?.into_iter().map(from_row).collect())
    }

    /// By external id, the node of each of these activities that is stored.
    pub async fn find_nodes_of_activities(
        &self,
        org: OrgId,
        source: &str,
        ids: &[&str],
    ) -> Result<HashMap<String, NodeId>> {
        let mut found = HashMap::new();
        for ids in ids.chunks(MAX_IDS_PER_STATEMENT) {
            let query = activity::Entity::find().filter(with_ids(org, source, ids));
            let query = query.select_only().columns([Column::ExternalId, Column::NodeId]);
            let rows: Vec<(String, Uuid)> = query.into_tuple().all(&self.0).await?;
            found.extend(rows.into_iter().map(|(id, node)| (id, NodeId(node))));
        }
        Ok(found)
    }

    /// Those of the nodes that have an activity.
    pub async fn find_nodes_with_activities(
        &self,
        org: OrgId,
        nodes: &[NodeId],
    ) -> Result<HashSet<NodeId>> {
        let mut found = HashSet::new();
        for nodes in nodes.chunks(MAX_IDS_PER_STATEMENT) {
            let query = activity::Entity::find()
                .filter(Column::OrganizationId.eq(org.0))
                .filter(Column::NodeId.is_in(nodes.iter().map(|id| id.0)));
            let query = query.select_only().column(Column::NodeId).distinct().into_tuple::<Uuid>();
            found.extend(query.all(&self.0).await?.into_iter().map(NodeId));
        }
        Ok(found)
    }
}

impl Transaction {
    /// Inserts or replaces, and returns how many rows were new or changed.
    pub async fn upsert_activities(
        &self,
        org: OrgId,
        source: &str,
        all: &[(usize, Activity)],
    ) -> Result<u64> {
        let columns = all_columns::<activity::Entity>();
        let rows =
            (0..all.len()).map(|index| values_of(&to_row(org, source, &all[index].1), &columns));
        let (key, values): (Vec<_>, Vec<_>) = columns
            .iter()
            .partition(|&&column| activity::PrimaryKey::from_column(column).is_some());
        let (names, key) = (column_list(&columns, ""), column_list(key, ""));
        let [set, old, new] = ["", "activities.", "excluded."]
            .map(|prefix| column_list(values.iter().copied(), prefix));
        // Without a `WHERE`, SQLite takes `ON` for the start of a join's condition.
        let sql = |rows: &str| {
            format!(
                "INSERT INTO activities ({names}) {rows} WHERE true
                ON CONFLICT ({key}) DO UPDATE SET ({set}) = ({new}) WHERE ({old}) <> ({new})"
            )
        };
        self.execute_for_rows(&columns, rows, sql).await
    }

    pub async fn delete_activities(&self, org: OrgId, source: &str, ids: &[&str]) -> Result<()> {
        for ids in ids.chunks(MAX_IDS_PER_STATEMENT) {
            activity::Entity::delete_many()
                .filter(with_ids(org, source, ids))
                .exec(&self.0)
                .await?;
        }
        Ok(())
    }
}

fn to_row(org: OrgId, source: &str, activity: &Activity) -> activity::Model {
    let Activity { external_id, node_id, kind, occurred_on, count, participants, minutes } =
        activity.clone();
    activity::Model {
        organization_id: org.0,
        source: source.into(),
        external_id,
        node_id: node_id.0,
        kind,
        occurred_on,
        count,
        participants,
        minutes,
    }
}

/// The source, and the activity.
fn from_row(row: activity::Model) -> (String, Activity) {
    let activity = Activity {
        external_id: row.external_id,
        node_id: NodeId(row.node_id),
        kind: row.kind,
        occurred_on: row.occurred_on,
        count: row.count,
        participants: row.participants,
        minutes: row.minutes,
    };
    (row.source, activity)
}

fn with_ids(org: OrgId, source: &str, ids: &[&str]) -> Expr {
    let of_source = Column::OrganizationId.eq(org.0).and(Column::Source.eq(source));
    of_source.and(Column::ExternalId.is_in(ids.iter().copied()))
}
