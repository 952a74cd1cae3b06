//! The routes that take or give a file. Their query parameters are the commands' options.

use std::{sync::Arc, time::Duration};

use axum::{
    body::Body,
    extract::{Path, State},
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use serde::Serialize;
use tokio::{sync::SemaphorePermit, time};

use super::{App, Rejection, body, negotiation, observe::LogEntry, options::QueryOptions};
use crate::{
    domain::{Problem, ProblemCode},
    files::{self, Problems, activities, import, sheet::File, table},
    messages::Message,
    service::{Caller, Error, ErrorCode, ImportTree, Lookup, OrgView, RecordActivities},
};

type Result<T> = std::result::Result<T, Rejection>;

/// A file with its size limit and the slot that it takes up, or why it is refused unread.
type Received<'a> =
    std::result::Result<(SemaphorePermit<'a>, (Bytes, usize)), (StatusCode, Problem)>;

pub async fn import(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<String>,
    QueryOptions(options): QueryOptions<import::Options>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let translator = negotiation::translator(&headers);
    let response = async {
        let may_create = options.create && caller.is_operator();
        let allowed = if may_create {
            Ok(())
        } else {
            ImportTree::authorize(&find_organization(&app, &caller, &id).await?)
        };
        let (_slot, file) = match receive_file(&app, allowed, &headers, body).await? {
            Ok(received) => received,
            Err((status, problem)) => {
                return Ok(summary_response(
                    status,
                    &import::Summary::refusal(problem, translator),
                ));
            }
        };
        let summary =
            import::import(&app.service, &caller, lookup(&id), file, options, translator, drop)
                .await?;
        Ok(summary_response(import_status(&summary.problems), &summary))
    };
    or_rejection(response.await, &headers)
}

pub async fn import_activities(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<String>,
    QueryOptions(options): QueryOptions<activities::Options>,
    headers: HeaderMap,
    body: Body,
) -> Response {
    let translator = negotiation::translator(&headers);
    let response = async {
        let org = find_organization(&app, &caller, &id).await?;
        let replaced = options.replaced_period().map_err(Rejection::bad_request)?;
        let (_slot, file) =
            match receive_file(&app, RecordActivities::authorize(&org), &headers, body).await? {
                Ok(received) => received,
                Err((status, problem)) => {
                    return Ok(summary_response(
                        status,
                        &activities::Summary::refusal(problem, translator),
                    ));
                }
            };
        let summary = activities::import(
            &app.service,
            &caller,
            org,
            file,
            (options, replaced),
            translator,
            drop,
        )
        .await?;
        Ok(summary_response(import_status(&summary.problems), &summary))
    };
    or_rejection(response.await, &headers)
}

pub async fn export(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<String>,
    QueryOptions(options): QueryOptions<files::export::Options>,
    headers: HeaderMap,
) -> Response {
    let response = async {
        let org = find_organization(&app, &caller, &id).await?;
        let _slot = acquire_file_slot(&app).await?;
        Ok(download(&org.organization().slug, files::export::export(&org, options).await?))
    };
    or_rejection(response.await, &headers)
}

pub async fn report(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<String>,
    QueryOptions(options): QueryOptions<files::report::Options>,
    headers: HeaderMap,
) -> Response {
    let response = async {
        let org = find_organization(&app, &caller, &id).await?;
        let period = options.period().map_err(Rejection::bad_request)?;
        let (slug, state) =
            (&org.organization().slug, if options.is_closed() { "-closed" } else { "" });
        let name = format!("{slug}-bufdir-{}-{}{state}", options.from, options.to);
        let _slot = acquire_file_slot(&app).await?;
        Ok(download(&name, files::report::report(&app.service, org, period, options).await?))
    };
    or_rejection(response.await, &headers)
}

/// Reads the body, but only if the caller is `allowed`, so that nobody else can make the server hold
/// a file.
async fn receive_file<'a>(
    app: &'a App,
    allowed: std::result::Result<(), Problem>,
    headers: &HeaderMap,
    body: Body,
) -> Result<Received<'a>> {
    if let Err(problem) = allowed {
        return Ok(Err((StatusCode::FORBIDDEN, problem)));
    }
    let content_type = headers.get(header::CONTENT_TYPE);
    if content_type.is_some_and(|value| value.as_bytes().starts_with(b"multipart/")) {
        return Ok(Err((
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Problem::invalid("file", Message::FileInForm),
        )));
    }
    let slot = acquire_file_slot(app).await?;
    let max_bytes = app.settings.max_import_bytes;
    Ok(match body::read(body, max_bytes, app.settings.timeout).await? {
        Some(bytes) => Ok((slot, (bytes, max_bytes))),
        None => Err((StatusCode::PAYLOAD_TOO_LARGE, table::too_large(max_bytes))),
    })
}

fn or_rejection(result: Result<Response>, headers: &HeaderMap) -> Response {
    result.unwrap_or_else(|rejection| rejection.into_response(negotiation::translator(headers)))
}

/// A row that is not found or is taken is a mistake in the file, so it gives 422 and not 404 or 409.
fn import_status(problems: &Problems) -> StatusCode {
    let own_status = problems.error_codes().find_map(|code| match code {
        ProblemCode::Forbidden => Some(StatusCode::FORBIDDEN),
        ProblemCode::Stale | ProblemCode::PeriodClosed => Some(StatusCode::CONFLICT),
        _ => None,
    });
    match own_status {
        Some(status) => status,
        None if problems.is_refusal() => StatusCode::UNPROCESSABLE_ENTITY,
        None => StatusCode::OK,
    }
}

/// An id, or else a slug.
fn lookup(id: &str) -> Lookup {
    id.parse().map_or_else(|_| Lookup::Slug(id.into()), Lookup::Id)
}

async fn find_organization(app: &App, caller: &Caller, id: &str) -> Result<OrgView> {
    let org = app.service.load_view(caller, lookup(id)).await?;
    org.ok_or_else(|| Rejection::new(StatusCode::NOT_FOUND, lookup(id).not_found().message))
}

async fn acquire_file_slot(app: &App) -> Result<SemaphorePermit<'_>> {
    let waited = time::timeout(Duration::from_secs(30), app.file_slots.acquire()).await;
    let busy = || Error::new(ErrorCode::Unavailable, Message::ServerBusyWithFiles);
    Ok(waited.ok().and_then(std::result::Result::ok).ok_or_else(busy)?)
}

fn summary_response(status: StatusCode, summary: &impl Serialize) -> Response {
    (status, axum::Extension(LogEntry::Write), axum::Json(summary)).into_response()
}

fn download(name: &str, file: File) -> Response {
    // A slug that was written with SQL may hold anything.
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let headers = [
        (header::CONTENT_TYPE, file.media_type.to_owned()),
        (
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"{name}.{}\"", file.extension),
        ),
        (header::CACHE_CONTROL, "no-store".into()),
    ];
    (headers, file.bytes).into_response()
}
