//! Turns a table's rows into a [`DesiredTree`], with one entry for each node.

use std::collections::{HashMap, hash_map};

use super::{
    layout::Layout,
    link::Linker,
    placement::Placement,
    row::RowReader,
    shape::Shape,
    sums,
    warnings::{self, RepeatedRows},
};
use crate::{
    domain::{
        NodeId, Problem, ProblemCode,
        import::{DesiredNode, DesiredTree, Parent},
    },
    files::{file_problem, summary::ReadReport},
    messages::{Message, quote},
};

/// Rows with the same identity describe the same node.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Id(NodeId),
    ExternalId(String),
    Named(Placement<'a>, String),
}

pub fn build<'a>(
    layout: &'a Layout<'a>,
    max_nodes: usize,
    read_report: &mut ReadReport,
) -> Result<DesiredTree, Problem> {
    let too_many = |line| file_problem(line, Message::FileHasTooManyNodes { limit: max_nodes });
    if let Some(row) = layout.table.rows().nth(max_nodes) {
        return Err(too_many(Some(row.line())));
    }
    let (mut reader, mut repeated) = (RowReader::new(layout), RepeatedRows::default());
    let (mut entries, mut placements) = (Vec::<DesiredNode>::new(), Vec::new());
    let (mut known, mut entry_of_row) = (HashMap::new(), HashMap::new());
    let (mut errors, mut conflicting) = (Vec::new(), Vec::new());
    for row in layout.table.rows() {
        let Some((entry, mut placement)) = reader.read(row) else { continue };
        if let Placement::Below(outer) = placement {
            // From here on it holds the index of an entry, since rows that repeat are one node.
            placement = entry_of_row.get(&outer).copied().map_or(Placement::Top, Placement::Below);
        }
        match known.entry(identity_of(&entry, &placement)) {
            hash_map::Entry::Vacant(vacant) => {
                entry_of_row.insert(row.index(), vacant.insert((entries.len(), row)).0);
                entries.push(entry);
                placements.push(placement);
            }
            hash_map::Entry::Occupied(occupied) => {
                let (index, first_row) = *occupied.get();
                let first = &entries[index];
                let entry = DesiredNode { line: first.line, ..entry };
                if placements[index] == placement && *first == entry {
                    repeated.add(row, first_row, first);
                } else {
                    errors.push(conflicting_rows(occupied.key(), first).with_line(row.line()));
                    conflicting.push(DesiredNode { line: Some(row.line()), ..entry });
                }
                entry_of_row.insert(row.index(), index);
            }
        }
    }
    drop((known, entry_of_row));
    let (row_errors, mut warnings) = reader.into_problems();
    errors.splice(..0, row_errors);

    let mut linker = Linker::new(layout, entries, &placements);
    for (index, placement) in placements.iter().enumerate() {
        let line = linker.entries[index].line;
        linker.entries[index].parent =
            linker.find_or_add_parent(index, placement).unwrap_or_else(|problem| {
                errors.push(problem.with_line(line));
                Parent::Unknown
            });
        if linker.entries.len() > max_nodes {
            return Err(too_many(line));
        }
    }
    warnings.extend(repeated.report(layout.table, read_report));
    warnings.extend(warnings::find_unread_lists(layout, read_report));
    let mut tree = DesiredTree {
        entries: linker.entries,
        gives_parents: !matches!(layout.shape, Shape::Flat),
        gives_status: layout.columns.column_of("status").is_some(),
        parent_checks: linker.parent_checks,
        conflicting,
        errors,
        warnings,
        ..DesiredTree::default()
    };
    layout.options.root.iter().for_each(|name| tree.add_root(name));
    if tree.entries.len() > max_nodes {
        return Err(too_many(None));
    }
    tree.warnings.extend(warnings::find(&tree.entries));
    tree.warnings.extend(sums::find(layout, &tree));
    Ok(tree)
}

fn identity_of<'a>(entry: &DesiredNode, placement: &Placement<'a>) -> Identity<'a> {
    match (entry.id, entry.external_id()) {
        (Some(id), _) => Identity::Id(id),
        (None, Some(id)) => Identity::ExternalId(id.into()),
        (None, None) => Identity::Named(placement.clone(), entry.name().into()),
    }
}

fn conflicting_rows(identity: &Identity<'_>, first: &DesiredNode) -> Problem {
    let line = first.line.unwrap_or_default();
    let repeated_id = |id: &str| Message::IdRepeated { id: quote(id), line };
    let (code, field, message) = match identity {
        Identity::Id(id) => (ProblemCode::IdTaken, "id", repeated_id(&id.to_string())),
        Identity::ExternalId(id) => (ProblemCode::ExternalIdTaken, "externalId", repeated_id(id)),
        Identity::Named(_, name) => {
            (ProblemCode::InvalidValue, "name", Message::NameRepeated { name: quote(name), line })
        }
    };
    Problem::new(code, message).with_field(field)
}
