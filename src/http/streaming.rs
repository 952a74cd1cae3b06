//! An operation whose responses are sent one by one, over WebSocket or as server-sent events.

use std::sync::Arc;

use futures_util::{Stream, StreamExt, stream};

use super::App;
use crate::{
    graphql::{Format, Operation, OperationKind, Response},
    messages::Translator,
    service::Caller,
};

/// The operation's responses. An `Err` is the last one.
///
/// Poll this in a task of its own, and pass the items on through a channel. If the socket's task
/// polled it, a slow client could leave it suspended in the middle of a database statement.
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
        _ => stream::once(async move {
            Ok(app.api.execute(operation, caller, translator, Format::default()).await)
        })
        .boxed(),
    }
}
