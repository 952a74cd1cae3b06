//! Erasing a user, or keys of metadata.

use std::sync::Arc;

use async_graphql::{Context, ID, Object};

use super::{parse_node_id, write};
use crate::{
    graphql::{
        execution::list::PayloadList,
        schema::{
            change::inputs::parse_input_id,
            problem::{Problem, problems, user_errors},
        },
    },
    service::{EraseMetadata, EraseUser, Erasure, Refusable, Result},
};

pub async fn erase_user(ctx: &Context<'_>, organization: &ID, user: &ID) -> Result<ErasurePayload> {
    let erase = parse_input_id("userId", user).map(EraseUser);
    write(ctx, organization, erase, rows).await.map(ErasurePayload)
}

pub async fn erase_metadata(
    ctx: &Context<'_>,
    organization: &ID,
    node: Option<&ID>,
    keys: Vec<String>,
) -> Result<ErasurePayload> {
    let keys = Arc::new(keys.into_iter().collect());
    let erase = parse_node_id(node).map(|node_id| EraseMetadata { node_id, keys });
    write(ctx, organization, erase, rows).await.map(ErasurePayload)
}

/// An erasure goes through the whole log, however little it finds.
fn rows(erasure: &Erasure) -> usize {
    const ROWS_SEARCHED: usize = 50_000;
    ROWS_SEARCHED + erasure.affected as usize
}

pub struct ErasurePayload(Refusable<Erasure>);

#[Object]
impl ErasurePayload {
    /// How many stored records were changed.
    async fn affected(&self) -> i32 {
        self.0.as_ref().map_or(0, |erasure| erasure.affected.try_into().unwrap_or(i32::MAX))
    }

    async fn user_errors(&self) -> PayloadList<Problem<'_>> {
        user_errors(&self.0)
    }

    /// API_KEY_REMAINS, for each key that the user has made.
    async fn warnings(&self) -> PayloadList<Problem<'_>> {
        problems(self.0.as_ref().map_or(&[], |erasure| &erasure.warnings))
    }
}
