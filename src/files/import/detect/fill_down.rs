//! Levels that are written once and hold for the rows below: fill-down and staircase sheets.

use super::{
    Guess, Search,
    grouping::{self, Level, MAX_EVIDENCE},
    level_ids::LevelPaths,
    levels::{self, Candidate},
    score,
    search::is_among,
};
use crate::files::profile::{Column, EMPTY};

/// Every choice among this many columns is tried, on this many rows.
const MAX_COLUMNS: usize = 10;
const SAMPLE_ROWS: usize = 2_000;
const MAX_LEVELS: u32 = 6;
const MAX_CHECKED: usize = 6;

pub fn guess<'a>(search: &Search<'a>) -> Vec<Guess> {
    if !search.given.levels.is_empty() {
        let columns = levels::given_levels(search).filter(|columns| measure(columns).is_some());
        let guess =
            |columns| LevelPaths::new(search, columns, true).guess(score::GROUPED + score::MARGIN);
        return columns.map(guess).into_iter().collect();
    }
    let mut levels = grouping::find_levels(search);
    if levels.iter().all(|level| level.column.filled == search.row_count()) {
        return Vec::new();
    }
    let first_row =
        |level: &Level<'_>| level.column.values.iter().position(|&value| value != EMPTY);
    levels.retain(|level| {
        level.column.filled == search.row_count() || !repeats_at_once(level.column)
    });
    levels.sort_by(|one, other| other.score.total_cmp(&one.score));
    levels.truncate(MAX_COLUMNS);
    levels.sort_by_key(|level| (first_row(level), level.column.runs));

    // The number of values only suggests the order, so each level also tries each other place.
    let orders = |choice: u32| {
        let chosen: Vec<_> =
            (0..levels.len()).filter(|at| choice >> at & 1 == 1).map(|at| &levels[at]).collect();
        let moves = (0..chosen.len()).flat_map(|from| (0..from).map(move |to| to..=from));
        let moved = moves.map(|range| {
            let mut order = chosen.clone();
            order[range].rotate_right(1);
            order
        });
        moved.chain([chosen.clone()]).collect::<Vec<_>>()
    };
    let try_order = |order: Vec<&Level<'a>>| {
        let columns: Vec<_> = order.iter().map(|level| level.column).collect();
        let total = measure(&columns)? + order.iter().map(|level| level.score).sum::<f32>();
        Some((columns, total, total - order.last()?.score.max(0.0)))
    };
    // Where the rows allow two orders of the same columns, the headers choose if they can.
    let try_choice = |choice: u32| {
        let mut fitting: Vec<_> = orders(choice).into_iter().filter_map(try_order).collect();
        if fitting.iter().any(|(columns, ..)| follows_headers(columns)) {
            fitting.retain(|(columns, ..)| follows_headers(columns));
        }
        fitting
    };
    let choices = (0..1u32 << levels.len()).filter(|choice| choice.count_ones() <= MAX_LEVELS);
    let mut found: Vec<_> = choices.flat_map(try_choice).collect();
    found.sort_by(|one, other| other.1.total_cmp(&one.1));
    // If the same columns fit in another order, or with one more level, that is a close rival.
    let (best, most) =
        found.first().map(|(columns, total, _)| (columns.clone(), *total)).unwrap_or_default();
    let is_likely = |column: &&Column| {
        levels.iter().any(|level| level.column.index == column.index && level.score >= 0.0)
    };
    for (columns, total, _) in &mut found {
        let is_left_empty =
            columns.iter().rev().skip(1).all(|column| column.filled < search.row_count());
        if is_left_empty
            && columns.iter().all(is_likely)
            && best.iter().all(|column| is_among(column, columns))
        {
            *total = total.max(most - 1.0);
        }
    }
    found.sort_by(|one, other| other.1.total_cmp(&one.1));
    let candidate = |(columns, total, above_last)| {
        let paths = LevelPaths::new(search, columns, true);
        Candidate {
            total: total + levels::FOR_DISTINCT_ROWS * paths.distinct_share(),
            paths,
            above_last,
        }
    };
    levels::rank(found.into_iter().take(MAX_CHECKED).map(candidate).collect())
}

fn follows_headers(columns: &[&Column]) -> bool {
    let is_above = |pair: &[&Column]| {
        pair[0].hints.level.zip(pair[1].hints.level).is_some_and(|(one, other)| one.is_above(other))
    };
    columns.windows(2).all(is_above)
}

/// A column that has the same value in two rows running is not left empty to mean that.
fn repeats_at_once(column: &Column) -> bool {
    column.repeats.iter().any(|(row, earlier)| row - earlier == 1)
        && column.runs * 10 < column.filled * 9
}

/// The evidence that the columns are filled down in this order. `None` if a row would have a gap, or
/// if nothing is left to fill in.
fn measure(columns: &[&Column]) -> Option<f32> {
    let rows = columns.first()?.values.len().min(SAMPLE_ROWS);
    let (mut above, mut is_staircase) = (Vec::new(), true);
    // For each level, whether it is ever filled in, and how often it is written where it must be.
    let (mut is_filled_in, mut starts) = (vec![false; columns.len()], vec![0; columns.len()]);
    for row in 0..rows {
        let cell = |level: usize| columns[level].values[row];
        let last = (0..columns.len()).rfind(|&level| cell(level) != EMPTY)?;
        let mut is_new = row == 0;
        for level in 0..=last {
            match (cell(level), above.get(level).copied().filter(|_| !is_new)) {
                (EMPTY, None) => return None,
                (EMPTY, Some(_)) => is_filled_in[level] = true,
                (value, Some(same)) if value == same => {}
                (value, _) => {
                    if is_new && level < last && above.get(level) == Some(&value) {
                        return None;
                    }
                    starts[level] += usize::from(is_new);
                    above.resize(above.len().max(level + 1), EMPTY);
                    (above[level], is_new) = (value, true);
                }
            }
        }
        above.truncate(last + 1);
        is_staircase &= (0..last).all(|level| cell(level) == EMPTY);
    }
    let filled_in = (0..columns.len()).filter(|&level| is_filled_in[level]);
    let mut written_once = filled_in.clone().chain([columns.len() - 1]);
    if filled_in.clone().next().is_none()
        || written_once.any(|level| repeats_at_once(columns[level]))
    {
        return None;
    }
    let evidence = |level: usize| {
        let column = columns[level];
        match () {
            () if is_staircase => {
                if is_filled_in[level] {
                    MAX_EVIDENCE
                } else {
                    0.0
                }
            }
            // A sheet seldom writes one level out in full and leaves another empty.
            () if !is_filled_in[level]
                && level + 1 < columns.len()
                && column.distinct.len() > 1 =>
            {
                -MAX_EVIDENCE
            }
            () if !is_filled_in[level] => 0.0,
            () => {
                let by_starts = starts[level] as f32 * -column.filled_share().log2() / 2.0;
                // A column with only a few empty cells more likely has gaps.
                let has_one_gap =
                    column.filled + 1 == column.values.len() && column.hints.level.is_none();
                let doubt = 5.0 * (column.filled_share() - 0.6).max(0.0) + f32::from(has_one_gap);
                by_starts.min(MAX_EVIDENCE) - doubt.min(score::MARGIN)
            }
        }
    };
    Some((0..columns.len()).map(evidence).sum())
}
