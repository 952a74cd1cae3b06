//! Tells what kind of values a column holds.

use uuid::Uuid;

use super::share_of;
use crate::files::{dates, number::parse_decimal};

/// A name is seldom longer, and a description often is.
const LONG_TEXT: usize = 100;
/// Words that answer a question, or stand for no value.
const FLAGS: [&str; 22] = [
    "yes", "no", "y", "n", "true", "false", "t", "f", "ja", "nei", "nej", "nein", "j", "x", "sann",
    "usann", "on", "off", "null", "none", "n/a", "-",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Words, written as names are.
    Name,
    /// Words that begin in lowercase.
    Words,
    /// Letters and digits without spaces, or a few capitals.
    Code,
    Uuid,
    /// Only digits.
    Integer,
    /// A number with decimals or a sign. A dotted code of two parts looks the same.
    Decimal,
    Date,
    /// Addresses on the web, sentences, JSON, and answers such as yes and no.
    Other,
}

impl Kind {
    /// The kind of most of the values.
    pub fn of(values: &[&str]) -> Self {
        if values.iter().all(|value| FLAGS.contains(&value.to_lowercase().as_str())) {
            return Self::Other;
        }
        let kinds: Vec<_> = values.iter().map(|value| Self::of_one(value)).collect();
        let share = |wanted: &[Self]| share_of(&kinds, |kind| wanted.contains(kind));
        let clear =
            [Self::Uuid, Self::Date, Self::Integer].into_iter().find(|&kind| share(&[kind]) >= 0.9);
        clear.unwrap_or(match () {
            () if share(&[Self::Integer, Self::Decimal]) >= 0.9 => Self::Decimal,
            () if share(&[Self::Other]) > 0.5 => Self::Other,
            () if share(&[Self::Name, Self::Words]) < 0.4 => Self::Code,
            () if share(&[Self::Words]) > share(&[Self::Name]) => Self::Words,
            () => Self::Name,
        })
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Name | Self::Words)
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Decimal)
    }

    /// Whether such values may be ids.
    pub fn is_code(self) -> bool {
        matches!(self, Self::Code | Self::Uuid | Self::Integer | Self::Decimal)
    }

    fn of_one(text: &str) -> Self {
        let has_space = text.contains(char::is_whitespace);
        let is_link =
            !has_space && (text.contains("://") || text.contains('@') || text.starts_with("www."));
        match () {
            () if text.bytes().all(|byte| byte.is_ascii_digit()) => Self::Integer,
            () if is_link || text.starts_with(['{', '[']) && text.ends_with(['}', ']']) => {
                Self::Other
            }
            () if text.chars().nth(LONG_TEXT).is_some() => Self::Other,
            () if text.ends_with('.') && text.split_whitespace().nth(4).is_some() => Self::Other,
            () if Uuid::try_parse(text).is_ok() => Self::Uuid,
            () if parse_decimal(text.trim_end_matches(['%', ' '])).is_some() => Self::Decimal,
            () if dates::has_full_date(text) => Self::Date,
            () if !text.contains(char::is_alphabetic) && has_space => Self::Other,
            () if !has_space && is_code(text) => Self::Code,
            () if text.chars().find(|c| c.is_alphabetic()).is_some_and(char::is_lowercase) => {
                Self::Words
            }
            () => Self::Name,
        }
    }
}

/// Whether one word is a code. `Lag12` is a name with a number.
fn is_code(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_name = stem.chars().count() >= 3
        && stem.starts_with(char::is_uppercase)
        && stem.chars().skip(1).all(char::is_lowercase);
    let capitals = word.chars().filter(char::is_ascii_uppercase).count();
    let is_mixed = capitals >= 3
        && capitals < word.len()
        && word.bytes().all(|byte| byte.is_ascii_alphabetic());
    let has_digit = word.contains(|c: char| c.is_ascii_digit());
    !is_name
        && (has_digit
            || is_mixed
            || capitals == word.len() && capitals <= 3
            || !word.contains(char::is_alphabetic))
}
