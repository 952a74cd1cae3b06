//! Invitations, API keys, expiry, the audit log and erasure.

mod audit;
mod erase_metadata;
mod erase_user;
mod expiry;
mod invitations;
mod keys;
mod lists;
mod secrets;

use chrono::{SecondsFormat, TimeDelta, Utc};
use serde_json::{Value, json};

/// A time as the API writes it.
fn from_now(delta: TimeDelta) -> Value {
    json!((Utc::now() + delta).to_rfc3339_opts(SecondsFormat::Micros, true))
}

pub fn in_days(days: i64) -> Value {
    from_now(TimeDelta::days(days))
}

/// Asserts that the text has none of the words, also if an id is written without its hyphens.
#[track_caller]
fn assert_lacks(text: &str, words: &[&str]) {
    for word in words.iter().flat_map(|word| [word.to_string(), word.replace('-', "")]) {
        let found = text.lines().find(|line| line.contains(&word));
        assert!(found.is_none(), "{word} is in {found:?}");
    }
}
