//! The caller, users and grants.

use async_graphql::{Context, ID, Object};

use super::{
    enums::{Permission, Role},
    tree::organization::Organization,
};
use crate::{
    domain,
    graphql::execution::{
        context::{request, service},
        list::List,
    },
    service::{Error, GrantEntry, Result},
};

pub struct Viewer;

/// The subject of the request's token.
#[Object]
impl Viewer {
    async fn user(&self, ctx: &Context<'_>) -> Result<User> {
        let identity = request(ctx).caller.identity().ok_or_else(|| Error::internal("no token"))?;
        service(ctx).await?.load_own_user(identity).await.map(User)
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
        Ok(views.into_iter().map(|view| Organization(request.store_view(view))).collect())
    }

    /// The caller's own grants. One on a node that is hidden from the caller is left out.
    async fn grants(&self, ctx: &Context<'_>) -> Result<List<Grant>> {
        Ok(service(ctx)
            .await?
            .list_own_grants(&request(ctx).caller)
            .await?
            .into_iter()
            .map(Grant)
            .collect())
    }
}

pub struct User(pub domain::User);

/// A person or a system that calls the API.
#[Object]
impl User {
    async fn id(&self) -> ID {
        self.0.id.into()
    }

    /// The `sub` claim of the user's tokens.
    async fn subject(&self) -> &str {
        &self.0.subject
    }

    /// From the claims of the latest token that had one.
    async fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// From the claims of the latest token that had one.
    async fn email(&self) -> Option<&str> {
        self.0.email.as_deref()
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
        User(self.0.user.clone())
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
}
