//! Single activities, and pages of them.

use std::sync::Arc;

use async_graphql::{Context, ID, Object};

use super::recorders::Recorders;
use crate::{
    domain::activity::StoredActivity,
    graphql::{
        execution::{
            context::{request, service},
            list::List,
        },
        schema::{
            Nullable,
            access::user::User,
            page_info::PageInfo,
            page_size,
            scalars::{Date, DateTime},
            tree::org_node::OrgNode,
        },
    },
    service::{ActivityList, Result, cursor::ActivityCursor},
};

pub struct Activity {
    pub stored: StoredActivity,
    pub recorders: Arc<Recorders>,
}

impl Activity {
    fn cursor(&self) -> String {
        ActivityCursor::write(self.recorders.organization, &self.stored.source, &self.stored.values)
    }
}

/// One recorded activity.
#[Object]
impl Activity {
    /// The system that sent it.
    async fn source(&self) -> &str {
        &self.stored.source
    }

    /// Its id in that system.
    async fn external_id(&self) -> &str {
        &self.stored.values.external_id
    }

    async fn node_id(&self) -> ID {
        self.stored.values.node_id.into()
    }

    async fn kind(&self) -> &str {
        &self.stored.values.kind
    }

    async fn occurred_on(&self) -> Date {
        self.stored.values.occurred_on.into()
    }

    async fn count(&self) -> i32 {
        self.stored.values.count
    }

    async fn participants(&self) -> i32 {
        self.stored.values.participants
    }

    async fn minutes(&self) -> i32 {
        self.stored.values.minutes
    }

    /// When it got its present values. Null if that was before this was kept, or with SQL.
    async fn recorded_at(&self) -> Option<DateTime> {
        self.stored.recording.map(|recording| DateTime(recording.at))
    }

    /// Who gave it those. Null where `recordedAt` is, and for a command.
    async fn recorded_by(&self, ctx: &Context<'_>) -> Nullable<User> {
        self.recorders.find_user(ctx, self.stored.recording).await
    }
}

pub struct ActivityConnection {
    page: List<Activity>,
    has_previous_page: bool,
    has_next_page: bool,
}

impl ActivityConnection {
    pub async fn load(
        ctx: &Context<'_>,
        node: &OrgNode<'_>,
        (from, to): (Option<Date>, Option<Date>),
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let (from, to) =
            (from.unwrap_or(Date("0001-01-01".into())), to.unwrap_or(Date("9999-12-31".into())));
        let (period, size) = (Date::period(&from, &to)?, page_size(first)?);
        let ActivityList { activities, has_more } = service(ctx)
            .await?
            .list_activities(node.org, node.node.id(), period, after.as_deref(), size)
            .await?;
        request(ctx).budget.spend_on_rows(activities.len())?;
        let recordings = activities.iter().map(|stored| stored.recording);
        let recorders = Recorders::new(node.org.organization().id, recordings);
        let page =
            activities.into_iter().map(|stored| Activity { stored, recorders: recorders.clone() });
        Ok(Self {
            page: page.collect(),
            has_previous_page: after.is_some(),
            has_next_page: has_more,
        })
    }
}

#[Object]
impl ActivityConnection {
    async fn nodes(&self) -> &List<Activity> {
        &self.page
    }

    async fn edges(&self) -> List<ActivityEdge<'_>> {
        self.page.0.iter().map(ActivityEdge).collect()
    }

    async fn page_info(&self) -> PageInfo {
        PageInfo {
            has_next_page: self.has_next_page,
            has_previous_page: self.has_previous_page,
            start_cursor: self.page.0.first().map(Activity::cursor),
            end_cursor: self.page.0.last().map(Activity::cursor),
        }
    }
}

struct ActivityEdge<'a>(&'a Activity);

#[Object]
impl<'a> ActivityEdge<'a> {
    async fn cursor(&self) -> String {
        self.0.cursor()
    }

    async fn node(&self) -> &'a Activity {
        self.0
    }
}
