//! GraphQL over HTTP.

use std::sync::Arc;

use async_graphql_axum::GraphQLProtocol;
use axum::{
    body::Body,
    extract::{
        Query, State,
        ws::{WebSocketUpgrade, rejection::WebSocketUpgradeRejection},
    },
    http::{HeaderMap, HeaderValue, Method, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{
    App, Rejection, body,
    negotiation::{self, Media},
    observe::LogEntry,
    sse, websocket,
};
use crate::{
    graphql::{OperationKind, Params},
    messages::Message,
    service::{Caller, Error},
};

pub async fn post(State(app): State<Arc<App>>, headers: HeaderMap, body: Body) -> Response {
    let answer = async {
        let caller = app.authenticate(&headers).await?;
        negotiation::require_json(&headers)?;
        let max_bytes = app.settings.max_body_bytes;
        let body = body::read(body, max_bytes, app.settings.timeout)
            .await?
            .ok_or_else(|| Error::limit(Message::RequestTooLarge { mib: max_bytes >> 20 }))?;
        let params = Params::parse(&body).map_err(Rejection::bad_request)?;
        run(&app, caller, Method::POST, &headers, &params).await
    };
    answer.await.unwrap_or_else(|rejection| rejection.into_negotiated_response(&headers))
}

pub async fn get(
    State(app): State<Arc<App>>,
    headers: HeaderMap,
    uri: Uri,
    protocol: Result<GraphQLProtocol, StatusCode>,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Response {
    let answer = async {
        if let Ok(upgrade) = upgrade {
            protocol.map_err(|status| Rejection::new(status, Message::SocketProtocolMissing))?;
            return Ok(websocket::accept(app, upgrade, &headers));
        }
        let caller = app.authenticate(&headers).await?;
        let params = parse_query_string(&uri).map_err(Rejection::bad_request)?;
        let mut response = run(&app, caller, Method::GET, &headers, &params).await?;
        response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
        Ok(response)
    };
    answer.await.unwrap_or_else(|rejection: Rejection| rejection.into_negotiated_response(&headers))
}

fn parse_query_string(uri: &Uri) -> Result<Params, Message> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct QueryString {
        query: String,
        operation_name: Option<String>,
        variables: Option<String>,
        extensions: Option<String>,
    }
    let Query(QueryString { query, operation_name, variables, extensions }) =
        Query::try_from_uri(uri).map_err(|cause| Message::verbatim(cause.body_text()))?;
    let json = |text: Option<String>| {
        let text = text.filter(|text| !text.is_empty());
        serde_json::from_str::<Option<Box<RawValue>>>(text.as_deref().unwrap_or("null"))
            .map_err(|cause| Message::ParameterNotJson { cause: cause.to_string() })
    };
    Params { query, operation_name, variables: json(variables)?, extensions: json(extensions)? }
        .validate()
}

async fn run(
    app: &Arc<App>,
    caller: Caller,
    method: Method,
    headers: &HeaderMap,
    params: &Params,
) -> Result<Response, Rejection> {
    let prepared = app.api.prepare(params);
    let kind = prepared.as_ref().ok().map(|operation| operation.kind);
    let is_write = kind == Some(OperationKind::Mutation);
    if is_write && method != Method::POST {
        return Err(Rejection::new(StatusCode::METHOD_NOT_ALLOWED, Message::MutationNeedsPost));
    }
    let media = Media::accepted(headers, kind == Some(OperationKind::Subscription))?;
    let translator = negotiation::translator(headers);
    let answer = match prepared {
        prepared if media == Media::EventStream => {
            return Ok(sse::respond(app, prepared, caller, translator).await);
        }
        Ok(operation) => app.api.execute(operation, caller, translator).await,
        Err(rejection) => rejection,
    };
    let status = match media {
        Media::GraphqlResponse if answer.data.is_none() => StatusCode::BAD_REQUEST,
        _ => StatusCode::OK,
    };
    let log_entry =
        answer.error_code().map(LogEntry::Failure).or(is_write.then_some(LogEntry::Write));
    let headers = [(header::CONTENT_TYPE, media.content_type())];
    Ok((status, headers, log_entry.map(axum::Extension), answer.to_json(translator))
        .into_response())
}
