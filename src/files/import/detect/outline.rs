//! Rows in the order of an outline, with their depth shown by indentation, by a number, or by the
//! column that has their id.

use super::{Guess, Search, score};
use crate::files::{
    columns::option_name_of,
    import::placement::{parse_level, split_indent},
    profile::{Column, EMPTY, Kind, share, share_of, spread},
};

/// More depths than this are no outline.
const MAX_DEPTHS: usize = 9;

pub fn guess(search: &Search<'_>) -> Vec<Guess> {
    let by_numbers =
        || search.columns_for("level").into_iter().flat_map(|column| by_number(search, column));
    match () {
        () if search.given.indent => by_indentation(search),
        () if search.given_column("level").is_some() => by_numbers().collect(),
        () if !search.given.level_ids.is_empty() => {
            Guess::new(search, score::LINKED).with_names(search, &[])
        }
        () => by_indentation(search)
            .into_iter()
            .chain(by_numbers())
            .chain(by_id_columns(search))
            .chain(by_type(search))
            .collect(),
    }
}

fn by_indentation(search: &Search<'_>) -> Vec<Guess> {
    let guess_for = |name: &Column| {
        let indents: Vec<_> =
            search.profile.rows.iter().map(|&row| split_indent(row, name.index).0).collect();
        let steps = Steps::count(&indents)?;
        let score = match share(steps.indented, indents.len()) {
            _ if steps.skips * 4 > indents.len() => return None,
            0.5.. => score::LINKED,
            // A few stray spaces look like this too.
            0.25.. => score::PLAUSIBLE + 0.5 * (steps.depths - 2) as f32,
            _ => return None,
        };
        let mut guess =
            Guess::new(search, score).with("name", name).with("external_id", search.id(&[name]));
        guess.options.indent = true;
        Some(guess)
    };
    let names = search.columns_for("name").into_iter().filter(|name| name.filled_share() >= 0.9);
    names.filter(|name| holds_names(search, name)).filter_map(guess_for).collect()
}

/// Whether a column has names after its marks. The lines of a YAML file are indented too.
fn holds_names(search: &Search<'_>, column: &Column) -> bool {
    let texts: Vec<_> =
        spread(&search.profile.rows, 100).map(|&row| split_indent(row, column.index).1).collect();
    let is_source_code =
        |text: &&str| text.contains(": ") || text.ends_with([':', '{', '}', '[', ']', '>', ';']);
    matches!(Kind::of(&texts), Kind::Name | Kind::Words | Kind::Code)
        && share_of(&texts, is_source_code) < 0.5
}

/// Whether a column's numbers could be the depths of an outline.
pub fn is_outline_column(search: &Search<'_>, column: &Column) -> bool {
    count_steps(search, column).is_some_and(|steps| steps.skips == 0 && steps.returns > 0)
}

fn count_steps(search: &Search<'_>, column: &Column) -> Option<Steps> {
    (column.distinct.len() <= MAX_DEPTHS).then_some(())?;
    let levels = column.values.iter().map(|&value| parse_level(search.profile.text(value)));
    Steps::count(&levels.collect::<Option<Vec<_>>>()?).filter(Steps::is_outline)
}

/// The types of nodes have an order too, and a type may be left out.
fn by_type(search: &Search<'_>) -> Vec<Guess> {
    let is_types = |column: &&Column| {
        search.known_field(column) == Some("node_type") && count_steps(search, column).is_some()
    };
    let guess = |column| {
        Guess::new(search, score::DOUBTFUL + score::MARGIN)
            .with("level", column)
            .with_names_and_ids(search, &[column])
    };
    search.profile.columns.iter().filter(is_types).flat_map(guess).collect()
}

