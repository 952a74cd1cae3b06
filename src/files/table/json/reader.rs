//! Turns JSON's objects into the rows of a grid.

use indexmap::IndexMap;
use serde_json::value::RawValue;

use super::{
    EVERY_KEY, MAX_NESTING, Object, Rows, holds_children, is_list, is_object, is_text, items,
    parse_object, unwrap_list,
};
use crate::{
    files::{
        file_problem,
        table::{Grid, ReadOptions, Result, Table, grid::Cell},
    },
    messages::{Message, quote},
};

const MAX_KEYS: usize = 1_000;
/// How far inside a row an object's keys become columns, as in `relationships.parent.data.id`.
const MAX_INNER_DEPTH: usize = 3;
const MAX_PATH_BYTES: usize = 200;
/// The headers for a row's key in an object of rows, for a key that is a node, and for the items of
/// a list of texts.
const KEY_HEADER: &str = "key";
const NAME_HEADER: &str = "name";
const ITEM_HEADER: &str = "(item)";

pub struct Reader<'a> {
    text: &'a str,
    read_options: &'a ReadOptions<'a>,
    grid: Grid,
    /// Each column's header, and whether it comes from an object inside the rows.
    columns: IndexMap<String, bool>,
    own_key_count: usize,
    /// The last byte offset whose line was counted, and that line.
    counted: (usize, usize),
}

/// Where a row stands.
#[derive(Clone, Copy, Default)]
struct Place {
    parent: Option<usize>,
    nesting: usize,
}

impl Place {
    fn inside(self, row: usize) -> Self {
        Self { parent: Some(row), nesting: self.nesting + 1 }
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, read_options: &'a ReadOptions<'a>) -> Self {
        // An object inside a row is stored twice: whole, and key by key.
        let grid = Grid::new(read_options.max_bytes.saturating_mul(2));
        Self {
            text,
            read_options,
            grid,
            columns: IndexMap::new(),
            own_key_count: 0,
            counted: (0, 1),
        }
    }

    pub fn read_top(&mut self, rows: Rows<'a>) -> Result<()> {
        let top = Place::default();
        match rows {
            Rows::Listed(value) if self.read_options.options.children == [EVERY_KEY] => {
                self.read_keys_as_nodes(value, top)
            }
            Rows::Listed(value) => self.read_rows(value, top),
            Rows::Keyed(value) => (self.parse_row(value)?.into_iter())
                .try_for_each(|(key, row)| self.read_row(row, Some(key), top)),
        }
    }

    pub fn into_table(self) -> Table {
        let headers = self.columns.keys().cloned().collect();
        let inner = self.columns.values().enumerate().filter(|(_, is_inner)| **is_inner);
        Table {
            inner_columns: inner.map(|(column, _)| column).collect(),
            item_column: self.columns.get_index_of(ITEM_HEADER),
            ..Table::new(self.grid.into(), headers, self.read_options.options, Message::NoteJson)
        }
    }

    fn read_rows(&mut self, value: &'a RawValue, place: Place) -> Result<()> {
        match is_list(value) {
            true => items(value).try_for_each(|item| self.read_row(item, None, place)),
            false => self.read_row(value, None, place),
        }
    }

    fn read_row(&mut self, value: &'a RawValue, key: Option<String>, place: Place) -> Result<()> {
        let children_keys = &self.read_options.options.children;
        let line = self.line_of(value);
        if is_text(value) && place.parent.is_some() && !children_keys.is_empty() {
            let cell = (self.add_column(ITEM_HEADER, false), text_of(ITEM_HEADER, value, line)?);
            return self.push_row(line, vec![cell], place).map(drop);
        }
        let (children, own): (Vec<_>, Vec<_>) = (self.parse_row(value)?.into_iter())
            .partition(|(key, _)| holds_children(key, children_keys));
        let mut cells = Vec::new();
        for (key, value) in &own {
            cells.push((self.add_column(key, false), text_of(key, value, line)?));
            if !is_metadata(key) {
                self.add_inner_cells(key, value, 1, &mut cells);
            }
        }
        cells.extend(key.map(|key| (self.add_column(KEY_HEADER, false), key)));
        let index = self.push_row(line, cells, place)?;
        for (_, list) in children.into_iter().filter(|(_, list)| list.get() != "null") {
            self.read_rows(unwrap_list(list, self.read_options), place.inside(index))?;
        }
        Ok(())
    }

