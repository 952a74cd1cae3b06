//! Content negotiation: media types as GraphQL over HTTP specifies them, compression and language.

use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};

use super::Rejection;
use crate::messages::{Language, Message, Translator};

#[derive(Clone, Copy, PartialEq)]
pub enum Media {
    /// Every well-formed request gets 200.
    Json,
    /// A request that cannot run gets 400.
    GraphqlResponse,
    EventStream,
}

const MEDIA_RANGES: [(&str, Media); 5] = [
    ("application/json", Media::Json),
    ("application/*", Media::Json),
    ("*/*", Media::Json),
    ("application/graphql-response+json", Media::GraphqlResponse),
    ("text/event-stream", Media::EventStream),
];

impl Media {
    /// Of the types that the client accepts, the one with the highest weight; then the first.
    /// A stream is given only to a client that names it.
    pub fn accepted(headers: &HeaderMap, is_subscription: bool) -> Result<Self, Rejection> {
        let mut ranges = list_items(headers, header::ACCEPT).peekable();
        let mut best = ranges.peek().is_none().then_some((1.0, Self::Json));
        for range in ranges {
            let known = MEDIA_RANGES.iter().find(|(name, _)| is_named(range, name));
            let Some(&(_, media)) = known else { continue };
            let weight = weight_of(range);
            if weight > 0.0 && is_subscription && media == Self::EventStream {
                return Ok(media);
            }
            if weight > best.map_or(0.0, |(weight, _)| weight) {
                best = Some((weight, media));
            }
        }
        let message = match best {
            _ if is_subscription => Message::SubscriptionNeedsStream,
            Some((_, media)) => return Ok(media),
            None => Message::NotAcceptable,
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

/// For the language of `Accept-Language` with the highest weight, and then the first. English if
/// the header names none that the server has.
pub fn translator(headers: &HeaderMap) -> Translator {
    let mut best = (0.0, Language::En);
    for range in list_items(headers, header::ACCEPT_LANGUAGE) {
        let language = match without_parameters(range) {
            "*" => Some(Language::En),
            tag => Language::from_tag(tag),
        };
        if let Some(language) = language.filter(|_| weight_of(range) > best.0) {
            best = (weight_of(range), language);
        }
    }
    Translator::for_api(best.1)
}

/// Whether `Accept-Encoding` allows gzip, and does not prefer the plain bytes.
pub fn accepts_gzip(headers: &HeaderMap) -> bool {
    let weight = |names: &[&str]| {
        let mut items = list_items(headers, header::ACCEPT_ENCODING);
        items.find(|item| names.iter().any(|name| is_named(item, name))).map(weight_of)
    };
    let gzip = weight(&["gzip", "x-gzip"]).or_else(|| weight(&["*"]));
    gzip.is_some_and(|gzip| gzip > 0.0 && gzip >= weight(&["identity"]).unwrap_or(0.0))
}

pub fn require_json(headers: &HeaderMap) -> Result<(), Rejection> {
    let given =
        headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let is_utf8 =
        |charset: &str| ["utf-8", "utf8"].iter().any(|name| charset.eq_ignore_ascii_case(name));
    if is_named(given, "application/json") && parameter(given, "charset").is_none_or(is_utf8) {
        return Ok(());
    }
    let message = Message::ContentTypeNotJson;
    Err(Rejection::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message))
}

/// The comma-separated items of a header, which may be sent more than once.
pub fn list_items(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let values = headers.get_all(name).into_iter().filter_map(|value| value.to_str().ok());
    values.flat_map(|value| value.split(',')).filter(|item| !item.trim().is_empty())
}

fn weight_of(range: &str) -> f32 {
    parameter(range, "q").and_then(|weight| weight.parse().ok()).unwrap_or(1.0)
}

fn is_named(item: &str, name: &str) -> bool {
    without_parameters(item).eq_ignore_ascii_case(name)
}

fn without_parameters(item: &str) -> &str {
    item.split(';').next().unwrap_or_default().trim()
}

fn parameter<'a>(media_type: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters =
        media_type.split(';').skip(1).filter_map(|parameter| parameter.split_once('='));
    let (_, value) = parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    Some(value.trim().trim_matches('"'))
}
