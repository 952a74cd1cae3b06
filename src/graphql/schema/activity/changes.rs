//! Corrections and deletions of activities.

use std::sync::Arc;

use async_graphql::{Context, ID, Object};

use super::{entries::Activity, recorders::Recorders};
use crate::{
    domain::activity::{Recording, VisibleChange},
    graphql::{
        execution::{
            budget::Budget,
            context::{request, service},
            list::List,
        },
        schema::{
            Nullable, access::user::User, page_info::PageInfo, page_size, parse_id,
            scalars::DateTime,
        },
    },
    service::{ChangeList, OrgView, Result, cursor::ChangeCursor},
};

/// What it costs to search the whole trace for the changes in a part of the tree.
const STEPS_PER_SEARCH: usize = 2_000_000;

pub struct ActivityChangeConnection {
    page: List<ActivityChange>,
    page_info: PageInfo,
}

impl ActivityChangeConnection {
    pub async fn load(
        ctx: &Context<'_>,
        org: &OrgView,
        subtree: Option<ID>,
        first: i32,
        after: Option<String>,
    ) -> Result<Self> {
        let (id, budget) = (org.organization().id, &request(ctx).budget);
        let (subtree, size) = (subtree.as_ref().map(parse_id).transpose()?, page_size(first)?);
        let ChangeList { changes, has_more, was_searched } =
            service(ctx).await?.list_activity_changes(org, subtree, after.as_deref(), size).await?;
        if was_searched {
            budget.spend_capped(STEPS_PER_SEARCH + org.size() * Budget::STEPS_PER_NODE)?;
        }
        budget.spend_on_rows(changes.len())?;

        let cursor = |change: &VisibleChange| ChangeCursor::write(id, &change.position);
        let page_info = PageInfo {
            has_next_page: has_more,
            has_previous_page: after.is_some(),
            start_cursor: changes.first().map(cursor),
            end_cursor: changes.last().map(cursor).or(after),
        };
        let recordings = |change: &VisibleChange| {
            [Some(change.recording), change.before.as_ref().and_then(|before| before.recording)]
        };
        let recorders = Recorders::new(id, changes.iter().flat_map(recordings));
        let to_change = |VisibleChange { recording, before, after, .. }| {
            let [before, after] = [before, after]
                .map(|side| side.map(|stored| Activity { stored, recorders: recorders.clone() }));
            ActivityChange { recording, before, after, recorders: recorders.clone() }
        };
        Ok(Self { page: changes.into_iter().map(to_change).collect(), page_info })
    }
}

#[Object]
impl ActivityChangeConnection {
    async fn nodes(&self) -> &List<ActivityChange> {
        &self.page
    }

    async fn page_info(&self) -> &PageInfo {
        &self.page_info
    }
}

struct ActivityChange {
    recording: Recording,
    before: Option<Activity>,
    after: Option<Activity>,
    recorders: Arc<Recorders>,
}

/// A correction or a deletion of one activity.
#[Object]
impl ActivityChange {
    async fn occurred_at(&self) -> DateTime {
        DateTime(self.recording.at)
    }

    /// Null for a command.
    async fn actor(&self, ctx: &Context<'_>) -> Nullable<User> {
        self.recorders.find_user(ctx, Some(self.recording)).await
    }

    /// Null if that side lies outside the caller's scope.
    async fn before(&self) -> Option<&Activity> {
        self.before.as_ref()
    }

    /// Also null after a deletion.
    async fn after(&self) -> Option<&Activity> {
        self.after.as_ref()
    }
}
