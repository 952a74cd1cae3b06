//! Takes typed values out of a query string, one option at a time.

use std::str::FromStr;

use strum::VariantNames;

use crate::messages::{Message, quote};

type Parser<T> = fn(&str) -> Result<T, Message>;

/// A read that fails gives a default and keeps its error for [`Self::finish`]. So every option is
/// asked for first, and a misspelled name is reported as such and not as a missing option.
pub struct OptionReader {
    /// The parameters that no option has taken yet.
    parameters: Vec<(String, String)>,
    /// The options that have been asked for.
    pub(super) known: Vec<&'static str>,
    first_error: Option<Message>,
}

impl OptionReader {
    pub fn new(mut parameters: Vec<(String, String)>) -> Self {
        // The commands have `--json`. A route's summary always is JSON.
        parameters.retain(|(name, _)| name != "json");
        Self { parameters, known: Vec::new(), first_error: None }
    }

    pub fn repeated<T>(
        &mut self,
        option: &'static str,
        parse: impl Fn(&str) -> Result<T, Message>,
    ) -> Vec<T> {
        self.known.push(option);
        let is_option = |(name, _): &mut (String, String)| normalize(name) == normalize(option);
        let given: Vec<_> = self.parameters.extract_if(.., is_option).collect();
        let values: Result<_, _> = given.iter().map(|(_, value)| parse(value)).collect();
        values.unwrap_or_else(|reason| {
            self.first_error
                .get_or_insert(Message::OptionInvalid { option, reason: reason.into() });
            Vec::new()
        })
    }

    /// Values with commas between them.
    pub fn list<T>(&mut self, option: &'static str, parse: Parser<T>) -> Vec<T> {
        let parse_all = |text: &str| text.split(',').map(parse).collect::<Result<Vec<_>, _>>();
        self.repeated(option, parse_all).into_iter().flatten().collect()
    }

    pub fn optional<T>(&mut self, option: &'static str, parse: Parser<T>) -> Option<T> {
        let mut values = self.repeated(option, parse);
        if values.len() > 1 {
            self.first_error.get_or_insert(Message::OptionRepeated { option });
        }
        values.pop()
    }

    pub fn required<T: Default>(&mut self, option: &'static str, parse: Parser<T>) -> T {
        self.optional(option, parse).unwrap_or_else(|| {
            self.first_error.get_or_insert(Message::OptionMissing { option });
            T::default()
        })
    }

    /// Saying `false` is the same as leaving the flag out.
    pub fn flag(&mut self, option: &'static str) -> bool {
        let times_set =
            self.repeated(option, parse_flag).into_iter().filter(|&is_set| is_set).count();
        if times_set > 1 {
            self.first_error.get_or_insert(Message::OptionRepeated { option });
        }
        times_set > 0
    }

    pub fn finish(self) -> Result<(), Message> {
        match self.parameters.first() {
            Some((name, _)) => Err(Message::OptionUnknown { name: quote(name), known: self.known }),
            None => self.first_error.map_or(Ok(()), Err),
        }
    }
}

pub fn parse_text(text: &str) -> Result<String, Message> {
    Ok(text.into())
}

pub fn parse_choice<T: FromStr + VariantNames>(text: &str) -> Result<T, Message> {
    text.parse().map_err(|_| Message::NotAChoice { text: quote(text), choices: T::VARIANTS.into() })
}

fn parse_flag(text: &str) -> Result<bool, Message> {
    match text {
        "" | "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(Message::NotAChoice { text: quote(text), choices: vec!["true", "false"] }),
    }
}

/// `dry-run`, `dry_run` and `dryRun` are the same option.
fn normalize(name: &str) -> String {
    name.replace(['-', '_'], "").to_lowercase()
}
