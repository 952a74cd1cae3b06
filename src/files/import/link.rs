//! Turns rows into one entry for each node, and links each entry to its parent within the file.

use std::collections::{HashMap, hash_map};

use super::{
    layout::{Layout, Shape},
    row::{Placement, RowReader, id_of_path},
    warnings,
};
use crate::{
    domain::{
        NodeId, Patch, Problem, ProblemCode,
        import::{DesiredNode, DesiredTree, Parent, ParentCheck},
        text,
    },
    files::{file_problem, table::Table},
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
    table: &'a Table,
    layout: &'a Layout<'a>,
    root_name: Option<&str>,
    max_nodes: usize,
) -> Result<DesiredTree, Problem> {
    let too_many = |line| {
        let message = Message::FileHasTooManyNodes { limit: max_nodes };
        file_problem(line, message)
    };
    if let Some(row) = table.rows().nth(max_nodes) {
        return Err(too_many(Some(row.line())));
    }
    let mut reader = RowReader::new(layout);
    let (mut entries, mut placements) = (Vec::<DesiredNode>::new(), Vec::new());
    let (mut known, mut entry_of_row) = (HashMap::new(), HashMap::new());
    for row in table.rows() {
        let (entry, mut placement) = reader.read(row);
        if let Shape::Nested = layout.shape {
            let outer = row.parent().and_then(|parent| entry_of_row.get(&parent));
            placement = outer.copied().map_or(Placement::Top, Placement::NestedIn);
        }
        let index = match known.entry(identity_of(&entry, &placement)) {
            hash_map::Entry::Vacant(vacant) => *vacant.insert(entries.len()),
            hash_map::Entry::Occupied(occupied) => {
                let (index, first) = (*occupied.get(), &entries[*occupied.get()]);
                let is_same_but_for_line = *first == DesiredNode { line: first.line, ..entry };
                if placements[index] != placement || !is_same_but_for_line {
                    reader
                        .errors
                        .push(conflicting_rows(occupied.key(), first).with_line(row.line()));
                }
                entry_of_row.insert(row.index(), index);
                continue;
            }
        };
        entry_of_row.insert(row.index(), index);
        entries.push(entry);
        placements.push(placement);
    }
    drop(known);

    let mut linker = Linker::new(layout, entries, &placements, root_name);
    for (index, placement) in placements.iter().enumerate() {
        let line = linker.entries[index].line;
        linker.entries[index].parent =
            linker.find_or_add_parent(index, placement).unwrap_or_else(|problem| {
                reader.errors.push(problem.with_line(line));
                Parent::Unknown
            });
        if linker.entries.len() > max_nodes {
            return Err(too_many(line));
        }
    }
    reader.warnings.extend(warnings::find(&linker.entries));
    Ok(DesiredTree {
        entries: linker.entries,
        added_root: linker.added_root,
        gives_parents: !matches!(layout.shape, Shape::Flat),
        gives_status: layout.columns.column_of("status").is_some(),
        parent_checks: linker.parent_checks,
        errors: reader.errors,
        warnings: reader.warnings,
        ..DesiredTree::default()
    })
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

struct Linker<'a> {
    layout: &'a Layout<'a>,
    entries: Vec<DesiredNode>,
    added_root: Option<usize>,
    by_id: HashMap<NodeId, usize>,
    by_external_id: HashMap<String, usize>,
    /// By the names or ids on the path to an entry. In a file with neither paths nor ids, by its
    /// name alone.
    by_path: HashMap<Vec<String>, Match>,
    parent_checks: Vec<ParentCheck>,
}

#[derive(Clone, Copy)]
enum Match {
    One(usize),
    Ambiguous,
}

impl Match {
    fn into_parent(self, name: &str) -> Result<Parent, Problem> {
        match self {
            Self::One(index) => Ok(Parent::Entry(index)),
            Self::Ambiguous => {
                Err(Problem::invalid("parentId", Message::ParentAmbiguous { name: quote(name) }))
            }
        }
    }
}

