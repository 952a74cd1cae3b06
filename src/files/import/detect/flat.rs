//! A plain list, whose rows all go under the root or stay where they are.

use super::{Guess, Search, score};
use crate::files::profile::{Column, share_of};

pub fn guess(search: &Search<'_>) -> Vec<Guess> {
    // Any text has a column that could be names, so only a header makes it a list of units.
    let has_header = search.score_names(&[]).iter().any(|(_, score)| *score >= score::MARGIN);
    let says_tree = |column: &&Column| {
        column.hints.parent || column.hints.depth || search.known_field(column) == Some("path")
    };
    // Names such as "1.2 Alta" number an outline.
    let is_numbered = |name: &str| {
        name.split_once(' ').is_some_and(|(number, _)| {
            number.contains('.') && number.ends_with(|c: char| c.is_ascii_digit())
        })
    };
    let has_numbers = search
        .names(&[])
        .iter()
        .any(|(name, _)| share_of(search.profile.sample(name), is_numbered) >= 0.3);
    let is_list = has_header && !has_numbers && !search.free.iter().any(says_tree);
    let score = if is_list { score::FLAT } else { score::UNLIKELY };
    Guess::new(search, score).with_names_and_ids(search, &[])
}
