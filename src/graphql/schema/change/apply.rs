//! Sends changes to nodes to the service, as a batch.

use async_graphql::{Context, ID};

use super::{
    inputs::{ChangeInput, parse_input_id},
    payloads::ChangePayload,
};
use crate::{
    domain::{Change, Problem},
    graphql::{execution::context::request, schema::write::write},
    service::{Batch, Lookup, Outcome, Result, RevertRevision},
};

/// Runs one change as a batch. Without `organization`, it is found from the change's node.
pub async fn apply_one_change(
    ctx: &Context<'_>,
    organization: Option<ID>,
    input: ChangeInput,
    reason: Option<String>,
    dry_run: bool,
) -> Result<ChangePayload> {
    let change = Change::from(input);
    let node = change.node();
    let lookup = match (organization, node) {
        (Some(id), Some(_)) => parse_input_id("organizationId", &id).map(Lookup::Id),
        (None, Some(id)) => Ok(Lookup::Node(id)),
        (_, None) => {
            return Ok(ChangePayload { outcome: Outcome::refused(change.into_problems()), node });
        }
    };
    let is_reorder = matches!(change, Change::Reorder { .. });
    let batch = Batch { changes: [change].into(), reason, dry_run, ..Batch::default() };
    let mut outcome = apply_batch(ctx, lookup, batch).await?;
    for problem in outcome.errors.iter_mut().chain(&mut outcome.warnings) {
        problem.index = None;
        if is_reorder && problem.field == Some("id") {
            problem.field = Some("parentId");
        }
    }
    Ok(ChangePayload { outcome, node })
}

pub async fn revert_revision(
    ctx: &Context<'_>,
    organization: &ID,
    revert: RevertRevision,
) -> Result<ChangePayload> {
    let reverted = write(ctx, organization, Ok(revert), Outcome::row_count).await?;
    Ok(reverted.unwrap_or_else(Outcome::refused).into())
}

pub async fn apply_batch(
    ctx: &Context<'_>,
    lookup: std::result::Result<Lookup, Problem>,
    batch: Batch,
) -> Result<Outcome> {
    let request = request(ctx);
    request.budget.check_batch(batch.changes.len())?;
    let lookup = match lookup {
        Ok(lookup) => lookup,
        Err(problem) => return Ok(Outcome::refused(vec![problem])),
    };
    request
        .write(|service, caller| service.change_nodes(caller, lookup, batch), Outcome::row_count)
        .await
}
