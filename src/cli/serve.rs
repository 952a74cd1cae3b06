//! `orgtree serve`.

use std::{
    io::{self, Write},
    time::Duration,
};

use anyhow::{Context, Result};
use axum::serve::ListenerExt;
use tokio::{net::TcpListener, sync::Semaphore};
use tokio_util::{sync::CancellationToken, task::TaskTracker};

use super::settings::{DatabaseSettings, ImportLimit, SecretSetting};
use crate::{
    auth::Authenticator,
    graphql::{Api, Limits},
    http::{self, App},
    service::Service,
};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    secret: SecretSetting,
    /// Subjects who may create organizations and administer them all, separated by commas
    #[arg(long, env = "ORGTREE_OPERATORS", value_delimiter = ',', value_name = "SUBJECTS")]
    operators: Vec<String>,
    #[command(flatten)]
    server: ServerSettings,
    #[command(flatten)]
    database: DatabaseSettings,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Server")]
pub struct ServerSettings {
    /// Address and port
    #[arg(long, env = "ORGTREE_LISTEN", default_value = "127.0.0.1:8000", value_name = "ADDRESS")]
    listen: String,
    /// The largest GraphQL request, in MiB
    #[arg(long, env = "ORGTREE_MAX_REQUEST_MB", default_value_t = 8, value_name = "MIB")]
    max_request_mb: u16,
    /// The largest GraphQL response, in MiB
    #[arg(long, env = "ORGTREE_MAX_RESPONSE_MB", default_value_t = 64, value_name = "MIB")]
    max_response_mb: u16,
    /// The most values in a GraphQL response
    #[arg(
        long,
        env = "ORGTREE_MAX_RESPONSE_VALUES",
        default_value_t = 1_000_000,
        value_name = "N"
    )]
    max_response_values: usize,
    /// The most entries in one mutation's list
    #[arg(long, env = "ORGTREE_MAX_BATCH", default_value_t = 10_000, value_name = "N")]
    max_batch: usize,
    #[command(flatten)]
    import_limit: ImportLimit,
    /// The longest that a stream is silent, in seconds. Keep it below your proxy's idle timeout
    #[arg(long, env = "ORGTREE_KEEP_ALIVE_SECONDS", default_value_t = 15, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    keep_alive_seconds: u16,
}

pub async fn run(args: Args) -> Result<()> {
    let authenticator = Authenticator::new(args.secret.required()?, &args.operators);
    let listener = args.server.bind().await?;
    let serve =
        async |service: &Service| args.server.serve(listener, service, authenticator, "").await;
    args.database.with_service(serve).await
}

impl ServerSettings {
    pub async fn bind(&self) -> Result<TcpListener> {
        let listen = &self.listen;
        (TcpListener::bind(listen).await).with_context(|| {
            format!("cannot listen on {listen}; choose another address with --listen")
        })
    }

    /// Prints the address and then `welcome`, and serves until the process is told to stop.
    pub async fn serve(
        &self,
        listener: TcpListener,
        service: &Service,
        authenticator: Authenticator,
        welcome: &str,
    ) -> Result<()> {
        let limits = Limits {
            response_values: self.max_response_values,
            response_bytes: usize::from(self.max_response_mb) << 20,
            batch: self.max_batch,
        };
        let (stopping, sockets) = (CancellationToken::new(), TaskTracker::new());
        let app = App {
            service: service.clone(),
            api: Api::new(service.clone(), limits)?,
            authenticator,
            max_body_bytes: usize::from(self.max_request_mb) << 20,
            keep_alive: Duration::from_secs(self.keep_alive_seconds.into()),
            max_import_bytes: self.import_limit.bytes(),
            transfers: Semaphore::new(App::TRANSFERS_AT_ONCE),
            stopping: stopping.clone(),
            sockets: sockets.clone(),
        };
        let stop = stop_signal()?;
        io::stdout().write_all(
            format!("Listening on http://{}\n{welcome}", listener.local_addr()?).as_bytes(),
        )?;
        let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
        let stop = async move {
            stop.await;
            stopping.cancel();
        };
        axum::serve(listener, http::router(app)).with_graceful_shutdown(stop).await?;
        sockets.close();
        sockets.wait().await;
        Ok(())
    }
}

#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}
