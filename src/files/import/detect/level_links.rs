//! Judges whether one level stands directly above another.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::{
    grouping::{BASE, Level, MAX_EVIDENCE, has_mostly_own_names},
    score::MARGIN,
};
use crate::files::profile::{Column, EMPTY, LevelRank, share};

/// One level directly above another.
#[derive(Clone, Copy)]
pub struct Link {
    pub score: f32,
    /// Whether the lower level can only be the last.
    pub is_last: bool,
    /// Whether the upper level needs one above it.
    pub needs_above: bool,
}

impl Link {
    fn inner(score: f32) -> Option<Self> {
        Some(Self { score, is_last: false, needs_above: false })
    }

    fn last(score: f32) -> Option<Self> {
        Some(Self { score, is_last: true, needs_above: false })
    }
}

/// Two columns, of which `above` has a value in nearly every row that `below` has one.
struct Pair<'a> {
    upper: &'a Level<'a>,
    lower: &'a Level<'a>,
    above: &'a Column,
    below: &'a Column,
    /// Whether the headers put them in this order. `None` if they say nothing.
    is_ordered: Option<bool>,
    /// Whether some rows end at `above`.
    is_ragged: bool,
    /// How many values `below` has for each of `above`.
    fan_out: f32,
}

/// How well `upper` fits directly above `lower`. `has_leaves` tells whether another column than
/// `lower` has a different name in most rows.
pub fn link(upper: &Level<'_>, lower: &Level<'_>, has_leaves: bool) -> Option<Link> {
    let (above, below) = (upper.column, lower.column);
    let is_ordered = match (above.hints.level, below.hints.level) {
        (Some(LevelRank::Numbered(one)), Some(LevelRank::Numbered(other))) if one == other => {
            return None;
        }
        (Some(one), Some(other)) => Some(one.is_above(other)),
        (Some(one), None) if below.hints.name && !one.is_lowest() => Some(true),
        _ => None,
    };
    let allowed_gaps = match is_ordered == Some(true) && above.runs < above.filled {
        true => below.filled / 4,
        false => (below.filled / 30).max(usize::from(below.filled >= 8)),
    };
    if !is_filled_above(above, below, allowed_gaps) {
        return None;
    }
    let is_ragged = above.filled > below.filled + below.filled / 30;
    let fan_out = share(below.distinct.len(), above.distinct.len());
    let pair = Pair { upper, lower, above, below, is_ordered, is_ragged, fan_out };
    let is_numbered =
        is_ordered == Some(true) && matches!(below.hints.level, Some(LevelRank::Numbered(_)));
    match pair.is_split() {
        true if is_numbered => Link::inner(MAX_EVIDENCE),
        true => pair.link_by_values(has_leaves),
        false if is_numbered && (is_ragged || fan_out >= 0.85) => Link::inner(1.0),
        false => pair.link_by_headers(),
    }
}

impl Pair<'_> {
    /// Whether values of `above` have several below them, and more often than a few namesakes would.
    fn is_split(&self) -> bool {
        let Self { above, below, fan_out, .. } = *self;
        let is_one_to_one = match self.is_ragged {
            true => {
                (above.filled - above.distinct.len()) * 10 < below.filled * 3
                    || above.distinct.len() >= 20 && (0.95..=1.0).contains(&fan_out)
            }
            false => {
                let is_crossed = above.distinct_share() < 0.5 && below.agreement(above) < 0.9;
                above.distinct.len() >= 5 && (0.85..1.2).contains(&fan_out) && !is_crossed
            }
        };
        above.agreement(below) < 1.0 && !is_one_to_one
    }

    /// Where each value has one below it at most, only the headers can say that they are two levels.
    fn link_by_headers(&self) -> Option<Link> {
        let Self { above, below, is_ragged, fan_out, .. } = *self;
        let is_in_order = above.distinct.len() <= 2
            || above.index + 1 == below.index && below.hints.level.is_some();
        match self.is_ordered {
            Some(true) if is_ragged || is_in_order && fan_out >= 1.0 => Link::inner(0.0),
            Some(true) if fan_out >= 0.85 => self.doubtful_link(),
            None if is_ragged => {
                Some(Link { score: -BASE - 0.5, is_last: true, needs_above: true })
            }
            _ => None,
        }
    }

    fn link_by_values(&self, has_leaves: bool) -> Option<Link> {
        let Self { lower, above, below, is_ragged, fan_out, .. } = *self;
        if !is_ragged && (above.runs, above.distinct.len()) >= (below.runs, below.distinct.len()) {
            return None;
        }
        let is_ordered = self.is_ordered == Some(true);
        // A column that barely groups a named level is more likely something that level has.
        let is_unnamed =
            above.hints.level.is_none() && (below.hints.level.is_some() || below.hints.name);
        let by_fan_out = if is_unnamed && !is_ragged && above.distinct.len() >= 5 && fan_out < 2.0 {
            -1.5
        } else {
            0.0
        };
        let score = || self.evidence() + by_fan_out;
        match count_namesakes(lower.id.unwrap_or(below), above) {
            Some(0) => Link::inner(score()),
            Some(_) if has_mostly_own_names(below) => Link::inner(score()),
            // Without ids, namesakes look the same as a unit that two levels above it share.
            Some(_) if lower.id.is_none() => Link::inner(score() - MARGIN),
            _ if lower.id.is_none() && is_nested_in_runs(below, above, is_ordered) => {
                Link::inner(0.5)
            }
            _ if below.distinct_share() >= 0.5 && (is_ragged || fan_out > 1.0) => {
                Link::last(by_fan_out)
            }
            _ if is_ordered => self.doubtful_link(),
            // The same few names may stand below every node, as "Styret" does.
            _ if !has_leaves && below.agreement(above) < 0.5 => Link::last(-1.0),
            _ => None,
        }
    }

    /// Each repeat of a value that keeps its parent counts against chance, as does a row for each
    /// parent itself.
    fn evidence(&self) -> f32 {
        let Self { above, below, .. } = *self;
        let repeats =
            if has_mostly_own_names(below) { 0 } else { below.filled - below.distinct.len() };
        let own_rows = if self.is_ragged && self.lower.score >= 0.0 && has_own_rows(above, below) {
            2 * above.distinct.len() + 3
        } else {
            0
        };
        ((self.upper.bits * repeats as f32 + own_rows as f32) / 5.0).min(MAX_EVIDENCE)
    }

    /// Makes the reading with both levels a close rival of those with one.
    fn doubtful_link(&self) -> Option<Link> {
        Link::inner(-self.upper.score.min(self.lower.score) - 0.5)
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

/// How many values of `below` stand under more than one value of `above`. `None` if many do.
fn count_namesakes(below: &Column, above: &Column) -> Option<usize> {
    let allowed = below.distinct.len() / 5;
    if below.is_unique() || above.distinct.len() == 1 {
        return Some(0);
    }
    if below.agreement(above) < 0.5 && below.repeats.len() > allowed {
        return None;
    }
    let (mut seen, mut namesakes, mut previous) =
        (HashMap::with_hasher(RandomState::default()), 0, (EMPTY, EMPTY));
    for (&value, &parent) in
        below.values.iter().zip(&above.values).filter(|(value, _)| **value != EMPTY)
    {
        if std::mem::replace(&mut previous, (value, parent)) == (value, parent) {
            continue;
        }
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
    (has_headers || together.len() >= 4 && below.runs * 2 <= below.filled)
        && apart.is_empty()
        && above.runs * 10 <= above.distinct.len() * 12
}
