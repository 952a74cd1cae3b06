//! Options written out again, for a caller to copy.

use std::fmt::Display;

use crate::messages::{Message, OptionStyle, shell_word};

/// Options in order, each with its name and its value. A flag has no value.
#[derive(Clone, Default, PartialEq)]
pub struct Arguments(Vec<(&'static str, Option<String>)>);

impl Arguments {
    pub fn flag(&mut self, name: &'static str, is_set: bool) {
        self.0.extend(is_set.then_some((name, None)));
    }

    /// Adds the option once for each value.
    pub fn values<T: Display>(&mut self, name: &'static str, values: impl IntoIterator<Item = T>) {
        self.0.extend(values.into_iter().map(|value| (name, Some(value.to_string()))));
    }

    /// Adds the option with its values between commas, unless there are none.
    pub fn list<T: Display>(&mut self, name: &'static str, values: impl IntoIterator<Item = T>) {
        let values: Vec<_> = values.into_iter().map(|value| value.to_string()).collect();
        self.values(name, (!values.is_empty()).then(|| values.join(",")));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those that `given` lacks.
    pub fn without(&self, given: &Self) -> Self {
        Self(self.0.iter().filter(|option| !given.0.contains(option)).cloned().collect())
    }

    /// The arguments of a command, or the parameters of a query string.
    pub fn words(&self, style: OptionStyle) -> Vec<String> {
        let spell = |(name, value): &(&str, Option<String>)| match (style, value) {
            (OptionStyle::Flags, None) => vec![format!("--{name}")],
            (OptionStyle::Flags, Some(value)) if value.starts_with('-') => {
                vec![format!("--{name}={value}")]
            }
            (OptionStyle::Flags, Some(value)) => vec![format!("--{name}"), value.clone()],
            (OptionStyle::Parameters, None) => vec![format!("{name}=true")],
            (OptionStyle::Parameters, Some(value)) => vec![format!("{name}={}", encode(value))],
        };
        self.0.iter().flat_map(spell).collect()
    }

    /// [`Self::line`] as a part of a message.
    pub fn message(&self, style: OptionStyle) -> Box<Message> {
        Box::new(if self.is_empty() {
            Message::NoOptions
        } else {
            Message::verbatim(self.line(style))
        })
    }

    /// As they are typed in a shell, or as a query string in backticks.
    pub fn line(&self, style: OptionStyle) -> String {
        let words = self.words(style);
        match style {
            OptionStyle::Flags => {
                words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
            }
            OptionStyle::Parameters => format!("`{}`", words.join("&")),
        }
    }
}

/// Encodes a parameter's value, apart from the marks that a query string allows in one.
fn encode(value: &str) -> String {
    let encoded: String = form_urlencoded::byte_serialize(value.as_bytes()).collect();
    encoded.replace("%2C", ",").replace("%3D", "=").replace("%3A", ":").replace("%2F", "/")
}
