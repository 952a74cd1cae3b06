//! An OpenID provider's signing keys: found by discovery, kept in memory, and fetched again when a
//! token names one that is not known. One fetch runs at a time, and all who need it share it.

use std::{
    num::NonZeroU32,
    sync::{Arc, PoisonError, RwLock},
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use jsonwebtoken::{Algorithm, DecodingKey};
use reqwest::{Client, Url, redirect::Policy};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use tokio::{sync::watch, time};

use super::ClaimSettings;
use crate::USER_AGENT;

/// The longest that the discovery document and the keys may take together.
const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_BYTES: usize = 1 << 20;
/// How soon a key that the provider has withdrawn stops working.
const REFRESH_INTERVAL: Duration = Duration::from_secs(5 * 60);
/// Anyone can send a token with an unknown key id, so the fetches that those cause are limited:
/// this many in a burst, and then one in each `REFRESH_PERIOD`.
const REFRESH_BURST: NonZeroU32 = NonZeroU32::new(3).unwrap();
const REFRESH_PERIOD: Duration = Duration::from_secs(5);

pub struct Provider {
    issuer: String,
    pub(super) claims: ClaimSettings,
    client: Client,
    known: RwLock<Option<Arc<ProviderMetadata>>>,
    fetch: watch::Sender<Fetch>,
    fetch_limit: DefaultDirectRateLimiter,
}

/// The state of the latest fetch.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fetch {
    Running,
    Succeeded,
    Failed,
    TimedOut,
}

/// The provider's discovery document and keys, as last fetched.
pub struct ProviderMetadata {
    pub discovery: Discovery,
    keys: Vec<Key>,
}

#[derive(Deserialize)]
pub struct Discovery {
    pub issuer: String,
    jwks_uri: String,
    pub authorization_endpoint: Option<String>,
    pub token_endpoint: Option<String>,
}

pub struct Key {
    id: Option<String>,
    /// Taken from the key's type, never from a token's header.
    pub algorithm: Algorithm,
    pub verifying: DecodingKey,
}

impl ProviderMetadata {
    /// The keys that a token with this key id may be signed with.
    pub fn keys<'a>(&'a self, id: Option<&'a str>) -> impl Iterator<Item = &'a Key> {
        self.keys.iter().filter(move |key| id.is_none() || key.id.as_deref() == id)
    }
}

impl Provider {
    /// Starts to fetch the keys, and does not wait: the server must start while the provider is down.
    pub fn start(issuer: &str, claims: ClaimSettings) -> Result<Arc<Self>> {
        let mut client = Client::builder().user_agent(USER_AGENT).redirect(Policy::none());
        if is_loopback(&parse_trusted_url(issuer)?) {
            client = client.no_proxy();
        }
        let quota =
            Quota::with_period(REFRESH_PERIOD).context("no period")?.allow_burst(REFRESH_BURST);
        let provider = Arc::new(Self {
            issuer: issuer.trim_end_matches('/').into(),
            claims,
            client: client.build()?,
            known: RwLock::default(),
            fetch: watch::Sender::new(Fetch::Failed),
            fetch_limit: RateLimiter::direct(quota),
        });
        provider.start_fetch(|| true);
        let refresher = provider.clone();
        tokio::spawn(async move {
            loop {
                refresher.wait_for_fetch().await;
                let is_known = refresher.known().is_some();
                time::sleep(if is_known { REFRESH_INTERVAL } else { REFRESH_PERIOD }).await;
                refresher.start_fetch(|| true);
            }
        });
        Ok(provider)
    }

    /// Fetches the metadata again first if it lacks this key, and waits at most [`TIMEOUT`] for that.
    /// `None` if the provider has never answered, or does not answer about this key in time.
    pub async fn metadata(self: &Arc<Self>, key_id: Option<&str>) -> Option<Arc<ProviderMetadata>> {
        let with_key = || self.known().filter(|known| known.keys(key_id).next().is_some());
        if let Some(known) = with_key() {
            return Some(known);
        }
        let fetch = async {
            // A fetch that was already running may have begun before the key was published.
            if *self.fetch.borrow() == Fetch::Running {
                let outcome = self.wait_for_fetch().await;
                if outcome != Fetch::Succeeded || with_key().is_some() {
                    return outcome;
                }
            }
            self.request_fetch();
            self.wait_for_fetch().await
        };
        let outcome = time::timeout(TIMEOUT, fetch).await.unwrap_or(Fetch::TimedOut);
        self.known().filter(|_| outcome != Fetch::TimedOut)
    }

    /// Starts a fetch, unless one is running or there have been too many.
    pub(super) fn request_fetch(self: &Arc<Self>) {
        self.start_fetch(|| self.fetch_limit.check().is_ok());
    }

