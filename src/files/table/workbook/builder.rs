//! Builds a sheet from its cells and merged ranges, whatever the workbook's format.

use std::{borrow::Cow, collections::BTreeMap};

use calamine::{Data, Dimensions};
use chrono::NaiveTime;

use super::{Grid, Result, Sheet, damaged};
use crate::files::table::grid::Cell;

/// Row and column, from 0.
pub type Position = (u32, u32);

pub struct SheetBuilder {
    name: String,
    grid: Grid,
    max_bytes: usize,
    last: Option<Position>,
    merged: Vec<Dimensions>,
}

impl SheetBuilder {
    pub fn new(name: &str, max_bytes: usize) -> Self {
        let grid = Grid::new(max_bytes);
        Self { name: name.into(), grid, max_bytes, last: None, merged: Vec::new() }
    }

    /// Cells must come row by row, from left to right. `indent` is that of the cell's format.
    pub fn push(&mut self, at: Position, value: &Data, indent: u8) -> Result<()> {
        let text = text_of(value);
        let (line, cell) = (at.0 as usize + 1, Cell::new(at.1 as usize, &text));
        match self.last {
            _ if cell.text.is_empty() => return Ok(()),
            Some(last) if last >= at => return Err(damaged("its cells are out of order")),
            Some((row, _)) if row == at.0 => {}
            _ => drop(self.grid.start_row(line, None)?),
        }
        self.last = Some(at);
        self.grid.push(Cell { indent: cell.indent.saturating_add(indent), ..cell })?;
        let failed = &mut self.grid.failed_formulas;
        if matches!(value, Data::Error(_)) && failed.iter().all(|failed| failed.1 != cell.column) {
            failed.push((line, cell.column, cell.text.into()));
        }
        Ok(())
    }

    pub fn merge(&mut self, range: Dimensions) {
        // A value is not repeated sideways, so a merged title stays one cell.
        if range.end.0 > range.start.0 {
            self.merged.push(range);
        }
    }

    pub fn finish(mut self, fills_merged: bool) -> Result<Sheet> {
        if fills_merged && !self.merged.is_empty() {
            self.grid = self.fill_merged()?;
        }
        Ok(Sheet { name: self.name, grid: self.grid.into() })
    }

    /// Repeats each merged cell in the rows that it reaches down into, unless those are empty.
    fn fill_merged(&self) -> Result<Grid> {
        let last_rows: BTreeMap<_, _> =
            self.merged.iter().map(|range| (range.start, range.end.0)).collect();
        let mut filled = Grid::new(self.max_bytes);
        filled.failed_formulas.clone_from(&self.grid.failed_formulas);
        let mut open: Vec<(Cell<'_>, u32)> = Vec::new();
        for row in self.grid.rows() {
            let number = row.line() as u32 - 1;
            open.retain(|(cell, last_row)| *last_row >= number && row.find(cell.column).is_none());
            let copies = open.iter().map(|(cell, _)| Cell { is_copy: true, ..*cell });
            let mut cells: Vec<_> = row.whole_cells().chain(copies).collect();
            cells.sort_by_key(|cell| cell.column);
            filled.start_row(row.line(), None)?;
            cells.into_iter().try_for_each(|cell| filled.push(cell))?;
            let starts_range =
                |cell: Cell<'_>| last_rows.get(&(number, cell.column as u32)).copied();
            open.extend(row.whole_cells().filter_map(|cell| Some((cell, starts_range(cell)?))));
        }
        Ok(filled)
    }
}

/// A whole number has no decimals, and a date is ISO 8601.
fn text_of(value: &Data) -> Cow<'_, str> {
    /// Excel's last day, 31 December 9999.
    const LAST_DAY: f64 = 2_958_466.0;
    match value {
        Data::Empty => "".into(),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text.into(),
        Data::Int(number) => number.to_string().into(),
        Data::Float(number) => number.to_string().into(),
        Data::Bool(value) => value.to_string().into(),
        Data::Error(error) => error.to_string().into(),
        Data::DateTime(time) => {
            match (0.0..LAST_DAY).contains(&time.as_f64()).then(|| time.as_datetime()).flatten() {
                Some(time) if time.time() == NaiveTime::MIN => time.date().to_string().into(),
                Some(time) => time.to_string().into(),
                None => time.as_f64().to_string().into(),
            }
        }
    }
}
