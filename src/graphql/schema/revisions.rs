//! Revisions, and pages of them.

use async_graphql::{Context, ID, Object};

use super::{
    access::user::User, enums::ChangeKind, events::NodeEventConnection, page_info::PageInfo,
    page_size, parse_id, scalars::DateTime, to_set,
};
use crate::{
    graphql::execution::{
        context::{request, service},
        list::List,
    },
    service::{OrgView, Result, RevisionFilter, RevisionList, VisibleRevision},
};

pub struct RevisionConnection<'a> {
    page: List<Revision<'a>>,
    page_info: PageInfo,
}

impl<'a> RevisionConnection<'a> {
    pub async fn load(
        ctx: &Context<'_>,
        org: &'a OrgView,
        (subtree, since): (Option<ID>, Option<DateTime>),
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let subtree = subtree.as_ref().map(parse_id).transpose()?;
        let filter = RevisionFilter { subtree, since: since.map(|since| since.0) };
        let has_previous_page = after.is_some();
        let RevisionList { revisions, end_cursor, has_more, rows_read, events_searched } =
            service(ctx).await?.list_revisions(org, after, filter, page_size(first)?).await?;
        request(ctx).budget.spend_on_search(events_searched, rows_read)?;
        let start_cursor = revisions.first().map(|revision| revision.cursor(org));
        Ok(Self {
            page: revisions.into_iter().map(|revision| Revision { org, revision }).collect(),
            page_info: PageInfo {
                has_next_page: has_more,
                has_previous_page,
                start_cursor,
                end_cursor,
            },
        })
    }
}

/// `endCursor` is the position read up to. A page may be shorter than `first`, or empty, and still
/// have a next one.
#[Object]
impl<'a> RevisionConnection<'a> {
    async fn nodes(&self) -> &List<Revision<'a>> {
        &self.page
    }

    async fn page_info(&self) -> &PageInfo {
        &self.page_info
    }
}

struct Revision<'a> {
    org: &'a OrgView,
    revision: VisibleRevision,
}

/// One committed change to a tree, as far as the caller may see it.
#[Object]
impl Revision<'_> {
    async fn number(&self) -> i32 {
        self.revision.info.revision.number
    }

    async fn occurred_at(&self) -> DateTime {
        DateTime(self.revision.info.time)
    }

    /// Null for a change made by a command or with SQL.
    async fn actor(&self) -> Option<User> {
        self.revision.info.actor.clone().map(User::from)
    }

    /// The reason for the whole revision, which may have changed nodes outside the caller's scope too.
    async fn reason(&self) -> Option<&str> {
        self.revision.info.reason.as_deref()
    }

    /// The number of `events`, without PATH_CHANGED.
    async fn change_count(&self) -> usize {
        self.revision.change_count
    }

    /// Those in the caller's scope and in the list's `subtree`. `Organization.events` takes their
    /// cursors too.
    async fn events(
        &self,
        ctx: &Context<'_>,
        kinds: Option<Vec<ChangeKind>>,
        #[graphql(default = 100)] first: i32,
        after: Option<String>,
    ) -> Result<NodeEventConnection> {
        let (Self { org, revision }, continues) = (self, after.is_some());
        let (service, size) = (service(ctx).await?, page_size(first)?);
        let list =
            Box::pin(service.list_revision_events(org, revision, after, to_set(kinds), size))
                .await?;
        request(ctx).budget.spend_on_search(revision.size, list.rows_read)?;
        Ok(NodeEventConnection::new(list, continues))
    }
}
