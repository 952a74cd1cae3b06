//! GraphQL over HTTP.

use std::sync::Arc;

use async_graphql_axum::GraphQLProtocol;
use axum::{
    extract::{
        Query, Request, State,
        ws::{WebSocketUpgrade, rejection::WebSocketUpgradeRejection},
    },
    http::{HeaderMap, HeaderValue, Method, StatusCode, Uri, header, request::Parts},
    response::Response,
};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{
    App, Rejection, body, etag,
    negotiation::{self, Media},
    observe::LogEntry,
    sse, websocket,
};
use crate::{
    domain::AccessSecret,
    graphql::{self, Format, OperationKind, Params},
    messages::Message,
    service::{Caller, Error, ErrorCode},
};

pub async fn post(State(app): State<Arc<App>>, request: Request) -> Response {
    // The extractor of the headers would copy them.
    let (Parts { headers, .. }, body) = request.into_parts();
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
        run(&app, caller, Method::GET, &headers, &params).await
    };
    answer.await.unwrap_or_else(|rejection: Rejection| rejection.into_negotiated_response(&headers))
}

fn parse_query_string(uri: &Uri) -> Result<Params, Message> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct QueryString {
        query: Option<String>,
        operation_name: Option<String>,
        variables: Option<String>,
        extensions: Option<String>,
    }
    if uri.query().is_some_and(AccessSecret::is_in) {
        return Err(Message::SecretInUrl);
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
    let accepts_gzip = negotiation::accepts_gzip(headers);
    let format = Format { accepts_gzip, needs_tag: method == Method::GET };
    let answer = match prepared {
        prepared if media == Media::EventStream => {
            return Ok(Box::pin(sse::respond(app, prepared, caller, translator)).await);
        }
        Ok(operation) => app.api.execute(operation, caller, translator, format).await,
        Err(rejection) => rejection,
    };

    // An unknown hash is a step of its protocol, and some clients give that up after a 400.
    let is_unknown_hash = answer.error_code() == Some(ErrorCode::PersistedQueryNotFound);
    let error_code = answer.error_code().filter(|_| !is_unknown_hash);
    let mut response =
        respond(answer.to_body(translator, format), answer.has_data(), media, headers);
    if media == Media::GraphqlResponse && !answer.has_data() && !is_unknown_hash {
        *response.status_mut() = StatusCode::BAD_REQUEST;
    }
    if let Some(entry) = error_code.map(LogEntry::Failure).or(is_write.then_some(LogEntry::Write)) {
        response.extensions_mut().insert(entry);
    }
    Ok(response)
}

/// A body with a tag is the answer to a GET. If it has data, the client may keep it, and must ask
/// again before each use.
fn respond(body: graphql::Body, has_data: bool, media: Media, request: &HeaderMap) -> Response {
    let mut response = Response::default();
    let mut headers = HeaderMap::with_capacity(8);
    let mut set = |name, value| headers.insert(name, HeaderValue::from_static(value));
    let mut is_known = false;
    match &body.tag {
        Some(tag) if has_data => {
            set(header::CACHE_CONTROL, "private, no-cache");
            set(header::VARY, "Authorization, Accept, Accept-Encoding, Accept-Language");
            headers.extend(etag::to_header(tag).map(|tag| (header::ETAG, tag)));
            is_known = etag::is_known(request, tag);
        }
        Some(_) => drop(set(header::CACHE_CONTROL, "no-store")),
        None if body.is_gzip => drop(set(header::VARY, "Accept-Encoding")),
        None => {}
    }
    if is_known {
        *response.status_mut() = StatusCode::NOT_MODIFIED;
    } else {
        headers.insert(header::CONTENT_TYPE, media.content_type());
        if body.is_gzip {
            headers.insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        }
        *response.body_mut() = body.bytes.into();
    }
    *response.headers_mut() = headers;
    response
}
