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
        import::{DesiredNode, DesiredTree, Parent},
        text,
    },
    files::{table::Table, unreadable_file},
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
    root: Option<&str>,
    max_nodes: usize,
) -> Result<DesiredTree, Problem> {
    let too_many = |line| {
        let message = Message::FileHasTooManyNodes { limit: max_nodes };
        unreadable_file(line, message)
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
            placement = outer.copied().map_or(Placement::Top, Placement::Inside);
        }
        let index = match known.entry(identity_of(&entry, &placement)) {
            hash_map::Entry::Vacant(vacant) => *vacant.insert(entries.len()),
            hash_map::Entry::Occupied(first) => {
                let (index, other) = (*first.get(), &entries[*first.get()]);
                if placements[index] != placement
                    || *other != (DesiredNode { line: other.line, ..entry })
                {
                    reader.errors.push(conflicting_rows(first.key(), other).with_index(row.line()));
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

    let mut linker = Linker::new(layout, entries, &placements, root);
    for (index, placement) in placements.iter().enumerate() {
        let line = linker.entries[index].line;
        linker.entries[index].parent =
            linker.find_parent(placement, line).unwrap_or_else(|problem| {
                reader.errors.push(Problem { index: line, ..problem });
                Parent::Unknown
            });
        if linker.entries.len() > max_nodes {
            return Err(too_many(line));
        }
    }
    reader.warnings.extend(warnings::find(&linker.entries));
    Ok(DesiredTree {
        entries: linker.entries,
        root: linker.root,
        places_nodes: !matches!(layout.shape, Shape::Flat),
        gives_status: layout.columns.column_of("status").is_some(),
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
    root: Option<usize>,
    by_id: HashMap<NodeId, usize>,
    by_external_id: HashMap<String, usize>,
    /// By the names or ids on the path to an entry. `None` where several entries have the same.
    by_chain: HashMap<Vec<String>, Option<usize>>,
}

impl<'a> Linker<'a> {
    fn new(
        layout: &'a Layout<'a>,
        mut entries: Vec<DesiredNode>,
        placements: &[Placement<'_>],
        root: Option<&str>,
    ) -> Self {
        let (mut by_id, mut by_external_id, mut by_chain) =
            (HashMap::new(), HashMap::new(), HashMap::new());
        // A file without ids can only name a parent by its name.
        let has_ids =
            layout.columns.column_of("id").or(layout.columns.column_of("external_id")).is_some();
        for (index, (entry, placement)) in entries.iter().zip(placements).enumerate() {
            by_id.extend(entry.id.map(|id| (id, index)));
            by_external_id.extend(entry.external_id().map(|id| (id.to_owned(), index)));
            let chain = match placement {
                Placement::Chain(chain) => chain.clone(),
                _ if has_ids => continue,
                _ => vec![entry.name().to_owned()],
            };
            by_chain.entry(chain).and_modify(|only| *only = None).or_insert(Some(index));
        }
        let root = root.map(|name| {
            entries.push(entry_with_name(text::clean(name), None, Parent::None));
            entries.len() - 1
        });
        Self { layout, entries, root, by_id, by_external_id, by_chain }
    }

    fn find_parent(
        &mut self,
        placement: &Placement<'_>,
        line: Option<usize>,
    ) -> Result<Parent, Problem> {
        match placement {
            Placement::Top => Ok(self.parent_of_top_rows()),
            Placement::Inside(index) => Ok(Parent::Entry(*index)),
            Placement::Chain(chain) => {
                self.find_by_path(&chain[..chain.len().saturating_sub(1)], line)
            }
            Placement::Under(id, "") => self.find_by_key(id, id.parse().ok()),
            Placement::Under("", external_id) => self.find_by_key(external_id, None),
            Placement::Under(id, external_id) => {
                match (self.find_by_key(id, id.parse().ok())?, self.find_by_key(external_id, None)?)
                {
                    (Parent::Outside { id, .. }, Parent::Outside { key, .. }) => {
                        Ok(Parent::Outside { id, key })
                    }
                    (one, other) if one == other => Ok(one),
                    _ => {
                        let (first, second) = (quote(id), quote(external_id));
                        let message = Message::TwoParents { first, second };
                        Err(Problem::invalid("parentId", message))
                    }
                }
            }
        }
    }

    fn parent_of_top_rows(&self) -> Parent {
        self.root.map_or(Parent::None, Parent::Entry)
    }

    fn find_by_key(&self, key: &str, id: Option<NodeId>) -> Result<Parent, Problem> {
        let by_id = id.and_then(|id| self.by_id.get(&id)).or(self.by_external_id.get(key));
        match (by_id, self.by_chain.get(&[text::clean(key)][..])) {
            (Some(index), _) | (None, Some(Some(index))) => Ok(Parent::Entry(*index)),
            (None, Some(None)) => Err(ambiguous_parent(key)),
            (None, None) => Ok(Parent::Outside { id, key: key.into() }),
        }
    }

    /// Finds the entry at this path. In a path of names, a level without a row of its own gets a
    /// new entry.
    fn find_by_path(&mut self, chain: &[String], line: Option<usize>) -> Result<Parent, Problem> {
        let Some((last, above)) = chain.split_last() else { return Ok(self.parent_of_top_rows()) };
        match (self.by_chain.get(chain), &self.layout.shape) {
            (Some(only), _) => only.map(Parent::Entry).ok_or_else(|| ambiguous_parent(last)),
            (None, Shape::PathOfIds(separator)) => {
                let key = id_of_path(chain, separator).unwrap_or_default();
                if let Some(other) =
                    self.by_external_id.get(&key).and_then(|&at| self.entries[at].line)
                {
                    let message = Message::PathsDisagree {
                        path: quote(&chain.join(separator)),
                        line: other,
                        id: quote(&key),
                    };
                    return Err(Problem::new(ProblemCode::NotFound, message).with_field("parentId"));
                }
                Ok(Parent::Outside { id: key.parse().ok(), key })
            }
            (None, _) => {
                let parent = self.find_by_path(above, line)?;
                self.entries.push(entry_with_name(last.clone(), line, parent));
                self.by_chain.insert(chain.to_vec(), Some(self.entries.len() - 1));
                Ok(Parent::Entry(self.entries.len() - 1))
            }
        }
    }
}

fn entry_with_name(name: String, line: Option<usize>, parent: Parent) -> DesiredNode {
    let values = Patch { name: Some(name), ..Patch::default() };
    DesiredNode { line, id: None, parent, values, metadata_keys: Vec::new(), depth: None }
}

fn ambiguous_parent(name: &str) -> Problem {
    let message = Message::ParentAmbiguous { name: quote(name) };
    Problem::invalid("parentId", message)
}
