//! Grants: listing, giving and revoking them.

use async_graphql::{Context, ID, InputObject, Object};

use super::{find_node, parse_node_id, user::User, write};
use crate::{
    domain::{GrantId, ScopedRole},
    graphql::{
        execution::{
            context::{request, service},
            list::{List, PayloadList},
        },
        schema::{
            change::inputs::parse_input_id,
            enums::{Permission, Role},
            page_info::PageInfo,
            problem::{Problem, problems, user_errors},
            scalars::DateTime,
            tree::org_node::OrgNode,
            write::run_if_parsed,
        },
    },
    service::{
        GiveGrant, GrantEntry, GrantFilter, GrantList, GrantOutcome, OrgView, Refusable, Result,
        Revoke, cursor::GrantCursor,
    },
};

pub struct Grant<'a> {
    pub org: &'a OrgView,
    pub entry: GrantEntry,
}

/// A user's role in an organization, or in one subtree of it. Grants add up.
#[Object]
impl<'a> Grant<'a> {
    async fn id(&self) -> ID {
        self.entry.grant.id.into()
    }

    async fn organization_id(&self) -> ID {
        self.org.organization().id.into()
    }

    async fn user(&self) -> User {
        self.entry.holder.user.clone().into()
    }

    async fn role(&self) -> Role {
        self.entry.grant.role.into()
    }

    /// What the role allows within the scope. For one node, ask `OrgNode.permissions`.
    async fn permissions(&self) -> List<Permission> {
        self.entry.grant.permissions().map(Permission::from).collect()
    }

    /// The grant covers this node and those below it. Null: the whole organization.
    async fn node_id(&self) -> Option<ID> {
        self.entry.grant.node_id.map(ID::from)
    }

    /// Null for the whole organization.
    async fn org_node(&self) -> Option<OrgNode<'a>> {
        find_node(self.org, self.entry.grant.node_id)
    }

    /// Whether it also covers the nodes affiliated with any node in its scope, and their subtrees.
    async fn with_affiliates(&self) -> bool {
        self.entry.grant.with_affiliates
    }

    /// The first revision that the grant shows in events, history and `asOf`. It is 0 unless its giver
    /// could not see all of the node's past.
    async fn history_from(&self) -> i32 {
        self.entry.grant.history_from
    }

    /// Null if it lasts until it is revoked.
    async fn expires_at(&self) -> Option<DateTime> {
        self.entry.grant.expires_at.map(DateTime)
    }

    /// False until the subject has used this organization, as for one that was mistyped.
    async fn has_been_used(&self) -> bool {
        self.entry.holder.has_used_it
    }

    /// Who gave it, or made its invitation. Null for a command or SQL, for a caller who does not manage
    /// the grant, and in `viewer.grants`.
    async fn created_by(&self) -> Option<User> {
        self.entry.giver.clone().map(User::from)
    }
}

pub async fn list_grants<'a>(ctx: &Context<'_>, org: &'a OrgView) -> Result<List<Grant<'a>>> {
    let all = GrantConnection::load(ctx, org, GrantFilter::default(), usize::MAX, None).await?;
    request(ctx).budget.spend_on_table("grants", Some(org.organization().id), 0)?;
    Ok(all.page)
}

pub struct GrantConnection<'a> {
    page: List<Grant<'a>>,
    page_info: PageInfo,
    total: usize,
}

impl<'a> GrantConnection<'a> {
    pub async fn load(
        ctx: &Context<'_>,
        org: &'a OrgView,
        filter: GrantFilter,
        size: usize,
        after: Option<String>,
    ) -> Result<Self> {
        let GrantList { entries, total, has_more, rows_read } =
            service(ctx).await?.list_grants(org, filter, after.as_deref(), size).await?;
        request(ctx).budget.spend_on_search(org.grant_count(), rows_read)?;
        let cursor = |entry: &GrantEntry| GrantCursor::write(org.organization().id, &entry.grant);
        let page_info = PageInfo {
            has_next_page: has_more,
            has_previous_page: after.is_some(),
            start_cursor: entries.first().map(cursor),
            end_cursor: entries.last().map(cursor).or(after),
        };
        Ok(Self {
            page: entries.into_iter().map(|entry| Grant { org, entry }).collect(),
            page_info,
            total,
        })
    }
}

#[Object]
impl<'a> GrantConnection<'a> {
    async fn nodes(&self) -> &List<Grant<'a>> {
        &self.page
    }

    async fn page_info(&self) -> &PageInfo {
        &self.page_info
    }

    /// Of all that match, on every page.
    async fn total_count(&self) -> usize {
        self.total
    }
}

#[derive(InputObject)]
pub struct GrantCreateInput {
    organization_id: ID,
    /// The `sub` claim of the user's tokens. To reach someone whose `sub` you do not know, invite her.
    subject: String,
    role: Role,
    /// Null: the whole organization.
    node_id: Option<ID>,
    /// When it ends. It ends with the caller's own grant if that is sooner.
    expires_at: Option<DateTime>,
    /// Also covers the nodes affiliated with any node in the scope, and their subtrees. There it allows
    /// what COORDINATOR does, or what PEER_MENTOR does if that is its role, and never more. Only an admin
    /// who is unscoped, or holds it, may give it.
    #[graphql(default)]
    with_affiliates: bool,
}

pub async fn create_grant(ctx: &Context<'_>, input: GrantCreateInput) -> Result<GrantPayload> {
    let GrantCreateInput { organization_id, subject, role, node_id, expires_at, with_affiliates } =
        input;
    let (role, expires_at) = (role.into(), expires_at.map(|time| time.0));
    let give = parse_node_id(node_id.as_ref()).map(|node_id| GiveGrant {
        subject,
        given: ScopedRole { role, node_id, with_affiliates },
        expires_at,
    });
    write(ctx, &organization_id, give, |outcome| outcome.rows_read).await.map(GrantPayload)
}

/// `kind` says whether the id is a grant's or a key's.
pub async fn revoke(
    ctx: &Context<'_>,
    id: &ID,
    kind: fn(GrantId) -> Revoke,
) -> Result<Refusable<GrantOutcome>> {
    let revoke =
        |id| request(ctx).write(move |service, caller| service.revoke(caller, kind(id)), |_| 0);
    run_if_parsed(parse_input_id("id", id), revoke).await
}

pub struct GrantPayload(pub Refusable<GrantOutcome>);

#[Object]
impl GrantPayload {
    /// The grant that was given or revoked. Null after a refusal.
    async fn grant(&self) -> Option<Grant<'_>> {
        let GrantOutcome { org, entry, .. } = self.0.as_ref().ok()?;
        Some(Grant { org, entry: entry.clone() })
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }

    /// What is allowed, but may not be meant.
    async fn warnings(&self) -> PayloadList<Problem<'_>> {
        problems(self.0.as_ref().map_or(&[], |outcome| &outcome.warnings))
    }
}
