//! Apollo's automatic persisted queries: a client that has sent a query with its hash may then send
//! the hash alone. Each server remembers for itself, and a client that is told that the hash is
//! unknown sends the text again.

use std::sync::Arc;

use moka::policy::EvictionPolicy;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::document::Document;
use crate::{
    messages::Message,
    service::{Error, ErrorCode, Result},
};

const MAX_BYTES: u64 = 4 << 20;
const BYTES_PER_ENTRY: usize = 300;

/// The texts of valid documents, by their SHA-256 in lower-case hexadecimal.
pub struct PersistedQueries(moka::sync::Cache<String, Arc<str>>);

/// The hash that a request's `extensions` give, in the one version of the protocol.
pub fn read_hash(extensions: Option<&RawValue>) -> Option<String> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Extensions {
        persisted_query: PersistedQuery,
    }
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct PersistedQuery {
        version: u8,
        sha256_hash: String,
    }
    let given = serde_json::from_str::<Extensions>(extensions?.get()).ok()?.persisted_query;
    (given.version == 1).then(|| given.sha256_hash.to_ascii_lowercase())
}

impl PersistedQueries {
    pub fn new() -> Self {
        let weight = |_: &String, text: &Arc<str>| {
            u32::try_from(BYTES_PER_ENTRY + text.len()).unwrap_or(u32::MAX)
        };
        let cache = moka::sync::Cache::builder().max_capacity(MAX_BYTES).weigher(weight);
        Self(cache.eviction_policy(EvictionPolicy::lru()).build())
    }

    pub fn get(&self, hash: &str) -> Result<Arc<str>> {
        // Clients go by this exact text, so it is not translated.
        let message = || Message::verbatim("PersistedQueryNotFound");
        self.0.get(hash).ok_or_else(|| Error::new(ErrorCode::PersistedQueryNotFound, message()))
    }

    /// The hash is checked, or one caller could choose what the hashes of others run.
    pub fn insert(&self, hash: String, text: &str, document: &Document) -> Result<()> {
        let actual = hex::encode(document.hash);
        if hash != actual {
            return Err(Error::bad_input(Message::PersistedQueryHashWrong { hash: actual }));
        }
        if !document.has_secret {
            self.0.insert(hash, text.into());
            self.0.run_pending_tasks();
        }
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        self.0.weighted_size()
    }
}
