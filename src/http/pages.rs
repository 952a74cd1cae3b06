//! The pages under `web/`, which are built into the binary.

use std::sync::Arc;

use axum::{
    extract::{Path, State},
    http::{HeaderName, StatusCode, header},
    response::{IntoResponse, Response},
};
use rust_embed::Embed;

use super::App;

#[derive(Embed)]
#[folder = "web"]
struct Web;

/// No inline script, and nothing from another host.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// GraphiQL comes from a CDN, pinned by hash. It sets styles inline, and embeds its fonts.
const PLAYGROUND_POLICY: &str = "default-src 'none'; \
    script-src 'self' https://cdn.jsdelivr.net/npm/react@18.3.1/ \
        https://cdn.jsdelivr.net/npm/react-dom@18.3.1/ https://cdn.jsdelivr.net/npm/graphiql@4.1.2/; \
    style-src 'self' 'unsafe-inline' https://cdn.jsdelivr.net/npm/graphiql@4.1.2/; \
    font-src data:; img-src 'self' data:; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub async fn console(State(app): State<Arc<App>>) -> Response {
    page(&app, "console/index.html", POLICY)
}

pub async fn playground(State(app): State<Arc<App>>) -> Response {
    page(&app, "playground/index.html", PLAYGROUND_POLICY)
}

/// Needs no token, since the pages call it before they have one. Nothing in it is secret.
pub async fn sign_in(State(app): State<Arc<App>>) -> Response {
    let config = serde_json::json!({ "oidc": app.authenticator.browser_sign_in() });
    ([(header::CACHE_CONTROL, "no-cache")], axum::Json(config)).into_response()
}

/// A page may call this server, and the provider's token endpoint.
fn page(app: &App, path: &str, policy: &str) -> Response {
    let provider = app.authenticator.browser_sign_in().map(|sign_in| sign_in.token_origin);
    file(path, format!("{policy}; connect-src 'self' {}", provider.unwrap_or_default()).trim_end())
}

pub async fn asset(Path(path): Path<String>) -> Response {
    file(&path, &format!("{POLICY}; connect-src 'self'"))
}

fn file(path: &str, policy: &str) -> Response {
    let Some(file) = Web::get(path) else { return StatusCode::NOT_FOUND.into_response() };
    let headers = [
        (header::CONTENT_TYPE, format!("{}; charset=utf-8", file.metadata.mimetype())),
        // So that a browser never mixes the files of two releases.
        (header::CACHE_CONTROL, "no-cache".into()),
        (header::CONTENT_SECURITY_POLICY, policy.into()),
        (header::X_FRAME_OPTIONS, "DENY".into()),
        (header::REFERRER_POLICY, "no-referrer".into()),
        (HeaderName::from_static("cross-origin-opener-policy"), "same-origin".into()),
    ];
    (headers, file.data).into_response()
}
