//! Finds the ways in which a file can be read as a tree, and ranks them. It is a pure function of
//! the file, the options that were given and the stored tree.
//!
//! Each shape has a file here that proposes guesses. A guess is a set of options with a score. The
//! best guesses are then read like any import, so a reading is exactly what its options give.

mod fill_down;
mod flat;
mod grouping;
mod guess;
mod level_ids;
mod level_links;
mod levels;
mod nested;
mod outline;
mod parents;
mod paths;
mod prefixes;
mod reading;
mod score;
mod search;
mod stored;
#[cfg(test)]
mod tests;

use self::{guess::Guess, search::Search};
use super::{
    Destination, Limits, ReadingOptions, layout,
    shape::{Family, asked_families},
};
use crate::files::{
    profile::{Profile, share},
    table::{Document, ReadOptions, Table},
};

pub use self::reading::{Outline, Reading};

/// How many guesses are read, and how many are listed.
const MAX_TRIED: usize = 24;
const MAX_LISTED: usize = 5;

/// A shape's search, and the family of options that asks for it.
type ShapeSearch = (Option<Family>, fn(&Search<'_>) -> Vec<Guess>);

const SHAPES: [ShapeSearch; 7] = [
    (Some(Family::Parents), parents::guess),
    (Some(Family::Path), paths::guess),
    (Some(Family::Outline), outline::guess),
    (Some(Family::Prefixes), prefixes::guess),
    (Some(Family::Levels), levels::guess),
    (Some(Family::Levels), fill_down::guess),
    (None, flat::guess),
];
const NESTED_SHAPES: [ShapeSearch; 1] = [(None, nested::guess)];

/// Readings that give different trees, the best first.
pub struct Readings(Vec<Reading>);

pub enum Verdict<'a> {
    Clear(&'a Reading),
    Close(&'a Reading, &'a Reading),
    Weak(&'a Reading),
    Nothing,
}

impl Readings {
    pub fn find(
        document: &Document<'_>,
        given: &ReadingOptions,
        destination: &Destination,
        limits: Limits,
    ) -> Self {
        let is_header = layout::header_test(given);
        let read_options = ReadOptions {
            options: &given.table,
            is_header: &is_header,
            max_bytes: limits.max_bytes,
        };
        let tables = document.possible_tables(&read_options);
        let tables = tables.filter(|table| table.rows().len() <= limits.max_nodes);
        let judge = |table: Table| (table.rows().len(), guess_options(&table, given, destination));
        let judged: Vec<_> = tables.map(judge).collect();
        let most_rows = judged.iter().map(|(rows, _)| *rows).max().unwrap_or(0);
        let mut guesses = Vec::new();
        for (rows, of_table) in judged {
            // A small table beside a large one is less likely the tree, but that alone decides nothing.
            let doubt = share(most_rows, rows).log10().min(0.75 * score::MARGIN);
            guesses.extend(of_table.into_iter().map(|(score, options)| (score - doubt, options)));
        }
        // One sheet must not be taken for the whole of a list that goes on in others.
        let of_all_sheets = guesses.iter().filter(|(_, options)| options.table.all_sheets);
        if let Some(most) =
            of_all_sheets.map(|(score, _)| score + score::MARGIN / 2.0).reduce(f32::max)
        {
            guesses.iter_mut().for_each(|(score, _)| *score = score.min(most));
        }
        guesses.sort_by(|one, other| other.0.total_cmp(&one.0));

        let mut readings: Vec<Reading> = Vec::new();
        for (number, (score, options)) in guesses.iter().enumerate().take(MAX_TRIED) {
            let behind = readings.iter().map(|best| best.score - score).fold(0.0, f32::max);
            if behind > score::LISTED_WITHIN || behind >= score::MARGIN && number >= MAX_LISTED * 2
            {
                break;
            }
            if guesses[..number].iter().all(|(_, earlier)| earlier != options) {
                let reading = Reading::new(document, options.clone(), *score, destination, limits);
                readings.extend(
                    reading.filter(|new| {
                        readings.iter().all(|old| !old.outline.is_same(&new.outline))
                    }),
                );
            }
        }
        readings.sort_by(|one, other| other.score.total_cmp(&one.score));
        remove_repeated_parts(&mut readings);
        // One that would be refused is worth listing only as a rival of the best.
        let least = readings.first().map_or(0.0, |best| best.score - score::MARGIN);
        readings.retain(|reading| reading.outline.is_valid || reading.score > least);
        readings.truncate(MAX_LISTED);
        Self(readings)
    }

    pub fn all(&self) -> &[Reading] {
        &self.0
    }

    pub fn verdict(&self) -> Verdict<'_> {
        match &self.0[..] {
            [] => Verdict::Nothing,
            [best, next, ..] if best.score - next.score < score::MARGIN => {
                Verdict::Close(best, next)
            }
            [best, ..] if best.score < score::ENOUGH => Verdict::Weak(best),
            [best, ..] => Verdict::Clear(best),
        }
    }
}

/// Removes the readings of a sheet whose tree another sheet has too, with more levels. A workbook may
/// have a sheet for each level, of which the last repeats those above it.
fn remove_repeated_parts(readings: &mut Vec<Reading>) {
    let is_repeated = |part: &&Reading| {
        readings.iter().any(|whole| whole.score > part.score - score::MARGIN && whole.extends(part))
    };
    let parts: Vec<_> =
        readings.iter().filter(is_repeated).map(|part| part.options.table.clone()).collect();
    let is_kept = |reading: &Reading| !parts.contains(&reading.options.table);
    if readings.iter().any(is_kept) {
        readings.retain(is_kept);
    }
}

/// The best guesses about one table, as scores and options.
fn guess_options(
    table: &Table,
    given: &ReadingOptions,
    destination: &Destination,
) -> Vec<(f32, ReadingOptions)> {
    let given = ReadingOptions { table: table.options.clone(), ..given.clone() };
    let profile = Profile::new(table);
    let Some(search) = Search::new(&profile, &given, destination.view()) else { return Vec::new() };
    let asked = asked_families(&given).pop();
    let shapes = if table.is_nested() && asked.is_none() { &NESTED_SHAPES[..] } else { &SHAPES };
    let allowed = shapes.iter().filter(|(family, _)| asked.is_none() || asked == *family);
    let mut guesses: Vec<_> = allowed.flat_map(|(_, guess)| guess(&search)).collect();
    guesses.extend(guess::by_headers(&search));
    guesses.sort_by(|one, other| other.score.total_cmp(&one.score));
    let doubt = nested::doubt_about_lists(table);
    let best = guesses.into_iter().take(MAX_LISTED * 2);
    best.map(|guess| (guess.score - doubt, guess.into_options(&search))).collect()
}
