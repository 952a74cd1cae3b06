//! Importing activities from a file.

use std::{collections::HashSet, fmt};

use bytes::Bytes;
use serde::Serialize;

use super::{
    columns::{ColumnChoice, Columns, HeaderNames, field_names, field_of_header, normalize_header},
    dates::{Dates, Order},
    for_clap, number,
    summary::{Problems, ReadReport},
    table::{self, ReadOptions, Row, Table},
};
use crate::{
    domain::{
        OrgId, Problem,
        activity::{NodeRef, Totals, UncheckedActivity},
    },
    messages::{Message, Translator, quote},
    service::{Caller, Lookup, RecordActivities, RecordResult, Result, Service, run_blocking},
};

const FIELDS: &HeaderNames = &[
    ("external_id", "id activityid aktivitetsid aktivitetid eksternid"),
    ("node_id", "node"),
    ("node_external_id", "nodecode nodekode enhetskode enhetsid"),
    ("bufdir_unit_id", "bufdir bufdirid bufdircode bufdirkode bufdirenhet bufdirenhetsid"),
    ("kind", "type activity activitytype aktivitet aktivitetstype"),
    ("occurred_on", "date dato"),
    ("count", "antall"),
    ("participants", "deltakere deltagere antalldeltakere"),
    ("minutes", "minutter"),
];

type NodeRefKind = fn(String) -> NodeRef;

/// The columns that can identify a row's node. The first one that is filled in is used.
const NODE_FIELDS: [(&str, NodeRefKind); 3] = [
    ("node_id", NodeRef::Any),
    ("node_external_id", NodeRef::ExternalId),
    ("bufdir_unit_id", NodeRef::BufdirUnitId),
];

#[derive(Clone, clap::Args)]
#[group(id = "activities")]
pub struct Options {
    /// The system that the file is from. An id that it has sent before is replaced
    #[arg(long, value_name = "NAME")]
    source: String,
    /// Show what would happen, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Read a field from this column; with no header, from none. May be repeated
    #[arg(long = "column", value_name = "FIELD=HEADER", value_parser = for_clap(parse_column_choice))]
    columns: Vec<ColumnChoice>,
    /// The order of day and month, where the dates do not show it
    #[arg(long, value_name = "ORDER")]
    date_order: Option<Order>,
    #[command(flatten)]
    table: table::Options,
}

#[derive(Serialize)]
pub struct Summary {
    applied: bool,
    affected: usize,
    /// How many of `affected` were already stored with the same values.
    unchanged: usize,
    totals: Totals,
    #[serde(flatten)]
    pub problems: Problems,
    #[serde(flatten)]
    read_report: ReadReport,
}

/// `on_read` is called with the number of rows once the file has been read.
pub async fn import(
    service: &Service,
    caller: &Caller,
    organization: OrgId,
    (file, max_bytes): (Bytes, usize),
    options: Options,
    translator: Translator,
    on_read: impl FnOnce(usize),
) -> Result<Summary> {
    let (source, dry_run) = (options.source.clone(), options.dry_run);
    let (read_report, read) = run_blocking(move || {
        let mut read_report = ReadReport::new(translator);
        let read = read(&file, max_bytes, &options, &mut read_report);
        (read_report, read)
    })
    .await?;
    let result = match read {
        Ok((entries, errors)) => {
            on_read(entries.len());
            let record = RecordActivities { source, entries: entries.into(), errors, dry_run };
            service.write(caller, Lookup::Id(organization), record).await?
        }
        Err(problem) => Err(vec![problem]),
    };
    let (RecordResult { affected, unchanged, totals, warnings }, errors) = match result {
        Ok(recorded) => (recorded, Vec::new()),
        Err(errors) => (RecordResult::default(), errors),
    };
    let problems = Problems::new(errors, warnings, &read_report, |field| match field {
        "nodeId" => &["node_external_id", "bufdir_unit_id"],
        _ => &[],
    });
    let applied = !dry_run && !problems.is_refusal();
    Ok(Summary { applied, affected, unchanged, totals, problems, read_report })
}

