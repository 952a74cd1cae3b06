//! The root of all queries.

use async_graphql::{Context, ID, Interface, Object};

use super::{
    Nullable,
    access::{
        invitations::{InvitationPreview, preview_invitation},
        viewer::Viewer,
    },
    nullable, parse_id,
    tree::{org_node::OrgNode, organization::Organization},
};
use crate::{
    domain::NodeId,
    graphql::execution::context::request,
    messages::Message,
    service::{Error, Lookup, Result},
};

pub struct Query;

/// Relay's object identification. Every id is a UUID.
#[derive(Interface)]
#[graphql(field(name = "id", ty = "ID"))]
enum Node<'a> {
    OrgNode(OrgNode<'a>),
    Organization(Organization<'a>),
}

#[Object]
impl Query {
    /// Null when the node does not exist or the caller may not see it; the two look the same.
    async fn org_node<'a>(&self, ctx: &Context<'a>, id: ID) -> Nullable<OrgNode<'a>> {
        nullable(find_node(ctx, &id)).await
    }

    /// Give exactly one of `id` and `slug`. Null when the caller has no grant in it.
    async fn organization<'a>(
        &self,
        ctx: &Context<'a>,
        id: Option<ID>,
        slug: Option<String>,
    ) -> Nullable<Organization<'a>> {
        let lookup = organization_lookup(id, slug);
        nullable(async { Ok(request(ctx).view(lookup?).await?.map(Organization)) }).await
    }

    /// The node or the organization with this id.
    async fn node<'a>(&self, ctx: &Context<'a>, id: ID) -> Nullable<Node<'a>> {
        nullable(async {
            if let Some(node) = find_node(ctx, &id).await? {
                return Ok(Some(node.into()));
            }
            let org = request(ctx).view(Lookup::Id(parse_id(&id)?)).await?;
            Ok(org.map(|org| Organization(org).into()))
        })
        .await
    }

    /// For any signed-in user: what an invitation is for. Null where `invitationAccept` would give
    /// NOT_FOUND. Send it by POST, so that the secret is in no URL.
    async fn invitation(&self, ctx: &Context<'_>, secret: String) -> Nullable<InvitationPreview> {
        nullable(preview_invitation(ctx, &secret)).await
    }

    /// The caller.
    async fn viewer(&self) -> Viewer {
        Viewer
    }
}

pub fn organization_lookup(id: Option<ID>, slug: Option<String>) -> Result<Lookup> {
    match (id, slug) {
        (Some(id), None) => parse_id(&id).map(Lookup::Id),
        (None, Some(slug)) => Ok(Lookup::Slug(slug)),
        _ => Err(Error::bad_input(Message::ExactlyOneArgument { names: vec!["id", "slug"] })),
    }
}

async fn find_node<'a>(ctx: &Context<'a>, id: &ID) -> Result<Option<OrgNode<'a>>> {
    let id: NodeId = parse_id(id)?;
    Ok(request(ctx).view(Lookup::Node(id)).await?.and_then(|org| OrgNode::find(org, id)))
}
