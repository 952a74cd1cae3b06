//! An operation whose responses are sent one by one, over WebSocket or as server-sent events.

use std::sync::Arc;

use futures_util::{Stream, StreamExt, stream};

use super::App;
use crate::{
    graphql::{Operation, OperationKind, Response},
    messages::Translator,
    service::Caller,
};

/// The operation's responses. An `Err` ends them.
///
/// Poll this in a task that waits for nothing else, and pass the items on through a channel. A
/// stream that a slow socket polls could be left waiting in the middle of a database statement.
pub async fn responses(
    app: Arc<App>,
    operation: Operation,
    caller: Caller,
    translator: Translator,
) -> impl Stream<Item = Result<Response, Response>> + Unpin {
    match operation.kind {
        OperationKind::Subscription => {
            app.api.subscribe(operation, caller, translator).await.boxed()
        }
        _ => stream::once(async move { Ok(app.api.execute(operation, caller, translator).await) })
            .boxed(),
    }
}
