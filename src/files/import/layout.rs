//! Works out which field each column holds, from the options and the headers.

use std::collections::HashSet;

use super::{
    ReadingOptions,
    shape::{Level, Shape},
};
use crate::{
    domain::{NodeId, Problem},
    files::{
        columns::{ColumnChoice, Columns, field_names, field_of_header, normalize_header},
        file_problem,
        node_columns::{FIELDS, FIELDS_BY_OPTION},
        summary::ReadReport,
        table::Table,
    },
    messages::{Message, quote},
};

pub struct Layout<'a> {
    pub table: &'a Table,
    pub options: &'a ReadingOptions,
    pub columns: Columns<'a>,
    pub shape: Shape,
}

pub fn parse_column_choice(text: &str) -> Result<ColumnChoice, Message> {
    let choice: ColumnChoice = text.parse()?;
    if let Some(field) = metadata_field(&choice.field) {
        return Ok(ColumnChoice { field, ..choice });
    }
    let fields = [FIELDS, FIELDS_BY_OPTION].concat();
    choice.resolve_field(&fields).ok_or_else(|| Message::NotANodeField {
        text: quote(&choice.field),
        fields: field_names(&fields),
    })
}

/// Returns a function that tells whether a text is a known header, or one that an option names.
pub fn header_test(options: &ReadingOptions) -> impl Fn(&str) -> bool + use<> {
    let named = options.columns.iter().map(|choice| &choice.header).chain(&options.levels);
    let is_column_number = |header: &&String| header.parse::<usize>().is_ok();
    let named: HashSet<_> = named
        .filter(|header| !header.is_empty() && !is_column_number(header))
        .map(|header| normalize_header(header))
        .collect();
    move |text| {
        field_of_header(FIELDS, text).is_some()
            || metadata_field(text).is_some()
            || named.contains(&normalize_header(text))
    }
}

/// The columns that the options name, with those of the levels.
pub fn chosen_columns<'a>(
    table: &'a Table,
    options: &ReadingOptions,
) -> Result<Columns<'a>, Problem> {
    let numbered = |headers: &[String], field: fn(usize) -> String| -> Vec<_> {
        let choice = |(index, header): (usize, &String)| ColumnChoice {
            field: field(index),
            header: header.trim().into(),
        };
        headers.iter().enumerate().map(choice).collect()
    };
    let levels = numbered(&options.levels, level_field);
    let ids = numbered(&options.level_ids, level_id_field);
    Columns::new(table, &[options.columns.clone(), levels, ids].concat())
}

/// The columns of the levels that the options name.
pub fn chosen_levels(columns: &Columns<'_>, options: &ReadingOptions) -> Vec<Level> {
    let level = |index| {
        let name = columns.column_of(&level_field(index))?;
        Some(Level { name, id: columns.column_of(&level_id_field(index)) })
    };
    (0..options.levels.len()).filter_map(level).collect()
}

pub fn chosen_level_ids(columns: &Columns<'_>, options: &ReadingOptions) -> Vec<usize> {
    (0..options.level_ids.len())
        .filter_map(|index| columns.column_of(&level_id_field(index)))
        .collect()
}

/// For each column, the field that its header says.
pub fn fields_by_header(table: &Table, chosen: &Columns<'_>) -> Vec<Option<String>> {
    let known = |column: usize| {
        field_of_header(FIELDS, &table.headers[column]).filter(|_| !table.is_inner(column))
    };
    let known: Vec<_> = (0..table.headers.len()).map(known).collect();
    let has_external_ids =
        chosen.column_of("external_id").is_some() || known.contains(&Some("external_id"));
    let field = |(column, known): (usize, Option<&str>)| match known {
        Some("id") if !holds_uuids(table, column, has_external_ids) => Some("external_id".into()),
        Some(field) => Some(field.into()),
        None => metadata_field(&table.headers[column]),
    };
    known.iter().copied().enumerate().map(field).collect()
}

impl<'a> Layout<'a> {
    /// Like [`Self::assign`], and reports the columns, even if they are the reason for a refusal.
    pub fn new(
        table: &'a Table,
        options: &'a ReadingOptions,
        read_report: &mut ReadReport,
    ) -> Result<Self, Problem> {
        let layout = Self::assign(table, options);
        read_report.columns = match &layout {
            Ok(layout) => layout.columns.mappings(),
            Err(_) => {
                guess_columns(table, options).or_else(|_| Columns::new(table, &[]))?.mappings()
            }
        };
        layout.inspect(|layout| read_report.add_note(&layout.shape.description()))
    }

    pub fn assign(table: &'a Table, options: &'a ReadingOptions) -> Result<Self, Problem> {
        let mut columns = guess_columns(table, options)?;
        let levels = chosen_levels(&columns, options);
        let name = columns.column_of("name").filter(|_| columns.is_chosen("name"));
        if levels.last().zip(name).is_some_and(|(last, name)| last.name != name) {
            return Err(file_problem(None, Message::LevelsWithName));
        }
        if !options.levels.is_empty()
            && ![0, options.levels.len()].contains(&options.level_ids.len())
        {
            return Err(file_problem(None, Message::LevelIdsUneven));
        }
        let shape = Shape::choose(table, &columns, options)?;
        if !shape.gives_names() && columns.column_of("name").is_none() {
            return Err(columns.missing_column_problem("name"));
        }
        columns.ignore(&shape.unused_fields());
        Ok(Self { table, options, columns, shape })
    }
}

fn guess_columns<'a>(table: &'a Table, options: &ReadingOptions) -> Result<Columns<'a>, Problem> {
    let mut columns = chosen_columns(table, options)?;
    let by_header = fields_by_header(table, &columns);
    columns.guess(|column| by_header[column].clone())?;
    Ok(columns)
}

fn level_field(index: usize) -> String {
    format!("level {}", index + 1)
}

fn level_id_field(index: usize) -> String {
    format!("level {} id", index + 1)
}

/// `metadata.KEY`, or `metadata+2` for what an export could not fit in one cell.
fn metadata_field(header: &str) -> Option<String> {
    let (word, rest) = header.split_at_checked("metadata".len())?;
    let is_one =
        word.eq_ignore_ascii_case("metadata") && rest.len() > 1 && rest.starts_with(['.', '+']);
    is_one.then(|| format!("metadata{rest}"))
}

/// Whether an `id` column holds node ids, and not external ids. If the file has a column of
/// external ids too, one UUID is enough, and any other value is an error in its row.
fn holds_uuids(table: &Table, column: usize, has_external_ids: bool) -> bool {
    let ids = || table.rows().map(|row| row.get(column)).filter(|id| !id.is_empty());
    let is_uuid = |id: &str| id.parse::<NodeId>().is_ok();
    ids().all(is_uuid) || has_external_ids && ids().any(is_uuid)
}
