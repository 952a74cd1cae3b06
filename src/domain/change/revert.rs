//! The changes that take back one revision, and keep what has been done since.
//!
//! Values are compared, and not versions. So the latest of several revisions can be taken back, and
//! then the one before it.

use std::{collections::HashSet, sync::Arc};

use super::Change;
use crate::{
    domain::{
        Denied, Node, NodeId, Patch, Permission, Problem, ProblemCode, Tree, UserId, View,
        events::{EventState, Transition},
    },
    messages::Message,
};

pub struct RevertContext<'a> {
    pub revision: i32,
    /// Today's tree, and the caller's view of it.
    pub tree: &'a Tree,
    pub view: &'a View,
    /// Whether the caller made the revision. She may then put back an affiliation with a hidden node.
    pub is_own: bool,
    /// The nodes that have a grant, a key or an open invitation.
    pub with_access: HashSet<NodeId>,
    /// Those who made the nodes that the revision deleted, as far as they still have a user.
    pub known_makers: HashSet<UserId>,
}

pub struct Revert {
    pub changes: Vec<Change>,
    pub warning: Option<Problem>,
}

/// `transitions` are all the revision's. The changes still have to pass as a batch.
pub fn plan(
    transitions: &[&Transition],
    context: &RevertContext<'_>,
) -> Result<Revert, Vec<Problem>> {
    check_readable(transitions, context).map_err(|problem| vec![problem])?;
    let deleted = transitions.iter().filter(|transition| transition.after.is_none());
    let mut planner = Planner {
        context,
        deleted: deleted.map(|transition| transition.id).collect(),
        changes: Vec::new(),
        problems: Vec::new(),
        has_skipped: false,
    };
    for Transition { id, before, after, .. } in transitions {
        let planned = match (before, after) {
            (Some(before), Some(after)) => planner.put_back_values(&before.node, &after.node),
            (Some(before), None) => planner.restore(&before.node),
            (None, Some(after)) => planner.delete(&after.node),
            (None, None) => Ok(()),
        };
        planner.problems.extend(planned.err().map(|problem| problem.with_node(*id)));
    }
    let Planner { changes, problems, has_skipped, .. } = planner;
    if !problems.is_empty() {
        return Err(problems);
    }
    if changes.is_empty() && has_skipped {
        let message = Message::RevertedAlready { revision: context.revision };
        return Err(vec![Problem::new(ProblemCode::Stale, message).with_field("revision")]);
    }
    Ok(Revert { warning: warn_of_grants(&changes), changes })
}

/// A revision that is wholly hidden looks like one that changed no node.
fn check_readable(transitions: &[&Transition], context: &RevertContext<'_>) -> Result<(), Problem> {
    let (scope, revision) = (context.view.rights().history_scope(), context.revision);
    let sides = || {
        let all = transitions.iter().flat_map(|transition| {
            [(&transition.before, revision - 1), (&transition.after, revision)]
        });
        all.filter_map(|(state, at): (&Option<EventState>, _)| {
            Some(scope.shows(&state.as_ref()?.lineage, at))
        })
    };
    if !sides().any(|is_shown| is_shown) {
        Err(Problem::not_found("revision", Message::NothingToRevert { revision }))
    } else if !sides().all(|is_shown| is_shown) {
        Err(Denied(Message::RevertOutsideScope { revision }).with_field("revision"))
    } else {
        Ok(())
    }
}

struct Planner<'a> {
    context: &'a RevertContext<'a>,
    /// The nodes that the revision deleted.
    deleted: HashSet<NodeId>,
    changes: Vec<Change>,
    problems: Vec<Problem>,
    /// Whether something that the revision did has been taken back already.
    has_skipped: bool,
}

impl<'a> Planner<'a> {
    fn put_back_values(&mut self, before: &Node, after: &Node) -> Result<(), Problem> {
        let mut fields = before.differing_choices(after);
        if fields.is_empty() {
            return Ok(());
        }
        let today = self.find_today(after)?;
        let not_yet_back = before.differing_choices(today);
        self.has_skipped |= fields.iter().any(|field| !not_yet_back.contains(field));
        fields.retain(|field| not_yet_back.contains(field));
        let changed_since = after.differing_choices(today).into_iter();
        if self.report_stale(today, changed_since.filter(|field| fields.contains(field))) {
            return Ok(());
        }
        let target = before.id.into();
        if fields.contains(&"parentId") {
            self.check_parent(before)?;
            self.changes.push(Change::Move { target, parent: before.parent_id, sort_order: None });
        }
        let values = Patch::from_fields(&before.fields, |field| fields.contains(&field))?;
        if values == Patch::default() {
            return Ok(());
        }
        self.add_with_affiliation(before, values, |values| Change::Update { target, values })
    }

