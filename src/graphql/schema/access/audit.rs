//! The audit log.

use async_graphql::{Context, Enum, ID, Object, Value};

use super::{find_node, user::User};
use crate::{
    domain::audit::AuditAction as Action,
    graphql::{
        execution::{
            context::{request, service},
            list::List,
        },
        schema::{
            enums::Role,
            page_info::PageInfo,
            page_size,
            scalars::{DateTime, Json},
            tree::org_node::OrgNode,
        },
    },
    service::{AuditList, OrgView, Result, VisibleAuditEntry, cursor::AuditCursor},
};

pub struct AuditConnection<'a> {
    page: List<AuditEntry<'a>>,
    page_info: PageInfo,
}

impl<'a> AuditConnection<'a> {
    pub async fn load(
        ctx: &Context<'_>,
        org: &'a OrgView,
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let id = org.organization().id;
        let AuditList { entries, has_more, rows_read } =
            service(ctx).await?.list_audit_log(org, after.as_deref(), page_size(first)?).await?;
        request(ctx).budget.spend_on_table("auditLog", Some(id), rows_read)?;
        let cursor = |logged: &VisibleAuditEntry| AuditCursor::write(id, logged.position);
        let page_info = PageInfo {
            has_next_page: has_more,
            has_previous_page: after.is_some(),
            start_cursor: entries.first().map(cursor),
            end_cursor: entries.last().map(cursor).or(after),
        };
        Ok(Self {
            page: entries.into_iter().map(|logged| AuditEntry { org, logged }).collect(),
            page_info,
        })
    }
}

#[Object]
impl<'a> AuditConnection<'a> {
    async fn nodes(&self) -> &List<AuditEntry<'a>> {
        &self.page
    }

    async fn page_info(&self) -> &PageInfo {
        &self.page_info
    }
}

struct AuditEntry<'a> {
    org: &'a OrgView,
    logged: VisibleAuditEntry,
}

/// Something that was done in an organization, other than to nodes and activities.
#[Object]
impl<'a> AuditEntry<'a> {
    async fn occurred_at(&self) -> DateTime {
        DateTime(self.logged.position.time)
    }

    /// Null for a command, SQL or an expiry. For a grant through an invitation, that one's maker.
    async fn actor(&self) -> Option<User> {
        self.logged.actor.clone().map(User::from)
    }

    async fn action(&self) -> AuditAction {
        self.logged.entry.action.into()
    }

    /// Whom a grant was for. For a key, the key itself, and for an erasure, the stand-in.
    async fn user(&self) -> Option<User> {
        self.logged.user.clone().map(User::from)
    }

    async fn role(&self) -> Option<Role> {
        self.logged.entry.role.map(Role::from)
    }

    /// Null: the whole organization.
    async fn node_id(&self) -> Option<ID> {
        self.logged.entry.node_id.map(ID::from)
    }

    /// The node as it is today. Null if it is gone, or the caller no longer sees it.
    async fn org_node(&self) -> Option<OrgNode<'a>> {
        find_node(self.org, self.logged.entry.node_id)
    }

    /// An object, with those of these keys that apply: `cause`, `grantId`, `apiKeyId`, `invitationId`,
    /// `name` (of a key), `expiresAt`, `withAffiliates`, `nodeName` (of a deleted node), `keys` and `affected`.
    /// A period has `periodId`, `from`, `to`, `revision`, and for a reopening `reason`. A plan has `planId`,
    /// `title`, `applyAt` and `revision`. A webhook has `webhookId`, `origin`, `enabled` and `lastError`.
    async fn detail(&self) -> Option<Json> {
        let VisibleAuditEntry { entry, user, .. } = &self.logged;
        let (id_key, name) = match entry.action {
            Action::ApiKeyCreated | Action::ApiKeyRevoked => {
                ("apiKeyId", user.as_ref().and_then(|key| key.profile.name.clone()))
            }
            Action::InvitationCreated | Action::InvitationRevoked => ("invitationId", None),
            Action::PeriodClosed | Action::PeriodReopened => ("periodId", None),
            Action::PlanSaved | Action::PlanDeleted | Action::PlanApplied | Action::PlanFailed => {
                ("planId", None)
            }
            Action::WebhookCreated
            | Action::WebhookUpdated
            | Action::WebhookSecretRotated
            | Action::WebhookDeleted
            | Action::WebhookDisabled => ("webhookId", None),
            _ => ("grantId", None),
        };
        let texts = [
            ("cause", entry.cause.map(|cause| <&str>::from(cause).to_uppercase())),
            (id_key, entry.target_id.map(|id| id.to_string())),
            ("name", name),
            ("expiresAt", entry.expires_at.map(|time| DateTime(time).to_text())),
        ];
        let mut detail = entry.detail.clone();
        detail.extend(texts.into_iter().filter_map(|(key, text)| Some((key.into(), text?.into()))));
        Value::from_json(detail.into()).ok().map(Json)
    }
}

/// Later releases may add values.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "Action")]
enum AuditAction {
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
    /// By the server, after a 410 or three days of failure.
    WebhookDisabled,
}
