//! Makes the batch for a [`DesiredTree`], and traces the batch's problems back to lines of the
//! file.

use std::collections::{HashMap, HashSet};

use uuid::Uuid;

use super::{
    DesiredNode, DesiredTree, Missing,
    affiliations::AffiliationResolver,
    damage,
    matching::{self, Matches},
    parents::ParentResolver,
    values,
};
use crate::{
    domain::{
        Change, NodeId, NodeStatus, NodeType, OrgId, Patch, Permission, Problem, ProblemCode, View,
        VisibleNode, next_sort_order,
        tree::position::{Position, PositionResolver},
    },
    messages::{Message, quote},
};

/// The type of a new node for which neither the file nor an option gives one.
const TYPE_BY_DEPTH: [NodeType; 5] = [
    NodeType::Federation,
    NodeType::NationalAssociation,
    NodeType::Region,
    NodeType::LocalChapter,
    NodeType::Group,
];

#[derive(Default)]
pub struct Plan {
    pub changes: Vec<Change>,
    /// The nodes that the file has an entry for.
    pub listed: HashSet<NodeId>,
    /// For each change, the line that it comes from.
    lines: Vec<Option<usize>>,
    /// The indexes of the changes whose parent is unknown. That is already reported for their line.
    orphans: HashSet<usize>,
    warnings: Vec<Problem>,
    parentless_count: usize,
}

/// `foreign_ids` holds those of the file's ids that other organizations use. New ids are derived from
/// `seed`.
pub fn plan(
    view: &View,
    desired: &DesiredTree,
    org: OrgId,
    foreign_ids: &HashSet<NodeId>,
    seed: Uuid,
) -> Plan {
    let mut plan = Plan { warnings: desired.warnings.clone(), ..Plan::default() };
    let mut errors = desired.errors.clone();
    let new_id = |index: usize| NodeId(Uuid::new_v5(&seed, &index.to_be_bytes()));
    // A placeholder that matches no node.
    let unknown_parent_id = new_id(usize::MAX);
    // Sorted, so that rows which are inserted together are neighbours in the database's indexes.
    let mut new_ids: Vec<_> = (0..desired.entries.len()).map(new_id).collect();
    new_ids.sort_unstable();

    let local_id = |id| if foreign_ids.contains(&id) { matching::derived_id(org, id) } else { id };
    let ids_in_file: Vec<_> = desired.entries.iter().map(|entry| entry.id.map(local_id)).collect();
    if let Some(entry) = desired.entries.iter().find(|entry| entry.id.map(local_id) != entry.id) {
        let message = Message::IdsDerived;
        let warning = Problem::new(ProblemCode::IdTaken, message).with_field("id");
        plan.warnings.push(warning.with_line(entry.line));
    }

    let Matches { nodes: matches, errors: unmatched, warnings } =
        matching::match_nodes(view, org, desired, &ids_in_file);
    errors.extend(unmatched);
    plan.warnings.extend(warnings);
    if !desired.policy.accepts_damaged_ids {
        damage::check(view, desired, &mut errors, &mut plan.warnings);
    }
    let id_of = |index: usize| matches[index].map(|node| node.id()).or(ids_in_file[index]);
    let ids: Vec<_> =
        (0..matches.len()).map(|index| id_of(index).unwrap_or(new_ids[index])).collect();
    plan.listed = ids.iter().copied().collect();
    plan.parentless_count = desired.parentless_count();

    let parents =
        ParentResolver { view, org, desired, ids: &ids, matches: &matches, unknown_parent_id }
            .resolve(&mut errors);
    let parent_of = |id| parents.get(&id).copied().or_else(|| Some(view.get(id)?.parent_id()));

    let affiliations = AffiliationResolver::new(view, org, desired, &ids);
    let mut positions = PositionResolver::new(parent_of);
    let mut next_sort_orders = HashMap::new();
    for (index, entry) in desired.entries.iter().enumerate() {
        let (id, parent) = (ids[index], parents[&ids[index]]);
        let depth = match positions.resolve(id) {
            Position::Rooted { depth, .. } => Some(depth),
            _ => None,
        };
        errors.extend(depth.and_then(|depth| check_depth(desired, entry, depth)));
        if parent == Some(unknown_parent_id) {
            plan.orphans.insert(plan.changes.len());
        }
        // The option `root` creates a root where there is none, and never changes an existing one.
        let is_existing_added_root = desired.added_root == Some(index) && matches[index].is_some();
        if !is_existing_added_root {
            let last_sort_order = *next_sort_orders.entry(parent).or_insert_with(|| {
                next_sort_order(view.children(view.get(parent?)?).map(|child| child.sort_order()))
            });
            let affiliation =
                affiliations.resolve(entry, matches[index]).unwrap_or_else(|problem| {
                    errors.push(problem.with_line(entry.line));
                    None
                });
            let node = PlannedNode {
                id,
                parent,
                affiliation,
                depth,
                last_sort_order,
                existing: matches[index],
            };
            errors.extend(plan.add_changes_for(desired, entry, node).err());
        }
    }
    plan.warnings.extend(warn_of_cleared_bufdir_unit_ids(desired, &matches));
    if desired.policy.missing == Missing::Archive {
        plan.archive_missing(view, parent_of);
    }
    // As changes, they get the batch refused together with all its other problems.
    for problem in errors {
        let line = problem.index;
        plan.push(line, Change::Malformed(vec![problem]));
    }
    plan
}

