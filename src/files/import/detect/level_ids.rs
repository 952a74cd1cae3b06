//! Finds the columns with the ids of levels, by comparing them with the nodes that the levels give.

use std::collections::{HashMap, HashSet};

use foldhash::fast::RandomState;

use super::{
    Guess, Search, score,
    search::{LEAST_FOR_IDS, best, is_among},
};
use crate::files::{
    columns::option_name_of,
    profile::{Column, EMPTY, LevelRank, share, share_of},
};

/// How many of the likeliest columns are tried as ids.
const MAX_TRIED: usize = 24;
/// A number for each node. No node has 0.
type Node = u32;

/// The nodes that some level columns give.
pub struct LevelPaths<'a> {
    search: &'a Search<'a>,
    columns: Vec<&'a Column>,
    fills_down: bool,
    /// For each level and row, the node that is written there.
    nodes: Vec<Vec<Node>>,
    /// For each row, the node that it ends at.
    ends: Vec<Node>,
}

impl<'a> LevelPaths<'a> {
    pub fn new(search: &'a Search<'a>, columns: Vec<&'a Column>, fills_down: bool) -> Self {
        let rows = search.row_count();
        let (mut nodes, mut ends) = (Vec::new(), vec![0; rows]);
        let mut numbers = HashMap::with_hasher(RandomState::default());
        for (level, column) in columns.iter().enumerate() {
            let (mut written, mut above) = (vec![0; rows], (0, 0));
            for (row, &value) in column.values.iter().enumerate() {
                if value != EMPTY {
                    let next = numbers.len() as Node + 1;
                    written[row] = *numbers.entry((level, ends[row], value)).or_insert(next);
                    above = (ends[row], written[row]);
                    ends[row] = written[row];
                } else if fills_down && above.0 == ends[row] && above.1 != 0 {
                    ends[row] = above.1;
                }
            }
            nodes.push(written);
        }
        if fills_down {
            // Filling in must not carry a row past its own last level.
            for (row, end) in ends.iter_mut().enumerate() {
                *end = nodes
                    .iter()
                    .rev()
                    .map(|written| written[row])
                    .find(|&node| node != 0)
                    .unwrap_or(0);
            }
        }
        Self { search, columns, fills_down, nodes, ends }
    }

    /// The share of the rows that end at a node of their own.
    pub fn distinct_share(&self) -> f32 {
        share(self.count_distinct_ends(), self.ends.len())
    }

    fn count_distinct_ends(&self) -> usize {
        self.ends.iter().collect::<HashSet<_>>().len()
    }

    pub fn guess(&self, score: f32) -> Guess {
        let Self { search, columns, .. } = self;
        let name_of = |column: &Column| option_name_of(search.profile.table, column.index);
        let mut guess = Guess::new(search, score.min(self.highest_score()));
        guess.options.fill_down |= self.fills_down;
        if guess.options.levels.is_empty() {
            guess.options.levels = columns.iter().map(|column| name_of(column)).collect();
        }
        if !guess.options.level_ids.is_empty() {
            return guess;
        }
        let possible = self.possible_ids();
        let mut row_id = self.find_row_id(&possible);
        let mut ids = self.find_level_ids(&possible, row_id);
        if ids.iter().any(Option::is_some) {
            let is_last_full = columns.last().is_some_and(|last| last.filled == search.row_count());
            if let Some(last) =
                ids.last_mut().filter(|_| is_last_full && !search.chosen.is_chosen("external_id"))
            {
                *last = row_id.take().or(*last);
            }
            guess.options.level_ids =
                ids.iter().map(|id| id.map(name_of).unwrap_or_default()).collect();
        }
        // A column that is headed as ids stays one even if it repeats, so that the file is refused.
        let is_known = |column: &&Column| {
            search.known_field(column) == Some("external_id")
                && !ids.iter().flatten().any(|id| id.index == column.index)
        };
        let known = possible
            .iter()
            .map(|(column, _)| *column)
            .find(is_known)
            .filter(|_| ids.last().is_some_and(Option::is_none));
        guess.with("external_id", row_id.or(known))
    }

    /// Levels prove little while a column that is headed as the parent goes unexplained.
    fn highest_score(&self) -> f32 {
        let is_unexplained = |column: &&Column| {
            column.hints.parent
                && column.filled_share() >= 0.3
                && column.distinct.len() > 1
                && !self
                    .nodes
                    .iter()
                    .any(|nodes| decides(nodes, &column.values) && decides(&column.values, nodes))
        };
        let is_given = !self.search.given.levels.is_empty();
        if !is_given && self.search.free.iter().any(is_unexplained) {
            score::DISPUTED
        } else {
            f32::MAX
        }
    }

