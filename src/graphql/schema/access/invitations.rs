//! Invitations, as admins see them and as the holder of a link does.

use async_graphql::{Context, ID, InputObject, Object, SimpleObject};

use super::{find_node, parse_node_id, write};
use crate::{
    domain::{self, AccessSecret, ScopedRole},
    graphql::{
        execution::{
            context::{request, service},
            list::{List, PayloadList},
        },
        schema::{
            change::inputs::parse_input_id,
            enums::Role,
            problem::{Problem, user_errors},
            scalars::DateTime,
            tree::org_node::OrgNode,
            write::run_if_parsed,
        },
    },
    service::{
        self, CreateInvitations, InvitationsOutcome, NewInvitation, OrgView, Refusable, Result,
    },
};

pub struct Invitation<'a> {
    org: &'a OrgView,
    invitation: domain::Invitation,
}

pub async fn list_invitations<'a>(
    ctx: &Context<'_>,
    org: &'a OrgView,
) -> Result<List<Invitation<'a>>> {
    let (invitations, rows) = service(ctx).await?.list_invitations(org).await?;
    request(ctx).budget.spend_on_table("invitations", Some(org.organization().id), rows)?;
    Ok(invitations.into_iter().map(|invitation| Invitation { org, invitation }).collect())
}

/// A link that gives a grant to whoever accepts it first.
#[Object]
impl<'a> Invitation<'a> {
    async fn id(&self) -> ID {
        self.invitation.id.into()
    }

    async fn role(&self) -> Role {
        self.invitation.role.into()
    }

    /// Null: the whole organization.
    async fn node_id(&self) -> Option<ID> {
        self.invitation.node_id.map(ID::from)
    }

    /// Null for the whole organization.
    async fn org_node(&self) -> Option<OrgNode<'a>> {
        find_node(self.org, self.invitation.node_id)
    }

    /// As in `Grant`.
    async fn with_affiliates(&self) -> bool {
        self.invitation.with_affiliates
    }

    async fn note(&self) -> Option<&str> {
        self.invitation.note.as_deref()
    }

    /// When the link ends. The grant that it gives ends only if its maker's own does.
    async fn expires_at(&self) -> DateTime {
        DateTime(self.invitation.expires_at)
    }
}

/// What an invitation is for.
#[derive(SimpleObject)]
pub struct InvitationPreview {
    organization_id: ID,
    organization_name: String,
    role: Role,
    /// Null: the whole organization.
    node_id: Option<ID>,
    /// Null also while the role would not see the node, because it is not active.
    node_name: Option<String>,
    /// As in `Grant`.
    with_affiliates: bool,
    /// The name of its maker, if the organization knows one.
    invited_by: Option<String>,
    /// When the link ends.
    expires_at: DateTime,
    /// When the grant would end, if it does.
    grant_expires_at: Option<DateTime>,
    /// Whether the caller has made it.
    is_own: bool,
    /// Whether the caller has accepted it already.
    is_accepted: bool,
}

pub async fn preview_invitation(
    ctx: &Context<'_>,
    secret: &str,
) -> Result<Option<InvitationPreview>> {
    let caller = &request(ctx).caller;
    let found = service(ctx).await?.preview_invitation(caller, secret).await?;
    Ok(found.map(
        |service::InvitationPreview {
             organization,
             invitation,
             node_name,
             maker_name,
             grant_expires_at,
         }| {
            InvitationPreview {
                organization_id: organization.id.into(),
                organization_name: organization.name,
                role: invitation.role.into(),
                node_id: invitation.node_id.map(ID::from),
                node_name,
                with_affiliates: invitation.with_affiliates,
                invited_by: maker_name,
                expires_at: DateTime(invitation.expires_at),
                grant_expires_at: grant_expires_at.map(DateTime),
                is_own: caller.subject() == Some(&invitation.maker_subject),
                is_accepted: invitation.grant_id.is_some(),
            }
        },
    ))
}

#[derive(InputObject)]
pub struct InvitationCreateInput {
    organization_id: ID,
    role: Role,
    /// Null: the whole organization.
    node_id: Option<ID>,
    /// Whom it is meant for, as a reminder. It decides nothing.
    note: Option<String>,
    /// When the link ends: 14 days from now if left out, and at most 90.
    expires_at: Option<DateTime>,
    /// As in `GrantCreateInput`.
    #[graphql(default)]
    with_affiliates: bool,
}

