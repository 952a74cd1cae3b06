//! Reads the sheets that have the same header as one table, such as a sheet for each region.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::{Grid, ReadOptions, Result, Sheet, Table};
use crate::{
    files::table::grid::Cell,
    messages::{Message, quote},
};

/// The header of the added column that holds the name of each row's sheet.
const SHEET_HEADER: &str = "sheet";

/// Also gives the sheets that were read. Lines are numbered on from one sheet to the next.
pub fn read<'a>(
    sheets: &'a [Sheet],
    read_options: &ReadOptions<'_>,
) -> Result<(Table, Vec<&'a Sheet>)> {
    let group = largest_group(sheets, read_options);
    let mut headers = group.first().map_or(Vec::new(), |(_, table)| table.headers.clone());
    let (mut grid, mut notes, mut lines_before) =
        (Grid::new(read_options.max_bytes), Vec::new(), 0);
    for (sheet, table) in &group {
        notes.push(Message::NoteSheetStart { name: quote(&sheet.name), line: lines_before + 1 });
        for row in table.rows() {
            grid.start_row(lines_before + row.line(), None)?;
            row.whole_cells().try_for_each(|cell| grid.push(cell))?;
            grid.push(Cell::new(headers.len(), &sheet.name))?;
        }
        let failed = sheet.grid.failed_formulas.iter().cloned();
        grid.failed_formulas
            .extend(failed.map(|(line, at, error)| (lines_before + line, at, error)));
        lines_before += sheet.grid.rows().next_back().map_or(0, |row| row.line());
    }
    headers.push(SHEET_HEADER.into());
    let note = Message::NoteSheets { count: group.len() };
    let mut table = Table::new(grid.into(), headers, read_options.options, note);
    table.notes.extend(notes);
    Ok((table, group.into_iter().map(|(sheet, _)| sheet).collect()))
}

/// Whether several sheets list different units. Last year's and this year's list the same ones.
pub fn is_one_list(sheets: &[Sheet], read_options: &ReadOptions<'_>) -> bool {
    let group = largest_group(sheets, read_options);
    let [(_, first), (_, second), ..] = &group[..] else { return false };
    let is_text = |(_, text): &(usize, &str)| text.contains(char::is_alphabetic);
    let [first, second]: [HashSet<_>; 2] = [first, second]
        .map(|table| table.rows().flat_map(|row| row.cells()).filter(is_text).collect());
    first.intersection(&second).count() * 2 < first.len().min(second.len())
}

/// The first of the largest groups of sheets with the same header.
fn largest_group<'a>(
    sheets: &'a [Sheet],
    read_options: &ReadOptions<'_>,
) -> Vec<(&'a Sheet, Table)> {
    let mut groups = IndexMap::<_, Vec<_>>::new();
    for sheet in sheets {
        let note = Message::NoteSheet { name: quote(&sheet.name) };
        let table = Table::below_header(sheet.grid.clone(), read_options, note);
        groups.entry(table.headers.clone()).or_default().push((sheet, table));
    }
    groups.into_values().rev().max_by_key(Vec::len).unwrap_or_default()
}
