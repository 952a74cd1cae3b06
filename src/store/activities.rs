//! The ledger of activities.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use chrono::NaiveDate;
use orgtree_entity::activity::{self, Column as Field};
use sea_orm::{
    ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait,
    Select,
    sea_query::{Expr, ExprTrait},
};
use uuid::Uuid;

use super::{Db, MAX_IDS_PER_STATEMENT, Result, Transaction, bulk::Column};
use crate::domain::{
    NodeId, OrgId,
    activity::{Activity, Period, Sums, Totals},
};

const COLUMNS: [Column; 9] = [
    ("organization_id", "uuid"),
    ("source", "text"),
    ("external_id", "text"),
    ("node_id", "uuid"),
    ("kind", "text"),
    ("occurred_on", "date"),
    ("count", "int"),
    ("participants", "int"),
    ("minutes", "int"),
];

/// What a node's activities are ordered by: day, source and external id.
pub type ActivityKey = (NaiveDate, String, String);

fn in_period(org: OrgId, period: Period) -> Select<activity::Entity> {
    activity::Entity::find()
        .filter(Field::OrganizationId.eq(org.0))
        .filter(Field::OccurredOn.between(period.from(), period.to()))
}

impl<C: ConnectionTrait> Db<C> {
    /// Of these nodes or of all. Also gives the number of activities that went into the sums.
    pub async fn sums(
        &self,
        org: OrgId,
        period: Period,
        nodes: Option<&[NodeId]>,
    ) -> Result<(Sums, usize)> {
        let query = in_period(org, period)
            .apply_if(nodes, |query, nodes| {
                query.filter(Field::NodeId.is_in(nodes.iter().map(|id| id.0)))
            })
            .select_only()
            .columns([Field::NodeId, Field::Kind])
            .expr(Expr::cust("count(*)"))
            .exprs([Field::Count, Field::Participants, Field::Minutes].map(|field| field.sum()))
            .group_by(Field::NodeId)
            .group_by(Field::Kind);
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
    pub async fn activities(
        &self,
        (org, node): (OrgId, NodeId),
        period: Period,
        after: Option<ActivityKey>,
        limit: usize,
    ) -> Result<Vec<(String, Activity)>> {
        let key = Expr::tuple([Field::OccurredOn, Field::Source, Field::ExternalId].map(Expr::col));
        let query = in_period(org, period)
            .filter(Field::NodeId.eq(node.0))
            .apply_if(after, |query, (day, source, id)| {
                query.filter(key.gt(Expr::tuple([
                    Expr::val(day),
                    Expr::val(source),
                    Expr::val(id),
                ])))
            })
            .order_by_asc(Field::OccurredOn)
            .order_by_asc(Field::Source)
            .order_by_asc(Field::ExternalId)
            .limit(limit as u64);
        let entry = |row: activity::Model| {
            let activity::Model {
                source,
                external_id,
                kind,
                occurred_on,
                count,
                participants,
                minutes,
                ..
            } = row;
            (
                source,
                Activity {
                    external_id,
                    node_id: node,
                    kind,
                    occurred_on,
                    count,
                    participants,
                    minutes,
                },
            )
        };
        Ok(query.all(&self.0).await?.into_iter().map(entry).collect())
    }

    /// The node of each of these activities that is stored.
    pub async fn nodes_of_activities(
        &self,
        org: OrgId,
        source: &str,
        ids: &[&str],
    ) -> Result<HashMap<String, NodeId>> {
        let mut found = HashMap::new();
        for ids in ids.chunks(MAX_IDS_PER_STATEMENT) {
            let query = activity::Entity::find().filter(with_ids(org, source, ids));
            let query = query.select_only().columns([Field::ExternalId, Field::NodeId]);
            let rows: Vec<(String, Uuid)> = query.into_tuple().all(&self.0).await?;
            found.extend(rows.into_iter().map(|(id, node)| (id, NodeId(node))));
        }
        Ok(found)
    }

    /// Those of the nodes that have an activity.
    pub async fn with_activities(&self, org: OrgId, nodes: &[NodeId]) -> Result<HashSet<NodeId>> {
        let mut found = HashSet::new();
        for nodes in nodes.chunks(MAX_IDS_PER_STATEMENT) {
            let query = activity::Entity::find()
                .filter(Field::OrganizationId.eq(org.0))
                .filter(Field::NodeId.is_in(nodes.iter().map(|id| id.0)));
            let query = query.select_only().column(Field::NodeId).distinct().into_tuple::<Uuid>();
            found.extend(query.all(&self.0).await?.into_iter().map(NodeId));
        }
        Ok(found)
    }
}

impl Transaction {
    /// Adds or replaces, and gives the number that were not already stored just so.
    pub async fn upsert_activities(
        &self,
        org: OrgId,
        source: &str,
        all: &[(usize, Activity)],
    ) -> Result<u64> {
        let rows = (0..all.len()).map(|index| {
            let Activity { external_id, node_id, kind, occurred_on, count, participants, minutes } =
                &all[index].1;
            [
                org.0.into(),
                source.into(),
                external_id.into(),
                node_id.0.into(),
                kind.into(),
                (*occurred_on).into(),
                (*count).into(),
                (*participants).into(),
                (*minutes).into(),
            ]
        });
        let list = |columns: &[Column], prefix: &str| {
            columns.iter().map(|(name, _)| format!("{prefix}{name}")).collect::<Vec<_>>().join(", ")
        };
        let (names, key) = (list(&COLUMNS, ""), list(&COLUMNS[..3], ""));
        let [set, old, new] =
            ["", "activities.", "excluded."].map(|prefix| list(&COLUMNS[3..], prefix));
        // Without a `WHERE`, SQLite takes `ON` for the start of a join's condition.
        let sql = |rows: &str| {
            format!(
                "INSERT INTO activities ({names}) {rows} WHERE true
                ON CONFLICT ({key}) DO UPDATE SET ({set}) = ({new}) WHERE ({old}) <> ({new})"
            )
        };
        self.execute_for_rows(&COLUMNS, rows, sql).await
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

fn with_ids(org: OrgId, source: &str, ids: &[&str]) -> Expr {
    let of_source = Field::OrganizationId.eq(org.0).and(Field::Source.eq(source));
    of_source.and(Field::ExternalId.is_in(ids.iter().copied()))
}
