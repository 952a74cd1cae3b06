//! API keys.

use async_graphql::{Context, ID, InputObject, Object};

use super::{find_node, parse_node_id, user::User, write};
use crate::{
    domain::AccessSecret,
    graphql::{
        execution::{
            context::{request, service},
            list::{List, PayloadList},
        },
        schema::{
            enums::Role,
            problem::{Problem, user_errors},
            scalars::DateTime,
            tree::org_node::OrgNode,
        },
    },
    service::{CreateKey, GrantEntry, GrantOutcome, OrgView, Refusable, Result},
};

pub struct ApiKey<'a> {
    org: &'a OrgView,
    entry: GrantEntry,
}

pub async fn list_keys<'a>(ctx: &Context<'_>, org: &'a OrgView) -> Result<List<ApiKey<'a>>> {
    let keys = service(ctx).await?.list_keys(org).await?;
    request(ctx).budget.spend_on_search(org.grant_count(), keys.len())?;
    Ok(keys.into_iter().map(|entry| ApiKey { org, entry }).collect())
}

/// A system's own way in: one role, in one scope of one organization.
#[Object]
impl<'a> ApiKey<'a> {
    async fn id(&self) -> ID {
        self.entry.grant.id.into()
    }

    /// It is the actor's name in the history of the key's changes.
    async fn name(&self) -> &str {
        self.entry.grant.holder()
    }

    async fn role(&self) -> Role {
        self.entry.grant.role.into()
    }

    /// Null: the whole organization.
    async fn node_id(&self) -> Option<ID> {
        self.entry.grant.node_id.map(ID::from)
    }

    /// Null for the whole organization.
    async fn org_node(&self) -> Option<OrgNode<'a>> {
        find_node(self.org, self.entry.grant.node_id)
    }

    /// Null if it lasts until it is revoked.
    async fn expires_at(&self) -> Option<DateTime> {
        self.entry.grant.expires_at.map(DateTime)
    }

    /// Null for a key that a command has made.
    async fn created_by(&self) -> Option<User> {
        self.entry.giver.clone().map(User::from)
    }

    /// To within some minutes. Null if it has never been used.
    async fn last_used_at(&self) -> Option<DateTime> {
        self.entry.holder.last_used_at.map(DateTime)
    }
}

#[derive(InputObject)]
pub struct ApiKeyCreateInput {
    organization_id: ID,
    /// The system that will use it.
    name: String,
    #[graphql(default_with = "Role::Integration")]
    role: Role,
    /// Null: the whole organization.
    node_id: Option<ID>,
    /// When it ends. It ends with the caller's own grant if that is sooner.
    expires_at: Option<DateTime>,
}

pub async fn create_key(ctx: &Context<'_>, input: ApiKeyCreateInput) -> Result<ApiKeyPayload> {
    let ApiKeyCreateInput { organization_id, name, role, node_id, expires_at } = input;
    let (role, expires_at) = (role.into(), expires_at.map(|time| time.0));
    let create = parse_node_id(node_id.as_ref()).map(|node_id| CreateKey {
        name,
        role,
        node_id,
        expires_at,
    });
    let created = write(ctx, &organization_id, create, |(outcome, _)| outcome.rows_read).await?;
    Ok(ApiKeyPayload(created.map(|(outcome, secret)| (outcome, Some(secret)))))
}

pub struct ApiKeyPayload(Refusable<(GrantOutcome, Option<AccessSecret>)>);

impl From<Refusable<GrantOutcome>> for ApiKeyPayload {
    fn from(revoked: Refusable<GrantOutcome>) -> Self {
        Self(revoked.map(|outcome| (outcome, None)))
    }
}

#[Object]
impl ApiKeyPayload {
    /// The key that was made or revoked. Null after a refusal.
    async fn api_key(&self) -> Option<ApiKey<'_>> {
        let (GrantOutcome { org, entry, .. }, _) = self.0.as_ref().ok()?;
        Some(ApiKey { org, entry: entry.clone() })
    }

    /// Only from `apiKeyCreate`. Send it as `Authorization: Bearer SECRET`.
    async fn secret(&self) -> Option<&str> {
        self.0.as_ref().ok()?.1.as_ref().map(AccessSecret::expose)
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }
}
