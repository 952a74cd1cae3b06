//! An OpenID provider's signing keys: found by discovery, kept in memory, and fetched again when a
//! token names one that is not known.

use std::{
    num::NonZeroU32,
    sync::{Arc, PoisonError, RwLock},
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use jsonwebtoken::{Algorithm, DecodingKey};
use reqwest::{Client, Url, redirect::Policy};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use tokio::sync::Mutex;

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
    pub audience: String,
    client: Client,
    known: RwLock<Option<Arc<ProviderMetadata>>>,
    refreshes: Mutex<DefaultDirectRateLimiter>,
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
    pub fn start(issuer: &str, audience: &str) -> Result<Arc<Self>> {
        let mut client = Client::builder().timeout(TIMEOUT).redirect(Policy::none());
        if is_loopback(&parse_trusted_url(issuer)?) {
            client = client.no_proxy();
        }
        let quota =
            Quota::with_period(REFRESH_PERIOD).context("no period")?.allow_burst(REFRESH_BURST);
        let provider = Arc::new(Self {
            issuer: issuer.trim_end_matches('/').into(),
            audience: audience.into(),
            client: client.build()?,
            known: RwLock::default(),
            refreshes: Mutex::new(RateLimiter::direct(quota)),
        });
        let refresher = provider.clone();
        tokio::spawn(async move {
            loop {
                let guard = refresher.refreshes.lock().await;
                refresher.refresh().await;
                drop(guard);
                tokio::time::sleep(REFRESH_INTERVAL).await;
            }
        });
        Ok(provider)
    }

    /// Fetches the metadata again first if it lacks this key. `None` if the provider has never
    /// answered.
    pub async fn metadata(&self, key_id: Option<&str>) -> Option<Arc<ProviderMetadata>> {
        let with_key = || self.known().filter(|known| known.keys(key_id).next().is_some());
        if with_key().is_none() {
            let refreshes = self.refreshes.lock().await;
            if with_key().is_none() && refreshes.check().is_ok() {
                self.refresh().await;
            }
        }
        self.known()
    }

    pub(super) fn known(&self) -> Option<Arc<ProviderMetadata>> {
        self.known.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// A failure leaves the known keys as they are.
    async fn refresh(&self) {
        match self.fetch().await {
            Ok(fresh) => {
                *self.known.write().unwrap_or_else(PoisonError::into_inner) = Some(fresh.into())
            }
            Err(cause) => {
                tracing::warn!(cause = format!("{cause:#}"), "cannot fetch the provider's keys")
            }
        }
    }

    async fn fetch(&self) -> Result<ProviderMetadata> {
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
            (Algorithm::RS256, "RS256", DecodingKey::from_rsa_components(text("n")?, text("e")?))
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
