//! The key of the tokens that orgtree signs itself.

use std::time::Duration;

use anyhow::Context;
use chrono::Utc;
use jsonwebtoken::{DecodingKey, EncodingKey, Header};
use serde_json::json;
use uuid::Uuid;

#[derive(Clone)]
pub struct Secret {
    signing: EncodingKey,
    pub(super) verifying: DecodingKey,
}

impl Secret {
    /// The size of a SHA-256 hash, which HS256 requires of its key.
    pub const MIN_BYTES: usize = 32;

    /// `None` if it is too short.
    pub fn new(secret: &str) -> Option<Self> {
        let bytes = Some(secret.as_bytes()).filter(|bytes| bytes.len() >= Self::MIN_BYTES)?;
        let (signing, verifying) =
            (EncodingKey::from_secret(bytes), DecodingKey::from_secret(bytes));
        Some(Self { signing: signing.ok()?, verifying: verifying.ok()? })
    }

    pub fn random() -> anyhow::Result<Self> {
        let secret = [(); 3].map(|()| Uuid::new_v4().simple().to_string()).concat();
        Self::new(&secret).context("cannot make a key")
    }

    pub fn sign(&self, subject: &str, lifetime: Duration) -> anyhow::Result<String> {
        let now = Utc::now().timestamp();
        let claims = json!({ "sub": subject, "iat": now, "exp": now.saturating_add_unsigned(lifetime.as_secs()) });
        jsonwebtoken::encode(&Header::default(), &claims, &self.signing)
            .context("cannot sign the token")
    }
}
