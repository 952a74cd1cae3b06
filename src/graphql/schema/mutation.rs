//! The root of all mutations.

use async_graphql::{Context, ID, InputObject, Object};

use super::{
    Nullable,
    activity::record::{ActivitiesPayload, ActivityInput, parse_activities, write_activities},
    change::{
        inputs::{
            ChangeInput, ChildrenReorderInput, NodeCreateInput, NodeMoveInput, NodeRefInput,
            NodeUpdateInput, parse_input_id,
        },
        payloads::{ChangePayload, GrantPayload, OrganizationPayload},
    },
    enums::Role,
};
use crate::{
    domain::{Change, Problem},
    graphql::execution::context::request,
    service::{
        Batch, DeleteActivities, GiveGrant, GrantOutcome, Lookup, NewOrganization, OrgView,
        Outcome, Refusable, Result, UpdateOrganization,
    },
};

pub struct Mutation;

#[derive(InputObject)]
struct OrganizationCreateInput {
    /// `[a-z0-9][a-z0-9-]{0,62}`
    slug: String,
    name: String,
    #[graphql(default = "nb")]
    locale: String,
}

/// A field left out keeps its value.
#[derive(InputObject)]
struct OrganizationUpdateInput {
    id: ID,
    name: Option<String>,
    locale: Option<String>,
}

#[derive(InputObject)]
struct GrantCreateInput {
    organization_id: ID,
    /// The `sub` claim of the user's tokens.
    subject: String,
    role: Role,
    /// Null: the whole organization.
    node_id: Option<ID>,
}

