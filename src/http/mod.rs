//! The routes. They identify the caller, once, and translate between HTTP and the layers below.

mod error;
mod files;
mod graphql;
mod pages;
mod sse;
mod streaming;
mod websocket;

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    extract::{FromRequestParts, State},
    http::{header::AUTHORIZATION, request::Parts},
    routing::{get, post},
};
use error::Refusal;
use tokio::sync::Semaphore;
use tokio_util::{sync::CancellationToken, task::TaskTracker};

use crate::{
    auth::Authenticator,
    graphql::Api,
    service::{self, Caller, Service},
};

pub struct App {
    pub service: Service,
    pub api: Api,
    pub authenticator: Authenticator,
    pub max_body_bytes: usize,
    pub max_import_bytes: usize,
    /// A file is held in memory whole, so only a few are worked on at once.
    pub transfers: Semaphore,
    /// The longest that a stream is silent.
    pub keep_alive: Duration,
    /// Cancelled when the server stops, which closes the streams.
    pub stopping: CancellationToken,
    /// The open WebSockets, which the HTTP server no longer knows of.
    pub sockets: TaskTracker,
}

impl App {
    pub const TRANSFERS_AT_ONCE: usize = 4;

    /// Takes the value of an `Authorization` header.
    async fn caller(&self, authorization: Option<&str>) -> service::Result<Caller> {
        let identity = self.authenticator.identify(authorization)?;
        self.service.note_profile(&identity).await;
        Ok(Caller::User(identity))
    }
}

pub fn router(app: App) -> Router {
    Router::new()
        .route("/graphql", get(graphql::get).post(graphql::post))
        .route("/organizations/{id}/import", post(files::import))
        .route("/organizations/{id}/export", get(files::export))
        .route("/organizations/{id}/report", get(files::report))
        .route("/playground", get(pages::playground))
        .route("/assets/{*path}", get(pages::asset))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .with_state(Arc::new(app))
}

async fn ready(State(app): State<Arc<App>>) -> Result<&'static str, Refusal> {
    app.service.ready().await?;
    Ok("ok\n")
}

impl FromRequestParts<Arc<App>> for Caller {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, app: &Arc<App>) -> Result<Self, Refusal> {
        let authorization = parts.headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok());
        Ok(app.caller(authorization).await?)
    }
}
