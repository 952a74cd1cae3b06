//! The ways in which a file can say where its nodes stand, and the options that ask for each.

use super::{
    ReadingOptions,
    layout::{chosen_level_ids, chosen_levels},
};
use crate::{
    domain::Problem,
    files::{columns::Columns, file_problem, table::Table},
    messages::Message,
};

pub const PARENT_FIELDS: [&str; 3] = ["parent_node_id", "parent_external_id", "parent_name"];

pub enum Shape {
    /// No column gives a node's parent.
    Flat,
    Parents,
    Nested,
    /// With its separator.
    PathOfIds(String),
    PathOfNames(PathSyntax),
    /// The names above the node, beside a column for its own.
    ParentPath(PathSyntax),
    /// From the top down.
    Levels(Vec<Level>),
    /// The lengths that a parent's id may have, the longest first.
    Prefixes(Vec<usize>),
    /// A row's parent is the nearest one above it that is less deep.
    Outline(DepthSource),
}

pub enum DepthSource {
    /// The indentation in this column.
    Indent(usize),
    /// The number in this column.
    Number(usize),
    /// Which of these columns has the row's id.
    Ids(Vec<usize>),
}

pub enum PathSyntax {
    Separator(String),
    Ldap,
}

/// The columns of one level.
pub struct Level {
    pub name: usize,
    pub id: Option<usize>,
}

/// A group of shapes that an option asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Parents,
    Path,
    Levels,
    Prefixes,
    Outline,
}

/// What the options ask for. Only one is allowed.
pub fn asked_families(options: &ReadingOptions) -> Vec<Family> {
    let has = |field| options.names_column_for(field);
    let has_syntax = options.path_separator.is_some() || options.ldap;
    let all = [
        (Family::Parents, PARENT_FIELDS.into_iter().any(has)),
        (Family::Path, has("path") || has("parent_path") || has_syntax),
        (Family::Levels, !options.levels.is_empty()),
        (Family::Prefixes, !options.prefix_lengths.is_empty()),
        (
            Family::Outline,
            options.indent
                || has("level")
                || options.levels.is_empty() && !options.level_ids.is_empty(),
        ),
    ];
    all.into_iter().filter_map(|(family, is_asked)| is_asked.then_some(family)).collect()
}

impl Shape {
    /// The shape that the options ask for, or else the first that fits the columns.
    pub fn choose(
        table: &Table,
        columns: &Columns<'_>,
        options: &ReadingOptions,
    ) -> Result<Self, Problem> {
        let has = |field: &str| columns.column_of(field).is_some();
        let family = match asked_families(options)[..] {
            [family] => family,
            [] if table.is_nested() => return Ok(Self::Nested),
            [] if PARENT_FIELDS.into_iter().any(has) => Family::Parents,
            [] if has("path") => Family::Path,
            [] => return Ok(Self::Flat),
            _ => return Err(file_problem(None, Message::TwoShapes)),
        };
        let separator = options.path_separator.clone().unwrap_or("/".into());
        let syntax =
            if options.ldap { PathSyntax::Ldap } else { PathSyntax::Separator(separator.clone()) };
        Ok(match family {
            Family::Parents if table.is_nested() => Self::Nested,
            Family::Parents => Self::Parents,
            Family::Path if has("parent_path") => Self::ParentPath(syntax),
            Family::Path if !has("path") => return Err(columns.missing_column_problem("path")),
            Family::Path if has("name") && !options.ldap => Self::PathOfIds(separator),
            Family::Path => Self::PathOfNames(syntax),
            Family::Levels => Self::Levels(chosen_levels(columns, options)),
            Family::Prefixes if !has("external_id") => {
                return Err(columns.missing_column_problem("external_id"));
            }
            Family::Prefixes => {
                let mut lengths = options.prefix_lengths.clone();
                lengths.sort_unstable_by(|one, other| other.cmp(one));
                lengths.dedup();
                Self::Prefixes(lengths)
            }
            Family::Outline => {
                Self::Outline(match (columns.column_of("level"), columns.column_of("name")) {
                    (Some(column), _) => DepthSource::Number(column),
                    (None, Some(name)) if options.indent => DepthSource::Indent(name),
                    (None, _) => DepthSource::Ids(chosen_level_ids(columns, options)),
                })
            }
        })
    }

    /// The fields that belong to other shapes.
    pub fn unused_fields(&self) -> Vec<&'static str> {
        let parents = PARENT_FIELDS.into_iter().filter(|_| !matches!(self, Self::Parents));
        let path = (!matches!(self, Self::PathOfIds(_) | Self::PathOfNames(_))).then_some("path");
        parents.chain(path).chain(self.gives_names().then_some("name")).collect()
    }

    /// Whether the names come from the path or the levels, and not from a column of their own.
    pub fn gives_names(&self) -> bool {
        matches!(self, Self::Levels(_) | Self::PathOfNames(_))
    }

    pub fn description(&self) -> Message {
        match self {
            Self::Flat => Message::NoteFlat,
            Self::Parents => Message::NoteParents,
            Self::Nested => Message::NoteNested,
            Self::PathOfIds(_) => Message::NotePathOfIds,
            Self::PathOfNames(_) | Self::ParentPath(_) => Message::NotePathOfNames,
            Self::Levels(_) => Message::NoteLevels,
            Self::Prefixes(_) => Message::NotePrefixes,
            Self::Outline(_) => Message::NoteOutline,
        }
    }
}