/// Each field is one transaction. A refusal is reported in `userErrors` and changes nothing.
/// With `dryRun` the payload shows what would happen, and nothing is stored.
#[Object]
impl Mutation {
    async fn node_create(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        input: NodeCreateInput,
        #[graphql(desc = "As in `changesApply`.")] reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(
            apply_one_change(
                ctx,
                Some(organization_id),
                ChangeInput::Create(input),
                reason,
                dry_run,
            )
            .await,
        )
    }

    async fn node_update(
        &self,
        ctx: &Context<'_>,
        input: NodeUpdateInput,
        #[graphql(desc = "As in `changesApply`.")] reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(apply_one_change(ctx, None, ChangeInput::Update(input), reason, dry_run).await)
    }

    /// Moves a node with everything under it.
    async fn node_move(
        &self,
        ctx: &Context<'_>,
        input: NodeMoveInput,
        #[graphql(desc = "As in `changesApply`.")] reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(apply_one_change(ctx, None, ChangeInput::Move(input), reason, dry_run).await)
    }

    /// Sets the status to ARCHIVED, which hides the node and all under it, and loses nothing.
    async fn node_archive(
        &self,
        ctx: &Context<'_>,
        input: NodeRefInput,
        #[graphql(desc = "As in `changesApply`.")] reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(apply_one_change(ctx, None, ChangeInput::Archive(input), reason, dry_run).await)
    }

    /// Deletes a node without children or activities, and the grants that are scoped to it.
    async fn node_delete(
        &self,
        ctx: &Context<'_>,
        input: NodeRefInput,
        #[graphql(desc = "As in `changesApply`.")] reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(apply_one_change(ctx, None, ChangeInput::Delete(input), reason, dry_run).await)
    }

    async fn children_reorder(
        &self,
        ctx: &Context<'_>,
        input: ChildrenReorderInput,
        #[graphql(desc = "As in `changesApply`.")] reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(apply_one_change(ctx, None, ChangeInput::Reorder(input), reason, dry_run).await)
    }

    /// A reorganisation, whole or not at all. Changes apply in order, and the rules about the
    /// tree's shape are checked on the result, so a change may name a parent that a later change
    /// creates. `expectedVersion` is compared with the tree before the batch.
    async fn changes_apply(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        changes: Vec<ChangeInput>,
        expected_revision: Option<i32>,
        #[graphql(
            desc = "Kept in the history. Everyone who can read the history of any of the changed nodes can read it, also in another region."
        )]
        reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        let changes = changes.into_iter().map(Change::from).collect();
        let lookup = parse_input_id("organizationId", &organization_id).map(Lookup::Id);
        let outcome =
            apply_batch(ctx, lookup, Batch { changes, expected_revision, reason, dry_run }).await;
        Some(outcome.map(|outcome| ChangePayload { outcome, node: None }))
    }

    /// Every role but PEER_MENTOR. Whole or not at all. `source` names the sending system. An
    /// `externalId` that this source has sent before replaces that activity, so a retry counts once.
    async fn activities_record(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        source: String,
        activities: Vec<ActivityInput>,
    ) -> Nullable<ActivitiesPayload> {
        Some(
            write_activities(
                ctx,
                organization_id,
                activities.len(),
                parse_activities(source, activities),
            )
            .await,
        )
    }

    /// Every role but PEER_MENTOR. Ids that are not there, or not in scope, are skipped.
    async fn activities_delete(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        source: String,
        external_ids: Vec<String>,
    ) -> Nullable<ActivitiesPayload> {
        let length = external_ids.len();
        Some(
            write_activities(
                ctx,
                organization_id,
                length,
                DeleteActivities { source, external_ids },
            )
            .await,
        )
    }

    /// Operators only.
    async fn organization_create(
        &self,
        ctx: &Context<'_>,
        input: OrganizationCreateInput,
    ) -> Nullable<OrganizationPayload> {
        let (request, OrganizationCreateInput { slug, name, locale }) = (request(ctx), input);
        let new = NewOrganization { slug, name, locale };
        let created =
            request.write(|service, caller| service.create_organization(caller, new), |_| 0);
        Some(created.await.map(OrganizationPayload))
    }

    /// Unscoped ORG_ADMIN.
    async fn organization_update(
        &self,
        ctx: &Context<'_>,
        input: OrganizationUpdateInput,
    ) -> Nullable<OrganizationPayload> {
        let (request, OrganizationUpdateInput { id, name, locale }) = (request(ctx), input);
        let operation = UpdateOrganization { name, locale };
        // A new locale sorts the whole tree again.
        let rows = |org: &Refusable<OrgView>| org.as_ref().map_or(0, OrgView::size);
        let update = |id| {
            request.write(
                move |service, caller| service.write(caller, Lookup::Id(id), operation),
                rows,
            )
        };
        Some(run_if_parsed(parse_input_id("id", &id), update).await.map(OrganizationPayload))
    }

    /// ORG_ADMIN, within its own scope. The grant shows no more of the past than the caller can see.
    /// One that the subject already has, with at least as much of the past, is returned as it is.
    async fn grant_create(
        &self,
        ctx: &Context<'_>,
        input: GrantCreateInput,
    ) -> Nullable<GrantPayload> {
        let (request, GrantCreateInput { organization_id, subject, role, node_id }) =
            (request(ctx), input);
        let node = node_id.map(|id| parse_input_id("nodeId", &id)).transpose();
        let ids =
            parse_input_id("organizationId", &organization_id).and_then(|org| Ok((org, node?)));
        let give = |(org, node_id)| {
            let give = GiveGrant { subject, role: role.into(), node_id };
            request.write(
                move |service, caller| service.write(caller, Lookup::Id(org), give),
                grant_rows,
            )
        };
        Some(run_if_parsed(ids, give).await.map(GrantPayload::from))
    }

    /// ORG_ADMIN, within its own scope. It holds from the next request on. Only an operator may revoke
    /// the last ORG_ADMIN grant on the whole organization.
    async fn grant_delete(&self, ctx: &Context<'_>, id: ID) -> Nullable<GrantPayload> {
        let request = request(ctx);
        let revoke =
            |id| request.write(move |service, caller| service.revoke_grant(caller, id), grant_rows);
        Some(run_if_parsed(parse_input_id("id", &id), revoke).await.map(GrantPayload::from))
    }
}

fn grant_rows(outcome: &Refusable<GrantOutcome>) -> usize {
    outcome.as_ref().map_or(0, |outcome| outcome.rows_read)
}

/// Runs `work` on the parsed input. Input that could not be parsed is reported in `userErrors`.
pub async fn run_if_parsed<I, T, Work: Future<Output = Result<Refusable<T>>>>(
    input: std::result::Result<I, Problem>,
    work: impl FnOnce(I) -> Work,
) -> Result<Refusable<T>> {
    match input {
        Ok(input) => work(input).await,
        Err(problem) => Ok(Err(vec![problem])),
    }
}

/// Runs one change as a batch. Without `organization`, it is found from the change's node.
async fn apply_one_change(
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
    let batch = Batch { changes: [change].into(), expected_revision: None, reason, dry_run };
    let mut outcome = apply_batch(ctx, lookup, batch).await?;
    for problem in outcome.errors.iter_mut().chain(&mut outcome.warnings) {
        problem.index = None;
        if is_reorder && problem.field == Some("id") {
            problem.field = Some("parentId");
        }
    }
    Ok(ChangePayload { outcome, node })
}

async fn apply_batch(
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
    let rows = |outcome: &Outcome| outcome.diffs.len();
    request.write(|service, caller| service.change_nodes(caller, lookup, batch), rows).await
}
