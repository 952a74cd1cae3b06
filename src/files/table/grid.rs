//! A table's cells in memory. Empty cells are not stored, so the memory is bounded by the file's
//! size.

use std::ops::Range;

use super::{Result, file_problem, too_large};
use crate::messages::Message;

const MAX_ROWS: usize = 5_000_000;
const MAX_CELLS: usize = 30_000_000;
/// As in Excel.
pub const MAX_COLUMNS: usize = 16_384;

pub struct Grid {
    text: String,
    cells: Vec<StoredCell>,
    rows: Vec<RowStart>,
    /// For each column up to the last that has a cell, whether it has any.
    used_columns: Vec<bool>,
    max_bytes: usize,
    /// Line, column and error; the first in each column.
    pub failed_formulas: Vec<(usize, usize, String)>,
}

struct StoredCell {
    column: u16,
    indent: u8,
    is_copy: bool,
    /// Where its text ends.
    end: u32,
}

struct RowStart {
    line: u32,
    cell: u32,
    parent: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub column: usize,
    /// Trimmed.
    pub text: &'a str,
    /// The spaces that stood before the text, and the indentation of a workbook's format.
    pub indent: u8,
    /// Whether it repeats a merged cell that starts in a row above.
    pub is_copy: bool,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    grid: &'a Grid,
    index: usize,
}

impl<'a> Cell<'a> {
    /// Trims whitespace, and also zero-width spaces and byte-order marks.
    pub fn new(column: usize, text: &'a str) -> Self {
        let is_invisible = |c: char| matches!(c, '\u{feff}' | '\u{200b}');
        let is_space = |c: char| c.is_whitespace() || is_invisible(c);
        let spaces = text.chars().take_while(|&c| is_space(c)).filter(|&c| !is_invisible(c));
        let indent = spaces.count().try_into().unwrap_or(u8::MAX);
        Self { column, text: text.trim_matches(is_space), indent, is_copy: false }
    }
}

impl Grid {
    pub fn new(max_bytes: usize) -> Self {
        let max_bytes = max_bytes.min(u32::MAX as usize);
        let (text, cells, rows, used_columns, failed_formulas) = Default::default();
        Self { text, cells, rows, used_columns, max_bytes, failed_formulas }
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
    pub fn push(&mut self, Cell { column, text, indent, is_copy }: Cell<'_>) -> Result<()> {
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
        self.used_columns.resize(self.width().max(column + 1), false);
        self.used_columns[column] = true;
        let end = self.text.len() as u32;
        self.cells.push(StoredCell { column: column as u16, indent, is_copy, end });
        Ok(())
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        Row { grid: self, index }
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> {
        (0..self.rows.len()).map(|index| self.row(index))
    }

    pub fn only_row_at(&self, line: usize) -> Option<Row<'_>> {
        let index = self.rows.partition_point(|row| (row.line as usize) < line);
        let is_there =
            |index: usize| self.rows.get(index).is_some_and(|row| row.line as usize == line);
        (is_there(index) && !is_there(index + 1)).then_some(self.row(index))
    }

    pub fn width(&self) -> usize {
        self.used_columns.len()
    }

    pub fn is_used(&self, column: usize) -> bool {
        self.used_columns.get(column) == Some(&true)
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    fn cell(&self, at: usize) -> Cell<'_> {
        let start = at.checked_sub(1).map_or(0, |before| self.cells[before].end);
        let StoredCell { column, indent, is_copy, end } = self.cells[at];
        let text = &self.text[start as usize..end as usize];
        Cell { column: column.into(), text, indent, is_copy }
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
        self.find(column).map_or("", |cell| cell.text)
    }

    /// How far a cell's text is indented.
    pub fn indent(self, column: usize) -> usize {
        self.find(column).map_or(0, |cell| cell.indent.into())
    }

    /// Whether a cell repeats a merged cell that starts in a row above.
    pub fn is_copy(self, column: usize) -> bool {
        self.find(column).is_some_and(|cell| cell.is_copy)
    }

    /// The texts that are not empty, with their columns.
    pub fn cells(self) -> impl Iterator<Item = (usize, &'a str)> {
        self.whole_cells().map(|cell| (cell.column, cell.text))
    }

    pub(super) fn has_copies(self) -> bool {
        self.whole_cells().any(|cell| cell.is_copy)
    }

    pub(super) fn whole_cells(self) -> impl Iterator<Item = Cell<'a>> {
        self.span().map(|at| self.grid.cell(at))
    }

    pub(super) fn find(self, column: usize) -> Option<Cell<'a>> {
        let span = self.span();
        let cells = &self.grid.cells[span.clone()];
        let found = cells.binary_search_by_key(&column, |cell| cell.column.into());
        found.ok().map(|at| self.grid.cell(span.start + at))
    }

    fn span(self) -> Range<usize> {
        let Grid { rows, cells, .. } = self.grid;
        let end = rows.get(self.index + 1).map_or(cells.len(), |next| next.cell as usize);
        rows[self.index].cell as usize..end
    }
}
