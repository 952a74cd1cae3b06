//! Reads any supported format into a [`Table`]: a header, and cells of trimmed text.
//!
//! A [`Document`] is a file after parsing. It may hold several tables, such as the sheets of a
//! workbook, and the [`Options`] choose one. Each guess is added to the table's notes. A file that
//! is ambiguous is refused, with a message that names the option to give.

mod delimited;
mod document;
mod encoding;
mod grid;
mod header;
mod json;
mod options;
mod placeholders;
mod skip;
mod workbook;

use std::sync::Arc;

use self::grid::Grid;
use super::file_problem;
use crate::{
    domain::Problem,
    messages::{Message, quote},
};

pub use self::{
    document::Document,
    grid::Row,
    json::NestedList,
    options::{Options, parse_delimiter, parse_encoding},
    skip::{Skip, parse_skip},
};

type Result<T> = std::result::Result<T, Problem>;

pub struct Table {
    /// By column, and empty where a column has none. In a file without a header, the column's
    /// number.
    pub headers: Vec<String>,
    /// What was detected about the file, such as its encoding, and what was left out.
    pub notes: Vec<Message>,
    /// The options that give this table.
    pub options: Options,
    /// The lists inside JSON's rows.
    pub nested_lists: Vec<NestedList>,
    /// The columns that come from an object inside JSON's rows, such as `parent.id`.
    inner_columns: Vec<usize>,
    /// The column for the items of a nested list of texts.
    pub item_column: Option<usize>,
    /// What stands between the cells, if the file is delimited text.
    pub delimiter: Option<u8>,
    grid: Arc<Grid>,
    /// The indexes of the grid's rows that hold data.
    rows: Vec<u32>,
}

/// What the reader of each format is given.
#[derive(Clone, Copy)]
pub struct ReadOptions<'a> {
    pub options: &'a Options,
    /// Whether a text is a header that the caller can use. The row with the most is the header.
    pub is_header: &'a dyn Fn(&str) -> bool,
    pub max_bytes: usize,
}

impl Table {
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + DoubleEndedIterator + Clone {
        self.rows.iter().map(|&index| self.grid.row(index as usize))
    }

    /// The text at a line, unless several rows start on it.
    pub fn cell(&self, line: usize, column: usize) -> Option<&str> {
        Some(self.grid.only_row_at(line)?.get(column))
    }

    /// Whether the rows come from JSON's nested lists, and so know their parents.
    pub fn is_nested(&self) -> bool {
        self.grid.rows().any(|row| row.parent().is_some())
    }

    /// Whether a column is a key of an object inside the rows. Only an option reads such a column.
    pub fn is_inner(&self, column: usize) -> bool {
        self.inner_columns.binary_search(&column).is_ok()
    }

    /// Whether any cell of a column has a text.
    pub fn is_used(&self, column: usize) -> bool {
        self.grid.is_used(column)
    }

    /// Fails if a workbook's formula in one of these columns has an error as its value.
    pub fn check_formulas(&self, columns: &[usize]) -> Result<()> {
        let mut failed = self.grid.failed_formulas.iter();
        let Some((line, column, error)) = failed.find(|(_, column, _)| columns.contains(column))
        else {
            return Ok(());
        };
        let header = quote(&self.headers[*column]);
        Err(file_problem(*line, Message::FormulaFailed { header, error: error.clone() }))
    }

    /// A table in which every row of the grid is data.
    fn new(grid: Arc<Grid>, headers: Vec<String>, options: &Options, note: Message) -> Self {
        let rows = grid.rows().map(|row| row.index() as u32).collect();
        let (nested_lists, inner_columns, item_column, delimiter) = Default::default();
        let (notes, options) = (vec![note], options.clone());
        Self {
            headers,
            notes,
            options,
            nested_lists,
            inner_columns,
            item_column,
            delimiter,
            grid,
            rows,
        }
    }

    /// A table of the rows below the grid's header. A header that is repeated among them is left
    /// out.
    fn below_header(grid: Arc<Grid>, read_options: &ReadOptions<'_>, note: Message) -> Self {
        let Some(header) = header::find(&grid, read_options).map(|found| found.row) else {
            let numbers = (1..=grid.width()).map(|number| number.to_string()).collect();
            return Self::new(grid, numbers, read_options.options, note);
        };
        let headers = (0..grid.width()).map(|column| header.get(column).into()).collect();
        let mut table = Self::new(grid.clone(), headers, read_options.options, note);
        if header.index() > 0 {
            table.notes.push(Message::NoteHeaderLine { line: header.line() });
        }
        let is_repeated =
            |row: &Row<'_>| header.cells().count() > 1 && header.cells().eq(row.cells());
        // A merged cell of the header may reach down into the next rows.
        let below = grid.rows().skip(header.index() + 1).skip_while(|row| row.has_copies());
        table.rows = below.filter(|row| !is_repeated(row)).map(|row| row.index() as u32).collect();
        table
    }
}

pub fn too_large(max_bytes: usize) -> Problem {
    let message = Message::FileTooLarge { mib: max_bytes >> 20 };
    file_problem(None, message)
}
