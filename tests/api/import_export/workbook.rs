//! Workbooks: their sheets, their numbers, and their size once unpacked.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Workbook};
use zip::{ZipWriter, write::SimpleFileOptions};

use super::*;

#[test]
fn a_number_in_a_workbook_is_an_id_without_decimals() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["external_id", "parent_external_id", "name"]).unwrap();
    sheet.write_column(1, 2, ["Norge", "A", "B", "C"]).unwrap();
    sheet.write_number(1, 0, 301).unwrap();
    sheet.write_string(2, 0, "0301").unwrap().write_number(2, 1, 301).unwrap();
    sheet.write_number(3, 0, 974_763_230_123.0).unwrap().write_string(3, 1, "301").unwrap();
    sheet.write_number_with_format(4, 0, 7, &Format::new().set_bold()).unwrap();
    sheet.write_string(4, 1, "0301").unwrap();

    let server = Server::start();
    let org = org_from_file(&server, book.save_to_buffer().unwrap());
    assert_eq!(format_tree(&org), "Norge(A(C) B)");
    assert_eq!(read_column(&org, "externalId"), ["301", "0301", "7", "974763230123"]);
}

#[test]
fn the_sheet_with_known_headers_is_read_and_two_candidates_need_the_sheet_option() {
    let server = Server::start();
    let with_cover =
        workbooks::xlsx(&[("Om", "Laget til årsmøtet"), ("Lag", CLEAN_CSV), ("Tom", "")]);
    assert_eq!(format_tree(&org_from_file(&server, with_cover)), CLEAN_TREE);

    let org = server.org("");
    let two = workbooks::xlsx(&[("Fjor", "code,parent code,name\nS,,Sverige"), ("Lag", CLEAN_CSV)]);
    for (options, words) in [("", ["`sheet`", "Fjor", "Lag"]), ("sheet=X9", ["X9", "Fjor", "Lag"])]
    {
        let errors = assert_import_refused(&org, options, &two)["errors"].to_string();
        assert!(words.iter().all(|word| errors.contains(word)), "{errors}");
    }
    import(&org, "sheet=Lag", &two);
    assert_eq!(format_tree(&org), CLEAN_TREE);
}

#[test]
fn an_error_in_a_workbook_reports_the_excel_row_number() {
    let server = Server::start();
    let file = workbooks::xlsx(&[("Lag", &format!("\n\n{CLEAN_CSV}\nX,Y,Lost"))]);
    assert_eq!(
        lines_and_codes(&assert_import_refused(&server.org(""), "", file)["errors"]),
        ["10 NOT_FOUND"]
    );
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    let mut book =
        ZipWriter::new_append(Cursor::new(workbooks::xlsx(&[("Lag", CLEAN_CSV)]))).unwrap();
    book.start_file("xl/worksheets/sheet2.xml", SimpleFileOptions::default()).unwrap();
    book.write_all(&vec![b' '; 2 << 20]).unwrap();
    let file = book.finish().unwrap().into_inner();
    assert!(file.len() < 1 << 20);

    let server = Server::start_with(&[("ORGTREE_MAX_IMPORT_MB", "1")]);
    let org = server.org("");
    let reply = assert_stores_nothing(&org, || post_import(&org, &org.operator, "", file));
    assert!([413, 422].contains(&reply.status), "{}", reply.text());
    assert!(reply.text().contains("ORGTREE_MAX_IMPORT_MB"), "{}", reply.text());
}
