//! A column whose values point at other rows, so that they form a tree.

use super::{
    Guess, Search, outline, score,
    search::{closest, is_among},
};
use crate::files::{
    import::{placement::OWN_ID, shape::PARENT_FIELDS},
    profile::{Column, EMPTY, Kind, Value, share, share_of, spread},
};

/// Bounds the work on a wide table, in rows visited.
const MAX_WORK: usize = 30_000_000;
/// A longer way to the top is a cycle, or a list in which each row points at the next.
const MAX_STEPS: usize = 10;
const MAX_MARKERS: usize = 8;
const TOP_WORDS: [&str; 15] = [
    "null", "none", "nil", "nan", "n/a", "#n/a", "na", "root", "rot", "top", "topp", "ingen",
    "false", "\\n", "-1",
];

pub fn guess(search: &Search<'_>) -> Vec<Guess> {
    let given = PARENT_FIELDS.iter().find_map(|field| search.given_column(field));
    let mut pointers = given.map_or_else(|| search.free.clone(), |column| vec![column]);
    pointers.sort_by_key(|column| !says_parent(search, column));
    let (mut guesses, mut work) = (Vec::new(), 0);
    let mut row_of = vec![None; search.profile.value_count()];
    for key in possible_keys(search) {
        for (row, &value) in
            key.values.iter().enumerate().rev().filter(|(_, value)| **value != EMPTY)
        {
            row_of[value as usize] = Some(row);
        }
        for &pointer in pointers.iter().filter(|pointer| pointer.index != key.index) {
            let pair = Pair { search, key, pointer, row_of: &row_of };
            if work < MAX_WORK && (says_parent(search, pointer) || pair.looks_linked()) {
                work += search.row_count() * MAX_STEPS;
                guesses.extend(pair.guess());
            }
        }
        key.distinct.iter().for_each(|&value| row_of[value as usize] = None);
    }
    guesses
}

/// The columns that a parent may be given by: ids, and names, of which a few may repeat.
fn possible_keys<'a>(search: &Search<'a>) -> Vec<&'a Column> {
    let given =
        ["id", "external_id", "name"].into_iter().filter_map(|field| search.given_column(field));
    let is_possible = |column: &&Column| {
        let is_known = matches!(search.known_field(column), Some("id" | "external_id"));
        let least_distinct = if column.kind.is_text() || is_known { 0.5 } else { 0.9 };
        column.filled_share() >= 0.9
            && column.distinct_share() >= least_distinct
            && !says_parent(search, column)
    };
    given.chain(search.free.iter().copied().filter(is_possible)).collect()
}

fn says_parent(search: &Search<'_>, column: &Column) -> bool {
    let is_given =
        PARENT_FIELDS.iter().any(|field| search.chosen.column_of(field) == Some(column.index));
    is_given
        || column.hints.parent
        || search.known_field(column).is_some_and(|field| field.starts_with("parent"))
}

/// A column that may point at the rows by their key.
struct Pair<'a> {
    search: &'a Search<'a>,
    key: &'a Column,
    pointer: &'a Column,
    /// By value, the first row that has it as its key.
    row_of: &'a [Option<usize>],
}

/// What the rows point at.
#[derive(Default)]
struct Links {
    /// Rows with a parent in the file, and a way to the top or to a parent outside it.
    linked: usize,
    /// Rows whose parent is a stored node.
    stored: usize,
    empty: usize,
    own: usize,
    marked: usize,
    /// Rows whose parent is nowhere, or that are on a cycle.
    broken: usize,
    /// The values that are neither a row nor a stored node, and those of them that mark the top.
    missing: Vec<Value>,
    markers: Vec<Value>,
}

