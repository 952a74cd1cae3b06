//! Bearer tokens. A token proves who is calling and nothing else: rights are grants in the database.
//!
//! Each key has one algorithm. A token's header only picks among the keys that the server trusts.

mod browser;
mod claims;
mod provider;
mod secret;

use std::{collections::HashSet, sync::Arc, time::Duration};

use chrono::{DateTime, TimeDelta, Utc};
use jsonwebtoken::{Algorithm, Validation, errors::ErrorKind};

use self::{claims::Claims, provider::ProviderMetadata};
use crate::{
    cache::{self, Cache},
    messages::Message,
    service::{Error, ErrorCode, Identity, Result},
};

pub use self::{browser::PublicClient, claims::ClaimSettings, provider::Provider, secret::Secret};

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

    pub fn operators(&self) -> &HashSet<String> {
        &self.operators
    }

    pub async fn identify(&self, token: &str) -> Result<Arc<Identity>> {
        let keys = self.provider.as_ref().and_then(|provider| provider.known());
        let now = Utc::now();
        let identity = match self.verified.get(token) {
            Some(verified) if verified.holds(now, keys.as_ref()) => verified.identity,
            _ => {
                let identity = Arc::new(Box::pin(self.verify(token)).await?);
                let verified = Verified { identity: identity.clone(), at: now, keys };
                self.verified.insert(token.into(), verified);
                identity
            }
        };
        // Verifying may have waited for the provider, so the clock is read again.
        if identity.expires_at <= Utc::now() { Err(Error::expired()) } else { Ok(identity) }
    }

    async fn verify(&self, token: &str) -> Result<Identity> {
        let header =
            jsonwebtoken::decode_header(token).map_err(|error| token_error(error.kind()))?;
        let (claims, subject_claim) = match (header.alg, &self.secret, &self.provider) {
            (Algorithm::HS256, Some(secret), _) => {
                let decoded = jsonwebtoken::decode(
                    token,
                    &secret.verifying,
                    &validation(Algorithm::HS256, 0),
                );
                (decoded.map_err(|error| token_error(error.kind()))?.claims, "sub")
            }
            (Algorithm::RS256 | Algorithm::ES256, _, Some(provider)) => {
                let claims = verify_with_provider(provider, token, header.kid.as_deref()).await?;
                (claims, provider.claims.subject_claim.as_str())
            }
            _ => return Err(untrusted()),
        };
        let subject = claims.subject(subject_claim).map_err(unauthenticated)?;
        Ok(Identity {
            expires_at: claims.expires_at().map_err(unauthenticated)?,
            is_operator: self.operators.contains(&subject),
            profile: claims.profile(),
            subject,
        })
    }
}

async fn verify_with_provider(
    provider: &Arc<Provider>,
    token: &str,
    key_id: Option<&str>,
) -> Result<Claims> {
    let unavailable = || Error::new(ErrorCode::Unavailable, Message::ProviderUnavailable);
    let metadata = provider.metadata(key_id).await.ok_or_else(unavailable)?;
    let mut attempts = metadata.keys(key_id).map(|key| {
        jsonwebtoken::decode(
            token,
            &key.verifying,
            &validation(key.algorithm, PROVIDER_CLOCK_SECONDS),
        )
    });
    let signed = attempts.find(|attempt| !attempt.as_ref().is_err_and(|e| is_other_key(e.kind())));
    let claims: Claims =
        signed.ok_or_else(untrusted)?.map_err(|error| token_error(error.kind()))?.claims;
    claims.check_issuer(&metadata.discovery.issuer).map_err(unauthenticated)?;
    claims.check_audience(&provider.claims).map_err(unauthenticated)?;
    Ok(claims)
}

/// Takes the value of an `Authorization` header.
pub fn bearer_token(authorization: Option<&str>) -> Result<&str> {
    let (_, token) = authorization
        .and_then(|value| value.split_once(' '))
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        .ok_or_else(|| unauthenticated(Message::TokenMissing))?;
    Ok(token.trim())
}

/// Checks the signature and the times. [`Claims`] checks the rest.
fn validation(algorithm: Algorithm, leeway: u64) -> Validation {
    let mut validation = Validation::new(algorithm);
    (validation.leeway, validation.validate_nbf, validation.validate_aud) = (leeway, true, false);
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