pub async fn create_invitation(
    ctx: &Context<'_>,
    input: InvitationCreateInput,
) -> Result<InvitationPayload> {
    let InvitationCreateInput { organization_id, role, node_id, note, expires_at, with_affiliates } =
        input;
    let (role, expires_at) = (role.into(), expires_at.map(|time| time.0));
    let create = parse_node_id(node_id.as_ref()).map(|node_id| {
        CreateInvitations(vec![NewInvitation {
            given: ScopedRole { role, node_id, with_affiliates },
            note,
            expires_at,
        }])
    });
    let mut created = write(ctx, &organization_id, create, |outcome| outcome.rows_read).await?;
    created.as_mut().err().into_iter().flatten().for_each(|problem| problem.index = None);
    Ok(InvitationPayload(created))
}

/// As `InvitationCreateInput`, for one invitation to each node.
#[derive(InputObject)]
pub struct InvitationsCreateInput {
    organization_id: ID,
    role: Role,
    node_ids: Vec<ID>,
    note: Option<String>,
    expires_at: Option<DateTime>,
    /// As in `GrantCreateInput`.
    #[graphql(default)]
    with_affiliates: bool,
}

pub async fn create_invitations(
    ctx: &Context<'_>,
    input: InvitationsCreateInput,
) -> Result<InvitationsPayload> {
    let InvitationsCreateInput {
        organization_id,
        role,
        node_ids,
        note,
        expires_at,
        with_affiliates,
    } = input;
    request(ctx).budget.check_batch(node_ids.len())?;
    let (role, expires_at) = (role.into(), expires_at.map(|time| time.0));
    let new = node_ids.iter().enumerate().map(|(index, id)| {
        let node_id = parse_node_id(Some(id)).map_err(|problem| problem.with_index(index))?;
        Ok(NewInvitation {
            given: ScopedRole { role, node_id, with_affiliates },
            note: note.clone(),
            expires_at,
        })
    });
    let create = new.collect::<std::result::Result<_, _>>().map(CreateInvitations);
    let rows = |outcome: &InvitationsOutcome| outcome.rows_read + outcome.invitations.len();
    write(ctx, &organization_id, create, rows).await.map(InvitationsPayload)
}

pub async fn revoke_invitation(ctx: &Context<'_>, id: &ID) -> Result<InvitationPayload> {
    let revoke = |id| {
        request(ctx).write(move |service, caller| service.revoke_invitation(caller, id), |_| 0)
    };
    run_if_parsed(parse_input_id("id", id), revoke).await.map(InvitationPayload)
}

pub struct InvitationPayload(Refusable<InvitationsOutcome>);

#[Object]
impl InvitationPayload {
    /// The invitation that was made or revoked. Null after a refusal.
    async fn invitation(&self) -> Option<Invitation<'_>> {
        let InvitationsOutcome { org, invitations, .. } = self.0.as_ref().ok()?;
        Some(Invitation { org, invitation: invitations.first()?.0.clone() })
    }

    /// Only from `invitationCreate`. The console takes it as the link `/#invitation=SECRET`.
    async fn secret(&self) -> Option<&str> {
        self.0.as_ref().ok()?.invitations.first()?.1.as_ref().map(AccessSecret::expose)
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }
}

pub struct InvitationsPayload(Refusable<InvitationsOutcome>);

#[Object]
impl InvitationsPayload {
    /// In the order of `nodeIds`. Empty after a refusal.
    async fn links(&self) -> PayloadList<InvitationLink<'_>> {
        let Ok(InvitationsOutcome { org, invitations, .. }) = &self.0 else {
            return List(Vec::new());
        };
        let links = invitations.iter().filter_map(|(invitation, secret)| {
            let invitation = Invitation { org, invitation: invitation.clone() };
            Some(InvitationLink { invitation, secret: secret.as_ref()?.expose() })
        });
        links.collect()
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }
}

/// A new invitation, with its secret.
#[derive(SimpleObject)]
struct InvitationLink<'a> {
    invitation: Invitation<'a>,
    secret: &'a str,
}
