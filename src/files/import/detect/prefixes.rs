//! Codes that begin with their parent's: `01` and `0101`, or padded as `0100` and `0101`.

use std::collections::{BTreeSet, HashSet};

use super::{Guess, Search, score};
use crate::files::{
    import::placement::{find_prefix_parent, pad_with_zeros},
    profile::{Column, Kind, share, share_of, spread},
};

const MAX_LENGTH: usize = 24;
const MAX_LEVELS: usize = 8;
const SAMPLE_CODES: usize = 2_000;

pub fn guess(search: &Search<'_>) -> Vec<Guess> {
    let is_possible = |column: &&Column| {
        matches!(column.kind, Kind::Code | Kind::Integer | Kind::Decimal)
            && column.distinct_share() >= 0.95
            && column.filled_share() >= 0.95
            && !column.hints.attribute
            && !search.profile.sample(column).any(|code| code.contains(['/', '\\', '>', '|']))
    };
    let columns = search.columns_for("external_id").into_iter().filter(is_possible);
    columns.flat_map(|column| guess_for(search, column).unwrap_or_default()).collect()
}

fn guess_for(search: &Search<'_>, column: &Column) -> Option<Vec<Guess>> {
    let list: Vec<_> = search.profile.texts(column).collect();
    let codes = Codes {
        all: list.iter().copied().collect(),
        sample: spread(&list, SAMPLE_CODES).copied().collect(),
    };
    let mut lengths = match search.given.prefix_lengths.is_empty() {
        true => codes.find_lengths().or_else(|| find_stored_length(search, &codes.sample))?,
        false => search.given.prefix_lengths.clone(),
    };
    lengths.sort_unstable_by(|one, other| other.cmp(one));
    let parents = codes
        .sample
        .iter()
        .filter_map(|&code| Some((code, find_prefix_parent(code, &lengths, &codes.all)?)));
    let (links, orphans): (Vec<_>, Vec<_>) = parents.partition(|(code, parent)| {
        codes.all.contains(parent) || search.has_stored_parent(parent, code)
    });
    let is_clean = orphans.is_empty() && links.iter().all(|(_, parent)| parent.len() > 1);
    let is_rare = links.is_empty() || !is_clean && share(links.len(), codes.sample.len()) < 0.4;
    let has_orphans = orphans.len() * 9 > links.len();
    if has_orphans && (orphans.len() * 2 > links.len() || codes.density() >= 0.1) || is_rare {
        return None;
    }
    let has_header = column.hints.id || search.known_field(column).is_some();
    let mut score =
        (score::LINKED - 1.0).min(5.0 + links.len() as f32) + if has_header { 0.5 } else { 0.0 };
    // In `1.1` and `1.10`, a dot divides the levels, unless many codes go on as `01.1` and `01.11` do.
    let is_mark = |c: char| !c.is_alphanumeric();
    let within_part = |(code, parent): &&(&str, &str)| {
        parent.contains(is_mark)
            && code.strip_prefix(parent).is_some_and(|rest| !rest.starts_with(is_mark))
    };
    let is_dotted = |(code, parent): &(&str, &str)| {
        code.strip_prefix(parent).is_some_and(|rest| rest.starts_with(is_mark))
    };
    match links.iter().filter(within_part).count() {
        0 if !links.iter().all(is_dotted) => {}
        count if count >= 5 && count * 4 >= links.len() => score = score::LINKED + score::HEADER,
        _ => score = score::PLAUSIBLE,
    }
    if has_orphans || codes.may_only_count(&links) {
        score = score::DOUBTFUL;
    }
    let mut guess = Guess::new(search, score).with("external_id", column);
    if guess.options.prefix_lengths.is_empty() {
        guess.options.prefix_lengths = lengths.into_iter().rev().collect();
    }
    Some(guess.with_names(search, &[column]))
}

/// The length at which every code begins with the id of its parent in the stored tree.
fn find_stored_length(search: &Search<'_>, codes: &[&str]) -> Option<Vec<usize>> {
    let has_parent = |code: &str, length| {
        code.get(..length)
            .is_some_and(|start| start != code && search.has_stored_parent(start, code))
    };
    (2..MAX_LENGTH)
        .rfind(|&length| codes.iter().all(|code| has_parent(code, length)))
        .map(|length| vec![length])
}

struct Codes<'a> {
    all: HashSet<&'a str>,
    sample: Vec<&'a str>,
}

