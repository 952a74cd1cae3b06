//! Works out which field of an activity each column holds, from the options and the headers.

use std::collections::HashSet;

use super::ReadingOptions;
use crate::{
    domain::{Problem, activity::NodeRef},
    files::{
        columns::{
            ColumnChoice, Columns, HeaderNames, field_names, field_of_header, normalize_header,
        },
        file_problem,
        table::Table,
    },
    messages::{Message, quote},
};

const FIELDS: &HeaderNames = &[
    ("external_id", "id activityid aktivitetsid aktivitetid eksternid"),
    ("node_id", "node"),
    ("node_external_id", "nodecode nodekode enhetskode enhetsid"),
    ("bufdir_unit_id", "bufdir bufdirid bufdircode bufdirkode bufdirenhet bufdirenhetsid"),
    ("node_name", ""),
    ("kind", "type activity activitytype aktivitet aktivitetstype"),
    ("occurred_on", "date dato"),
    ("count", "antall"),
    ("participants", "deltakere deltagere antalldeltakere"),
    ("minutes", "minutter"),
];

type NodeRefKind = fn(String) -> NodeRef;

/// The columns that can identify a row's node. The first one that is filled in is used.
pub const NODE_FIELDS: [(&str, NodeRefKind); 4] = [
    ("node_id", NodeRef::Any),
    ("node_external_id", NodeRef::ExternalId),
    ("bufdir_unit_id", NodeRef::BufdirUnitId),
    ("node_name", NodeRef::Name),
];

pub fn parse_column_choice(text: &str) -> Result<ColumnChoice, Message> {
    let choice: ColumnChoice = text.parse()?;
    choice.resolve_field(FIELDS).ok_or_else(|| Message::NotAChoice {
        text: quote(&choice.field),
        choices: field_names(FIELDS),
    })
}

/// The field that a header is known to mean. Only an option reads a node by its name.
pub fn known_field(header: &str) -> Option<&'static str> {
    field_of_header(FIELDS, header).filter(|field| *field != "node_name")
}

/// Returns a function that tells whether a text is a known header, or one that an option names.
pub fn header_test(options: &ReadingOptions) -> impl Fn(&str) -> bool + use<> {
    let named: HashSet<_> =
        options.columns.iter().map(|choice| normalize_header(&choice.header)).collect();
    move |text| known_field(text).is_some() || named.contains(&normalize_header(text))
}

pub fn assign_columns<'a>(
    table: &'a Table,
    options: &ReadingOptions,
) -> Result<Columns<'a>, Problem> {
    let mut columns = Columns::new(table, &options.columns)?;
    let by_header =
        |column: usize| known_field(&table.headers[column]).filter(|_| !table.is_inner(column));
    columns.guess(|column| by_header(column).map(String::from))?;
    let fields = NODE_FIELDS.map(|(field, _)| field);
    if fields.iter().any(|field| columns.is_chosen(field) && columns.column_of(field).is_some()) {
        let guessed: Vec<_> =
            fields.into_iter().filter(|field| !columns.is_chosen(field)).collect();
        columns.ignore(&guessed);
    }
    Ok(columns)
}

pub fn has_node_column(columns: &Columns<'_>) -> bool {
    NODE_FIELDS.iter().any(|(field, _)| columns.column_of(field).is_some())
}

/// Fails on the first field that a file must have and lacks.
pub fn check_required(
    columns: &Columns<'_>,
    options: &ReadingOptions,
    needs_ids: bool,
) -> Result<(), Problem> {
    let missing =
        ["kind", "occurred_on"].into_iter().find(|field| columns.column_of(field).is_none());
    let has_node = has_node_column(columns) || options.node.is_some();
    if let Some(field) = missing.or((!has_node).then_some("node_id")) {
        return Err(columns.missing_column_problem(field));
    }
    match needs_ids && columns.column_of("external_id").is_none() {
        true => Err(file_problem(None, Message::ActivitiesWithoutIds)),
        false => Ok(()),
    }
}
