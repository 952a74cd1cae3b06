//! The schema. A doc comment on a type or a field here is the text that frontend teams read.
//!
//! A nullable field that can fail returns [`Nullable`]: async-graphql would let the error of a
//! `Result<Option<T>>` null the field's parent.

mod access;
mod activity;
mod change;
mod enums;
mod events;
mod mutation;
mod organizations;
mod page_info;
mod periods;
mod plans;
mod problem;
mod query;
mod query_plan;
mod revisions;
mod scalars;
mod subscription;
mod tree;
mod webhooks;
mod write;

use std::{collections::BTreeSet, str::FromStr};

use async_graphql::ID;
use futures_util::FutureExt;

use crate::{
    messages::Message,
    service::{Error, Result},
};

pub use self::{
    mutation::Mutation,
    plans::changes::parse_change,
    query::Query,
    query_plan::QueryPlan,
    scalars::{Date, DateTime},
    subscription::Subscription,
};

type Nullable<T> = Option<Result<T>>;

/// Boxes the work. Every field of a type copies a future as large as that of the type's largest
/// resolver, and one that waits for the database is several kilobytes.
fn nullable<T>(work: impl Future<Output = Result<Option<T>>>) -> impl Future<Output = Nullable<T>> {
    Box::pin(work).map(Result::transpose)
}

fn parse_id<T: FromStr<Err = Message>>(id: &ID) -> Result<T> {
    id.parse().map_err(Error::bad_input)
}

/// A list of wanted values, which may be long or repeat itself.
fn to_set<T: Into<U>, U: Ord>(values: Option<Vec<T>>) -> Option<BTreeSet<U>> {
    values.map(|values| values.into_iter().map(Into::into).collect())
}

/// Checks a `first` argument.
fn page_size(first: i32) -> Result<usize> {
    const MAX_PAGE_SIZE: i32 = 10_000;
    (usize::try_from(first).ok().filter(|_| first <= MAX_PAGE_SIZE)).ok_or_else(|| {
        Error::bad_input(Message::OutOfRange {
            field: "first",
            number: first,
            limit: MAX_PAGE_SIZE,
        })
    })
}

#[cfg(test)]
mod tests {
    use apollo_compiler::Schema;

    use crate::{domain::testing, graphql::sdl};

    #[test]
    fn every_stored_value_of_a_node_is_served() {
        let schema = Schema::parse(sdl(), "schema.graphql").unwrap();
        for (type_name, file) in [("OrgNode", "tree/org_node.rs"), ("NodeState", "change/diff.rs")]
        {
            for name in testing::node_value_names() {
                let is_served = schema.type_field(type_name, name).is_ok();
                assert!(is_served, "add {name} to {type_name} in graphql/schema/{file}");
            }
        }
    }
}
