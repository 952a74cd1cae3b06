//! What each kind of change does to a draft.

use std::collections::HashSet;

use super::{Draft, Edit};
use crate::{
    domain::{
        Change, Fields, Node, NodeId, Patch, Permission, Problem, ProblemCode, Target, rules,
    },
    messages::Message,
};

impl Draft<'_> {
    pub(super) fn apply(&mut self, index: usize, change: &Change) {
        let outcome = match change {
            Change::Create { id, parent, values } => self.create(index, *id, *parent, values),
            Change::Update { target, values } => self
                .authorize_target(*target, "id")
                .map(|()| self.set_values(index, target.id, values)),
            Change::Move { target, parent, sort_order } => {
                self.move_node(index, *target, *parent, *sort_order)
            }
            Change::Delete { target } => self.delete(index, *target),
            Change::Reorder { parent, children } => self.reorder(*parent, children),
            Change::Merge { target, into } => self.merge(index, *target, *into),
            Change::Restore { deleted, values } => self.restore(index, deleted, values),
            Change::RestoreAffiliation { id, other } => {
                self.authorize_target((*id).into(), "id").map(|()| {
                    self.set_affiliation(index, *id, Some(*other));
                    Vec::new()
                })
            }
            Change::Repair { id } => self.authorize_target((*id).into(), "id").map(|()| {
                self.repair(*id);
                Vec::new()
            }),
            Change::EraseMetadata { id, keys } => self.erase_metadata(*id, keys),
            Change::Malformed(problems) => Ok(problems.clone()),
        };
        let problems = outcome.unwrap_or_else(|problem| vec![problem]).into_iter();
        self.result.errors.extend(
            problems.map(|problem| Problem { node_id: change.node(), ..problem }.with_index(index)),
        );
    }

    /// A node with an invalid value or parent is still added to the draft, so that later changes
    /// which refer to it do not also fail as "not found".
    fn create(
        &mut self,
        index: usize,
        id: NodeId,
        parent: Option<NodeId>,
        values: &Patch,
    ) -> Result<Vec<Problem>, Problem> {
        let in_use = self.edits.contains_key(&id)
            || self.base.get(id).is_some()
            || self.context.taken_ids.contains(&id);
        if in_use {
            let message = Message::IdTaken { id: id.0 };
            let taken = Problem::new(ProblemCode::IdTaken, message).with_field("id");
            return if self.is_repeated_create(id, parent, values) {
                Ok(Vec::new())
            } else {
                Err(taken)
            };
        }
        let now = self.context.now;
        let node = Node {
            id,
            parent_id: None,
            fields: Fields::default(),
            path: String::new(),
            depth: 0,
            version: 1,
            created_at: now,
            updated_at: now,
            created_by: self.context.actor,
        };
        self.edits.insert(id, Edit::new(node));
        let mut problems = self.set_values(index, id, values);
        match self.authorize_parent(parent) {
            Ok(()) => self.set_parent(index, id, parent),
            Err(problem) => {
                problems.push(problem);
                // Making the node its own parent detaches it from the tree, so that no later check
                // can reveal anything about the refused parent. `parent_set_by` stays `None`, so no
                // cycle is reported.
                self.edits[&id].node.parent_id = Some(id);
            }
        }
        Ok(problems)
    }

    fn restore(
        &mut self,
        index: usize,
        deleted: &Node,
        values: &Patch,
    ) -> Result<Vec<Problem>, Problem> {
        let is_new = self.node(deleted.id).is_none();
        let problems = self.create(index, deleted.id, deleted.parent_id, values)?;
        if let Some(Edit { node, .. }) = self.edits.get_mut(&deleted.id).filter(|_| is_new) {
            (node.created_at, node.created_by) = (deleted.created_at, deleted.created_by);
            node.version = deleted.version.saturating_add(1);
        }
        Ok(problems)
    }

    /// Whether the node already exists with exactly these values, as after a retry.
    fn is_repeated_create(&self, id: NodeId, parent: Option<NodeId>, values: &Patch) -> bool {
        let mut fields = Fields::default();
        values.apply(&mut fields).is_empty()
            && self.authorize_target(id.into(), "id").is_ok()
            && self.authorize_affiliation(fields.affiliation_id).is_ok()
            && self.node(id).is_some_and(|node| node.parent_id == parent && node.fields == fields)
    }

    pub(super) fn set_values(&mut self, index: usize, id: NodeId, values: &Patch) -> Vec<Problem> {
        if let Some(Err(warning)) = values.sort_order.map(rules::sort_order_non_negative) {
            self.result.warnings.push(warning.with_node(id).with_index(index));
        }
        let Some(edit) = self.edit(id) else { return Vec::new() };
        let old_affiliation = edit.node.fields.affiliation_id;
        let mut problems = values.apply(&mut edit.node.fields);
        // It is set below, once it is authorized.
        edit.node.fields.affiliation_id = old_affiliation;
        let valid = |field| problems.iter().all(|problem| problem.field != Some(field));
        edit.name_change = values.name.as_ref().map(|_| index).or(edit.name_change);
        edit.status_change = values.status.map(|_| index).or(edit.status_change);
        if values.external_id.is_some() {
            edit.external_id_change = valid("externalId").then_some(index);
        }
        if values.bufdir_unit_id.is_some() {
            edit.bufdir_unit_id_change = valid("bufdirUnitId").then_some(index);
        }
        if let Some(other) = values.affiliation_id {
            let authorized = self.authorize_affiliation(other);
            problems.extend(authorized.map(|()| self.set_affiliation(index, id, other)).err());
        }
        problems
    }

    fn move_node(
        &mut self,
        index: usize,
        target: Target,
        parent: Option<NodeId>,
        sort_order: Option<i32>,
    ) -> Result<Vec<Problem>, Problem> {
        self.authorize_target(target, "id")?;
        self.authorize_removal(Permission::Move, target.id)?;
        self.authorize_parent(parent)?;
        self.set_parent(index, target.id, parent);
        Ok(self.set_values(index, target.id, &Patch { sort_order, ..Patch::default() }))
    }

    pub(super) fn set_parent(&mut self, index: usize, id: NodeId, parent: Option<NodeId>) {
        if let Some(edit) = self.edit(id) {
            (edit.node.parent_id, edit.parent_change) = (parent, Some(index));
        }
        if let Some(parent) = parent {
            self.added_children.entry(parent).or_default().insert(id);
        }
    }

    fn delete(&mut self, index: usize, target: Target) -> Result<Vec<Problem>, Problem> {
        self.authorize_target(target, "id")?;
        self.authorize_removal(Permission::Delete, target.id)?;
        if let Some(edit) = self.edit(target.id) {
            edit.delete_change = Some(index);
        }
        Ok(Vec::new())
    }

    fn reorder(&mut self, parent: NodeId, order: &[NodeId]) -> Result<Vec<Problem>, Problem> {
        self.authorize_target(parent.into(), "parentId")?;
        let children = self.children(parent);
        let mut listed = HashSet::new();
        let count = children.len();
        let mistake = match order.iter().find(|&id| !children.contains(id) || !listed.insert(*id)) {
            Some(id) if children.contains(id) => {
                Some(Message::ChildListedTwice { id: id.0, count })
            }
            Some(id) => Some(Message::NotAChild { id: id.0, count }),
            None => {
                let missing = children.iter().find(|id| !listed.contains(id));
                missing.map(|id| Message::ChildNotListed { id: id.0, count })
            }
        };
        if let Some(message) = mistake {
            return Err(Problem::invalid("childIds", message));
        }
        for (&id, position) in order.iter().zip(0..) {
            if let Some(edit) = self.edit(id) {
                edit.node.fields.sort_order = position;
            }
        }
        Ok(Vec::new())
    }

    fn erase_metadata(
        &mut self,
        id: NodeId,
        keys: &HashSet<String>,
    ) -> Result<Vec<Problem>, Problem> {
        self.authorize_target(id.into(), "id")?;
        if let Some(edit) = self.edit(id)
            && let Some(erased) = edit.node.without_metadata_keys(keys)
        {
            edit.node = erased;
        }
        Ok(Vec::new())
    }

    fn repair(&mut self, id: NodeId) {
        let position = crate::domain::integrity::position_resolver(self.base).resolve(id);
        self.set_position(id, &position);
    }
}
