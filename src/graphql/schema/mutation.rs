//! The root of all mutations.

use async_graphql::{Context, ID, Object};

use super::{
    Nullable,
    access::{
        erasure::{self, ErasurePayload},
        grants::{self, GrantCreateInput, GrantPayload},
        invitations::{
            self, InvitationCreateInput, InvitationPayload, InvitationsCreateInput,
            InvitationsPayload,
        },
        keys::{self, ApiKeyCreateInput, ApiKeyPayload},
    },
    activity::record::{ActivitiesPayload, ActivityInput, parse_activities, write_activities},
    change::{
        apply::{apply_batch, apply_one_change, revert_revision},
        inputs::{
            ChangeInput, ChildrenReorderInput, NodeCreateInput, NodeMergeInput, NodeMoveInput,
            NodeRefInput, NodeUpdateInput, parse_input_id,
        },
        payloads::ChangePayload,
    },
    organizations::{self, OrganizationCreateInput, OrganizationPayload, OrganizationUpdateInput},
    periods::close::{PeriodPayload, close_period, reopen_period},
    plans::write::{self as plans, PlanInput, PlanPayload},
    scalars::Date,
    webhooks::write::{
        self as webhooks, WebhookCreateInput, WebhookPayload, WebhookTestPayload,
        WebhookUpdateInput,
    },
};
use crate::{
    domain::Change,
    graphql::execution::context::request,
    service::{
        Batch, DeleteActivities, GrantOutcome, Lookup, Refusable, RevertRevision, Revoke,
        WebhookChange,
    },
};

