//! Correcting and deleting activities, and the trace that this leaves.

use chrono::DateTime;
use orgtree_entity::{activity::Column, activity_change};
use sea_orm::{DbErr, FromQueryResult, QueryResult, Value};

use super::{
    Db, LockedActivity, Reader, Result, StoreError, Transaction,
    activities::read_recording,
    bulk::{GivenColumn, column_list},
};
use crate::domain::{
    NodeId, OrgId, RecorderId,
    activity::{Activity, ActivityChange, ChangePosition, Recording, StoredActivity},
};

const ADDRESS: GivenColumn =
    GivenColumn { name: "address", postgres_type: "tid", is_nullable: false };
const RECORDING: [Column; 2] = [Column::RecordedAtUs, Column::RecorderId];
const VALUES: [Column; 6] = [
    Column::NodeId,
    Column::Kind,
    Column::OccurredOn,
    Column::Count,
    Column::Participants,
    Column::Minutes,
];

impl<C: Reader> Db<C> {
    /// At most `count` changes from before the position, newest first. With `nodes`, only those that
    /// have a side on one of them.
    pub async fn load_activity_changes(
        &self,
        org: OrgId,
        nodes: Option<&[NodeId]>,
        before: Option<ChangePosition>,
        count: usize,
    ) -> Result<Vec<ActivityChange>> {
        let (time, id, source) = before.unwrap_or((i64::MAX, String::new(), String::new()));
        let mut values =
            vec![org.0.into(), time.into(), id.into(), source.into(), (count as i64).into()];
        let is_on_nodes = nodes.map_or("true".into(), |nodes| {
            values.push(self.bind_ids(nodes));
            let is_given = |column| match self.is_postgres() {
                true => format!("{column} IN (SELECT unnest($6))"),
                false => format!("lower(hex({column})) IN (SELECT value FROM json_each($6))"),
            };
            ["old_node_id", "new_node_id"].map(is_given).join(" OR ")
        });
        let sql = format!(
            "SELECT * FROM orgtree_activity_changes
            WHERE organization_id = $1 AND (occurred_at_us, external_id, source) < ($2, $3, $4)
                AND ({is_on_nodes})
            ORDER BY occurred_at_us DESC, external_id DESC, source DESC LIMIT $5"
        );
        let read = |row: QueryResult| activity_change::Model::from_query_result(&row, "");
        let rows = self.0.query_as(self.statement(sql, values), read).await?;
        rows.into_iter().map(|row: std::result::Result<_, DbErr>| from_row(row?)).collect()
    }

    /// Any number of ids as one value: an array, or on SQLite a JSON list of their digits.
    fn bind_ids(&self, ids: &[NodeId]) -> Value {
        match self.is_postgres() {
            true => ids.iter().map(|id| id.0).collect::<Vec<_>>().into(),
            false => {
                let digits = ids.iter().map(|id| id.0.simple().to_string());
                digits.collect::<serde_json::Value>().to_string().into()
            }
        }
    }
}

impl Transaction {
    pub async fn correct_activities(
        &self,
        all: &[(&LockedActivity, &Activity, Recording)],
    ) -> Result<()> {
        let row = |index: usize| {
            let (locked, after, recording) = all[index];
            let Activity { node_id, ref kind, occurred_on, count, participants, minutes, .. } =
                *after;
            let mut row = start_row(locked, recording);
            row.extend([node_id.0.into(), kind.into(), occurred_on.into()]);
            row.extend([count, participants, minutes].map(Value::from));
            row
        };
        let [set, given] =
            ["", "given."].map(|prefix| column_list(RECORDING.iter().chain(&VALUES), prefix));
        let update = format!(
            "UPDATE activities SET ({set}) = ({given}) FROM given WHERE {}",
            self.is_at_address()
        );
        self.trace_and_write(&VALUES, (0..all.len()).map(row), &update).await
    }

    pub async fn delete_activities(&self, all: &[(&LockedActivity, Recording)]) -> Result<()> {
        let delete = match self.is_postgres() {
            true => "DELETE FROM activities WHERE ctid = ANY (ARRAY(SELECT address FROM given))",
            false => {
                "DELETE FROM activities WHERE rowid IN (SELECT CAST(address AS integer) FROM given)"
            }
        };
        let rows = (0..all.len()).map(|index| start_row(all[index].0, all[index].1));
        self.trace_and_write(&[], rows, delete).await
    }

    /// Copies each addressed activity to the trace, with the `new` values that its row ends with. Then
    /// runs `write`, which has the rows as `given`.
    async fn trace_and_write(
        &self,
        new: &[Column],
        rows: impl Iterator<Item = Vec<Value>> + Clone,
        write: &str,
    ) -> Result<()> {
        let old = || VALUES.iter().chain(&RECORDING);
        let names = [column_list(old(), "old_"), column_list(new, "new_")];
        let values = [column_list(old(), "activities."), column_list(new, "given.")];
        let [names, values] =
            [names, values].map(|lists| lists.join(", ").trim_end_matches(", ").to_owned());
        let trace = format!(
            "INSERT INTO orgtree_activity_changes
                (organization_id, source, external_id, occurred_at_us, recorder_id, {names})
            SELECT organization_id, source, external_id, given.recorded_at_us, given.recorder_id, {values}
            FROM given CROSS JOIN activities WHERE {}",
            self.is_at_address()
        );
        // On PostgreSQL the rows are sent once, and both parts see the activities as they were.
        let statements = match self.is_postgres() {
            true => vec![format!(", traced AS ({trace}) {write}")],
            false => vec![trace, write.into()],
        };
        let given = RECORDING.iter().chain(new).map(|&column| column.into());
        let columns: Vec<GivenColumn> = [ADDRESS].into_iter().chain(given).collect();
        for statement in statements {
            let sql = |rows: &str| format!("WITH given AS ({rows}) {statement}");
            self.execute_for_rows(&columns, rows.clone(), sql).await?;
        }
        Ok(())
    }

    fn is_at_address(&self) -> &'static str {
        if self.is_postgres() {
            "activities.ctid = address"
        } else {
            "activities.rowid = CAST(address AS integer)"
        }
    }
}

/// The values of [`ADDRESS`] and [`RECORDING`].
fn start_row(locked: &LockedActivity, Recording { at, by }: Recording) -> Vec<Value> {
    vec![(&locked.address).into(), at.timestamp_micros().into(), by.map(|id| id.0).into()]
}

fn from_row(row: activity_change::Model) -> Result<ActivityChange> {
    let at = DateTime::from_timestamp_micros(row.occurred_at_us);
    let at = at.ok_or_else(|| StoreError::unreadable("correction's time", row.occurred_at_us))?;
    let read_after = || {
        Some(Activity {
            external_id: row.external_id.clone(),
            node_id: NodeId(row.new_node_id?),
            kind: row.new_kind?,
            occurred_on: row.new_occurred_on?,
            count: row.new_count?,
            participants: row.new_participants?,
            minutes: row.new_minutes?,
        })
    };
    let after = read_after();
    let values = Activity {
        external_id: row.external_id,
        node_id: NodeId(row.old_node_id),
        kind: row.old_kind,
        occurred_on: row.old_occurred_on,
        count: row.old_count,
        participants: row.old_participants,
        minutes: row.old_minutes,
    };
    let recording = read_recording(row.old_recorded_at_us, row.old_recorder_id);
    Ok(ActivityChange {
        recording: Recording { at, by: row.recorder_id.map(RecorderId) },
        before: StoredActivity { source: row.source, values, recording },
        after,
    })
}
