//! Finds the rows that are no data: sums, tags and notes.

use std::{collections::HashSet, fmt, str::FromStr};

use super::{Row, Table};
use crate::{
    domain::text::fold_for_search,
    files::number::parse_decimal,
    messages::{Message, quote},
};

/// What a sum's label begins or ends with, without case or accents.
const SUM_WORDS: [&str; 21] = [
    "grand total",
    "sum total",
    "subtotal",
    "sub-total",
    "totalsum",
    "totalt",
    "totals",
    "total",
    "totale",
    "totaal",
    "delsum",
    "i alt",
    "ialt",
    "til sammen",
    "summa",
    "summe",
    "sum",
    "gesamt",
    "insgesamt",
    "zusammen",
    "yhteensa",
];
/// How many skipped lines a note lists.
const MAX_LISTED: usize = 20;

/// The option `skip`.
#[derive(Clone, Copy, PartialEq)]
pub enum Skip {
    /// Rows under the header such as HXL's `#adm1`, units in brackets, or Markdown's dashes.
    Tags,
    /// Remarks below the table.
    Notes,
    Sums,
    Line(usize),
}

pub fn parse_skip(text: &str) -> Result<Skip, Message> {
    match text {
        "sums" => Ok(Skip::Sums),
        "tags" => Ok(Skip::Tags),
        "notes" => Ok(Skip::Notes),
        _ => usize::from_str(text).map(Skip::Line).map_err(|_| Message::NotASkip),
    }
}

impl fmt::Display for Skip {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sums => out.write_str("sums"),
            Self::Tags => out.write_str("tags"),
            Self::Notes => out.write_str("notes"),
            Self::Line(line) => write!(out, "{line}"),
        }
    }
}

/// Leaves out the rows that the options name, and lists them in the table's notes.
pub fn apply(table: &mut Table, skips: &[Skip]) {
    for &skip in skips {
        remove(table, skip);
    }
}

/// Leaves out every kind of row that is no data, and adds the options that say so.
pub fn apply_all(mut table: Table) -> Table {
    for skip in [Skip::Tags, Skip::Notes, Skip::Sums] {
        if !table.options.skip.contains(&skip) && remove(&mut table, skip) {
            table.options.skip.push(skip);
        }
    }
    table
}

/// Tells whether there were such rows.
fn remove(table: &mut Table, skip: Skip) -> bool {
    let found = match skip {
        Skip::Tags => table.rows().take_while(|&row| is_tag_row(row)).collect(),
        Skip::Notes => find_notes(table),
        Skip::Sums => find_sums(table),
        Skip::Line(line) => table.rows().filter(|row| row.line() == line).collect(),
    };
    let Some(first) = found.first() else { return false };
    let note = Message::NoteSkipped {
        lines: found.iter().take(MAX_LISTED).map(|row| row.line()).collect(),
        more: found.len().saturating_sub(MAX_LISTED),
        first: quote(first.cells().next().map_or("", |(_, text)| text)),
    };
    let indexes: HashSet<_> = found.iter().map(|row| row.index() as u32).collect();
    table.rows.retain(|index| !indexes.contains(index));
    table.notes.push(note);
    true
}

fn is_tag_row(row: Row<'_>) -> bool {
    let is_tag = |text: &str| {
        text.strip_prefix('#').is_some_and(|tag| tag.starts_with(|c: char| c.is_ascii_lowercase()))
            || text.starts_with(['(', '['])
                && text.ends_with([')', ']'])
                && !text.contains(['"', '{', ','])
            || text.chars().all(|c| matches!(c, '-' | '=' | ':' | '+'))
    };
    row.cells().next().is_some() && row.cells().all(|(_, text)| is_tag(text))
}

/// Rows of one cell at the end, from the first that reads as a remark. An empty line above them is
/// enough, unless the table has such gaps or such rows elsewhere too.
fn find_notes(table: &Table) -> Vec<Row<'_>> {
    let rows: Vec<_> = table.rows().collect();
    let is_single = |row: &&Row<'_>| row.cells().count() == 1 && row.parent().is_none();
    let start = rows.len() - rows.iter().rev().take_while(is_single).count();
    let is_plain = rows[..start].iter().all(|row| !is_single(&row))
        && rows[..start].windows(2).all(|pair| pair[1].line() == pair[0].line() + 1);
    let has_numbered_names = rows[..start].iter().any(|row| {
        row.cells()
            .next()
            .is_some_and(|(_, text)| text.contains(' ') && text.contains(char::is_numeric))
    });
    let starts_notes = |&at: &usize| {
        let text = rows[at].cells().next().map_or("", |(_, text)| text);
        let is_remark = text.contains(": ")
            || text.starts_with(['*', '©', '#'])
            || text.len() > 100
            || text.contains(' ') && text.contains(char::is_numeric) && !has_numbered_names;
        let has_gap = at > 0 && rows[at].line() > rows[at - 1].line() + 1;
        text.starts_with("```") || start > 0 && is_plain && (is_remark || has_gap)
    };
    (start..rows.len()).find(starts_notes).map_or(Vec::new(), |first| rows[first..].to_vec())
}

