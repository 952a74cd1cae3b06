//! Warns of rows that are the sum of other rows, whatever they are called.

use super::layout::Layout;
use crate::{
    domain::{Problem, import::DesiredTree},
    files::{file_problem, number::parse_decimal},
    messages::{Message, quote},
};

/// How many ignored columns of numbers are checked.
const MAX_COLUMNS: usize = 4;
/// Smaller numbers add up by chance.
const LEAST_SUM: f64 = 10.0;

/// A unit may well have the sum of the units below it. A row with nothing below it is suspect if it
/// has the sum of its siblings, or that of the rows below the sibling before it.
pub fn find(layout: &Layout<'_>, tree: &DesiredTree) -> Vec<Problem> {
    let table = layout.table;
    let is_ignored = |column: usize| layout.columns.all().all(|(_, used)| used != column);
    let has_numbers =
        |column: usize| table.rows().take(20).any(|row| parse_decimal(row.get(column)).is_some());
    let columns =
        (0..table.headers.len()).filter(|&column| is_ignored(column) && has_numbers(column));
    let found =
        columns.take(MAX_COLUMNS).map(|column| (column, find_in_column(layout, tree, column)));
    let Some((column, entries)) = found.max_by_key(|(_, entries)| entries.len()) else {
        return Vec::new();
    };
    let warning = |index: usize| {
        let (entry, header) = (&tree.entries[index], quote(&table.headers[column]));
        let line = entry.line.unwrap_or_default();
        file_problem(line, Message::RowMayBeSum { name: quote(entry.name()), header, line })
    };
    entries.into_iter().map(warning).collect()
}

#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    rows: usize,
}

fn find_in_column(layout: &Layout<'_>, tree: &DesiredTree, column: usize) -> Vec<usize> {
    let entries = &tree.entries;
    // The top entries count as the children of one more.
    let parent_of = |index: usize| entries[index].parent.entry().unwrap_or(entries.len());
    let (mut sums, mut children) =
        (vec![Sum::default(); entries.len() + 1], vec![Vec::new(); entries.len() + 1]);
    (0..entries.len()).for_each(|index| children[parent_of(index)].push(index));
    for index in tree.parents_first().into_iter().rev() {
        let cell = entries[index].line.and_then(|line| layout.table.cell(line, column));
        if let Some(value) = cell.and_then(parse_decimal).filter(|_| children[index].is_empty()) {
            sums[index] = Sum { value, rows: 1 };
        }
        let (own, above) = (sums[index], &mut sums[parent_of(index)]);
        *above = Sum { value: above.value + own.value, rows: above.rows + own.rows };
    }
    let (mut found, mut groups) = (Vec::new(), 0);
    for (parent, siblings) in children.iter_mut().enumerate() {
        siblings.sort_by_key(|&index| entries[index].line);
        groups += usize::from(siblings.len() > 2);
        for (at, &index) in siblings.iter().enumerate().filter(|(_, index)| sums[**index].rows == 1)
        {
            let own = sums[index].value;
            let others =
                Sum { value: sums[parent].value - own, rows: sums[parent].rows.saturating_sub(1) };
            let is_at_an_end = at == 0 || at + 1 == siblings.len();
            let candidates = [
                is_at_an_end.then_some(others),
                at.checked_sub(1).map(|before| sums[siblings[before]]),
            ];
            let adds_up =
                |sum: Sum| sum.rows > 1 && own >= LEAST_SUM && (sum.value - own).abs() < 0.005;
            found.extend(
                (!entries[index].has_id() && candidates.into_iter().flatten().any(adds_up))
                    .then_some(index),
            );
        }
    }
    // Among hundreds of groups, a few add up by chance.
    if found.len() * 20 < groups {
        found.retain(|&index| entries[index].parent.entry() == tree.added_root);
    }
    found
}
