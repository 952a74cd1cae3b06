//! The secrets of API keys and invitations, and the hashes that are stored in their place.

use std::sync::Arc;

use sha2::{Digest, Sha256};

/// The length of the random part, which is written in hexadecimal.
pub const SECRET_BYTES: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SecretKind {
    ApiKey,
    Invitation,
}

impl SecretKind {
    const ALL: [Self; 2] = [Self::ApiKey, Self::Invitation];

    /// The kind whose prefix the text has. The rest of it is not looked at.
    pub fn of(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| text.starts_with(kind.prefix()))
    }

    fn prefix(self) -> &'static str {
        match self {
            Self::ApiKey => "orgtree_key_",
            Self::Invitation => "orgtree_inv_",
        }
    }
}

/// It has no `Debug` and no `Display`, so that it cannot be logged by accident.
pub struct AccessSecret(String);

impl AccessSecret {
    pub fn new(kind: SecretKind, random: [u8; SECRET_BYTES]) -> Self {
        Self(format!("{}{}", kind.prefix(), hex::encode(random)))
    }

    /// Whether there is a secret anywhere in the text.
    pub fn is_in(text: &str) -> bool {
        let starts_with_digits = |rest: &str| {
            let digits = rest.as_bytes().get(..SECRET_BYTES * 2);
            digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
        };
        SecretKind::ALL.iter().any(|kind| text.split(kind.prefix()).skip(1).any(starts_with_digits))
    }

    pub fn hash(&self) -> SecretHash {
        SecretHash::of(&self.0)
    }

    pub fn expose(&self) -> &str {
        &self.0
    }
}

/// A SHA-256 in hexadecimal. A secret is random and long, so its hash needs no salt and may be quick.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SecretHash(pub Arc<str>);

impl SecretHash {
    pub fn of(secret: &str) -> Self {
        Self(hex::encode(Sha256::digest(secret)).into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_tells_its_kind_and_is_found_in_other_text() {
        for kind in SecretKind::ALL {
            let secret = AccessSecret::new(kind, [0xab; SECRET_BYTES]);
            let text = secret.expose();
            assert_eq!(SecretKind::of(text), Some(kind));
            assert!(AccessSecret::is_in(&format!("orgtree_key_ å(secret: \"{text}\")")));
            assert!(!AccessSecret::is_in(&format!("{}å", &text[..text.len() - 1])));
        }
        assert_eq!(SecretKind::of("eyJhbGciOiJIUzI1NiJ9"), None);
    }

    /// Stored hashes depend on it. This is the example in FIPS 180-2.
    #[test]
    fn the_hash_is_fixed() {
        let hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        assert_eq!(&*SecretHash::of("abc").0, hash);
    }
}
