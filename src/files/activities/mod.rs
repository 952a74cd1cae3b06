//! Importing activities from a file.

mod detect;
mod layout;
mod options;
mod rows;
mod summary;

use bytes::Bytes;

use self::rows::Rows;
use super::{
    file_problem,
    readings_report::{ListedReading, ReadingsReport},
    summary::Findings,
    table::{Document, ReadOptions},
};
use crate::{
    domain::{Problem, View, activity::Period},
    messages::{Message, Translator},
    service::{Caller, Lookup, OrgView, RecordActivities, Result, Service, run_blocking},
};

pub use self::{
    layout::parse_column_choice,
    options::{Options, ReadingOptions},
    summary::Summary,
};

/// `replaced` is the options' period. `on_read` is called with the number of rows once the file has
/// been read.
pub async fn import(
    service: &Service,
    caller: &Caller,
    org: OrgView,
    (file, max_bytes): (Bytes, usize),
    (options, replaced): (Options, Option<Period>),
    translator: Translator,
    on_read: impl FnOnce(usize),
) -> Result<Summary> {
    let (id, source) = (org.organization().id, options.source.clone());
    let (dry_run, checks_for_damage) = (options.dry_run, !options.force);
    let (findings, rows) = run_blocking(move || {
        let mut findings = Findings::new(translator);
        let rows = read((&file, max_bytes), &options, org.view(), &mut findings);
        (findings, rows)
    })
    .await?;
    let Rows { entries, errors, warnings } = match rows {
        Ok(rows) => rows,
        Err(problem) => return Ok(Summary::new(findings, Err(vec![problem]), Vec::new(), dry_run)),
    };
    on_read(entries.len());
    let record = RecordActivities { source, entries, errors, dry_run, replaced, checks_for_damage };
    let result = service.write(caller, Lookup::Id(id), record).await?;
    Ok(Summary::new(findings, result, warnings, dry_run))
}

fn read(
    (file, max_bytes): (&[u8], usize),
    options: &Options,
    view: &View,
    findings: &mut Findings,
) -> std::result::Result<Rows, Problem> {
    let (given, style) = (&options.reading, findings.read_report.translator.option_style);
    let needs_ids = options.replace_from.is_none();
    let is_header = layout::header_test(given);
    let document = Document::read(
        file,
        &ReadOptions { options: &given.table, is_header: &is_header, max_bytes },
    )?;
    let readings = detect::find_readings(&document, given, view, (needs_ids, max_bytes));
    let listed = readings
        .iter()
        .map(|reading| ListedReading::new(&reading.arguments(), &given.arguments(), style));
    findings.readings = ReadingsReport::new(listed.collect(), readings.len() > 1, options.auto);
    let used = match &readings[..] {
        [first, second, ..] if options.auto => {
            let [first, second] = [first, second].map(|reading| reading.arguments().message(style));
            return Err(file_problem(None, Message::ReadingsClose { first, second }));
        }
        [only] if options.auto => only,
        _ => given,
    };
    let is_header = layout::header_test(used);
    let table =
        document.table(&ReadOptions { options: &used.table, is_header: &is_header, max_bytes })?;
    let table = findings.read_report.set_table(table);
    rows::read(&table, used, needs_ids, &mut findings.read_report)
}
