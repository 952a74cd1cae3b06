//! Finds the stored values that the server cannot read. Only SQLite can hold any: its columns take
//! a value of any type once their checks are turned off, and it knows times that do not exist.

use chrono::{DateTime, NaiveDate, Utc};
use sea_orm::{ColumnType, QueryResult, TryGetable};
use uuid::Uuid;

use super::{
    Result, Store,
    tables::{Table, tables},
};
use crate::domain::{ChangeKind, NodeStatus, NodeType, OrgId, Role, plans::PlanStatus};

const ROWS_PER_PAGE: usize = 1_000;

pub struct UnreadableRow {
    pub table: &'static str,
    pub rowid: i64,
    /// Those of the row's own values that it has, and that can be read.
    pub id: Option<Uuid>,
    pub name: Option<String>,
    pub organization: Option<OrgId>,
    pub column: &'static str,
    /// As an SQL literal.
    pub value: String,
    /// What the column must hold.
    pub expected: &'static str,
}

impl Store {
    /// One entry for each value, and at most `limit`.
    pub async fn find_unreadable_rows(&self, limit: usize) -> Result<Vec<UnreadableRow>> {
        let mut found = Vec::new();
        for table in tables().iter().filter(|_| !self.is_postgres()) {
            let sql = format!(
                "SELECT rowid, * FROM {} WHERE rowid > $1 ORDER BY rowid LIMIT {ROWS_PER_PAGE}",
                table.name
            );
            let mut after = Some(i64::MIN);
            while let Some(rowid) = after.take().filter(|_| found.len() < limit) {
                for row in self.query_raw(sql.clone(), vec![rowid.into()]).await? {
                    after = Some(row.try_get_by_index(0)?);
                    found.extend(self.check_row(table, &row).await?);
                }
            }
        }
        found.truncate(limit);
        Ok(found)
    }

    async fn check_row(&self, table: &Table, row: &QueryResult) -> Result<Vec<UnreadableRow>> {
        let mut found = Vec::new();
        for (column, column_type) in &table.columns {
            let (false, expected) = check_value(row, (table.name, column), column_type) else {
                continue;
            };
            let rowid: i64 = row.try_get_by_index(0)?;
            let literal = format!("SELECT quote({column}) FROM {} WHERE rowid = $1", table.name);
            let owner = if table.name == "organizations" { "id" } else { "organization_id" };
            found.push(UnreadableRow {
                table: table.name,
                rowid,
                id: ["id", "node_id"].iter().find_map(|id| row.try_get("", id).ok()),
                name: row.try_get("", "name").ok(),
                organization: row.try_get("", owner).ok().map(OrgId),
                column,
                value: self
                    .query_texts(&literal, vec![rowid.into()])
                    .await
                    .unwrap_or_default()
                    .concat(),
                expected,
            });
        }
        Ok(found)
    }
}

/// Whether the value can be read, and what it must be.
fn check_value(
    row: &QueryResult,
    (table, column): (&str, &str),
    column_type: &ColumnType,
) -> (bool, &'static str) {
    fn is<T: TryGetable>(row: &QueryResult, column: &str) -> bool {
        row.try_get::<Option<T>>("", column).is_ok()
    }
    fn is_word<T: std::str::FromStr>(row: &QueryResult, column: &str) -> bool {
        let word = row.try_get::<Option<String>>("", column);
        word.is_ok_and(|word| word.is_none_or(|word| word.parse::<T>().is_ok()))
    }
    match (column_type, table, column) {
        (ColumnType::Uuid, ..) => (is::<Uuid>(row, column), "an id, as a blob of 16 bytes"),
        (ColumnType::TimestampWithTimeZone, ..) => {
            (is::<DateTime<Utc>>(row, column), "a time, such as '2026-01-31T12:00:00Z'")
        }
        (ColumnType::Date, ..) => (is::<NaiveDate>(row, column), "a day, such as '2026-01-31'"),
        (ColumnType::Integer, ..) => (is::<i32>(row, column), "a whole number of 32 bits"),
        (ColumnType::BigInteger, ..) => (is::<i64>(row, column), "a whole number"),
        (ColumnType::Boolean, ..) => (is::<bool>(row, column), "0 or 1"),
        (_, _, "node_type") => (is_word::<NodeType>(row, column), "a type, such as 'region'"),
        (_, "orgtree_plans", "status") => {
            (is_word::<PlanStatus>(row, column), "a status, such as 'draft'")
        }
        (_, _, "status") => (is_word::<NodeStatus>(row, column), "a status, such as 'active'"),
        (_, _, "role") => (is_word::<Role>(row, column), "a role, such as 'coordinator'"),
        (_, "node_events", "kind") => {
            (is_word::<ChangeKind>(row, column), "a kind of event, such as 'updated'")
        }
        _ => (is::<String>(row, column), "text in UTF-8"),
    }
}
