//! JSON: a list of rows, or nodes with nested `children`. The keys are the headers.

use indexmap::{IndexMap, IndexSet};
use serde_json::value::RawValue;

use super::{Grid, ReadOptions, Result, Table, file_problem, grid::trim_cell};
use crate::messages::{Message, quote};

type Object<'a> = IndexMap<String, &'a RawValue>;

/// Far more levels than a tree may have.
const MAX_NESTING: usize = 16;
const MAX_KEYS: usize = 1_000;

pub fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('[' | '{'), None | Some('[' | '{' | '"' | ']' | '}'))
    )
}

pub fn read(text: &str, read_options: &ReadOptions<'_>) -> Result<Table> {
    let grid = Grid::new(read_options.max_bytes);
    let mut reader = Reader { text, grid, keys: IndexSet::new(), counted: (0, 1) };
    // More than one value is JSON Lines.
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value.map_err(|cause| {
            let message = match cause.is_eof() {
                true => Message::JsonCutOff { cause: cause.to_string() },
                false => Message::JsonInvalid { cause: cause.to_string() },
            };
            file_problem(cause.line(), message)
        })?;
        reader.read_rows(unwrap_list(value, read_options), None, 0)?;
    }
    let (headers, notes) = (reader.keys.into_iter().collect(), vec![Message::NoteJson]);
    Ok(Table { headers, notes, grid: reader.grid, first_row: 0, header_row: None })
}

/// The list inside a wrapper such as `{ "units": [ … ] }`. An object with known headers is a row,
/// and is returned as it is.
fn unwrap_list<'a>(value: &'a RawValue, read_options: &ReadOptions<'_>) -> &'a RawValue {
    let object: Object<'_> = serde_json::from_str(value.get()).unwrap_or_default();
    let mut lists = object.values().filter(|value| value.get().starts_with('['));
    match (lists.next(), lists.next()) {
        (Some(list), None) if !object.keys().any(|key| (read_options.is_header)(key)) => list,
        _ => value,
    }
}

struct Reader<'a> {
    text: &'a str,
    grid: Grid,
    keys: IndexSet<String>,
    /// The last byte offset whose line was counted, and that line.
    counted: (usize, usize),
}

impl<'a> Reader<'a> {
    fn read_rows(
        &mut self,
        value: &'a RawValue,
        parent: Option<usize>,
        nesting: usize,
    ) -> Result<()> {
        let line = self.line_of(value);
        if nesting > MAX_NESTING {
            let message = Message::JsonTooDeep;
            return Err(file_problem(line, message));
        }
        let Some(mut rest) = value.get().strip_prefix('[') else {
            return self.read_row(value, parent, nesting);
        };
        // Items are parsed one at a time, so that a huge list of wrong values fails at its first.
        loop {
            let mut items = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>();
            let Some(Ok(item)) = items.next() else { return Ok(()) };
            self.read_row(item, parent, nesting)?;
            rest = rest[items.byte_offset()..].trim_start().trim_start_matches(',');
        }
    }

    fn read_row(
        &mut self,
        value: &'a RawValue,
        parent: Option<usize>,
        nesting: usize,
    ) -> Result<()> {
        let line = self.line_of(value);
        let object: Object<'a> = serde_json::from_str(value.get())
            .map_err(|_| file_problem(line, Message::JsonNotARow { text: quote(value.get()) }))?;
        let (mut cells, mut children) = (Vec::new(), None);
        for (key, value) in object {
            if key.eq_ignore_ascii_case("children") {
                children = Some(value).filter(|value| value.get() != "null");
            } else {
                let text = text_of(&key, value).map_err(|cause| {
                    file_problem(
                        line,
                        Message::JsonValueInvalid { key: quote(&key), cause: cause.to_string() },
                    )
                })?;
                cells.push((self.keys.insert_full(key).0, text));
            }
        }
        if self.keys.len() > MAX_KEYS {
            let message = Message::JsonTooManyKeys { limit: MAX_KEYS };
            return Err(file_problem(line, message));
        }
        cells.sort_unstable_by_key(|(column, _)| *column);
        let index = self.grid.start_row(line, parent)?;
        cells.iter().try_for_each(|(column, text)| self.grid.push(*column, text))?;
        children.map_or(Ok(()), |children| self.read_rows(children, Some(index), nesting + 1))
    }

    /// Counts on from the previous call, so values must be passed in the order of the text.
    fn line_of(&mut self, value: &RawValue) -> usize {
        let (from, line) = self.counted;
        let at = value.get().as_ptr().addr() - self.text.as_ptr().addr();
        self.counted =
            (at, line + self.text.get(from..at).map_or(0, |text| text.matches('\n').count()));
        self.counted.1
    }
}

/// `metadata` stays JSON, as it is in a cell.
fn text_of(key: &str, value: &RawValue) -> serde_json::Result<String> {
    Ok(match value.get() {
        "null" => String::new(),
        json if key.trim().eq_ignore_ascii_case("metadata") => json.into(),
        json if json.starts_with('"') => trim_cell(&serde_json::from_str::<String>(json)?).into(),
        json => json.strip_suffix(".0").unwrap_or(json).into(),
    })
}