struct PlannedNode<'a> {
    id: NodeId,
    parent: Option<NodeId>,
    /// As in a `Patch`.
    affiliation: Option<Option<NodeId>>,
    depth: Option<usize>,
    /// What puts it last under its parent, if the stored children have been ordered.
    last_sort_order: Option<i32>,
    existing: Option<VisibleNode<'a>>,
}

impl Plan {
    /// Replaces each problem's index in the batch with its line in the file. Returns the errors,
    /// the warnings, and how many rows fail only because others do.
    pub fn problems_by_line(
        &self,
        errors: Vec<Problem>,
        warnings: Vec<Problem>,
        blocked: &[usize],
    ) -> (Vec<Problem>, Vec<Problem>, usize) {
        let line = |index: usize| self.lines.get(index).copied().flatten();
        let with_line =
            |problem: Problem| Problem { index: problem.index.and_then(line), ..problem };
        let is_reported_already = |problem: &Problem| {
            (problem.code, problem.field) == (ProblemCode::NotFound, Some("parentId"))
                && problem.index.is_some_and(|index| self.orphans.contains(&index))
        };
        let mut errors: Vec<_> = errors
            .into_iter()
            .filter(|problem| !is_reported_already(problem))
            .map(with_line)
            .collect();
        for problem in
            errors.iter_mut().filter(|problem| problem.code == ProblemCode::RootNodeNoParent)
        {
            let (original, count) = (problem.message.clone().into(), self.parentless_count);
            problem.message = Message::SecondRootInFile { problem: original, count };
        }
        let failing: HashSet<_> = errors.iter().filter_map(|problem| problem.index).collect();
        let blocked: HashSet<_> = blocked.iter().filter_map(|&index| line(index)).collect();
        // The file's own warning about a name says more than the batch's.
        let about_name = self.warnings.iter().filter(|warning| warning.field == Some("name"));
        let warned: HashSet<_> = about_name.map(|warning| warning.index).collect();
        let of_batch = warnings.into_iter().map(with_line).filter(|warning| {
            warning.code != ProblemCode::DuplicateName || !warned.contains(&warning.index)
        });
        let warnings = self.warnings.iter().cloned().chain(of_batch);
        (errors, warnings.collect(), blocked.difference(&failing).count())
    }

    fn push(&mut self, line: Option<usize>, change: Change) {
        self.changes.push(change);
        self.lines.push(line);
    }

