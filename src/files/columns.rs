//! Decides which column holds which field: by an option, or else by the column's header.

use std::{fmt, str::FromStr};

use serde::Serialize;

use super::{file_problem, table::Table};
use crate::{
    domain::{Problem, text::fold_for_search},
    messages::{Message, Quoted, quote},
};

/// For each field, the other headers that mean it: normalized, with spaces between.
pub type HeaderNames = [(&'static str, &'static str)];

/// The option `column`, as `FIELD=HEADER`. An empty header means that no column holds the field.
#[derive(Clone, PartialEq)]
pub struct ColumnChoice {
    pub field: String,
    pub header: String,
}

impl FromStr for ColumnChoice {
    type Err = Message;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (field, header) = text.split_once('=').ok_or(Message::NotAColumnChoice)?;
        Ok(Self { field: field.trim().into(), header: header.trim().into() })
    }
}

impl fmt::Display for ColumnChoice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}={}", self.field, self.header)
    }
}

impl ColumnChoice {
    /// Spells the field as `header_names` does. `None` if it is not one of those.
    pub fn resolve_field(&self, header_names: &HeaderNames) -> Option<Self> {
        let mut fields = header_names.iter().map(|(field, _)| *field);
        let field =
            fields.find(|field| normalize_header(field) == normalize_header(&self.field))?;
        Some(Self { field: field.into(), header: self.header.clone() })
    }
}

pub fn field_names(header_names: &HeaderNames) -> Vec<&'static str> {
    header_names.iter().map(|(field, _)| *field).collect()
}

/// How one column is read.
#[derive(Clone, Serialize)]
pub struct ColumnMapping {
    pub header: String,
    /// `None` if it is ignored.
    pub field: Option<String>,
    /// From 1, as options give it.
    pub number: usize,
}

pub struct Columns<'a> {
    table: &'a Table,
    /// Field and column. One column may serve several fields.
    assigned: Vec<(String, usize)>,
    /// The fields that an option has named.
    chosen: Vec<String>,
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table, choices: &[ColumnChoice]) -> Result<Self, Problem> {
        let mut columns = Self { table, assigned: Vec::new(), chosen: Vec::new() };
        let normalized: Vec<_> =
            table.headers.iter().map(|header| normalize_header(header)).collect();
        for ColumnChoice { field, header } in choices {
            if columns.is_chosen(field) {
                return Err(file_problem(
                    None,
                    Message::ColumnChosenTwice { field: field.clone() },
                ));
            }
            columns.chosen.push(field.clone());
            if !header.is_empty() {
                columns.assigned.push((field.clone(), columns.find_column(header, &normalized)?));
            }
        }
        Ok(columns)
    }

    /// Assigns each unassigned column the field that `guess` gives for it, unless an option has
    /// named that field.
    pub fn guess(&mut self, guess: impl Fn(usize) -> Option<String>) -> Result<(), Problem> {
        let taken: Vec<_> = self.assigned.iter().map(|(_, column)| *column).collect();
        for column in 0..self.table.headers.len() {
            let field = guess(column).filter(|field| !self.is_chosen(field));
            let Some(field) = field.filter(|_| !taken.contains(&column)) else { continue };
            if let Some(other) = self.column_of(&field) {
                let [first, second] = [other, column].map(|at| quote(&self.table.headers[at]));
                let message = Message::ColumnAmbiguous { first, second, field };
                return Err(file_problem(None, message));
            }
            self.assigned.push((field, column));
        }
        self.table.check_formulas(&self.assigned.iter().map(|(_, at)| *at).collect::<Vec<_>>())
    }

    pub fn column_of(&self, field: &str) -> Option<usize> {
        self.all().find(|(name, _)| *name == field).map(|(_, column)| column)
    }

    pub fn all(&self) -> impl Iterator<Item = (&str, usize)> {
        self.assigned.iter().map(|(field, column)| (field.as_str(), *column))
    }

    pub fn is_chosen(&self, field: &str) -> bool {
        self.chosen.iter().any(|chosen| chosen == field)
    }

    pub fn ignore(&mut self, fields: &[&str]) {
        self.assigned.retain(|(field, _)| !fields.contains(&field.as_str()));
    }

    pub fn mappings(&self) -> Vec<ColumnMapping> {
        let mapping = |(column, header): (usize, &String)| {
            let fields = self.all().filter(|(_, at)| *at == column).map(|(field, _)| field);
            let field =
                Some(fields.collect::<Vec<_>>().join(", ")).filter(|field| !field.is_empty());
            ColumnMapping { header: header.clone(), field, number: column + 1 }
        };
        let all = self.table.headers.iter().enumerate().map(mapping);
        let is_listed = |mapping: &ColumnMapping| {
            let column = mapping.number - 1;
            mapping.field.is_some()
                || !self.table.is_inner(column)
                    && (!mapping.header.is_empty() || self.table.is_used(column))
        };
        all.filter(is_listed).collect()
    }

    pub fn missing_column_problem(&self, field: &str) -> Problem {
        let message = Message::ColumnMissing { field: field.into(), headers: self.headers_found() };
        file_problem(None, message)
    }

    /// Finds a column by its exact header, else by its normalized header, else by its number.
    fn find_column(&self, wanted: &str, normalized: &[String]) -> Result<usize, Problem> {
        let headers = &self.table.headers;
        let mut found: Vec<_> = (0..headers.len()).filter(|&at| headers[at] == wanted).collect();
        if found.is_empty() {
            let wanted = normalize_header(wanted);
            let is_same = |&at: &usize| !headers[at].is_empty() && normalized[at] == wanted;
            found = (0..headers.len()).filter(is_same).collect();
        }
        let number = wanted.parse().ok().filter(|number| (1..=headers.len()).contains(number));
        let message = match (&found[..], number) {
            ([column], _) => return Ok(*column),
            ([], Some(number)) => return Ok(number - 1),
            ([], None) => {
                Message::HeaderNotFound { header: quote(wanted), headers: self.headers_found() }
            }
            _ => Message::HeaderRepeated { header: quote(wanted) },
        };
        Err(file_problem(None, message))
    }

    fn headers_found(&self) -> Vec<Quoted> {
        let headers = self.table.headers.iter().filter(|header| !header.is_empty());
        headers.take(40).map(|header| quote(header)).collect()
    }
}

/// What an option calls a column: its header, or its number if the header would not find it.
pub fn option_name_of(table: &Table, column: usize) -> String {
    let header = &table.headers[column];
    let is_unique = table.headers.iter().filter(|other| *other == header).count() == 1;
    match is_unique
        && !header.is_empty()
        && header.trim() == header
        && !header.contains([',', '\n'])
    {
        true => header.clone(),
        false => (column + 1).to_string(),
    }
}

/// The field that a header is known to mean.
pub fn field_of_header(header_names: &HeaderNames, header: &str) -> Option<&'static str> {
    let header = normalize_header(header);
    let means = |(field, words): &&(&str, &str)| {
        field.bytes().filter(|&byte| byte != b'_').eq(header.bytes())
            || !header.is_empty() && words.split(' ').any(|word| word == header)
    };
    header_names.iter().find(means).map(|(field, _)| *field)
}

/// Letters and digits only, without case or accents.
pub fn normalize_header(header: &str) -> String {
    let start = &header[..header.floor_char_boundary(256)];
    fold_for_search(start).chars().filter(|c| c.is_alphanumeric()).collect()
}
