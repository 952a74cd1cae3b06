//! Finding nodes and people by words from their names and ids.

mod spelling;

use self::spelling::{Match, Searched, Wanted};
use super::VisibleNode;

/// Shorter text would be found in nearly every UUID.
const MIN_UUID_PART_LENGTH: usize = 8;

/// What someone has typed. A node matches if each word is in one of its names or ids.
pub struct SearchText {
    words: Vec<Word>,
    /// All the words, in order. `None` unless there are several.
    phrase: Option<Wanted>,
}

struct Word {
    wanted: Wanted,
    may_be_in_uuid: bool,
}

/// From best to worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// The words stand together, as they were typed.
    Together(Match),
    /// By the word that matches worst.
    Apart(Match),
}

impl SearchText {
    /// `None` if the text has no word.
    pub fn new(text: &str) -> Option<Self> {
        let word = |word: &str| {
            let may_be_in_uuid = word.len() >= MIN_UUID_PART_LENGTH
                && word.chars().all(|c| c.is_ascii_hexdigit() || c == '-');
            Some(Word { wanted: Wanted::new(word)?, may_be_in_uuid })
        };
        let words: Vec<_> = text.split_whitespace().filter_map(word).collect();
        let phrase = (words.len() > 1).then(|| Wanted::new(text.trim())).flatten();
        (!words.is_empty()).then_some(Self { words, phrase })
    }

    pub fn matches(&self, node: VisibleNode<'_>) -> bool {
        self.rank(node).is_some()
    }

    /// Whether each word is in one of the texts.
    pub fn matches_texts<const N: usize>(&self, texts: [Option<&str>; N]) -> bool {
        let texts = texts.map(|text| text.map(Searched::new));
        let is_found =
            |word: &Word| texts.iter().flatten().any(|text| text.find(&word.wanted).is_some());
        self.words.iter().all(is_found)
    }

    /// The `count` best matches, with the effectively active first and the archived last. Those that
    /// match equally well keep their order.
    pub fn best_matches<'a>(
        &self,
        nodes: impl Iterator<Item = VisibleNode<'a>>,
        count: usize,
    ) -> Vec<VisibleNode<'a>> {
        let ranked =
            |node: VisibleNode<'a>| Some(((node.effective_status(), self.rank(node)?), node));
        let mut found: Vec<_> = nodes.filter_map(ranked).collect();
        found.sort_by(|(one, _), (other, _)| one.cmp(other));
        found.into_iter().take(count).map(|(_, node)| node).collect()
    }

    fn rank(&self, node: VisibleNode<'_>) -> Option<Rank> {
        let texts = [
            Some(node.name()),
            node.display_name_override(),
            node.external_id(),
            node.bufdir_unit_id(),
        ];
        let texts = texts.map(|text| text.map(Searched::new));
        let find =
            |wanted: &Wanted| texts.iter().flatten().filter_map(|text| text.find(wanted)).min();
        let mut worst = Match::Whole;
        for Word { wanted, may_be_in_uuid } in &self.words {
            let uuid = may_be_in_uuid.then(|| Searched::new(&node.id().to_string()));
            let in_uuid = uuid.and_then(|uuid| uuid.find(wanted));
            worst = worst.max(find(wanted).into_iter().chain(in_uuid).min()?);
        }
        Some(match &self.phrase {
            Some(phrase) => find(phrase).map_or(Rank::Apart(worst), Rank::Together),
            None => Rank::Together(worst),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::{
        Rights, View,
        testing::{id, tree, with_row},
    };

    /// In the outline's names, `_` stands for a space.
    fn search(outline: &str, text: &str) -> Vec<String> {
        let tree = outline.split_whitespace().filter(|word| word.contains('_')).fold(
            tree(outline),
            |tree, name| {
                with_row(&tree, name, |node| node.fields.name = name.replace('_', " ").into())
            },
        );
        let view = View::new(tree, Rights::unlimited());
        let found = SearchText::new(text).map(|text| text.best_matches(view.nodes(), 10));
        found.into_iter().flatten().map(|node| node.name().into()).collect()
    }

    #[test]
    fn every_word_must_be_found_in_any_order_and_in_any_name_or_id() {
        let outline = "
            Norge
              Bodø_ungdomslag
              Tromsø_lokallag ext=T1
              Tromsø_ungdomslag
            ";
        for text in ["ungdom tromso", " TROMSOE   ungdom ", "lag ung roms"] {
            assert_eq!(search(outline, text), ["Tromsø ungdomslag"], "{text}");
        }
        assert_eq!(search(outline, "t1 tromsø"), ["Tromsø lokallag"]);
        let start_of_id = &id("Bodø_ungdomslag").to_string()[..8];
        assert_eq!(search(outline, &format!("lag {start_of_id}")), ["Bodø ungdomslag"]);
        for text in ["ungdom alta", "", " ", "\u{301}", &start_of_id[..7]] {
            assert_eq!(search(outline, text), [""; 0], "{text}");
        }
    }

    #[test]
    fn words_that_stand_as_typed_come_before_words_that_stand_apart() {
        let outline = "
            Norge
              Oslo_Østre_lag
              Oslo_turlag
              Øvre_Oslo_lag
            ";
        assert_eq!(search(outline, "oslo lag"), ["Øvre Oslo lag", "Oslo Østre lag", "Oslo turlag"]);
    }

    #[test]
    fn a_hidden_node_comes_after_every_active_one_however_well_it_matches() {
        let outline = "
            Norge
              Ås archived
                Åsen
              Åsane inactive
              Kvås
            ";
        assert_eq!(search(outline, "ås"), ["Kvås", "Åsane", "Ås", "Åsen"]);
    }
}
