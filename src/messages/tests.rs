//! The catalogues agree with `Message`, and with each other.

use std::collections::{BTreeMap, BTreeSet};

use fluent_bundle::FluentResource;
use strum::{IntoEnumIterator, VariantArray};

use super::{Language, Message, Translator, quote};

/// `Message::iter` fills each field with its default.
impl Default for Message {
    fn default() -> Self {
        Self::verbatim("")
    }
}

/// By id, the names of a message's arguments.
type Arguments = BTreeMap<String, BTreeSet<String>>;

fn declared_arguments() -> Arguments {
    let entry = |message| {
        let json = serde_json::to_value(message).unwrap();
        let names = json["args"].as_object().into_iter().flat_map(|args| args.keys().cloned());
        (json["message"].as_str().unwrap().to_owned(), names.collect())
    };
    Message::iter().map(entry).collect()
}

/// By id, the words that follow `marker` in that entry of a catalogue.
fn words_after(marker: &str, catalogue: &str) -> Arguments {
    let (mut found, mut id) = (Arguments::new(), "");
    for line in catalogue.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if !line.starts_with(' ') {
            id = line.split(' ').next().unwrap();
            assert!(!found.contains_key(id), "{id} is there twice");
        }
        let is_end = |c: char| !c.is_alphanumeric() && c != '_' && c != '-';
        let words = line.split(marker).skip(1).map(|rest| rest.split(is_end).next().unwrap());
        found.entry(id.into()).or_default().extend(words.map(String::from));
    }
    found
}

fn mismatches(declared: &Arguments, catalogue: &str) -> Vec<String> {
    let used = words_after("$", catalogue);
    let wrong = declared.iter().filter_map(|(id, names)| match used.get(id) {
        None => Some(format!("{id} is missing")),
        Some(used) if used != names => Some(format!("{id} uses {used:?}, but has {names:?}")),
        Some(_) => None,
    });
    let unused = used.keys().filter(|id| !declared.contains_key(*id));
    wrong.chain(unused.map(|id| format!("{id} is no variant of Message"))).collect()
}

#[test]
fn each_language_has_every_message_with_all_its_arguments() {
    for language in Language::VARIANTS {
        let (tag, catalogue) = language.catalogue();
        assert_eq!(FluentResource::try_new(catalogue.into()).err().map(|(_, errors)| errors), None);
        assert_eq!(mismatches(&declared_arguments(), catalogue), [""; 0], "in {tag}.ftl");
        for message in Message::iter() {
            let text = Translator::for_api(*language).text(&message);
            assert!(!text.contains(['{', '}']), "{tag}: {text}");
        }
    }
}

#[test]
fn a_missing_message_or_argument_is_noticed() {
    let declared = words_after("$", "a = { $x } { $y }\nb = B\n");
    assert_eq!(mismatches(&declared, "a = { $y }\n    { $x }\nb = B\n"), [""; 0]);
    assert_eq!(
        mismatches(&declared, "a = { $x }\nc = C\n"),
        [r#"a uses {"x"}, but has {"x", "y"}"#, "b is missing", "c is no variant of Message"]
    );
}

#[test]
fn the_languages_name_the_same_options_and_have_the_same_variants() {
    let [(_, english), (_, norwegian)] = [Language::En, Language::Nb].map(Language::catalogue);
    for marker in ["OPTION(\"", " ["] {
        let in_norwegian = words_after(marker, norwegian);
        for (id, words) in words_after(marker, english) {
            assert_eq!(
                in_norwegian.get(&id),
                Some(&words),
                "{id} differs between nb.ftl and en.ftl"
            );
        }
    }
}

#[test]
fn each_edge_names_an_option_in_its_own_way() {
    let message = Message::EncodingUnknown { guess: "macintosh".into() };
    let ends_with = |translator: Translator, end| translator.text(&message).ends_with(end);
    assert!(ends_with(Translator::for_command_line(), "as in --encoding macintosh."));
    assert!(ends_with(Translator::for_api(Language::En), "as in `encoding=macintosh`."));
    assert!(ends_with(Translator::for_api(Language::Nb), "for eksempel `encoding=macintosh`."));
}

#[test]
fn a_users_text_stays_text() {
    let message = Message::HasChildren { node: quote("{ $count }\u{1b}"), count: 1 };
    let text = |language| Translator::for_api(language).text(&message);
    assert!(text(Language::En).starts_with(r#""{ $count }\u{1b}" has 1 child and "#));
    assert!(text(Language::Nb).starts_with(r"«{ $count }\u{1b}» har 1 enhet under "));
}
