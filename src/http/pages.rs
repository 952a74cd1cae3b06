//! The pages under `web/`, which are built into the binary.

use axum::{
    extract::Path,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use rust_embed::Embed;

#[derive(Embed)]
#[folder = "web"]
struct Web;

pub async fn playground() -> Response {
    file("playground/index.html")
}

pub async fn asset(Path(path): Path<String>) -> Response {
    file(&path)
}

fn file(path: &str) -> Response {
    let Some(file) = Web::get(path) else { return StatusCode::NOT_FOUND.into_response() };
    let headers = [
        (header::CONTENT_TYPE, format!("{}; charset=utf-8", file.metadata.mimetype())),
        // So that a browser never mixes the files of two releases.
        (header::CACHE_CONTROL, "no-cache".into()),
    ];
    (headers, file.data).into_response()
}
