//! A guess about a table, and the fewest options that say it.

use super::{score, search::Search};
use crate::files::{
    columns::{ColumnChoice, option_name_of},
    import::{
        ReadingOptions,
        layout::Layout,
        shape::{PARENT_FIELDS, Shape, asked_families},
    },
    profile::{Column, Kind},
};

/// A guess decides each of these, so that no header can claim one against it.
const DECIDED_FIELDS: [&str; 5] =
    ["external_id", "name", "path", PARENT_FIELDS[0], PARENT_FIELDS[1]];

#[derive(Clone)]
pub struct Guess {
    pub score: f32,
    /// The given options, and those of the shape apart from `column`.
    pub options: ReadingOptions,
    /// Field and column. `None` if they are left to the headers.
    fields: Option<Vec<(&'static str, usize)>>,
}

impl Guess {
    pub fn new(search: &Search<'_>, score: f32) -> Self {
        Self { score, options: search.given.clone(), fields: Some(Vec::new()) }
    }

    pub fn with<'a>(mut self, field: &'static str, column: impl Into<Option<&'a Column>>) -> Self {
        self.fields
            .get_or_insert_default()
            .extend(column.into().map(|column| (field, column.index)));
        self
    }

    /// This guess with each column that may hold the names, and with the ids that are left.
    pub fn with_names_and_ids(self, search: &Search<'_>, except: &[&Column]) -> Vec<Self> {
        let with_name = |(name, behind): (&Column, f32)| {
            let id = search.id(&[except, &[name]].concat());
            Self { score: self.score - behind, ..self.clone() }
                .with("name", name)
                .with("external_id", id)
        };
        search.names(except).into_iter().map(with_name).collect()
    }

    /// This guess with each column that may hold the names.
    pub fn with_names(self, search: &Search<'_>, except: &[&Column]) -> Vec<Self> {
        let with_name =
            |(name, behind)| Self { score: self.score - behind, ..self.clone() }.with("name", name);
        search.names(except).into_iter().map(with_name).collect()
    }

    pub fn into_options(self, search: &Search<'_>) -> ReadingOptions {
        let (table, mut options) = (search.profile.table, self.options);
        let mut choices: Vec<_> = misleading_fields(search).map(|field| (field, None)).collect();
        if let Some(fields) = &self.fields {
            choices.extend(fields.iter().map(|&(field, column)| (field, Some(column))));
            let is_unused = |field: &&str| fields.iter().all(|(used, _)| used != field);
            choices.extend(DECIDED_FIELDS.into_iter().filter(is_unused).map(|field| (field, None)));
            // A column that an option names is no longer read by its header.
            for column in fields.iter().filter_map(|(_, column)| search.profile.column(*column)) {
                let kept = ["bufdir_unit_id", "node_type"]
                    .into_iter()
                    .find(|field| search.known_field(column) == Some(field));
                choices.extend(kept.map(|field| (field, Some(column.index))));
            }
        }
        for (field, column) in
            choices.into_iter().filter(|(field, _)| !search.chosen.is_chosen(field))
        {
            let header = column.map(|column| option_name_of(table, column)).unwrap_or_default();
            options.columns.push(ColumnChoice { field: field.into(), header });
        }
        drop_needless_choices(search, &mut options);
        options.join_lines |= has_line_breaks_in_names(search, &options);
        options
    }
}

/// The reading that the options and headers give by themselves, unless that is a plain list.
pub fn by_headers(search: &Search<'_>) -> Option<Guess> {
    let shape = Layout::assign(search.profile.table, search.given).ok()?.shape;
    let score = match shape {
        _ if !asked_families(search.given).is_empty() => score::ENOUGH,
        Shape::Parents => score::PLAUSIBLE,
        _ => return None,
    };
    Some(Guess { fields: None, ..Guess::new(search, score) })
}

/// The fields whose known header stands over something else, such as a `depth` that counts from 1.
fn misleading_fields<'a>(search: &'a Search<'_>) -> impl Iterator<Item = &'static str> + 'a {
    let is_misleading = |field: &&str| {
        let mut columns = search
            .profile
            .columns
            .iter()
            .filter(|column| search.known_field(column) == Some(field));
        columns.any(|column| match *field {
            "depth" => {
                column.kind != Kind::Integer
                    || search.profile.texts(column).all(|depth| depth != "0")
            }
            "sort_order" => !column.kind.is_number() && column.kind != Kind::Other,
            _ => {
                column.kind == Kind::Other
                    && search.profile.sample(column).all(|text| text.starts_with('{'))
            }
        })
    };
    ["depth", "sort_order", "display_name"].into_iter().filter(is_misleading)
}

/// Removes each added `column` that the headers would give anyway.
fn drop_needless_choices(search: &Search<'_>, options: &mut ReadingOptions) {
    let assigned = |options: &ReadingOptions| {
        let layout = Layout::assign(search.profile.table, options).ok()?;
        let mut fields: Vec<_> =
            layout.columns.all().map(|(field, column)| (field.to_owned(), column)).collect();
        fields.sort();
        Some(fields)
    };
    let wanted = assigned(options);
    for at in (search.given.columns.len()..options.columns.len()).rev() {
        let choice = options.columns.remove(at);
        if assigned(options) != wanted {
            options.columns.insert(at, choice);
        }
    }
}

/// A stray quote also puts line breaks in a cell, but then whole rows follow them.
fn has_line_breaks_in_names(search: &Search<'_>, options: &ReadingOptions) -> bool {
    let table = search.profile.table;
    let Ok(layout) = Layout::assign(table, options) else { return false };
    let is_name = |field: &str| {
        field.contains("name") || field.contains("path") || field.starts_with("level ")
    };
    let columns = layout.columns.all().filter(|(field, _)| is_name(field));
    let texts = columns
        .filter_map(|(_, column)| search.profile.column(column))
        .flat_map(|column| search.profile.texts(column));
    let broken: Vec<_> = texts.filter_map(|text| text.split_once(['\n', '\r', '\t'])).collect();
    let holds_rows = |(_, rest): &(&str, &str)| {
        table.delimiter.is_some_and(|delimiter| rest.contains(char::from(delimiter)))
    };
    !broken.is_empty() && !broken.iter().any(holds_rows)
}
