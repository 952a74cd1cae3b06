//! What every shape's search shares: which columns are free, and which hold names or ids.

use super::{
    score::{HEADER, MARGIN, WRONG_HEADER},
    stored,
};
use crate::{
    domain::{View, text::fold_for_search},
    files::{
        columns::Columns,
        import::{ReadingOptions, layout, words},
        profile::{Column, Kind, Profile, share_of},
    },
};

/// The least score of a column that is taken for names, and for ids.
const LEAST_FOR_NAMES: f32 = -5.0;
pub const LEAST_FOR_IDS: f32 = 2.0;

pub struct Search<'a> {
    pub profile: &'a Profile<'a>,
    pub given: &'a ReadingOptions,
    /// The columns that the given options name.
    pub chosen: Columns<'a>,
    by_header: Vec<Option<String>>,
    stored: Option<&'a View>,
    /// The columns that may have a part in the shape.
    pub free: Vec<&'a Column>,
}

/// A column, and how well it suits a part.
pub type Scored<'a> = (&'a Column, f32);

impl<'a> Search<'a> {
    /// `None` if the given options do not fit the table.
    pub fn new(
        profile: &'a Profile<'a>,
        given: &'a ReadingOptions,
        stored: Option<&'a View>,
    ) -> Option<Self> {
        let chosen = layout::chosen_columns(profile.table, given).ok()?;
        let by_header = layout::fields_by_header(profile.table, &chosen);
        let mut search = Self { profile, given, chosen, by_header, stored, free: Vec::new() };
        search.free = profile.columns.iter().filter(|column| search.is_free(column)).collect();
        Some(search)
    }

    pub fn row_count(&self) -> usize {
        self.profile.rows.len()
    }

    /// The field that a column's header is known to mean.
    pub fn known_field(&self, column: &Column) -> Option<&str> {
        self.by_header[column.index].as_deref()
    }

    /// The column that an option gives for a field, or else the free ones.
    pub fn columns_for(&self, field: &str) -> Vec<&'a Column> {
        match self.chosen.is_chosen(field) {
            true => self.given_column(field).into_iter().collect(),
            false => self.free.clone(),
        }
    }

    pub fn given_column(&self, field: &str) -> Option<&'a Column> {
        self.profile.column(self.chosen.column_of(field)?)
    }

    /// Whether the stored tree has a node with this id or external id.
    pub fn is_stored(&self, key: &str) -> bool {
        self.stored.is_some_and(|view| view.by_id_or_external_id(key).is_some())
    }

    /// Whether a code's beginning is the id of a stored node that it belongs under.
    pub fn has_stored_parent(&self, parent: &str, code: &str) -> bool {
        self.stored.is_some_and(|view| stored::has_code_above(view, parent, code))
    }

    pub fn has_stored_tree(&self) -> bool {
        self.stored.is_some_and(|view| view.root().is_some())
    }

    /// The best column for the rows' names and any that is close to it, each with how far it is
    /// behind.
    pub fn names(&self, except: &[&Column]) -> Vec<Scored<'a>> {
        closest(self.score_names(except))
    }

    /// Every column that may hold the rows' names.
    pub fn score_names(&self, except: &[&Column]) -> Vec<Scored<'a>> {
        if let Some(given) = self.given_column("name") {
            return vec![(given, 2.0 * HEADER)];
        }
        let items = self.profile.table.item_column.and_then(|index| self.profile.column(index));
        let is_filled = |column: &Column| {
            let items =
                items.filter(|items| items.index != column.index).map_or(0.0, Column::filled_share);
            // A column that is headed as the names stays so with gaps, which are then errors in their rows.
            column.filled_share() + items
                >= if self.known_field(column) == Some("name") { 0.6 } else { 0.9 }
        };
        let columns =
            self.columns_for("name").into_iter().filter(|column| !is_among(column, except));
        let is_json = |column: &Column| {
            column.kind == Kind::Other
                && self.profile.sample(column).all(|text| text.starts_with(['{', '[']))
        };
        let scored = columns
            .filter(|column| is_filled(column) && !is_json(column))
            .map(|column| (column, self.score_name(column)));
        let mut scored: Vec<_> = scored.filter(|(_, score)| *score >= LEAST_FOR_NAMES).collect();
        prefer_first_of_alike(self.profile, &mut scored);
        scored
    }

    fn score_name(&self, column: &Column) -> f32 {
        let by_header = match self.known_field(column) {
            Some("name") => 2.0 * HEADER + 1.0,
            Some("display_name") => HEADER,
            Some(_) => -WRONG_HEADER,
            None if column.hints.parent => -WRONG_HEADER,
            None => score_name_header(column),
        };
        by_header + score_name_kind(column.kind) - 6.0 * (1.0 - column.distinct_share())
    }

    /// The column for the rows' external ids, if one clearly holds such. A wrong one would match
    /// next month's rows with the wrong nodes.
    pub fn id(&self, except: &[&Column]) -> Option<&'a Column> {
        let is_possible = |column: &&Column| {
            !is_among(column, except)
                && (self.known_field(column) == Some("external_id")
                    || column.is_unique() && column.filled_share() >= 0.95)
        };
        let scored = self
            .columns_for("external_id")
            .into_iter()
            .filter(is_possible)
            .map(|column| (column, self.score_id(column)));
        best(scored.filter(|(_, score)| *score >= LEAST_FOR_IDS))
    }

    pub fn score_id(&self, column: &Column) -> f32 {
        let sample = || self.profile.sample(column);
        let Column { hints, kind, .. } = column;
        let by_header = match self.known_field(column) {
            _ if self.chosen.column_of("external_id") == Some(column.index) => return 4.0 * HEADER,
            Some("external_id") if column.is_unique() => 3.0 * HEADER,
            Some("external_id") => 2.0 * HEADER,
            Some(_) => return -WRONG_HEADER,
            None if hints.parent || hints.attribute || !kind.is_code() && !hints.id => {
                return -WRONG_HEADER;
            }
            None if hints.id && hints.level.is_some() => HEADER + 1.0,
            None if hints.id && !(hints.bare_number && self.counts_rows(column)) => HEADER,
            None => 0.0,
        };
        let width = sample().next().map_or(0, str::len);
        let by_values = match kind {
            Kind::Uuid => 3.0,
            Kind::Code => 2.0,
            Kind::Integer if sample().any(|id| id.len() > 1 && id.starts_with('0')) => 2.0,
            Kind::Integer if width > 1 && sample().all(|id| id.len() == width) => 1.0,
            Kind::Name => -2.0,
            _ => 0.0,
        };
        let is_stored =
            !self.counts_rows(column) && share_of(sample(), |id| self.is_stored(id)) > 0.5;
        by_header + by_values + if is_stored { 2.0 * HEADER } else { 0.0 }
    }

    /// Whether a column numbers the rows, from 0 or 1.
    fn counts_rows(&self, column: &Column) -> bool {
        let counts_from = |first| {
            (first..)
                .zip(self.profile.texts(column))
                .all(|(number, text)| text.parse() == Ok(number))
        };
        counts_from(0usize) || counts_from(1)
    }

    /// A column is not free if an option or its header gives it another part, or if it holds types.
    fn is_free(&self, column: &Column) -> bool {
        let is_taken = self.chosen.all().any(|(_, index)| index == column.index);
        !is_taken
            && match self.known_field(column) {
                Some(field) if self.chosen.is_chosen(field) => {
                    self.chosen.column_of(field).is_some()
                }
                Some("sort_order") => !column.kind.is_number(),
                Some("node_type" | "status") => false,
                Some(field) => !field.starts_with("metadata") && !field.starts_with("affiliation"),
                None => {
                    column.is_unique() && self.row_count() > 1
                        || !self.profile.sample(column).all(words::is_known)
                }
            }
    }
}