    pub(super) fn known(&self) -> Option<Arc<ProviderMetadata>> {
        self.known.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn start_fetch(self: &Arc<Self>, is_allowed: impl FnOnce() -> bool) {
        self.fetch.send_if_modified(|fetch| {
            let starts = *fetch != Fetch::Running && is_allowed();
            if starts {
                *fetch = Fetch::Running;
                let provider = self.clone();
                tokio::spawn(async move { provider.fetch.send_replace(provider.refresh().await) });
            }
            starts
        });
    }

    pub(super) async fn wait_for_fetch(&self) -> Fetch {
        let mut fetch = self.fetch.subscribe();
        fetch.wait_for(|fetch| *fetch != Fetch::Running).await.map_or(Fetch::Failed, |fetch| *fetch)
    }

    /// A failure leaves the known keys as they are.
    async fn refresh(&self) -> Fetch {
        let (outcome, cause) = match time::timeout(TIMEOUT, self.fetch_metadata()).await {
            Ok(Ok(fresh)) => {
                *self.known.write().unwrap_or_else(PoisonError::into_inner) = Some(fresh.into());
                return Fetch::Succeeded;
            }
            Ok(Err(cause)) => (Fetch::Failed, format!("{cause:#}")),
            Err(_) => (Fetch::TimedOut, format!("it did not answer in {TIMEOUT:?}")),
        };
        tracing::warn!(cause, "cannot fetch the provider's keys");
        outcome
    }

    async fn fetch_metadata(&self) -> Result<ProviderMetadata> {
        #[derive(Deserialize)]
        struct KeySet {
            keys: Vec<Value>,
        }
        let discovery: Discovery =
            self.get(&format!("{}/.well-known/openid-configuration", self.issuer)).await?;
        let named = &discovery.issuer;
        ensure!(
            named.trim_end_matches('/') == self.issuer,
            "the provider calls itself {named}. Set ORGTREE_OIDC_ISSUER to that"
        );
        let set: KeySet = self.get(&discovery.jwks_uri).await?;
        let keys: Vec<_> = set.keys.iter().filter_map(key_from_jwk).collect();
        ensure!(!keys.is_empty(), "the provider has no RS256 or ES256 key");
        Ok(ProviderMetadata { discovery, keys })
    }

    async fn get<T: DeserializeOwned>(&self, url: &str) -> Result<T> {
        let mut response =
            self.client.get(parse_trusted_url(url)?).send().await?.error_for_status()?;
        let mut body = Vec::new();
        while let Some(chunk) = response.chunk().await? {
            ensure!(body.len() + chunk.len() <= MAX_BYTES, "{url} is larger than 1 MiB");
            body.extend(chunk);
        }
        serde_json::from_slice(&body).with_context(|| format!("{url} is not what OpenID specifies"))
    }
}

/// `None` for a key of another kind or purpose.
fn key_from_jwk(jwk: &Value) -> Option<Key> {
    let text = |name: &str| jwk[name].as_str();
    let (algorithm, name, verifying) = match (text("kty")?, text("crv")) {
        ("RSA", _) => {
            let [n, e] = [without_leading_zeros(text("n")?)?, without_leading_zeros(text("e")?)?];
            (Algorithm::RS256, "RS256", DecodingKey::from_rsa_components(&n, &e))
        }
        ("EC", Some("P-256")) => {
            (Algorithm::ES256, "ES256", DecodingKey::from_ec_components(text("x")?, text("y")?))
        }
        _ => return None,
    };
    let fits = text("use").is_none_or(|purpose| purpose == "sig")
        && text("alg").is_none_or(|alg| alg == name);
    Some(Key {
        id: text("kid").map(String::from),
        algorithm,
        verifying: verifying.ok().filter(|_| fits)?,
    })
}

/// Some providers write a key's numbers as Java does, with a zero byte for the sign, or pad them.
fn without_leading_zeros(number: &str) -> Option<String> {
    let bytes = BASE64.decode(number.trim_end_matches('=')).ok()?;
    Some(BASE64.encode(&bytes[bytes.iter().position(|&byte| byte != 0)?..]))
}

/// Requires HTTPS except on loopback, because keys fetched over plain HTTP could be forged.
pub(super) fn parse_trusted_url(url: &str) -> Result<Url> {
    let parsed = Url::parse(url).with_context(|| format!("{url} is not a URL"))?;
    let is_safe = parsed.scheme() == "https" || parsed.scheme() == "http" && is_loopback(&parsed);
    ensure!(is_safe, "{url} must start with https://, unless it is on loopback");
    Ok(parsed)
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost"
        || host.parse::<std::net::IpAddr>().is_ok_and(|address| address.is_loopback())
}
