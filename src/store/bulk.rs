//! Statements over many rows at once. Their columns come from the entities.
//!
//! The text of a statement depends little or not at all on the number of rows, so a connection
//! prepares few statements and uses them again.

use sea_orm::{
    ColumnTrait, ColumnType, ConnectionTrait, DbBackend, EntityName, EntityTrait, IdenStatic,
    Iterable, ModelTrait, Statement, TryGetableMany, Value,
};

use super::{Db, Reader, Result, Transaction};

const POSTGRES_ROWS: usize = 2_000;
/// A prepared statement takes memory for each of its values, for as long as its connection lasts.
const SQLITE_ROWS: usize = 32;
const ROWS_WORTH_NEW_PLANS: usize = 100;

/// A column of the rows that a statement is given.
#[derive(Clone, Copy)]
pub(super) struct GivenColumn {
    pub name: &'static str,
    pub postgres_type: &'static str,
    pub is_nullable: bool,
}

impl<C: ColumnTrait> From<C> for GivenColumn {
    fn from(column: C) -> Self {
        let definition = column.def();
        let postgres_type = postgres_type(definition.get_column_type());
        Self { name: column.as_str(), postgres_type, is_nullable: definition.is_null() }
    }
}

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

    /// The first columns are the primary key, and the others are set.
    pub(super) async fn update_rows<E: EntityTrait>(
        &self,
        entity: E,
        columns: &[E::Column],
        rows: impl Iterator<Item = Vec<Value>>,
    ) -> Result<u64> {
        let (table, (key, set)) =
            (entity.table_name(), columns.split_at(E::PrimaryKey::iter().count()));
        let key = key.iter().map(|column| self.match_given_key(table, column.as_str()));
        let key = key.collect::<Vec<_>>().join(" AND ");
        let set = set.iter().map(|column| format!("{0} = given.{0}", column.as_str()));
        let set = set.collect::<Vec<_>>().join(", ");
        let sql =
            |rows: &str| format!("UPDATE {table} SET {set} FROM ({rows}) AS given WHERE {key}");
        self.execute_for_rows(columns, rows, sql).await
    }

    pub(super) async fn delete_rows<E: EntityTrait>(
        &self,
        entity: E,
        key_column: E::Column,
        keys: impl Iterator<Item = Value>,
    ) -> Result<u64> {
        let (table, column) = (entity.table_name(), key_column.as_str());
        let key = self.match_given_key(table, column);
        let sql = |keys: &str| match self.is_postgres() {
            true => format!("DELETE FROM {table} USING ({keys}) AS given WHERE {key}"),
            false => format!("DELETE FROM {table} WHERE {column} IN ({keys})"),
        };
        self.execute_for_rows(&[key_column], keys.map(|key| vec![key]), sql).await
    }

    /// The condition that a row of the table has the key of a row in `given`.
    fn match_given_key(&self, table: &str, column: &str) -> String {
        // With `=`, PostgreSQL may read the whole index in order, if it expects the table to be small.
        match self.is_postgres() {
            true => format!("{table}.{column} = ANY (ARRAY[given.{column}])"),
            false => format!("{table}.{column} = given.{column}"),
        }
    }

    /// Runs a statement for one chunk of the rows after another, and gives the number of rows
    /// affected. `sql` gets a `SELECT` that yields the chunk, and makes the statement of it.
    pub(super) async fn execute_for_rows(
        &self,
        columns: &[impl Into<GivenColumn> + Copy],
        rows: impl Iterator<Item = Vec<Value>>,
        sql: impl Fn(&str) -> String,
    ) -> Result<u64> {
        let mut affected = 0;
        for chunk in into_chunks(self.0.get_database_backend(), columns, rows) {
            affected += self.0.execute_raw(self.prepare(chunk, &sql).await?).await?.rows_affected();
        }
        Ok(affected)
    }
}

impl<C: Reader> Db<C> {
    /// As [`Transaction::execute_for_rows`], for a query. Gives the rows of all its results.
    pub(super) async fn query_for_rows<K: ColumnTrait, T: TryGetableMany + Send>(
        &self,
        columns: &[K],
        rows: impl Iterator<Item = Vec<Value>>,
        sql: impl Fn(&str) -> String,
    ) -> Result<Vec<T>> {
        let mut found = Vec::new();
        for chunk in into_chunks(self.0.get_database_backend(), columns, rows) {
            let statement = self.prepare(chunk, &sql).await?;
            for row in self.0.query_as(statement, |row| row.try_get_many_by_index()).await? {
                found.push(row?);
            }
        }
        Ok(found)
    }

