//! Writes rows as CSV or XLSX, such that a spreadsheet never takes a tenant's text for a formula.

use std::borrow::Cow;

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use crate::{
    messages::Message,
    service::{Error, Result},
};

pub struct Sheet<'a> {
    pub name: &'static str,
    pub header: Vec<Cow<'a, str>>,
    pub rows: Vec<Vec<Cell<'a>>>,
}

pub enum Cell<'a> {
    Text(Cow<'a, str>),
    Number(i64),
}

/// A generated file, with the extension and media type for its download.
pub struct File {
    pub bytes: Vec<u8>,
    pub extension: &'static str,
    pub media_type: &'static str,
}

impl<'a> Cell<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Text(text.into())
    }

    pub fn optional(text: Option<impl Into<Cow<'a, str>>>) -> Self {
        Self::Text(text.map(Into::into).unwrap_or_default())
    }

    pub fn to_text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => Cow::Borrowed(text),
            Self::Number(number) => number.to_string().into(),
        }
    }
}

impl File {
    pub fn json(bytes: Vec<u8>) -> Self {
        Self { bytes, extension: "json", media_type: "application/json; charset=utf-8" }
    }

    /// It starts with a byte-order mark, or Excel would garble æ, ø and å.
    pub fn csv(sheet: &Sheet<'_>, delimiter: u8) -> Result<Self> {
        let mut builder = csv::WriterBuilder::new();
        builder.delimiter(delimiter).terminator(csv::Terminator::CRLF).flexible(true);
        let mut writer = builder.from_writer("\u{feff}".as_bytes().to_vec());
        writer
            .write_record(sheet.header.iter().map(|text| text.as_bytes()))
            .map_err(Error::internal)?;
        for row in &sheet.rows {
            let cells = row.iter().map(|cell| match cell {
                Cell::Text(text) if looks_like_formula(text) => format!("'{text}"),
                cell => cell.to_text().into_owned(),
            });
            writer.write_record(cells).map_err(Error::internal)?;
        }
        let bytes = writer.into_inner().map_err(Error::internal)?;
        Ok(Self { bytes, extension: "csv", media_type: "text/csv; charset=utf-8" })
    }

    pub fn xlsx(sheets: &[Sheet<'_>]) -> Result<Self> {
        let mut workbook = Workbook::new();
        let written =
            sheets.iter().try_for_each(|sheet| write_sheet(workbook.add_worksheet(), sheet));
        let bytes = written.and_then(|()| workbook.save_to_buffer()).map_err(|cause| {
            Error::limit(Message::WorkbookOverflow { cause: cause.to_string() })
        })?;
        let media_type = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
        Ok(Self { bytes, extension: "xlsx", media_type })
    }
}

/// Removes the escaping that keeps a spreadsheet from evaluating a CSV cell: our leading
/// apostrophe, or the `="0301"` that other systems write.
pub(super) fn unescape_formula(cell: &str) -> &str {
    let quoted = || cell.strip_prefix("=\"")?.strip_suffix('"').filter(|text| !text.contains('"'));
    cell.strip_prefix('\'').filter(|text| looks_like_formula(text)).or_else(quoted).unwrap_or(cell)
}

/// Leading apostrophes are skipped, so a text that already starts with one is escaped again, and
/// [`unescape_formula`] gives it back unchanged.
fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace())
        .starts_with(['=', '+', '-', '@'])
}

fn write_sheet(worksheet: &mut Worksheet, sheet: &Sheet<'_>) -> std::result::Result<(), XlsxError> {
    let heading = Format::new().set_bold().set_background_color(0xe8f1ef);
    // Text cells are formatted as text, so that `0301` keeps its zero when someone edits it.
    let (text, number) = (Format::new().set_num_format("@"), Format::new().set_num_format("#,##0"));
    worksheet.set_name(sheet.name)?.set_freeze_panes(1, 0)?.set_landscape();
    worksheet.set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?;
    for (column, header) in (0..).zip(&sheet.header) {
        let cells = || sheet.rows.iter().take(1_000).filter_map(|row| row.get(usize::from(column)));
        let widest = cells().map(|cell| cell.to_text().chars().count()).max().unwrap_or(0);
        worksheet.set_column_width(column, widest.max(header.len()).min(60) as f64 + 3.0)?;
        let heading = match cells().all(|cell| matches!(cell, Cell::Number(_))) {
            true => heading.clone().set_align(rust_xlsxwriter::FormatAlign::Right),
            false => heading.clone(),
        };
        worksheet.write_string_with_format(0, column, header.as_ref(), &heading)?;
    }
    for (row, cells) in (1..).zip(&sheet.rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Text(value) => {
                    worksheet.write_with_format(row, column, value.as_ref(), &text)?
                }
                Cell::Number(value) => {
                    worksheet.write_with_format(row, column, *value as f64, &number)?
                }
            };
        }
    }
    Ok(())
}
