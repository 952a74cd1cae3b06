//! Workbooks in XLSX, XLS and ODS, and the choice among their sheets.

mod builder;
mod ods;
mod stack;
mod xls;
mod xls_records;
mod xlsx;
mod xml;

use std::{
    collections::HashSet,
    fmt::Display,
    io::{self, Cursor, Read},
    sync::Arc,
};

use zip::ZipArchive;

use super::{Grid, Options, ReadOptions, Result, Table, file_problem, header, too_large};
use crate::{
    domain::Problem,
    messages::{Message, Quoted, quote},
};

/// How many sheets are named in a message, or tried one by one.
const MAX_SHEETS: usize = 20;
const XLS_SIGNATURE: [u8; 4] = [0xd0, 0xcf, 0x11, 0xe0];

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub struct Workbook {
    /// The visible sheets that have cells, or the one that the options name.
    sheets: Vec<Sheet>,
}

struct Sheet {
    name: String,
    grid: Arc<Grid>,
}

/// Receives a workbook's sheets from the reader of its format.
struct Collector<'a> {
    options: &'a Options,
    max_bytes: usize,
    bytes_left: usize,
    all_names: Vec<String>,
    sheets: Vec<Sheet>,
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(&XLS_SIGNATURE)
        || bytes.starts_with(b"PK") && bytes.get(2).is_some_and(u8::is_ascii_control)
}

impl Workbook {
    pub fn read(bytes: &[u8], read_options: &ReadOptions<'_>) -> Result<Self> {
        let ReadOptions { options, max_bytes, .. } = *read_options;
        let (all_names, sheets) = Default::default();
        let mut collector =
            Collector { options, max_bytes, bytes_left: max_bytes, all_names, sheets };
        if bytes.starts_with(&XLS_SIGNATURE) {
            xls::read(bytes, &mut collector)?;
        } else {
            let archive = open_archive(bytes, max_bytes)?;
            match archive.index_for_name(ods::CONTENT) {
                Some(_) => ods::read(archive, &mut collector)?,
                None => xlsx::read(bytes, &mut collector)?,
            }
        }
        if let Some(name) = &options.sheet
            && !collector.all_names.iter().any(|other| is_same_name(name, other))
        {
            let sheets = quote_names(collector.all_names.iter());
            return Err(file_problem(None, Message::SheetNotFound { name: quote(name), sheets }));
        }
        Ok(Self { sheets: collector.sheets })
    }

    /// Without an option, the one sheet that has known headers, or the only one with any cells.
    pub fn table(&self, read_options: &ReadOptions<'_>) -> Result<Table> {
        let (mut table, read) = match &read_options.options.sheet {
            None if read_options.options.all_sheets => stack::read(&self.sheets, read_options)?,
            name => {
                let sheet = self.choose_sheet(name.as_deref(), read_options)?;
                let note = Message::NoteSheet { name: quote(&sheet.name) };
                (Table::below_header(sheet.grid.clone(), read_options, note), vec![sheet])
            }
        };
        let read: HashSet<_> = read.iter().map(|sheet| &sheet.name).collect();
        let is_unread = |sheet: &&Sheet| !read.contains(&sheet.name);
        let unread = quote_names(self.sheets.iter().filter(is_unread).map(|sheet| &sheet.name));
        table
            .notes
            .extend((!unread.is_empty()).then_some(Message::NoteSheetsLeftOut { sheets: unread }));
        Ok(table)
    }

    /// The options for each sheet, and for all of them as one if they continue each other.
    pub fn possible_options(&self, read_options: &ReadOptions<'_>) -> Vec<Options> {
        let given = read_options.options;
        if self.sheets.len() == 1 || given.all_sheets {
            return vec![given.clone()];
        }
        let all = stack::is_one_list(&self.sheets, read_options)
            .then(|| Options { all_sheets: true, ..given.clone() });
        let one = |sheet: &Sheet| Options { sheet: Some(sheet.name.clone()), ..given.clone() };
        all.into_iter().chain(self.sheets.iter().take(MAX_SHEETS).map(one)).collect()
    }

    fn choose_sheet(&self, name: Option<&str>, read_options: &ReadOptions<'_>) -> Result<&Sheet> {
        let is_named = |sheet: &&Sheet| name.is_none_or(|name| is_same_name(name, &sheet.name));
        let mut sheets: Vec<_> = self.sheets.iter().filter(is_named).collect();
        let has_headers = |sheet: &&Sheet| {
            header::find(&sheet.grid, read_options).is_some_and(|found| found.known > 0)
        };
        if sheets.iter().any(has_headers) {
            sheets.retain(has_headers);
        }
        let message = match sheets[..] {
            [sheet] => return Ok(sheet),
            [] => Message::FileEmpty,
            _ => Message::SheetAmbiguous {
                sheets: quote_names(sheets.iter().map(|sheet| &sheet.name)),
            },
        };
        Err(file_problem(None, message))
    }
}

impl Collector<'_> {
    /// A builder for the cells of the next sheet, unless that sheet is not wanted.
    fn start_sheet(&mut self, name: &str, is_visible: bool) -> Option<builder::SheetBuilder> {
        self.all_names.push(name.into());
        let is_wanted =
            self.options.sheet.as_ref().map_or(is_visible, |wanted| is_same_name(wanted, name));
        is_wanted.then(|| builder::SheetBuilder::new(name, self.max_bytes))
    }

    fn finish_sheet(&mut self, builder: builder::SheetBuilder) -> Result<()> {
        let sheet = builder.finish(!self.options.unmerge)?;
        let bytes_left = self.bytes_left.checked_sub(sheet.grid.bytes());
        self.bytes_left = bytes_left.ok_or_else(|| too_large(self.max_bytes))?;
        self.sheets.extend((sheet.grid.bytes() > 0).then_some(sheet));
        Ok(())
    }
}

/// Guards against zip bombs. An archive may state false sizes, so it is also unpacked once and
/// counted.
fn open_archive(bytes: &[u8], max_bytes: usize) -> Result<Archive<'_>> {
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
    Ok(archive)
}

fn is_same_name(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}

fn quote_names<'a>(names: impl Iterator<Item = &'a String>) -> Vec<Quoted> {
    names.take(MAX_SHEETS).map(|name| quote(name)).collect()
}

fn damaged(cause: impl Display) -> Problem {
    file_problem(None, Message::WorkbookDamaged { cause: cause.to_string() })
}
