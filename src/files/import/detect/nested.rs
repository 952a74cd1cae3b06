//! JSON whose nodes hold their children, under any key.

use super::{Guess, Search, fill_down, score};
use crate::files::{
    profile::{Column, EMPTY, Hints},
    table::{NestedList, Table},
};

pub fn guess(search: &Search<'_>) -> Vec<Guess> {
    let has_top = |(name, _): &(&Column, f32)| name.values.first().is_some_and(|&top| top != EMPTY);
    if let Some((name, _)) = search.names(&[]).into_iter().next().filter(has_top) {
        // Children without names may only be references to other rows.
        let is_named = name.filled_share() >= 0.9 || search.profile.table.item_column.is_some();
        let score = if is_named { score::LINKED } else { score::GROUPED };
        return Guess::new(search, score).with_names_and_ids(search, &[]);
    }
    // Where each level has its own key for the name, the rows form a staircase.
    let mut guesses = fill_down::guess(search);
    guesses.iter_mut().for_each(|guess| guess.score += score::LINKED - score::GROUPED);
    guesses
}

/// What every guess about a table loses for lists that are read as children and seem to be none, or
/// the other way round.
pub fn doubt_about_lists(table: &Table) -> f32 {
    let has_recursion = table.nested_lists.iter().any(|list| list.is_recursive);
    let doubt = |list: &NestedList| {
        let score = score_as_children(list, has_recursion);
        if list.is_read { -score } else { score }.max(0.0)
    };
    let doubts = || table.nested_lists.iter().map(|list| (list.is_read, doubt(list)));
    // Nesting is worth so much more than a plain list that a doubtful list must lose all of that.
    let is_all_doubtful = doubts().any(|(is_read, _)| is_read)
        && doubts().all(|(is_read, doubt)| !is_read || doubt > 0.0);
    doubts().map(|(_, doubt)| doubt).sum::<f32>()
        + if is_all_doubtful { score::LINKED - score::PLAUSIBLE } else { 0.0 }
}

fn score_as_children(list: &NestedList, has_recursion: bool) -> f32 {
    let hints = Hints::of(&list.key);
    let key = list.key.to_lowercase();
    let says_children = ["child", "sub", "under", "barn"].iter().any(|word| key.starts_with(word));
    match () {
        () if hints.parent => -score::WRONG_HEADER,
        () if says_children || list.is_recursive => 2.0 * score::MARGIN,
        () if hints.attribute || hints.alternative => -score::WRONG_HEADER,
        () if hints.level.is_some() => score::HEADER,
        () if list.holds_texts => -0.5,
        () if has_recursion && list.is_like_its_row => -1.0,
        () if has_recursion => -score::HEADER,
        () => score::HEADER,
    }
}
