//! XLSX. Cells are streamed, since a dense range with one far-away cell would take gigabytes.

use std::{
    borrow::Cow,
    fmt::Display,
    io::{self, Cursor, Read},
};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use chrono::NaiveTime;
use zip::ZipArchive;

use super::{Grid, ReadOptions, Result, Table, file_problem, grid::trim_cell, too_large};
use crate::{
    domain::Problem,
    messages::{Message, Quoted, quote},
};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Without `--sheet`, the one visible sheet that has known headers, or the only one with any cells.
pub fn read(bytes: &[u8], read_options: &ReadOptions<'_>) -> Result<Table> {
    check_unpacked_size(bytes, read_options.max_bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let is_wanted = |sheet: &&calamine::Sheet| match &read_options.options.sheet {
        Some(name) => sheet.name.trim().to_lowercase() == name.trim().to_lowercase(),
        None => sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet,
    };
    if let Some(name) = &read_options.options.sheet
        && !sheets.iter().any(|sheet| is_wanted(&sheet))
    {
        let known = quote_names(sheets.iter().map(|sheet| &sheet.name));
        let message = Message::SheetNotFound { name: quote(name), sheets: known };
        return Err(file_problem(None, message));
    }

    let (mut filled, mut bytes_left) = (Vec::new(), read_options.max_bytes);
    for sheet in sheets.iter().filter(is_wanted) {
        let grid = read_cells(&mut workbook, &sheet.name, read_options.max_bytes)?;
        bytes_left = bytes_left
            .checked_sub(grid.bytes())
            .ok_or_else(|| too_large(read_options.max_bytes))?;
        filled.extend((grid.bytes() > 0).then_some((&sheet.name, grid)));
    }
    let has_headers = |grid: &Grid| read_options.find_header(grid).1 > 0;
    if !read_options.options.no_header && filled.iter().any(|(_, grid)| has_headers(grid)) {
        filled.retain(|(_, grid)| has_headers(grid));
    }
    if filled.len() > 1 {
        let names = quote_names(filled.iter().map(|(name, _)| *name));
        let message = Message::SheetAmbiguous { sheets: names };
        return Err(file_problem(None, message));
    }
    let (name, grid) = filled.pop().map_or(("", Grid::new(0)), |(name, grid)| (name, grid));
    Ok(Table::from_grid(grid, read_options, Message::NoteSheet { name: quote(name) }))
}

/// Guards against zip bombs. An archive may state false sizes, so it is also unpacked once and
/// counted.
fn check_unpacked_size(bytes: &[u8], max_bytes: usize) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|stated| stated > max_bytes as u128) {
        return Err(too_large(max_bytes));
    }
    let mut bytes_left = max_bytes as u64;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(bytes_left + 1);
        let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        bytes_left = bytes_left.checked_sub(size).ok_or_else(|| too_large(max_bytes))?;
    }
    Ok(())
}

fn read_cells(workbook: &mut Workbook<'_>, sheet: &str, max_bytes: usize) -> Result<Grid> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut grid, mut last) = (Grid::new(max_bytes), None);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let text = text_of(cell.get_value());
        let (text, at) = (trim_cell(&text), cell.get_position());
        let (line, column) = (at.0 as usize + 1, at.1 as usize);
        match last {
            _ if text.is_empty() => continue,
            Some(last) if last >= at => return Err(damaged("its cells are out of order")),
            Some((row, _)) if row == at.0 => {}
            _ => drop(grid.start_row(line, None)?),
        }
        last = Some(at);
        grid.push(column, text)?;
        if matches!(cell.get_value(), DataRef::Error(_))
            && grid.failed_formulas.iter().all(|failed| failed.1 != column)
        {
            grid.failed_formulas.push((line, column, text.into()));
        }
    }
    Ok(grid)
}

/// A whole number has no decimals, and a date is ISO 8601.
fn text_of<'a>(value: &'a DataRef<'_>) -> Cow<'a, str> {
    /// Excel's last day, 31 December 9999.
    const LAST_DAY: f64 = 2_958_466.0;
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => number.to_string().into(),
        DataRef::Bool(value) => value.to_string().into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::DateTime(time) => {
            match (0.0..LAST_DAY).contains(&time.as_f64()).then(|| time.as_datetime()).flatten() {
                Some(time) if time.time() == NaiveTime::MIN => time.date().to_string().into(),
                Some(time) => time.to_string().into(),
                None => time.as_f64().to_string().into(),
            }
        }
    }
}

fn quote_names<'a>(names: impl Iterator<Item = &'a String>) -> Vec<Quoted> {
    names.take(20).map(|name| quote(name)).collect()
}

fn damaged(cause: impl Display) -> Problem {
    let message = Message::WorkbookDamaged { cause: cause.to_string() };
    file_problem(None, message)
}
