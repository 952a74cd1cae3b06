//! The messages and close codes of the `graphql-transport-ws` protocol.

use axum::extract::ws::{self, CloseFrame};
use serde::Deserialize;
use serde_json::{json, value::RawValue};

use crate::{
    graphql::{Params, Response},
    messages::{Message, Translator},
};

const MAX_ID_BYTES: usize = 256;

pub enum Incoming {
    /// With the `Authorization` of its payload.
    Init(Option<String>),
    Subscribe(String, Params),
    Complete(String),
    Ping,
    Pong,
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

impl Incoming {
    /// The error says what is wrong with the message.
    pub fn parse(json: &[u8]) -> Result<Self, Message> {
        let Envelope { kind, id, payload } = (serde_json::from_slice(json).ok())
            .filter(|_| json.trim_ascii_start().starts_with(b"{"))
            .ok_or(Message::SocketMessageNotAnObject)?;
        let payload = payload.map_or("{}", RawValue::get);
        if !payload.starts_with('{') {
            return Err(Message::ParameterNotAnObject { name: "payload" });
        }
        let id = id.filter(|id| (1..=MAX_ID_BYTES).contains(&id.len()));
        let id = id.ok_or(Message::SocketMessageId { limit: MAX_ID_BYTES });
        match kind.as_str() {
            "connection_init" => serde_json::from_str::<InitPayload>(payload)
                .map(|payload| Self::Init(payload.authorization))
                .map_err(|_| Message::SocketAuthorizationInvalid),
            "subscribe" => Ok(Self::Subscribe(id?, Params::parse(payload.as_bytes())?)),
            "complete" => Ok(Self::Complete(id?)),
            "ping" => Ok(Self::Ping),
            "pong" => Ok(Self::Pong),
            _ => Err(Message::SocketMessageType),
        }
    }
}

/// A message that has nothing but its type.
pub fn of_type(kind: &str) -> ws::Message {
    ws::Message::text(json!({ "type": kind }).to_string())
}

pub fn next(id: &str, response: &Response, translator: Translator) -> ws::Message {
    let payload = response.to_json(translator);
    let payload = String::from_utf8_lossy(&payload);
    ws::Message::text(format!(r#"{{"type":"next","id":{},"payload":{payload}}}"#, json!(id)))
}

pub fn error(id: &str, response: &Response, translator: Translator) -> ws::Message {
    let errors = response.translated_errors(translator);
    ws::Message::text(json!({ "type": "error", "id": id, "payload": errors }).to_string())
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
