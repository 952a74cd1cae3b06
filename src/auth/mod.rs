//! Bearer tokens. A token proves who is calling and nothing else: rights are grants in the database.
//!
//! Each key has one algorithm. A token's header only picks among the keys that the server trusts.

mod browser;
mod provider;
mod secret;

use std::{collections::HashSet, sync::Arc, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use jsonwebtoken::{Algorithm, Validation, errors::ErrorKind};
use serde::Deserialize;
use serde_json::Value;

use self::provider::ProviderMetadata;
use crate::{
    cache::{self, Cache},
    domain::{Profile, text},
    messages::Message,
    service::{Error, ErrorCode, Identity, Result},
};

pub use self::{browser::PublicClient, provider::Provider, secret::Secret};

/// How far ahead of ours a provider's clock may be.
const PROVIDER_CLOCK_SECONDS: u64 = 5;

pub struct Authenticator {
    secret: Option<Secret>,
    provider: Option<Arc<Provider>>,
    public_client: Option<PublicClient>,
    operators: HashSet<String>,
    /// By the token's text.
    verified: Cache<String, Verified>,
}

/// A token that was valid. Its expiry is still checked at each use.
#[derive(Clone)]
struct Verified {
    identity: Arc<Identity>,
    at: DateTime<Utc>,
    /// The provider's keys at that time.
    keys: Option<Arc<ProviderMetadata>>,
}

impl Verified {
    /// A token is verified again after a minute, and once the keys have changed.
    fn holds(&self, now: DateTime<Utc>, keys: Option<&Arc<ProviderMetadata>>) -> bool {
        (TimeDelta::zero()..TimeDelta::minutes(1)).contains(&(now - self.at))
            && self.keys.as_ref().map(Arc::as_ptr) == keys.map(Arc::as_ptr)
    }
}

#[derive(Deserialize)]
struct Claims {
    sub: String,
    exp: f64,
    #[serde(default)]
    name: Value,
    #[serde(default)]
    email: Value,
}

impl Authenticator {
    pub fn new(
        secret: Option<Secret>,
        provider: Option<Arc<Provider>>,
        operators: &[String],
    ) -> Self {
        let operators = operators.iter().map(|subject| subject.trim().into()).collect();
        let verified = cache::with_max_bytes(8 << 20, |token: &String, _| 400 + token.len() * 2);
        Self { secret, provider, public_client: None, operators, verified }
    }

    /// Waits a moment for the provider's first answer, so that the first pages can offer its sign-in.
    pub async fn wait_for_provider(&self) {
        if let Some(provider) = &self.provider {
            tokio::time::timeout(Duration::from_secs(1), provider.wait_for_fetch()).await.ok();
        }
    }

    /// Takes the value of an `Authorization` header.
    pub async fn identify(&self, authorization: Option<&str>) -> Result<Arc<Identity>> {
        let (_, token) = authorization
            .and_then(|value| value.split_once(' '))
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
            .ok_or_else(|| unauthenticated(Message::TokenMissing))?;
        let keys = self.provider.as_ref().and_then(|provider| provider.known());
        let now = Utc::now();
        let identity = match self.verified.get(token) {
            Some(verified) if verified.holds(now, keys.as_ref()) => verified.identity,
            _ => {
                let identity = Arc::new(self.identity(Box::pin(self.verify(token.trim())).await?)?);
                let verified = Verified { identity: identity.clone(), at: now, keys };
                self.verified.insert(token.into(), verified);
                identity
            }
        };
        // Verifying may have waited for the provider, so the clock is read again.
        if identity.expires_at <= Utc::now() { Err(Error::expired()) } else { Ok(identity) }
    }

    async fn verify(&self, token: &str) -> Result<Claims> {
        let header =
            jsonwebtoken::decode_header(token).map_err(|error| token_error(error.kind()))?;
        let verified = match (header.alg, &self.secret, &self.provider) {
            (Algorithm::HS256, Some(secret), _) => {
                let mut validation = validation(Algorithm::HS256, &["sub", "exp"]);
                validation.validate_aud = false;
                jsonwebtoken::decode(token, &secret.verifying, &validation)
            }
            (Algorithm::RS256 | Algorithm::ES256, _, Some(provider)) => {
                let metadata = provider.metadata(header.kid.as_deref()).await.ok_or_else(|| {
                    let message = Message::ProviderUnavailable;
                    Error::new(ErrorCode::Unavailable, message)
                })?;
                let attempts = metadata.keys(header.kid.as_deref()).map(|key| {
                    let mut validation = validation(key.algorithm, &["sub", "exp", "iss", "aud"]);
                    validation.set_issuer(&[&metadata.discovery.issuer]);
                    validation.set_audience(&[&provider.audience]);
                    validation.leeway = PROVIDER_CLOCK_SECONDS;
                    jsonwebtoken::decode(token, &key.verifying, &validation)
                });
                let mut signed = attempts
                    .filter(|attempt| !attempt.as_ref().is_err_and(|e| is_other_key(e.kind())));
                signed.next().ok_or_else(untrusted)?
            }
            _ => return Err(untrusted()),
        };
        verified.map(|token| token.claims).map_err(|error| token_error(error.kind()))
    }

    fn identity(&self, claims: Claims) -> Result<Identity> {
        let usable =
            |text: &&str| !text::is_blank(text) && text::check_single_line("", text).is_ok();
        if !usable(&claims.sub.as_str()) {
            return Err(unauthenticated(Message::TokenSubjectInvalid));
        }
        Ok(Identity {
            expires_at: DateTime::from_timestamp(claims.exp as i64, 0)
                .unwrap_or(DateTime::<Utc>::MAX_UTC),
            is_operator: self.operators.contains(&claims.sub),
            profile: Profile {
                name: claims.name.as_str().filter(usable).map(String::from),
                email: claims.email.as_str().filter(usable).map(String::from),
            },
            subject: claims.sub,
        })
    }
}

fn validation(algorithm: Algorithm, required: &[&str]) -> Validation {
    let mut validation = Validation::new(algorithm);
    validation.set_required_spec_claims(required);
    (validation.leeway, validation.validate_nbf) = (0, true);
    validation
}

fn is_other_key(error: &ErrorKind) -> bool {
    matches!(error, ErrorKind::InvalidSignature | ErrorKind::InvalidAlgorithm)
}

fn token_error(error: &ErrorKind) -> Error {
    unauthenticated(match error {
        ErrorKind::ExpiredSignature => return Error::expired(),
        error if is_other_key(error) => return untrusted(),
        ErrorKind::ImmatureSignature => Message::TokenNotYetValid,
        ErrorKind::InvalidIssuer => Message::TokenOfOtherIssuer,
        ErrorKind::InvalidAudience => Message::TokenForOtherAudience,
        ErrorKind::MissingRequiredClaim(claim) => {
            return unauthenticated(Message::TokenLacksClaim { claim: claim.clone() });
        }
        _ => Message::TokenMalformed,
    })
}

fn untrusted() -> Error {
    unauthenticated(Message::TokenUntrusted)
}

fn unauthenticated(message: Message) -> Error {
    Error::new(ErrorCode::Unauthenticated, message)
}
