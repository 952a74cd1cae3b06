//! What a table's columns hold, as evidence for what they mean.

mod hints;
mod kind;

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{
    number::without_decimal_zero,
    table::{Row, Table},
};

pub use self::{
    hints::{Hints, LevelRank, split_words},
    kind::Kind,
};

/// Bounds the memory for a table that is both long and wide. Its last columns are then not judged.
const MAX_CELLS: usize = 30_000_000;
const MAX_COLUMNS: usize = 1_000;
/// How many of a column's values tell its kind.
const SAMPLE_VALUES: usize = 200;
/// How many repeats of a column's values are compared with other columns.
const SAMPLE_REPEATS: usize = 400;

/// A number for each distinct text in a table, the same in every column.
pub type Value = u32;
pub const EMPTY: Value = 0;

pub struct Profile<'a> {
    pub table: &'a Table,
    pub rows: Vec<Row<'a>>,
    /// Those that have any value.
    pub columns: Vec<Column>,
    texts: Vec<&'a str>,
}

pub struct Column {
    /// Its place in the table.
    pub index: usize,
    /// For each row.
    pub values: Vec<Value>,
    /// Each of its values once, in the order in which they first appear.
    pub distinct: Vec<Value>,
    pub filled: usize,
    /// How many times a value differs from the last one above it.
    pub runs: usize,
    /// A sample of the rows that repeat a value, each with the last row above that has it.
    pub repeats: Vec<(u32, u32)>,
    pub kind: Kind,
    pub hints: Hints,
}

impl<'a> Profile<'a> {
    pub fn new(table: &'a Table) -> Self {
        let rows: Vec<_> = table.rows().collect();
        let max_columns = MAX_COLUMNS.min(MAX_CELLS / rows.len().max(1));
        let (mut texts, mut numbers) = (vec![""], HashMap::with_hasher(RandomState::default()));
        let mut columns = vec![Vec::new(); table.headers.len().min(max_columns)];
        let mut is_whole_decimals = vec![true; columns.len()];
        for (column, text) in
            rows.iter().flat_map(|row| row.cells().take_while(|(column, _)| *column < max_columns))
        {
            is_whole_decimals[column] =
                is_whole_decimals[column] && without_decimal_zero(text) != text;
        }
        for (at, row) in rows.iter().enumerate() {
            for (column, text) in row.cells().take_while(|(column, _)| *column < max_columns) {
                let text =
                    if is_whole_decimals[column] { without_decimal_zero(text) } else { text };
                columns[column].resize(rows.len(), EMPTY);
                columns[column][at] = *numbers.entry(text).or_insert_with(|| {
                    texts.push(text);
                    texts.len() as Value - 1
                });
            }
        }
        let mut last_rows = vec![None; texts.len()];
        let filled = columns.into_iter().enumerate().filter(|(_, values)| !values.is_empty());
        let column = |(index, values): (usize, _)| {
            let hints =
                Hints::of(if table.options.no_header { "" } else { table.headers[index].as_str() });
            Column::new(index, values, hints, &texts, &mut last_rows)
        };
        let columns = filled.map(column).collect();
        Self { table, rows, columns, texts }
    }

    pub fn text(&self, value: Value) -> &'a str {
        self.texts[value as usize]
    }

    /// One more than the highest value.
    pub fn value_count(&self) -> usize {
        self.texts.len()
    }

    /// Each of a column's texts once.
    pub fn texts(&self, column: &Column) -> impl Iterator<Item = &'a str> + Clone {
        column.distinct.iter().map(|&value| self.text(value))
    }

    /// Some of a column's texts, from all over the table.
    pub fn sample(&self, column: &Column) -> impl Iterator<Item = &'a str> + Clone {
        spread(&column.distinct, SAMPLE_VALUES).map(|&value| self.text(value))
    }

    pub fn column(&self, index: usize) -> Option<&Column> {
        self.columns.iter().find(|column| column.index == index)
    }
}

impl Column {
    /// `last_rows` is scratch space by value, which is left as it was found.
    fn new(
        index: usize,
        values: Vec<Value>,
        hints: Hints,
        texts: &[&str],
        last_rows: &mut [Option<u32>],
    ) -> Self {
        let (mut distinct, mut repeats, mut runs, mut previous) =
            (Vec::new(), Vec::new(), 0, EMPTY);
        for (row, &value) in (0..).zip(&values).filter(|(_, value)| **value != EMPTY) {
            match last_rows[value as usize].replace(row) {
                None => distinct.push(value),
                Some(earlier) => repeats.push((row, earlier)),
            }
            runs += usize::from(value != previous);
            previous = value;
        }
        distinct.iter().for_each(|&value| last_rows[value as usize] = None);
        let sample: Vec<_> =
            spread(&distinct, SAMPLE_VALUES).map(|&value| texts[value as usize]).collect();
        Self {
            index,
            values,
            filled: distinct.len() + repeats.len(),
            distinct,
            runs,
            repeats: spread(&repeats, SAMPLE_REPEATS).copied().collect(),
            kind: Kind::of(&sample),
            hints,
        }
    }

    pub fn is_unique(&self) -> bool {
        self.repeats.is_empty()
    }

    /// The share of the rows that have a value.
    pub fn filled_share(&self) -> f32 {
        share(self.filled, self.values.len())
    }

    /// The share of its values that are no repeats.
    pub fn distinct_share(&self) -> f32 {
        share(self.distinct.len(), self.filled)
    }

    /// The share of its repeats in which `other` repeats too. It is 1 if its value decides the
    /// other's.
    pub fn agreement(&self, other: &Self) -> f32 {
        let differs = |(row, earlier): &&(u32, u32)| {
            other.values[*row as usize] != other.values[*earlier as usize]
        };
        1.0 - share(self.repeats.iter().filter(differs).count(), self.repeats.len())
    }
}

/// `part` of `whole`, which is 0 if there is no whole.
pub fn share(part: usize, whole: usize) -> f32 {
    part as f32 / whole.max(1) as f32
}

/// The share of the items that pass a test.
pub fn share_of<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> bool) -> f32 {
    let count = |(passed, all), item| (passed + usize::from(test(item)), all + 1);
    let (passed, all) = items.into_iter().fold((0, 0), count);
    share(passed, all)
}

/// At most `count` of the items, evenly spaced.
pub fn spread<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> + Clone {
    let count = count.min(items.len());
    (0..count).map(move |number| &items[number * items.len() / count])
}
