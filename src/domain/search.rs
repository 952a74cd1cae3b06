//! Finding nodes by a part of a name or an id.

use super::{VisibleNode, text::fold_for_search};

/// Shorter text would be found in nearly every UUID.
const MIN_UUID_PART_LENGTH: usize = 8;

/// From best to worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Whole,
    Start,
    StartOfWord,
    Inside,
}

/// The `count` best matches. Those that match equally well keep their order.
pub fn best_matches<'a>(
    nodes: impl Iterator<Item = VisibleNode<'a>>,
    text: &str,
    count: usize,
) -> Vec<VisibleNode<'a>> {
    let wanted = fold_for_search(text.trim());
    if wanted.is_empty() {
        return Vec::new();
    }
    let may_be_uuid = wanted.len() >= MIN_UUID_PART_LENGTH
        && wanted.chars().all(|c| c.is_ascii_hexdigit() || c == '-');
    let mut found: Vec<_> = nodes
        .filter_map(|node| {
            let uuid = may_be_uuid.then(|| node.id().to_string());
            let texts = [
                Some(node.name()),
                node.display_name_override(),
                node.external_id(),
                node.bufdir_unit_id(),
                uuid.as_deref(),
            ];
            let matches = texts
                .into_iter()
                .flatten()
                .filter_map(|text| match_quality(&fold_for_search(text), &wanted));
            Some((matches.min()?, node))
        })
        .collect();
    found.sort_by(|(one, _), (other, _)| one.cmp(other));
    found.into_iter().take(count).map(|(_, node)| node).collect()
}

fn match_quality(text: &str, wanted: &str) -> Option<Match> {
    let quality_at = |(at, _): (usize, &str)| match text[..at].chars().next_back() {
        None if text.len() == wanted.len() => Match::Whole,
        None => Match::Start,
        Some(before) if !before.is_alphanumeric() => Match::StartOfWord,
        Some(_) => Match::Inside,
    };
    text.match_indices(wanted).map(quality_at).min()
}
