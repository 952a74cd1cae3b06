//! What the words of a header suggest. They only weigh in on what the values show, and a table
//! whose headers say nothing is read from its values alone.

use crate::domain::text::fold_for_search;

// The words are without case and accents.
const NAME: &str = "name names navn namn naam nom nombre nome nama nimi title tittel label libelle \
    betegnelse bezeichnung benamning denomination denominacion";
const ID: &str =
    "id uid uuid guid key code kode kod codigo codice pcode nr nummer number no num ref";
const PARENT: &str = "parent parents pid overordnet overordnad forelder foreldre mor padre pai \
    superior upper above reports belongs partof ancestors tilhorer";
const DEPTH: &str = "level lvl niva nivaa niveau nivel ebene tier depth dybde indent";
/// Words for levels that a number follows, besides those above.
const NUMBERED_LEVEL: &str = "adm admin l lv lev";
/// A second name beside the main one.
const ALTERNATIVE: &str = "short kort alias alt alternate alternative abbr abbreviation acronym \
    forkortelse former old previous tidligere gammelt slug sort alphabetized ascii desc \
    beskrivelse";
/// What a unit has, and no unit itself.
const ATTRIBUTE: &str = "type kind status tilstand kjonn gender sex year ar date dato time \
    created updated modified opprettet endret stiftet founded source kilde comment comments \
    kommentar note notes merknad remarks phone telefon tlf mobil fax email epost mail url web website \
    nettside address adresse street gate postnr postnummer postcode postal zip poststed contact \
    contacts kontakt kontaktperson leader leder manager owner eier chair person employees ansatte \
    staff users first last fornavn etternavn members medlemmer antall count total sum amount belop \
    population budget budsjett price lat latitude lon lng longitude color colour farge currency \
    language sprak timezone konto bank iban post fodsels tags roles attributes links";
/// The usual words for levels, from the top down.
const LEVELS: [&str; 8] = [
    "continent verdensdel",
    "country land nation pais pays",
    "federation forbund association landsforening organization organisation organisasjon company selskap",
    "region landsdel division divisjon",
    "state province provins provincia fylke fylkeslag county lan bundesland department avdeling",
    "district distrikt krets kreis zone sone section seksjon",
    "municipality kommune kommun municipio commune gemeinde city by town",
    "chapter lag lokallag lokalforening forening club klubb unit enhet branch village team group gruppe",
];

#[derive(Clone, Copy, Default)]
pub struct Hints {
    pub name: bool,
    pub id: bool,
    /// Whether it says no more than "number", as over a column that counts the rows.
    pub bare_number: bool,
    pub parent: bool,
    pub depth: bool,
    pub alternative: bool,
    pub attribute: bool,
    pub level: Option<LevelRank>,
}

/// How far down a level is. Only ranks of the same kind compare.
#[derive(Clone, Copy, PartialEq)]
pub enum LevelRank {
    /// As in "Level 2".
    Numbered(u8),
    /// By the usual order of such words as county and chapter.
    Usual(u8),
}

impl Hints {
    pub fn of(header: &str) -> Self {
        let words = split_words(&header[..header.floor_char_boundary(100)]);
        let has = |list: &str| words.iter().any(|word| is_in(list, word));
        let has_ending = |list: &str| words.iter().any(|word| strip_ending(word, list).is_some());
        let numbered = words.windows(2).find_map(|pair| {
            let is_level = is_in(DEPTH, &pair[0])
                || is_in(NUMBERED_LEVEL, &pair[0])
                || usual_rank(&pair[0]).is_some();
            pair[1].parse().ok().filter(|number| is_level && *number < 20).map(LevelRank::Numbered)
        });
        Self {
            name: has_ending(NAME),
            id: has_ending(ID),
            bare_number: matches!(&words[..], [word] if is_in("nr no num nummer number", word)),
            parent: has(PARENT)
                || words.windows(2).any(|pair| is_in(PARENT, &pair.concat()))
                || words
                    .iter()
                    .any(|word| word.starts_with("overord") || word.starts_with("parent")),
            depth: has(DEPTH) && numbered.is_none(),
            alternative: has(ALTERNATIVE)
                || words.iter().any(|word| word.starts_with("descri"))
                || words.iter().any(|word| {
                    strip_ending(word, NAME).is_some_and(|stem| is_in(ALTERNATIVE, stem))
                }),
            attribute: has(ATTRIBUTE)
                || words
                    .iter()
                    .filter_map(|word| strip_ending(word, ID))
                    .any(|stem| is_in(ATTRIBUTE, stem))
                || has_ending("type leder dato adresse"),
            level: numbered.or_else(|| words.iter().find_map(|word| usual_rank(word))),
        }
    }
}

impl LevelRank {
    /// Whether it is a usual word for the units themselves, such as chapter or club.
    pub fn is_lowest(self) -> bool {
        self == Self::Usual(LEVELS.len() as u8 - 1)
    }

    pub fn is_above(self, other: Self) -> bool {
        match (self, other) {
            (Self::Numbered(one), Self::Numbered(other))
            | (Self::Usual(one), Self::Usual(other)) => one < other,
            _ => false,
        }
    }
}

/// Splits at marks, between letters and digits, and before a capital inside a word.
pub fn split_words(header: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for c in header.chars() {
        if previous.is_lowercase() && c.is_uppercase() || previous.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(c);
        previous = c;
    }
    let folded = fold_for_search(&spaced);
    folded
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// Also finds a level in a plural, and in a compound such as "fylkesnavn".
fn usual_rank(word: &str) -> Option<LevelRank> {
    let stem = strip_ending(word, NAME).or_else(|| strip_ending(word, ID)).unwrap_or(word);
    let singular = stem.strip_suffix("ies").map(|stem| format!("{stem}y"));
    let stems = ["", "s", "es", "r", "er"].iter().filter_map(|ending| stem.strip_suffix(ending));
    let stems: Vec<_> = stems.chain(singular.as_deref()).chain([word]).collect();
    let rank = LEVELS.iter().position(|list| stems.iter().any(|stem| is_in(list, stem)))?;
    Some(LevelRank::Usual(rank as u8))
}

/// What stands before one of the list's words at the end of this one. A word of two letters ends too
/// many others, so only "nr" and "id" count there, and only after a longer stem.
fn strip_ending<'a>(word: &'a str, list: &str) -> Option<&'a str> {
    list.split(' ').find_map(|ending| {
        let stem = word.strip_suffix(ending)?;
        let is_compound = ending.len() > 3 || matches!(ending, "nr" | "id") && stem.len() >= 3;
        (stem.is_empty() || is_compound).then_some(stem)
    })
}

fn is_in(list: &str, word: &str) -> bool {
    list.contains(word) && list.split(' ').any(|other| other == word)
}
