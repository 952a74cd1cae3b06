//! Reads where in the tree each row belongs, as its file's shape says.

use std::collections::HashSet;

use super::{
    layout::Layout,
    ldap,
    shape::{DepthSource, Level, PARENT_FIELDS, PathSyntax, Shape},
};
use crate::{
    domain::{Problem, rules, text},
    files::{number::without_decimal_zero, table::Row},
    messages::{Message, quote},
};

/// A path with more parts is refused as malformed. A shorter one may still break the depth limit.
/// This bounds the work for one row, which grows with the square of its parts.
const MAX_PARTS: usize = 16;
/// In the option `no-parent`, it stands for a row's own id.
pub const OWN_ID: &str = "self";

/// How a row gives its node's parent.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Placement<'a> {
    Top,
    /// The cells `parent_node_id` and `parent_external_id`. One of them may be empty.
    ParentCells(&'a str, &'a str),
    ParentName(String),
    /// Below the row with this index, which has been read before.
    Below(usize),
    /// From the top down, ending with the node's own step.
    Path(Vec<Step<'a>>),
}

/// One node on a path.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Step<'a> {
    /// Its name, or its part of a path of ids.
    pub text: String,
    /// Its external id, if its level has a column for that.
    pub id: Option<&'a str>,
}

/// Takes the rows in their order, since a row's place may depend on those above it.
pub struct Placer<'a> {
    layout: &'a Layout<'a>,
    previous_parent: Placement<'a>,
    previous_levels: Vec<Option<Step<'a>>>,
    /// The rows that a later one may be indented under: their indentation and index.
    open_rows: Vec<(usize, usize)>,
    /// Every row's external id, if parents are found by prefix.
    codes: HashSet<&'a str>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}