pub struct Mutation;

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

    /// Deletes a node without children, affiliates or activities, and the grants that are scoped to it.
    async fn node_delete(
        &self,
        ctx: &Context<'_>,
        input: NodeRefInput,
        #[graphql(desc = "As in `changesApply`.")] reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(apply_one_change(ctx, None, ChangeInput::Delete(input), reason, dry_run).await)
    }

    /// Needs MOVE on the node, and UPDATE on `intoId` and on each of the node's affiliates. Grants stay on
    /// the merged node, and GRANTS_MOVED says whose they are.
    async fn node_merge(
        &self,
        ctx: &Context<'_>,
        input: NodeMergeInput,
        #[graphql(desc = "As in `changesApply`.")] reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(apply_one_change(ctx, None, ChangeInput::Merge(input), reason, dry_run).await)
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
        let batch = Batch { changes, expected_revision, written_on: None, reason, dry_run };
        Some(apply_batch(ctx, lookup, batch).await.map(ChangePayload::from))
    }

    /// A new revision that takes back what one revision did to nodes, and keeps all that others did. STALE,
    /// with each node and field, where a value that it would restore has been changed since. The caller
    /// must be able to read all the revision's events, and to make every change.
    async fn revision_revert(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        revision: i32,
        #[graphql(desc = "As in `changesApply`. Left out, it is `Revert of revision N`.")]
        reason: Option<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(
            revert_revision(ctx, &organization_id, RevertRevision { revision, reason, dry_run })
                .await,
        )
    }

    /// ORG_ADMIN. Creates a plan, or with `id` replaces one. Changes that a dry run refuses now are refused.
    async fn plan_save(&self, ctx: &Context<'_>, input: PlanInput) -> Nullable<PlanPayload> {
        Some(plans::save_plan(ctx, input).await)
    }

    /// Applies a plan now, with the caller's rights. STALE where a field that it sets has been changed since
    /// it was saved. A refusal leaves the plan as it was.
    async fn plan_apply(
        &self,
        ctx: &Context<'_>,
        id: ID,
        #[graphql(
            desc = "The plan's, so that one that has been replaced meanwhile is not applied."
        )]
        expected_version: Option<i32>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ChangePayload> {
        Some(plans::apply_plan(ctx, &id, expected_version, dry_run).await)
    }

    /// What an applied plan has done to the tree stays.
    async fn plan_delete(&self, ctx: &Context<'_>, id: ID) -> Nullable<PlanPayload> {
        Some(plans::delete_plan(ctx, &id).await)
    }

    /// Every role but PEER_MENTOR. Whole or not at all. `source` names the sending system. An
    /// `externalId` that this source has sent before replaces that activity, so a retry counts once.
    async fn activities_record(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        source: String,
        activities: Vec<ActivityInput>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ActivitiesPayload> {
        let (length, record) = (activities.len(), parse_activities(source, activities, dry_run));
        Some(write_activities(ctx, organization_id, length, record).await)
    }

    /// Every role but PEER_MENTOR. Ids that are not there, or not in scope, are skipped. One in a closed
    /// period refuses them all.
    async fn activities_delete(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        source: String,
        external_ids: Vec<String>,
        #[graphql(default)] dry_run: bool,
    ) -> Nullable<ActivitiesPayload> {
        let (length, delete) =
            (external_ids.len(), DeleteActivities { source, external_ids, dry_run });
        Some(write_activities(ctx, organization_id, length, delete).await)
    }

    /// Unscoped ORG_ADMIN. Keeps the period's figures, and refuses any later change to its activities.
    /// `revision` is the tree to report on; left out, the current one. Closed periods do not overlap.
    async fn period_close(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        from: Date,
        to: Date,
        revision: Option<i32>,
    ) -> Nullable<PeriodPayload> {
        Some(close_period(ctx, &organization_id, (from, to), revision).await)
    }

    /// Unscoped ORG_ADMIN. Its activities can be changed again. The closing and its report are kept.
    /// Everyone who can list `periods` can read the reason.
    async fn period_reopen(
        &self,
        ctx: &Context<'_>,
        id: ID,
        reason: String,
    ) -> Nullable<PeriodPayload> {
        Some(reopen_period(ctx, &id, reason).await)
    }

    /// Operators only.
    async fn organization_create(
        &self,
        ctx: &Context<'_>,
        input: OrganizationCreateInput,
    ) -> Nullable<OrganizationPayload> {
        Some(organizations::create_organization(ctx, input).await)
    }

    /// Unscoped ORG_ADMIN.
    async fn organization_update(
        &self,
        ctx: &Context<'_>,
        input: OrganizationUpdateInput,
    ) -> Nullable<OrganizationPayload> {
        Some(organizations::update_organization(ctx, input).await)
    }

    /// ORG_ADMIN, within its own scope. The grant lasts no longer than the caller's own, and shows no
    /// more of the past. One that the subject already has, with the same `expiresAt` and `historyFrom`,
    /// is returned as it is.
    async fn grant_create(
        &self,
        ctx: &Context<'_>,
        input: GrantCreateInput,
    ) -> Nullable<GrantPayload> {
        Some(grants::create_grant(ctx, input).await)
    }

    /// ORG_ADMIN, within its own scope. It holds from the next request on. Only an operator may revoke
    /// the last ORG_ADMIN grant on the whole organization that does not expire.
    async fn grant_delete(&self, ctx: &Context<'_>, id: ID) -> Nullable<GrantPayload> {
        Some(grants::revoke(ctx, &id, Revoke::Grant).await.map(GrantPayload))
    }

    /// ORG_ADMIN, within its own scope. The secret is shown this once. The invitation is void once the
    /// caller could not give its grant.
    async fn invitation_create(
        &self,
        ctx: &Context<'_>,
        input: InvitationCreateInput,
    ) -> Nullable<InvitationPayload> {
        Some(invitations::create_invitation(ctx, input).await)
    }

    /// As `invitationCreate`, for many nodes. Whole or not at all.
    async fn invitations_create(
        &self,
        ctx: &Context<'_>,
        input: InvitationsCreateInput,
    ) -> Nullable<InvitationsPayload> {
        Some(invitations::create_invitations(ctx, input).await)
    }

    /// Any signed-in user, who gets the grant. A secret that is unknown, used, revoked or expired is
    /// NOT_FOUND; only the user who accepted it may send it again, and gets the same grant.
    async fn invitation_accept(&self, ctx: &Context<'_>, secret: String) -> Nullable<GrantPayload> {
        let rows = |outcome: &Refusable<GrantOutcome>| {
            outcome.as_ref().map_or(0, |outcome| outcome.rows_read)
        };
        let accepted =
            request(ctx).write(|service, caller| service.accept_invitation(caller, &secret), rows);
        Some(accepted.await.map(GrantPayload))
    }

    /// ORG_ADMIN, within its own scope.
    async fn invitation_revoke(&self, ctx: &Context<'_>, id: ID) -> Nullable<InvitationPayload> {
        Some(invitations::revoke_invitation(ctx, &id).await)
    }

    /// ORG_ADMIN, within its own scope. The secret is a bearer token, and is shown this once. The key
    /// has the limits of a grant from the caller, and can never manage access.
    async fn api_key_create(
        &self,
        ctx: &Context<'_>,
        input: ApiKeyCreateInput,
    ) -> Nullable<ApiKeyPayload> {
        Some(keys::create_key(ctx, input).await)
    }

    /// ORG_ADMIN, within its own scope. It holds from the next request on, and ends the key's streams.
    async fn api_key_revoke(&self, ctx: &Context<'_>, id: ID) -> Nullable<ApiKeyPayload> {
        Some(grants::revoke(ctx, &id, Revoke::Key).await.map(ApiKeyPayload::from))
    }

    /// Unscoped ORG_ADMIN whose grant does not expire. The secret is shown this once.
    async fn webhook_create(
        &self,
        ctx: &Context<'_>,
        input: WebhookCreateInput,
    ) -> Nullable<WebhookPayload> {
        Some(webhooks::create_webhook(ctx, input).await)
    }

    /// Unscoped ORG_ADMIN. A new `url` takes a grant that does not expire.
    async fn webhook_update(
        &self,
        ctx: &Context<'_>,
        input: WebhookUpdateInput,
    ) -> Nullable<WebhookPayload> {
        Some(webhooks::update_webhook(ctx, input).await)
    }

    /// Unscoped ORG_ADMIN. The old secret goes on signing beside the new one for 24 hours.
    async fn webhook_rotate_secret(&self, ctx: &Context<'_>, id: ID) -> Nullable<WebhookPayload> {
        Some(webhooks::change_webhook(ctx, &id, WebhookChange::RotateSecret).await)
    }

    /// Unscoped ORG_ADMIN. Posts a signed `{"type": "webhook.test", …}` now, also to a disabled webhook, and
    /// waits for the answer. It changes nothing.
    async fn webhook_test(&self, ctx: &Context<'_>, id: ID) -> Nullable<WebhookTestPayload> {
        Some(webhooks::test_webhook(ctx, &id).await)
    }

    /// Unscoped ORG_ADMIN. A POST that is on its way may still arrive.
    async fn webhook_delete(&self, ctx: &Context<'_>, id: ID) -> Nullable<WebhookPayload> {
        Some(webhooks::change_webhook(ctx, &id, WebhookChange::Delete).await)
    }

    /// Unscoped ORG_ADMIN. Revokes the user's grants in this organization, and puts an anonymous
    /// stand-in wherever it names the user. Revisions and cursors stay valid.
    async fn user_erase(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        user_id: ID,
    ) -> Nullable<ErasurePayload> {
        Some(erasure::erase_user(ctx, &organization_id, &user_id).await)
    }

    /// Unscoped ORG_ADMIN. Takes these top-level metadata keys out of a node and out of all its past
    /// states and plans; without `nodeId`, of every node, deleted ones too.
    async fn metadata_erase(
        &self,
        ctx: &Context<'_>,
        organization_id: ID,
        node_id: Option<ID>,
        keys: Vec<String>,
    ) -> Nullable<ErasurePayload> {
        Some(erasure::erase_metadata(ctx, &organization_id, node_id.as_ref(), keys).await)
    }
}
