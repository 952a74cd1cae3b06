//! Runs a mutation's write. Input that cannot be parsed is reported in `userErrors`.

use async_graphql::{Context, ID};

use super::change::inputs::parse_input_id;
use crate::{
    domain::Problem,
    graphql::execution::context::request,
    service::{Lookup, Refusable, Result, WriteOperation},
};

/// Runs the operation, unless it or the organization's id could not be parsed. `rows` says how many
/// rows it took.
pub async fn write<W: WriteOperation>(
    ctx: &Context<'_>,
    organization: &ID,
    operation: std::result::Result<W, Problem>,
    rows: impl FnOnce(&W::Output) -> usize,
) -> Result<Refusable<W::Output>> {
    let (id, operation) = match (parse_input_id("organizationId", organization), operation) {
        (Ok(id), Ok(operation)) => (id, operation),
        (Err(problem), _) | (_, Err(problem)) => return Ok(Err(vec![problem])),
    };
    let rows = |output: &Refusable<_>| output.as_ref().map_or(0, rows);
    request(ctx)
        .write(|service, caller| service.write(caller, Lookup::Id(id), operation), rows)
        .await
}

/// Runs `work` on the parsed input.
pub async fn run_if_parsed<I, T, Work: Future<Output = Result<Refusable<T>>>>(
    input: std::result::Result<I, Problem>,
    work: impl FnOnce(I) -> Work,
) -> Result<Refusable<T>> {
    match input {
        Ok(input) => work(input).await,
        Err(problem) => Ok(Err(vec![problem])),
    }
}
