//! Reads CSV, TSV and other delimited text.

use std::{borrow::Cow, cmp::Reverse, io::Read, sync::Arc};

use csv::{ReaderBuilder, StringRecord};

use super::{
    Grid, ReadOptions, Result, Table, file_problem,
    grid::{Cell, MAX_COLUMNS},
    header,
};
use crate::{
    files::sheet::unescape_formula,
    messages::{Message, quote},
};

/// In order of preference.
const DELIMITERS: [u8; 4] = *b"\t;,|";
const SAMPLE_BYTES: usize = 256 * 1024;
const MAX_LINE_BYTES: usize = 4 << 20;

/// Appended as a last line. It comes back as its own record, unless a quote is left open.
const END_MARKER: &str = "\u{0}\u{1}";

pub struct DelimitedText {
    grid: Arc<Grid>,
    /// Each row's number of cells, the empty ones too.
    widths: Vec<usize>,
    has_last_line_end: bool,
    delimiter: u8,
}

impl DelimitedText {
    pub fn read(text: &str, read_options: &ReadOptions<'_>) -> Result<Self> {
        let text = text.trim_end_matches('\u{1a}');
        if let Some(line) = text.split('\n').position(|line| line.len() > MAX_LINE_BYTES) {
            return Err(file_problem(line + 1, Message::LineTooLong));
        }
        let (declared, text) = declared_delimiter(text);
        let delimiter = (read_options.options.delimiter.or(declared))
            .map_or_else(|| detect_delimiter(text, read_options), Ok)?;

        let (mut grid, mut widths) = (Grid::new(read_options.max_bytes), Vec::new());
        parse(&without_space_before_quotes(text, delimiter), delimiter, &mut grid, &mut widths)?;
        Ok(Self { grid: grid.into(), widths, has_last_line_end: text.ends_with('\n'), delimiter })
    }

    pub fn table(&self, read_options: &ReadOptions<'_>) -> Result<Table> {
        self.check_widths(
            header::find(&self.grid, read_options).map_or(0, |found| found.row.index()),
        )?;
        let note = Message::NoteDelimiter { delimiter: delimiter_name(self.delimiter) };
        Ok(Table {
            delimiter: Some(self.delimiter),
            ..Table::below_header(self.grid.clone(), read_options, note)
        })
    }

    /// Refuses a row with text past the header's last column, which means that it was split wrongly.
    /// Also refuses a short last row without a line end, which means that the file was cut off.
    fn check_widths(&self, header: usize) -> Result<()> {
        let Self { ref grid, ref widths, has_last_line_end, delimiter } = *self;
        let Some((&width, below)) = widths.get(header..).and_then(<[usize]>::split_first) else {
            return Ok(());
        };
        for row in grid.rows().skip(header) {
            if let Some((column, text)) = row.cells().find(|(column, _)| *column >= width) {
                let message = Message::RowTooWide {
                    column: column + 1,
                    text: quote(text),
                    width,
                    delimiter: delimiter_name(delimiter),
                };
                return Err(file_problem(row.line(), message));
            }
        }
        match below.split_last() {
            Some((&last, others @ [_, ..]))
                if !has_last_line_end
                    && last < width
                    && others.iter().all(|&other| other >= width) =>
            {
                let message = Message::RowCutOff { cells: last, width };
                Err(file_problem(grid.rows().next_back().map(|row| row.line()), message))
            }
            _ => Ok(()),
        }
    }
}

