//! XLS, the format of Excel until 2007.

use std::{
    io::{Cursor, Read, Write},
    panic::catch_unwind,
};

use calamine::{Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};
use cfb::CompoundFile;

use super::{Collector, Result, damaged, file_problem, too_large, xls_records};
use crate::messages::Message;

/// What calamine keeps in memory for each cell of a sheet's range, the empty ones too.
const BYTES_PER_CELL: usize = 32;
const STREAM: &str = "Workbook";
/// The stream's name in Excel 95.
const OLDER_STREAM: &str = "Book";

pub fn read(bytes: &[u8], collector: &mut Collector<'_>) -> Result<()> {
    let max_bytes = collector.max_bytes;
    let mut stream = read_stream(bytes, max_bytes)?;
    let indents = xls_records::prepare(&mut stream, max_bytes)?;
    let mut options = XlsOptions::default();
    options.max_cells = max_bytes / BYTES_PER_CELL * 4;
    let file = write_stream(&stream).map_err(damaged)?;
    // calamine indexes into some records without checking their length.
    let opened = catch_unwind(|| Xls::new_with_options(file, options));
    let mut workbook = match opened.map_err(|_| damaged("a record is too short"))? {
        Err(XlsError::CellLimitExceeded { .. }) => Err(too_large(max_bytes)),
        opened => opened.map_err(damaged),
    }?;
    for (sheet, indents) in workbook.sheets_metadata().to_vec().into_iter().zip(indents) {
        let is_visible =
            sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet;
        let Some(mut builder) = collector.start_sheet(&sheet.name, is_visible) else { continue };
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let at = (top + row as u32, left + column as u32);
            builder.push(at, value, indents.get(&at).copied().unwrap_or(0))?;
        }
        for range in workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)? {
            builder.merge(range);
        }
        collector.finish_sheet(builder)?;
    }
    Ok(())
}

/// The records of the workbook, from the container that holds them.
fn read_stream(bytes: &[u8], max_bytes: usize) -> Result<Vec<u8>> {
    let mut container = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    // An XLSX file with a password is a container of this kind too.
    if container.is_stream("EncryptedPackage") {
        return Err(file_problem(None, Message::WorkbookHasPassword));
    }
    let name = if container.is_stream(STREAM) { STREAM } else { OLDER_STREAM };
    let mut stream = Vec::new();
    let mut reader = container.open_stream(name).map_err(damaged)?.take(max_bytes as u64);
    reader.read_to_end(&mut stream).map_err(damaged)?;
    Ok(stream)
}

fn write_stream(stream: &[u8]) -> std::io::Result<Cursor<Vec<u8>>> {
    let mut container = CompoundFile::create(Cursor::new(Vec::new()))?;
    container.create_stream(STREAM)?.write_all(stream)?;
    Ok(container.into_inner())
}