impl Codes<'_> {
    /// The lengths at which codes are cut to give their parents.
    fn find_lengths(&self) -> Option<Vec<usize>> {
        let lengths: BTreeSet<_> = self.all.iter().map(|code| code.len()).collect();
        let longest = lengths.last().copied().filter(|&longest| longest <= MAX_LENGTH)?;
        let found: Vec<_> = match lengths.len() {
            1 => (1..longest).filter(|&length| self.is_padded_at(length)).collect(),
            _ => lengths
                .into_iter()
                .filter(|&length| length < longest && !self.counts_on_past(length))
                .collect(),
        };
        (1..=MAX_LEVELS).contains(&found.len()).then_some(found)
    }

    /// Whether codes that end here in 9 go on to 10, as numbers do that count and do not nest.
    fn counts_on_past(&self, length: usize) -> bool {
        let is_counted = |code: &&str| {
            let stem = code.trim_end_matches('9');
            let nines = code.len() - stem.len();
            let is_whole_number = !stem.ends_with(|c: char| c.is_ascii_digit());
            let has = |last: &str| {
                self.all.contains(format!("{stem}1{}{last}", "0".repeat(nines - 1)).as_str())
            };
            nines > 0 && is_whole_number && has("0")
        };
        let almost = |code: &&str| {
            code.strip_suffix('8').is_some_and(|stem| {
                is_counted(&format!("{stem}9").as_str()) && self.density() >= 0.7
            })
        };
        self.all
            .iter()
            .filter(|code| code.len() == length)
            .any(|code| is_counted(code) || almost(code))
    }

    /// The share of the numbers from the lowest to the highest that are codes. It is 0 for codes with
    /// leading zeros, which do not just count.
    fn density(&self) -> f32 {
        let number = |code: &&str| {
            let digits = code.trim_start_matches(|c: char| !c.is_ascii_digit());
            digits.parse::<usize>().ok().filter(|_| !digits.starts_with('0'))
        };
        let numbers: Option<Vec<_>> = self.all.iter().map(number).collect();
        let span = |numbers: Vec<usize>| Some(numbers.iter().max()? - numbers.iter().min()? + 1);
        numbers.and_then(span).map_or(0.0, |span| share(self.all.len(), span))
    }

    /// Whether these links from codes to their parents are what any numbers would give by chance.
    fn may_only_count(&self, links: &[(&str, &str)]) -> bool {
        let parents: HashSet<_> = links.iter().map(|(_, parent)| *parent).collect();
        let is_padded = links.iter().any(|(code, parent)| !code.starts_with(parent));
        // Children are numbered from 1 without gaps, and chance leaves gaps.
        let follows_sibling = |(code, _): &(&str, &str)| {
            code.ends_with('1')
                || lower_last_digit(code).is_some_and(|before| self.all.contains(before.as_str()))
        };
        let lone_tops = self.sample.len().saturating_sub(links.len() + parents.len());
        let is_chance = share_of(links, follows_sibling) < 0.95 || lone_tops > parents.len();
        // Any count from a round number looks like one padded code above the rest.
        let is_stored = parents.iter().all(|parent| !self.all.contains(parent));
        !is_stored && (is_padded && parents.len() == 1 || self.density() >= 0.3 && is_chance)
    }

    /// Whether nearly every code has a row for its beginning of this length, padded with zeros, and
    /// those rows are more than the round numbers of a count.
    fn is_padded_at(&self, length: usize) -> bool {
        let cut =
            self.sample.iter().filter_map(|code| Some((*code, code.split_at_checked(length)?)));
        let padded = cut.map(|(code, (start, rest))| (code, start, pad_with_zeros(start, rest)));
        let below: Vec<_> = padded.filter(|(code, _, parent)| parent != code).collect();
        let is_own_level = |start: &str| start.ends_with(|c: char| c.is_alphanumeric() && c != '0');
        let parents: HashSet<_> = below
            .iter()
            .filter(|(_, start, _)| is_own_level(start))
            .map(|(.., parent)| parent)
            .collect();
        let follows_a_nine = |parent: &&String| {
            let (start, rest) = parent.split_at(length);
            let before = |start: String| format!("{start}9{}", rest.get(1..).unwrap_or_default());
            lower_last_digit(start).is_some_and(|start| self.all.contains(before(start).as_str()))
        };
        share_of(&parents, |parent| self.all.contains(parent.as_str())) >= 0.9
            && share_of(&parents, follows_a_nine) < 0.6
    }
}

/// `None` unless the code ends in a digit above 0.
fn lower_last_digit(code: &str) -> Option<String> {
    let (start, last) = code.split_at_checked(code.len().checked_sub(1)?)?;
    Some(format!("{start}{}", last.parse::<u8>().ok()?.checked_sub(1)?))
}
