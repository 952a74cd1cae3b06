//! Merges one node of a draft into another.

use super::Draft;
use crate::{
    domain::{Denied, NodeId, NodeStatus, Patch, Permission, Problem, ProblemCode, Target},
    messages::Message,
};

impl Draft<'_> {
    pub(super) fn merge(
        &mut self,
        index: usize,
        target: Target,
        into: NodeId,
    ) -> Result<Vec<Problem>, Problem> {
        let id = target.id;
        self.authorize_target(target, "id")?;
        self.authorize_removal(Permission::Move, id)?;
        self.authorize_target(into.into(), "intoId")?;
        let (Some(node), Some(successor)) = (self.node(id), self.node(into)) else {
            return Ok(Vec::new());
        };
        if self.is_at_or_below(into, id) {
            let message = Message::MergeIntoOwnSubtree { node: node.quoted() };
            return Err(
                Problem::new(ProblemCode::NoCircularReference, message).with_field("intoId")
            );
        }
        let affiliates = self.affiliates(id);
        if affiliates.iter().any(|&id| self.authorize_target(id.into(), "id").is_err()) {
            return Err(
                Denied(Message::MergeWithOtherAffiliates { node: node.quoted() }).with_field("id")
            );
        }
        let bufdir_unit_id = node.fields.bufdir_unit_id.as_deref().map(String::from);
        let passed_on = bufdir_unit_id.filter(|_| successor.fields.bufdir_unit_id.is_none());

        self.children(id)
            .into_iter()
            .chain([id])
            .for_each(|moved| self.set_parent(index, moved, Some(into)));
        affiliates
            .into_iter()
            .for_each(|affiliate| self.set_affiliation(index, affiliate, Some(into)));
        let archived = Patch {
            status: Some(NodeStatus::Archived),
            bufdir_unit_id: Some(None),
            ..Patch::default()
        };
        let mut problems = self.set_values(index, id, &archived);
        if passed_on.is_some() {
            problems.extend(self.set_values(
                index,
                into,
                &Patch { bufdir_unit_id: Some(passed_on), ..Patch::default() },
            ));
        }
        self.merges.insert(index, (id, into));
        Ok(problems)
    }

    /// The input of a merge names the new parent, and the new affiliation, as `intoId`.
    pub(super) fn name_field_of_merge(&self, problem: &mut Problem) {
        if matches!(problem.field, Some("parentId" | "affiliationId"))
            && problem.index.is_some_and(|index| self.merges.contains_key(&index))
        {
            problem.field = Some("intoId");
        }
    }
}
