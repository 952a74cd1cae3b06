//! Gives each request an id, logs it, and counts it in the metrics.
//!
//! Only the route's pattern is recorded, because a path or a query string may hold a tenant's data.

use std::time::Instant;

use axum::{
    http::{HeaderName, HeaderValue, Method, Request, header},
    response::Response,
};
use tracing::Span;
use uuid::Uuid;

use super::ROUTES;
use crate::{domain::AccessSecret, metrics::Metrics, service::ErrorCode};

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// A handler adds this to a response to have it logged at the level `info`. Others are logged at
/// `debug`.
#[derive(Clone, Copy)]
pub enum LogEntry {
    Write,
    Failure(ErrorCode),
}

/// A request that is under way. This is no middleware, since each layer of that costs a small request
/// several allocations.
pub struct Observed {
    /// The request must run in it.
    pub span: Span,
    id: Option<HeaderValue>,
    method: Method,
    route: &'static str,
    start: Instant,
}

impl Observed {
    pub fn start<B>(request: &Request<B>) -> Self {
        let path = request.uri().path();
        let route = ROUTES.into_iter().find(|route| matches_route(route, path)).unwrap_or("other");
        let id = request.headers().get(REQUEST_ID).filter(|id| is_safe_to_log(id.as_bytes()));
        let id = id.cloned().or_else(|| {
            HeaderValue::from_str(Uuid::new_v4().simple().encode_lower(&mut Uuid::encode_buffer()))
                .ok()
        });
        // An error-level span is enabled under every log filter, so the id is on every line.
        let span = tracing::error_span!(
            "request",
            request_id = id.as_ref().and_then(|id| id.to_str().ok())
        );
        Self { span, id, method: request.method().clone(), route, start: Instant::now() }
    }

    pub fn finish(self, response: &mut Response, metrics: &Metrics) {
        let Self { span, id, method, route, start } = self;
        let seconds = start.elapsed().as_secs_f64();
        let (status, log_entry) =
            (response.status().as_u16(), response.extensions().get().copied());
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
    }
}

fn matches_route(route: &str, path: &str) -> bool {
    if route == path {
        return true;
    }
    let Some((before, after)) = route.split_once("{id}") else { return false };
    let id = path.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
    id.is_some_and(|id| !id.contains('/'))
}

/// A proxy's id is kept, if it is safe to log.
fn is_safe_to_log(id: &[u8]) -> bool {
    (1..=64).contains(&id.len())
        && !str::from_utf8(id).is_ok_and(AccessSecret::is_in)
        && id.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte))
}
