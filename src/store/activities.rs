//! Activities, and their sums.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use chrono::NaiveDate;
use orgtree_entity::activity::{self, Column};
use sea_orm::{
    ColumnTrait, ConnectionTrait, DbErr, EntityTrait, PrimaryKeyToColumn, QueryFilter, QueryOrder,
    QuerySelect, QueryTrait, Select, Value,
    sea_query::{Expr, ExprTrait},
};
use uuid::Uuid;

use super::{
    Db, Result, StoreError, Transaction,
    bulk::{all_columns, column_list, values_of},
};
use crate::domain::{
    NodeId, OrgId,
    activity::{Activity, Period, Sums, Totals},
};

/// What a node's activities are ordered by: day, source and external id.
pub type ActivityKey = (NaiveDate, String, String);

const NODE_COLUMNS: [Column; 2] = [Column::OrganizationId, Column::NodeId];
const KEY_COLUMNS: [Column; 3] = [Column::OrganizationId, Column::Source, Column::ExternalId];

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
        self.query_nodes_of_activities(keys(org, source, ids), "").await
    }

    async fn query_nodes_of_activities(
        &self,
        keys: impl Iterator<Item = Vec<Value>>,
        lock: &str,
    ) -> Result<HashMap<String, NodeId>> {
        let sql = |keys: &str| {
            format!("SELECT external_id, {} FROM ({keys}) AS given", look_up("node_id", lock))
        };
        let found: Vec<(String, Option<Uuid>)> =
            self.query_for_rows(&KEY_COLUMNS, keys, sql).await?;
        Ok(found.into_iter().filter_map(|(id, node)| Some((id, NodeId(node?)))).collect())
    }

    /// The ids that a source has on these nodes in a period.
    pub async fn find_activity_ids_on_nodes(
        &self,
        org: OrgId,
        source: &str,
        period: Period,
        nodes: &[NodeId],
    ) -> Result<HashSet<String>> {
        let (from, to) = (period.from(), period.to());
        let of_node = format!(
            "activities.organization_id = given.organization_id AND activities.node_id = given.node_id
            AND occurred_on BETWEEN '{from}' AND '{to}'"
        );
        // Node by node, or the planner may read all of the organization's for each chunk of nodes. The
        // order, and the source's absence from the condition, rule out the primary key.
        let activities = match self.is_postgres() {
            true => {
                format!("LATERAL (SELECT * FROM activities WHERE {of_node} ORDER BY kind) AS found")
            }
            false => format!("activities ON {of_node}"),
        };
        let sql = |rows: &str| {
            format!("SELECT source, external_id FROM ({rows}) AS given CROSS JOIN {activities}")
        };
        let found: Vec<(String, String)> =
            self.query_for_rows(&NODE_COLUMNS, node_keys(org, nodes), sql).await?;
        Ok(found.into_iter().filter(|(other, _)| other == source).map(|(_, id)| id).collect())
    }

    /// A source's ids from `start` up to but not including `end`, each with its node.
    pub async fn find_activity_ids_in_range(
        &self,
        org: OrgId,
        source: &str,
        (start, end): (&str, &str),
    ) -> Result<Vec<(String, NodeId)>> {
        let query = activity::Entity::find()
            .filter(Column::OrganizationId.eq(org.0))
            .filter(Column::Source.eq(source))
            .filter(Column::ExternalId.gte(start))
            .filter(Column::ExternalId.lt(end))
            .order_by_asc(Column::ExternalId)
            .select_only()
            .columns([Column::ExternalId, Column::NodeId]);
        let found: Vec<(String, Uuid)> = query.into_tuple().all(&self.0).await?;
        Ok(found.into_iter().map(|(id, node)| (id, NodeId(node))).collect())
    }

    /// Those of the nodes that have an activity.
    pub async fn find_nodes_with_activities(
        &self,
        org: OrgId,
        nodes: &[NodeId],
    ) -> Result<HashSet<NodeId>> {
        // The order rules out the primary key, as in `look_up`.
        let sql = |rows: &str| {
            format!(
                "SELECT (
                    SELECT node_id FROM activities
                    WHERE organization_id = given.organization_id AND node_id = given.node_id
                    ORDER BY kind LIMIT 1
                ) FROM ({rows}) AS given"
            )
        };
        let found: Vec<Option<Uuid>> =
            self.query_for_rows(&NODE_COLUMNS, node_keys(org, nodes), sql).await?;
        Ok(found.into_iter().flatten().map(NodeId).collect())
    }
}

