//! Turns a [`Message`] into words, with the Fluent catalogues beside this file.

use std::sync::LazyLock;

use fluent_bundle::{FluentArgs, FluentResource, FluentValue, concurrent::FluentBundle};
use serde_json::Value;
use strum::VariantArray;

use super::{Message, quote, shell_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
pub enum Language {
    Nb,
    En,
}

impl Language {
    /// The language for a tag such as `nb-NO`. All Norwegian gets bokmål.
    pub fn from_tag(tag: &str) -> Option<Self> {
        match tag.split('-').next()?.to_ascii_lowercase().as_str() {
            "nb" | "nn" | "no" => Some(Self::Nb),
            "en" => Some(Self::En),
            _ => None,
        }
    }

    /// The language's tag, and the source of its catalogue.
    pub(super) fn catalogue(self) -> (&'static str, &'static str) {
        match self {
            Self::Nb => ("nb", include_str!("nb.ftl")),
            Self::En => ("en", include_str!("en.ftl")),
        }
    }
}

/// Words messages for one kind of caller: in its language, and with options spelled as it gives them.
#[derive(Clone, Copy)]
pub struct Translator {
    bundle: &'static LazyLock<Bundle>,
    pub language: Language,
    pub option_style: OptionStyle,
}

/// How a caller gives options.
#[derive(Clone, Copy, PartialEq)]
pub enum OptionStyle {
    Flags,
    Parameters,
}

type Bundle = FluentBundle<FluentResource>;

static COMMAND_LINE: LazyLock<Bundle> = LazyLock::new(|| load(Language::En, spell_flag));
static API_EN: LazyLock<Bundle> = LazyLock::new(|| load(Language::En, spell_parameter));
static API_NB: LazyLock<Bundle> = LazyLock::new(|| load(Language::Nb, spell_parameter));

/// English, for a caller of the API.
impl Default for Translator {
    fn default() -> Self {
        Self::for_api(Language::En)
    }
}

impl Translator {
    pub fn for_command_line() -> Self {
        Self { bundle: &COMMAND_LINE, language: Language::En, option_style: OptionStyle::Flags }
    }

    pub fn for_api(language: Language) -> Self {
        let bundle = match language {
            Language::Nb => &API_NB,
            Language::En => &API_EN,
        };
        Self { bundle, language, option_style: OptionStyle::Parameters }
    }

    pub fn text(self, message: &Message) -> String {
        self.format(&serde_json::to_value(message).unwrap_or_default())
    }

    /// The text in the quotation marks of the language.
    pub fn quoted(self, text: &str) -> String {
        self.text(&quote(text).into())
    }

    /// Takes a serialized message. If the catalogue lacks it, the text is its id.
    fn format(self, message: &Value) -> String {
        let id = message["message"].as_str().unwrap_or_default();
        let Some(pattern) = self.bundle.get_message(id).and_then(|entry| entry.value()) else {
            return id.into();
        };
        let fields = message["args"].as_object().into_iter().flatten();
        let args: FluentArgs<'_> =
            fields.map(|(name, value)| (name.as_str(), self.argument(value))).collect();
        // The tests rule out the errors that formatting can report.
        self.bundle.format_pattern(pattern, Some(&args), &mut Vec::new()).into_owned()
    }

    fn argument(self, value: &Value) -> FluentValue<'_> {
        match value {
            Value::String(text) => text.as_str().into(),
            Value::Number(number) => number.as_f64().into(),
            Value::Object(_) => self.format(value).into(),
            Value::Array(items) => {
                let texts = items.iter().map(|item| plain_text(&self.argument(item)));
                texts.collect::<Vec<_>>().join(", ").into()
            }
            Value::Bool(_) | Value::Null => value.to_string().into(),
        }
    }
}

/// `spell_option` gets an option's name, and the parts of its value.
fn load(language: Language, spell_option: fn(&str, &[String]) -> String) -> Bundle {
    let (tag, source) = language.catalogue();
    let mut bundle = Bundle::new_concurrent(tag.parse().into_iter().collect());
    // Fluent would put invisible direction marks round each variable.
    bundle.set_use_isolating(false);
    // An entry with a syntax error is left out, which the tests notice.
    let resource = FluentResource::try_new(source.into()).unwrap_or_else(|(partial, _)| partial);
    bundle.add_resource_overriding(resource);
    let option = bundle.add_function("OPTION", move |arguments, _| {
        let texts: Vec<_> = arguments.iter().map(plain_text).collect();
        texts.split_first().map(|(name, value)| spell_option(name, value)).into()
    });
    debug_assert!(option.is_ok());
    bundle
}

/// `--column name=Navn`
fn spell_flag(name: &str, value: &[String]) -> String {
    if value.is_empty() {
        format!("--{name}")
    } else {
        format!("--{name} {}", shell_word(&value.join("=")))
    }
}

/// `column=name=Navn`, in backticks. The console looks for those, to show its own label instead.
fn spell_parameter(name: &str, value: &[String]) -> String {
    if value.is_empty() { format!("`{name}`") } else { format!("`{name}={}`", value.join("=")) }
}

fn plain_text(value: &FluentValue<'_>) -> String {
    match value {
        FluentValue::String(text) => text.to_string(),
        FluentValue::Number(number) => number.as_string().into(),
        _ => String::new(),
    }
}
