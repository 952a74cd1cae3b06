//! A table's cells in memory. Empty cells are not stored, so the memory is bounded by the file's
//! size.

use super::{Result, file_problem, too_large};
use crate::messages::Message;

const MAX_ROWS: usize = 5_000_000;
const MAX_CELLS: usize = 30_000_000;
/// As in Excel.
pub const MAX_COLUMNS: usize = 16_384;

pub struct Grid {
    text: String,
    /// Each cell's column, and where its text ends.
    cells: Vec<(u32, u32)>,
    rows: Vec<RowStart>,
    max_bytes: usize,
    /// Line, column and error; the first in each column.
    pub failed_formulas: Vec<(usize, usize, String)>,
}

struct RowStart {
    line: u32,
    cell: u32,
    parent: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    grid: &'a Grid,
    index: usize,
}

impl Grid {
    pub fn new(max_bytes: usize) -> Self {
        let max_bytes = max_bytes.min(u32::MAX as usize);
        let (text, cells, rows, failed_formulas) = Default::default();
        Self { text, cells, rows, max_bytes, failed_formulas }
    }

    /// Starts a row, and gives its index. `parent` is that of the row that it is nested in.
    pub fn start_row(&mut self, line: usize, parent: Option<usize>) -> Result<usize> {
        if self.rows.len() == MAX_ROWS {
            return Err(file_problem(line, Message::TooManyRows { limit: MAX_ROWS }));
        }
        let (cell, parent) = (self.cells.len() as u32, parent.map(|index| index as u32));
        self.rows.push(RowStart { line: line as u32, cell, parent });
        Ok(self.rows.len() - 1)
    }

    /// Adds a cell to the last row. Its columns must come in order.
    pub fn push(&mut self, column: usize, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        if self.text.len() + text.len() > self.max_bytes {
            return Err(too_large(self.max_bytes));
        }
        if column >= MAX_COLUMNS || self.cells.len() == MAX_CELLS {
            let message = Message::TooManyCells { columns: MAX_COLUMNS, cells: MAX_CELLS };
            return Err(file_problem(self.rows.last().map(|row| row.line as usize), message));
        }
        self.text.push_str(text);
        self.cells.push((column as u32, self.text.len() as u32));
        Ok(())
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.rows.len()).map(|index| Row { grid: self, index })
    }

    pub fn only_row_at(&self, line: usize) -> Option<Row<'_>> {
        let index = self.rows.partition_point(|row| (row.line as usize) < line);
        let is_there =
            |index: usize| self.rows.get(index).is_some_and(|row| row.line as usize == line);
        (is_there(index) && !is_there(index + 1)).then_some(Row { grid: self, index })
    }

    pub fn width(&self) -> usize {
        self.cells.iter().map(|(column, _)| *column as usize + 1).max().unwrap_or(0)
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    fn cell(&self, at: usize) -> (usize, &str) {
        let start = at.checked_sub(1).map_or(0, |before| self.cells[before].1);
        let (column, end) = self.cells[at];
        (column as usize, &self.text[start as usize..end as usize])
    }
}

impl<'a> Row<'a> {
    /// The line on which the record starts, or a workbook's row.
    pub fn line(self) -> usize {
        self.grid.rows[self.index].line as usize
    }

    pub fn index(self) -> usize {
        self.index
    }

    /// The index of the row that this one is nested in.
    pub fn parent(self) -> Option<usize> {
        self.grid.rows[self.index].parent.map(|index| index as usize)
    }

    pub fn get(self, column: usize) -> &'a str {
        let span = self.span();
        let found =
            self.grid.cells[span.clone()].binary_search_by_key(&column, |cell| cell.0 as usize);
        found.map_or("", |at| self.grid.cell(span.start + at).1)
    }

    /// The cells that are not empty, with their columns.
    pub fn cells(self) -> impl Iterator<Item = (usize, &'a str)> {
        self.span().map(|at| self.grid.cell(at))
    }

    fn span(self) -> std::ops::Range<usize> {
        let Grid { rows, cells, .. } = self.grid;
        let end = rows.get(self.index + 1).map_or(cells.len(), |next| next.cell as usize);
        rows[self.index].cell as usize..end
    }
}

/// Trims whitespace, and also zero-width spaces and byte-order marks.
pub fn trim_cell(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}
