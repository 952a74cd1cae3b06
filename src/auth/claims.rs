//! What a verified token says: whom it is from, for and about.

use chrono::{DateTime, Utc};
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::{
    domain::{Profile, UserKind, text},
    messages::{Message, quote},
};

/// Where a provider's tokens have their audience and their subject.
pub struct ClaimSettings {
    /// A token must be for one of them. The pages ask for the first.
    pub audiences: Vec<String>,
    pub audience_claim: String,
    pub subject_claim: String,
}

#[derive(Deserialize)]
pub struct Claims(Map<String, Value>);

impl Claims {
    pub fn check_issuer(&self, issuer: &str) -> Result<(), Message> {
        let given = self.texts("iss")?;
        if given.contains(&issuer) {
            return Ok(());
        }
        // A quotation would be cut off before the part of a long address that differs.
        let given = given.join(", ").chars().filter(|c| !c.is_control()).take(200).collect();
        Err(Message::TokenOfOtherIssuer { given, expected: issuer.into() })
    }

    pub fn check_audience(&self, settings: &ClaimSettings) -> Result<(), Message> {
        let given = self.texts(&settings.audience_claim)?;
        if settings.audiences.iter().any(|audience| given.contains(&audience.as_str())) {
            return Ok(());
        }
        Err(Message::TokenForOtherAudience {
            claim: settings.audience_claim.clone(),
            given: quote(&given.join(", ")),
        })
    }

    pub fn subject(&self, claim: &str) -> Result<String, Message> {
        self.require(claim)?;
        let subject =
            self.line(claim).ok_or(Message::TokenSubjectInvalid { claim: claim.into() })?;
        if UserKind::of(&subject) == UserKind::Person {
            Ok(subject)
        } else {
            Err(Message::SubjectReserved)
        }
    }

    pub fn expires_at(&self) -> Result<DateTime<Utc>, Message> {
        let seconds = self.require("exp")?.as_f64().ok_or(Message::TokenMalformed)?;
        Ok(DateTime::from_timestamp(seconds as i64, 0).unwrap_or(DateTime::<Utc>::MAX_UTC))
    }

    pub fn profile(&self) -> Profile {
        Profile { name: self.line("name"), email: self.line("email") }
    }

    fn require(&self, claim: &str) -> Result<&Value, Message> {
        self.0.get(claim).ok_or_else(|| Message::TokenLacksClaim { claim: claim.into() })
    }

    /// A claim that is a text, or a list of them.
    fn texts(&self, claim: &str) -> Result<Vec<&str>, Message> {
        let value = self.require(claim)?;
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        Ok(values.iter().filter_map(Value::as_str).collect())
    }

    /// `None` unless the claim is a short text that can be stored and shown.
    fn line(&self, claim: &str) -> Option<String> {
        let line = self.0.get(claim)?.as_str()?;
        (!text::is_blank(line) && text::check_single_line("", line).is_ok()).then(|| line.into())
    }
}
