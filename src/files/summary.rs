//! What the summary of any import has: how the file was read, and its problems by line.

use std::{fmt, sync::Arc};

use indexmap::IndexMap;
use serde::Serialize;

use super::{
    columns::{ColumnMapping, normalize_header},
    readings_report::ReadingsReport,
    table::Table,
};
use crate::{
    domain::{Problem, ProblemCode},
    messages::{Message, Translator, printable, quote},
};

/// How many problems of each code, or names of each kind of change, a terminal shows.
pub const MAX_SHOWN: usize = 5;
const MAX_SHOWN_WORDS: usize = 40;
/// How many errors or warnings the JSON lists.
const MAX_LISTED: usize = 10_000;

/// What is found out while a file is read.
pub struct Findings {
    pub read_report: ReadReport,
    pub readings: ReadingsReport,
}

impl Findings {
    pub fn new(translator: Translator) -> Self {
        Self {
            read_report: ReadReport { translator, ..ReadReport::default() },
            readings: ReadingsReport::default(),
        }
    }
}

/// How a file was read. It is filled in step by step, so a refused file still has what was found
/// out.
#[derive(Default, Serialize)]
pub struct ReadReport {
    notes: Vec<String>,
    pub columns: Vec<ColumnMapping>,
    /// Kept so that a problem can quote its cell.
    #[serde(skip)]
    table: Option<Arc<Table>>,
    #[serde(skip)]
    pub translator: Translator,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Problems {
    errors: Vec<ProblemLine>,
    warnings: Vec<ProblemLine>,
    error_count: usize,
    warning_count: usize,
    #[serde(skip)]
    counts: IndexMap<(bool, ProblemCode), usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ProblemLine {
    line: Option<usize>,
    column: Option<String>,
    code: ProblemCode,
    message: String,
    /// Each asks for an option of its own, so a terminal shows more than the first few.
    #[serde(skip_serializing_if = "Option::is_none")]
    unknown_word: Option<UnknownWord>,
}

#[derive(Serialize)]
struct UnknownWord {
    field: &'static str,
    word: String,
}

/// For a field of the API, the file's fields that it may come from, besides the one of its own name.
type Sources = fn(&str) -> &'static [&'static str];

impl Problems {
    /// Each problem has its line as its `index`.
    pub(super) fn new(
        errors: Vec<Problem>,
        warnings: Vec<Problem>,
        read_report: &ReadReport,
        sources: Sources,
    ) -> Self {
        let (error_count, warning_count) = (errors.len(), warnings.len());
        let mut counts = IndexMap::new();
        let mut list = |mut problems: Vec<Problem>, is_error: bool| {
            problems.sort_by_key(|problem| problem.index);
            let mut lines = Vec::new();
            for problem in problems {
                let count = counts.entry((is_error, problem.code)).or_default();
                *count += 1;
                if lines.len() < MAX_LISTED || *count <= MAX_SHOWN {
                    lines.push(read_report.describe(&problem, sources));
                }
            }
            lines
        };
        let (errors, warnings) = (list(errors, true), list(warnings, false));
        Self { errors, warnings, error_count, warning_count, counts }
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
            let is_shown = |(number, line): &(usize, &ProblemLine)| {
                *number < if line.unknown_word.is_some() { MAX_SHOWN_WORDS } else { MAX_SHOWN }
            };
            let shown: Vec<_> = lines
                .iter()
                .filter(|line| line.code == code)
                .enumerate()
                .filter(is_shown)
                .collect();
            for (_, ProblemLine { line, message, .. }) in &shown {
                let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
                writeln!(out, "  {place}{}", printable(message))?;
            }
            if count > shown.len() {
                writeln!(out, "  and {} more", count - shown.len())?;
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
        writeln!(out, "{}", printable(&self.notes.join(" ")))?;
        let headers: Vec<_> =
            self.columns.iter().map(|column| self.translator.quoted(&column.header)).collect();
        let width = headers.iter().map(|header| header.chars().count()).max().unwrap_or(0);
        for (header, ColumnMapping { field, .. }) in headers.iter().zip(&self.columns) {
            let field = printable(field.as_deref().unwrap_or("(ignored)"));
            writeln!(out, "  {header:<width$}  {field}")?;
        }
        writeln!(out)
    }
}

impl ReadReport {
    pub fn add_note(&mut self, note: &Message) {
        self.notes.push(self.translator.text(note));
    }

    /// Takes over the table's notes, and gives the table back to be read.
    pub fn set_table(&mut self, table: Table) -> Arc<Table> {
        table.notes.iter().for_each(|note| self.add_note(note));
        self.table.insert(Arc::new(table)).clone()
    }

    /// The problem in words, with the column and the cell that it comes from.
    fn describe(&self, problem: &Problem, sources: Sources) -> ProblemLine {
        let fields =
            problem.field.iter().flat_map(|field| [field].into_iter().chain(sources(field)));
        let cell = self.cell(problem.index, fields.copied());
        let mut message = self.translator.text(&problem.message);
        if let Some((header, text)) = cell {
            let header = quote(header);
            let is_quoted = message.contains(&self.translator.quoted(text));
            message = self.translator.text(&match text.is_empty() || is_quoted {
                true => Message::InColumn { header, problem: message },
                false => Message::InCell { header, text: quote(text), problem: message },
            });
        }
        let column = cell.map(|(header, _)| header.into());
        let field_of_word = match problem.message {
            Message::UnknownTypeWord { .. } => Some("node_type"),
            Message::UnknownStatusWord { .. } => Some("status"),
            _ => None,
        };
        let unknown_word = field_of_word
            .zip(cell)
            .map(|(field, (_, word))| UnknownWord { field, word: word.into() });
        ProblemLine { line: problem.index, column, code: problem.code, message, unknown_word }
    }

    /// The header and the cell that a problem comes from. Of the given fields, it takes the first
    /// that is filled in on the line, or else the first that the file has.
    fn cell<'a>(
        &self,
        line: Option<usize>,
        fields: impl Iterator<Item = &'a str>,
    ) -> Option<(&str, &str)> {
        let cell = |field| {
            let holds_field = |fields: &String| {
                fields.split(", ").any(|name| normalize_header(name) == normalize_header(field))
            };
            let mapping = self
                .columns
                .iter()
                .find(|mapping| mapping.field.as_ref().is_some_and(holds_field))?;
            let text = self
                .table
                .as_ref()
                .zip(line)
                .and_then(|(table, line)| table.cell(line, mapping.number - 1));
            Some((mapping.header.as_str(), text.unwrap_or_default()))
        };
        fields.filter_map(cell).min_by_key(|(_, text)| text.is_empty())
    }
}