pub fn score_name_kind(kind: Kind) -> f32 {
    match kind {
        Kind::Name => 0.0,
        Kind::Words => -2.0,
        Kind::Code => -3.0,
        Kind::Integer | Kind::Decimal => -6.0,
        Kind::Uuid | Kind::Date | Kind::Other => -9.0,
    }
}

fn score_name_header(column: &Column) -> f32 {
    let hints = column.hints;
    let by_word = match () {
        () if hints.attribute => -WRONG_HEADER + if hints.name { HEADER } else { 0.0 },
        () if hints.name => HEADER + 1.0,
        () if hints.id && !column.kind.is_text() => -HEADER,
        () if hints.level.is_some() => HEADER,
        () => 0.0,
    };
    by_word - if hints.alternative { MARGIN + 0.5 } else { 0.0 }
}

/// Of columns that are all headed as names, such as one for each language, the first is taken. So is
/// the first of columns that are nearly the same.
fn prefer_first_of_alike(profile: &Profile<'_>, scored: &mut [Scored<'_>]) {
    let Some(top) = scored.iter().map(|(_, score)| *score).reduce(f32::max) else { return };
    let Some(at) = scored.iter().position(|(_, score)| top - score < 1.0) else { return };
    let first = scored[at].0;
    for (other, score) in &mut scored[at + 1..] {
        if is_alike(profile, first, other) {
            *score -= MARGIN + 1.0;
        }
    }
}

/// Whether two columns give the same things a name each.
pub fn is_alike(profile: &Profile<'_>, one: &Column, other: &Column) -> bool {
    let is_named = |column: &Column| column.hints.name || column.hints.level.is_some();
    let is_same = |(&one, &other)| {
        let [one, other] = [one, other].map(|value| fold_for_search(profile.text(value)));
        one == other
            || one.len() > 3 && other.len() > 3 && (one.contains(&other) || other.contains(&one))
    };
    is_named(one) && is_named(other) && one.hints.level == other.hints.level
        || share_of(one.values.iter().zip(&other.values).take(20), is_same) >= 0.8
}

/// The best and those close to it, each with how far it is behind.
pub fn closest<T>(mut scored: Vec<(T, f32)>) -> Vec<(T, f32)> {
    scored.sort_by(|one, other| other.1.total_cmp(&one.1));
    let top = scored.first().map_or(0.0, |(_, score)| *score);
    let behind = scored.into_iter().map(|(item, score)| (item, top - score));
    behind.take_while(|(_, behind)| *behind < MARGIN).take(3).collect()
}

/// The first of those with the highest score.
pub fn best<T>(scored: impl Iterator<Item = (T, f32)>) -> Option<T> {
    scored.reduce(|best, next| if next.1 > best.1 { next } else { best }).map(|(item, _)| item)
}

pub fn is_among(column: &Column, others: &[&Column]) -> bool {
    others.iter().any(|other| other.index == column.index)
}
