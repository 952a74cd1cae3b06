//! `orgtree serve`.

use std::{
    io::{self, Write},
    net::IpAddr,
    time::Duration,
};

use anyhow::{Context, Result};
use axum::http::HeaderValue;
use ipnet::IpNet;
use tokio::net::TcpListener;

use super::{
    settings::{DatabaseSettings, ImportLimit},
    sign_on::SignOn,
};
use crate::{
    auth::Authenticator,
    domain::webhooks::AddressPolicy,
    graphql::{Api, Limits},
    http::{self, App},
    service::Service,
};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    sign_on: SignOn,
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
    /// Memory for the answers to repeated queries, in MiB; 0 for none
    #[arg(long, env = "ORGTREE_RESPONSE_CACHE_MB", default_value_t = 64, value_name = "MIB")]
    response_cache_mb: u32,
    /// The most entries in one mutation's list
    #[arg(long, env = "ORGTREE_MAX_BATCH", default_value_t = 10_000, value_name = "N")]
    max_batch: usize,
    #[command(flatten)]
    import_limit: ImportLimit,
    /// The longest that a stream is silent, in seconds. Keep it below your proxy's idle timeout
    #[arg(long, env = "ORGTREE_KEEP_ALIVE_SECONDS", default_value_t = 15, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    keep_alive_seconds: u16,
    /// The longest that a connection may be idle or stalled, in seconds
    #[arg(long, env = "ORGTREE_HTTP_TIMEOUT_SECONDS", default_value_t = 30, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    http_timeout_seconds: u16,
    /// Requests a second for one subject; 0 for no limit
    #[arg(long, env = "ORGTREE_RATE_LIMIT", default_value_t = 2_000, value_name = "N")]
    rate_limit: u32,
    /// The origins whose pages may call this server, separated by commas
    #[arg(long, env = "ORGTREE_CORS_ORIGINS", value_delimiter = ',', value_name = "ORIGINS")]
    #[arg(value_parser = parse_origin)]
    cors_origins: Vec<HeaderValue>,
    /// Networks that webhooks may post to beside the public ones, also over http, separated by commas
    #[arg(long, env = "ORGTREE_WEBHOOK_ALLOW", value_delimiter = ',', value_name = "NETWORKS")]
    #[arg(value_parser = parse_network)]
    webhook_allow: Vec<Network>,
}

/// `None` for an empty text, since that is what an empty variable gives.
#[derive(Clone)]
struct Network(Option<IpNet>);

pub async fn run(args: Args) -> Result<()> {
    let authenticator = args.sign_on.authenticator()?;
    let listener = args.server.bind().await?;
    let serve = async |service: &Service| {
        authenticator.wait_for_provider().await;
        args.server.serve(listener, service, authenticator, "").await
    };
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
        let settings = http::Settings {
            max_body_bytes: usize::from(self.max_request_mb) << 20,
            max_import_bytes: self.import_limit.bytes(),
            rate_limit: self.rate_limit,
            keep_alive: Duration::from_secs(self.keep_alive_seconds.into()),
            timeout: Duration::from_secs(self.http_timeout_seconds.into()),
            cors_origins: self
                .cors_origins
                .iter()
                .filter(|origin| !origin.is_empty())
                .cloned()
                .collect(),
        };
        let api = Api::new(service.clone(), limits, u64::from(self.response_cache_mb) << 20)?;
        let app = App::new(service.clone(), api, authenticator, settings);
        let stop = stop_signal()?;
        io::stdout().write_all(
            format!("Listening on http://{}\n{welcome}", listener.local_addr()?).as_bytes(),
        )?;
        service.start_scheduler();
        let allowed = self.webhook_allow.iter().filter_map(|network| network.0).collect();
        service.start_webhook_delivery(AddressPolicy { allowed });
        http::serve(listener, app, stop).await;
        Ok(())
    }
}

/// Normalizes an origin to the form that a browser sends. An empty one passes, since that is what
/// an empty variable gives.
fn parse_origin(text: &str) -> Result<HeaderValue, &'static str> {
    const HINT: &str = "name each origin in full and without a path, as in https://app.example.org";
    let origin = text.trim().trim_end_matches('/').to_lowercase();
    let is_one = origin.split_once("://").is_some_and(|(_, host)| !host.contains(['/', '*']));
    HeaderValue::try_from(&origin).ok().filter(|_| is_one || origin.is_empty()).ok_or(HINT)
}

/// A single address is a network of one.
fn parse_network(text: &str) -> Result<Network, &'static str> {
    const HINT: &str =
        "give each network or address in numbers, as in 10.1.0.0/16,127.0.0.1,fd00::/8";
    let text = text.trim();
    let network = text.parse().ok().or_else(|| text.parse::<IpAddr>().ok().map(IpNet::from));
    (network.is_some() || text.is_empty()).then_some(Network(network)).ok_or(HINT)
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
