//! Statements over many rows at once.
//!
//! The text of a statement depends little or not at all on the number of rows, so a connection
//! prepares few statements and uses them again.

use sea_orm::{ConnectionTrait, DbBackend, Statement, Value};

use super::{Result, Transaction};

const POSTGRES_ROWS: usize = 2_000;
/// A prepared statement takes memory for each of its values, for as long as its connection lasts.
const SQLITE_ROWS: usize = 32;

/// A column's name and its type on PostgreSQL.
pub(super) type Column = (&'static str, &'static str);

impl Transaction {
    pub(super) async fn insert_rows<const N: usize>(
        &self,
        table: &str,
        columns: &[Column; N],
        rows: impl IntoIterator<Item = [Value; N]>,
    ) -> Result<u64> {
        let names = columns.map(|(name, _)| name).join(", ");
        let sql = |rows: &str| format!("INSERT INTO {table} ({names}) {rows}");
        self.execute_for_rows(columns, rows, sql).await
    }

    /// The first column is the key, and the others are set.
    pub(super) async fn update_rows<const N: usize>(
        &self,
        table: &str,
        columns: &[Column; N],
        rows: impl IntoIterator<Item = [Value; N]>,
    ) -> Result<u64> {
        let key = columns[0].0;
        let set = columns.map(|(name, _)| format!("{name} = given.{name}"))[1..].join(", ");
        let sql = |rows: &str| {
            format!(
                "UPDATE {table} SET {set} FROM ({rows}) AS given WHERE {table}.{key} = given.{key}"
            )
        };
        self.execute_for_rows(columns, rows, sql).await
    }

    /// Runs `sql`, which is given a `SELECT` of some of the rows, until all have been through it.
    /// Returns the number of rows affected.
    pub(super) async fn execute_for_rows<const N: usize>(
        &self,
        columns: &[Column; N],
        rows: impl IntoIterator<Item = [Value; N]>,
        sql: impl Fn(&str) -> String,
    ) -> Result<u64> {
        let backend = self.0.get_database_backend();
        let (mut rows, mut buffered, mut affected) = (rows.into_iter().fuse(), Vec::new(), 0);
        loop {
            let max_rows = if self.is_postgres() { POSTGRES_ROWS } else { SQLITE_ROWS };
            buffered.extend(rows.by_ref().take(max_rows - buffered.len()));
            let (select, values) = match (buffered.len(), backend) {
                (0, _) => return Ok(affected),
                (_, DbBackend::Postgres) => as_arrays(columns, buffered.drain(..)),
                (count, _) => as_values(columns, buffered.drain(..1 << count.ilog2())),
            };
            let statement = Statement::from_sql_and_values(backend, sql(&select), values);
            affected += self.0.execute_raw(statement).await?.rows_affected();
        }
    }
}

/// An array for each column. SeaORM cannot bind an array with nulls in it, so a second array says
/// which values are there.
fn as_arrays<const N: usize>(
    columns: &[Column; N],
    rows: impl Iterator<Item = [Value; N]>,
) -> (String, Vec<Value>) {
    let mut arrays: [(Vec<Value>, Vec<bool>); N] = std::array::from_fn(|_| Default::default());
    for row in rows {
        for ((values, present), value) in arrays.iter_mut().zip(row) {
            present.push(value.is_some());
            values.push(if value.is_some() { value } else { value.dummy_value() });
        }
    }
    let (mut select, mut sources, mut aliases, mut bound) = (vec![], vec![], vec![], vec![]);
    for ((name, sql_type), (values, present)) in columns.iter().zip(arrays) {
        select.push(format!("(CASE WHEN has_{name} THEN {name} END)::{sql_type} AS {name}"));
        sources.push(format!("unnest(${}), unnest(${})", bound.len() + 1, bound.len() + 2));
        aliases.push(format!("{name}, has_{name}"));
        bound
            .extend([Value::Array(values[0].array_type(), Some(Box::new(values))), present.into()]);
    }
    let [select, sources, aliases] = [select, sources, aliases].map(|parts| parts.join(", "));
    (format!("SELECT {select} FROM ROWS FROM ({sources}) AS bound ({aliases})"), bound)
}

fn as_values<const N: usize>(
    columns: &[Column; N],
    rows: impl ExactSizeIterator<Item = [Value; N]>,
) -> (String, Vec<Value>) {
    let select: Vec<_> =
        (1..).zip(columns).map(|(number, (name, _))| format!("column{number} AS {name}")).collect();
    let row = format!("({})", ["?"; N].join(","));
    let values = vec![row.as_str(); rows.len()].join(",");
    (format!("SELECT {} FROM (VALUES {values})", select.join(", ")), rows.flatten().collect())
}
