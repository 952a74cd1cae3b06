//! Reads a table's rows as activities.

use super::{ReadingOptions, layout};
use crate::{
    domain::{
        Problem,
        activity::{NodeRef, UncheckedActivity},
    },
    files::{
        columns::{ColumnMapping, Columns},
        dates::{Dates, has_full_date},
        file_problem,
        number::parse_integer,
        profile::share_of,
        summary::ReadReport,
        table::{Row, Table},
    },
    messages::{Message, quote},
};

/// How many rows tell whether a column holds numbers.
const SAMPLE_ROWS: usize = 1_000;

pub struct Rows {
    pub entries: Vec<UncheckedActivity>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

pub fn read(
    table: &Table,
    options: &ReadingOptions,
    needs_ids: bool,
    read_report: &mut ReadReport,
) -> Result<Rows, Problem> {
    let columns = layout::assign_columns(table, options)?;
    read_report.columns = columns.mappings();
    layout::check_required(&columns, options, needs_ids)?;
    let [id, kind, date] =
        ["external_id", "kind", "occurred_on"].map(|field| columns.column_of(field));
    let nodes: Vec<_> = (layout::NODE_FIELDS.iter())
        .filter_map(|(field, read)| Some((columns.column_of(field)?, read)))
        .collect();
    let only_node = options.node.as_ref().filter(|_| nodes.is_empty());
    let dates =
        Dates::detect(table.rows().map(|row| (row.line(), cell(row, date))), options.date_order)?;
    dates.note.iter().for_each(|note| read_report.add_note(note));
    let numbers = [("count", 1), ("participants", 0), ("minutes", 0)];
    let numbers = numbers.map(|(field, default)| (field, columns.column_of(field), default));

    let mut errors = Vec::new();
    let entry = |row: Row<'_>| {
        let mut report =
            |field, reason| errors.push(Problem::invalid(field, reason).with_line(row.line()));
        let filled = |column| Some(row.get(column)).filter(|text| !text.is_empty());
        let node = nodes.iter().find_map(|(column, read)| Some(read(filled(*column)?.into())));
        let node = node.or_else(|| only_node.cloned().map(NodeRef::Any));
        if node.is_none() {
            report("nodeId", Message::ActivityWithoutNode);
        }
        let occurred_on =
            dates.parse(cell(row, date)).map_err(|reason| report("occurredOn", reason)).ok();
        let [count, participants, minutes] = numbers.map(|(field, column, default)| {
            // A number in a merged cell counts once.
            let read =
                column.filter(|&column| !row.is_copy(column)).and_then(filled).map(parse_integer);
            read.and_then(|read| read.map_err(|reason| report(field, reason)).ok())
                .unwrap_or(default)
        });
        let (external_id, kind) = (cell(row, id).into(), cell(row, kind).into());
        UncheckedActivity {
            index: row.line(),
            external_id,
            node,
            kind,
            occurred_on,
            count,
            participants,
            minutes,
        }
    };
    let entries = table.rows().map(entry).collect();
    Ok(Rows { entries, errors, warnings: warn_of_ignored_numbers(table, &columns) })
}

fn cell(row: Row<'_>, column: Option<usize>) -> &str {
    column.map_or("", |column| row.get(column))
}

/// Numbers count with a word beside them too, as in "90 min" and "ca. 12".
pub fn is_mostly_numbers<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    let is_number = |text: &str| {
        text.len() <= 16
            && text.split(' ').any(|word| word.starts_with(char::is_numeric))
            && !has_full_date(text)
    };
    share_of(texts, is_number) >= 0.5
}

/// A column with a known header is ignored only because an option says so.
fn warn_of_ignored_numbers(table: &Table, columns: &Columns<'_>) -> Vec<Problem> {
    let holds_numbers = |column: usize| {
        let values = table
            .rows()
            .take(SAMPLE_ROWS)
            .map(|row| row.get(column))
            .filter(|text| !text.is_empty());
        is_mostly_numbers(values)
    };
    let ignored = columns.mappings().into_iter().filter(|mapping| mapping.field.is_none());
    let unknown = ignored.filter(|mapping| layout::known_field(&mapping.header).is_none());
    let warning = |mapping: ColumnMapping| {
        let header =
            if mapping.header.is_empty() { mapping.number.to_string() } else { mapping.header };
        file_problem(None, Message::NumbersIgnored { header: quote(&header) })
    };
    unknown.filter(|mapping| holds_numbers(mapping.number - 1)).map(warning).collect()
}
