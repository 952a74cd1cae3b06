//! Finds the columns of a file of activities that no option or known header gives.
//!
//! A field is guessed only where exactly one column fits it. Otherwise it stays unassigned, and the
//! file is refused or warned of as without a guess.

use std::collections::HashSet;

use super::{ReadingOptions, layout, rows::is_mostly_numbers};
use crate::{
    domain::{View, text},
    files::{
        columns::{ColumnChoice, normalize_header, option_name_of},
        profile::{Column, Kind, Profile, share_of, split_words},
        table::{Document, ReadOptions, Table},
    },
};

/// Words of headers, without case or accents. Nothing in a column's numbers tells what they count, so
/// a header must have one of these and nothing but fillers: a "participant fee" counts no people.
const PARTICIPANT_WORDS: [&str; 12] = [
    "deltakere",
    "deltagere",
    "deltakarar",
    "participants",
    "attendees",
    "attendance",
    "personer",
    "people",
    "fremmotte",
    "frammotte",
    "oppmotte",
    "oppmote",
];
const MINUTE_WORDS: [&str; 6] = ["min", "mins", "minutt", "minutter", "minute", "minutes"];
const COUNT_WORDS: [&str; 6] =
    ["aktiviteter", "ganger", "count", "activities", "sessions", "times"];
const FILLER_WORDS: [&str; 16] = [
    "antall", "ant", "number", "num", "no", "of", "total", "totalt", "i", "in", "varighet",
    "duration", "tid", "time", "lengde", "length",
];
const KIND_WORDS: [&str; 6] = ["type", "kind", "aktivitet", "activity", "kategori", "category"];

/// The options for each table that has every field, or else for the one that comes closest.
pub fn find_readings(
    document: &Document<'_>,
    given: &ReadingOptions,
    view: &View,
    (needs_ids, max_bytes): (bool, usize),
) -> Vec<ReadingOptions> {
    let is_header = layout::header_test(given);
    let read_options = ReadOptions { options: &given.table, is_header: &is_header, max_bytes };
    let names = view.nodes().map(|node| text::fold_width_and_case(node.name())).collect();
    let read = |table: Table| {
        let options = guess_columns(&table, given, view, &names, needs_ids)?;
        let columns = layout::assign_columns(&table, &options).ok()?;
        let rank =
            (layout::check_required(&columns, &options, false).is_ok(), columns.all().count());
        Some((rank, options))
    };
    let mut found: Vec<_> = document.possible_tables(&read_options).filter_map(read).collect();
    found.sort_by_key(|(rank, _)| std::cmp::Reverse(*rank));
    let whole = found.iter().filter(|((is_whole, _), _)| *is_whole).count();
    found.into_iter().take(whole.max(1)).map(|(_, options)| options).collect()
}

/// `names` are those of the view's nodes, with width and case folded.
fn guess_columns(
    table: &Table,
    given: &ReadingOptions,
    view: &View,
    names: &HashSet<String>,
    needs_ids: bool,
) -> Option<ReadingOptions> {
    let (profile, assigned) = (Profile::new(table), layout::assign_columns(table, given).ok()?);
    let is_free = |column: &&Column| {
        assigned.all().all(|(_, index)| index != column.index)
            && layout::known_field(&table.headers[column.index]).is_none()
    };
    let mut free: Vec<_> = profile.columns.iter().filter(is_free).collect();
    let mut options = ReadingOptions { table: table.options.clone(), ..given.clone() };
    let mut assign = |field: &str, fits: &dyn Fn(&Column) -> bool| {
        let is_open = assigned.column_of(field).is_none()
            && !assigned.is_chosen(field)
            && options.columns.iter().all(|choice| choice.field != field);
        let fitting: Vec<_> = (0..free.len()).filter(|&at| is_open && fits(free[at])).collect();
        let [at] = fitting[..] else { return false };
        let header = option_name_of(table, free.remove(at).index);
        options.columns.push(ColumnChoice { field: field.into(), header });
        true
    };
    let header = |column: &Column| normalize_header(&table.headers[column.index]);
    let says =
        |column: &Column, words: &[&str]| words.iter().any(|word| header(column).contains(word));
    let is_full = |column: &Column| column.filled_share() >= 0.5;

    // A cell that is no number is then an error in its row.
    let has_numbers = |column: &Column| is_mostly_numbers(profile.sample(column));

    assign("occurred_on", &|column| column.kind == Kind::Date && is_full(column));
    for (field, words) in [
        ("participants", &PARTICIPANT_WORDS[..]),
        ("minutes", &MINUTE_WORDS),
        ("count", &COUNT_WORDS),
    ] {
        assign(field, &|column| {
            has_numbers(column) && says_only(&table.headers[column.index], words)
        });
    }

    let has_names = |column: &Column| {
        share_of(profile.sample(column), |name| names.contains(&text::fold_width_and_case(name)))
            >= 0.5
    };
    if !layout::has_node_column(&assigned)
        && !assign("node_id", &|column| is_full(column) && has_node_ids(&profile, column, view))
    {
        assign("node_name", &|column| is_full(column) && has_names(column));
    }
    let may_be_kinds =
        |column: &Column| column.kind.is_text() && is_full(column) && !has_names(column);
    assign("kind", &|column| may_be_kinds(column) && says(column, &KIND_WORDS));
    assign("kind", &|column| {
        may_be_kinds(column) && column.kind == Kind::Words && !column.hints.attribute
    });
    // Numbers that start again in each file would replace last month's activities.
    assign("external_id", &|column| {
        let is_id = column.kind == Kind::Uuid
            || column.kind.is_code()
                && column.hints.id
                && !column.hints.bare_number
                && column.hints.level.is_none();
        needs_ids
            && is_id
            && column.is_unique()
            && is_full(column)
            && profile.texts(column).next() != Some("1")
    });
    Some(options)
}

fn says_only(header: &str, words: &[&str]) -> bool {
    let mut rest = split_words(header);
    rest.retain(|word| !FILLER_WORDS.contains(&word.as_str()));
    matches!(&rest[..], [word] if words.contains(&word.trim_start_matches("antall")))
}

/// Small numbers may be the ids of nodes by chance, so they need a header that says so.
fn has_node_ids(profile: &Profile<'_>, column: &Column, view: &View) -> bool {
    let is_node = |key: &str| {
        view.by_id_or_external_id(key).or_else(|| view.by_bufdir_unit_id(key)).is_some()
    };
    let is_small = column.kind.is_number() && profile.sample(column).any(|key| key.len() < 3);
    let has_header = column.hints.level.is_some() || column.hints.id && !column.hints.bare_number;
    share_of(profile.sample(column), is_node) >= 0.5
        && !column.hints.attribute
        && (has_header || !is_small)
}