fn by_number(search: &Search<'_>, column: &Column) -> Vec<Guess> {
    let steps = count_steps(search, column).filter(|steps| steps.skips == 0);
    let Some(steps) = steps.filter(|_| !column.hints.attribute && !column.hints.id) else {
        return Vec::new();
    };
    let score = match column.hints.depth {
        true => score::LINKED - score::MARGIN,
        false if column.kind != Kind::Integer || column.is_unique() => return Vec::new(),
        false => {
            score::DOUBTFUL
                + steps.evidence(search.row_count()).min(score::GROUPED - score::DOUBTFUL)
        }
    };
    Guess::new(search, score).with("level", column).with_names_and_ids(search, &[column])
}

/// A staircase of codes: each row has its id in the column of its level, and its name in another.
fn by_id_columns(search: &Search<'_>) -> Vec<Guess> {
    let is_step = |column: &&Column| {
        column.kind.is_code() && column.filled_share() < 0.95 && !column.hints.attribute
    };
    let mut columns: Vec<_> = search.free.iter().copied().filter(is_step).collect();
    columns.sort_by_cached_key(|column| column.values.iter().position(|&value| value != EMPTY));
    // A column of figures has values in rows that an earlier column has too.
    let mut depths = vec![None; search.row_count()];
    let mut steps = Vec::new();
    for column in columns {
        let rows = || (0..column.values.len()).filter(|&row| column.values[row] != EMPTY);
        if rows().all(|row| depths[row].is_none()) {
            rows().for_each(|row| depths[row] = Some(steps.len()));
            steps.push(column);
        }
    }
    let depths: Vec<_> = depths.into_iter().flatten().collect();
    let fits = Steps::count(&depths).is_some_and(|found| found.skips == 0 && found.is_outline());
    if !fits || share(depths.len(), search.row_count()) < 0.9 {
        return Vec::new();
    }
    let mut guess = Guess::new(search, score::GROUPED);
    guess.options.level_ids =
        steps.iter().map(|column| option_name_of(search.profile.table, column.index)).collect();
    guess.with_names(search, &steps)
}

/// How the depth changes from row to row.
#[derive(Default)]
struct Steps {
    depths: usize,
    /// The rows below the top depth, and those above the lowest.
    indented: usize,
    inner_rows: usize,
    /// Steps up.
    returns: usize,
    /// Steps down by more than one depth, and the rows after which one was possible.
    skips: usize,
    chances_to_skip: usize,
    /// The rows at the top depth that have none below them.
    lone_tops: usize,
}

impl Steps {
    /// A table that is sorted by level has no way back up, and does not say which row is whose parent.
    fn is_outline(&self) -> bool {
        self.returns > 0 || self.inner_rows < self.depths
    }

    /// What speaks against chance: levels that could have been skipped and were not, and top rows that
    /// all have others below them.
    fn evidence(&self, rows: usize) -> f32 {
        let tops = rows - self.indented;
        let by_tops =
            if tops == 1 { 0.6 * (rows as f32).log2() - 1.0 } else { 0.4 * (tops - 1) as f32 };
        0.5 * self.chances_to_skip as f32 + if self.lone_tops == 0 { by_tops.max(0.0) } else { 0.0 }
    }

    /// `None` unless there are a few depths, and the first row has the top one.
    fn count(indents: &[usize]) -> Option<Self> {
        let mut depths = indents.to_vec();
        depths.sort_unstable();
        depths.dedup();
        if !(2..=MAX_DEPTHS).contains(&depths.len()) || indents.first() != depths.first() {
            return None;
        }
        let (mut steps, mut previous) = (Self { depths: depths.len(), ..Self::default() }, 0);
        for (row, depth) in
            indents.iter().map(|indent| depths.partition_point(|other| other < indent)).enumerate()
        {
            steps.indented += usize::from(depth > 0);
            steps.inner_rows += usize::from(depth + 1 < depths.len());
            steps.returns += usize::from(depth < previous);
            steps.skips += usize::from(depth > previous + 1);
            steps.chances_to_skip += usize::from(depth + 2 < depths.len());
            steps.lone_tops += usize::from(row > 0 && depth == 0 && previous == 0);
            previous = depth;
        }
        Some(steps)
    }
}
