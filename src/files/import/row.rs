//! Reads one row: the node's values, and where in the tree it belongs.

use std::sync::Arc;

use super::layout::{Layout, Shape};
use crate::{
    domain::{
        Json, NodeId, Patch, Problem,
        import::{DesiredNode, Parent},
        text,
    },
    files::{
        node_columns::{ok_or_report, parse_integer, read_values},
        table::Row,
    },
    messages::{Message, quote},
};

/// A path with more parts is refused as malformed. A shorter one may still break the depth limit.
/// This bounds the work for one row, which grows with the square of its parts.
const MAX_PARTS: usize = 16;

/// How a row gives its node's parent.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Placement<'a> {
    Top,
    /// The cells `parent_node_id` and `parent_external_id`. One of them may be empty.
    ParentCells(&'a str, &'a str),
    /// Nested in the entry with this index, as JSON's `children` are.
    NestedIn(usize),
    /// The names or ids from the top down, ending with the node's own.
    Path(Vec<String>),
}

pub struct RowReader<'a> {
    layout: &'a Layout<'a>,
    metadata_keys: Vec<(Arc<str>, usize)>,
    metadata_pieces: Vec<usize>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

impl<'a> RowReader<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let all = || layout.columns.all();
        let key =
            |(field, column): (&str, _)| Some((field.strip_prefix("metadata.")?.into(), column));
        let pieces = all().filter(|(field, _)| field.starts_with("metadata+")).map(|(_, at)| at);
        let metadata_pieces =
            layout.columns.column_of("metadata").into_iter().chain(pieces).collect();
        let (errors, warnings) = Default::default();
        Self {
            layout,
            metadata_keys: all().filter_map(key).collect(),
            metadata_pieces,
            errors,
            warnings,
        }
    }

    /// A value that cannot be parsed is reported and left out. The row still gives an entry, so
    /// that its children do not also fail.
    pub fn read(&mut self, row: Row<'a>) -> (DesiredNode, Placement<'a>) {
        let layout = self.layout;
        let cell = |field| layout.columns.column_of(field).map(|column| row.get(column));
        let filled = |field| cell(field).filter(|text| !text.is_empty());
        let (line, mut errors) = (row.line(), Vec::new());
        let mut values = read_values(
            |field| layout.columns.column_of(field).map(|column| row.get(column)),
            &mut errors,
        );
        values.metadata = ok_or_report(self.read_metadata(row), &mut errors);
        self.errors.extend(errors.drain(..).map(|problem| problem.with_line(line)));
        let placement = match &layout.shape {
            Shape::Flat | Shape::Nested => Placement::Top,
            Shape::Parents => match [filled("parent_node_id"), filled("parent_external_id")] {
                [None, None] => Placement::Top,
                [id, external_id] => {
                    Placement::ParentCells(id.unwrap_or(""), external_id.unwrap_or(""))
                }
            },
            Shape::PathOfIds(separator) => {
                let parts = self.split_path(line, cell("path").unwrap_or(""), separator);
                if cell("external_id").or(cell("id")).is_none() {
                    values.external_id = Some(id_of_path(&parts, separator));
                }
                Placement::Path(parts)
            }
            Shape::PathOfNames(separator) => placement_by_names(
                self.split_path(line, cell("path").unwrap_or(""), separator),
                &mut values,
            ),
            Shape::Levels(columns) => {
                placement_by_names(self.read_levels(row, columns), &mut values)
            }
        };
        let key = |(key, column): &(Arc<str>, usize)| (key.clone(), row.get(*column).into());
        let entry = DesiredNode {
            line: Some(line),
            id: ok_or_report(filled("id").map(parse_id), &mut errors),
            parent: Parent::None,
            values,
            metadata_keys: self.metadata_keys.iter().map(key).collect(),
            depth: ok_or_report(
                filled("depth").map(|text| parse_integer("depth", text)),
                &mut errors,
            ),
        };
        self.errors.extend(errors.into_iter().map(|problem| problem.with_line(line)));
        (entry, placement)
    }

    fn read_metadata(&self, row: Row<'_>) -> Option<Result<Box<Json>, Problem>> {
        self.metadata_pieces.first()?;
        let json: String = self.metadata_pieces.iter().map(|&column| row.get(column)).collect();
        Some(Json::parse(if json.is_empty() { "null" } else { &json }).map(Box::new).map_err(
            |cause| {
                let message =
                    Message::MetadataNotJson { text: quote(&json), cause: cause.to_string() };
                Problem::invalid("metadata", message)
            },
        ))
    }

    /// Splits a path. A separator at either end is ignored.
    fn split_path(&mut self, line: usize, path: &str, separator: &str) -> Vec<String> {
        let inner = path.strip_prefix(separator).unwrap_or(path);
        let inner = inner.strip_suffix(separator).unwrap_or(inner);
        let mut parts: Vec<_> =
            inner.split(separator).take(MAX_PARTS + 1).map(text::clean).collect();
        if parts.len() > MAX_PARTS || parts.iter().any(String::is_empty) {
            let message = Message::PathInvalid { path: quote(path), separator: quote(separator) };
            self.errors.push(Problem::invalid("path", message).with_line(line));
            parts.retain(|part| !part.is_empty());
        }
        parts
    }

    /// The names in the level columns. An empty level above a filled one is skipped, with a
    /// warning. Names past [`MAX_PARTS`] are left out, since the row breaks the depth limit anyway.
    fn read_levels(&mut self, row: Row<'_>, columns: &[usize]) -> Vec<String> {
        let names = || columns.iter().map(|&column| row.get(column));
        let filled: Vec<_> =
            names().filter(|name| !name.is_empty()).take(MAX_PARTS).map(text::clean).collect();
        if let Some((gap, name)) =
            names().take(filled.len()).position(str::is_empty).zip(filled.last())
        {
            let message = Message::LevelEmpty { level: gap + 1, name: quote(name) };
            self.warnings.push(Problem::invalid("levels", message).with_line(row.line()));
        }
        filled
    }
}

/// The external id that a path gives: its last part if the separator is `/`, and otherwise the
/// whole path, as for the code `11.01`.
pub fn id_of_path(parts: &[String], separator: &str) -> Option<String> {
    let last = parts.last()?;
    Some(if separator == "/" { last.clone() } else { parts.join(separator) })
}

fn placement_by_names<'a>(names: Vec<String>, values: &mut Patch) -> Placement<'a> {
    values.name = Some(names.last().cloned().unwrap_or_default());
    Placement::Path(names)
}

fn parse_id(text: &str) -> Result<NodeId, Problem> {
    text.parse().map_err(|reason| Problem::invalid("id", reason))
}
