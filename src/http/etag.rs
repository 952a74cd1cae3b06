//! Conditional requests: a client that has the current answer is not sent it again.

use axum::http::{HeaderMap, HeaderValue, header};

use super::negotiation::list_items;

/// It is weak, since the compressed answer and the plain one share it.
pub fn to_header(tag: &[u8]) -> Option<HeaderValue> {
    HeaderValue::from_bytes(&[b"W/\"", tag, b"\""].concat()).ok()
}

/// Whether `If-None-Match` names the tag.
pub fn is_known(headers: &HeaderMap, tag: &[u8]) -> bool {
    list_items(headers, header::IF_NONE_MATCH).map(str::trim).any(|known| {
        known == "*" || known.trim_start_matches("W/").trim_matches('"').as_bytes() == tag
    })
}
