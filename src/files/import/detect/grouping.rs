//! Judges whether a column looks like a level.

use std::collections::HashMap;

use super::{
    Search,
    score::{HEADER, MARGIN, WRONG_HEADER},
    search::is_alike,
};
use crate::files::profile::{Column, EMPTY, Kind, LevelRank, share};

/// What a level is worth without any evidence. It is less than the margin, so that chance alone adds
/// no level to a reading.
pub const BASE: f32 = 1.0;
/// The most that the order of the rows, or one column grouping another, adds.
pub const MAX_EVIDENCE: f32 = 2.5;

/// A column that may be a level.
pub struct Level<'a> {
    pub column: &'a Column,
    /// How much it adds to a reading that has it as a level.
    pub score: f32,
    /// How unlikely it is that two rows have the same value by chance, in bits.
    pub bits: f32,
    /// A column of codes that tells its namesakes apart.
    pub id: Option<&'a Column>,
}

/// The columns that may be levels, in the table's order.
pub fn find_levels<'a>(search: &Search<'a>) -> Vec<Level<'a>> {
    let is_possible = |column: &&Column| {
        let has_letters =
            || search.profile.sample(column).all(|text| text.contains(char::is_alphabetic));
        (column.kind.is_text() || column.kind == Kind::Code && has_letters())
            && matches!(search.known_field(column), None | Some("name" | "parent_node_id"))
    };
    let columns: Vec<_> = search
        .free
        .iter()
        .copied()
        .chain(search.given_column("name"))
        .filter(is_possible)
        .collect();
    let has_level_headers =
        columns.iter().any(|column| column.hints.level.is_some() && column.distinct_share() < 0.8);
    let has_names = columns.iter().any(|column| column.kind == Kind::Name);
    let is_known_name = |column: &Column| search.known_field(column) == Some("name");
    let level = |(at, &column): (usize, &&'a Column)| {
        let twins = || {
            columns.iter().enumerate().filter(|(other, twin)| *other != at && is_twin(column, twin))
        };
        let by_kind = match column.kind {
            Kind::Words if has_names => -2.0 * MARGIN,
            // A code beside a name is that level's id.
            Kind::Code if twins().any(|(_, twin)| twin.kind.is_text()) => -HEADER - MARGIN,
            Kind::Code if has_names && column.hints.level.is_none() => -MAX_EVIDENCE,
            _ => 0.0,
        };
        let is_second_name = twins().any(|(other, twin)| {
            (is_known_name(twin) || other < at && !is_known_name(column))
                && twin.kind == column.kind
                && is_alike(search.profile, twin, column)
                && !twin.hints.alternative
        });
        let is_second_name = is_second_name
            || column.hints.alternative
                && (column.filled_share() < 0.9 || twins().any(|(_, twin)| twin.kind.is_text()));
        // Beside a column headed "Club", one headed "Name" may be its contact's.
        let is_disputed = is_known_name(column)
            && twins().any(|(_, twin)| {
                twin.hints.level.is_some_and(LevelRank::is_lowest)
                    && twin.kind.is_text()
                    && !is_alike(search.profile, twin, column)
            });
        let by_order = if is_second_name || is_disputed { -MARGIN - 0.5 } else { 0.0 };
        let bits = bits_of_agreement(column);
        let score = BASE
            + by_kind
            + by_order
            + score_header(search, column, has_level_headers)
            + score_order(search, column, bits);
        let is_id = |other: &&Column| {
            other.kind.is_code()
                && other.index != column.index
                && other.distinct.len() >= column.distinct.len()
                && !other.is_unique()
                && is_twin(column, other)
                && other.agreement(column) == 1.0
        };
        Level { column, score, bits, id: search.free.iter().copied().find(is_id) }
    };
    columns.iter().enumerate().map(level).filter(|level| level.score > -HEADER - 1.0).collect()
}

fn score_header(search: &Search<'_>, column: &Column, has_level_headers: bool) -> f32 {
    let hints = column.hints;
    match () {
        () if search.known_field(column) == Some("name")
            || search.chosen.column_of("name") == Some(column.index) =>
        {
            2.0 * HEADER
        }
        () if hints.attribute && !matches!(hints.level, Some(LevelRank::Numbered(_))) => {
            -WRONG_HEADER
        }
        () if hints.id && !hints.name && column.kind == Kind::Code => -WRONG_HEADER,
        () if hints.level.is_some() || hints.parent => HEADER + if hints.name { 0.5 } else { 0.0 },
        () if hints.name => HEADER,
        // Beside headers that name levels, one that does not is less likely to be one.
        () if has_level_headers && column.distinct_share() < 0.8 => -MAX_EVIDENCE,
        () => 0.0,
    }
}

/// Rows are often sorted by their levels, and seldom by anything else. A name that every row has
/// is likely the root's.
fn score_order(search: &Search<'_>, column: &Column, bits: f32) -> f32 {
    match column.distinct.len() {
        1 if column.filled == search.row_count()
            && column.filled > 1
            && column.kind == Kind::Name =>
        {
            MAX_EVIDENCE - BASE
        }
        distinct if column.runs * 10 <= distinct * 12 && !has_mostly_own_names(column) => {
            (bits * (column.filled - column.runs) as f32 / 4.0).min(MAX_EVIDENCE)
        }
        _ => 0.0,
    }
}

fn bits_of_agreement(column: &Column) -> f32 {
    let mut counts = HashMap::<_, usize>::new();
    column
        .values
        .iter()
        .filter(|&&value| value != EMPTY)
        .for_each(|value| *counts.entry(value).or_default() += 1);
    -counts.values().map(|&count| share(count, column.filled).powi(2)).sum::<f32>().log2()
}

/// Whether two columns have nearly one value each for the same groups of rows.
fn is_twin(one: &Column, other: &Column) -> bool {
    let (finer, coarser) =
        if one.distinct.len() >= other.distinct.len() { (one, other) } else { (other, one) };
    share(coarser.distinct.len(), finer.distinct.len()) >= 0.85
        && share(one.filled.min(other.filled), one.filled.max(other.filled)) >= 0.9
        && finer.agreement(coarser) >= 0.95
}

/// Whether most rows of a long column have a name of their own, so that its repeats are namesakes.
pub fn has_mostly_own_names(column: &Column) -> bool {
    column.filled >= 20 && column.distinct_share() >= 0.7
}
