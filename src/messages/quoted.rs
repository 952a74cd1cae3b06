//! A user's text inside a message.

use serde::{Serialize, Serializer};

use super::Message;

const MAX_CHARS: usize = 60;

/// Text that is short and printable. It gets the quotation marks of the reader's language.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Quoted(Box<str>);

pub fn quote(text: &str) -> Quoted {
    let start = printable(&text.chars().take(MAX_CHARS).collect::<String>());
    let ellipsis = if text.chars().nth(MAX_CHARS).is_some() { "…" } else { "" };
    Quoted((start + ellipsis).into())
}

/// Spells out control characters, so that the text cannot send commands to a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown
}

/// The text as one argument of a POSIX shell, in quotes if it needs them.
pub fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_=+.,:/@%".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

impl From<Quoted> for Message {
    fn from(Quoted(text): Quoted) -> Self {
        Self::Quoted { text: text.into() }
    }
}

impl Serialize for Quoted {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Message::from(self.clone()).serialize(serializer)
    }
}
