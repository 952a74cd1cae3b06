//! Server-sent events, in the "distinct connections" mode of the `graphql-sse` protocol.

use std::{convert::Infallible, sync::Arc};

use axum::{
    body::Body,
    http::header,
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use tokio::{sync::mpsc, time};
use tokio_util::task::AbortOnDropHandle;
use tracing::Instrument;

use super::{App, negotiation::Media, streaming};
use crate::{
    graphql::{self, Operation, OperationKind},
    messages::Translator,
    service::Caller,
};

const COMMENT: Bytes = Bytes::from_static(b":\n\n");
const COMPLETE: Bytes = Bytes::from_static(b"event: complete\ndata:\n\n");

/// A server that stops ends the body without `complete`, which tells the client to connect again.
pub async fn respond(
    app: &Arc<App>,
    prepared: Result<Operation, graphql::Response>,
    caller: Caller,
    translator: Translator,
) -> Response {
    // Only a subscription is cut off at shutdown. Other operations end by themselves, and a
    // mutation's response must not be lost.
    let is_endless =
        prepared.as_ref().is_ok_and(|operation| operation.kind == OperationKind::Subscription);
    let stopping = if is_endless { app.stopping.clone() } else { Default::default() };
    let mut responses = match prepared {
        Ok(operation) => {
            streaming::responses(app.clone(), operation, caller, translator).await.left_stream()
        }
        Err(rejection) => stream::iter([Err(rejection)]).right_stream(),
    };
    let (sender, receiver) = mpsc::channel(1);
    let producer = AbortOnDropHandle::new(tokio::spawn(
        async move {
            sender.send(COMMENT).await?;
            while let Some(Ok(response) | Err(response)) = responses.next().await {
                let event =
                    [b"event: next\ndata: ", &response.to_json(translator)[..], b"\n\n"].concat();
                sender.send(event.into()).await?;
            }
            sender.send(COMPLETE).await
        }
        .in_current_span(),
    ));

    let keep_alive = app.settings.keep_alive;
    let frames = stream::unfold((receiver, producer), move |(mut receiver, producer)| async move {
        let frame = time::timeout(keep_alive, receiver.recv()).await.unwrap_or(Some(COMMENT))?;
        Some((Ok::<_, Infallible>(frame), (receiver, producer)))
    });
    let headers = [
        (header::CACHE_CONTROL, "no-store"),
        // Without this, nginx holds events back until its buffer is full.
        (header::HeaderName::from_static("x-accel-buffering"), "no"),
    ];
    let frames = frames.take_until(stopping.cancelled_owned());
    (
        [(header::CONTENT_TYPE, Media::EventStream.content_type())],
        headers,
        Body::from_stream(frames),
    )
        .into_response()
}