    /// The likeliest first.
    fn possible_ids(&self) -> Vec<(&'a Column, f32)> {
        let search = self.search;
        let columns = search.free.iter().copied().chain(search.given_column("external_id"));
        let scored = columns
            .filter(|column| !is_among(column, &self.columns))
            .map(|column| (column, search.score_id(column)));
        let mut scored: Vec<_> = scored.filter(|(_, score)| *score >= 0.0).collect();
        scored.sort_by(|one, other| other.1.total_cmp(&one.1));
        scored.truncate(MAX_TRIED);
        scored
    }

    /// The id of the node that each row ends at. It may tell namesakes apart.
    fn find_row_id(&self, possible: &[(&'a Column, f32)]) -> Option<&'a Column> {
        if self.search.chosen.is_chosen("external_id") {
            return self.search.given_column("external_id");
        }
        let nodes = self.count_distinct_ends();
        let has_namesakes = nodes < self.ends.len() && nodes * 2 > self.ends.len();
        let width =
            |column: &Column| self.search.profile.sample(column).map(str::len).min().unwrap_or(0);
        let above: Vec<_> = self
            .find_level_ids(possible, None)
            .into_iter()
            .flatten()
            .filter(|id| !id.is_unique())
            .collect();
        let has_ids_above = |column: &Column| {
            above
                .iter()
                .any(|id| id.kind == column.kind && width(id) >= 4 && width(id) == width(column))
        };
        let is_of_other_level = |column: &Column| {
            let last = self.columns.last().and_then(|last| last.hints.level);
            matches!((column.hints.level, last), (Some(own @ LevelRank::Usual(_)), Some(last @ LevelRank::Usual(_))) if own != last)
        };
        let score = |&(column, score): &(&'a Column, f32)| {
            let is_needed = has_namesakes && column.is_unique() || has_ids_above(column);
            let score = score
                + if is_needed || self.continues_other_id(column, possible) {
                    LEAST_FOR_IDS
                } else {
                    0.0
                };
            let fits = || {
                column.filled_share() >= 0.9
                    && column.distinct.len() < nodes * 2
                    && decides(&column.values, &self.ends)
            };
            (score >= LEAST_FOR_IDS && !is_of_other_level(column) && fits())
                .then_some((column, score))
        };
        best(possible.iter().filter_map(score))
    }

    /// Whether a column's values begin with those of another, as `0301` begins with `03`.
    fn continues_other_id(&self, column: &Column, possible: &[(&Column, f32)]) -> bool {
        let text = |column: &Column, row: usize| self.search.profile.text(column.values[row]);
        let begins_with = |other: &Column| {
            let is_longer = |row| {
                text(other, row).len() > 1
                    && text(column, row)
                        .strip_prefix(text(other, row))
                        .is_some_and(|rest| !rest.is_empty())
            };
            share_of(0..self.ends.len().min(50), is_longer) >= 0.9
        };
        possible.iter().any(|(other, _)| begins_with(other))
    }

    /// For each level, a column with one value for each of its nodes. An external id is unique in
    /// the whole tree, so a column is left out if a lower level has any of its values.
    fn find_level_ids(
        &self,
        possible: &[(&'a Column, f32)],
        row_id: Option<&Column>,
    ) -> Vec<Option<&'a Column>> {
        let mut taken: HashSet<_> =
            row_id.iter().flat_map(|column| column.distinct.iter().copied()).collect();
        let mut ids = vec![None; self.columns.len()];
        for (level, nodes) in self.nodes.iter().enumerate().rev() {
            let is_covered = row_id.is_some() && *nodes == self.ends;
            let fits = |&&(column, score): &&(&'a Column, f32)| {
                let has_same_rows = column
                    .values
                    .iter()
                    .zip(nodes)
                    .all(|(id, node)| (*id == EMPTY) == (*node == 0));
                // That a column repeats just as a level does is evidence too.
                let is_likely = score >= LEAST_FOR_IDS
                    || score >= 1.0 && !column.is_unique() && column.distinct.len() > 1;
                // Only a header can say that a column tells a level's namesakes apart.
                let has_header = column.hints.id
                    && column.hints.level.is_some()
                    && column.hints.level == self.columns[level].hints.level;
                let is_constant_by_chance =
                    column.distinct.len() == 1 && column.filled > 1 && !column.hints.id;
                is_likely
                    && !is_constant_by_chance
                    && has_same_rows
                    && column.distinct.iter().all(|id| !taken.contains(id))
                    && decides(&column.values, nodes)
                    && (decides(nodes, &column.values) || has_header)
            };
            ids[level] =
                possible.iter().filter(|_| !is_covered).find(fits).map(|(column, _)| *column);
            taken.extend(ids[level].iter().flat_map(|column| column.distinct.iter().copied()));
        }
        ids
    }
}

/// Whether rows with the same key have the same value. Rows without a key do not count.
fn decides(keys: &[u32], values: &[u32]) -> bool {
    let mut seen = HashMap::with_hasher(RandomState::default());
    keys.iter()
        .zip(values)
        .filter(|(key, _)| **key != 0)
        .all(|(key, value)| *seen.entry(key).or_insert(value) == value)
}
