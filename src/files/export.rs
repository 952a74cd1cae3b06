//! A tree as a file that imports again to the same tree.

use std::{borrow::Cow, fmt::Write};

use indexmap::IndexMap;
use serde_json::value::{RawValue, to_raw_value};

use super::{
    for_clap,
    node_columns::{EXPORTED, export_cells},
    sheet::{Cell, File, Sheet},
    table::parse_delimiter,
};
use crate::{
    domain::{Metadata, Node, View},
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
    let view = org.view_for_export()?;
    run_blocking(move || match options.format.unwrap_or(Format::Csv) {
        Format::Csv => {
            File::csv(&to_sheet(&view, |text| vec![text.as_str().into()]), options.delimiter)
        }
        Format::Xlsx => File::xlsx(&[to_sheet(&view, split_for_cells)]),
        Format::Json => to_json(&view).map(File::json).map_err(Error::internal),
    })
    .await?
}

fn to_sheet<'a>(view: &'a View, pieces: fn(&'a Metadata) -> Vec<Cow<'a, str>>) -> Sheet<'a> {
    let row = |node: &'a Node| {
        let metadata = node.fields.metadata.as_ref().map_or_else(|| vec!["".into()], pieces);
        export_cells(node)
            .into_iter()
            .chain(metadata.into_iter().map(Cell::Text))
            .collect::<Vec<_>>()
    };
    let rows: Vec<_> = view.nodes().filter_map(|node| node.stored_values()).map(row).collect();
    let pieces = rows.iter().map(|row| row.len() - EXPORTED.len()).max().unwrap_or(1);
    let more = (2..=pieces).map(|number| format!("{METADATA}+{number}").into());
    let header = EXPORTED.into_iter().chain([METADATA]).map(Cow::from).chain(more).collect();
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
fn to_json(view: &View) -> serde_json::Result<Vec<u8>> {
    let mut json = b"[".to_vec();
    for node in view.nodes().filter_map(|node| node.stored_values()) {
        let mut row = IndexMap::new();
        for (key, cell) in EXPORTED.into_iter().zip(export_cells(node)) {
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
