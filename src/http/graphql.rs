//! GraphQL over HTTP.

use std::sync::Arc;

use axum::{
    body::Body,
    extract::{
        Query, State,
        ws::{WebSocketUpgrade, rejection::WebSocketUpgradeRejection},
    },
    http::{HeaderMap, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{App, Refusal, sse, websocket};
use crate::{
    graphql::{OperationKind, Params},
    service::{Caller, Error},
};

pub const JSON: &str = "application/json; charset=utf-8";

pub async fn post(
    State(app): State<Arc<App>>,
    caller: Caller,
    headers: HeaderMap,
    body: Body,
) -> Result<Response, Refusal> {
    let content_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let media_type = content_type.and_then(|value| value.split(';').next()).unwrap_or_default();
    if !media_type.trim().eq_ignore_ascii_case("application/json") {
        let message = "Send the request as `Content-Type: application/json`.";
        return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    }
    let body = axum::body::to_bytes(body, app.max_body_bytes).await.map_err(|_| {
        Error::limit(format!(
            "The request is larger than {} MiB. Split it.",
            app.max_body_bytes >> 20
        ))
    })?;
    let params = Params::parse(&body).map_err(Refusal::bad_request)?;
    run(&app, caller, &headers, &params, true).await
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct UrlParams {
    query: String,
    operation_name: Option<String>,
    variables: Option<String>,
    extensions: Option<String>,
}

pub async fn get(
    State(app): State<Arc<App>>,
    headers: HeaderMap,
    uri: Uri,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Result<Response, Refusal> {
    let authorization = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok());
    if let Ok(upgrade) = upgrade {
        return Ok(websocket::accept(app, upgrade, authorization.map(String::from)));
    }
    let caller = app.caller(authorization).await?;
    let Query(UrlParams { query, operation_name, variables, extensions }) =
        Query::try_from_uri(&uri).map_err(|cause| Refusal::bad_request(cause.body_text()))?;
    let json = |text: Option<String>| {
        let text = text.filter(|text| !text.is_empty());
        serde_json::from_str::<Option<Box<RawValue>>>(text.as_deref().unwrap_or("null"))
            .map_err(|cause| Refusal::bad_request(format!("A parameter is not JSON: {cause}.")))
    };
    let params = Params {
        query,
        operation_name,
        variables: json(variables)?,
        extensions: json(extensions)?,
    };
    run(&app, caller, &headers, &params.checked().map_err(Refusal::bad_request)?, false).await
}

async fn run(
    app: &Arc<App>,
    caller: Caller,
    headers: &HeaderMap,
    params: &Params,
    may_mutate: bool,
) -> Result<Response, Refusal> {
    let accept = headers.get(header::ACCEPT).and_then(|value| value.to_str().ok());
    let wants_stream = accept.is_some_and(|accept| accept.contains(sse::MEDIA_TYPE));
    let response = match app.api.prepare(params) {
        Ok(operation) if operation.kind == OperationKind::Mutation && !may_mutate => {
            return Err(Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "Send a mutation by POST."));
        }
        prepared if wants_stream => return Ok(sse::respond(app, prepared, caller).await),
        Ok(operation) if operation.kind == OperationKind::Subscription => {
            let message = "Subscribe over WebSocket, or with `Accept: text/event-stream`.";
            return Err(Refusal::new(StatusCode::NOT_ACCEPTABLE, message));
        }
        Ok(operation) => app.api.execute(operation, caller).await,
        Err(response) => response,
    };
    Ok(([(header::CONTENT_TYPE, JSON)], response.to_json()).into_response())
}