    async fn prepare(&self, chunk: Chunk, sql: impl Fn(&str) -> String) -> Result<Statement> {
        // A connection keeps its plans, also those that check foreign keys. One that was made while
        // a table was small may read all of the table for each of these rows.
        if self.is_postgres() && chunk.rows >= ROWS_WORTH_NEW_PLANS {
            self.0.execute_unprepared("DISCARD PLANS").await?;
        }
        Ok(self.statement(sql(&chunk.select), chunk.values))
    }
}

/// A `SELECT` that yields some of the rows, and the values to bind to it.
struct Chunk {
    select: String,
    values: Vec<Value>,
    rows: usize,
}

fn into_chunks(
    backend: DbBackend,
    columns: &[impl Into<GivenColumn> + Copy],
    rows: impl Iterator<Item = Vec<Value>>,
) -> impl Iterator<Item = Chunk> {
    let max_rows = if backend == DbBackend::Postgres { POSTGRES_ROWS } else { SQLITE_ROWS };
    let columns: Vec<GivenColumn> = columns.iter().map(|&column| column.into()).collect();
    let (mut rows, mut buffered) = (rows.fuse(), Vec::new());
    std::iter::from_fn(move || {
        buffered.extend(rows.by_ref().take(max_rows - buffered.len()));
        match (buffered.len(), backend) {
            (0, _) => None,
            (_, DbBackend::Postgres) => Some(select_from_arrays(&columns, buffered.drain(..))),
            // A power of two, so that only a few different statements are ever prepared.
            (count, _) => Some(select_from_values(&columns, buffered.drain(..1 << count.ilog2()))),
        }
    })
}

/// For PostgreSQL: an array for each column. SeaORM cannot bind an array with nulls in it, so for a
/// nullable column a second array says which values are there.
fn select_from_arrays(
    columns: &[GivenColumn],
    rows: impl ExactSizeIterator<Item = Vec<Value>>,
) -> Chunk {
    let count = rows.len();
    let mut arrays = vec![(Vec::<Value>::new(), Vec::<bool>::new()); columns.len()];
    for row in rows {
        for ((values, present), value) in arrays.iter_mut().zip(row) {
            present.push(value.is_some());
            values.push(if value.is_some() { value } else { value.dummy_value() });
        }
    }
    let (mut select, mut sources, mut aliases, mut bound) = (vec![], vec![], vec![], vec![]);
    for (column, (values, present)) in columns.iter().zip(arrays) {
        let GivenColumn { name, postgres_type, is_nullable } = *column;
        let mut bind = |alias: String, array: Value| {
            bound.push(array);
            sources.push(format!("unnest(${})", bound.len()));
            aliases.push(alias);
        };
        bind(name.into(), Value::Array(values[0].array_type(), Some(Box::new(values))));
        let mut value = name.to_owned();
        if is_nullable {
            bind(format!("has_{name}"), present.into());
            value = format!("(CASE WHEN has_{name} THEN {name} END)");
        }
        select.push(format!("{value}::{postgres_type} AS {name}"));
    }
    let [select, sources, aliases] = [select, sources, aliases].map(|parts| parts.join(", "));
    let select = format!("SELECT {select} FROM ROWS FROM ({sources}) AS bound ({aliases})");
    Chunk { select, values: bound, rows: count }
}

fn postgres_type(column_type: &ColumnType) -> &'static str {
    match column_type {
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
fn select_from_values(
    columns: &[GivenColumn],
    rows: impl ExactSizeIterator<Item = Vec<Value>>,
) -> Chunk {
    let select: Vec<_> = (1..)
        .zip(columns)
        .map(|(number, column)| format!("column{number} AS {}", column.name))
        .collect();
    let row = format!("({})", vec!["?"; columns.len()].join(","));
    let values = vec![row.as_str(); rows.len()].join(",");
    let select = format!("SELECT {} FROM (VALUES {values})", select.join(", "));
    Chunk { select, rows: rows.len(), values: rows.flatten().collect() }
}