impl Transaction {
    /// As [`Db::find_nodes_of_activities`], and locks them in the order of their ids.
    pub async fn lock_activities(
        &self,
        org: OrgId,
        source: &str,
        mut ids: Vec<&str>,
    ) -> Result<HashMap<String, NodeId>> {
        ids.sort_unstable();
        let lock = if self.is_postgres() { "FOR UPDATE" } else { "" };
        self.query_nodes_of_activities(keys(org, source, &ids), lock).await
    }

    /// Inserts or replaces, and returns how many rows were new or changed. Unless `may_change_node`,
    /// one that is stored on another node is left as it is. All are locked, in the order of their ids.
    pub async fn upsert_activities(
        &self,
        org: OrgId,
        source: &str,
        mut all: Vec<&Activity>,
        may_change_node: bool,
    ) -> Result<u64> {
        all.sort_unstable_by_key(|activity| &activity.external_id);
        let columns = all_columns::<activity::Entity>();
        let rows =
            (0..all.len()).map(|index| values_of(&to_row(org, source, all[index]), &columns));
        let same_node =
            if may_change_node { "" } else { "AND activities.node_id = excluded.node_id" };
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
                ON CONFLICT ({key}) DO UPDATE SET ({set}) = ({new}) WHERE ({old}) <> ({new}) {same_node}"
            )
        };
        self.execute_for_rows(&columns, rows, sql).await
    }

    /// The ids must be distinct, and have been found in this transaction.
    pub async fn delete_activities(&self, org: OrgId, source: &str, ids: &[&str]) -> Result<()> {
        let sql = |keys: &str| {
            let rows = |address| format!("SELECT {} FROM ({keys}) AS given", look_up(address, ""));
            match self.is_postgres() {
                true => {
                    format!("DELETE FROM activities WHERE ctid = ANY (ARRAY({}))", rows("ctid"))
                }
                false => format!("DELETE FROM activities WHERE rowid IN ({})", rows("rowid")),
            }
        };
        let deleted = self.execute_for_rows(&KEY_COLUMNS, keys(org, source, ids), sql).await?;
        if deleted != ids.len() as u64 {
            let cause = "another transaction has changed an activity that was to be deleted";
            return Err(StoreError::Conflict(DbErr::Custom(cause.into())));
        }
        Ok(())
    }
}

/// A subquery for one column of the activity whose key is in the row `given`.
///
/// Both indexes begin with the organization, and look equally good to PostgreSQL if its statistics
/// are of a nearly empty table. Only the primary key gives this order, which `=` would make void.
fn look_up(column: &str, lock: &str) -> String {
    format!(
        "(SELECT {column} FROM activities
        WHERE organization_id = given.organization_id AND source = given.source
            AND external_id BETWEEN given.external_id AND given.external_id
        ORDER BY external_id LIMIT 1 {lock})"
    )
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

/// The values of [`KEY_COLUMNS`] for each of these external ids.
fn keys(org: OrgId, source: &str, ids: &[&str]) -> impl Iterator<Item = Vec<Value>> {
    (0..ids.len()).map(move |index| vec![org.0.into(), source.into(), ids[index].into()])
}

/// The values of [`NODE_COLUMNS`] for each of these nodes.
fn node_keys(org: OrgId, nodes: &[NodeId]) -> impl Iterator<Item = Vec<Value>> {
    (0..nodes.len()).map(move |index| vec![org.0.into(), nodes[index].0.into()])
}
