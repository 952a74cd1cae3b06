//! A request that is rejected before anything runs. On every route, the body is a GraphQL response.

use axum::{
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};

use super::{
    negotiation::{self, Media},
    observe::LogEntry,
};
use crate::{
    graphql,
    messages::{Message, Translator},
    service::{Error, ErrorCode},
};

pub struct Rejection(pub StatusCode, pub Error);

impl Rejection {
    pub fn new(status: StatusCode, message: Message) -> Self {
        Self(status, Error::bad_input(message))
    }

    pub fn bad_request(message: Message) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn into_response(self, translator: Translator) -> Response {
        let Self(status, error) = self;
        let log_entry = axum::Extension(LogEntry::Failure(error.code));
        let body = graphql::Response::from(error).to_json(translator);
        let mut response =
            (status, [(header::CONTENT_TYPE, Media::Json.content_type())], log_entry, body)
                .into_response();
        let advice = match status {
            StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, "Bearer")),
            StatusCode::METHOD_NOT_ALLOWED => Some((header::ALLOW, "POST")),
            StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => {
                Some((header::RETRY_AFTER, "1"))
            }
            _ => None,
        };
        response
            .headers_mut()
            .extend(advice.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    }

    /// As `into_response`, with the JSON media type and the language that the client prefers.
    pub fn into_negotiated_response(self, headers: &HeaderMap) -> Response {
        let mut response = self.into_response(negotiation::translator(headers));
        if let Ok(media @ Media::GraphqlResponse) = Media::accepted(headers, false) {
            response.headers_mut().insert(header::CONTENT_TYPE, media.content_type());
        }
        response
    }
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        let status = match error.code {
            ErrorCode::Unauthenticated => StatusCode::UNAUTHORIZED,
            ErrorCode::Forbidden => StatusCode::FORBIDDEN,
            ErrorCode::LimitExceeded => StatusCode::PAYLOAD_TOO_LARGE,
            ErrorCode::RateLimited => StatusCode::TOO_MANY_REQUESTS,
            ErrorCode::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            ErrorCode::Internal => StatusCode::INTERNAL_SERVER_ERROR,
            _ => StatusCode::BAD_REQUEST,
        };
        Self(status, error)
    }
}
