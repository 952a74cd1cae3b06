//! What the summary of any import has: how the file was read, and its problems by line.

use std::{fmt, sync::Arc};

use indexmap::IndexMap;
use serde::Serialize;

use super::{
    columns::{ColumnMapping, normalize_header},
    table::Table,
};
use crate::domain::{Problem, ProblemCode, text};

/// Of each kind, on a terminal.
pub const MAX_SHOWN: usize = 5;
/// In JSON.
const MAX_LISTED: usize = 10_000;

#[derive(Default, Serialize)]
pub struct ReadReport {
    pub notes: Vec<String>,
    pub columns: Vec<ColumnMapping>,
    /// Kept so that a problem can quote its cell.
    #[serde(skip)]
    pub table: Option<Arc<Table>>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Problems {
    errors: Vec<Line>,
    warnings: Vec<Line>,
    error_count: usize,
    warning_count: usize,
    #[serde(skip)]
    counts: IndexMap<(bool, ProblemCode), usize>,
}

#[derive(Serialize)]
struct Line {
    line: Option<usize>,
    column: Option<String>,
    code: ProblemCode,
    message: String,
}

impl Problems {
    /// The problems have their lines as `index`. `sources` names the file's fields that a field of
    /// the API may have come from, where that is not just its own name.
    pub(super) fn new(
        errors: Vec<Problem>,
        warnings: Vec<Problem>,
        read_report: &ReadReport,
        sources: fn(&str) -> &'static [&'static str],
    ) -> Self {
        let (error_count, warning_count) = (errors.len(), warnings.len());
        let mut counts = IndexMap::new();
        let mut list = |mut problems: Vec<Problem>, is_error: bool| {
            problems.sort_by_key(|problem| problem.index);
            let mut lines = Vec::new();
            for Problem { code, message, field, index, .. } in problems {
                let count = counts.entry((is_error, code)).or_default();
                *count += 1;
                if lines.len() < MAX_LISTED || *count <= MAX_SHOWN {
                    let fields =
                        field.iter().flat_map(|field| [field].into_iter().chain(sources(field)));
                    let cell = read_report.cell(index, fields.copied());
                    let message = match cell.map(|(header, value)| [header, value].map(text::quote))
                    {
                        Some([header, value]) if value == "\"\"" || message.contains(&value) => {
                            format!("Column {header}: {message}")
                        }
                        Some([header, value]) => {
                            format!("Column {header} holds {value}: {message}")
                        }
                        None => message,
                    };
                    let column = cell.map(|(header, _)| header.into());
                    lines.push(Line { line: index, column, code, message });
                }
            }
            lines
        };
        let (errors, warnings) = (list(errors, true), list(warnings, false));
        Self { errors, warnings, error_count, warning_count, counts }
    }

    pub fn of(error: Problem) -> Self {
        Self::new(vec![error], Vec::new(), &ReadReport::default(), |_| &[])
    }

    pub fn is_refusal(&self) -> bool {
        self.error_count > 0
    }

    /// The codes of the errors, in the order of their lines.
    pub fn error_codes(&self) -> impl Iterator<Item = ProblemCode> {
        self.errors.iter().map(|line| line.code)
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (&(is_error, code), &count) in &self.counts {
            let (word, lines) =
                if is_error { ("Error", &self.errors) } else { ("Warning", &self.warnings) };
            writeln!(out, "{word} {code} ({count})")?;
            for Line { line, message, .. } in
                lines.iter().filter(|line| line.code == code).take(MAX_SHOWN)
            {
                let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
                writeln!(out, "  {place}{}", text::printable(message))?;
            }
            if count > MAX_SHOWN {
                writeln!(out, "  and {} more", count - MAX_SHOWN)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

impl fmt::Display for ReadReport {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.notes.is_empty() {
            return Ok(());
        }
        writeln!(out, "{}", text::printable(&self.notes.join(" ")))?;
        let headers: Vec<_> =
            self.columns.iter().map(|column| text::quote(&column.header)).collect();
        let width = headers.iter().map(|header| header.chars().count()).max().unwrap_or(0);
        for (header, ColumnMapping { field, .. }) in headers.iter().zip(&self.columns) {
            let field = text::printable(field.as_deref().unwrap_or("(ignored)"));
            writeln!(out, "  {header:<width$}  {field}")?;
        }
        writeln!(out)
    }
}

impl ReadReport {
    pub fn keep(&mut self, table: Table) -> Arc<Table> {
        self.notes.clone_from(&table.notes);
        self.table.insert(Arc::new(table)).clone()
    }

    /// The header and the text of the first of these fields that is filled in on the line, or else of
    /// the first that the file has.
    fn cell<'a>(
        &self,
        line: Option<usize>,
        fields: impl Iterator<Item = &'a str>,
    ) -> Option<(&str, &str)> {
        let cell = |field| {
            let reads_it = |fields: &String| {
                fields.split(", ").any(|name| normalize_header(name) == normalize_header(field))
            };
            let reading =
                self.columns.iter().find(|one| one.field.as_ref().is_some_and(reads_it))?;
            let text = self
                .table
                .as_ref()
                .zip(line)
                .and_then(|(table, line)| table.cell(line, reading.number - 1));
            Some((reading.header.as_str(), text.unwrap_or_default()))
        };
        fields.filter_map(cell).min_by_key(|(_, text)| text.is_empty())
    }
}
