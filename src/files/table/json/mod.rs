//! JSON: a list of rows, or nodes with nested children. The keys are the headers.

mod reader;
mod survey;

use indexmap::IndexMap;
use serde_json::value::RawValue;

use self::reader::Reader;
use super::{ReadOptions, Result, Table, file_problem};
use crate::messages::{Message, quote};

pub use self::survey::{NestedList, possible_options};

type Object<'a> = IndexMap<String, &'a RawValue>;

/// Far more levels than a tree may have.
const MAX_NESTING: usize = 16;
/// In the option `rows`, each value of an object is a row. In `children`, each key is a node.
const EVERY_KEY: &str = "*";
const DEFAULT_CHILDREN: &str = "children";

pub fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('[' | '{'), None | Some('[' | '{' | '"' | ']' | '}'))
    )
}

/// The JSON in a text that begins with comments or a Markdown fence. Its lines keep their numbers.
pub fn without_wrapping(text: &str) -> Option<String> {
    let is_wrapping = |line: &&str| {
        line.trim().is_empty() || ["```", "//", "#"].iter().any(|mark| line.starts_with(mark))
    };
    let before: Vec<_> = text.split_inclusive('\n').take_while(is_wrapping).collect();
    let rest = &text[before.iter().map(|line| line.len()).sum()..];
    (!before.is_empty() && is_json(rest))
        .then(|| "\n".repeat(before.len()) + rest.trim_end().trim_end_matches("```"))
}

pub fn read(text: &str, read_options: &ReadOptions<'_>) -> Result<Table> {
    let (mut reader, mut tops) = (Reader::new(text, read_options), Vec::new());
    // More than one value is JSON Lines.
    for value in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value.map_err(|cause| {
            let message = match cause.is_eof() {
                true => Message::JsonCutOff { cause: cause.to_string() },
                false => Message::JsonInvalid { cause: cause.to_string() },
            };
            file_problem(cause.line(), message)
        })?;
        let rows = find_rows(value, read_options)?;
        reader.read_top(rows)?;
        tops.push(rows);
    }
    let mut table = reader.into_table();
    table.nested_lists = survey::find_lists(&tops, read_options.options);
    Ok(table)
}

/// Where the rows are.
#[derive(Clone, Copy)]
enum Rows<'a> {
    /// A list of rows, or a single one.
    Listed(&'a RawValue),
    /// An object whose values are the rows.
    Keyed(&'a RawValue),
}

fn find_rows<'a>(mut value: &'a RawValue, read_options: &ReadOptions<'_>) -> Result<Rows<'a>> {
    let Some(path) = &read_options.options.rows else {
        let is_all_nodes = read_options.options.children == [EVERY_KEY];
        return Ok(Rows::Listed(if is_all_nodes {
            value
        } else {
            unwrap_list(value, read_options)
        }));
    };
    for key in path.split('.').filter(|key| !key.is_empty()) {
        if key == EVERY_KEY {
            return Ok(Rows::Keyed(value));
        }
        let object = parse_object(value).unwrap_or_default();
        let item = || items(value).nth(key.parse().ok()?);
        value = object.get(key).copied().or_else(item).ok_or_else(|| {
            let keys = object.keys().take(20).map(|key| quote(key)).collect();
            file_problem(None, Message::JsonKeyNotFound { key: quote(key), keys })
        })?;
    }
    Ok(Rows::Listed(value))
}

/// The list inside a wrapper such as `{ "units": [ … ] }`. An object with known headers is a row,
/// and is returned as it is.
fn unwrap_list<'a>(value: &'a RawValue, read_options: &ReadOptions<'_>) -> &'a RawValue {
    let object = parse_object(value).unwrap_or_default();
    only_list(&object)
        .filter(|_| !object.keys().any(|key| (read_options.is_header)(key)))
        .unwrap_or(value)
}

fn only_list<'a>(object: &Object<'a>) -> Option<&'a RawValue> {
    let mut lists = object.values().filter(|value| is_list(value));
    lists.next().filter(|_| lists.next().is_none()).copied()
}

/// Whether the options read the list under this key as children.
fn holds_children(key: &str, children: &[String]) -> bool {
    match children {
        [] => key.eq_ignore_ascii_case(DEFAULT_CHILDREN),
        keys => keys.iter().any(|other| other == key),
    }
}

fn parse_object(value: &RawValue) -> Option<Object<'_>> {
    is_object(value).then(|| serde_json::from_str(value.get()).ok()).flatten()
}

/// The items of a list. They are parsed one at a time, so that a huge list of wrong values fails at
/// its first.
fn items(list: &RawValue) -> impl Iterator<Item = &RawValue> {
    let mut rest = list.get().strip_prefix('[').unwrap_or_default();
    std::iter::from_fn(move || {
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>();
        let item = values.next()?.ok()?;
        rest = rest[values.byte_offset()..].trim_start().trim_start_matches(',');
        Some(item)
    })
}

fn is_list(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

fn is_text(value: &RawValue) -> bool {
    value.get().starts_with('"')
}
