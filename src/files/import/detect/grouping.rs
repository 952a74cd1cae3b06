//! Judges whether a column looks like a level, and whether one level stands above another.

use std::collections::HashMap;

use super::{
    Search,
    score::{HEADER, MARGIN, WRONG_HEADER},
    search::is_alike,
};
use crate::files::profile::{Column, EMPTY, Kind, LevelRank, share};

/// What a level is worth without any evidence. It is less than the margin, so that chance alone adds
/// no level to a reading.
const BASE: f32 = 1.0;
/// The most that the order of the rows, or one column grouping another, adds.
const MAX_EVIDENCE: f32 = 2.5;

/// A column that may be a level.
pub struct Level<'a> {
    pub column: &'a Column,
    /// How much it adds to a reading that has it as a level.
    pub score: f32,
    /// How unlikely it is that two rows have the same value by chance, in bits.
    bits: f32,
    /// A column of codes that tells its namesakes apart.
    id: Option<&'a Column>,
}

/// One level directly above another.
#[derive(Clone, Copy)]
pub struct Link {
    pub score: f32,
    /// Whether the lower level can only be the last.
    pub is_last: bool,
    /// Whether the upper level needs one above it.
    pub needs_above: bool,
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
    let level = |(at, &column): (usize, &&'a Column)| {
        let twins = || {
            columns.iter().enumerate().filter(|(other, twin)| *other != at && is_twin(column, twin))
        };
        let by_kind = match column.kind {
            Kind::Words if has_names => -MARGIN - 1.0,
            // A code beside a name is that level's id.
            Kind::Code if twins().any(|(_, twin)| twin.kind.is_text()) => -HEADER - MARGIN,
            Kind::Code if has_names => -MAX_EVIDENCE,
            _ => 0.0,
        };
        let is_second_name = twins().any(|(other, twin)| {
            other < at
                && twin.kind == column.kind
                && is_alike(search.profile, twin, column)
                && !twin.hints.alternative
        });
        let is_second_name = is_second_name
            || column.hints.alternative
                && (column.filled_share() < 0.9 || twins().any(|(_, twin)| twin.kind.is_text()));
        let by_order = if is_second_name { -MARGIN - 0.5 } else { 0.0 };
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

/// How well `upper` fits directly above `lower`. `has_leaves` tells whether another column than
/// `lower` has a different name in most rows.
pub fn link(upper: &Level<'_>, lower: &Level<'_>, has_leaves: bool) -> Option<Link> {
    let (above, below) = (upper.column, lower.column);
    let allowed_gaps = (below.filled / 30).max(usize::from(below.filled >= 8));
    if !is_filled_above(above, below, allowed_gaps) {
        return None;
    }
    let ranks = above.hints.level.zip(below.hints.level);
    if matches!(ranks, Some((LevelRank::Numbered(above), LevelRank::Numbered(below))) if above == below)
    {
        return None;
    }
    let is_ordered = ranks.is_some_and(|(above, below)| above.is_above(below));
    let is_numbered = is_ordered && matches!(above.hints.level, Some(LevelRank::Numbered(_)));
    let is_ragged = above.filled > below.filled + allowed_gaps
        || above.filled > below.filled && allowed_gaps > 0 && below.filled < 30;
    let link = |score| Some(Link { score, is_last: false, needs_above: false });
    let last = |score| Some(Link { score, is_last: true, needs_above: false });
    let fan_out = share(below.distinct.len(), above.distinct.len());
    let is_split = above.agreement(below) < 1.0
        && match is_ragged {
            true => {
                (above.filled - above.distinct.len()) * 10 >= below.filled * 3
                    && (above.distinct.len() < 20 || !(0.95..=1.0).contains(&fan_out))
            }
            false => {
                above.distinct.len() < 5
                    || !(0.85..1.2).contains(&fan_out)
                    || above.distinct_share() < 0.5 && below.agreement(above) < 0.9
            }
        };
    if is_numbered && (is_ragged || fan_out >= 0.85 || is_split) {
        return link(if is_split { MAX_EVIDENCE } else { 1.0 });
    }
    if !is_split {
        // Each value has one below it at most, so only the headers can say that they are two levels.
        return match () {
            () if ranks.is_some_and(|(above, below)| !above.is_above(below)) => None,
            () if is_ordered && (is_ragged || above.distinct.len() <= 2 && fan_out >= 1.0) => {
                link(0.0)
            }
            () if is_ordered && fan_out >= 0.85 => link(-upper.score.min(lower.score) - 0.5),
            () if is_ragged => Some(Link { score: -BASE - 0.5, is_last: true, needs_above: true }),
            () => None,
        };
    }
    if !is_ragged && (above.runs, above.distinct.len()) >= (below.runs, below.distinct.len()) {
        return None;
    }
    let repeats = if has_mostly_own_names(below) {
        0.0
    } else {
        (below.filled - below.distinct.len()) as f32
    };
    let own_rows = if is_ragged && has_own_rows(above, below) {
        2.0 * above.distinct.len() as f32 + 3.0
    } else {
        0.0
    };
    let evidence = ((upper.bits * repeats + own_rows) / 5.0).min(MAX_EVIDENCE);
    let by_fan_out =
        if !is_ragged && above.distinct.len() >= 5 && fan_out < 2.0 { -1.5 } else { 0.0 };
    let namesakes = count_namesakes(lower.id.unwrap_or(below), above);
    match () {
        () if namesakes == Some(0) => link(evidence + by_fan_out),
        // Without ids, namesakes look the same as a unit that two levels above it share.
        () if namesakes.is_some() && lower.id.is_none() && !has_mostly_own_names(below) => {
            link(evidence + by_fan_out - MARGIN)
        }
        () if namesakes.is_some() && has_mostly_own_names(below) => link(evidence + by_fan_out),
        () if lower.id.is_none() && is_nested_in_runs(below, above, is_ordered) => link(0.5),
        () if below.distinct_share() >= 0.5 && (is_ragged || fan_out > 1.0) => last(by_fan_out),
        () if is_ordered => link(-upper.score.min(lower.score) - 0.5),
        // The same few names may stand below every node, as "Styret" does.
        () if !has_leaves && below.agreement(above) < 0.5 => last(-1.0),
        () => None,
    }
}

fn is_filled_above(above: &Column, below: &Column, allowed_gaps: usize) -> bool {
    let mut gaps = above
        .values
        .iter()
        .zip(&below.values)
        .filter(|(above, below)| **above == EMPTY && **below != EMPTY);
    above.filled == above.values.len()
        || above.filled + allowed_gaps >= below.filled && gaps.nth(allowed_gaps).is_none()
}

/// Whether nearly every value of `above` has one row in which `below` is empty.
fn has_own_rows(above: &Column, below: &Column) -> bool {
    let own = above
        .values
        .iter()
        .zip(&below.values)
        .filter(|(above, below)| **above != EMPTY && **below == EMPTY);
    let mut own: Vec<_> = own.map(|(value, _)| *value).collect();
    let rows = own.len();
    own.sort_unstable();
    own.dedup();
    share(own.len(), above.distinct.len()) >= 0.9 && share(own.len(), rows) >= 0.8
}

/// Whether most rows of a long column have a name of their own, so that its repeats are namesakes.
fn has_mostly_own_names(column: &Column) -> bool {
    column.filled >= 20 && column.distinct_share() >= 0.7
}

/// How many values of `below` stand under more than one value of `above`. `None` if many do.
fn count_namesakes(below: &Column, above: &Column) -> Option<usize> {
    let allowed = below.distinct.len() / 5;
    if below.is_unique() || above.distinct.len() == 1 {
        return Some(0);
    }
    if below.agreement(above) < 0.5 && below.repeats.len() > allowed {
        return None;
    }
    let (mut seen, mut namesakes) = (HashMap::new(), 0);
    for (&value, &parent) in
        below.values.iter().zip(&above.values).filter(|(value, _)| **value != EMPTY)
    {
        let first = seen.entry(value).or_insert(Some(parent));
        if first.is_some_and(|first| first != parent) {
            (*first, namesakes) = (None, namesakes + 1);
            if namesakes > allowed {
                return None;
            }
        }
    }
    Some(namesakes)
}

/// Whether the rows of each value of `below` stand together within a value of `above`, as they do
/// in a sorted file where every association has a "Region Øst".
fn is_nested_in_runs(below: &Column, above: &Column, has_headers: bool) -> bool {
    let within = below
        .repeats
        .iter()
        .filter(|(row, earlier)| above.values[*row as usize] == above.values[*earlier as usize]);
    let (together, apart): (Vec<&(u32, u32)>, Vec<_>) =
        within.partition(|(row, earlier)| row - earlier == 1);
    (has_headers || together.len() >= 4)
        && apart.is_empty()
        && above.runs * 10 <= above.distinct.len() * 12
}
