//! Reads one row: the node's values, and where in the tree it belongs.

use std::sync::Arc;

use super::{
    layout::Layout,
    placement::{Placement, Placer, id_of_path, last_filled, split_indent},
    shape::{DepthSource, PathSyntax, Shape},
    words::Words,
};
use crate::{
    domain::{
        Json, NodeId, Patch, Problem,
        import::{DesiredNode, Parent},
    },
    files::{
        node_columns::{ok_or_report, parse_integer, read_affiliation, read_values},
        table::Row,
    },
    messages::{Message, quote},
};

pub struct RowReader<'a> {
    layout: &'a Layout<'a>,
    placer: Placer<'a>,
    words: Words,
    metadata_keys: Vec<(Arc<str>, usize)>,
    metadata_pieces: Vec<usize>,
    errors: Vec<Problem>,
}

impl<'a> RowReader<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let all = || layout.columns.all();
        let key =
            |(field, column): (&str, _)| Some((field.strip_prefix("metadata.")?.into(), column));
        let pieces = all().filter(|(field, _)| field.starts_with("metadata+")).map(|(_, at)| at);
        Self {
            layout,
            placer: Placer::new(layout),
            words: Words::new(&layout.options.words),
            metadata_keys: all().filter_map(key).collect(),
            metadata_pieces: layout
                .columns
                .column_of("metadata")
                .into_iter()
                .chain(pieces)
                .collect(),
            errors: Vec::new(),
        }
    }

    /// A value that cannot be parsed is reported and left out. The row still gives an entry, so
    /// that its children do not also fail. Only the row of an LDAP domain gives none.
    pub fn read(&mut self, row: Row<'a>) -> Option<(DesiredNode, Placement<'a>)> {
        let layout = self.layout;
        let cell = |field: &str| layout.columns.column_of(field).map(|column| row.get(column));
        let filled = |field| cell(field).filter(|text| !text.is_empty());
        let (line, mut errors) = (row.line(), Vec::new());
        let mut values = self.read_values(row, &mut errors);
        let placement = self.placer.place(row, values.name.as_deref().unwrap_or_default());
        match (&layout.shape, &placement) {
            (Shape::PathOfNames(PathSyntax::Ldap), Placement::Path(steps)) if steps.is_empty() => {
                let warning = Problem::invalid("path", Message::DomainLeftOut).with_line(line);
                self.placer.warnings.push(warning);
                return None;
            }
            (Shape::PathOfIds(separator), Placement::Path(steps))
                if cell("external_id").or(cell("id")).is_none() =>
            {
                values.external_id = Some(id_of_path(steps, separator));
            }
            (Shape::Outline(DepthSource::Ids(columns)), _) if cell("external_id").is_none() => {
                values.external_id =
                    Some(last_filled(row, columns).map(|at| row.get(columns[at]).into()));
            }
            (shape, Placement::Path(steps)) if shape.gives_names() => {
                values.name = Some(steps.last().map(|own| own.text.clone()).unwrap_or_default());
                if let Some(id) = steps.last().and_then(|own| own.id) {
                    values.external_id = Some(Some(id.into()));
                }
            }
            _ => {}
        }
        let key = |(key, column): &(Arc<str>, usize)| (key.clone(), row.get(*column).into());
        let entry = DesiredNode {
            line: Some(line),
            id: ok_or_report(filled("id").map(parse_id), &mut errors),
            parent: Parent::None,
            values,
            affiliation: read_affiliation(cell),
            metadata_keys: self.metadata_keys.iter().map(key).collect(),
            depth: ok_or_report(
                filled("depth").map(|text| parse_integer("depth", text)),
                &mut errors,
            ),
        };
        self.errors.extend(errors.into_iter().map(|problem| problem.with_line(line)));
        Some((entry, placement))
    }

    /// The errors and the warnings of all the rows.
    pub fn into_problems(self) -> (Vec<Problem>, Vec<Problem>) {
        let Self { placer, words, mut errors, .. } = self;
        errors.extend(words.into_errors().chain(placer.errors));
        (errors, placer.warnings)
    }

    fn read_values(&mut self, row: Row<'a>, errors: &mut Vec<Problem>) -> Patch {
        let Layout { table, options, columns, .. } = self.layout;
        let cell = |field: &str| columns.column_of(field).map(|column| row.get(column));
        let [node_type, status] = ["node_type", "status"]
            .map(|field| cell(field).map(|word| self.words.translate(field, word, row.line())));
        let translated = |field: &str| match field {
            "node_type" => node_type,
            "status" => status,
            _ => cell(field),
        };
        let mut values = read_values(translated, errors);
        values.name = columns.column_of("name").map(|column| {
            let name = if options.indent { split_indent(row, column).1 } else { row.get(column) };
            let item = table.item_column.filter(|_| name.is_empty());
            self.layout.clean_name(item.map_or(name, |item| row.get(item)))
        });
        if let Some(Some(display_name)) =
            values.display_name.as_mut().filter(|_| options.join_lines)
        {
            *display_name = self.layout.clean_name(display_name);
        }
        values.metadata = ok_or_report(self.read_metadata(row), errors);
        values
    }

    fn read_metadata(&self, row: Row<'_>) -> Option<Result<Box<Json>, Problem>> {
        self.metadata_pieces.first()?;
        let json: String = self.metadata_pieces.iter().map(|&column| row.get(column)).collect();
        Some(Json::parse(if json.is_empty() { "null" } else { &json }).map(Box::new).map_err(
            |cause| {
                let message =
                    Message::MetadataNotJson { text: quote(&json), cause: cause.to_string() };
                Problem::invalid("metadata", message)
            },
        ))
    }
}

fn parse_id(text: &str) -> Result<NodeId, Problem> {
    text.parse().map_err(|reason| Problem::invalid("id", reason))
}
