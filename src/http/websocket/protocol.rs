//! The messages and close codes of the two protocols. All else about a socket is the same for both.

use axum::extract::ws::{self, CloseFrame};
use serde::Deserialize;
use serde_json::{json, value::RawValue};

use crate::{
    graphql::{Params, Response},
    messages::{Message, Translator},
    service::Error,
};

const MAX_ID_BYTES: usize = 256;

#[derive(Clone, Copy, PartialEq)]
pub enum Protocol {
    /// `graphql-transport-ws`, of the library `graphql-ws`.
    Current,
    /// `graphql-ws`, of the library `subscriptions-transport-ws`.
    Legacy,
}

pub enum Incoming {
    /// With the `Authorization` of its payload.
    Init(Option<String>),
    Subscribe(String, Params),
    Complete(String),
    Ping,
    Pong,
    Terminate,
}

/// Why a connection ends.
pub enum Close {
    /// The client has gone.
    Gone,
    Idle,
    Stopping,
    BadMessage(Message),
    NotInitialised,
    Forbidden(Message),
    NoSubprotocol,
    InitTimeout,
    IdInUse(String),
    InitialisedTwice,
    /// The token could not be checked just now.
    TryAgain,
}

#[derive(Deserialize)]
struct Envelope<'a> {
    #[serde(rename = "type")]
    kind: String,
    id: Option<String>,
    #[serde(borrow)]
    payload: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct InitPayload {
    #[serde(alias = "Authorization")]
    authorization: Option<String>,
}

impl Protocol {
    /// The subprotocols, the preferred one first.
    pub const NAMES: [&str; 2] = ["graphql-transport-ws", "graphql-ws"];

    pub fn from_name(name: &[u8]) -> Self {
        if name == Self::NAMES[1].as_bytes() { Self::Legacy } else { Self::Current }
    }

    /// The error says what is wrong with the message.
    pub fn parse(self, json: &[u8]) -> Result<Incoming, Message> {
        let Envelope { kind, id, payload } = (serde_json::from_slice(json).ok())
            .filter(|_| json.trim_ascii_start().starts_with(b"{"))
            .ok_or(Message::SocketMessageNotAnObject)?;
        let payload = payload.map_or("{}", RawValue::get);
        if !payload.starts_with('{') {
            return Err(Message::ParameterNotAnObject { name: "payload" });
        }
        let id = id.filter(|id| (1..=MAX_ID_BYTES).contains(&id.len()));
        let id = id.ok_or(Message::SocketMessageId { limit: MAX_ID_BYTES });
        match (self, kind.as_str()) {
            (_, "connection_init") => serde_json::from_str::<InitPayload>(payload)
                .map(|payload| Incoming::Init(payload.authorization))
                .map_err(|_| Message::SocketAuthorizationInvalid),
            (Self::Current, "subscribe") | (Self::Legacy, "start") => {
                Ok(Incoming::Subscribe(id?, Params::parse(payload.as_bytes())?))
            }
            (Self::Current, "complete") | (Self::Legacy, "stop") => Ok(Incoming::Complete(id?)),
            (Self::Current, "ping") => Ok(Incoming::Ping),
            (Self::Current, "pong") => Ok(Incoming::Pong),
            (Self::Legacy, "connection_terminate") => Ok(Incoming::Terminate),
            _ => Err(Message::SocketMessageType),
        }
    }

    pub fn next(self, id: &str, response: &Response, translator: Translator) -> ws::Message {
        let kind = if self == Self::Legacy { "data" } else { "next" };
        let payload = response.to_json(translator);
        let payload = String::from_utf8_lossy(&payload);
        ws::Message::text(format!(r#"{{"type":"{kind}","id":{},"payload":{payload}}}"#, json!(id)))
    }

    /// The legacy protocol has room for one error.
    pub fn error(self, id: &str, response: &Response, translator: Translator) -> ws::Message {
        let errors = response.translated_errors(translator);
        let payload = if self == Self::Legacy { json!(errors.first()) } else { json!(errors) };
        ws::Message::text(json!({ "type": "error", "id": id, "payload": payload }).to_string())
    }

    /// A legacy client sees no ping frames, and drops a connection that it has not heard from.
    pub fn keep_alive(self) -> ws::Message {
        if self == Self::Legacy { of_type("ka") } else { ws::Message::Ping(Default::default()) }
    }

    /// Tells a legacy client why its token was not taken. The other protocol has only close codes.
    pub fn connection_error(self, error: Error, translator: Translator) -> Option<ws::Message> {
        let payload = Response::from(error).translated_errors(translator).pop();
        let message = json!({ "type": "connection_error", "payload": payload });
        (self == Self::Legacy).then(|| ws::Message::text(message.to_string()))
    }
}

/// A message that has nothing but its type.
pub fn of_type(kind: &str) -> ws::Message {
    ws::Message::text(json!({ "type": kind }).to_string())
}

pub fn complete(id: &str) -> ws::Message {
    ws::Message::text(json!({ "type": "complete", "id": id }).to_string())
}

impl Close {
    /// The reasons that the protocol itself words are not translated.
    pub fn into_message(self, translator: Translator) -> ws::Message {
        /// What a close frame has room for.
        const REASON_BYTES: usize = 123;
        let (code, reason) = match self {
            Self::Gone => (1000, String::new()),
            Self::Idle => (1000, translator.text(&Message::SocketIdle)),
            Self::Stopping => (1001, translator.text(&Message::ServerStopping)),
            Self::TryAgain => (1013, translator.text(&Message::SocketTokenUnchecked)),
            Self::BadMessage(reason) => (4400, translator.text(&reason)),
            Self::NotInitialised => (4401, "Unauthorized".into()),
            Self::Forbidden(reason) => (4403, format!("Forbidden. {}", translator.text(&reason))),
            Self::NoSubprotocol => (4406, translator.text(&Message::SocketProtocolMissing)),
            Self::InitTimeout => (4408, "Connection initialisation timeout".into()),
            Self::IdInUse(id) => (4409, format!("Subscriber for {id} already exists")),
            Self::InitialisedTwice => (4429, "Too many initialisation requests".into()),
        };
        let reason = reason[..reason.floor_char_boundary(REASON_BYTES)].into();
        ws::Message::Close(Some(CloseFrame { code, reason }))
    }
}
