//! Texts that stand for an empty cell, such as `NULL` or a ditto mark.

use super::{Grid, Result, Table};

const USUAL: [&str; 13] =
    ["NULL", "null", "\\N", "NaN", "N/A", "n/a", "-", "–", "—", "〃", "\"", "-\"-", "-«-"];

/// The usual placeholders that the table has in a column of words, where they would become names.
pub fn find(table: &Table) -> Vec<String> {
    let (mut has_words, mut found) = (vec![false; table.headers.len()], Vec::new());
    for (column, text) in table.rows().flat_map(|row| row.cells()) {
        match USUAL.iter().position(|usual| *usual == text) {
            Some(at) if !found.contains(&(column, at)) && found.len() < 1_000 => {
                found.push((column, at))
            }
            Some(_) => {}
            None => has_words[column] = has_words[column] || text.starts_with(char::is_alphabetic),
        }
    }
    let is_used = |at: usize| found.iter().any(|&(column, other)| other == at && has_words[column]);
    (0..USUAL.len()).filter(|&at| is_used(at)).map(|at| USUAL[at].into()).collect()
}

/// Empties the cells that hold one of these texts, and leaves out the rows that had nothing else.
pub fn remove(table: &mut Table, texts: &[String]) -> Result<()> {
    if texts.is_empty() {
        return Ok(());
    }
    let mut grid = Grid::new(usize::MAX);
    grid.failed_formulas = table
        .grid
        .failed_formulas
        .iter()
        .filter(|(.., error)| !texts.contains(error))
        .cloned()
        .collect();
    for row in table.grid.rows() {
        grid.start_row(row.line(), row.parent())?;
        let mut kept = row.whole_cells().filter(|cell| texts.iter().all(|text| text != cell.text));
        kept.try_for_each(|cell| grid.push(cell))?;
    }
    table.rows.retain(|&index| grid.row(index as usize).cells().next().is_some());
    table.grid = grid.into();
    Ok(())
}
