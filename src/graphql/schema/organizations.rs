//! The mutations that create and update an organization.

use async_graphql::{Context, ID, InputObject, Object};

use super::{
    change::inputs::parse_input_id,
    problem::{Problem, user_errors},
    tree::organization::Organization,
    write::run_if_parsed,
};
use crate::{
    graphql::execution::{context::request, list::PayloadList},
    service::{Lookup, NewOrganization, OrgView, Refusable, Result, UpdateOrganization},
};

#[derive(InputObject)]
pub struct OrganizationCreateInput {
    /// `[a-z0-9][a-z0-9-]{0,62}`
    slug: String,
    name: String,
    #[graphql(default = "nb")]
    locale: String,
    /// An IANA name, such as `Europe/Oslo`.
    #[graphql(default = "UTC")]
    time_zone: String,
}

/// A field left out keeps its value.
#[derive(InputObject)]
pub struct OrganizationUpdateInput {
    id: ID,
    name: Option<String>,
    locale: Option<String>,
    time_zone: Option<String>,
}

pub async fn create_organization(
    ctx: &Context<'_>,
    input: OrganizationCreateInput,
) -> Result<OrganizationPayload> {
    let (request, OrganizationCreateInput { slug, name, locale, time_zone }) =
        (request(ctx), input);
    let new = NewOrganization { slug, name, locale, time_zone };
    let created = request.write(|service, caller| service.create_organization(caller, new), |_| 0);
    created.await.map(OrganizationPayload)
}

pub async fn update_organization(
    ctx: &Context<'_>,
    input: OrganizationUpdateInput,
) -> Result<OrganizationPayload> {
    let (request, OrganizationUpdateInput { id, name, locale, time_zone }) = (request(ctx), input);
    let operation = UpdateOrganization { name, locale, time_zone };
    // A new locale sorts the whole tree again.
    let rows = |org: &Refusable<OrgView>| org.as_ref().map_or(0, OrgView::size);
    let update = |id| {
        request.write(move |service, caller| service.write(caller, Lookup::Id(id), operation), rows)
    };
    run_if_parsed(parse_input_id("id", &id), update).await.map(OrganizationPayload)
}

pub struct OrganizationPayload(Refusable<OrgView>);

#[Object]
impl OrganizationPayload {
    /// Null after a refusal.
    async fn organization(&self) -> Option<Organization<'_>> {
        self.0.as_ref().ok().map(Organization)
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }
}
