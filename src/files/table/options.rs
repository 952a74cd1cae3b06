//! The options that say how a file becomes a table.

use encoding_rs::Encoding;

use super::{Skip, parse_skip};
use crate::{
    files::{arguments::Arguments, for_clap},
    messages::Message,
};

#[derive(Clone, Default, PartialEq, clap::Args)]
#[group(id = "table")]
#[command(next_help_heading = "The file")]
pub struct Options {
    /// The file has no header: name columns by their numbers, from 1
    #[arg(long)]
    pub no_header: bool,
    /// Leave out rows: `sums`, `tags`, `notes`, or the number of a line. May be repeated
    #[arg(long, value_name = "ROWS", value_parser = for_clap(parse_skip))]
    pub skip: Vec<Skip>,
    /// A text that stands for an empty cell, such as NULL. May be repeated
    #[arg(long, value_name = "TEXT")]
    pub empty: Vec<String>,
    /// The workbook's sheet to read
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Read the sheets that share their headers as one, with a column `sheet` for their names
    #[arg(long)]
    pub all_sheets: bool,
    /// Give a merged cell's value to its first row, and not to each of its rows
    #[arg(long)]
    pub unmerge: bool,
    /// Where JSON has its rows, such as data.units
    #[arg(long, value_name = "PATH")]
    pub rows: Option<String>,
    /// The key under which JSON's nodes have their children. May be repeated [default: children]
    #[arg(long, value_name = "KEY")]
    pub children: Vec<String>,
    /// The text's encoding, such as windows-1252, where it cannot be told
    #[arg(long, value_name = "NAME", value_parser = for_clap(parse_encoding))]
    pub encoding: Option<&'static Encoding>,
    /// What stands between cells, where it cannot be told: one character, or `tab`
    #[arg(long, value_name = "C", value_parser = for_clap(parse_delimiter))]
    pub delimiter: Option<u8>,
}

impl Options {
    pub fn add_to(&self, arguments: &mut Arguments) {
        let delimiter = |byte| if byte == b'\t' { "tab".into() } else { char::from(byte).into() };
        arguments.values("encoding", self.encoding.map(Encoding::name));
        arguments.values::<String>("delimiter", self.delimiter.map(delimiter));
        arguments.values("sheet", &self.sheet);
        arguments.flag("all-sheets", self.all_sheets);
        arguments.flag("unmerge", self.unmerge);
        arguments.values("rows", &self.rows);
        arguments.values("children", &self.children);
        arguments.flag("no-header", self.no_header);
        arguments.values("empty", &self.empty);
        arguments.values("skip", &self.skip);
    }
}

pub fn parse_encoding(name: &str) -> Result<&'static Encoding, Message> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or(Message::NotAnEncoding)
}

pub fn parse_delimiter(name: &str) -> Result<u8, Message> {
    match name.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        [byte] if byte.is_ascii_punctuation() && *byte != b'"' => Ok(*byte),
        _ => Err(Message::NotADelimiter),
    }
}
