//! Middleware that gives each request an id, logs it, and counts it in the metrics.
//!
//! Only the route's pattern is recorded, because a path or a query string may hold a tenant's data.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::{MatchedPath, Request, State},
    http::{HeaderName, HeaderValue, header},
    middleware::Next,
    response::Response,
};
use tracing::Instrument;
use uuid::Uuid;

use super::{App, ROUTES};
use crate::service::ErrorCode;

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// A handler adds this to a response to have it logged at the level `info`. Others are logged at
/// `debug`.
#[derive(Clone, Copy)]
pub enum LogEntry {
    Write,
    Failure(ErrorCode),
}

pub async fn observe(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let (start, method) = (Instant::now(), request.method().clone());
    let pattern = request.extensions().get().map(MatchedPath::as_str);
    let route = ROUTES.into_iter().find(|route| Some(*route) == pattern).unwrap_or("other");
    let id = request.headers().get(REQUEST_ID).filter(|id| is_safe_to_log(id.as_bytes())).cloned();
    let id = id.or_else(|| HeaderValue::try_from(Uuid::new_v4().simple().to_string()).ok());

    // An error-level span is enabled under every log filter, so the id is on every line.
    let span =
        tracing::error_span!("request", request_id = id.as_ref().and_then(|id| id.to_str().ok()));
    let mut response = next.run(request).instrument(span.clone()).await;

    let (metrics, seconds) = (&app.service.metrics, start.elapsed().as_secs_f64());
    let (status, log_entry) = (response.status().as_u16(), response.extensions().get().copied());
    metrics.requests.get_or_create(&([("route", route)], [("status", status)])).inc();
    metrics.request_seconds.get_or_create(&[("route", route)]).observe(seconds);
    let error: Option<&str> = match log_entry {
        Some(LogEntry::Failure(code)) => Some(code.into()),
        _ => None,
    };
    error.inspect(|code| _ = metrics.errors.get_or_create(&[("code", code)]).inc());
    if log_entry.is_some() {
        tracing::info!(target: "orgtree::request", parent: &span, %method, route, status, seconds, error);
    } else {
        tracing::debug!(target: "orgtree::request", parent: &span, %method, route, status, seconds);
    }

    let headers = response.headers_mut();
    headers.extend(id.map(|id| (REQUEST_ID, id)));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

/// A proxy's id is kept, if it is safe to log.
fn is_safe_to_log(id: &[u8]) -> bool {
    (1..=64).contains(&id.len())
        && id.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte))
}
