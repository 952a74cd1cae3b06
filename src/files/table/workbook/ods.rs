//! ODS, the format of LibreOffice. It is read here because calamine gives no merged cells for it,
//! and builds a dense range that a few repeated cells can make gigabytes large.

use std::{
    collections::{HashMap, HashSet},
    io::{BufRead, BufReader},
};

use calamine::{CellErrorType, Data, Dimensions};

use super::{
    Archive, Collector, Result,
    builder::SheetBuilder,
    damaged,
    xml::{Element, Item, Xml},
};
use crate::files::table::grid::{Cell, MAX_COLUMNS};

pub const CONTENT: &str = "content.xml";

pub fn read(mut archive: Archive<'_>, collector: &mut Collector<'_>) -> Result<()> {
    let content = archive.by_name(CONTENT).map_err(damaged)?;
    let mut xml = Xml::new(BufReader::new(content));
    let mut styles = Styles::default();
    loop {
        match xml.next()? {
            Item::Start(element) if element.name == "table:table" => {
                let name = element.get("table:name").unwrap_or_default();
                let style = element.get("table:style-name").unwrap_or_default();
                if let Some(mut builder) =
                    collector.start_sheet(name, !styles.hidden.contains(style))
                {
                    read_sheet(&mut xml, &styles, &mut builder)?;
                    collector.finish_sheet(builder)?;
                }
            }
            Item::Start(element) => styles.read(&element),
            Item::End(name) if name == "office:document-content" => return Ok(()),
            _ => {}
        }
    }
}

#[derive(Default)]
struct Styles {
    current: String,
    /// The styles of hidden sheets.
    hidden: HashSet<String>,
    indents: HashMap<String, u8>,
}

impl Styles {
    fn read(&mut self, element: &Element) {
        if element.name == "style:style" {
            self.current = element.get("style:name").unwrap_or_default().into();
        } else if element.get("table:display") == Some("false") {
            self.hidden.insert(self.current.clone());
        } else if let Some(margin) = element.get("fo:margin-left") {
            let (number, unit) = margin.split_at(margin.find(char::is_alphabetic).unwrap_or(0));
            let millimetres_per_unit = match unit {
                "in" => 25.4,
                "cm" => 10.0,
                "pt" => 0.35,
                _ => 1.0,
            };
            let millimetres = number.parse().unwrap_or(0.0f32) * millimetres_per_unit;
            self.indents.insert(self.current.clone(), millimetres.round() as u8);
        }
    }
}

/// A cell with a value, which fills `repeats` columns.
struct RowCell {
    column: u32,
    repeats: u32,
    rows_spanned: u32,
    indent: u8,
    value: Data,
}

fn read_sheet(
    xml: &mut Xml<impl BufRead>,
    styles: &Styles,
    builder: &mut SheetBuilder,
) -> Result<()> {
    let mut first_row = 0u32;
    loop {
        match xml.next()? {
            Item::Start(element) if element.name == "table:table-row" => {
                let end = first_row.saturating_add(element.count("table:number-rows-repeated"));
                let cells = read_row(xml, styles)?;
                for row in (first_row..end).take_while(|_| !cells.is_empty()) {
                    cells.iter().try_for_each(|cell| push_cell(builder, row, cell))?;
                }
                first_row = end;
            }
            Item::End(name) if name == "table:table" => return Ok(()),
            _ => {}
        }
    }
}

fn push_cell(builder: &mut SheetBuilder, row: u32, cell: &RowCell) -> Result<()> {
    for column in cell.column..cell.column + cell.repeats {
        builder.push((row, column), &cell.value, cell.indent)?;
    }
    let last_row = row.saturating_add(cell.rows_spanned - 1);
    builder.merge(Dimensions::new((row, cell.column), (last_row, cell.column)));
    Ok(())
}

fn read_row(xml: &mut Xml<impl BufRead>, styles: &Styles) -> Result<Vec<RowCell>> {
    let (mut cells, mut column) = (Vec::new(), 0);
    loop {
        match xml.next()? {
            Item::Start(element) => {
                let repeats =
                    element.count("table:number-columns-repeated").min(MAX_COLUMNS as u32);
                let text = read_text(xml)?;
                let style =
                    element.get("table:style-name").and_then(|name| styles.indents.get(name));
                // A merged cell may cover one that still has a value.
                let value = value_of(&element, text).filter(|_| element.name == "table:table-cell");
                cells.extend(value.map(|value| RowCell {
                    column,
                    repeats,
                    rows_spanned: element.count("table:number-rows-spanned"),
                    indent: style.copied().unwrap_or(0),
                    value,
                }));
                // A value in the column past the last one is refused.
                column = (column + repeats).min(MAX_COLUMNS as u32);
            }
            Item::End(_) => return Ok(cells),
            Item::Text(_) => {}
        }
    }
}

/// The paragraphs of a cell, without its comments and drawings.
fn read_text(xml: &mut Xml<impl BufRead>) -> Result<String> {
    /// More than any indentation.
    const MAX_SPACES: u32 = 64;
    let (mut text, mut depth, mut is_in_paragraph) = (String::new(), 0, false);
    loop {
        match xml.next()? {
            Item::Start(element) => {
                if depth == 0 {
                    is_in_paragraph = element.name == "text:p";
                }
                depth += 1;
                match element.name.as_str() {
                    _ if !is_in_paragraph => {}
                    "text:s" => {
                        text += &" ".repeat(element.count("text:c").min(MAX_SPACES) as usize)
                    }
                    "text:tab" => text.push('\t'),
                    "text:p" | "text:line-break" if !text.is_empty() => text.push('\n'),
                    _ => {}
                }
            }
            Item::Text(part) if depth > 0 && is_in_paragraph => text += &part,
            Item::Text(_) => {}
            Item::End(_) if depth == 0 => return Ok(text),
            Item::End(_) => depth -= 1,
        }
    }
}

/// The stored value of a number or a date, and not the text that its format shows.
fn value_of(cell: &Element, text: String) -> Option<Data> {
    if cell.get("calcext:value-type").or(cell.get("office:value-type")) == Some("error") {
        return Some(Data::Error(text.parse().unwrap_or(CellErrorType::Value)));
    }
    if let Some(number) = cell.get("office:value").and_then(|number| number.parse().ok()) {
        return Some(Data::Float(number));
    }
    let date = cell.get("office:date-value").map(|date| date.trim_end_matches("T00:00:00"));
    let text = date.or(cell.get("office:boolean-value")).map_or(text, String::from);
    (!Cell::new(0, &text).text.is_empty()).then_some(Data::String(text))
}
