//! Statements over many rows at once. Their columns come from the entities.
//!
//! The text of a statement depends little or not at all on the number of rows, so a connection
//! prepares few statements and uses them again.

use sea_orm::{
    ColumnTrait, ColumnType, ConnectionTrait, DbBackend, EntityName, EntityTrait, IdenStatic,
    Iterable, ModelTrait, Statement, Value,
};

use super::{Result, Transaction};

const POSTGRES_ROWS: usize = 2_000;
/// A prepared statement takes memory for each of its values, for as long as its connection lasts.
const SQLITE_ROWS: usize = 32;

pub(super) fn all_columns<E: EntityTrait>() -> Vec<E::Column> {
    E::Column::iter().collect()
}

pub(super) fn values_of<M: ModelTrait>(
    model: &M,
    columns: &[<M::Entity as EntityTrait>::Column],
) -> Vec<Value> {
    columns.iter().map(|&column| model.get(column)).collect()
}

/// The names with commas between, each after `prefix`.
pub(super) fn column_list<'a, C: ColumnTrait>(
    columns: impl IntoIterator<Item = &'a C>,
    prefix: &str,
) -> String {
    let names = columns.into_iter().map(|column| format!("{prefix}{}", column.as_str()));
    names.collect::<Vec<_>>().join(", ")
}

impl Transaction {
    pub(super) async fn insert_rows<M: ModelTrait>(
        &self,
        rows: impl Iterator<Item = M>,
    ) -> Result<u64> {
        let (table, columns) = (M::Entity::default().table_name(), all_columns::<M::Entity>());
        let names = column_list(&columns, "");
        let sql = |rows: &str| format!("INSERT INTO {table} ({names}) {rows}");
        self.execute_for_rows(&columns, rows.map(|row| values_of(&row, &columns)), sql).await
    }

    /// The first column is the key, and the others are set.
    pub(super) async fn update_rows<E: EntityTrait>(
        &self,
        entity: E,
        columns: &[E::Column],
        rows: impl Iterator<Item = Vec<Value>>,
    ) -> Result<u64> {
        let (table, key) = (entity.table_name(), columns[0].as_str());
        let set = columns[1..].iter().map(|column| format!("{0} = given.{0}", column.as_str()));
        let set = set.collect::<Vec<_>>().join(", ");
        let sql = |rows: &str| {
            format!(
                "UPDATE {table} SET {set} FROM ({rows}) AS given WHERE {table}.{key} = given.{key}"
            )
        };
        self.execute_for_rows(columns, rows, sql).await
    }

    /// Runs a statement for one chunk of the rows after another, and gives the number of rows
    /// affected. `sql` gets a `SELECT` that yields the chunk, and makes the statement of it.
    pub(super) async fn execute_for_rows<C: ColumnTrait>(
        &self,
        columns: &[C],
        rows: impl Iterator<Item = Vec<Value>>,
        sql: impl Fn(&str) -> String,
    ) -> Result<u64> {
        let backend = self.0.get_database_backend();
        let max_rows = if self.is_postgres() { POSTGRES_ROWS } else { SQLITE_ROWS };
        let (mut rows, mut buffered, mut affected) = (rows.fuse(), Vec::new(), 0);
        loop {
            buffered.extend(rows.by_ref().take(max_rows - buffered.len()));
            let (select, values) = match (buffered.len(), backend) {
                (0, _) => return Ok(affected),
                (_, DbBackend::Postgres) => select_from_arrays(columns, buffered.drain(..)),
                // A power of two, so that only a few different statements are ever prepared.
                (count, _) => select_from_values(columns, buffered.drain(..1 << count.ilog2())),
            };
            let statement = Statement::from_sql_and_values(backend, sql(&select), values);
            affected += self.0.execute_raw(statement).await?.rows_affected();
        }
    }
}

/// For PostgreSQL: an array for each column. SeaORM cannot bind an array with nulls in it, so a
/// second array says which values are there.
fn select_from_arrays<C: ColumnTrait>(
    columns: &[C],
    rows: impl Iterator<Item = Vec<Value>>,
) -> (String, Vec<Value>) {
    let mut arrays = vec![(Vec::<Value>::new(), Vec::<bool>::new()); columns.len()];
    for row in rows {
        for ((values, present), value) in arrays.iter_mut().zip(row) {
            present.push(value.is_some());
            values.push(if value.is_some() { value } else { value.dummy_value() });
        }
    }
    let (mut select, mut sources, mut aliases, mut bound) = (vec![], vec![], vec![], vec![]);
    for (column, (values, present)) in columns.iter().zip(arrays) {
        let (name, sql_type) = (column.as_str(), postgres_type(column));
        select.push(format!("(CASE WHEN has_{name} THEN {name} END)::{sql_type} AS {name}"));
        sources.push(format!("unnest(${}), unnest(${})", bound.len() + 1, bound.len() + 2));
        aliases.push(format!("{name}, has_{name}"));
        bound
            .extend([Value::Array(values[0].array_type(), Some(Box::new(values))), present.into()]);
    }
    let [select, sources, aliases] = [select, sources, aliases].map(|parts| parts.join(", "));
    (format!("SELECT {select} FROM ROWS FROM ({sources}) AS bound ({aliases})"), bound)
}

fn postgres_type(column: &impl ColumnTrait) -> &'static str {
    match column.def().get_column_type() {
        ColumnType::Uuid => "uuid",
        ColumnType::Boolean => "boolean",
        ColumnType::Integer => "int",
        ColumnType::BigInteger => "bigint",
        ColumnType::Date => "date",
        ColumnType::TimestampWithTimeZone => "timestamptz",
        ColumnType::Json => "json",
        _ => "text",
    }
}

/// For SQLite: a `VALUES` list.
fn select_from_values<C: ColumnTrait>(
    columns: &[C],
    rows: impl ExactSizeIterator<Item = Vec<Value>>,
) -> (String, Vec<Value>) {
    let select: Vec<_> = (1..)
        .zip(columns)
        .map(|(number, column)| format!("column{number} AS {}", column.as_str()))
        .collect();
    let row = format!("({})", vec!["?"; columns.len()].join(","));
    let values = vec![row.as_str(); rows.len()].join(",");
    (format!("SELECT {} FROM (VALUES {values})", select.join(", ")), rows.flatten().collect())
}
