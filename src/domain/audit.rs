//! The audit log: what was done in an organization, other than to nodes and activities.

use chrono::{DateTime, SubsecRound, Utc};
use serde_json::{Map, Value};
use strum::{EnumString, IntoStaticStr};
use uuid::Uuid;

use super::{
    Grant, HistoryScope, Invitation, NodeId, Role, ScopedRole, Tree, UserId, format_instant,
    periods::ClosedPeriod, plans::SavedPlan, webhooks::Webhook,
};

/// Stored as words in `snake_case`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum AuditAction {
    GrantCreated,
    GrantDeleted,
    InvitationCreated,
    InvitationRevoked,
    ApiKeyCreated,
    ApiKeyRevoked,
    UserErased,
    MetadataErased,
    PeriodClosed,
    PeriodReopened,
    PlanSaved,
    PlanDeleted,
    PlanApplied,
    PlanFailed,
    WebhookCreated,
    WebhookUpdated,
    WebhookSecretRotated,
    WebhookDeleted,
    WebhookDisabled,
}

/// How something came about, where the actor did not ask for just that. Stored as words in
/// `snake_case`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Cause {
    Command,
    Sql,
    /// SQL gave a user another subject, and so passed her grants to someone else.
    SubjectChanged,
    Expiry,
    Invitation,
    NodeDeleted,
    /// An invitation's maker could no longer give its grant.
    MakerLostAccess,
    /// An invitation was accepted by someone who had its grant already.
    AlreadyGranted,
    Erasure,
    /// A plan's time had come.
    Schedule,
    /// A webhook's receiver answered 410.
    Gone,
    /// A webhook had failed for three days.
    KeptFailing,
}

/// It names people only by their ids, so that erasure reaches them.
#[derive(Clone, Debug)]
pub struct AuditEntry {
    pub action: AuditAction,
    pub cause: Option<Cause>,
    pub actor: Option<UserId>,
    pub user: Option<UserId>,
    pub role: Option<Role>,
    pub node_id: Option<NodeId>,
    /// The id of the grant, key, invitation, closed period, plan or webhook.
    pub target_id: Option<Uuid>,
    pub expires_at: Option<DateTime<Utc>>,
    pub detail: Map<String, Value>,
}

/// An entry's place in the log. The id only orders those of the same microsecond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct AuditPosition {
    pub time: DateTime<Utc>,
    pub id: Uuid,
}

/// An entry as the log holds it.
pub struct LoggedEntry {
    pub position: AuditPosition,
    pub entry: AuditEntry,
    /// The revision that `lineage` is from. `None` in a trigger's entry that no server has noticed.
    pub revision: Option<i32>,
    /// The ids from the root down to the entry's node. They decide who may see it.
    pub lineage: Vec<NodeId>,
}

impl LoggedEntry {
    pub fn new(position: AuditPosition, entry: AuditEntry, (revision, tree): (i32, &Tree)) -> Self {
        let lineage = entry.node_id.map(|id| tree.lineage(id)).unwrap_or_default();
        Self { position, entry, revision: Some(revision), lineage }
    }

    pub fn is_in(&self, scope: &HistoryScope) -> bool {
        scope.shows(&self.lineage, self.revision.unwrap_or(i32::MAX))
    }
}

impl AuditEntry {
    pub fn new(action: AuditAction, actor: Option<UserId>) -> Self {
        Self {
            action,
            cause: None,
            actor,
            user: None,
            role: None,
            node_id: None,
            target_id: None,
            expires_at: None,
            detail: Map::new(),
        }
    }

    /// Its actor is the grant's giver.
    pub fn grant_created(grant: &Grant) -> Self {
        let is_key = grant.key.is_some();
        let action = if is_key { AuditAction::ApiKeyCreated } else { AuditAction::GrantCreated };
        Self::about_grant(action, grant, grant.created_by)
    }

    pub fn grant_deleted(grant: &Grant, actor: Option<UserId>) -> Self {
        let is_key = grant.key.is_some();
        let action = if is_key { AuditAction::ApiKeyRevoked } else { AuditAction::GrantDeleted };
        Self::about_grant(action, grant, actor)
    }

