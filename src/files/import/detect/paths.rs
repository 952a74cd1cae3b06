//! A column of paths: of names, of ids, dotted codes, or LDAP's distinguished names.

use std::collections::HashSet;

use super::{
    Guess, Search, score,
    search::{closest, score_name_kind},
};
use crate::files::{
    import::{ldap, placement::trim_path},
    profile::{Column, EMPTY, Kind, share, share_of, spread},
};

/// Marks that seldom stand inside a name, so that they show a path by themselves.
const CLEAR_SEPARATORS: [&str; 8] = ["->", ">", "/", "\\", "|", "::", "»", "→"];
/// Marks that show a path only if its beginning is another row's path.
const OTHER_SEPARATORS: [&str; 8] = [".", ":", " - ", " – ", "-", "_", ",", ";"];
const SAMPLE_ROWS: usize = 300;

pub fn guess(search: &Search<'_>) -> Vec<Guess> {
    let given = search.given_column("path").or(search.given_column("parent_path"));
    let usual = CLEAR_SEPARATORS.iter().chain(&OTHER_SEPARATORS).copied();
    let separators: Vec<_> =
        search.given.path_separator.as_deref().map_or(usual.collect(), |given| vec![given]);
    let mut guesses = Vec::new();
    for column in given.map_or_else(|| search.columns_for("path"), |column| vec![column]) {
        let sample = || search.profile.sample(column);
        if share_of(sample(), is_distinguished_name) >= 0.9 {
            guesses.extend(guess_ldap(search, column));
        } else if !search.given.ldap && column.filled_share() >= 0.5 {
            let is_used =
                |separator: &&&str| share_of(sample(), |text| text.contains(**separator)) >= 0.3;
            for separator in separators.iter().filter(is_used) {
                guesses.extend(Paths::new(search, column, separator).guess());
            }
        }
    }
    guesses
}

fn is_distinguished_name(text: &str) -> bool {
    let first = text.split('=').next().unwrap_or_default().trim();
    ["ou", "cn", "dc", "o", "l", "c"].iter().any(|usual| first.eq_ignore_ascii_case(usual))
        && ldap::parse_names(text).is_some()
}

/// A distinguished name is the row's own, or its parent's beside a column of names.
fn guess_ldap(search: &Search<'_>, column: &Column) -> Vec<Guess> {
    let last_name = |row: usize| ldap::parse_names(search.profile.text(column.values[row]))?.pop();
    let is_own =
        find_column_of(search, column, |row, text| last_name(row).is_none_or(|name| name == text))
            .is_some();
    let has_domain_row = search
        .profile
        .texts(column)
        .any(|text| ldap::parse_names(text).is_some_and(|names| names.is_empty()));
    let mut guess = Guess::new(
        search,
        score::LINKED + if column.hints.attribute { -score::WRONG_HEADER } else { 1.0 },
    );
    guess.options.ldap = true;
    let is_of_parent = !is_own && (!column.is_unique() || has_domain_row || column.hints.parent);
    match search.chosen.is_chosen("parent_path")
        || is_of_parent && !search.names(&[column]).is_empty()
    {
        true => guess.with("parent_path", column).with_names_and_ids(search, &[column]),
        false => vec![guess.with("path", column).with("external_id", search.id(&[column]))],
    }
}

/// Another column whose text passes the test in nearly every row.
fn find_column_of<'a>(
    search: &Search<'a>,
    except: &Column,
    test: impl Fn(usize, &str) -> bool,
) -> Option<&'a Column> {
    let rows: Vec<_> = (0..search.row_count()).collect();
    let passes = |column: &Column, count| {
        share_of(spread(&rows, count), |&row| test(row, search.profile.text(column.values[row])))
    };
    let mut others = search.profile.columns.iter().filter(|column| column.index != except.index);
    others.find(|column| passes(column, 5) >= 0.5 && passes(column, SAMPLE_ROWS) >= 0.9)
}

/// A column, split by one separator.
struct Paths<'a> {
    search: &'a Search<'a>,
    column: &'a Column,
    separator: &'a str,
    all: HashSet<&'a str>,
}

impl<'a> Paths<'a> {
    fn new(search: &'a Search<'a>, column: &'a Column, separator: &'a str) -> Self {
        let all =
            search.profile.texts(column).map(|path| trim_path(path, separator).trim()).collect();
        Self { search, column, separator, all }
    }

    /// A row's path as that of its parent and its own last part.
    fn split(&self, row: usize) -> (Option<&'a str>, &'a str) {
        let path =
            trim_path(self.search.profile.text(self.column.values[row]), self.separator).trim();
        path.rsplit_once(self.separator)
            .map_or((None, path), |(above, last)| (Some(above.trim()), last.trim()))
    }

