//! Writes small workbooks in each format, from sheets of comma-separated cells.
//!
//! `^` is merged with the cell above it. A cell is a number if it reads back as the same text.
//! Each `>` at its start indents it by its format.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Workbook};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// A name, and the rows.
pub type Sheet<'a> = (&'a str, &'a str);

struct Cell<'a> {
    row: u16,
    column: u16,
    /// The last row that it is merged down to.
    last_row: u16,
    indent: u8,
    text: &'a str,
    number: Option<f64>,
}

fn cells(rows: &str) -> Vec<Cell<'_>> {
    let mut cells = Vec::<Cell>::new();
    for (row, line) in (0..).zip(rows.lines()) {
        for (column, written) in (0..).zip(line.split(',')).filter(|(_, text)| !text.is_empty()) {
            let text = written.trim_start_matches('>');
            let number = text.parse().ok().filter(|number: &f64| number.to_string() == text);
            let indent = (written.len() - text.len()) as u8;
            match text {
                "^" => cells.iter_mut().rfind(|cell| cell.column == column).unwrap().last_row = row,
                _ => cells.push(Cell { row, column, last_row: row, indent, text, number }),
            }
        }
    }
    cells
}

pub fn xlsx(sheets: &[Sheet]) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, rows) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for Cell { row, column, last_row, indent, text, number } in cells(rows) {
            let format = Format::new().set_indent(indent);
            if last_row > row {
                sheet
                    .merge_range(row.into(), column, last_row.into(), column, "", &format)
                    .unwrap();
            }
            match number {
                Some(number) => sheet.write_with_format(row.into(), column, number, &format),
                None => sheet.write_with_format(row.into(), column, text, &format),
            }
            .unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

pub fn ods(sheets: &[Sheet]) -> Vec<u8> {
    let mut body = String::new();
    for (name, rows) in sheets {
        body += &format!(r#"<table:table table:name="{name}"><table:table-row>"#);
        let (mut next_row, mut next_column) = (0, 0);
        for Cell { row, column, last_row, indent, text, number } in cells(rows) {
            for _ in next_row..row {
                (body, next_column) = (body + "</table:table-row><table:table-row>", 0);
            }
            if column > next_column {
                body += &format!(
                    r#"<table:table-cell table:number-columns-repeated="{}"/>"#,
                    column - next_column
                );
            }
            let value =
                number.map(|number| format!(r#"office:value="{number}""#)).unwrap_or_default();
            let (rows, text) = (
                last_row - row + 1,
                text.replace('&', "&amp;").replace("  ", r#"<text:s text:c="2"/>"#),
            );
            body += &format!(
                r#"<table:table-cell table:style-name="c{indent}" table:number-rows-spanned="{rows}" {value}>"#
            );
            body += &format!("<text:p>{text}</text:p></table:table-cell>");
            (next_row, next_column) = (row, column + 1);
        }
        body += "</table:table-row></table:table>";
    }
    ods_with_tables(&body)
}

pub fn ods_with_tables(tables: &str) -> Vec<u8> {
    let style = |indent| {
        format!(
            r#"<style:style style:name="c{indent}"><style:paragraph-properties fo:margin-left="{indent}cm"/></style:style>"#
        )
    };
    let styles: String = (0..5).map(style).collect();
    let content = format!("<office:document-content>{styles}{tables}</office:document-content>");
    zip([("content.xml", content.as_bytes())])
}

pub fn zip<'a>(parts: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in parts {
        zip.start_file(
            name,
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(part).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn xls(sheets: &[Sheet]) -> Vec<u8> {
    xls_container(&xls_records(sheets))
}

pub fn xls_container(records: &[u8]) -> Vec<u8> {
    let mut container = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    container.create_stream("Workbook").unwrap().write_all(records).unwrap();
    container.into_inner().into_inner()
}

/// BIFF8. Each distinct text is shared, and has a record of its own that continues the first.
pub fn xls_records(sheets: &[Sheet]) -> Vec<u8> {
    let words =
        |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let record = |kind: u16, data: &[u8]| [&words(&[kind, data.len() as u16])[..], data].concat();
    let start = |kind| record(0x0809, &words(&[0x0600, kind, 0, 0, 0, 0, 0, 0]));
    let (mut texts, mut bodies) = (indexmap::IndexSet::new(), Vec::new());
    for (_, rows) in sheets {
        let mut body = start(0x0010);
        for Cell { row, column, last_row, indent, text, number } in cells(rows) {
            let place = words(&[row, column, indent.into()]);
            body.extend(match number {
                Some(number) => record(0x0203, &[place, number.to_le_bytes().into()].concat()),
                None => {
                    record(0x00fd, &[place, words(&[texts.insert_full(text).0 as u16, 0])].concat())
                }
            });
            if last_row > row {
                body.extend(record(0x00e5, &words(&[1, row, last_row, column, column])));
            }
        }
        bodies.push([body, record(0x000a, &[])].concat());
    }
    let mut head = start(0x0005);
    head.extend(
        (0..5).flat_map(|indent| record(0x00e0, &words(&[0, 0, 0, 0, indent, 0, 0, 0, 0, 0]))),
    );
    head.extend(record(0x00fc, &words(&[0, 0, texts.len() as u16, 0])));
    for text in texts {
        let units: Vec<_> = text.encode_utf16().collect();
        head.extend(record(
            0x003c,
            &[words(&[units.len() as u16]), vec![1], words(&units)].concat(),
        ));
    }
    let mut offset = head.len() + sheets.iter().map(|(name, _)| 12 + name.len()).sum::<usize>() + 4;
    for ((name, _), body) in sheets.iter().zip(&bodies) {
        let entry =
            [&(offset as u32).to_le_bytes()[..], &[0, 0, name.len() as u8, 0], name.as_bytes()];
        head.extend(record(0x0085, &entry.concat()));
        offset += body.len();
    }
    [head, record(0x000a, &[]), bodies.concat()].concat()
}