    fn add_changes_for(
        &mut self,
        desired: &DesiredTree,
        entry: &DesiredNode,
        node: PlannedNode<'_>,
    ) -> Result<(), Problem> {
        let PlannedNode { id, parent, affiliation, depth, last_sort_order, existing } = node;
        let stored = existing.map(values::visible_fields);
        let merged = values::merge_with_stored(entry, stored.as_ref());
        // If merging fails, the node is still planned, so that its children do not also fail.
        let mut values = merged.as_ref().unwrap_or(&entry.values).clone();
        values.affiliation_id = affiliation;
        if let Some((node, stored)) = existing.zip(stored) {
            if node.parent_id() != parent {
                let sort_order = last_sort_order.filter(|_| values.sort_order.is_none());
                self.push(entry.line, Change::Move { target: id.into(), parent, sort_order });
            }
            // If a missing node is archived, a listed one is active, unless the file says otherwise.
            let reactivates = desired.policy.missing == Missing::Archive && !desired.gives_status;
            if reactivates && node.in_scope() && stored.status == NodeStatus::Archived {
                values.status = Some(NodeStatus::Active);
            }
            if values::needs_update(&values, &stored) {
                self.push(entry.line, Change::Update { target: id.into(), values });
            }
        } else {
            let by_depth = depth.and_then(|depth| type_at_depth(&desired.policy.types, depth));
            values.node_type = values.node_type.or(by_depth);
            values.sort_order = values.sort_order.or(last_sort_order);
            self.push(entry.line, Change::Create { id, parent, values });
        }
        merged.map(drop).map_err(|problem| problem.with_line(entry.line))
    }

    /// Archives every node that the caller may update, except the listed ones and the
    /// ancestors that those have after the import.
    fn archive_missing(
        &mut self,
        view: &View,
        parent_of: impl Fn(NodeId) -> Option<Option<NodeId>>,
    ) {
        let mut kept = HashSet::new();
        for &id in &self.listed {
            for id in std::iter::successors(Some(id), |&id| parent_of(id).flatten()) {
                if !kept.insert(id) {
                    break;
                }
            }
        }
        let values = Patch { status: Some(NodeStatus::Archived), ..Patch::default() };
        let may_update = |node: &VisibleNode<'_>| view.allows(Permission::Update, Some(node.id()));
        let (mut active, mut archived) = (0, 0);
        for node in
            view.nodes().filter(|node| node.status() != NodeStatus::Archived).filter(may_update)
        {
            let (is_active, is_missing) =
                (node.status() == NodeStatus::Active, !kept.contains(&node.id()));
            active += usize::from(is_active);
            archived += usize::from(is_active && is_missing);
            if is_missing {
                self.push(
                    None,
                    Change::Update { target: node.id().into(), values: values.clone() },
                );
            }
        }
        if archived * 2 > active {
            let message = Message::MostArchived { archived, active };
            self.warnings.push(Problem::new(ProblemCode::InvalidValue, message));
        }
    }
}

/// An id that the file gives to another node is not lost, and is not counted.
fn warn_of_cleared_bufdir_unit_ids(
    desired: &DesiredTree,
    matches: &[Option<VisibleNode<'_>>],
) -> Option<Problem> {
    let in_file: HashSet<_> =
        desired.entries.iter().filter_map(DesiredNode::bufdir_unit_id).collect();
    let mut cleared = desired.entries.iter().zip(matches).filter(|(entry, node)| {
        let stored = node.and_then(|node| node.bufdir_unit_id());
        entry.values.bufdir_unit_id == Some(None) && stored.is_some_and(|id| !in_file.contains(id))
    });
    let (first, _) = cleared.next()?;
    let message =
        Message::BufdirUnitIdsCleared { count: cleared.count() + 1, first: quote(first.name()) };
    Some(Problem::new(ProblemCode::InvalidValue, message).with_line(first.line))
}

/// Below the last of the given types, the usual ones go on from there.
fn type_at_depth(given: &[NodeType], depth: usize) -> Option<NodeType> {
    let last = given.last().map(|&last| last as usize);
    let usual = TYPE_BY_DEPTH.into_iter().filter(|&usual| Some(usual as usize) > last);
    let all = given.iter().copied().chain(usual).chain(std::iter::repeat(NodeType::Group));
    all.take(TYPE_BY_DEPTH.len()).nth(depth)
}

/// With the option `root`, a file may count depths from its own top rows, so a stated depth may be
/// one less than the real one.
fn check_depth(desired: &DesiredTree, entry: &DesiredNode, actual: usize) -> Option<Problem> {
    let stated = entry.depth?;
    let off_by = actual as i64 - i64::from(stated);
    if off_by == 0 || off_by == 1 && desired.added_root.is_some() {
        return None;
    }
    let message = Message::WrongDepthInFile { stated, actual };
    Some(
        Problem::new(ProblemCode::DepthMatchesParent, message)
            .with_field("depth")
            .with_line(entry.line),
    )
}
