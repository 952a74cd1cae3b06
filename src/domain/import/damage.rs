//! Compares a file's ids with the stored ones, to find those that a spreadsheet has damaged.

use std::collections::{HashMap, HashSet};

use super::{DesiredNode, DesiredTree, Parent};
use crate::{
    domain::{
        Problem, View, VisibleNode,
        damaged_ids::{self, Originals},
    },
    messages::{Message, quote},
};

/// An id in the file.
struct Use<'a> {
    id: &'a str,
    entry: &'a DesiredNode,
    field: &'static str,
}

pub fn check(
    view: &View,
    desired: &DesiredTree,
    errors: &mut Vec<Problem>,
    warnings: &mut Vec<Problem>,
) {
    let uses = |field, id_of: fn(&DesiredNode) -> Option<&str>| {
        desired
            .entries
            .iter()
            .chain(&desired.conflicting)
            .filter_map(move |entry| Some(Use { id: id_of(entry)?, entry, field }))
    };
    let parents = uses("parentId", |entry| match &entry.parent {
        Parent::Outside { key, .. } => Some(key),
        _ => None,
    });
    let external_ids = uses("externalId", DesiredNode::external_id).chain(parents).collect();
    let bufdir_ids = uses("bufdirUnitId", DesiredNode::bufdir_unit_id).collect();
    let mut check = Check { view, errors, warnings };
    check.compare(external_ids, |node| node.external_id());
    check.compare(bufdir_ids, |node| node.bufdir_unit_id());
}

struct Check<'a, 'p> {
    view: &'a View,
    errors: &'p mut Vec<Problem>,
    warnings: &'p mut Vec<Problem>,
}

impl<'a> Check<'a, '_> {
    fn compare(&mut self, uses: Vec<Use<'_>>, id_of: impl Fn(&VisibleNode<'a>) -> Option<&'a str>) {
        if uses.is_empty() {
            return;
        }
        let names: HashMap<_, _> =
            self.view.nodes().filter_map(|node| Some((id_of(&node)?, node.name()))).collect();
        let in_file: HashSet<_> = uses.iter().map(|used| used.id).collect();
        let lacking = || names.keys().copied().filter(|id| !in_file.contains(id));
        let originals = Originals::new(lacking());
        let mut is_warned = false;
        for &Use { id, entry, field } in &uses {
            let has_name_of = |stored: &str| names.get(stored) == Some(&entry.name());
            let by_day_number =
                || originals.find_by_day_number(id).filter(|found| has_name_of(found.original));
            // Where both `0301` and `301` are stored, only the name tells which is meant.
            let found = originals.find(id).or_else(by_day_number).filter(|found| {
                !names.contains_key(id) || has_name_of(found.original) && !has_name_of(id)
            });
            let problem = |message| Problem::invalid(field, message).with_line(entry.line);
            if let Some(found) = found {
                self.errors.push(problem(found.message(id)));
            } else if !is_warned
                && !names.contains_key(id)
                && damaged_ids::evident_damage(id).is_some()
            {
                self.warnings.push(problem(Message::IdLooksDamaged { id: quote(id) }));
                is_warned = true;
            }
        }
        if self.errors.is_empty() {
            self.warn_of_damaged_stored_ids(&uses, &names, lacking());
        }
    }

    /// The first file may have been the damaged one.
    fn warn_of_damaged_stored_ids(
        &mut self,
        uses: &[Use<'_>],
        names: &HashMap<&str, &str>,
        lacking: impl Iterator<Item = &'a str>,
    ) {
        let mut lacking = lacking.peekable();
        if lacking.peek().is_none() {
            return;
        }
        let new: HashMap<_, _> = uses
            .iter()
            .filter(|used| !names.contains_key(used.id))
            .map(|used| (used.id, used))
            .collect();
        let originals = Originals::new(new.keys().copied());
        for stored in lacking {
            if let Some(used) = originals.find(stored).map(|found| new[found.original])
                && used.entry.name() == names[stored]
            {
                let message =
                    Message::StoredIdLooksDamaged { id: quote(used.id), stored: quote(stored) };
                self.warnings
                    .push(Problem::invalid(used.field, message).with_line(used.entry.line));
            }
        }
    }
}
