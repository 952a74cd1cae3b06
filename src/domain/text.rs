//! Cleaning, checking and comparing text that people have typed.

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use icu_properties::{
    CodePointMapData, CodePointSetData,
    props::{DefaultIgnorableCodePoint, GeneralCategory},
};

use super::Problem;
use crate::messages::{Message, quote};

/// The most characters in a name or an id.
pub const MAX_LENGTH: usize = 255;
const MAX_REASON_LENGTH: usize = 2_000;

/// In English and in Norwegian. The first three letters of either will do.
const MONTHS: [[&str; 2]; 12] = [
    ["january", "januar"],
    ["february", "februar"],
    ["march", "mars"],
    ["april", "april"],
    ["may", "mai"],
    ["june", "juni"],
    ["july", "juli"],
    ["august", "august"],
    ["september", "september"],
    ["october", "oktober"],
    ["november", "november"],
    ["december", "desember"],
];

/// Trimmed and in NFC, so that names that look the same are the same.
pub fn clean(text: &str) -> String {
    ComposingNormalizerBorrowed::new_nfc().normalize(text.trim()).into_owned()
}

/// Whether nothing would show if the text were printed.
pub fn is_blank(text: &str) -> bool {
    const BLANK_BRAILLE: char = '\u{2800}';
    let invisible = CodePointSetData::new::<DefaultIgnorableCodePoint>();
    text.chars().all(|c| c.is_whitespace() || c == BLANK_BRAILLE || invisible.contains(c))
}

/// Refuses text that is too long for a name or an id, or that holds a control character.
pub fn check_single_line(field: &'static str, text: &str) -> Result<(), Problem> {
    let length = text.chars().count();
    let message = if length > MAX_LENGTH {
        Message::TextTooLong { text: quote(text), length, limit: MAX_LENGTH }
    } else if let Some(control) = text.chars().find(|c| c.is_control()) {
        let code = format!("{:04X}", u32::from(control));
        Message::ControlCharacter { text: quote(text), code }
    } else {
        return Ok(());
    };
    Err(Problem::invalid(field, message))
}

pub fn check_reason(reason: &str) -> Result<(), Problem> {
    if reason.contains('\0') || reason.chars().count() > MAX_REASON_LENGTH {
        return Err(Problem::invalid(
            "reason",
            Message::ReasonInvalid { limit: MAX_REASON_LENGTH },
        ));
    }
    Ok(())
}

/// In lowercase, with full-width letters and ligatures as plain ones.
pub fn fold_width_and_case(text: &str) -> String {
    ComposingNormalizerBorrowed::new_nfkc().normalize(text).to_lowercase()
}

/// Removes case and accents, for searching.
pub fn fold_for_search(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let categories = CodePointMapData::<GeneralCategory>::new();
    let decomposed = DecomposingNormalizerBorrowed::new_nfkd().normalize_iter(text.chars());
    let mut folded = String::with_capacity(text.len());
    for letter in decomposed.flat_map(char::to_lowercase) {
        // Unicode does not decompose these letters, so map them as people type them on other
        // keyboards.
        match letter {
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ß' => folded.push_str("ss"),
            'ø' => folded.push('o'),
            'đ' | 'ð' => folded.push('d'),
            'ŋ' => folded.push('n'),
            'ŧ' => folded.push('t'),
            'ł' => folded.push('l'),
            'ς' => folded.push('σ'),
            _ if categories.get(letter) == GeneralCategory::NonspacingMark => {}
            _ => folded.push(letter),
        }
    }
    folded
}

/// The number of a month, from 1.
pub fn month_from_name(word: &str) -> Option<u32> {
    let word = word.starts_with(char::is_alphabetic).then(|| word.to_lowercase())?;
    let is_it =
        |names: &[&str; 2]| word.len() >= 3 && names.iter().any(|name| name.starts_with(&word));
    MONTHS.iter().zip(1..).find(|(names, _)| is_it(names)).map(|(_, number)| number)
}
