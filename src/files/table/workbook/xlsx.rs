//! XLSX. Cells are streamed, since a dense range with one far-away cell would take gigabytes.

use std::io::Cursor;

use calamine::{Reader, SheetType, SheetVisible, Style, Xlsx};

use super::{Collector, Result, damaged};

pub fn read(bytes: &[u8], collector: &mut Collector<'_>) -> Result<()> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    for sheet in workbook.sheets_metadata().to_vec() {
        let is_visible =
            sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet;
        let Some(mut builder) = collector.start_sheet(&sheet.name, is_visible) else { continue };
        let mut reader = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let indents: Vec<_> = reader.styles().iter().map(indent_of).collect();
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let indent = indents.get(style).copied().unwrap_or(0);
            builder.push(cell.get_position(), &cell.get_value().clone().into(), indent)?;
        }
        drop(reader);
        for range in workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)? {
            builder.merge(range);
        }
        collector.finish_sheet(builder)?;
    }
    Ok(())
}

fn indent_of(style: &Style) -> u8 {
    style.alignment.as_ref().and_then(|alignment| alignment.indent).unwrap_or(0)
}
