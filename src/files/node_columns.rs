//! A node's columns in a file: what they are called, and how each is read and written.

use super::{
    columns::{HeaderNames, normalize_header},
    number,
    sheet::Cell,
};
use crate::{
    domain::{Fields, Node, NodeStatus, Patch, Problem, import::Affiliation, rules},
    messages::{Message, quote},
};

/// The fields that an import knows, each with its other headers. Words that could mean two things,
/// such as `level` and `enhet`, are left out.
pub const FIELDS: &HeaderNames = &[
    ("id", "uuid nodeid"),
    (
        "parent_node_id",
        "parent parentid parentuuid forelder forelderid foreldreid overordnet overordnetid overordnetenhet",
    ),
    ("external_id", "code externalcode kode eksternid eksternkode enhetskode enhetsid"),
    (
        "parent_external_id",
        "parentcode foreldrekode forelderkode overordnetkode overordneteksternid",
    ),
    ("path", "sti"),
    ("name", "navn namn unitname nodename enhetsnavn"),
    ("display_name", "displaynameoverride visningsnavn"),
    ("node_type", "type unittype enhetstype"),
    ("bufdir_unit_id", "bufdir bufdirid bufdircode bufdirkode bufdirenhet bufdirenhetsid"),
    ("sort_order", "sort order sortering sorteringsrekkefolge rekkefolge"),
    ("status", "tilstand"),
    ("depth", "dybde"),
    ("metadata", ""),
    ("affiliation_id", "affiliationnodeid tilknytningid tilknytningsid"),
    ("affiliation_external_id", "affiliationcode tilknytningskode"),
];

/// The fields that are read only from a column that an option names.
pub const FIELDS_BY_OPTION: &HeaderNames =
    &[("parent_name", ""), ("parent_path", ""), ("level", ""), ("affiliation_name", "")];

const AFFILIATION_FIELDS: [&str; 3] =
    ["affiliation_id", "affiliation_external_id", "affiliation_name"];

/// The header of an export. Metadata follows these, so that it can run on into further columns.
const EXPORTED: [&str; 11] = [
    "id",
    "parent_node_id",
    "external_id",
    "name",
    "display_name",
    "node_type",
    "bufdir_unit_id",
    "status",
    "sort_order",
    "depth",
    "affiliation_id",
];

/// How many of [`EXPORTED`] every export has. Programs rely on those of the first release, so a
/// later column is added only to an export in which some node has a value for it.
const ALWAYS_EXPORTED: usize = 10;

/// For each of [`EXPORTED`], whether one export has it.
pub struct ExportColumns([bool; EXPORTED.len()]);

impl ExportColumns {
    pub fn for_nodes(nodes: &[&Node]) -> Self {
        let is_used =
            |column: usize| nodes.iter().any(|node| !all_cells(node)[column].to_text().is_empty());
        Self(std::array::from_fn(|column| column < ALWAYS_EXPORTED || is_used(column)))
    }

    pub fn headers(&self) -> impl Iterator<Item = &'static str> {
        self.select(EXPORTED)
    }

    pub fn cells<'a>(&self, node: &'a Node) -> impl Iterator<Item = Cell<'a>> {
        self.select(all_cells(node))
    }

    fn select<T>(&self, all: [T; EXPORTED.len()]) -> impl Iterator<Item = T> {
        all.into_iter().zip(self.0).filter_map(|(item, is_exported)| is_exported.then_some(item))
    }
}

/// In the order of [`EXPORTED`].
fn all_cells(node: &Node) -> [Cell<'_>; EXPORTED.len()] {
    let Fields {
        node_type,
        name,
        display_name,
        external_id,
        bufdir_unit_id,
        sort_order,
        status,
        metadata: _,
        affiliation_id,
    } = &node.fields;
    [
        Cell::text(node.id.to_string()),
        Cell::optional(node.parent_id.map(|id| id.to_string())),
        Cell::optional(external_id.as_deref()),
        Cell::text(&**name),
        Cell::optional(display_name.as_deref()),
        Cell::text(<&str>::from(node_type)),
        Cell::optional(bufdir_unit_id.as_deref()),
        Cell::text(<&str>::from(status)),
        Cell::Number((*sort_order).into()),
        Cell::Number(node.depth.into()),
        Cell::optional(affiliation_id.map(|id| id.to_string())),
    ]
}

/// The values in one row, apart from its name, metadata and affiliation. `cell` gives the text of a field, or `None` if
/// the file has no such column. A value that cannot be read is left out, and added to `errors`.
pub fn read_values<'a>(cell: impl Fn(&str) -> Option<&'a str>, errors: &mut Vec<Problem>) -> Patch {
    let filled = |field| cell(field).filter(|text| !text.is_empty());
    // An empty cell clears an optional value.
    let optional = |field| cell(field).map(|_| filled(field).map(String::from));
    Patch {
        node_type: ok_or_report(filled("node_type").map(rules::node_type_valid_enum), errors),
        name: None,
        display_name: optional("display_name"),
        external_id: optional("external_id"),
        bufdir_unit_id: optional("bufdir_unit_id"),
        sort_order: ok_or_report(
            filled("sort_order").map(|text| parse_integer("sortOrder", text)),
            errors,
        ),
        status: ok_or_report(filled("status").map(parse_status), errors),
        metadata: None,
        metadata_patch: None,
        affiliation_id: None,
    }
}

/// The first of the affiliation's cells that is filled. `cell` is as for [`read_values`].
pub fn read_affiliation<'a>(cell: impl Fn(&str) -> Option<&'a str>) -> Affiliation {
    let [id, external_id, name] = AFFILIATION_FIELDS.map(cell);
    let filled = |text: Option<&str>| text.filter(|text| !text.is_empty()).map(String::from);
    match (filled(id).or_else(|| filled(external_id)), filled(name)) {
        (Some(key), _) => Affiliation::Key(key),
        (None, Some(name)) => Affiliation::Name(name),
        _ if id.or(external_id).or(name).is_some() => Affiliation::None,
        _ => Affiliation::NotGiven,
    }
}

/// The file's fields that a field of the API may come from, besides the one of its own name.
pub fn other_sources(api_field: &str) -> &'static [&'static str] {
    match api_field {
        "parentId" => {
            &["parent_node_id", "parent_external_id", "parent_name", "parent_path", "path"]
        }
        "affiliationId" => &AFFILIATION_FIELDS,
        "path" => &["parent_path"],
        "externalId" | "name" => &["path"],
        "displayNameOverride" => &["display_name"],
        _ => &[],
    }
}

pub fn ok_or_report<T>(parsed: Option<Result<T, Problem>>, errors: &mut Vec<Problem>) -> Option<T> {
    parsed?.map_err(|problem| errors.push(problem)).ok()
}

pub fn parse_integer(api_field: &'static str, text: &str) -> Result<i32, Problem> {
    number::parse_integer(text).map_err(|reason| Problem::invalid(api_field, reason))
}

pub fn parse_status(word: &str) -> Result<NodeStatus, Problem> {
    match normalize_header(word).as_str() {
        "active" | "aktiv" | "aktivt" => Ok(NodeStatus::Active),
        "inactive" | "inaktiv" | "inaktivt" => Ok(NodeStatus::Inactive),
        "archived" | "arkivert" => Ok(NodeStatus::Archived),
        _ => Err(Problem::invalid("status", Message::NotAStatus { word: quote(word) })),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::columns::field_of_header;

    #[test]
    fn an_import_knows_every_exported_column() {
        for header in EXPORTED {
            assert_eq!(field_of_header(FIELDS, header), Some(header), "add {header} to FIELDS");
        }
    }
}