    pub fn grant_expired(grant: &Grant) -> Self {
        Self::grant_deleted(grant, None).with_cause(Cause::Expiry)
    }

    /// An expiry is shown from its time on, but stored only by a later revision. It has the same
    /// position before and after that.
    pub fn position_of_expiry(&self) -> Option<AuditPosition> {
        let position =
            AuditPosition { time: self.expires_at?.trunc_subsecs(6), id: self.target_id? };
        (self.cause == Some(Cause::Expiry)).then_some(position)
    }

    pub fn invitation_created(invitation: &Invitation) -> Self {
        Self::about_invitation(
            AuditAction::InvitationCreated,
            invitation,
            Some(invitation.maker_id),
        )
    }

    pub fn invitation_revoked(invitation: &Invitation, actor: Option<UserId>) -> Self {
        Self::about_invitation(AuditAction::InvitationRevoked, invitation, actor)
    }

    fn about_invitation(
        action: AuditAction,
        invitation: &Invitation,
        actor: Option<UserId>,
    ) -> Self {
        Self {
            target_id: Some(invitation.id.0),
            expires_at: Some(invitation.expires_at),
            ..Self::about_role(action, invitation.scoped_role(), actor)
        }
    }

    /// For the latest that was done to it: its closing, or its reopening.
    pub fn about_period(period: &ClosedPeriod) -> Self {
        let entry = match &period.reopening {
            None => Self::new(AuditAction::PeriodClosed, period.closed_by),
            Some(reopening) => Self::new(AuditAction::PeriodReopened, reopening.by)
                .with_detail("reason", reopening.reason.as_str()),
        };
        Self { target_id: Some(period.id.0), ..entry }
            .with_detail("from", period.days.from().to_string())
            .with_detail("to", period.days.to().to_string())
            .with_detail("revision", period.revision)
    }

    /// It has the plan's title, so it lies where only those who could see the plan see it.
    pub fn about_plan(
        action: AuditAction,
        plan: &SavedPlan,
        tree: &Tree,
        actor: Option<UserId>,
    ) -> Self {
        let entry = Self {
            node_id: plan.footprint.top(tree),
            target_id: Some(plan.id.0),
            ..Self::new(action, actor)
        };
        let mut entry = entry.with_detail("title", plan.title.as_str());
        let apply_at = plan.apply_at.map(format_instant);
        entry.detail.extend(apply_at.map(|time| ("applyAt".into(), time.into())));
        entry.detail.extend(plan.revision.map(|number| ("revision".into(), number.into())));
        entry
    }

    pub fn about_webhook(action: AuditAction, webhook: &Webhook, actor: Option<UserId>) -> Self {
        Self { target_id: Some(webhook.id.0), ..Self::new(action, actor) }
            .with_detail("origin", webhook.origin())
            .with_detail("enabled", webhook.delivery.enabled)
    }

    pub fn with_cause(self, cause: Cause) -> Self {
        Self { cause: Some(cause), ..self }
    }

    pub fn with_detail(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.detail.insert(key.into(), value.into());
        self
    }

    /// For what went with its node. `tree` still has that, and the entry keeps its name.
    pub fn with_deleted_node(self, tree: &Tree) -> Self {
        let name = self.node_id.and_then(|id| tree.get(id)).map(|node| &*node.fields.name);
        self.with_cause(Cause::NodeDeleted).with_detail("nodeName", name)
    }

    fn about_grant(action: AuditAction, grant: &Grant, actor: Option<UserId>) -> Self {
        Self {
            user: Some(grant.user_id),
            target_id: Some(grant.id.0),
            expires_at: grant.expires_at,
            ..Self::about_role(action, grant.scoped_role(), actor)
        }
    }

    fn about_role(action: AuditAction, given: ScopedRole, actor: Option<UserId>) -> Self {
        let entry =
            Self { role: Some(given.role), node_id: given.node_id, ..Self::new(action, actor) };
        if given.with_affiliates { entry.with_detail("withAffiliates", true) } else { entry }
    }
}
