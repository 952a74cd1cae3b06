//! Warnings about what is allowed in a file, but is probably a mistake.

use std::collections::HashMap;

use super::layout::Layout;
use crate::{
    domain::{
        Problem,
        import::{DesiredNode, Parent},
        text,
    },
    files::{
        file_problem,
        summary::ReadReport,
        table::{Row, Table},
    },
    messages::{Message, quote},
};

pub fn find(entries: &[DesiredNode]) -> Vec<Problem> {
    let mut warnings = find_similar_sibling_names(entries);
    warnings.extend(find_decimal_ids(entries, "externalId", DesiredNode::external_id));
    warnings.extend(find_decimal_ids(entries, "bufdirUnitId", DesiredNode::bufdir_unit_id));
    warnings
}

/// Siblings without ids whose names differ only in case, spacing, a last full stop or the width of
/// their letters.
fn find_similar_sibling_names(entries: &[DesiredNode]) -> Vec<Problem> {
    let (mut first, mut warnings) = (HashMap::new(), Vec::new());
    for entry in entries.iter().filter(|entry| !entry.has_id()) {
        let Parent::Entry(parent) = entry.parent else { continue };
        let letters = text::fold_width_and_case(entry.name().trim_end_matches('.'))
            .replace(char::is_whitespace, "");
        let other = *first.entry((parent, letters)).or_insert(entry.name());
        if other != entry.name() {
            let (first, second) = (quote(entry.name()), quote(other));
            let message = Message::SimilarNames { first, second };
            warnings.push(Problem::invalid("name", message).with_line(entry.line));
        }
    }
    warnings
}

/// A program that takes a column of ids for numbers may write 301 as `301.0`.
fn find_decimal_ids(
    entries: &[DesiredNode],
    field: &'static str,
    id_of: fn(&DesiredNode) -> Option<&str>,
) -> Option<Problem> {
    let mut ids = entries.iter().filter_map(|entry| Some((entry.line, id_of(entry)?))).peekable();
    let (line, first) = *ids.peek()?;
    let message = Message::DecimalIds { id: quote(first) };
    ids.all(|(_, id)| id.strip_suffix(".0").is_some_and(|integer| integer.parse::<u64>().is_ok()))
        .then(|| Problem::invalid(field, message).with_line(line))
}

/// Names the lists in JSON's rows that are not read. A list of objects may well hold nodes.
pub fn find_unread_lists(layout: &Layout<'_>, read_report: &mut ReadReport) -> Vec<Problem> {
    let is_field =
        |key: &str| layout.columns.all().any(|(_, column)| layout.table.headers[column] == key);
    let mut warnings = Vec::new();
    for list in
        layout.table.nested_lists.iter().filter(|list| !list.is_read && !is_field(&list.key))
    {
        let message = Message::ListLeftOut { name: quote(&list.key), key: list.key.clone() };
        match list.holds_texts {
            true => read_report.add_note(&message),
            false => warnings.push(file_problem(None, message)),
        }
    }
    warnings
}

/// The rows that give the same node as an earlier one.
#[derive(Default)]
pub struct RepeatedRows<'a> {
    count: usize,
    /// Those without an id that differ in a column that is ignored, and so may be other units.
    differing: usize,
    /// The first of those, the earlier row, and their name.
    example: Option<(Row<'a>, Row<'a>, String)>,
}

impl<'a> RepeatedRows<'a> {
    pub fn add(&mut self, row: Row<'a>, earlier: Row<'a>, entry: &DesiredNode) {
        self.count += 1;
        if !entry.has_id() && differing_column(row, earlier).is_some() {
            self.differing += 1;
            self.example.get_or_insert_with(|| (row, earlier, entry.name().into()));
        }
    }

    /// Notes how many there are, and warns of those that differ.
    pub fn report(self, table: &Table, read_report: &mut ReadReport) -> Option<Problem> {
        if self.count > 0 {
            read_report.add_note(&Message::NoteRepeatedRows { count: self.count });
        }
        let (row, earlier, name) = self.example?;
        let header = quote(&table.headers[differing_column(row, earlier)?]);
        let message = Message::RowsMerged {
            name: quote(&name),
            line: earlier.line(),
            header,
            count: self.differing,
        };
        Some(file_problem(row.line(), message))
    }
}

/// The first column in which both rows have a value, but not the same.
fn differing_column(row: Row<'_>, other: Row<'_>) -> Option<usize> {
    let differs = |(column, text): &(usize, &str)| ![*text, ""].contains(&other.get(*column));
    row.cells().find(differs).map(|(column, _)| column)
}
