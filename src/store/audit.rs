//! The audit log. Triggers write to it too, for what SQL does to grants.

use chrono::{DateTime, Utc};
use orgtree_entity::audit_entry::{self, Column};
use sea_orm::{ConnectionTrait, FromQueryResult, Value};
use uuid::Uuid;

use super::{Db, MAX_SOUGHT_IDS, Result, Transaction};
use crate::domain::{
    NodeId, OrgId, UserId,
    audit::{AuditEntry, AuditPosition, LoggedEntry},
};

pub struct AuditPage {
    pub entries: Vec<LoggedEntry>,
    /// Where the next page starts. `None` at the end of the log.
    pub next: Option<AuditPosition>,
}

impl<C: ConnectionTrait> Db<C> {
    /// At most `count` entries from before the position, newest first. With `roots`, the database
    /// may skip those that are not at or below any of them.
    pub async fn load_audit_page(
        &self,
        org: OrgId,
        before: Option<AuditPosition>,
        roots: Option<&[NodeId]>,
        count: usize,
    ) -> Result<AuditPage> {
        let (time, id) =
            before.map_or((i64::MAX, Uuid::max()), |at| (at.time.timestamp_micros(), at.id));
        let mut values = vec![org.0.into(), time.into(), id.into(), (count as i64).into()];
        let mut is_below = "true".to_owned();
        if let Some(roots) = roots.filter(|roots| (1..=MAX_SOUGHT_IDS).contains(&roots.len())) {
            let tests = roots.iter().map(|root| {
                values.push(format!("%{root}%").into());
                format!("lineage LIKE ${}", values.len())
            });
            is_below = tests.collect::<Vec<_>>().join(" OR ");
        }
        let sql = format!(
            "SELECT * FROM orgtree_audit_log
            WHERE organization_id = $1 AND (occurred_at_us, id) < ($2, $3) AND ({is_below})
            ORDER BY occurred_at_us DESC, id DESC LIMIT $4"
        );
        let rows = self.load_audit_rows(sql, values).await?;
        let next = rows.last().filter(|_| rows.len() == count).and_then(position_of);
        Ok(AuditPage { entries: rows.into_iter().filter_map(from_row).collect(), next })
    }

    async fn load_audit_rows(
        &self,
        sql: String,
        values: Vec<Value>,
    ) -> Result<Vec<audit_entry::Model>> {
        let rows = self.query_raw(sql, values).await?;
        rows.iter().map(|row| Ok(audit_entry::Model::from_query_result(row, "")?)).collect()
    }
}

impl Transaction {
    pub async fn find_last_audit_time(&self, org: OrgId) -> Result<Option<DateTime<Utc>>> {
        Ok(self.load_audit_page(org, None, None, 1).await?.next.map(|position| position.time))
    }

    pub async fn insert_audit_entries(&self, org: OrgId, entries: &[LoggedEntry]) -> Result<()> {
        self.insert_rows((0..entries.len()).map(|index| to_row(org, &entries[index])))
            .await
            .map(drop)
    }

    /// Gives each entry that a trigger has made the revision and the lineage that `locate` finds for
    /// its node.
    pub async fn place_trigger_entries(
        &self,
        org: OrgId,
        locate: impl Fn(Option<NodeId>) -> (i32, Vec<NodeId>),
    ) -> Result<()> {
        use Column::{Id, Lineage, OccurredAtUs, OrganizationId, Revision};
        let sql = "SELECT * FROM orgtree_audit_log WHERE organization_id = $1 AND revision IS NULL";
        let unplaced = self.load_audit_rows(sql.into(), vec![org.0.into()]).await?;
        let rows = unplaced.into_iter().map(|row| {
            let (revision, lineage) = locate(row.node_id.map(NodeId));
            let (time, lineage) = (row.occurred_at_us.into(), write_lineage(&lineage).into());
            vec![org.0.into(), time, row.id.into(), revision.into(), lineage]
        });
        let columns = [OrganizationId, OccurredAtUs, Id, Revision, Lineage];
        self.update_rows(audit_entry::Entity, &columns, rows).await.map(drop)
    }

    /// Runs a write to `grants` that the server logs itself. SQLite's triggers cannot tell the server
    /// from a script, so their entries are deleted again.
    pub(super) async fn without_audit_triggers(
        &self,
        write: impl Future<Output = Result<u64>>,
    ) -> Result<()> {
        if self.is_postgres() {
            return write.await.map(drop);
        }
        let sql = "SELECT coalesce(max(rowid), 0) FROM orgtree_audit_log";
        let last = self.query_raw(sql.into(), vec![]).await?.pop();
        let last: Option<i64> = last.map(|row| row.try_get_by_index(0)).transpose()?;
        write.await?;
        let sql = "DELETE FROM orgtree_audit_log WHERE rowid > $1";
        self.execute_raw(sql, vec![last.into()]).await.map(drop)
    }
}

fn write_lineage(lineage: &[NodeId]) -> String {
    lineage.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

fn to_row(org: OrgId, logged: &LoggedEntry) -> audit_entry::Model {
    let LoggedEntry { position, entry, revision, lineage } = logged;
    let detail = Some(&entry.detail).filter(|detail| !detail.is_empty());
    audit_entry::Model {
        organization_id: org.0,
        occurred_at_us: position.time.timestamp_micros(),
        id: position.id,
        action: <&str>::from(entry.action).into(),
        cause: entry.cause.map(|cause| <&str>::from(cause).into()),
        actor_id: entry.actor.map(|id| id.0),
        user_id: entry.user.map(|id| id.0),
        role: entry.role.map(|role| <&str>::from(role).into()),
        node_id: entry.node_id.map(|id| id.0),
        target_id: entry.target_id,
        expires_at: entry.expires_at,
        detail: detail.and_then(|detail| serde_json::to_string(detail).ok()),
        revision: *revision,
        lineage: write_lineage(lineage),
    }
}

fn position_of(row: &audit_entry::Model) -> Option<AuditPosition> {
    Some(AuditPosition { time: DateTime::from_timestamp_micros(row.occurred_at_us)?, id: row.id })
}

/// `None` if SQL has stored a time or an action that does not exist.
fn from_row(row: audit_entry::Model) -> Option<LoggedEntry> {
    let position = position_of(&row)?;
    let entry = AuditEntry {
        action: row.action.parse().ok()?,
        cause: row.cause.and_then(|cause| cause.parse().ok()),
        actor: row.actor_id.map(UserId),
        user: row.user_id.map(UserId),
        role: row.role.and_then(|role| role.parse().ok()),
        node_id: row.node_id.map(NodeId),
        target_id: row.target_id,
        expires_at: row.expires_at,
        detail: row.detail.and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default(),
    };
    let lineage = row.lineage.split_whitespace().filter_map(|id| id.parse().ok()).collect();
    Some(LoggedEntry { position, entry, revision: row.revision, lineage })
}