impl Pair<'_> {
    fn parent_row(&self, row: usize) -> Option<usize> {
        self.row_of[self.pointer.values[row] as usize].filter(|&parent| parent != row)
    }

    fn reaches_top(&self, row: usize) -> bool {
        std::iter::successors(Some(row), |&row| self.parent_row(row)).nth(MAX_STEPS).is_none()
    }

    /// A quick test on a few rows.
    fn looks_linked(&self) -> bool {
        let sample =
            || spread(&self.pointer.distinct, 12).map(|&value| self.row_of[value as usize]);
        share_of(sample(), |row| row.is_some_and(|row| self.reaches_top(row))) >= 0.3
    }

    fn guess(&self) -> Vec<Guess> {
        let links = self.follow_links();
        let Some(score) = self.score(&links).filter(|score| *score >= score::FLAT - 1.0) else {
            return Vec::new();
        };
        let mut guess = Guess::new(self.search, score);
        let tops = links.empty + links.own + links.marked + links.stored;
        if guess.options.no_parent.is_empty() {
            let markers = links.markers.iter().map(|&value| self.search.profile.text(value));
            guess.options.no_parent =
                markers.chain((links.own > 0).then_some(OWN_ID)).map(String::from).collect();
        }
        // A parent's name that has no row is that of the root.
        if let [marker] = links.markers[..]
            && self.key.kind == Kind::Name
            && !is_top_word(self.search.profile.text(marker))
        {
            guess.options.root.get_or_insert(self.search.profile.text(marker).into());
        }
        let mut guesses = self.with_columns(guess.clone());
        // Without any top, the parents that have no row may all mark it, or be missing.
        let may_all_mark = tops == 0
            && self.key.is_unique()
            && !self.search.has_stored_tree()
            && links.missing.len() <= MAX_MARKERS;
        if may_all_mark && guess.options.no_parent.is_empty() {
            guess.options.no_parent =
                links.missing.iter().map(|&value| self.search.profile.text(value).into()).collect();
            guesses.splice(..0, self.with_columns(guess));
        }
        if !self.search.given.fill_down && self.may_be_filled_down(&links) {
            let filled_down = guesses.clone().into_iter().map(|mut guess| {
                guess.options.fill_down = true;
                guess
            });
            guesses.splice(..0, filled_down.collect::<Vec<_>>());
        }
        guesses
    }

    fn follow_links(&self) -> Links {
        let Self { search, key, pointer, .. } = *self;
        // Parents that are stored nodes' ids say nothing for a column of names beside one of ids.
        let has_ids = search.known_field(key) == Some("external_id")
            || key.kind != Kind::Name && search.score_id(key) >= 0.0
            || search.id(&[key, pointer]).is_none();
        let is_stored = |value: Value| has_ids && search.is_stored(search.profile.text(value));
        let is_missing =
            |&value: &Value| self.row_of[value as usize].is_none() && !is_stored(value);
        let missing: Vec<_> = pointer.distinct.iter().copied().filter(is_missing).collect();
        let has_top = |(own, parent): (&Value, &Value)| *parent == EMPTY || own == parent;
        // Any one value may mark the top of a file that has no other, unless it may be a mistyped
        // parent of new rows.
        let is_only_top = missing.len() == 1
            && !key.values.iter().zip(&pointer.values).any(has_top)
            && (!search.has_stored_tree() || self.is_marker_of_stored_rows(missing[0]));
        let is_marker = |&value: &Value| is_only_top || is_top_word(search.profile.text(value));
        let markers = missing.iter().copied().filter(is_marker).take(MAX_MARKERS).collect();
        let mut links = Links { markers, missing, ..Links::default() };
        for (row, &value) in pointer.values.iter().enumerate() {
            let count = match self.row_of[value as usize] {
                _ if value == EMPTY => &mut links.empty,
                Some(first) if value == key.values[row] && first == row => &mut links.own,
                Some(_) if self.reaches_top(row) => &mut links.linked,
                None if links.markers.contains(&value) => &mut links.marked,
                None if is_stored(value) => &mut links.stored,
                _ => &mut links.broken,
            };
            *count += 1;
        }
        links
    }

    fn is_marker_of_stored_rows(&self, marker: Value) -> bool {
        let mut marked = self
            .key
            .values
            .iter()
            .zip(&self.pointer.values)
            .filter(|(_, parent)| **parent == marker);
        self.key.kind.is_text()
            || marked.any(|(&own, _)| self.search.is_stored(self.search.profile.text(own)))
    }

    fn score(&self, links: &Links) -> Option<f32> {
        let Self { search, pointer, .. } = *self;
        let (rows, has_header) = (search.row_count(), says_parent(search, pointer));
        let placed = links.linked + links.stored;
        // Numbers hit some ids by chance, so nearly all must.
        let most_broken = if pointer.kind.is_number() { placed / 20 } else { placed };
        if placed == 0 || !has_header && (links.linked == 0 || links.broken > most_broken) {
            return None;
        }
        let parents =
            pointer.distinct.iter().filter(|&&value| self.row_of[value as usize].is_some()).count();
        let bits = self.bits_of_one_hit();
        let is_dense = bits < 2.0;
        let tops = links.empty + links.own + links.marked;
        // Few tops are unlikely by chance, unless the rows only point at themselves.
        let by_tops = if links.own > 0 && is_dense && self.points_at_a_range() {
            score::DOUBTFUL - score::PLAUSIBLE - 0.5
        } else {
            (0.8 * share(rows, tops).log2()).min(0.25 * placed as f32).min(3.5)
        };
        let mut score =
            score::LINKED.min(score::PLAUSIBLE + 0.5 + 0.75 * bits * parents as f32 + by_tops);
        // A column that names each row's region points at the regions' own rows too.
        if links.own > 0 && (links.own == parents || links.own > 3 && links.own * 2 >= parents) {
            score = score.min(score::PLAUSIBLE);
        }
        if is_dense && !has_header && outline::is_outline_column(search, pointer) {
            score = score.min(score::DOUBTFUL);
        }
        // A fault in a tree that is headed as one must be reported, and not lose to another reading.
        if has_header && (links.broken == 0 || placed * 3 >= rows.min(6)) {
            score = score::LINKED;
        }

        score -= if is_dense && links.broken > 0 { score::MARGIN } else { 0.0 };
        score -= 8.0 * share(links.broken, rows);
        let hints = pointer.hints;
        Some(match () {
            () if has_header => {
                score
                    + 2.0 * score::HEADER
                    + if search.known_field(pointer).is_some() { 1.0 } else { 0.0 }
            }
            () if is_dense && (hints.attribute || hints.depth || hints.level.is_some()) => {
                return None;
            }
            // A column that few rows fill in, such as "merged into", does not give the tree.
            () => score - 20.0 * (0.45 - share(placed, rows)).max(0.0),
        })
    }

    /// How unlikely it is that a value is a key by chance. Any small number is one if the keys count
    /// the rows.
    fn bits_of_one_hit(&self) -> f32 {
        const FOR_TEXT: f32 = 10.0;
        let numbers = self.search.profile.texts(self.key).map(|key| key.parse::<i64>().ok());
        let Some(numbers) = numbers.collect::<Option<Vec<_>>>() else { return FOR_TEXT };
        let pointed =
            self.search.profile.texts(self.pointer).filter_map(|text| text.parse::<i64>().ok());
        let Some(highest) = pointed.max() else { return FOR_TEXT };
        let lowest = numbers.iter().copied().min().unwrap_or(0);
        // Only the keys in the range that the column reaches into can be hit.
        let end = highest.max(lowest.saturating_add(20));
        let within = numbers.iter().filter(|&&number| number <= end).count();
        let span =
            end.min(numbers.iter().copied().max().unwrap_or(0)).abs_diff(lowest) as f32 + 1.0;
        let is_far_from_zero = lowest >= 100;
        (span / within.max(1) as f32)
            .log2()
            .clamp(if is_far_from_zero { 4.0 } else { 0.0 }, FOR_TEXT)
    }

    /// Whether the column's numbers are most of those up to its highest, as the ids of another table are.
    fn points_at_a_range(&self) -> bool {
        let numbers =
            self.search.profile.texts(self.pointer).filter_map(|text| text.parse::<usize>().ok());
        share(self.pointer.distinct.len(), numbers.max().unwrap_or(0)) >= 0.7
    }

    /// Whether each parent is written once, and rows without one follow.
    fn may_be_filled_down(&self, links: &Links) -> bool {
        let first = self.pointer.values.iter().position(|&value| value != EMPTY).unwrap_or(0);
        let is_lone_top = |row: usize| {
            self.pointer.values[row] == EMPTY
                && !self.pointer.distinct.contains(&self.key.values[row])
        };
        self.pointer.is_unique()
            && links.empty > 1
            && (first..self.search.row_count()).take(1_000).any(is_lone_top)
    }

    /// The key is either the rows' id or their name.
    fn with_columns(&self, guess: Guess) -> Vec<Guess> {
        let Self { search, key, pointer, .. } = *self;
        let has_other_ids =
            search.given_column("external_id").is_some_and(|ids| ids.index != key.index);
        let is_node_id = search.known_field(key) == Some("id")
            || search.chosen.column_of("id") == Some(key.index);
        let mut names = search.score_names(&[pointer]);
        for (name, score) in &mut names {
            if name.index == key.index && key.kind == Kind::Name {
                *score += score::MARGIN + 0.5;
            }
        }
        names.retain(|(name, _)| name.index == key.index || is_node_id || !has_other_ids);
        let by_id = match search.known_field(pointer) {
            Some("parent_node_id") => "parent_node_id",
            _ if is_node_id => "parent_node_id",
            _ => "parent_external_id",
        };
        let with_name = |(name, behind): (&Column, f32)| {
            let mut guess = guess.clone().with("name", name);
            guess.score -= behind;
            let other_id = search.id(&[key, pointer, name]);
            let is_given =
                PARENT_FIELDS.iter().any(|field| search.chosen.column_of(field).is_some());
            let (field, id) = match () {
                () if is_node_id => (by_id, other_id),
                () if !is_among(key, &[name]) => (by_id, Some(key)),
                // An option for a parent's id finds a name only in a file without ids.
                () if is_given && !search.chosen.is_chosen("parent_name") => (by_id, None),
                () => ("parent_name", other_id),
            };
            // Where a file gives each parent both ways, its id is the safer.
            guess.score -= if field == "parent_name" { 0.25 } else { 0.0 };
            guess.with(field, (!is_given).then_some(pointer)).with("external_id", id)
        };
        closest(names).into_iter().map(with_name).collect()
    }
}

/// Whether a text is a usual way to write that a row has no parent.
fn is_top_word(text: &str) -> bool {
    let inner = text.trim_matches(['(', ')', '<', '>', '[', ']']).to_lowercase();
    TOP_WORDS.contains(&inner.as_str()) || inner.chars().all(|c| c == '0' || !c.is_alphanumeric())
}
