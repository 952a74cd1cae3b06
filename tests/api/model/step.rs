//! One mutation request, which may be valid or invalid.

use serde_json::{Value, json};

use super::naive::kind_and_input;
use crate::harness::Org;

#[derive(Clone, Debug)]
pub struct Step {
    /// One of [`super::STEP_KINDS`].
    pub kind: &'static str,
    /// `ChangeInput`s, or just `{ revert: { revision } }`.
    pub changes: Vec<Value>,
    /// Whether to send it as `changesApply` instead of a single-change mutation.
    pub batch: bool,
    pub dry_run: bool,
    pub expected_revision: Option<i64>,
}

impl Step {
    pub fn revert(revision: i64) -> Self {
        let changes = vec![json!({ "revert": { "revision": revision } })];
        Self { kind: "revert", changes, batch: false, dry_run: false, expected_revision: None }
    }

    /// Sends the step as the operator, and returns the selected fields of its `ChangePayload`.
    #[track_caller]
    pub fn send(&self, org: &Org, selection: &str) -> Value {
        let (id, revision) = (json!(org.id), json!(self.expected_revision));
        let (kind, input) = kind_and_input(&self.changes[0]);
        let (input_type, call) = match kind {
            _ if self.batch => (
                "[ChangeInput!]",
                format!("changesApply(organizationId: {id}, expectedRevision: {revision}, changes"),
            ),
            "create" => ("NodeCreateInput", format!("nodeCreate(organizationId: {id}, input")),
            "update" => ("NodeUpdateInput", "nodeUpdate(input".into()),
            "move" => ("NodeMoveInput", "nodeMove(input".into()),
            "archive" => ("NodeRefInput", "nodeArchive(input".into()),
            "delete" => ("NodeRefInput", "nodeDelete(input".into()),
            "merge" => ("NodeMergeInput", "nodeMerge(input".into()),
            "revert" => ("Int", format!("revisionRevert(organizationId: {id}, revision")),
            _ => ("ChildrenReorderInput", "childrenReorder(input".into()),
        };
        let query = format!(
            "mutation($input: {input_type}!, $dryRun: Boolean!) {{
                payload: {call}: $input, dryRun: $dryRun) {{ {selection} }}
            }}"
        );
        let input = if self.batch {
            json!(self.changes)
        } else {
            input.get("revision").unwrap_or(input).clone()
        };
        let variables = json!({ "input": input, "dryRun": self.dry_run });
        org.operator.data(&query, variables)["payload"].take()
    }
}
