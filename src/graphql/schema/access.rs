//! The caller, users and grants.

use async_graphql::{Context, ID, Object};

use super::{
    enums::{Permission, Role},
    tree::organization::Organization,
};
use crate::{
    domain::{self, Profile, UserId},
    graphql::execution::{
        context::{request, service},
        list::List,
    },
    service::{Error, GrantEntry, OwnUser, Result},
};

pub struct Viewer;

/// The subject of the request's token.
#[Object]
impl Viewer {
    /// With the name and email address of the caller's own tokens. Asking shows them to nobody else.
    async fn user(&self, ctx: &Context<'_>) -> Result<User> {
        let identity = request(ctx).caller.identity().ok_or_else(|| Error::internal("no token"))?;
        let OwnUser { id, profile } = service(ctx).await?.load_own_user(identity).await?;
        Ok(User { id, subject: identity.subject.clone(), profile })
    }

    /// Operators create organizations and act as an unscoped ORG_ADMIN in all of them.
    async fn is_operator(&self, ctx: &Context<'_>) -> bool {
        request(ctx).caller.is_operator()
    }

    /// The organizations in which the caller has a grant, by slug. For an operator, all.
    async fn organizations<'a>(&self, ctx: &Context<'a>) -> Result<List<Organization<'a>>> {
        let (request, service) = (request(ctx), service(ctx).await?);
        let views =
            if ctx.field().selection_set().all(|field| Organization::needs_no_tree(field.name())) {
                service.list_organizations_without_trees(&request.caller).await?
            } else {
                service.list_organizations(&request.caller).await?
            };
        request.budget.spend_on_table("viewer.organizations", None, views.len())?;
        Ok(views.into_iter().map(|view| Organization(request.store_view(view))).collect())
    }

    /// The caller's own grants. One on a node that is hidden from the caller is left out.
    async fn grants(&self, ctx: &Context<'_>) -> Result<List<Grant>> {
        let (request, service) = (request(ctx), service(ctx).await?);
        let grants = service.list_own_grants(&request.caller).await?;
        request.budget.spend_on_table("viewer.grants", None, grants.len())?;
        Ok(grants.into_iter().map(Grant).collect())
    }
}

pub struct User {
    id: Result<UserId>,
    subject: String,
    profile: Profile,
}

impl From<domain::User> for User {
    fn from(domain::User { id, subject, profile }: domain::User) -> Self {
        Self { id: Ok(id), subject, profile }
    }
}

/// A person or a system that calls the API.
#[Object]
impl User {
    async fn id(&self) -> Result<ID> {
        self.id.clone().map(ID::from)
    }

    /// The `sub` claim of the user's tokens.
    async fn subject(&self) -> &str {
        &self.subject
    }

    /// From the latest token with which the user, holding a grant, addressed this organization.
    async fn name(&self) -> Option<&str> {
        self.profile.name.as_deref()
    }

    /// As `name`.
    async fn email(&self) -> Option<&str> {
        self.profile.email.as_deref()
    }
}

pub struct Grant(pub GrantEntry);

/// A user's role in an organization, or in one subtree of it. Grants add up.
#[Object]
impl Grant {
    async fn id(&self) -> ID {
        self.0.grant.id.into()
    }

    async fn organization_id(&self) -> ID {
        self.0.organization.into()
    }

    async fn user(&self) -> User {
        let GrantEntry { grant, profile, .. } = &self.0;
        User { id: Ok(grant.user_id), subject: grant.subject.clone(), profile: profile.clone() }
    }

    async fn role(&self) -> Role {
        self.0.grant.role.into()
    }

    /// What the role allows within the scope. For one node, ask `OrgNode.permissions`.
    async fn permissions(&self) -> List<Permission> {
        self.0.grant.role.permissions().map(Permission::from).collect()
    }

    /// The grant covers this node and those below it. Null: the whole organization.
    async fn node_id(&self) -> Option<ID> {
        self.0.grant.node_id.map(ID::from)
    }

    /// The first revision that the grant shows in events, history and `asOf`. It is 0 unless its giver
    /// could not see all of the node's past.
    async fn history_from(&self) -> i32 {
        self.0.grant.history_from
    }
}
