//! The routes that take or give a file. Their query parameters are the commands' options.

use std::{sync::Arc, time::Duration};

use axum::{
    body::Body,
    extract::{FromRequestParts, Path, Query, State},
    http::{HeaderMap, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use clap::{Args, Command};
use tokio::{sync::SemaphorePermit, time};

use super::{App, Rejection, body, observe::LogEntry};
use crate::{
    domain::{Problem, ProblemCode},
    files::{self, import::Summary, sheet::File, table},
    service::{Caller, Error, ErrorCode, ImportTree, Lookup, OrgView},
};

type Result<T> = std::result::Result<T, Rejection>;

pub async fn import(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<String>,
    Options(options): Options<files::import::Options>,
    headers: HeaderMap,
    body: Body,
) -> Result<Response> {
    // Before the body is read, so that only those who may import can make the server hold a file.
    if !(options.create && caller.is_operator())
        && let Err(problem) = ImportTree::authorize(&organization(&app, &caller, &id).await?)
    {
        return Ok(summary(StatusCode::FORBIDDEN, &Summary::refusal(problem)));
    }
    let content_type = headers.get(header::CONTENT_TYPE);
    if content_type.is_some_and(|value| value.as_bytes().starts_with(b"multipart/")) {
        let problem = Problem::invalid("file", "Send the file itself as the body, not in a form.");
        return Ok(summary(StatusCode::UNSUPPORTED_MEDIA_TYPE, &Summary::refusal(problem)));
    }
    let _slot = acquire_file_slot(&app).await?;
    let max_bytes = app.settings.max_import_bytes;
    let Some(bytes) = body::read(body, max_bytes, app.settings.timeout).await? else {
        return Ok(summary(
            StatusCode::PAYLOAD_TOO_LARGE,
            &Summary::refusal(table::too_large(max_bytes)),
        ));
    };
    let file = (bytes, max_bytes);
    let done =
        files::import::import(&app.service, &caller, lookup(&id), file, options, drop).await?;
    Ok(summary(import_status(&done), &done))
}

/// A row that is not found or is taken is a mistake in the file, so it gives 422 and not 404 or 409.
fn import_status(summary: &Summary) -> StatusCode {
    let own_status = summary.problems.error_codes().find_map(|code| match code {
        ProblemCode::Forbidden => Some(StatusCode::FORBIDDEN),
        ProblemCode::Stale => Some(StatusCode::CONFLICT),
        _ => None,
    });
    match own_status {
        Some(status) => status,
        None if summary.problems.is_refusal() => StatusCode::UNPROCESSABLE_ENTITY,
        None => StatusCode::OK,
    }
}

pub async fn export(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<String>,
    Options(options): Options<files::export::Options>,
) -> Result<Response> {
    let org = organization(&app, &caller, &id).await?;
    let _slot = acquire_file_slot(&app).await?;
    Ok(download(&org.organization().slug, files::export::export(&org, options).await?))
}

pub async fn report(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<String>,
    Options(options): Options<files::report::Options>,
) -> Result<Response> {
    let org = organization(&app, &caller, &id).await?;
    let name = format!("{}-bufdir-{}-{}", org.organization().slug, options.from, options.to);
    let _slot = acquire_file_slot(&app).await?;
    Ok(download(&name, files::report::report(&app.service, org, options).await?))
}

/// An id, or else a slug.
fn lookup(id: &str) -> Lookup {
    id.parse().map_or_else(|_| Lookup::Slug(id.into()), Lookup::Id)
}

async fn organization(app: &App, caller: &Caller, id: &str) -> Result<OrgView> {
    let org = app.service.view(caller, lookup(id)).await?;
    org.ok_or_else(|| Rejection::new(StatusCode::NOT_FOUND, lookup(id).not_found().message))
}

async fn acquire_file_slot(app: &App) -> Result<SemaphorePermit<'_>> {
    let waited = time::timeout(Duration::from_secs(30), app.file_slots.acquire()).await;
    let busy =
        || Error::new(ErrorCode::Unavailable, "The server is busy with other files. Try again.");
    Ok(waited.ok().and_then(std::result::Result::ok).ok_or_else(busy)?)
}

fn summary(status: StatusCode, summary: &Summary) -> Response {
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

/// A command's options. `dry-run`, `dry_run` and `dryRun` are the same one.
pub struct Options<T>(T);

impl<T: Args, S: Sync> FromRequestParts<S> for Options<T> {
    type Rejection = Rejection;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        let Query(pairs): Query<Vec<(String, String)>> = Query::try_from_uri(&parts.uri)
            .map_err(|cause| Rejection::bad_request(cause.body_text()))?;
        let command =
            T::augment_args(Command::new("").no_binary_name(true).disable_help_flag(true));
        let normalize = |name: &str| name.replace(['-', '_'], "").to_lowercase();
        let mut words = Vec::new();
        // The summary is always JSON here.
        for (name, value) in pairs.iter().filter(|(name, _)| name != "json") {
            let options = || command.get_arguments().filter_map(|arg| Some((arg.get_long()?, arg)));
            let Some((long, option)) =
                options().find(|(long, _)| normalize(long) == normalize(name))
            else {
                let known = options().map(|(long, _)| long).collect::<Vec<_>>().join(", ");
                let name = crate::domain::text::quote(name);
                return Err(Rejection::bad_request(format!(
                    "There is no option {name}. Use {known}."
                )));
            };
            match (option.get_action().takes_values(), value.as_str()) {
                (false, "" | "true" | "1") => words.push(format!("--{long}")),
                (false, "false" | "0") => {}
                _ => words.push(format!("--{long}={value}")),
            }
        }
        let options =
            command.try_get_matches_from(words).and_then(|given| T::from_arg_matches(&given));
        options.map(Self).map_err(|cause| {
            let cause = cause.to_string();
            let cause =
                cause.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            Rejection::bad_request(cause.split_whitespace().collect::<Vec<_>>().join(" "))
        })
    }
}
