//! Settings that several commands share. Each is a flag and an environment variable.
//!
//! Those that may hold a secret are checked here and not by clap, which would print them.

use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;

use super::UsageError;
use crate::{
    auth::Secret,
    service::{self, Service},
    store::{self, DatabaseUrl, Schema, Store},
};

#[derive(Args)]
#[command(next_help_heading = "Database")]
pub struct DatabaseSettings {
    /// sqlite://FILE or postgres://… [default: DATABASE_URL, else sqlite://orgtree.db]
    #[arg(long, env = "ORGTREE_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
    /// The PostgreSQL schema that holds all of orgtree's tables. It is created if need be
    #[arg(long, env = "ORGTREE_DATABASE_SCHEMA", value_name = "NAME")]
    database_schema: Option<String>,
    #[command(flatten)]
    capacity: Capacity,
}

#[derive(Args)]
pub struct Capacity {
    /// The most connections to the database
    #[arg(long, env = "ORGTREE_DATABASE_CONNECTIONS", default_value_t = 10, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(2..))]
    database_connections: u32,
    /// Memory for trees, in MiB
    #[arg(long, env = "ORGTREE_TREE_CACHE_MB", default_value_t = 512, value_name = "MIB")]
    tree_cache_mb: u32,
    /// The most nodes in one organization
    #[arg(long, env = "ORGTREE_MAX_NODES", default_value_t = 1_000_000, value_name = "N")]
    max_nodes: usize,
    /// The longest that a write waits for the organization's lock, in seconds
    #[arg(long, env = "ORGTREE_LOCK_TIMEOUT_SECONDS", default_value_t = 30, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    lock_timeout_seconds: u16,
}

impl DatabaseSettings {
    pub fn with_url(url: String, capacity: Capacity) -> Self {
        Self { database_url: Some(url), database_schema: None, capacity }
    }

    /// Connects and migrates. Also gives the number of migrations that were applied.
    pub async fn open_store(&self) -> Result<(Store, usize)> {
        let url = self.database_url.clone().or_else(|| std::env::var("DATABASE_URL").ok());
        let url: DatabaseUrl = (url.as_deref().unwrap_or("sqlite://orgtree.db").parse())
            .map_err(|hint| UsageError(format!("ORGTREE_DATABASE_URL is not usable: {hint}")))?;
        let (schema, connections) = (self.schema(&url)?, self.capacity.database_connections);
        let settings =
            store::Settings { url, schema, connections, lock_timeout: self.lock_timeout() };
        let store = Store::connect(settings)
            .await
            .context("cannot open the database that ORGTREE_DATABASE_URL names")?;
        let applied = store.migrate().await.context("cannot migrate the database")?;
        Ok((store, applied))
    }

    fn schema(&self, url: &DatabaseUrl) -> Result<Option<Schema>, UsageError> {
        let parse = |name: &str| match url.is_sqlite() {
            true => Err("SQLite has no schemas. Unset it, or name a PostgreSQL database"),
            false => name.parse(),
        };
        let name = self.database_schema.as_deref().filter(|name| !name.is_empty());
        (name.map(parse).transpose())
            .map_err(|hint| UsageError(format!("ORGTREE_DATABASE_SCHEMA is not usable: {hint}")))
    }

    fn lock_timeout(&self) -> Duration {
        Duration::from_secs(self.capacity.lock_timeout_seconds.into())
    }

    /// Opens the database, runs `work`, and closes the database even if `work` fails.
    pub async fn with_service<T>(
        &self,
        work: impl AsyncFnOnce(&Service) -> Result<T>,
    ) -> Result<T> {
        let Capacity { tree_cache_mb, max_nodes, .. } = self.capacity;
        let settings = service::Settings {
            tree_cache_bytes: u64::from(tree_cache_mb) << 20,
            max_nodes,
            lock_timeout: self.lock_timeout(),
            parse_change: crate::graphql::parse_change,
        };
        let service = Service::new(self.open_store().await?.0, settings);
        let result = work(&service).await;
        // A failure to close loses nothing that was committed, and has been logged.
        service.close().await.ok();
        result
    }
}

#[derive(Args)]
pub struct SecretSetting {
    /// The key of HS256 tokens, at least 32 bytes
    #[arg(long, env = "ORGTREE_JWT_SECRET", hide_env_values = true, value_name = "SECRET")]
    jwt_secret: Option<String>,
}

impl SecretSetting {
    pub fn is_given(&self) -> bool {
        self.jwt_secret.as_ref().is_some_and(|secret| !secret.is_empty())
    }

    pub fn required(&self) -> Result<Secret> {
        let secret = self.jwt_secret.as_deref().and_then(Secret::new);
        Ok(secret.ok_or_else(|| {
            UsageError(format!(
                "tokens need a key. Set ORGTREE_JWT_SECRET to at least {} random bytes:\n\n    \
                 export ORGTREE_JWT_SECRET=$(openssl rand -hex 32)\n\n\
                 A server can take the tokens of an OpenID provider instead: see `orgtree serve --help`.\n\
                 To look around without any settings, run `orgtree demo`.",
                Secret::MIN_BYTES
            ))
        })?)
    }
}

#[derive(Args)]
pub struct ImportLimit {
    /// The largest file to import, in MiB; also of a workbook once it is unpacked
    #[arg(long, env = "ORGTREE_MAX_IMPORT_MB", default_value_t = 200, value_name = "MIB")]
    max_import_mb: u16,
}

impl ImportLimit {
    pub fn bytes(&self) -> usize {
        usize::from(self.max_import_mb) << 20
    }
}