impl<'a> Placer<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let codes = match (&layout.shape, layout.columns.column_of("external_id")) {
            (Shape::Prefixes(_), Some(column)) => {
                layout.table.rows().map(|row| row.get(column)).collect()
            }
            _ => HashSet::new(),
        };
        let (previous_levels, open_rows, errors, warnings) = Default::default();
        Self {
            layout,
            previous_parent: Placement::Top,
            previous_levels,
            open_rows,
            codes,
            errors,
            warnings,
        }
    }

    /// `name` is that of the row's name column.
    pub fn place(&mut self, row: Row<'a>, name: &str) -> Placement<'a> {
        let layout = self.layout;
        match &layout.shape {
            Shape::Flat => Placement::Top,
            Shape::Nested => row.parent().map_or(Placement::Top, Placement::Below),
            Shape::Parents => self.read_parent(row, name),
            Shape::PathOfIds(separator) => Placement::Path(self.split_path(row, "path", separator)),
            Shape::PathOfNames(syntax) => Placement::Path(self.read_path(row, "path", syntax)),
            Shape::ParentPath(syntax) => {
                let is_top = self.cell(row, "parent_path").trim_matches(['/', '\\']).is_empty();
                let mut steps =
                    if is_top { Vec::new() } else { self.read_path(row, "parent_path", syntax) };
                steps.push(Step { text: name.into(), id: None });
                Placement::Path(steps)
            }
            Shape::Levels(levels) => Placement::Path(self.read_levels(row, levels)),
            Shape::Prefixes(lengths) => {
                find_prefix_parent(self.cell(row, "external_id"), lengths, &self.codes)
                    .map_or(Placement::Top, |parent| Placement::ParentCells("", parent))
            }
            Shape::Outline(source) => self.read_outline(row, source),
        }
    }

    fn cell(&self, row: Row<'a>, field: &str) -> &'a str {
        self.layout.columns.column_of(field).map_or("", |column| row.get(column))
    }

    fn read_parent(&mut self, row: Row<'a>, name: &str) -> Placement<'a> {
        let options = self.layout.options;
        let cells = PARENT_FIELDS.map(|field| self.cell(row, field));
        if cells == [""; 3] && options.fill_down {
            return self.previous_parent.clone();
        }
        let own_ids = [self.cell(row, "id"), self.cell(row, "external_id")];
        let is_own = |cell: &str| {
            own_ids.contains(&cell)
                || own_ids.contains(&without_decimal_zero(cell))
                || (own_ids == [""; 2] || cell == cells[2]) && cell == name
        };
        let means_none = |cell: &str| {
            options.no_parent.iter().any(|marker| {
                marker.eq_ignore_ascii_case(cell)
                    || marker == without_decimal_zero(cell)
                    || marker == OWN_ID && is_own(cell)
            })
        };
        self.previous_parent = match cells.map(|cell| if means_none(cell) { "" } else { cell }) {
            ["", "", ""] => Placement::Top,
            ["", "", name] => Placement::ParentName(self.layout.clean_name(name)),
            [id, external_id, _] => Placement::ParentCells(id, external_id),
        };
        self.previous_parent.clone()
    }

    fn read_path(&mut self, row: Row<'a>, field: &str, syntax: &PathSyntax) -> Vec<Step<'a>> {
        let path = self.cell(row, field);
        match syntax {
            PathSyntax::Separator(separator) => self.split_path(row, field, separator),
            PathSyntax::Ldap => {
                let names = ldap::parse_names(path).filter(|names| names.len() <= MAX_PARTS);
                let names = names.unwrap_or_else(|| {
                    let message = Message::NotADistinguishedName { text: quote(path) };
                    self.errors.push(Problem::invalid("path", message).with_line(row.line()));
                    vec![path.into()]
                });
                names
                    .iter()
                    .map(|name| Step { text: self.layout.clean_name(name), id: None })
                    .collect()
            }
        }
    }

    fn split_path(&mut self, row: Row<'a>, field: &str, separator: &str) -> Vec<Step<'a>> {
        let path = self.cell(row, field);
        let step = |part| Step { text: self.layout.clean_name(part), id: None };
        let mut steps: Vec<_> =
            trim_path(path, separator).split(separator).take(MAX_PARTS + 1).map(step).collect();
        if steps.len() > MAX_PARTS || steps.iter().any(|step| step.text.is_empty()) {
            let message = Message::PathInvalid { path: quote(path), separator: quote(separator) };
            self.errors.push(Problem::invalid("path", message).with_line(row.line()));
            steps.retain(|step| !step.text.is_empty());
        }
        steps
    }

    /// An empty level above a filled one is skipped with a warning, unless it is filled down. Levels
    /// past [`MAX_PARTS`] are left out, since the row breaks the depth limit anyway.
    fn read_levels(&mut self, row: Row<'a>, levels: &[Level]) -> Vec<Step<'a>> {
        let step = |level: &Level| {
            let name = Some(row.get(level.name)).filter(|name| !name.is_empty())?;
            let id = level.id.map(|column| row.get(column)).filter(|id| !id.is_empty());
            Some(Step { text: self.layout.clean_name(name), id })
        };
        let mut steps: Vec<_> = levels.iter().map(step).collect();
        steps.truncate(steps.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        if self.layout.options.fill_down && !steps.is_empty() {
            for (step, above) in steps.iter_mut().zip(&self.previous_levels) {
                match step {
                    None => step.clone_from(above),
                    // What stood below another node is not filled in below this one.
                    Some(_) if step != above => break,
                    Some(_) => {}
                }
            }
            self.previous_levels.clone_from(&steps);
        }
        if let (Some(gap), Some(Some(own))) = (steps.iter().position(Option::is_none), steps.last())
        {
            let message = Message::LevelEmpty { level: gap + 1, name: quote(&own.text) };
            self.warnings.push(Problem::invalid("levels", message).with_line(row.line()));
        }
        steps.into_iter().flatten().take(MAX_PARTS).collect()
    }

    fn read_outline(&mut self, row: Row<'a>, source: &DepthSource) -> Placement<'a> {
        let indent = match *source {
            DepthSource::Indent(column) => Ok(split_indent(row, column).0),
            DepthSource::Number(column) => parse_level(row.get(column))
                .ok_or_else(|| Message::NotAnInteger { text: quote(row.get(column)) }),
            DepthSource::Ids(ref columns) => {
                last_filled(row, columns).ok_or(Message::LevelIdMissing)
            }
        };
        let indent = indent.unwrap_or_else(|message| {
            self.errors.push(Problem::invalid("level", message).with_line(row.line()));
            usize::MAX
        });
        self.open_rows.truncate(self.open_rows.partition_point(|(other, _)| *other < indent));
        let parent =
            self.open_rows.last().map_or(Placement::Top, |(_, index)| Placement::Below(*index));
        self.open_rows.push((indent, row.index()));
        parent
    }
}

impl Layout<'_> {
    /// A name as it is stored.
    pub fn clean_name(&self, name: &str) -> String {
        match self.options.join_lines && name.contains(char::is_control) {
            true => text::clean(&name.split_whitespace().collect::<Vec<_>>().join(" ")),
            false => text::clean(name),
        }
    }
}

/// A path without a separator at either end.
pub fn trim_path<'a>(path: &'a str, separator: &str) -> &'a str {
    let inner = path.strip_prefix(separator).unwrap_or(path);
    inner.strip_suffix(separator).unwrap_or(inner)
}

/// The external id that a path gives: its last part if the separator is `/`, and otherwise the
/// whole path, as for the code `11.01`.
pub fn id_of_path(steps: &[Step<'_>], separator: &str) -> Option<String> {
    let last = steps.last()?;
    Some(if separator == "/" { last.text.clone() } else { join_path(steps, separator) })
}

pub fn join_path(steps: &[Step<'_>], separator: &str) -> String {
    steps.iter().map(|step| step.text.as_str()).collect::<Vec<_>>().join(separator)
}

/// How far a cell is indented by spaces, dashes, dots or the lines of a drawn tree, and the rest.
pub fn split_indent(row: Row<'_>, column: usize) -> (usize, &str) {
    let text = row.get(column);
    let rest =
        text.trim_start_matches(|c: char| c.is_whitespace() || "-–—.…*>•·|+`_│├└─".contains(c));
    // Marks such as those of `**Nord**` belong to the name.
    let marks = text[..text.len() - rest.len()].trim_end_matches(['*', '_', '+', '`']);
    (row.indent(column) + marks.chars().count(), &text[marks.len()..])
}

/// The place among `columns` of the last that the row fills in.
pub fn last_filled(row: Row<'_>, columns: &[usize]) -> Option<usize> {
    columns.iter().rposition(|&column| !row.get(column).is_empty())
}

/// Reads `2`, `Level 2`, and a node type as its place among the types.
pub fn parse_level(text: &str) -> Option<usize> {
    let number = text.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ').parse().ok();
    number.or_else(|| Some(rules::node_type_valid_enum(text).ok()? as usize))
}

/// The nearest of the `codes` that begins like this one, as it is or padded with zeros: `11` or
/// `1100` for `1101`. If there is none, the longest beginning, which the stored tree may have.
pub fn find_prefix_parent<'a>(
    code: &'a str,
    lengths: &[usize],
    codes: &HashSet<&'a str>,
) -> Option<&'a str> {
    let mut unlisted = None;
    for &length in lengths {
        let Some((start, rest)) =
            code.split_at_checked(length).filter(|(_, rest)| !rest.is_empty())
        else {
            continue;
        };
        let padded = pad_with_zeros(start, rest);
        let as_padded = || codes.get(padded.as_str()).filter(|parent| **parent != code);
        if let Some(parent) = codes.get(start).or_else(as_padded) {
            return Some(parent);
        }
        unlisted = unlisted.or((padded != code).then_some(start));
    }
    unlisted
}

pub fn pad_with_zeros(start: &str, rest: &str) -> String {
    start.chars().chain(rest.chars().map(|c| if c.is_alphanumeric() { '0' } else { c })).collect()
}
