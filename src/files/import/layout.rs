//! Works out which columns a file of nodes has, and how it describes its tree.

use std::collections::HashSet;

use super::Options;
use crate::{
    domain::{NodeId, Problem},
    files::{
        columns::{ColumnChoice, Columns, field_names, field_of_header, normalize_header},
        file_problem,
        node_columns::FIELDS,
        summary::ReadReport,
        table::Table,
    },
    messages::{Message, quote},
};

const PARENTS: [&str; 2] = ["parent_node_id", "parent_external_id"];

pub enum Shape {
    /// No column gives a node's parent.
    Flat,
    Parents,
    Nested,
    PathOfIds(String),
    PathOfNames(String),
    /// The columns, from the top down.
    Levels(Vec<usize>),
}

pub struct Layout<'a> {
    pub columns: Columns<'a>,
    pub shape: Shape,
}

pub fn parse_column_choice(text: &str) -> Result<ColumnChoice, Message> {
    let choice: ColumnChoice = text.parse()?;
    if let Some(field) = metadata_field(&choice.field) {
        return Ok(ColumnChoice { field, ..choice });
    }
    choice.resolve_field(FIELDS).ok_or_else(|| Message::NotANodeField {
        text: quote(&choice.field),
        fields: field_names(FIELDS),
    })
}

/// Returns a function that tells whether a text is a known header, or one that an option names.
pub fn header_test(options: &Options) -> impl Fn(&str) -> bool {
    let named = options.columns.iter().map(|choice| &choice.header).chain(&options.levels);
    let is_column_number = |header: &&String| header.parse::<usize>().is_ok();
    let named: HashSet<_> = named
        .filter(|header| !is_column_number(header))
        .map(|header| normalize_header(header))
        .collect();
    move |text| {
        field_of_header(FIELDS, text).is_some()
            || metadata_field(text).is_some()
            || named.contains(&normalize_header(text))
    }
}

/// `metadata.KEY`, or `metadata+2` for what an export could not fit in one cell.
fn metadata_field(header: &str) -> Option<String> {
    let (word, rest) = header.split_at_checked("metadata".len())?;
    let is_one =
        word.eq_ignore_ascii_case("metadata") && rest.len() > 1 && rest.starts_with(['.', '+']);
    is_one.then(|| format!("metadata{rest}"))
}

impl<'a> Layout<'a> {
    pub fn detect(
        table: &'a Table,
        options: &Options,
        read_report: &mut ReadReport,
    ) -> Result<Self, Problem> {
        let levels = (1..).zip(&options.levels);
        let levels: Vec<_> = levels
            .map(|(number, header)| ColumnChoice {
                field: format!("level {number}"),
                header: header.trim().into(),
            })
            .collect();
        // Set early, so that the summary lists the columns even if they are the reason for a
        // refusal.
        read_report.columns = Columns::new(table, &[])?.mappings();
        let mut columns = Columns::new(table, &[&options.columns[..], &levels].concat())?;
        let has_external_ids = columns.column_of("external_id").is_some()
            || table
                .headers
                .iter()
                .any(|header| field_of_header(FIELDS, header) == Some("external_id"));
        columns.guess(|column, header| match field_of_header(FIELDS, header) {
            Some("id") if !holds_uuids(table, column, has_external_ids) => {
                Some("external_id".into())
            }
            Some(field) => Some(field.into()),
            None => metadata_field(header),
        })?;

        let levels = levels.iter().filter_map(|level| columns.column_of(&level.field)).collect();
        let shape = choose_shape(table, &mut columns, options, levels);
        read_report.columns = columns.mappings();
        let shape = shape?;
        read_report.add_note(&shape.description());
        Ok(Self { columns, shape })
    }
}

/// The shape that the options ask for, or else the first that fits the columns. Columns that belong
/// to another shape are then ignored.
fn choose_shape(
    table: &Table,
    columns: &mut Columns<'_>,
    options: &Options,
    levels: Vec<usize>,
) -> Result<Shape, Problem> {
    let is_chosen = |field: &str| columns.is_chosen(field) && columns.column_of(field).is_some();
    let has = |field: &str| columns.column_of(field).is_some();
    let wants_path = is_chosen("path") || options.path_separator.is_some();
    let asked = [!levels.is_empty(), wants_path, PARENTS.into_iter().any(is_chosen)];
    if asked.into_iter().filter(|&asked| asked).count() > 1 {
        let message = Message::TwoShapes;
        return Err(file_problem(None, message));
    }
    if !levels.is_empty() && is_chosen("name") {
        return Err(file_problem(None, Message::LevelsWithName));
    }
    let separator = options.path_separator.clone().unwrap_or("/".into());
    let (shape, ignored): (_, &[&str]) = match () {
        () if !levels.is_empty() => {
            (Shape::Levels(levels), &["path", "name", PARENTS[0], PARENTS[1]])
        }
        () if !wants_path && PARENTS.into_iter().any(has) && !table.is_nested() => {
            (Shape::Parents, &["path"])
        }
        () if !wants_path && table.is_nested() => {
            (Shape::Nested, &["path", PARENTS[0], PARENTS[1]])
        }
        () if has("path") && has("name") => (Shape::PathOfIds(separator), &PARENTS),
        () if has("path") => (Shape::PathOfNames(separator), &PARENTS),
        () if wants_path => return Err(columns.missing_column_problem("path")),
        () => (Shape::Flat, &[]),
    };
    if !matches!(shape, Shape::Levels(_) | Shape::PathOfNames(_)) && !has("name") {
        return Err(columns.missing_column_problem("name"));
    }
    columns.ignore(ignored);
    Ok(shape)
}

/// Whether an `id` column holds node ids, and not external ids. If the file has a column of
/// external ids too, one UUID is enough, and any other value is an error in its row.
fn holds_uuids(table: &Table, column: usize, has_external_ids: bool) -> bool {
    let ids = || table.rows().map(|row| row.get(column)).filter(|id| !id.is_empty());
    let is_uuid = |id: &str| id.parse::<NodeId>().is_ok();
    ids().all(is_uuid) || has_external_ids && ids().any(is_uuid)
}

impl Shape {
    fn description(&self) -> Message {
        match self {
            Self::Flat => Message::NoteFlat,
            Self::Parents => Message::NoteParents,
            Self::Nested => Message::NoteNested,
            Self::PathOfIds(_) => Message::NotePathOfIds,
            Self::PathOfNames(_) => Message::NotePathOfNames,
            Self::Levels(_) => Message::NoteLevels,
        }
    }
}
