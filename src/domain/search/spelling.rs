//! Finding typed text in a name, whatever its case and accents, and with å and ø spelled in any way.

use crate::domain::text::fold_for_search;

/// Where text is found in a name, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Whole,
    Start,
    StartOfWord,
    Inside,
}

/// Text to look for, folded. With å or ø it has a second spelling, so that `Håkon` finds `Haakon`.
pub struct Wanted(Vec<String>);

/// A name or an id, folded. A capital is a letter that may be typed or left out: å is `aA`.
pub struct Searched(String);

impl Wanted {
    /// `None` if nothing is left of the text once it is folded.
    pub fn new(text: &str) -> Option<Self> {
        let mut spellings = vec![fold_for_search(text), Searched::new(text).0.to_ascii_lowercase()];
        spellings.dedup();
        spellings.iter().all(|spelling| !spelling.is_empty()).then_some(Self(spellings))
    }
}

impl Searched {
    pub fn new(text: &str) -> Self {
        if text.is_ascii() {
            return Self(fold_for_search(text));
        }
        let mut folded = String::with_capacity(text.len());
        for piece in text.split_inclusive(|letter| optional_letter(letter).is_some()) {
            folded.push_str(&fold_for_search(piece));
            folded.extend(piece.chars().next_back().and_then(optional_letter));
        }
        Self(folded)
    }

    /// The best place in which it is found.
    pub fn find(&self, wanted: &Wanted) -> Option<Match> {
        let best_place = |spelling: &String| {
            let starts = self.0.match_indices(spelling.chars().next()?);
            starts.filter_map(|(start, _)| self.match_at(start, spelling)).min()
        };
        wanted.0.iter().filter_map(best_place).min()
    }

    fn match_at(&self, start: usize, spelling: &str) -> Option<Match> {
        let (before, from_start) = self.0.split_at_checked(start)?;
        let rest = strip_spelling(from_start.as_bytes(), spelling)?;
        Some(match before.chars().next_back() {
            None if rest.iter().all(u8::is_ascii_uppercase) => Match::Whole,
            None => Match::Start,
            Some(before) if !before.is_alphanumeric() => Match::StartOfWord,
            Some(_) => Match::Inside,
        })
    }
}

/// The second letter of the long spelling. Folding already spells æ as `ae`.
fn optional_letter(letter: char) -> Option<char> {
    match letter {
        'å' | 'Å' => Some('A'),
        'ø' | 'Ø' | 'ö' | 'Ö' => Some('E'),
        _ => None,
    }
}

/// The rest of `text`, if it starts with the spelling.
///
/// An optional letter is used only when the text's next letter does not fit, and it stays available
/// while the same letter repeats. So `øe` matches both `oe` and `oee` with no backtracking.
fn strip_spelling<'a>(mut text: &'a [u8], spelling: &str) -> Option<&'a [u8]> {
    let (mut optional, mut optional_count) = (0, 0_usize);
    for letter in spelling.bytes() {
        if let [capital @ b'A'..=b'Z', rest @ ..] = text {
            (optional, text) = (capital.to_ascii_lowercase(), rest);
            optional_count += 1;
        }
        if letter != optional {
            optional_count = 0;
        }
        match text.strip_prefix(&[letter]) {
            Some(rest) => text = rest,
            None => optional_count = optional_count.checked_sub(1)?,
        }
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn find(name: &str, typed: &str) -> Option<Match> {
        Searched::new(name).find(&Wanted::new(typed).unwrap())
    }

    #[test]
    fn each_norwegian_letter_may_be_spelled_in_its_own_way() {
        for (name, spellings) in [
            ("Vågå", &["vågå", "VAGA", "vaagaa", "vaaga", "vagaa", "va\u{30a}gaa"][..]),
            ("Bjørnøya", &["bjornoya", "bjoernoeya", "bjoernoya", "bjørnoeya"]),
            ("Bærum", &["baerum", "BÆRUM"]),
            ("Sjøelva", &["sjoelva", "sjoeelva"]),
            ("Sjøormen", &["sjoormen", "sjoeormen"]),
            ("Haakon", &["håkon", "haakon"]),
            ("Malmö", &["malmo", "malmoe", "malmø"]),
        ] {
            for typed in spellings {
                assert_eq!(find(name, typed), Some(Match::Whole), "{typed}");
            }
        }
    }

    #[test]
    fn a_long_spelling_finds_only_the_letter_that_it_stands_for() {
        for (name, typed) in [("Asker", "aas"), ("Moss", "moess"), ("Noel", "nol"), ("Bø", "e")] {
            assert_eq!(find(name, typed), None, "{typed}");
        }
    }

    #[test]
    fn it_finds_the_same_as_trying_every_spelling_of_the_name() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let mut text = |letters: &[char], most| -> String {
                (0..rng.usize(1..=most)).map(|_| letters[rng.usize(..letters.len())]).collect()
            };
            let (name, typed) = (text(&['a', 'e', 'o', 'å', 'ø'], 5), text(&['a', 'e', 'o'], 7));
            let spellings = name.chars().fold(vec![String::new()], |starts, letter| {
                let endings = match letter {
                    'å' => vec!["a".into(), "aa".into()],
                    'ø' => vec!["o".into(), "oe".into()],
                    _ => vec![letter.to_string()],
                };
                let extend = |start| endings.iter().map(move |ending| format!("{start}{ending}"));
                starts.iter().flat_map(extend).collect()
            });
            let starts_so = spellings.iter().any(|spelling| spelling.starts_with(&typed));
            let is_start = find(&name, &typed).is_some_and(|found| found <= Match::Start);
            assert_eq!(is_start, starts_so, "{typed} in {name}");
        }
    }
}
