//! A column for each level, in any order: the values of one group those of the next.

use super::{
    Guess, Search,
    grouping::{self, Level},
    level_ids::LevelPaths,
    level_links::{self, Link},
    score,
};
use crate::files::{import::layout, profile::Column};

const MAX_LEVELS: usize = 7;
/// How many chains that end in the same column are followed further.
const KEPT_PER_COLUMN: usize = 3;
/// How many chains are checked against the rows, and how many become guesses.
const MAX_CHECKED: usize = 16;
const MAX_GUESSES: usize = 5;
/// What a chain gains if each row is a node of its own.
pub const FOR_DISTINCT_ROWS: f32 = 4.0;
/// What a chain gains for two levels that stand side by side, apart from columns such as their ids.
const FOR_NEIGHBOURS: f32 = 1.0;

/// Levels from the top down, by their places among the possible ones.
#[derive(Clone)]
struct Chain {
    levels: Vec<usize>,
    score: f32,
    is_ended: bool,
}

pub fn guess(search: &Search<'_>) -> Vec<Guess> {
    if !search.given.levels.is_empty() {
        let paths = given_levels(search)
            .map(|columns| LevelPaths::new(search, columns, search.given.fill_down));
        return paths.map(|paths| paths.guess(score::GROUPED)).into_iter().collect();
    }
    if search.given.fill_down {
        return Vec::new();
    }
    let levels = grouping::find_levels(search);
    let mut chains = find_chains(&levels);
    let last = |chain: &Chain| &levels[chain.levels[chain.levels.len() - 1]];
    let estimate =
        |chain: &Chain| chain.score + FOR_DISTINCT_ROWS * last(chain).column.distinct_share();
    chains.retain(|chain| {
        search.chosen.column_of("name").is_none_or(|name| name == last(chain).column.index)
    });
    chains.sort_by(|one, other| estimate(other).total_cmp(&estimate(one)));
    let check = |chain: &Chain| {
        let paths = LevelPaths::new(
            search,
            chain.levels.iter().map(|&at| levels[at].column).collect(),
            false,
        );
        // One name above all the rows only gives a plain list its root.
        let top = levels[chain.levels[0]].column;
        let is_list = chain.levels.len() == 2 && top.distinct.len() == 1;
        let neighbours =
            chain.levels.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) == 1).count();
        let total = chain.score
            + FOR_NEIGHBOURS * neighbours as f32
            + FOR_DISTINCT_ROWS * paths.distinct_share()
            - if is_list { score::PLAUSIBLE - score::FLAT } else { 0.0 };
        let above_last = if is_list && top.hints.level.is_none() {
            0.0
        } else {
            chain.score - last(chain).score.max(0.0)
        };
        Candidate { paths, total, above_last }
    };
    rank(chains.iter().take(MAX_CHECKED).map(check).collect())
}

pub struct Candidate<'a> {
    pub paths: LevelPaths<'a>,
    /// What it is compared with other levels by.
    pub total: f32,
    /// What it is compared with other shapes by, since any shape has a column of names.
    pub above_last: f32,
}

/// The best candidate gets its own score, and the others are as far behind it as they were.
pub fn rank(mut candidates: Vec<Candidate<'_>>) -> Vec<Guess> {
    candidates.sort_by(|one, other| other.total.total_cmp(&one.total));
    let Some(best) = candidates.first() else { return Vec::new() };
    let offset = score::GROUPED.min(score::PLAUSIBLE + best.above_last) - best.total;
    let listed = candidates
        .iter()
        .take(MAX_GUESSES)
        .filter(|candidate| candidate.total + offset >= score::FLAT - 0.5);
    listed.map(|candidate| candidate.paths.guess(candidate.total + offset)).collect()
}

pub fn given_levels<'a>(search: &Search<'a>) -> Option<Vec<&'a Column>> {
    let levels = layout::chosen_levels(&search.chosen, search.given);
    levels.iter().map(|level| search.profile.column(level.name)).collect()
}

/// The best chains of two levels or more, found by adding one level at a time.
fn find_chains(levels: &[Level<'_>]) -> Vec<Chain> {
    let links_into = |lower: &Level<'_>| -> Vec<(usize, Link)> {
        let is_leaves = |other: &Level<'_>| {
            other.column.index != lower.column.index
                && other.column.distinct_share() >= 0.8
                && other.score >= lower.score - 1.0
        };
        let has_leaves = levels.iter().any(is_leaves);
        let others =
            levels.iter().enumerate().filter(|(_, upper)| upper.column.index != lower.column.index);
        others
            .filter_map(|(at, upper)| Some((at, level_links::link(upper, lower, has_leaves)?)))
            .collect()
    };
    let links: Vec<_> = levels.iter().map(links_into).collect();
    let start = |(at, level): (usize, &Level<'_>)| {
        vec![Chain { levels: vec![at], score: level.score, is_ended: false }]
    };
    let (mut ending_at, mut all): (Vec<_>, _) =
        (levels.iter().enumerate().map(start).collect(), Vec::new());
    for _ in 1..MAX_LEVELS {
        let extend_to = |lower: usize| {
            let steps = links[lower]
                .iter()
                .flat_map(|(upper, link)| ending_at[*upper].iter().map(move |chain| (chain, link)));
            let fits = |(chain, link): &(&Chain, &Link)| {
                !chain.is_ended
                    && !chain.levels.contains(&lower)
                    && (chain.levels.len() > 1 || !link.needs_above)
            };
            let mut steps: Vec<_> = steps.filter(fits).collect();
            steps.sort_by(|one, other| {
                (other.0.score + other.1.score).total_cmp(&(one.0.score + one.1.score))
            });
            let longer = |(chain, link): (&Chain, &Link)| Chain {
                levels: [&chain.levels[..], &[lower]].concat(),
                score: chain.score + link.score + levels[lower].score,
                is_ended: link.is_last,
            };
            steps.into_iter().take(KEPT_PER_COLUMN).map(longer).collect::<Vec<_>>()
        };
        ending_at = (0..levels.len()).map(extend_to).collect();
        all.extend(ending_at.iter().flatten().cloned());
    }
    all
}