/// A unit may be called "Total Fitness", so a label is not enough. A sum has two of these: a label
/// that names nothing else, an empty cell where the others have a value, and a number that adds up.
fn find_sums(table: &Table) -> Vec<Row<'_>> {
    let has_only_numbers = |row: Row<'_>| {
        row.cells().all(|(at, text)| row.is_copy(at) || parse_decimal(text).is_some())
    };
    let is_candidate = |row: &Row<'_>| label_of(*row).is_some() || has_only_numbers(*row);
    let (candidates, others): (Vec<_>, Vec<_>) = table.rows().partition(is_candidate);
    if candidates.is_empty() || candidates.len() > others.len() * 2 {
        return Vec::new();
    }
    let (mut filled, mut texts) = (vec![0; table.headers.len()], HashSet::new());
    for (column, text) in others.iter().flat_map(|row| row.cells()) {
        filled[column] += 1;
        texts.insert(text);
    }
    let is_usual = |column: usize| filled[column] * 20 >= others.len() * 19;
    let usual_columns = (0..filled.len()).filter(|&column| is_usual(column)).count();
    let adding_up = find_rows_that_add_up(table, &candidates);
    let last = table.rows().next_back().map(Row::index);
    let labels = candidates.iter().filter(|&&row| label_of(row) == Some("")).count();

    // Among thousands of places, a few are called "Sum".
    let is_regular = labels > 1 && labels * 100 >= others.len();

    let is_sum = |&row: &Row<'_>| {
        let is_short = row.cells().filter(|(column, _)| is_usual(*column)).count() < usual_columns;
        // A row that begins with a number has an id, and ids add up by chance.
        let has_id = row.cells().next().is_some_and(|(_, text)| parse_decimal(text).is_some());
        let adds_up = adding_up.contains(&row.index()) && (is_short || !has_id);
        match label_of(row) {
            None => is_short && adds_up,
            Some("") => {
                is_short
                    || adds_up
                    || is_regular
                    || last == Some(row.index())
                        && row.cells().all(|(_, text)| !text.contains(char::is_numeric))
            }
            Some(rest) if texts.contains(rest) => is_short || adds_up,
            Some(_) => is_short && adds_up,
        }
    };
    candidates.iter().copied().filter(is_sum).collect()
}

fn label_of(row: Row<'_>) -> Option<&str> {
    row.cells().find_map(|(_, text)| strip_sum_word(text))
}

/// What is left of a label such as "Sum Nord" or "Nord total". `None` if it has no word for a sum.
fn strip_sum_word(text: &str) -> Option<&str> {
    let text = text.trim_end_matches([':', '.']);
    let is_gap = |c: char| c.is_whitespace() || matches!(c, ':' | ',' | '-');
    if text.starts_with(|c: char| c.is_ascii_digit()) && !text.contains(' ') {
        return None;
    }
    if !text.is_ascii() && SUM_WORDS.contains(&fold_for_search(text).as_str()) {
        return Some("");
    }
    SUM_WORDS.iter().find_map(|word| {
        let is_word = |part: &str| part.eq_ignore_ascii_case(word);
        let after = text.split_at_checked(word.len()).filter(|(start, rest)| {
            is_word(start) && (rest.is_empty() || rest.starts_with(is_gap))
        });
        let before = (text.split_at_checked(text.len().checked_sub(word.len())?))
            .filter(|(rest, end)| is_word(end) && rest.ends_with(is_gap));
        after
            .map(|(_, rest)| rest)
            .or(before.map(|(rest, _)| rest))
            .map(|rest| rest.trim_matches(is_gap))
    })
}

/// The indexes of the candidates with a number that is the sum of the other rows in its column, from
/// another candidate or an end of the table up to it. A sum may stand below its rows or above them.
fn find_rows_that_add_up(table: &Table, candidates: &[Row<'_>]) -> HashSet<usize> {
    let candidates: HashSet<_> = candidates.iter().map(|row| row.index()).collect();
    let mut found = HashSet::new();
    let mut scan = |rows: &mut dyn Iterator<Item = Row<'_>>| {
        // For each column in hundredths: its running total, and what that was at each candidate.
        let (mut totals, mut starts) = (vec![0i64; table.headers.len()], HashSet::new());
        for row in rows {
            let numbers = row
                .cells()
                .filter_map(|(at, text)| Some((at, (parse_decimal(text)? * 100.0).round() as i64)));
            for (column, number) in numbers.filter(|(_, number)| *number != 0) {
                let start = totals[column].saturating_sub(number);
                if !candidates.contains(&row.index()) {
                    totals[column] = totals[column].saturating_add(number);
                } else {
                    found.extend(
                        (start == 0 || starts.contains(&(column, start))).then_some(row.index()),
                    );
                    starts.insert((column, totals[column]));
                }
            }
        }
    };
    scan(&mut table.rows());
    scan(&mut table.rows().rev());
    found
}