    fn guess(&self) -> Vec<Guess> {
        let rows = self.search.row_count();
        let is_found = |row: usize, parent: &str| {
            let own = self.search.profile.text(self.column.values[row]);
            self.all.contains(parent)
                || self.separator != "/" && self.search.has_stored_parent(parent, own)
        };
        let parents: Vec<_> = (0..rows).filter_map(|row| Some((row, self.split(row).0?))).collect();
        let links = parents.iter().filter(|(row, parent)| is_found(*row, parent)).count();
        let missing: HashSet<_> = parents
            .iter()
            .filter(|(row, parent)| !is_found(*row, parent))
            .map(|(_, parent)| *parent)
            .collect();
        let has_one_missing_top = missing.len() == 1 && parents.len() == rows && links > 0;
        let is_closed = share(links, parents.len()) >= 0.8 || has_one_missing_top;
        let last_parts: Vec<_> = spread(&self.column.values, SAMPLE_ROWS)
            .filter(|&&value| value != EMPTY)
            .filter_map(|&value| {
                trim_path(self.search.profile.text(value), self.separator)
                    .rsplit(self.separator)
                    .next()
            })
            .map(str::trim)
            .collect();
        let kind = Kind::of(&last_parts);
        let is_clear = CLEAR_SEPARATORS.contains(&self.separator);
        let is_known = self.search.known_field(self.column) == Some("path")
            || self.search.chosen.is_chosen("path");
        let is_grouped = missing.len() * 5 <= parents.len() * 4 || links > 0 || is_known;
        let score = match () {
            () if !is_closed
                && (self.column.hints.attribute || self.column.kind == Kind::Other) =>
            {
                return Vec::new();
            }
            () if is_closed && self.may_be_decimals() => score::DOUBTFUL,
            () if is_closed && kind.is_text() && !is_clear => {
                score::PLAUSIBLE + (1.5 * links as f32).min(score::GROUPED - score::PLAUSIBLE)
            }
            () if is_closed => {
                score::LINKED.min(7.0 + 1.5 * links as f32)
                    - if self.column.hints.attribute { score::HEADER } else { 0.0 }
            }
            () if is_clear
                && kind.is_text()
                && is_grouped
                && (is_known || share(parents.len(), rows) >= 0.8) =>
            {
                score::GROUPED + 0.5
            }
            () if is_known && parents.is_empty() => score::PLAUSIBLE + 1.0,
            () => return Vec::new(),
        };
        let mut guess = Guess::new(self.search, score + if is_known { 1.0 } else { 0.0 });
        guess.options.path_separator = Some(self.separator.into())
            .filter(|separator| separator != "/")
            .or(guess.options.path_separator);
        if kind.is_text() && self.is_of_parents() {
            return guess
                .with("parent_path", self.column)
                .with_names_and_ids(self.search, &[self.column]);
        }
        if self.column.distinct_share() < 0.5 && !kind.is_text() {
            return Vec::new();
        }
        let missing_top = missing.into_iter().next().filter(|_| has_one_missing_top);
        self.with_columns(guess.with("path", self.column), kind, is_closed, missing_top)
    }

    /// Whether codes of two parts may be numbers, since few of the last parts count from 1.
    fn may_be_decimals(&self) -> bool {
        let Column { kind, hints, .. } = self.column;
        let below: Vec<_> =
            self.all.iter().filter_map(|path| path.rsplit_once(self.separator)).collect();
        let parents: HashSet<_> = below.iter().map(|(parent, _)| parent).collect();
        let firsts = below.iter().filter(|(_, last)| last.trim_start_matches('0') == "1").count();
        let has_header = hints.id || self.search.known_field(self.column).is_some();
        *kind == Kind::Decimal && !has_header && firsts * 2 < parents.len()
    }

    /// Whether the paths end at each row's parent, and its own name has another column.
    fn is_of_parents(&self) -> bool {
        let Self { search, column, separator, .. } = *self;
        let Some((name, _)) = search.names(&[column]).into_iter().next() else { return false };
        let ends: HashSet<_> = self
            .all
            .iter()
            .filter_map(|path| path.rsplit(separator).next())
            .map(str::trim)
            .collect();
        let is_own = share_of(0..search.row_count(), |row| {
            self.split(row).1 == search.profile.text(name.values[row])
        }) > 0.5;
        let named = search.profile.texts(name).filter(|name| ends.contains(name)).count();
        search.chosen.is_chosen("parent_path")
            || !is_own && (column.distinct_share() < 0.8 || named * 2 > ends.len())
    }

    /// The parts are either names, or ids beside a column of names.
    fn with_columns(
        &self,
        guess: Guess,
        kind: Kind,
        is_closed: bool,
        missing_top: Option<&str>,
    ) -> Vec<Guess> {
        let Self { search, column, separator, .. } = *self;
        let same_as_last = find_column_of(search, column, |row, text| self.split(row).1 == text);
        let names = search.score_names(&[column]).into_iter().filter(|_| is_closed);
        let is_last_part =
            |name: &Column| same_as_last.is_some_and(|same| same.index == name.index);
        let mut names: Vec<_> = names
            .map(|(name, score)| (Some(name).filter(|name| !is_last_part(name)), score))
            .collect();
        if !kind.is_number() && kind != Kind::Uuid && search.given_column("name").is_none() {
            names.push((
                None,
                score_name_kind(kind) + if kind == Kind::Name { score::MARGIN + 0.5 } else { 0.0 },
            ));
        }
        let with_name = |(name, behind): (Option<&Column>, f32)| {
            let mut guess = guess.clone().with("name", name);
            guess.score -= behind;
            let except: Vec<_> = [column].into_iter().chain(name).collect();
            if name.is_none() {
                return guess.with(
                    "external_id",
                    search.id(&[&except[..], same_as_last.as_slice()].concat()),
                );
            }
            let top = missing_top.map(|top| {
                if separator == "/" { top.rsplit('/').next().unwrap_or(top) } else { top }
            });
            guess
                .options
                .no_parent
                .extend(top.filter(|top| !search.is_stored(top)).map(String::from));
            // Without a column of ids, the path gives them.
            let known = search.id(&except).filter(|id| search.known_field(id).is_some());
            let id = same_as_last.filter(|same| {
                same.is_unique()
                    && search.known_field(same).is_none_or(|field| field == "external_id")
            });
            let last_parts: HashSet<_> = (0..search.row_count())
                .filter(|_| separator == "/")
                .map(|row| self.split(row).1)
                .collect();
            let whole = (separator == "/" && last_parts.len() < self.all.len()).then_some(column);
            guess.with("external_id", known.or(id).or(whole))
        };
        closest(names).into_iter().map(with_name).collect()
    }
}
