//! A webhook's secrets, and the signatures of the Standard Webhooks specification.

use base64::{Engine, prelude::BASE64_STANDARD as BASE64};
use chrono::{DateTime, TimeDelta, Utc};
use hmac::{Hmac, KeyInit, Mac};
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use crate::{domain::Problem, messages::Message};

const PREFIX: &str = "whsec_";
/// How long a secret goes on signing after it has been replaced.
const OVERLAP: TimeDelta = TimeDelta::hours(24);
/// Each adds a signature to a header.
const MAX_OLD_SECRETS: usize = 10;

/// It has no `Debug` and no `Display`, so that it cannot be logged by accident.
#[derive(Clone, Serialize, Deserialize)]
pub struct SigningSecret(String);

impl SigningSecret {
    pub fn new(random: [u8; 32]) -> Self {
        Self(format!("{PREFIX}{}", BASE64.encode(random)))
    }

    pub fn from_stored(text: String) -> Self {
        Self(text)
    }

    pub fn expose(&self) -> &str {
        &self.0
    }

    /// `None` if SQL has damaged the secret.
    fn sign(&self, prefix: &str, body: &[u8]) -> Option<String> {
        let key = BASE64.decode(self.0.strip_prefix(PREFIX)?).ok()?;
        let mac =
            Hmac::<Sha256>::new_from_slice(&key).ok()?.chain_update(prefix).chain_update(body);
        Some(format!("v1,{}", BASE64.encode(mac.finalize().into_bytes())))
    }
}

#[derive(Clone)]
pub struct SigningSecrets {
    pub current: SigningSecret,
    /// Newest first, each with the time until which it signs.
    pub old: Vec<(SigningSecret, DateTime<Utc>)>,
}

impl SigningSecrets {
    pub fn rotate(&mut self, new: SigningSecret, now: DateTime<Utc>) -> Result<(), Problem> {
        self.old.retain(|(_, until)| *until > now);
        if self.old.len() >= MAX_OLD_SECRETS {
            return Err(Problem::invalid(
                "id",
                Message::TooManyRotations { limit: MAX_OLD_SECRETS },
            ));
        }
        self.old.insert(0, (std::mem::replace(&mut self.current, new), now + OVERLAP));
        Ok(())
    }

    /// The `webhook-signature` header, for a POST whose `webhook-timestamp` is `now`.
    pub fn sign(&self, message_id: &str, now: DateTime<Utc>, body: &[u8]) -> String {
        let prefix = format!("{message_id}.{}.", now.timestamp());
        let old = self.old.iter().filter(|(_, until)| *until > now).map(|(secret, _)| secret);
        let secrets = [&self.current].into_iter().chain(old);
        secrets.filter_map(|secret| secret.sign(&prefix, body)).collect::<Vec<_>>().join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn secrets(byte: u8) -> SigningSecrets {
        SigningSecrets { current: SigningSecret::new([byte; 32]), old: Vec::new() }
    }

    fn hour(number: i64) -> DateTime<Utc> {
        DateTime::UNIX_EPOCH + TimeDelta::hours(number)
    }

    /// The value is that of `openssl dgst -sha256 -hmac`.
    #[test]
    fn a_signature_covers_the_id_the_time_and_the_body() {
        assert_eq!(
            secrets(b'k').sign("msg_1", hour(1), b"{}"),
            "v1,87m0hA3JW9jmIADCf4i3Wkb0GCR5AaDkJDKbwiJS5kg="
        );
    }

    #[test]
    fn each_replaced_secret_signs_for_24_hours() {
        let mut rotated = secrets(1);
        rotated.rotate(SigningSecret::new([2; 32]), hour(0)).unwrap();
        rotated.rotate(SigningSecret::new([3; 32]), hour(10)).unwrap();
        for (time, signers) in [(23, &[3, 2, 1][..]), (24, &[3, 2]), (34, &[3])] {
            let sign = |secrets: &SigningSecrets| secrets.sign("msg_1", hour(time), b"{}");
            let expected: Vec<_> = signers.iter().map(|byte| sign(&secrets(*byte))).collect();
            assert_eq!(sign(&rotated), expected.join(" "));
        }
    }

    #[test]
    fn only_so_many_secrets_sign_at_once() {
        let mut rotated = secrets(0);
        let mut rotate = |time| rotated.rotate(SigningSecret::new([1; 32]), hour(time));
        assert!((0..10).all(|time| rotate(time).is_ok()));
        assert!(rotate(23).is_err());
        assert!(rotate(24).is_ok());
    }
}
