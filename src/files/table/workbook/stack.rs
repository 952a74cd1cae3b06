//! Reads the sheets that share their headers as one table, such as a sheet for each region.

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

use super::{Grid, MAX_SHEETS, ReadOptions, Result, Sheet, Table};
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
    let mut headers: IndexSet<_> = group.iter().flat_map(|(_, table)| keys_of(table)).collect();
    let sheet_column = headers.insert_full((SHEET_HEADER.into(), usize::MAX)).0;
    let (mut grid, mut notes, mut lines_before) =
        (Grid::new(read_options.max_bytes), Vec::new(), 0);
    for (sheet, table) in &group {
        notes.push(Message::NoteSheetStart { name: quote(&sheet.name), line: lines_before + 1 });
        let places: Vec<_> = keys_of(table).filter_map(|key| headers.get_index_of(&key)).collect();
        for row in table.rows() {
            let mut cells: Vec<_> = row
                .whole_cells()
                .map(|cell| Cell { column: places[cell.column], ..cell })
                .collect();
            cells.sort_by_key(|cell| cell.column);
            grid.start_row(lines_before + row.line(), None)?;
            cells
                .into_iter()
                .chain([Cell::new(sheet_column, &sheet.name)])
                .try_for_each(|cell| grid.push(cell))?;
        }
        let failed = sheet.grid.failed_formulas.iter().cloned();
        grid.failed_formulas
            .extend(failed.map(|(line, at, error)| (lines_before + line, places[at], error)));
        lines_before += sheet.grid.rows().next_back().map_or(0, |row| row.line());
    }
    let headers = headers.into_iter().map(|(header, _)| header).collect();
    let note = Message::NoteSheets { count: group.len() };
    let mut table = Table::new(grid.into(), headers, read_options.options, note);
    table.notes.extend(notes);
    Ok((table, group.into_iter().map(|(sheet, _)| sheet).collect()))
}

/// Whether several sheets list different units. Last year's and this year's list the same ones.
pub fn is_one_list(sheets: &[Sheet], read_options: &ReadOptions<'_>) -> bool {
    let group = largest_group(sheets, read_options);
    let [(_, first), (_, second), ..] = &group[..] else { return false };
    let is_text = |(_, text): &(usize, &str)| {
        text.contains(char::is_alphabetic) && !text.ends_with(char::is_numeric)
    };
    let [first, second]: [HashSet<_>; 2] = [first, second]
        .map(|table| table.rows().flat_map(|row| row.cells()).filter(is_text).collect());
    first.intersection(&second).count() * 2 <= first.len().min(second.len()).saturating_sub(1)
}

/// Each column's header, and how many columns before it have the same.
fn keys_of(table: &Table) -> impl Iterator<Item = (String, usize)> {
    let mut counts = HashMap::new();
    table.headers.iter().map(move |header| {
        (header.clone(), *counts.entry(header).and_modify(|count| *count += 1).or_default())
    })
}

/// The first of the largest groups of sheets. In a group, the first sheet has the headers of each
/// other one, or the other way round.
fn largest_group<'a>(
    sheets: &'a [Sheet],
    read_options: &ReadOptions<'_>,
) -> Vec<(&'a Sheet, Table)> {
    let mut groups: Vec<(HashSet<String>, Vec<_>)> = Vec::new();
    for sheet in sheets {
        let note = Message::NoteSheet { name: quote(&sheet.name) };
        let table = Table::below_header(sheet.grid.clone(), read_options, note);
        let own: HashSet<_> =
            table.headers.iter().filter(|header| !header.is_empty()).cloned().collect();
        let fits = |(first, _): &&mut (HashSet<String>, _)| {
            first == &own
                || first.len().min(own.len()) > 1 && (first.is_subset(&own) || own.is_subset(first))
        };
        match groups.iter_mut().take(MAX_SHEETS).find(fits) {
            Some((_, group)) => group.push((sheet, table)),
            None => groups.push((own, vec![(sheet, table)])),
        }
    }
    groups.into_iter().map(|(_, group)| group).rev().max_by_key(Vec::len).unwrap_or_default()
}
