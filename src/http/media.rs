//! Content negotiation, as the GraphQL over HTTP specification has it.

use axum::http::{HeaderMap, HeaderValue, StatusCode, header};

use super::Rejection;

#[derive(Clone, Copy, PartialEq)]
pub enum Media {
    /// Every well-formed request gets 200.
    Json,
    /// A request that cannot run gets 400.
    GraphqlResponse,
    EventStream,
}

impl Media {
    /// Of the types that the client accepts, the one with the highest weight; then the first.
    /// A stream is given only to a client that names it.
    pub fn accepted(headers: &HeaderMap, is_subscription: bool) -> Result<Self, Rejection> {
        let values = headers.get_all(header::ACCEPT).iter().filter_map(|value| value.to_str().ok());
        let mut ranges = values
            .flat_map(|value| value.split(','))
            .filter(|range| !range.trim().is_empty())
            .peekable();
        let mut best = ranges.peek().is_none().then_some((1.0, Self::Json));
        for range in ranges {
            let media = match without_parameters(range).as_str() {
                "application/json" | "application/*" | "*/*" => Self::Json,
                "application/graphql-response+json" => Self::GraphqlResponse,
                "text/event-stream" => Self::EventStream,
                _ => continue,
            };
            let weight =
                parameter(range, "q").and_then(|weight| weight.parse().ok()).unwrap_or(1.0_f32);
            if weight > 0.0 && is_subscription && media == Self::EventStream {
                return Ok(media);
            }
            if weight > best.map_or(0.0, |(weight, _)| weight) {
                best = Some((weight, media));
            }
        }
        let message = match best {
            _ if is_subscription => {
                "Subscribe over WebSocket, or with `Accept: text/event-stream`."
            }
            Some((_, media)) => return Ok(media),
            None => "Accept application/graphql-response+json or application/json.",
        };
        Err(Rejection::new(StatusCode::NOT_ACCEPTABLE, message))
    }

    pub fn content_type(self) -> HeaderValue {
        HeaderValue::from_static(match self {
            Self::Json => "application/json; charset=utf-8",
            Self::GraphqlResponse => "application/graphql-response+json; charset=utf-8",
            Self::EventStream => "text/event-stream; charset=utf-8",
        })
    }
}

pub fn require_json(headers: &HeaderMap) -> Result<(), Rejection> {
    let given =
        headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let is_utf8 =
        |charset: &str| ["utf-8", "utf8"].iter().any(|name| charset.eq_ignore_ascii_case(name));
    if without_parameters(given) == "application/json"
        && parameter(given, "charset").is_none_or(is_utf8)
    {
        return Ok(());
    }
    let message = "Send the request as `Content-Type: application/json`, in UTF-8.";
    Err(Rejection::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message))
}

fn without_parameters(media_type: &str) -> String {
    media_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
}

fn parameter<'a>(media_type: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters =
        media_type.split(';').skip(1).filter_map(|parameter| parameter.split_once('='));
    let (_, value) = parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    Some(value.trim().trim_matches('"'))
}
