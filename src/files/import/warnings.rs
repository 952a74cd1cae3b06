//! Warnings about what is allowed in a file, but is probably a mistake.

use std::collections::HashMap;

use crate::{
    domain::{
        Problem,
        import::{DesiredNode, Parent},
    },
    messages::{Message, quote},
};

pub fn find(entries: &[DesiredNode]) -> Vec<Problem> {
    let mut warnings = find_similar_sibling_names(entries);
    warnings.extend(find_decimal_ids(entries, "externalId", DesiredNode::external_id));
    warnings.extend(find_decimal_ids(entries, "bufdirUnitId", |entry| {
        entry.values.bufdir_unit_id.as_ref()?.as_deref()
    }));
    warnings
}

/// Siblings without ids whose names differ only in case or spacing.
fn find_similar_sibling_names(entries: &[DesiredNode]) -> Vec<Problem> {
    let (mut first, mut warnings) = (HashMap::new(), Vec::new());
    for entry in entries.iter().filter(|entry| entry.id.is_none() && entry.external_id().is_none())
    {
        let Parent::Entry(parent) = entry.parent else { continue };
        let letters = entry.name().to_lowercase().replace(char::is_whitespace, "");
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