impl<'a> Linker<'a> {
    fn new(
        layout: &'a Layout<'a>,
        mut entries: Vec<DesiredNode>,
        placements: &[Placement<'_>],
        root_name: Option<&str>,
    ) -> Self {
        let (mut by_id, mut by_external_id, mut by_path) =
            (HashMap::new(), HashMap::new(), HashMap::new());
        // A file without ids can only name a parent by its name.
        let has_ids =
            layout.columns.column_of("id").or(layout.columns.column_of("external_id")).is_some();
        for (index, (entry, placement)) in entries.iter().zip(placements).enumerate() {
            by_id.extend(entry.id.map(|id| (id, index)));
            by_external_id.extend(entry.external_id().map(|id| (id.to_owned(), index)));
            let path = match placement {
                Placement::Path(path) => path.clone(),
                _ if has_ids => continue,
                _ => vec![entry.name().to_owned()],
            };
            by_path
                .entry(path)
                .and_modify(|found| *found = Match::Ambiguous)
                .or_insert(Match::One(index));
        }
        let added_root = root_name.map(|name| {
            entries.push(entry_with_name(text::clean(name), None, Parent::None));
            entries.len() - 1
        });
        Self {
            layout,
            entries,
            added_root,
            by_id,
            by_external_id,
            by_path,
            parent_checks: Vec::new(),
        }
    }

    fn find_or_add_parent(
        &mut self,
        entry: usize,
        placement: &Placement<'_>,
    ) -> Result<Parent, Problem> {
        let line = self.entries[entry].line;
        match placement {
            Placement::Top => Ok(self.parent_of_top_rows()),
            Placement::NestedIn(index) => Ok(Parent::Entry(*index)),
            Placement::Path(path) => {
                self.find_or_add_path(&path[..path.len().saturating_sub(1)], line)
            }
            Placement::ParentCells(id, "") => self.find_by_key(id, id.parse().ok()),
            Placement::ParentCells("", external_id) => self.find_by_key(external_id, None),
            Placement::ParentCells(id, external_id) => {
                self.find_by_both_cells(entry, id, external_id)
            }
        }
    }

    fn find_by_both_cells(
        &mut self,
        entry: usize,
        id: &str,
        external_id: &str,
    ) -> Result<Parent, Problem> {
        let message = Message::TwoParents { first: quote(id), second: quote(external_id) };
        let problem = Problem::invalid("parentId", message).with_line(self.entries[entry].line);
        let by_id = self.find_by_key(id, id.parse().ok())?;
        let by_external_id = self.find_by_key(external_id, None)?;
        for parent in [&by_id, &by_external_id] {
            if let Parent::Outside { key, .. } = parent {
                self.parent_checks.push(ParentCheck {
                    entry,
                    key: key.clone(),
                    problem: problem.clone(),
                });
            }
        }
        match (by_id, by_external_id) {
            (Parent::Outside { id, .. }, Parent::Outside { key, .. }) => {
                Ok(Parent::Outside { id, key })
            }
            (Parent::Outside { .. }, in_file) | (in_file, Parent::Outside { .. }) => Ok(in_file),
            (one, other) if one == other => Ok(one),
            _ => Err(problem),
        }
    }

    fn parent_of_top_rows(&self) -> Parent {
        self.added_root.map_or(Parent::None, Parent::Entry)
    }

    fn find_by_key(&self, key: &str, id: Option<NodeId>) -> Result<Parent, Problem> {
        let by_either_id = id.and_then(|id| self.by_id.get(&id)).or(self.by_external_id.get(key));
        match (by_either_id, self.by_path.get(&[text::clean(key)][..])) {
            (Some(index), _) => Ok(Parent::Entry(*index)),
            (None, Some(by_name)) => by_name.into_parent(key),
            (None, None) => Ok(Parent::Outside { id, key: key.into() }),
        }
    }

    /// Finds the entry at this path. In a path of names, a level without a row of its own gets a
    /// new entry.
    fn find_or_add_path(
        &mut self,
        path: &[String],
        line: Option<usize>,
    ) -> Result<Parent, Problem> {
        let Some((last, above)) = path.split_last() else { return Ok(self.parent_of_top_rows()) };
        match (self.by_path.get(path), &self.layout.shape) {
            (Some(found), _) => found.into_parent(last),
            (None, Shape::PathOfIds(separator)) => {
                let key = id_of_path(path, separator).unwrap_or_default();
                // The file has this id, but at another path.
                if let Some(other_line) =
                    self.by_external_id.get(&key).and_then(|&at| self.entries[at].line)
                {
                    let message = Message::PathsDisagree {
                        path: quote(&path.join(separator)),
                        line: other_line,
                        id: quote(&key),
                    };
                    return Err(Problem::new(ProblemCode::NotFound, message).with_field("parentId"));
                }
                Ok(Parent::Outside { id: key.parse().ok(), key })
            }
            (None, _) => {
                let parent = self.find_or_add_path(above, line)?;
                self.entries.push(entry_with_name(last.clone(), line, parent));
                self.by_path.insert(path.to_vec(), Match::One(self.entries.len() - 1));
                Ok(Parent::Entry(self.entries.len() - 1))
            }
        }
    }
}

fn entry_with_name(name: String, line: Option<usize>, parent: Parent) -> DesiredNode {
    let values = Patch { name: Some(name), ..Patch::default() };
    DesiredNode { line, id: None, parent, values, metadata_keys: Vec::new(), depth: None }
}
