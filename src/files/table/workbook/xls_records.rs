//! One pass over the records of an XLS file, before calamine reads all of them into memory.
//!
//! calamine copies a shared text for each cell that uses it, and spells out each formula. A small
//! file could thus take gigabytes, so the texts are counted here and the formulas are removed.

use std::collections::HashMap;

use super::{Result, builder::Position, damaged, file_problem, too_large};
use crate::messages::Message;

const FORMULA: u16 = 0x0006;
const END_OF_SHEET: u16 = 0x000a;
const DEFINED_NAME: u16 = 0x0018;
const PASSWORD: u16 = 0x002f;
const CONTINUATION: u16 = 0x003c;
const SHEET_ENTRY: u16 = 0x0085;
const CELL_FORMAT: u16 = 0x00e0;
const SHARED_TEXTS: u16 = 0x00fc;
const SHARED_TEXT_CELL: u16 = 0x00fd;
const ARRAY_FORMULA: u16 = 0x0221;
const SHARED_FORMULA: u16 = 0x04bc;
const START_OF_SHEET: u16 = 0x0809;
/// A type that no reader knows.
const IGNORED: u16 = 0xffff;

/// The indentation of each cell that has one.
pub type Indents = HashMap<Position, u8>;

/// Removes the formulas but not their values, and gives the indentation in each sheet.
pub fn prepare(stream: &mut [u8], max_bytes: usize) -> Result<Vec<Indents>> {
    let (mut survey, mut offset) = (Survey::default(), 0);
    while let Some((kind, data)) = record_at(stream, offset) {
        let end = offset + 4 + data.len();
        survey.read(stream, offset, kind, data)?;
        if survey.text_bytes > max_bytes {
            return Err(too_large(max_bytes));
        }
        match kind {
            DEFINED_NAME | ARRAY_FORMULA | SHARED_FORMULA => {
                stream[offset..offset + 2].copy_from_slice(&IGNORED.to_le_bytes());
            }
            // The value is in the first 20 bytes.
            FORMULA => stream[end.min(offset + 24)..end].fill(0),
            _ => {}
        }
        offset = end;
    }
    // Each sheet must have records of its own, or the same ones would be read many times.
    let take = |offset| survey.sheets.remove(offset).ok_or_else(|| damaged("a sheet is missing"));
    survey.sheet_offsets.iter().map(take).collect()
}

#[derive(Default)]
struct Survey {
    text_lengths: Vec<usize>,
    text_bytes: usize,
    format_indents: Vec<u8>,
    /// Where the workbook says that its sheets start.
    sheet_offsets: Vec<usize>,
    /// The sheets that were found, by where they start.
    sheets: HashMap<usize, Indents>,
    /// Where the current sheet starts, and then any chart inside it.
    open: Vec<usize>,
}

impl Survey {
    fn read(&mut self, stream: &[u8], offset: usize, kind: u16, data: &[u8]) -> Result<()> {
        let number = |at, size| read_number(data.get(at..).unwrap_or_default(), size).unwrap_or(0);
        match kind {
            PASSWORD => return Err(file_problem(None, Message::WorkbookHasPassword)),
            START_OF_SHEET => {
                if self.open.is_empty() {
                    self.sheets.insert(offset, Indents::new());
                }
                self.open.push(offset);
            }
            END_OF_SHEET => drop(self.open.pop()),
            _ if self.open == [0] => match kind {
                SHEET_ENTRY => self.sheet_offsets.push(number(0, 4)),
                // An older format has a shorter record, without indentation.
                CELL_FORMAT if data.len() < 20 => self.format_indents.push(0),
                CELL_FORMAT => self.format_indents.push(number(8, 1) as u8 & 0x0f),
                SHARED_TEXTS => {
                    let lengths = TextReader::new(stream, offset).read_lengths();
                    self.text_lengths =
                        lengths.ok_or_else(|| damaged("its texts are cut short"))?;
                }
                _ => {}
            },
            SHARED_TEXT_CELL => {
                // A text that was not found here may still be one to calamine.
                let length = self.text_lengths.get(number(6, 4));
                self.text_bytes += length.copied().unwrap_or(u16::MAX.into());
                let indent = self.format_indents.get(number(4, 2)).filter(|&&indent| indent > 0);
                let sheet = self.open.first().and_then(|start| self.sheets.get_mut(start));
                if let Some((indents, &indent)) = sheet.zip(indent) {
                    indents.insert((number(0, 2) as u32, number(2, 2) as u32), indent);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Walks the shared texts, which run on from one record into the next.
struct TextReader<'a> {
    stream: &'a [u8],
    next_record: usize,
    /// What is left of the current record.
    data: &'a [u8],
}

impl<'a> TextReader<'a> {
    fn new(stream: &'a [u8], offset: usize) -> Self {
        let data = record_at(stream, offset).map_or(&[][..], |(_, data)| data);
        Self { stream, next_record: offset + 4 + data.len(), data }
    }

    /// The number of characters in each text.
    fn read_lengths(mut self) -> Option<Vec<usize>> {
        const IS_WIDE: usize = 1;
        const HAS_PHONETICS: usize = 4;
        const HAS_RUNS: usize = 8;
        let mut lengths = Vec::new();
        self.skip(8)?;
        while !self.data.is_empty() || self.continue_record().is_some() {
            let (length, mut flags) = (self.take(2)?, self.take(1)?);
            let runs = if flags & HAS_RUNS == 0 { 0 } else { self.take(2)? };
            let phonetics = if flags & HAS_PHONETICS == 0 { 0 } else { self.take(4)? };
            let mut left = length;
            loop {
                let size = 1 + (flags & IS_WIDE);
                let characters = left.min(self.data.len() / size);
                self.data = &self.data[characters * size..];
                left -= characters;
                if left == 0 {
                    break;
                }
                // Each continuation says anew how wide its characters are.
                self.continue_record()?;
                flags = self.take(1)?;
            }
            self.skip(runs * 4 + phonetics)?;
            lengths.push(length);
        }
        Some(lengths)
    }

    fn take(&mut self, size: usize) -> Option<usize> {
        let number = read_number(self.data, size)?;
        self.data = &self.data[size..];
        Some(number)
    }

    fn skip(&mut self, mut size: usize) -> Option<()> {
        while size > self.data.len() {
            size -= self.data.len();
            self.continue_record()?;
        }
        self.data = &self.data[size..];
        Some(())
    }

    fn continue_record(&mut self) -> Option<()> {
        let found = record_at(self.stream, self.next_record);
        (_, self.data) = found.filter(|(kind, _)| *kind == CONTINUATION)?;
        self.next_record += 4 + self.data.len();
        Some(())
    }
}

/// A record's type and data.
fn record_at(stream: &[u8], offset: usize) -> Option<(u16, &[u8])> {
    let (head, rest) = stream.get(offset..)?.split_at_checked(4)?;
    Some((read_number(head, 2)? as u16, rest.get(..read_number(&head[2..], 2)?)?))
}

/// A little-endian number of `size` bytes.
fn read_number(bytes: &[u8], size: usize) -> Option<usize> {
    Some(bytes.get(..size)?.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)))
}
