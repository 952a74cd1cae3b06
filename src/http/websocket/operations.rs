//! The operations that run on one socket, each in a task of its own.

use std::{collections::HashMap, sync::Arc};

use axum::extract::ws;
use futures_util::{StreamExt, stream};
use tokio::sync::{Mutex, mpsc};
use tokio_util::task::AbortOnDropHandle;
use tracing::Instrument;

use super::protocol::{self, Close, Protocol};
use crate::{
    graphql::{OperationKind, Params, Response},
    http::{App, streaming},
    messages::{Message, Translator},
    service::{Caller, Error},
};

const MAX_CONCURRENT_OPERATIONS: usize = 100;

pub struct Operations {
    app: Arc<App>,
    caller: Caller,
    protocol: Protocol,
    translator: Translator,
    running: HashMap<String, Running>,
    /// Room for one message, so that a client that reads nothing stops its operations.
    sender: mpsc::Sender<Outgoing>,
    receiver: mpsc::Receiver<Outgoing>,
    /// Queries and mutations run one at a time: each may need a whole response's memory.
    query_lock: Arc<Mutex<()>>,
}

struct Running {
    task: AbortOnDropHandle<Option<()>>,
    is_subscription: bool,
}

struct Outgoing {
    id: String,
    /// Distinguishes the operation from a later one that reuses its id.
    task: tokio::task::Id,
    message: ws::Message,
    is_last: bool,
}

impl Operations {
    pub fn new(app: Arc<App>, caller: Caller, protocol: Protocol, translator: Translator) -> Self {
        let (sender, receiver) = mpsc::channel(1);
        Self {
            app,
            caller,
            protocol,
            translator,
            running: HashMap::new(),
            sender,
            receiver,
            query_lock: Arc::default(),
        }
    }

    /// Starts an operation. If it is refused, returns the error message to send.
    pub fn start(&mut self, id: String, params: &Params) -> Result<Option<ws::Message>, Close> {
        // In the legacy protocol, an operation replaces the one that has its id.
        if self.running.remove(&id).is_some() && self.protocol == Protocol::Current {
            return Err(Close::IdInUse(id));
        }
        let prepared = if let Err(error) = self.app.rate_limit.check(&self.caller) {
            Err(error.into())
        } else if self.running.len() < MAX_CONCURRENT_OPERATIONS {
            self.app.api.prepare(params)
        } else {
            Err(Response::from(Error::limit(Message::TooManyOperations {
                limit: MAX_CONCURRENT_OPERATIONS,
            })))
        };
        let operation = match prepared {
            Ok(operation) => operation,
            Err(rejection) => {
                return Ok(Some(self.protocol.error(&id, &rejection, self.translator)));
            }
        };

        let is_subscription = operation.kind == OperationKind::Subscription;
        let queue = (!is_subscription).then(|| self.query_lock.clone());
        let (caller, protocol, translator) = (self.caller.clone(), self.protocol, self.translator);
        let (app, key, sender) = (self.app.clone(), id.clone(), self.sender.clone());
        let work = async move {
            let _guard = match queue {
                Some(queue) => Some(queue.lock_owned().await),
                None => None,
            };
            let mut responses = match app.service.identify_again(caller).await {
                Ok(caller) => {
                    streaming::responses(app, operation, caller, translator).await.left_stream()
                }
                Err(error) => stream::iter([Err(Response::from(error))]).right_stream(),
            };
            loop {
                let (message, is_last) = match responses.next().await {
                    Some(Ok(response)) => (protocol.next(&id, &response, translator), false),
                    Some(Err(response)) => (protocol.error(&id, &response, translator), true),
                    None => (protocol::complete(&id), true),
                };
                let outgoing =
                    Outgoing { id: id.clone(), task: tokio::task::id(), message, is_last };
                sender.send(outgoing).await.ok().filter(|()| !is_last)?;
            }
        };
        let task = AbortOnDropHandle::new(tokio::spawn(work.in_current_span()));
        self.running.insert(key, Running { task, is_subscription });
        Ok(None)
    }

    pub fn stop(&mut self, id: &str) {
        self.running.remove(id);
    }

    /// The next message of an operation that has not been stopped.
    pub async fn next_message(&mut self) -> ws::Message {
        loop {
            if let Some(Outgoing { id, task, message, is_last }) = self.receiver.recv().await
                && self
                    .running
                    .get(&id)
                    .is_some_and(|running| running.task.abort_handle().id() == task)
            {
                if is_last {
                    self.stop(&id);
                }
                return message;
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.running.is_empty()
    }

    /// Stops the subscriptions, and gives the answers of the other operations once they are all there.
    pub async fn finish_answers(mut self) -> Vec<ws::Message> {
        self.running.retain(|_, running| !running.is_subscription);
        let mut messages = Vec::new();
        while !self.is_empty() {
            messages.push(self.next_message().await);
        }
        messages
    }

    /// Stops every operation, and gives the messages that say why.
    pub fn fail_all(self, error: Error) -> Vec<ws::Message> {
        let response = Response::from(error);
        self.running.keys().map(|id| self.protocol.error(id, &response, self.translator)).collect()
    }
}
