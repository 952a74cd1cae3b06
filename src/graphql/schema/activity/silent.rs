//! The nodes that have not reported.

use async_graphql::{Context, ID};

use crate::{
    graphql::{
        execution::{
            budget::Budget,
            context::{request, service},
        },
        schema::{
            parse_id,
            scalars::Date,
            tree::{
                connection::Page,
                filter::{NodeFilter, NodeTest},
                node_list::{NodeList, NodeOrder, Source},
            },
        },
    },
    service::{OrgView, Result},
};

pub async fn list_silent_nodes<'a>(
    ctx: &Context<'_>,
    org: &'a OrgView,
    (from, to): (Date, Date),
    (subtree, filter): (Option<ID>, Option<NodeFilter>),
    first: i32,
    after: Option<String>,
) -> Result<Page<'a>> {
    let (request, period) = (request(ctx), Date::period(&from, &to)?);
    let subtree = subtree.as_ref().map(parse_id).transpose()?;
    let _database = service(ctx).await?;
    let silent = org.find_silent_nodes(&request.activity_sums, period, subtree).await?;
    request.spend_on_sums(org.size() * Budget::STEPS_PER_REPORTED_NODE)?;
    request.budget.compute(|meter| {
        let source = subtree.map_or(Source::Scope, |id| Source::Subtree(id, None));
        let test = NodeTest::among(meter, filter.clone(), &silent)?;
        Page::new(
            meter,
            org,
            NodeList { source, test, order: NodeOrder::Tree },
            first,
            after.clone(),
        )
    })
}
