//! GraphQL over WebSocket, by the protocol `graphql-transport-ws` or the older `graphql-ws`.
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
    protocol::{Close, Incoming, Protocol},
};
use super::{App, authorization, negotiation};
use crate::{
    messages::{Message, Translator},
    service::{Caller, ErrorCode},
};

const INIT_TIMEOUT: Duration = Duration::from_secs(5);
/// Half the silence after which legacy clients drop a connection.
const MAX_LEGACY_KEEP_ALIVE: Duration = Duration::from_secs(15);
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
        .protocols(Protocol::NAMES)
        .max_message_size(app.settings.max_body_bytes)
        .max_frame_size(app.settings.max_body_bytes)
        .read_buffer_size(4096)
        .on_upgrade(move |socket| {
            let connections = app.connections.clone();
            let protocol =
                Protocol::from_name(socket.protocol().map_or(&[], |name| name.as_bytes()));
            let connection = Connection { app, socket, protocol, translator };
            connections.track_future(connection.serve(header).instrument(span))
        })
}

struct Connection {
    app: Arc<App>,
    socket: WebSocket,
    protocol: Protocol,
    translator: Translator,
}

impl Connection {
    async fn serve(mut self, header: Option<String>) {
        let caller = match self.authenticate(header).await {
            Ok(caller) => caller,
            Err(close) => return self.close(Vec::new(), close).await,
        };
        let stopping = self.app.stopping.clone();
        let mut operations =
            Operations::new(self.app.clone(), caller.clone(), self.protocol, self.translator);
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
                let final_messages = operations.fail_all(caller.expired());
                self.close(final_messages, Close::Forbidden(caller.expired().message)).await;
            }
        }
    }

    async fn authenticate(&mut self, header: Option<String>) -> Result<Caller, Close> {
        if self.socket.protocol().is_none() {
            return Err(Close::NoSubprotocol);
        }
        let init = time::timeout(INIT_TIMEOUT, self.receive_init()).await;
        let authorization = init.unwrap_or(Err(Close::InitTimeout))?.or(header);
        let caller = match self.app.identify(authorization.as_deref()).await {
            Ok(caller) => caller,
            Err(error) => {
                if let Some(reason) = self.protocol.connection_error(error.clone(), self.translator)
                {
                    self.send(reason).await?;
                }
                let is_refused = error.code == ErrorCode::Unauthenticated;
                return Err(if is_refused {
                    Close::Forbidden(error.message)
                } else {
                    Close::TryAgain
                });
            }
        };
        self.send(protocol::of_type("connection_ack")).await?;
        if self.protocol == Protocol::Legacy {
            self.send(self.protocol.keep_alive()).await?;
        }
        Ok(caller)
    }

    /// The `Authorization` of the `connection_init` message.
    async fn receive_init(&mut self) -> Result<Option<String>, Close> {
        loop {
            match self.receive().await? {
                Incoming::Init(authorization) => return Ok(authorization),
                Incoming::Subscribe(..) => return Err(Close::NotInitialised),
                Incoming::Ping => self.send(protocol::of_type("pong")).await?,
                Incoming::Pong | Incoming::Complete(_) => {}
                Incoming::Terminate => return Err(Close::Gone),
            }
        }
    }

    /// A socket with no operation is closed once it has been idle for ten times the HTTP timeout.
    ///
    /// Pings keep proxies from closing an idle socket, and let TCP find a peer that has vanished.
    /// No pong is required: a client that is slow to read is also slow to answer.
    async fn exchange_messages(&mut self, operations: &mut Operations) -> Result<(), Close> {
        let mut pings = time::interval(match self.protocol {
            Protocol::Current => self.app.settings.keep_alive,
            Protocol::Legacy => self.app.settings.keep_alive.min(MAX_LEGACY_KEEP_ALIVE),
        });
        pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
        pings.reset();
        let (keep_alive, mut last_used) = (self.protocol.keep_alive(), Instant::now());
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
                    Incoming::Terminate => return Err(Close::Gone),
                },
                outgoing = operations.next_message() => Some(outgoing),
                _ = pings.tick() => Some(keep_alive.clone()),
            };
            if !operations.is_empty() || outgoing.as_ref().is_some_and(|sent| *sent != keep_alive) {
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
                    return self.protocol.parse(&message.into_data()).map_err(Close::BadMessage);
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
