//! Reads any supported format into a [`Table`]: a header, and cells of trimmed text.
//!
//! Each guess about a file is added to its notes. A file that is ambiguous is refused, with a
//! message that names the option to give.

mod delimited;
mod encoding;
mod grid;
mod json;
mod workbook;

use encoding_rs::Encoding;

use self::grid::Grid;
use super::{file_problem, for_clap};
use crate::{
    domain::Problem,
    messages::{Message, quote},
};

pub use self::grid::Row;

type Result<T> = std::result::Result<T, Problem>;

/// How far down a header is looked for, in rows that are not empty.
const HEADER_SEARCH_ROWS: usize = 25;

#[derive(Clone, Default, clap::Args)]
#[group(id = "table")]
pub struct Options {
    /// The file has no header: name columns by their numbers, from 1
    #[arg(long)]
    pub no_header: bool,
    /// The workbook's sheet to read
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The text's encoding, such as windows-1252, where it cannot be told
    #[arg(long, value_name = "NAME", value_parser = for_clap(parse_encoding))]
    pub encoding: Option<&'static Encoding>,
    /// What stands between cells, where it cannot be told: one character, or `tab`
    #[arg(long, value_name = "C", value_parser = for_clap(parse_delimiter))]
    pub delimiter: Option<u8>,
}

pub struct Table {
    /// By column, and empty where a column has none. In a file without a header, the column's
    /// number.
    pub headers: Vec<String>,
    /// What was detected about the file, such as its encoding.
    pub notes: Vec<Message>,
    grid: Grid,
    first_row: usize,
    header_row: Option<usize>,
}

/// What the reader of each format is given.
pub struct ReadOptions<'a> {
    pub options: &'a Options,
    /// Whether a text is a header that the caller can use. The row with the most is the header.
    pub is_header: &'a dyn Fn(&str) -> bool,
    pub max_bytes: usize,
}

impl ReadOptions<'_> {
    /// The row of the header, and how many of its cells are known as headers.
    fn find_header(&self, grid: &Grid) -> (usize, usize) {
        let score = |(index, row): (usize, Row<'_>)| {
            let known = row.cells().filter(|(_, text)| (self.is_header)(text)).count();
            (known, row.cells().count(), std::cmp::Reverse(index))
        };
        let best = grid.rows().take(HEADER_SEARCH_ROWS).enumerate().map(score).max();
        best.map_or((0, 0), |(known, _, index)| (index.0, known))
    }
}

impl Table {
    pub fn read(bytes: &[u8], read_options: &ReadOptions<'_>) -> Result<Self> {
        if bytes.len() > read_options.max_bytes {
            return Err(too_large(read_options.max_bytes));
        }
        let table = if bytes.starts_with(b"PK") && bytes.get(2).is_some_and(u8::is_ascii_control) {
            workbook::read(bytes, read_options)?
        } else {
            let (text, note) = encoding::decode(bytes, read_options.options.encoding)?;
            let mut table = match json::is_json(&text) {
                true => json::read(&text, read_options)?,
                false => delimited::read(&text, read_options)?,
            };
            table.notes.extend(note);
            table
        };
        if table.rows().next().is_none() {
            let message = Message::FileEmpty;
            return Err(file_problem(None, message));
        }
        Ok(table)
    }

    /// The rows of data. A header that is repeated further down is skipped.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let header = self.header_row.and_then(|index| self.grid.rows().nth(index));
        let header = header.filter(|header| header.cells().count() > 1);
        let rows = self.grid.rows().skip(self.first_row);
        rows.filter(move |row| header.is_none_or(|header| header.cells().ne(row.cells())))
    }

    /// The text at a line, unless several rows start on it.
    pub fn cell(&self, line: usize, column: usize) -> Option<&str> {
        Some(self.grid.only_row_at(line)?.get(column))
    }

    /// Whether the rows come from JSON's nested `children`, and so know their parents.
    pub fn is_nested(&self) -> bool {
        self.grid.rows().any(|row| row.parent().is_some())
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

    fn from_grid(grid: Grid, read_options: &ReadOptions<'_>, note: Message) -> Self {
        let (width, mut notes) = (grid.width(), vec![note]);
        if read_options.options.no_header {
            let headers = (1..=width).map(|number| number.to_string()).collect();
            return Self { headers, notes, grid, first_row: 0, header_row: None };
        }
        let (index, _) = read_options.find_header(&grid);
        let header = grid.rows().nth(index);
        let headers = (0..width).map(|at| header.map_or("", |row| row.get(at)).into()).collect();
        if let Some(header) = header.filter(|_| index > 0) {
            notes.push(Message::NoteHeaderLine { line: header.line() });
        }
        Self { headers, notes, grid, first_row: index + 1, header_row: Some(index) }
    }
}

pub fn too_large(max_bytes: usize) -> Problem {
    let message = Message::FileTooLarge { mib: max_bytes >> 20 };
    file_problem(None, message)
}

pub fn parse_encoding(name: &str) -> std::result::Result<&'static Encoding, Message> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or(Message::NotAnEncoding)
}

pub fn parse_delimiter(name: &str) -> std::result::Result<u8, Message> {
    match name.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        [byte] if byte.is_ascii_punctuation() && *byte != b'"' => Ok(*byte),
        _ => Err(Message::NotADelimiter),
    }
}