    fn restore(&mut self, before: &Arc<Node>) -> Result<(), Problem> {
        if self.context.view.has_in_scope(before.id) {
            let today = self.find_today(before)?;
            self.has_skipped = true;
            self.report_stale(today, before.differing_choices(today));
            return Ok(());
        }
        self.check_parent(before)?;
        let created_by = before.created_by.filter(|id| self.context.known_makers.contains(id));
        let deleted = Arc::new(Node { created_by, ..Node::clone(before) });
        let values = Patch::from_fields(&before.fields, |_| true)?;
        self.add_with_affiliation(before, values, |values| Change::Restore { deleted, values })
    }

    fn delete(&mut self, created: &Node) -> Result<(), Problem> {
        if self.context.tree.get(created.id).is_none() {
            self.has_skipped = true;
            return Ok(());
        }
        let today = self.find_today(created)?;
        self.report_stale(today, created.differing_choices(today));
        if self.context.with_access.contains(&today.id) {
            return Err(Problem::new(
                ProblemCode::Stale,
                Message::AccessGivenSince { node: today.quoted() },
            ));
        }
        self.changes.push(Change::Delete { target: today.id.into() });
        Ok(())
    }

    /// The node as it is, if the caller may change it. One that is hidden looks like one that is gone.
    fn find_today(&self, then: &Node) -> Result<&'a Node, Problem> {
        let RevertContext { view, revision, .. } = *self.context;
        let Some(today) = view.get(then.id).and_then(|node| node.stored_values()) else {
            return Err(Problem::new(
                ProblemCode::Stale,
                Message::GoneSinceRevision { node: then.quoted(), revision },
            ));
        };
        view.require(Permission::Update, Some(then.id))?;
        Ok(today)
    }

    /// Tells whether there were any such fields.
    fn report_stale(
        &mut self,
        today: &Node,
        fields: impl IntoIterator<Item = &'static str>,
    ) -> bool {
        let (count, revision) = (self.problems.len(), self.context.revision);
        self.problems.extend(fields.into_iter().map(|field| {
            let message = Message::ChangedSinceRevision {
                node: today.quoted(),
                field: Message::NodeField { field }.into(),
                revision,
            };
            Problem::new(ProblemCode::Stale, message).with_field(field).with_node(today.id)
        }));
        self.problems.len() > count
    }

    /// Whether the caller sees the node, or this revert brings it back.
    fn will_see(&self, id: NodeId) -> bool {
        self.deleted.contains(&id) || self.context.view.get(id).is_some()
    }

    fn check_parent(&self, before: &Node) -> Result<(), Problem> {
        match before.parent_id.is_none_or(|id| self.will_see(id)) {
            true => Ok(()),
            false => Err(Problem::not_found(
                "parentId",
                Message::FormerParentGone { node: before.quoted() },
            )),
        }
    }

    /// Adds the change that sets the values. An affiliation with a hidden node takes one of its own.
    fn add_with_affiliation(
        &mut self,
        before: &Node,
        mut values: Patch,
        to_change: impl FnOnce(Patch) -> Change,
    ) -> Result<(), Problem> {
        let hidden = values
            .affiliation_id
            .take_if(|other| other.is_some_and(|id| !self.will_see(id)))
            .flatten();
        if hidden.is_some_and(|id| !self.context.is_own || self.context.tree.get(id).is_none()) {
            return Err(Problem::not_found(
                "affiliationId",
                Message::AffiliationNotRestorable { node: before.quoted() },
            ));
        }
        self.changes.push(to_change(values));
        self.changes
            .extend(hidden.map(|other| Change::RestoreAffiliation { id: before.id, other }));
        Ok(())
    }
}

fn warn_of_grants(changes: &[Change]) -> Option<Problem> {
    let restored = changes.iter().filter_map(|change| match change {
        Change::Restore { deleted, .. } => Some(deleted),
        _ => None,
    });
    let first = restored.clone().next()?.id;
    let nodes = Message::first_few(restored.map(|node| node.quoted()));
    Some(
        Problem::new(ProblemCode::GrantsDeleted, Message::GrantsNotRestored { nodes })
            .with_node(first),
    )
}
