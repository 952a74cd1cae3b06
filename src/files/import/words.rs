//! The file's own words for a node's type and status.

use std::{collections::HashMap, fmt};

use indexmap::IndexMap;
use strum::VariantArray;

use crate::{
    domain::{NodeType, Problem, rules, text},
    files::node_columns::parse_status,
    messages::{Message, printable, quote},
};

const FIELDS: [&str; 2] = ["node_type", "status"];

/// The option `value`, as `FIELD:WORD=VALUE`. An empty value reads the word as an empty cell.
#[derive(Clone, PartialEq)]
pub struct WordChoice {
    field: &'static str,
    word: String,
    value: &'static str,
}

pub fn parse_word_choice(text: &str) -> Result<WordChoice, Message> {
    let (field, rest) = text.split_once(':').ok_or(Message::NotAWordChoice)?;
    let (word, value) = rest.rsplit_once('=').ok_or(Message::NotAWordChoice)?;
    let field = (FIELDS.into_iter().find(|known| *known == field.trim()))
        .ok_or_else(|| Message::NotAChoice { text: quote(field), choices: FIELDS.into() })?;
    let value = match value.trim() {
        "" => "",
        value => parse_value(field, value).map_err(|problem| problem.message)?,
    };
    Ok(WordChoice { field, word: word.trim().into(), value })
}

impl fmt::Display for WordChoice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}={}", self.field, self.word, self.value)
    }
}

/// Translates cells, and remembers each word that has no meaning.
pub struct Words {
    /// By field and lowercase word.
    meanings: HashMap<(&'static str, String), &'static str>,
    unknown: IndexMap<(&'static str, String), Problem>,
}

impl Words {
    pub fn new(choices: &[WordChoice]) -> Self {
        let meaning =
            |choice: &WordChoice| ((choice.field, comparable(&choice.word)), choice.value);
        Self { meanings: choices.iter().map(meaning).collect(), unknown: IndexMap::new() }
    }

    /// The value's own name, which is empty for an empty cell or an unknown word.
    pub fn translate(&mut self, field: &'static str, word: &str, line: usize) -> &'static str {
        if word.is_empty() {
            return "";
        }
        let key = (field, comparable(word));
        if let Some(value) = self.meanings.get(&key) {
            return value;
        }
        let value = parse_value(field, word).unwrap_or_else(|problem| {
            let message = unknown_word(field, word);
            self.unknown.insert(key.clone(), Problem { message, ..problem }.with_line(line));
            ""
        });
        self.meanings.insert(key, value);
        value
    }

    /// One error for each unknown word, on the first line that has it.
    pub fn into_errors(self) -> impl Iterator<Item = Problem> {
        self.unknown.into_values()
    }
}

/// Whether a word is a type or a status without any option.
pub fn is_known(word: &str) -> bool {
    FIELDS.iter().any(|field| parse_value(field, word).is_ok())
}

fn parse_value(field: &str, word: &str) -> Result<&'static str, Problem> {
    match field {
        "status" => parse_status(word).map(Into::into),
        _ => rules::node_type_valid_enum(word).map(Into::into),
    }
}

fn unknown_word(field: &'static str, word: &str) -> Message {
    let start: String = word.chars().take(text::MAX_LENGTH).collect();
    let (choice, word) = (format!("{field}:{}", printable(&start)).into(), quote(word));
    match field {
        "status" => Message::UnknownStatusWord { word, choice },
        _ => Message::UnknownTypeWord {
            word,
            choice,
            types: NodeType::VARIANTS.iter().map(Into::into).collect(),
        },
    }
}

fn comparable(word: &str) -> String {
    text::clean(word).to_lowercase()
}
