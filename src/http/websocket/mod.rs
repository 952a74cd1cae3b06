//! GraphQL over WebSocket, by the `graphql-transport-ws` protocol.
//!
//! async-graphql's own implementation has other close codes than the protocol's, never sends
//! `error`, and bounds nothing.

mod operations;
mod protocol;

use std::{sync::Arc, time::Duration};

use axum::{
    extract::ws::{self, WebSocket, WebSocketUpgrade},
    http::HeaderMap,
    response::Response,
};
use tokio::time::{self, Instant, MissedTickBehavior};
use tracing::{Instrument, Span};

use self::{
    operations::Operations,
    protocol::{Close, Incoming},
};
use super::{App, authorization, negotiation};
use crate::{
    messages::{Message, Translator},
    service::{Caller, Error, ErrorCode},
};

const INIT_TIMEOUT: Duration = Duration::from_secs(5);
/// How long queries and mutations may run on when the server stops.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(20);
/// How long a client that reads nothing may delay the close.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);

/// The request's `Authorization` counts if `connection_init` has none.
pub fn accept(app: Arc<App>, upgrade: WebSocketUpgrade, headers: &HeaderMap) -> Response {
    let header = authorization(headers).map(String::from);
    let translator = negotiation::translator(headers);
    let span = Span::current();
    upgrade
        .protocols(["graphql-transport-ws"])
        .max_message_size(app.settings.max_body_bytes)
        .max_frame_size(app.settings.max_body_bytes)
        .read_buffer_size(4096)
        .on_upgrade(move |socket| {
            let connections = app.connections.clone();
            let connection = Connection { app, socket, translator };
            connections.track_future(connection.serve(header).instrument(span))
        })
}

struct Connection {
    app: Arc<App>,
    socket: WebSocket,
    translator: Translator,
}

impl Connection {
    async fn serve(mut self, header: Option<String>) {
        let authenticated = time::timeout(INIT_TIMEOUT, self.authenticate(header)).await;
        let caller = match authenticated.unwrap_or(Err(Close::InitTimeout)) {
            Ok(caller) => caller,
            Err(close) => return self.close(Vec::new(), close).await,
        };
        let stopping = self.app.stopping.clone();
        let mut operations = Operations::new(self.app.clone(), caller.clone(), self.translator);
        let close = tokio::select! {
            biased;
            () = caller.wait_for_expiry() => None,
            () = stopping.cancelled() => Some(Close::Stopping),
            Err(close) = self.exchange_messages(&mut operations) => Some(close),
        };
        match close {
            Some(Close::Stopping) => {
                let answers = time::timeout(ANSWER_TIMEOUT, operations.finish_answers()).await;
                self.close(answers.unwrap_or_default(), Close::Stopping).await;
            }
            Some(close) => {
                drop(operations);
                self.close(Vec::new(), close).await;
            }
            None => {
                let final_messages = operations.fail_all(Error::expired());
                self.close(final_messages, Close::Forbidden(Error::expired().message)).await;
            }
        }
    }

    async fn authenticate(&mut self, header: Option<String>) -> Result<Caller, Close> {
        if self.socket.protocol().is_none() {
            return Err(Close::NoSubprotocol);
        }
        let authorization = loop {
            match self.receive().await? {
                Incoming::Init(authorization) => break authorization.or(header),
                Incoming::Subscribe(..) => return Err(Close::NotInitialised),
                Incoming::Ping => self.send(protocol::of_type("pong")).await?,
                Incoming::Pong | Incoming::Complete(_) => {}
            }
        };
        let caller =
            self.app.identify(authorization.as_deref()).await.map_err(|error| {
                match error.code {
                    ErrorCode::Unauthenticated => Close::Forbidden(error.message),
                    _ => Close::TryAgain,
                }
            })?;
        self.send(protocol::of_type("connection_ack")).await.map(|()| caller)
    }

    /// A socket with no operation is closed once it has been idle for ten times the HTTP timeout.
    ///
    /// Pings keep proxies from closing an idle socket, and let TCP find a peer that has vanished.
    /// No pong is required: a client that is slow to read is also slow to answer.
    async fn exchange_messages(&mut self, operations: &mut Operations) -> Result<(), Close> {
        let mut pings = time::interval(self.app.settings.keep_alive);
        pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
        pings.reset();
        let mut last_used = Instant::now();
        loop {
            let outgoing = tokio::select! {
                incoming = self.receive() => match incoming? {
                    Incoming::Subscribe(id, params) => operations.start(id, &params)?,
                    Incoming::Complete(id) => {
                        operations.stop(&id);
                        None
                    }
                    Incoming::Init(_) => return Err(Close::InitialisedTwice),
                    Incoming::Ping => Some(protocol::of_type("pong")),
                    Incoming::Pong => None,
                },
                outgoing = operations.next_message() => Some(outgoing),
                _ = pings.tick() => Some(ws::Message::Ping(Default::default())),
            };
            if !operations.is_empty() || matches!(outgoing, Some(ws::Message::Text(_))) {
                last_used = Instant::now();
            } else if last_used.elapsed() > self.app.settings.timeout * 10 {
                return Err(Close::Idle);
            }
            if let Some(outgoing) = outgoing {
                self.send(outgoing).await?;
            }
        }
    }

    async fn receive(&mut self) -> Result<Incoming, Close> {
        loop {
            match self.socket.recv().await {
                Some(Ok(ws::Message::Ping(_) | ws::Message::Pong(_))) => {}
                Some(Ok(ws::Message::Close(_))) | None => return Err(Close::Gone),
                Some(Ok(message)) => {
                    return Incoming::parse(&message.into_data()).map_err(Close::BadMessage);
                }
                Some(Err(_)) => {
                    let mib = self.app.settings.max_body_bytes >> 20;
                    return Err(Close::BadMessage(Message::SocketMessageBroken { mib }));
                }
            }
        }
    }

    async fn send(&mut self, message: ws::Message) -> Result<(), Close> {
        self.socket.send(message).await.map_err(|_| Close::Gone)
    }

    async fn close(mut self, final_messages: Vec<ws::Message>, close: Close) {
        let may_be_sending = matches!(close, Close::BadMessage(_));
        let closing = async {
            for message in final_messages.into_iter().chain([close.into_message(self.translator)]) {
                self.send(message).await.ok();
            }
            // Dropping a socket with unread input resets it, and the client may lose the code.
            let mut has_answered = false;
            while let Some(Ok(message)) = self.socket.recv().await {
                has_answered |= matches!(message, ws::Message::Close(_));
            }
            // The rest of an oversized message cannot be read, so give the client time to finish
            // sending.
            if may_be_sending && !has_answered {
                time::sleep(CLOSE_TIMEOUT / 2).await;
            }
        };
        time::timeout(CLOSE_TIMEOUT, closing).await.ok();
    }
}
