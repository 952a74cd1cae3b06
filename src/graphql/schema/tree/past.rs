//! An organization as it was.

use async_graphql::Context;

use crate::{
    graphql::{
        execution::{
            budget::Budget,
            context::{request, service},
        },
        schema::scalars::DateTime,
    },
    messages::Message,
    service::{AsOf, Error, OrgView, Result},
};

/// `None` before it existed.
pub async fn load_past<'ctx>(
    ctx: &Context<'ctx>,
    org: &OrgView,
    time: Option<DateTime>,
    revision: Option<i32>,
) -> Result<Option<&'ctx OrgView>> {
    let as_of = match (time, revision) {
        (Some(time), None) => Ok(AsOf::Time(time.0)),
        (None, Some(number)) => Ok(AsOf::Revision(number)),
        _ => Err(Error::bad_input(Message::ExactlyOneArgument { names: vec!["time", "revision"] })),
    };
    let Some((past, rows)) = service(ctx).await?.load_past_view(org, as_of?).await? else {
        return Ok(None);
    };
    request(ctx).budget.spend(2 * Budget::STEPS_PER_STATEMENT)?;
    request(ctx).budget.spend_on_rows(rows)?;
    Ok(Some(request(ctx).store_view(past)))
}
