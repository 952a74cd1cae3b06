//! A tree as a file that imports again to the same tree.

use std::{borrow::Cow, fmt::Write, sync::Arc};

use indexmap::IndexMap;
use serde_json::value::{RawValue, to_raw_value};

use super::{
    for_clap,
    node_columns::ExportColumns,
    sheet::{Cell, File, Sheet},
    table::parse_delimiter,
};
use crate::{
    domain::{Metadata, Node},
    service::{Error, OrgView, Result, run_blocking},
};

const METADATA: &str = "metadata";
/// A workbook's cell holds 32,767 characters, and metadata may have twice as many.
const CELL_BYTES: usize = 32_000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Format {
    Csv,
    Xlsx,
    Json,
}

#[derive(clap::Args)]
#[group(id = "export")]
pub struct Options {
    /// [default: by the output's extension, else csv]
    #[arg(long)]
    pub format: Option<Format>,
    /// What stands between the cells of CSV. Excel in Norwegian expects ;
    #[arg(long, default_value = ",", value_name = "C", value_parser = for_clap(parse_delimiter))]
    pub delimiter: u8,
}

/// The nodes in the caller's scope, depth first.
pub async fn export(org: &OrgView, options: Options) -> Result<File> {
    let (exported, visible) = (org.view_for_export()?, org.view().clone());
    run_blocking(move || {
        let values: Vec<_> =
            exported.nodes().filter_map(|node| visible.visible_values(node)).collect();
        let nodes: Vec<_> = values.iter().map(Arc::as_ref).collect();
        match options.format.unwrap_or(Format::Csv) {
            Format::Csv => {
                File::csv(&to_sheet(&nodes, |text| vec![text.as_str().into()]), options.delimiter)
            }
            Format::Xlsx => File::xlsx(&[to_sheet(&nodes, split_for_cells)]),
            Format::Json => to_json(&nodes).map(File::json).map_err(Error::internal),
        }
    })
    .await?
}

/// `split` divides a node's metadata into cells.
fn to_sheet<'a>(nodes: &[&'a Node], split: fn(&'a Metadata) -> Vec<Cow<'a, str>>) -> Sheet<'a> {
    let columns = ExportColumns::for_nodes(nodes);
    let row = |node: &&'a Node| {
        let metadata = node.fields.metadata.as_ref().map_or_else(|| vec!["".into()], split);
        columns.cells(node).chain(metadata.into_iter().map(Cell::Text)).collect::<Vec<_>>()
    };
    let rows: Vec<_> = nodes.iter().map(row).collect();
    let mut header: Vec<_> = columns.headers().chain([METADATA]).map(Cow::from).collect();
    let extra_cells = rows.iter().map(|row| row.len() - header.len()).max().unwrap_or(0);
    header.extend((2..2 + extra_cells).map(|number| format!("{METADATA}+{number}").into()));
    Sheet { name: "Nodes", header, rows }
}

/// Splits long metadata over several cells. Whitespace in it is escaped, because cells are trimmed
/// when they are read.
fn split_for_cells(metadata: &Metadata) -> Vec<Cow<'_, str>> {
    let Some(value) = (metadata.as_str().len() > CELL_BYTES).then(|| metadata.parse()).flatten()
    else {
        return vec![metadata.as_str().into()];
    };
    let mut pieces = vec![String::new()];
    for c in value.to_string().chars() {
        let Some(piece) = pieces.last_mut() else { break };
        match c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') {
            true => drop(write!(piece, "\\u{:04x}", u32::from(c))),
            false => piece.push(c),
        }
        if piece.len() >= CELL_BYTES {
            pieces.push(String::new());
        }
    }
    pieces.into_iter().map(Cow::from).collect()
}

/// A JSON array with one node on each line.
fn to_json(nodes: &[&Node]) -> serde_json::Result<Vec<u8>> {
    let (columns, mut json) = (ExportColumns::for_nodes(nodes), b"[".to_vec());
    for node in nodes {
        let mut row = IndexMap::new();
        for (key, cell) in columns.headers().zip(columns.cells(node)) {
            let value = match cell {
                Cell::Text(text) => to_raw_value(&Some(text).filter(|text| !text.is_empty())),
                Cell::Number(number) => to_raw_value(&number),
            };
            row.insert(key, value?);
        }
        let metadata = node.fields.metadata.as_ref().map_or("null", Metadata::as_str);
        row.insert(METADATA, RawValue::from_string(metadata.into())?);
        json.extend(if json.len() > 1 { &b",\n"[..] } else { b"\n" });
        serde_json::to_writer(&mut json, &row)?;
    }
    json.extend(b"\n]\n");
    Ok(json)
}
