//! Links each entry to its parent within the file.

use std::collections::HashMap;

use super::{
    layout::Layout,
    placement::{Placement, Step, id_of_path, join_path},
    shape::Shape,
};
use crate::{
    domain::{
        NodeId, Problem, ProblemCode,
        import::{DesiredNode, Parent, ParentCheck},
    },
    files::number::without_decimal_zero,
    messages::{Message, quote},
};

pub struct Linker<'a> {
    layout: &'a Layout<'a>,
    pub entries: Vec<DesiredNode>,
    by_id: HashMap<NodeId, usize>,
    by_external_id: HashMap<String, usize>,
    by_path: HashMap<&'a [Step<'a>], Match>,
    /// Only in a file that may give a parent by its name.
    by_name: HashMap<String, Match>,
    pub parent_checks: Vec<ParentCheck>,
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
    pub fn new(
        layout: &'a Layout<'a>,
        entries: Vec<DesiredNode>,
        placements: &'a [Placement<'a>],
    ) -> Self {
        let (mut by_id, mut by_external_id) = (HashMap::new(), HashMap::new());
        let (mut by_path, mut by_name) = (HashMap::new(), HashMap::new());
        let has = |field| layout.columns.column_of(field).is_some();
        // A file without ids can only give a parent by its name.
        let uses_names = has("parent_name") || !has("id") && !has("external_id");
        let make_ambiguous = |found: &mut Match| *found = Match::Ambiguous;
        for (index, (entry, placement)) in entries.iter().zip(placements).enumerate() {
            by_id.extend(entry.id.map(|id| (id, index)));
            by_external_id.extend(entry.external_id().map(|id| (id.to_owned(), index)));
            if let Placement::Path(path) = placement {
                by_path.entry(&path[..]).and_modify(make_ambiguous).or_insert(Match::One(index));
            } else if uses_names {
                by_name
                    .entry(entry.name().into())
                    .and_modify(make_ambiguous)
                    .or_insert(Match::One(index));
            }
        }
        Self { layout, entries, by_id, by_external_id, by_path, by_name, parent_checks: Vec::new() }
    }

    pub fn find_or_add_parent(
        &mut self,
        entry: usize,
        placement: &'a Placement<'a>,
    ) -> Result<Parent, Problem> {
        let line = self.entries[entry].line;
        match placement {
            Placement::Top => Ok(Parent::None),
            Placement::Below(index) => Ok(Parent::Entry(*index)),
            Placement::ParentName(name) => match self.by_name.get(name) {
                Some(found) => found.into_parent(name),
                None => Ok(Parent::Outside { id: None, key: name.clone() }),
            },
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

    fn find_by_key(&self, key: &str, id: Option<NodeId>) -> Result<Parent, Problem> {
        let by_either_id = id
            .and_then(|id| self.by_id.get(&id))
            .or(self.by_external_id.get(key))
            .or(self.by_external_id.get(without_decimal_zero(key)));
        match (by_either_id, self.by_name.get(&self.layout.clean_name(key))) {
            (Some(index), _) => Ok(Parent::Entry(*index)),
            (None, Some(by_name)) => by_name.into_parent(key),
            (None, None) => Ok(self.parent_outside(id, key.into())),
        }
    }

    /// A parent that has no row, unless the options say that it means none.
    fn parent_outside(&self, id: Option<NodeId>, key: String) -> Parent {
        match self.layout.options.no_parent.contains(&key) {
            true => Parent::None,
            false => Parent::Outside { id, key },
        }
    }

    /// Finds the entry at this path. In a path of names, a level without a row of its own gets a
    /// new entry.
    fn find_or_add_path(
        &mut self,
        path: &'a [Step<'a>],
        line: Option<usize>,
    ) -> Result<Parent, Problem> {
        let Some((last, above)) = path.split_last() else { return Ok(Parent::None) };
        match (self.by_path.get(path), &self.layout.shape) {
            (Some(found), _) => found.into_parent(&last.text),
            (None, Shape::PathOfIds(separator)) => {
                let key = id_of_path(path, separator).unwrap_or_default();
                // The file has this id, but at another path.
                if let Some(other_line) =
                    self.by_external_id.get(&key).and_then(|&at| self.entries[at].line)
                {
                    let message = Message::PathsDisagree {
                        path: quote(&join_path(path, separator)),
                        line: other_line,
                        id: quote(&key),
                    };
                    return Err(Problem::new(ProblemCode::NotFound, message).with_field("parentId"));
                }
                Ok(self.parent_outside(key.parse().ok(), key))
            }
            (None, _) => {
                let parent = self.find_or_add_path(above, line)?;
                let index = self.add_level(last, line, parent)?;
                self.by_path.insert(path, Match::One(index));
                Ok(Parent::Entry(index))
            }
        }
    }

    fn add_level(
        &mut self,
        step: &Step<'_>,
        line: Option<usize>,
        parent: Parent,
    ) -> Result<usize, Problem> {
        let (index, mut entry) =
            (self.entries.len(), DesiredNode::named(step.text.clone(), line, parent));
        if let Some(id) = step.id {
            if let Some(&other) = self.by_external_id.get(id) {
                let line = self.entries[other].line.unwrap_or_default();
                let message = Message::IdRepeated { id: quote(id), line };
                return Err(Problem::new(ProblemCode::ExternalIdTaken, message));
            }
            self.by_external_id.insert(id.into(), index);
            entry.values.external_id = Some(Some(id.into()));
        }
        self.entries.push(entry);
        Ok(index)
    }
}