    /// Reads `{ "Nord": { "Troms": ["Harstad"] } }`.
    fn read_keys_as_nodes(&mut self, value: &'a RawValue, place: Place) -> Result<()> {
        let (line, column) = (self.line_of(value), self.add_column(NAME_HEADER, false));
        if is_list(value) {
            let place = Place { nesting: place.nesting + 1, ..place };
            check_nesting(line, place)?;
            return items(value).try_for_each(|item| self.read_keys_as_nodes(item, place));
        }
        if is_text(value) {
            let cell = (column, text_of(NAME_HEADER, value, line)?);
            return self.push_row(line, vec![cell], place).map(drop);
        }
        for (name, below) in parse_object(value).unwrap_or_default() {
            let line = self.line_of(below);
            let index = self.push_row(line, vec![(column, name)], place)?;
            self.read_keys_as_nodes(below, place.inside(index))?;
        }
        Ok(())
    }

    /// Adds a cell such as `parent.id` for each plain value inside an object.
    fn add_inner_cells(
        &mut self,
        path: &str,
        value: &RawValue,
        depth: usize,
        cells: &mut Vec<(usize, String)>,
    ) {
        let object = (path.len() <= MAX_PATH_BYTES).then(|| parse_object(value)).flatten();
        for (key, value) in object.unwrap_or_default() {
            let path = format!("{path}.{key}");
            let has_room = self.columns.len() < MAX_KEYS || self.columns.contains_key(&path);
            if is_object(value) {
                if depth < MAX_INNER_DEPTH {
                    self.add_inner_cells(&path, value, depth + 1, cells);
                }
            } else if has_room
                && !is_list(value)
                && let Ok(text) = text_of(&path, value, 0)
            {
                cells.push((self.add_column(&path, true), text));
            }
        }
    }

    fn add_column(&mut self, header: &str, is_inner: bool) -> usize {
        self.columns.get_index_of(header).unwrap_or_else(|| {
            self.own_key_count += usize::from(!is_inner);
            self.columns.insert_full(header.into(), is_inner).0
        })
    }

    fn push_row(
        &mut self,
        line: usize,
        mut cells: Vec<(usize, String)>,
        place: Place,
    ) -> Result<usize> {
        check_nesting(line, place)?;
        if self.own_key_count > MAX_KEYS {
            return Err(file_problem(line, Message::JsonTooManyKeys { limit: MAX_KEYS }));
        }
        cells.sort_by_key(|(column, _)| *column);
        cells.dedup_by_key(|(column, _)| *column);
        let index = self.grid.start_row(line, place.parent)?;
        cells.iter().try_for_each(|(column, text)| self.grid.push(Cell::new(*column, text)))?;
        Ok(index)
    }

    fn parse_row(&mut self, value: &'a RawValue) -> Result<Object<'a>> {
        parse_object(value).ok_or_else(|| {
            file_problem(self.line_of(value), Message::JsonNotARow { text: quote(value.get()) })
        })
    }

    /// Counts on from the previous call, so values must be passed in the order of the text.
    fn line_of(&mut self, value: &RawValue) -> usize {
        let (from, line) = self.counted;
        let at = from.max(value.get().as_ptr().addr() - self.text.as_ptr().addr());
        self.counted = (at, line + self.text[from..at].matches('\n').count());
        self.counted.1
    }
}

fn check_nesting(line: usize, place: Place) -> Result<()> {
    if place.nesting > MAX_NESTING { Err(file_problem(line, Message::JsonTooDeep)) } else { Ok(()) }
}

fn is_metadata(key: &str) -> bool {
    key.trim().eq_ignore_ascii_case("metadata")
}

/// `metadata` stays JSON, as it is in a cell.
fn text_of(key: &str, value: &RawValue, line: usize) -> Result<String> {
    Ok(match value.get() {
        "null" => String::new(),
        json if is_metadata(key) => json.into(),
        json if is_text(value) => serde_json::from_str(json).map_err(|cause| {
            let message = Message::JsonValueInvalid { key: quote(key), cause: cause.to_string() };
            file_problem(line, message)
        })?,
        json => json.strip_suffix(".0").unwrap_or(json).into(),
    })
}