fn parse_column_choice(text: &str) -> std::result::Result<ColumnChoice, Message> {
    let choice: ColumnChoice = text.parse()?;
    choice.resolve_field(FIELDS).ok_or_else(|| Message::NotAChoice {
        text: quote(&choice.field),
        choices: field_names(FIELDS),
    })
}

/// Gives the rows and their errors. If it fails, `read_report` has what was found out until then.
fn read(
    file: &[u8],
    max_bytes: usize,
    options: &Options,
    read_report: &mut ReadReport,
) -> std::result::Result<(Vec<UncheckedActivity>, Vec<Problem>), Problem> {
    let named: HashSet<_> =
        options.columns.iter().map(|choice| normalize_header(&choice.header)).collect();
    let is_header = |text: &str| {
        field_of_header(FIELDS, text).is_some() || named.contains(&normalize_header(text))
    };
    let table = Table::read(
        file,
        &ReadOptions { options: &options.table, is_header: &is_header, max_bytes },
    )?;
    let table = read_report.set_table(table);
    let mut columns = Columns::new(&table, &options.columns)?;
    columns.guess(|_, header| field_of_header(FIELDS, header).map(String::from))?;
    if NODE_FIELDS
        .iter()
        .any(|(field, _)| columns.is_chosen(field) && columns.column_of(field).is_some())
    {
        let guessed =
            NODE_FIELDS.iter().map(|(field, _)| *field).filter(|field| !columns.is_chosen(field));
        columns.ignore(&guessed.collect::<Vec<_>>());
    }
    read_report.columns = columns.mappings();

    let required =
        |field| columns.column_of(field).ok_or_else(|| columns.missing_column_problem(field));
    let (id, kind, date) = (required("external_id")?, required("kind")?, required("occurred_on")?);
    let nodes: Vec<_> = NODE_FIELDS
        .iter()
        .filter_map(|(field, read)| Some((columns.column_of(field)?, read)))
        .collect();
    nodes.first().ok_or_else(|| columns.missing_column_problem("node_id"))?;
    let dates =
        Dates::detect(table.rows().map(|row| (row.line(), row.get(date))), options.date_order)?;
    dates.note.iter().for_each(|note| read_report.add_note(note));
    let numbers = [("count", 1), ("participants", 0), ("minutes", 0)];
    let numbers = numbers.map(|(field, default)| (field, columns.column_of(field), default));

    let mut errors = Vec::new();
    let entry = |row: Row<'_>| {
        let mut report =
            |field, reason| errors.push(Problem::invalid(field, reason).with_line(row.line()));
        let filled = |column| Some(row.get(column)).filter(|text| !text.is_empty());
        let node = nodes.iter().find_map(|(column, read)| Some(read(filled(*column)?.into())));
        if node.is_none() {
            report("nodeId", Message::ActivityWithoutNode);
        }
        let occurred_on =
            dates.parse(row.get(date)).map_err(|reason| report("occurredOn", reason)).ok();
        let [count, participants, minutes] = numbers.map(|(field, column, default)| {
            let read = column.and_then(filled).map(number::parse_integer);
            read.and_then(|read| read.map_err(|reason| report(field, reason)).ok())
                .unwrap_or(default)
        });
        let (external_id, kind) = (row.get(id).into(), row.get(kind).into());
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
    Ok((table.rows().map(entry).collect(), errors))
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.read_report, self.problems)?;
        if self.problems.is_refusal() {
            return writeln!(out, "The file is refused. Nothing was stored.");
        }
        let Totals { count, participants, minutes } = self.totals;
        writeln!(out, "{:>8} new or changed", self.affected - self.unchanged)?;
        writeln!(out, "{:>8} unchanged\n", self.unchanged)?;
        writeln!(
            out,
            "The file sums to count {count}, participants {participants}, minutes {minutes}."
        )?;
        writeln!(out, "{}", if self.applied { "Stored." } else { "A dry run. Nothing was stored." })
    }
}
