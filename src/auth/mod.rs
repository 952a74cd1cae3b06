//! Bearer tokens. A token proves who is calling and nothing else: rights are grants in the database.

mod secret;

use std::{collections::HashSet, sync::Arc};

use chrono::{DateTime, Utc};
use jsonwebtoken::{Algorithm, Validation, errors::ErrorKind};
pub use secret::Secret;
use serde::Deserialize;
use serde_json::Value;

use crate::{
    domain::text,
    service::{Error, ErrorCode, Identity, Result},
};

pub struct Authenticator {
    secret: Secret,
    operators: HashSet<String>,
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
    pub fn new(secret: Secret, operators: &[String]) -> Self {
        Self { secret, operators: operators.iter().map(|subject| subject.trim().into()).collect() }
    }

    /// Takes the value of an `Authorization` header.
    pub fn identify(&self, authorization: Option<&str>) -> Result<Arc<Identity>> {
        let token = authorization
            .and_then(|value| value.split_once(' '))
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
            .ok_or_else(|| refusal("Send a token, as `Authorization: Bearer TOKEN`."))?
            .1;
        let mut validation = Validation::new(Algorithm::HS256);
        validation.set_required_spec_claims(&["sub", "exp"]);
        (validation.leeway, validation.validate_nbf, validation.validate_aud) = (0, true, false);
        let claims: Claims =
            jsonwebtoken::decode(token.trim(), &self.secret.verifying, &validation)
                .map_err(|error| explain(error.kind()))?
                .claims;
        let usable = |text: &&str| !text::is_blank(text) && text::single_line("", text).is_ok();
        if !usable(&claims.sub.as_str()) {
            return Err(refusal("The token's `sub` must be 1 to 255 printable characters."));
        }
        let expires_at = DateTime::from_timestamp(claims.exp as i64, 0);
        let expires_at = expires_at.unwrap_or(DateTime::<Utc>::MAX_UTC);
        if expires_at <= Utc::now() {
            return Err(Error::expired());
        }
        Ok(Arc::new(Identity {
            expires_at,
            is_operator: self.operators.contains(&claims.sub),
            name: claims.name.as_str().filter(usable).map(String::from),
            email: claims.email.as_str().filter(usable).map(String::from),
            subject: claims.sub,
        }))
    }
}

fn explain(error: &ErrorKind) -> Error {
    refusal(match error {
        ErrorKind::ExpiredSignature => return Error::expired(),
        ErrorKind::ImmatureSignature => "The token is not valid yet. Check the clocks.",
        ErrorKind::InvalidSignature | ErrorKind::InvalidAlgorithm => {
            "The token is not signed with a key that this server trusts. Get a new one."
        }
        _ => "The token is not a JWT with the claims `sub` and `exp`. Get a new one.",
    })
}

fn refusal(message: &str) -> Error {
    Error::new(ErrorCode::Unauthenticated, message)
}
