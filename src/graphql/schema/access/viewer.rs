//! The caller.

use async_graphql::{Context, Object};

use super::{grants::Grant, user::User};
use crate::{
    graphql::{
        execution::{
            context::{request, service},
            list::List,
        },
        schema::tree::organization::Organization,
    },
    service::Result,
};

pub struct Viewer;

/// The subject of the request's token, or its API key.
#[Object]
impl Viewer {
    /// With the name and email address of the caller's own tokens. Asking shows them to nobody else.
    async fn user(&self, ctx: &Context<'_>) -> Result<User> {
        service(ctx).await?.load_own_user(&request(ctx).caller).await.map(User)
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
    async fn grants<'a>(&self, ctx: &Context<'a>) -> Result<List<Grant<'a>>> {
        let (request, service) = (request(ctx), service(ctx).await?);
        let mut grants = Vec::new();
        for (org, entries) in service.list_own_grants(&request.caller).await? {
            let org = request.store_view(org);
            grants.extend(entries.into_iter().map(|entry| Grant { org, entry }));
        }
        request.budget.spend_on_table("viewer.grants", None, grants.len())?;
        Ok(List(grants))
    }
}
