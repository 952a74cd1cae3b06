//! Reading and inserting activities. `activity_changes` corrects and deletes them.

use std::collections::{HashMap, HashSet};

use chrono::{DateTime, NaiveDate};
use orgtree_entity::activity::{self, Column};
use sea_orm::{
    ColumnTrait, EntityTrait, QueryFilter, QueryOrder, QuerySelect, QueryTrait, Select, Value,
    sea_query::{Expr, ExprTrait},
};
use uuid::Uuid;

use super::{Db, Reader, Result, Transaction};
use crate::domain::{
    NodeId, OrgId, RecorderId,
    activity::{Activity, Period, Recording, StoredActivity},
};

/// What a node's activities are ordered by: day, source and external id.
pub type ActivityKey = (NaiveDate, String, String);

/// A stored activity that no other transaction can change.
pub struct LockedActivity {
    pub stored: StoredActivity,
    /// Its row's `ctid` or `rowid`, which holds until the row is written.
    pub(super) address: String,
}

const NODE_COLUMNS: [Column; 2] = [Column::OrganizationId, Column::NodeId];
const KEY_COLUMNS: [Column; 3] = [Column::OrganizationId, Column::Source, Column::ExternalId];

pub(super) fn in_period(org: OrgId, period: Period) -> Select<activity::Entity> {
    activity::Entity::find()
        .filter(Column::OrganizationId.eq(org.0))
        .filter(Column::OccurredOn.between(period.from(), period.to()))
}

impl<C: Reader> Db<C> {
    /// One node's activities, in the order of their keys.
    pub async fn load_activities(
        &self,
        (org, node): (OrgId, NodeId),
        period: Period,
        after: Option<ActivityKey>,
        limit: usize,
    ) -> Result<Vec<StoredActivity>> {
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
        let sql = |keys: &str| {
            format!("SELECT external_id, {} FROM ({keys}) AS given", look_up("node_id", ""))
        };
        let found: Vec<(String, Option<Uuid>)> =
            self.query_for_rows(&KEY_COLUMNS, keys(org, source, ids), sql).await?;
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
    /// Those of these activities that are stored. It locks them, in the order of their ids.
    pub async fn lock_activities(
        &self,
        (org, source): (OrgId, &str),
        mut ids: Vec<&str>,
    ) -> Result<Vec<LockedActivity>> {
        type Row =
            (String, String, Uuid, String, NaiveDate, i32, i32, i32, Option<i64>, Option<Uuid>);
        const VALUES: &str =
            "node_id, kind, occurred_on, count, participants, minutes, recorded_at_us, recorder_id";
        ids.sort_unstable();
        let (address, found) = match self.is_postgres() {
            true => (
                "ctid",
                format!("LATERAL {} AS found", look_up(&format!("ctid, {VALUES}"), "FOR UPDATE")),
            ),
            false => (
                "activities.rowid",
                "activities USING (organization_id, source, external_id)".into(),
            ),
        };
        let sql = |keys: &str| {
            format!(
                "SELECT CAST({address} AS text), external_id, {VALUES} FROM ({keys}) AS given CROSS JOIN {found}"
            )
        };
        let rows: Vec<Row> =
            self.query_for_rows(&KEY_COLUMNS, keys(org, source, &ids), sql).await?;
        let to_locked = |(
            address,
            external_id,
            node,
            kind,
            occurred_on,
            count,
            participants,
            minutes,
            at,
            by,
        ): Row| {
            let values = Activity {
                external_id,
                node_id: NodeId(node),
                kind,
                occurred_on,
                count,
                participants,
                minutes,
            };
            let stored =
                StoredActivity { source: source.into(), values, recording: read_recording(at, by) };
            LockedActivity { stored, address }
        };
        Ok(rows.into_iter().map(to_locked).collect())
    }

    /// A conflict if another transaction has just stored one of the ids.
    pub async fn insert_activities(
        &self,
        key: (OrgId, &str),
        all: Vec<&Activity>,
        recording: Recording,
    ) -> Result<()> {
        self.insert_rows((0..all.len()).map(|index| to_row(key, all[index], recording)))
            .await
            .map(drop)
    }
}

/// A subquery for columns of the activity whose key is in the row `given`.
///
/// Both indexes begin with the organization, and look equally good to PostgreSQL if its statistics
/// are of a nearly empty table. Only the primary key gives this order, which `=` would make void.
fn look_up(columns: &str, lock: &str) -> String {
    format!(
        "(SELECT {columns} FROM activities
        WHERE organization_id = given.organization_id AND source = given.source
            AND external_id BETWEEN given.external_id AND given.external_id
        ORDER BY external_id LIMIT 1 {lock})"
    )
}

fn to_row(
    (org, source): (OrgId, &str),
    activity: &Activity,
    recording: Recording,
) -> activity::Model {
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
        recorded_at_us: Some(recording.at.timestamp_micros()),
        recorder_id: recording.by.map(|id| id.0),
    }
}

fn from_row(row: activity::Model) -> StoredActivity {
    let values = Activity {
        external_id: row.external_id,
        node_id: NodeId(row.node_id),
        kind: row.kind,
        occurred_on: row.occurred_on,
        count: row.count,
        participants: row.participants,
        minutes: row.minutes,
    };
    StoredActivity {
        source: row.source,
        values,
        recording: read_recording(row.recorded_at_us, row.recorder_id),
    }
}

pub(super) fn read_recording(
    microseconds: Option<i64>,
    recorder: Option<Uuid>,
) -> Option<Recording> {
    Some(Recording {
        at: DateTime::from_timestamp_micros(microseconds?)?,
        by: recorder.map(RecorderId),
    })
}

/// The values of [`KEY_COLUMNS`] for each of these external ids.
fn keys(org: OrgId, source: &str, ids: &[&str]) -> impl Iterator<Item = Vec<Value>> {
    (0..ids.len()).map(move |index| vec![org.0.into(), source.into(), ids[index].into()])
}

/// The values of [`NODE_COLUMNS`] for each of these nodes.
fn node_keys(org: OrgId, nodes: &[NodeId]) -> impl Iterator<Item = Vec<Value>> {
    (0..nodes.len()).map(move |index| vec![org.0.into(), nodes[index].0.into()])
}
