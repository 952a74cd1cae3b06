//! A parsed file, and the tables that it can be read as.

use std::borrow::Cow;

use super::{
    Options, ReadOptions, Result, Table,
    delimited::DelimitedText,
    encoding, file_problem,
    header::{self, FirstRow},
    json, placeholders, skip, too_large,
    workbook::{self, Workbook},
};
use crate::messages::Message;

/// How many tables of one file are judged.
const MAX_TABLES: usize = 24;

pub struct Document<'a> {
    content: Content<'a>,
    encoding_note: Option<Message>,
}

enum Content<'a> {
    Delimited(DelimitedText),
    Json(Cow<'a, str>),
    Workbook(Workbook),
}

impl<'a> Document<'a> {
    pub fn read(bytes: &'a [u8], read_options: &ReadOptions<'_>) -> Result<Self> {
        if bytes.len() > read_options.max_bytes {
            return Err(too_large(read_options.max_bytes));
        }
        if workbook::is_workbook(bytes) {
            let content = Content::Workbook(Workbook::read(bytes, read_options)?);
            return Ok(Self { content, encoding_note: None });
        }
        let (text, encoding_note) = encoding::decode(bytes, read_options.options.encoding)?;
        let text = json::without_wrapping(&text).map_or(text, Cow::Owned);
        let content = match () {
            () if json::is_json(&text) => Content::Json(text),
            () if is_markup(&text) => return Err(file_problem(None, Message::FileIsMarkup)),
            () => Content::Delimited(DelimitedText::read(&text, read_options)?),
        };
        Ok(Self { content, encoding_note })
    }

    /// The table that the options choose.
    pub fn table(&self, read_options: &ReadOptions<'_>) -> Result<Table> {
        let mut table = match &self.content {
            Content::Delimited(text) => text.table(read_options)?,
            Content::Json(text) => json::read(text, read_options)?,
            Content::Workbook(workbook) => workbook.table(read_options)?,
        };
        table.notes.extend(self.encoding_note.clone());
        placeholders::remove(&mut table, &read_options.options.empty)?;
        skip::apply(&mut table, &read_options.options.skip);
        if table.rows.is_empty() {
            return Err(file_problem(None, Message::FileEmpty));
        }
        Ok(table)
    }

    /// The tables that the file may be meant as, without the rows that are no data. Each keeps the
    /// options that were given, and adds to them.
    pub fn possible_tables<'b>(
        &'b self,
        read_options: &'b ReadOptions<'_>,
    ) -> impl Iterator<Item = Table> + 'b {
        let parts = match &self.content {
            Content::Delimited(_) => vec![read_options.options.clone()],
            Content::Json(text) => json::possible_options(text, read_options),
            Content::Workbook(workbook) => workbook.possible_options(read_options),
        };
        let read =
            move |options: &Options| self.table(&ReadOptions { options, ..*read_options }).ok();
        let with_header_choices = move |options: Options| {
            let table = read(&options);
            let first_row = match (&self.content, &table) {
                (Content::Json(_), _) | (_, None) => FirstRow::Header,
                _ if options.all_sheets => FirstRow::Header,
                (_, Some(table)) => header::judge_first_row(&table.grid, read_options),
            };
            let without_header = || read(&Options { no_header: true, ..options });
            match first_row {
                FirstRow::Header => [table, None],
                FirstRow::Unclear => [table, without_header()],
                FirstRow::Data => [None, without_header()],
            }
        };
        let tables = parts.into_iter().flat_map(with_header_choices).flatten();
        let without_placeholders = move |table: Table| match placeholders::find(&table) {
            found if found.is_empty() => Some(table),
            found => read(&Options {
                empty: [table.options.empty.clone(), found].concat(),
                ..table.options
            }),
        };
        tables
            .filter_map(without_placeholders)
            .map(skip::apply_all)
            .filter(|table| !table.rows.is_empty())
            .take(MAX_TABLES)
    }
}

/// Some systems save a web page or XML under the name of a workbook.
fn is_markup(text: &str) -> bool {
    let text = text.trim_start();
    let starts_with =
        |tag: &&str| text.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag));
    ["<?xml", "<!doctype", "<html", "<table", "<meta"].iter().any(starts_with)
}