/// Excel's `sep=;` line. Its line end stays, so that lines keep their numbers.
fn declared_delimiter(text: &str) -> (Option<u8>, &str) {
    let (first, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
    let first = first.trim_start_matches('"').as_bytes();
    match first.split_first_chunk() {
        Some((word @ [_, _, _, _], [delimiter, tail @ ..]))
            if word.eq_ignore_ascii_case(b"sep=")
                && delimiter.is_ascii()
                && tail.iter().all(|byte| !byte.is_ascii_alphanumeric()) =>
        {
            (Some(*delimiter), rest)
        }
        _ => (None, text),
    }
}

/// The delimiter that gives the most known headers, then the most rows as wide as the header, and then
/// the header that is furthest up.
fn detect_delimiter(text: &str, read_options: &ReadOptions<'_>) -> Result<u8> {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let score = |delimiter| {
        let (mut grid, mut widths) = (Grid::new(usize::MAX), Vec::new());
        // The sample may well end inside a quote.
        parse(&without_space_before_quotes(sample, delimiter), delimiter, &mut grid, &mut widths)
            .ok();
        let found = header::find(&grid, read_options);
        let (header, known) = found.map_or((0, 0), |found| (found.row.index(), found.known));
        let widths = &widths[header.min(widths.len())..];
        let width = widths.first().copied().unwrap_or(0);
        let even =
            widths.iter().take(header::SEARCH_ROWS * 4).filter(|&&other| other == width).count();
        // A few commas in a list of names make no table.
        let is_table = width > 1 && (header == 0 || known > 0 || even > header);
        (known, is_table, even, Reverse(header))
    };
    let scored = DELIMITERS.map(|delimiter| (score(delimiter), delimiter));
    let best = scored.iter().map(|(rank, _)| *rank).max().unwrap_or_default();
    let mut tied = scored.iter().filter(|(rank, _)| *rank == best).map(|(_, delimiter)| *delimiter);
    match (tied.next().unwrap_or(b','), tied.next(), best) {
        (first, Some(second), (_, true, ..)) if first != b'\t' => {
            let (first, second) = (delimiter_name(first), delimiter_name(second));
            let message = Message::DelimiterAmbiguous { first, second };
            Err(file_problem(None, message))
        }
        (first, ..) => Ok(first),
    }
}

/// `widths` gets each row's number of cells, the empty ones too.
fn parse(text: &str, delimiter: u8, grid: &mut Grid, widths: &mut Vec<usize>) -> Result<()> {
    let ended = text.as_bytes().chain(&b"\n"[..]).chain(END_MARKER.as_bytes());
    let mut reader = ReaderBuilder::new()
        .delimiter(delimiter)
        .quote(quote_mark(text, delimiter))
        .has_headers(false)
        .flexible(true)
        .from_reader(ended);
    let mut record = StringRecord::new();
    while reader
        .read_record(&mut record)
        .map_err(|cause| file_problem(None, Message::verbatim(cause)))?
    {
        // The reader's position is before any empty lines that precede the record.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let rest = text.as_bytes().get(byte as usize..).unwrap_or_default();
        let line = line as usize + rest.iter().take_while(|&&byte| byte == b'\n').count();
        match record.as_slice() {
            END_MARKER => break,
            cells if cells.ends_with(END_MARKER) => {
                let message = Message::QuoteNotClosed;
                return Err(file_problem(line, message));
            }
            cells if Cell::new(0, cells).text.is_empty() => continue,
            _ => grid.start_row(line, None)?,
        };
        widths.push(record.len().min(MAX_COLUMNS));
        for (column, text) in record.iter().enumerate() {
            let cell = Cell::new(column, text);
            grid.push(Cell { text: unescape_formula(cell.text), ..cell })?;
        }
    }
    Ok(())
}

/// Some databases put their texts in single quotes, which shows in the first line.
fn quote_mark(text: &str, delimiter: u8) -> u8 {
    let first = text.lines().find(|line| !line.is_empty()).unwrap_or_default();
    let between_cells = format!("'{}'", char::from(delimiter));
    let is_single = first.contains(&between_cells)
        && !first.contains('"')
        && (first.starts_with('\'') || first.ends_with('\''));
    if is_single { b'\'' } else { b'"' }
}

/// Removes spaces before an opening quote. In `a, "b, c"` the CSV reader would take the quotes for
/// text.
fn without_space_before_quotes(text: &str, delimiter: u8) -> Cow<'_, str> {
    let is_space = |c: char| matches!(c, ' ' | '\u{a0}' | '\t') && c != char::from(delimiter);
    if !text.match_indices('"').any(|(at, _)| text[..at].ends_with(is_space)) {
        return text.into();
    }
    let (mut tidy, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let mut end = 0;
        if rest.trim_start_matches(is_space).starts_with('"') {
            rest = rest.trim_start_matches(is_space);
            // A doubled quote is handled as the end of one quoted part and the start of the next.
            while rest[end..].starts_with('"') {
                end = rest[end + 1..].find('"').map_or(rest.len(), |at| end + at + 2);
            }
        }
        end = rest[end..].find([char::from(delimiter), '\n']).map_or(rest.len(), |at| end + at + 1);
        tidy.push_str(&rest[..end]);
        rest = &rest[end..];
    }
    tidy.into()
}

fn delimiter_name(delimiter: u8) -> Box<Message> {
    let character = match delimiter {
        b'\t' => "tab".into(),
        b';' => "semicolon".into(),
        b',' => "comma".into(),
        other => char::from(other).into(),
    };
    Message::Delimiter { character }.into()
}
