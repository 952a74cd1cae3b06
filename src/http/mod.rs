//! The routes. They identify the caller, once, and translate between HTTP and the layers below.

mod body;
mod error;
mod etag;
mod files;
mod graphql;
mod negotiation;
mod observe;
mod options;
mod pages;
mod rate_limit;
mod server;
mod sse;
mod streaming;
mod websocket;

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    extract::{FromRequestParts, State},
    http::{HeaderMap, HeaderValue, Method, header, request::Parts},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use tokio::sync::Semaphore;
use tokio_util::{sync::CancellationToken, task::TaskTracker};
use tower_http::{
    CompressionLevel,
    compression::{
        CompressionLayer, Predicate,
        predicate::{NotForContentType, SizeAbove},
    },
    cors::{AllowHeaders, CorsLayer},
};

use self::{error::Rejection, rate_limit::RateLimit};
use crate::{
    auth::{Authenticator, bearer_token},
    domain::SecretKind,
    graphql::{Api, MIN_COMPRESSED_BYTES},
    messages::Message,
    metrics::Metrics,
    service::{self, Caller, Error, ErrorCode, Service},
};

pub use self::server::serve;

const GRAPHQL: &str = "/graphql";
const IMPORT: &str = "/organizations/{id}/import";
const ACTIVITIES: &str = "/organizations/{id}/activities";
const EXPORT: &str = "/organizations/{id}/export";
const REPORT: &str = "/organizations/{id}/report";
/// The routes that logs and metrics name. Any other is counted as `other`.
const ROUTES: [&str; 8] =
    [GRAPHQL, IMPORT, ACTIVITIES, EXPORT, REPORT, "/healthz", "/readyz", "/metrics"];

pub struct Settings {
    pub max_body_bytes: usize,
    pub max_import_bytes: usize,
    /// Requests a second for one subject; 0 for no limit.
    pub rate_limit: u32,
    /// The longest that a stream is silent.
    pub keep_alive: Duration,
    /// The longest that a client may take to send a request, or to take more of a response.
    pub timeout: Duration,
    pub cors_origins: Vec<HeaderValue>,
}

pub struct App {
    service: Service,
    api: Api,
    authenticator: Authenticator,
    settings: Settings,
    rate_limit: RateLimit,
    /// A file is held in memory whole, so only a few are worked on at once.
    file_slots: Semaphore,
    /// Cancelled when the server stops, which closes the streams.
    stopping: CancellationToken,
    connections: TaskTracker,
}

impl App {
    pub fn new(
        service: Service,
        api: Api,
        authenticator: Authenticator,
        settings: Settings,
    ) -> Self {
        service.set_operators(authenticator.operators().clone());
        Self {
            rate_limit: RateLimit::per_second(settings.rate_limit),
            file_slots: Semaphore::new(4),
            stopping: CancellationToken::new(),
            connections: TaskTracker::new(),
            service,
            api,
            authenticator,
            settings,
        }
    }

    /// Takes the value of an `Authorization` header.
    async fn identify(&self, authorization: Option<&str>) -> service::Result<Caller> {
        let token = bearer_token(authorization)?;
        match SecretKind::of(token) {
            None => self.authenticator.identify(token).await.map(Caller::User),
            Some(SecretKind::ApiKey) => self.service.identify_key(token).await,
            Some(SecretKind::Invitation) => {
                Err(Error::new(ErrorCode::Unauthenticated, Message::InvitationAsToken))
            }
        }
    }

    /// Identifies the caller of an HTTP request, and counts the request against the rate limit.
    async fn authenticate(&self, headers: &HeaderMap) -> service::Result<Caller> {
        let caller = self.identify(authorization(headers)).await?;
        self.rate_limit.check(&caller).map(|()| caller)
    }
}

fn authorization(headers: &HeaderMap) -> Option<&str> {
    headers.get(header::AUTHORIZATION)?.to_str().ok()
}

fn router(app: Arc<App>) -> Router {
    let worth_compressing = SizeAbove::new(MIN_COMPRESSED_BYTES as u64)
        .and(NotForContentType::const_new("application/vnd.openxmlformats"));
    let mut routes = Router::new()
        .route(IMPORT, post(files::import))
        .route(ACTIVITIES, post(files::import_activities))
        .route(EXPORT, get(files::export))
        .route(REPORT, get(files::report))
        .route("/", get(pages::console))
        .route("/auth/config", get(pages::sign_in))
        .route("/playground", get(pages::playground))
        .route("/assets/{*path}", get(pages::asset))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .route("/metrics", get(metrics))
        .layer(
            CompressionLayer::new()
                .quality(CompressionLevel::Fastest)
                .compress_when(worth_compressing),
        )
        // Its responses come compressed, so that the cache can keep them that way.
        .route(GRAPHQL, get(graphql::get).post(graphql::post));
    if !app.settings.cors_origins.is_empty() {
        routes = routes.layer(cors(&app.settings.cors_origins));
    }
    routes.with_state(app)
}

/// Without credentials: a token is sent by the page's own code, never by the browser.
fn cors(origins: &[HeaderValue]) -> CorsLayer {
    CorsLayer::new()
        .allow_origin(origins.to_vec())
        .allow_methods([Method::GET, Method::POST])
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([
            observe::REQUEST_ID,
            header::RETRY_AFTER,
            header::CONTENT_DISPOSITION,
            header::ETAG,
        ])
        .max_age(Duration::from_secs(7_200))
}

async fn ready(State(app): State<Arc<App>>, headers: HeaderMap) -> Response {
    match app.service.check_ready().await {
        Ok(()) => "ok\n".into_response(),
        Err(error) => Rejection::from(error).into_response(negotiation::translator(&headers)),
    }
}

async fn metrics(State(app): State<Arc<App>>) -> impl IntoResponse {
    app.service.update_gauges();
    for (cache, bytes) in app.api.cache_sizes() {
        Metrics::set(&app.service.metrics.cache_bytes, ("cache", cache), bytes);
    }
    let media_type = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    ([(header::CONTENT_TYPE, media_type)], app.service.metrics.to_text())
}

impl FromRequestParts<Arc<App>> for Caller {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Response> {
        let translator = negotiation::translator(&parts.headers);
        let caller = app.authenticate(&parts.headers).await;
        caller.map_err(|error| Rejection::from(error).into_response(translator))
    }
}
