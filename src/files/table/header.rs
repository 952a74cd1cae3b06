//! Finds a table's header, and tells whether it has one.

use std::{cmp::Reverse, collections::HashSet};

use super::{Grid, ReadOptions, Row};

/// How far down a header is looked for, in rows that are not empty.
pub const SEARCH_ROWS: usize = 25;
/// How many rows and columns a row is compared with, to tell whether it is data.
const SAMPLE_ROWS: usize = 200;
const SAMPLE_COLUMNS: usize = 30;

#[derive(Clone, Copy)]
pub struct Header<'a> {
    pub row: Row<'a>,
    /// How many of its cells are known as headers.
    pub known: usize,
}

pub enum FirstRow {
    Header,
    Unclear,
    Data,
}

/// The row with the most known headers, and then the most cells. `None` if the options say that
/// there is no header, or if the grid is empty.
pub fn find<'a>(grid: &'a Grid, read_options: &ReadOptions<'_>) -> Option<Header<'a>> {
    if read_options.options.no_header {
        return None;
    }
    let header_at = |row: Row<'a>| {
        let known = row.cells().filter(|(_, text)| (read_options.is_header)(text)).count();
        Header { row, known }
    };
    let rank =
        |Header { row, known }: &Header<'_>| (*known, row.cells().count(), Reverse(row.index()));
    let last = grid.rows().next_back()?.index();
    let is_possible = |Header { row, known }: &Header<'_>| *known > 0 || row.index() < last.max(1);
    let best = grid.rows().take(SEARCH_ROWS).map(header_at).filter(is_possible).max_by_key(rank)?;
    if best.known > 1 || best.row.index() == 0 || data_score(grid, best.row) < 2 {
        return Some(best);
    }
    // A row of data wins if the header has an empty cell, or if one of its values is a known word.
    let above = grid.rows().take(best.row.index());
    let wide = above.filter(|row| row.cells().count() * 2 > best.row.cells().count());
    Some(wide.min_by_key(|&row| data_score(grid, row)).map_or(best, header_at))
}

/// Whether the row that is taken for the header is one.
pub fn judge_first_row(grid: &Grid, read_options: &ReadOptions<'_>) -> FirstRow {
    let Some(header) = find(grid, read_options).filter(|header| header.known == 0) else {
        return FirstRow::Header;
    };
    match data_score(grid, header.row) {
        ..=0 => FirstRow::Header,
        1 => FirstRow::Unclear,
        2.. => FirstRow::Data,
    }
}

/// Positive if a row is like the rows below it, and negative if it stands out from them.
fn data_score(grid: &Grid, row: Row<'_>) -> i32 {
    let is_other = |other: &Row<'_>| other.cells().ne(row.cells());
    let below: Vec<_> = grid
        .rows()
        .skip(row.index() + 1)
        .skip_while(|other| other.has_copies())
        .take(SAMPLE_ROWS)
        .filter(is_other)
        .collect();
    let mut columns = vec![Vec::new(); SAMPLE_COLUMNS];
    for (column, text) in below.iter().flat_map(|row| row.cells().take(SAMPLE_COLUMNS)) {
        if let Some(values) = columns.get_mut(column) {
            values.push(text);
        }
    }
    let distinct: Vec<HashSet<&str>> =
        columns.iter().map(|values| values.iter().copied().collect()).collect();
    // Headers such as 1, 2, 3 may well be among the numbers below them.
    let has_words = |(_, text): (usize, &str)| {
        text.contains(char::is_alphabetic) && distinct.iter().any(|values| values.contains(text))
    };
    if is_numbered(row) && !row.cells().any(has_words) {
        return -1;
    }
    let score_cell = |(column, text): (usize, &str)| {
        let is_pointed_at = distinct.iter().any(|other| {
            other.contains(text) && (other.len() == 1 || !other.is_disjoint(&distinct[column]))
        });
        let is_outermost = !below.is_empty()
            && below.iter().all(|other| other.indent(column) > row.indent(column));
        match is_pointed_at || is_outermost {
            true => 3,
            false => compare_forms(text, &columns[column], distinct[column].len()),
        }
    };
    row.cells().take_while(|(column, _)| *column < SAMPLE_COLUMNS).map(score_cell).sum()
}

/// Whether a row's cells differ only by a number that counts the columns.
fn is_numbered(row: Row<'_>) -> bool {
    let stem = |text: &str| text.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let first = row.cells().next().map(|(_, text)| stem(text)).unwrap_or_default();
    let counts_from =
        |start: usize| row.cells().all(|(at, text)| text == format!("{first}{}", at + start));
    row.cells().count() > 1 && (counts_from(0) || counts_from(1))
}

/// Positive if a text has the form of the values below it, and negative if it has another.
fn compare_forms(text: &str, values: &[&str], distinct: usize) -> i32 {
    let most = |test: &dyn Fn(&str) -> bool| {
        !values.is_empty()
            && values.iter().filter(|value| test(value)).count() * 10 >= values.len() * 9
    };
    let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    let is_numeric = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let is_year = |text: &str| text.parse().is_ok_and(|year: u16| (1900..2100).contains(&year));
    let has_marks = |text: &str| text.contains(['/', '\\', '>', '=', '@']);
    let starts_path = |value: &&str| {
        let rest = value.strip_prefix(text).unwrap_or_default().trim_start();
        rest.starts_with(['/', '\\', '>', '.'])
    };
    let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
    match () {
        () if values.iter().any(starts_path) => 3,
        () if is_year(text) && !most(&|value| value.len() == 4) => -1,
        () if is_numeric(text) && most(&is_numeric) => 2,
        () if has_marks(text) && most(&has_marks) => 2,
        () if most(&has_digit) && !has_digit(text) => -2,
        () if most(&has_digit) && most(&|value| letters(value) == letters(text)) => 2,
        () if most(&|value| {
            has_digit(value)
                && !value.bytes().all(|byte| byte.is_ascii_digit())
                && value.len() == text.len()
        }) =>
        {
            1
        }
        () if most(&has_digit) || distinct * 2 <= values.len() && distinct > 0 => -1,
        () => 0,
    }
}
