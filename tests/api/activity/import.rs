//! `orgtree activities import`

use std::fs;

use encoding_rs::WINDOWS_1252;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::*;
use crate::import_export::{check_each_case, lines_and_codes, parse_summary};

const HEADER: &str = "external_id;node;kind;occurred_on;count;participants;minutes";
const DAYS: [&str; 2] = ["2026-12-31", "2026-03-04"];

fn run_import(org: &Org, file: impl AsRef<[u8]>, options: &str) -> CommandOutput {
    let db = &org.server.db;
    fs::write(db.folder().join("activities"), file).unwrap();
    let command =
        ["activities", "import", "activities", "--org", &org.slug, "--source", "file", "--json"];
    CommandOutput::capture(db.command(&command).args(options.split_whitespace()))
}

/// Two activities on chapter A. The arguments are [`DAYS`] and 1200 minutes, in the format to test.
fn csv_file([first, second]: [&str; 2], minutes: &str) -> String {
    format!("{HEADER}\n1;a;besøk;{first};2;3;{minutes}\n2;a;besøk;{second};1;4;30\n")
}

fn xlsx_file() -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, HEADER.split(';')).unwrap();
    let format = Format::new().set_num_format("mm/dd/yy");
    for (row, day, numbers) in [(1, DAYS[0], [2, 3, 1200]), (2, DAYS[1], [1, 4, 30])] {
        sheet.write_number(row, 0, row).unwrap().write_row(row, 1, ["a", "besøk"]).unwrap();
        let day = ExcelDateTime::parse_from_str(day).unwrap();
        sheet.write_datetime_with_format(row, 3, day, &format).unwrap();
        sheet.write_row(row, 4, numbers).unwrap();
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn every_file_variant_imports_the_same_activities() {
    let server = Server::start();
    let org = example_org(&server);
    let clean = csv_file(DAYS, "1200");
    let total = json!({ "count": 3, "participants": 7, "minutes": 1230 });
    let first = assert_stores_nothing(&org, || parse_summary(&run_import(&org, &clean, ""), 0));
    assert_eq!(
        json!([first["applied"], first["affected"], first["totals"]]),
        json!([true, 2, total])
    );
    let entries = || {
        read_node(&org, "A", "activities { nodes { source kind occurredOn minutes } }")["activities"]["nodes"].take()
    };
    let stored = entries();
    assert_eq!(
        stored[0],
        json!({ "source": "file", "kind": "besøk", "occurredOn": DAYS[1], "minutes": 30 })
    );

    let utf16 = format!("\u{feff}{}", clean.replace(';', "\t").replace('\n', "\r\n"));
    let with_node_column = |column, name: &str| {
        clean.replace("node", column).replace(";a;", &format!(";{name};")).into_bytes()
    };
    let cases: Vec<(&str, Vec<u8>, &str)> = vec![
        ("commas", clean.replace(';', ",").into(), ""),
        ("Windows-1252", WINDOWS_1252.encode(&csv_file(DAYS, "1\u{a0}200")).0.into(), ""),
        ("UTF-16", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(), ""),
        (
            "Norwegian",
            clean.replace(HEADER, "ID;Node;Type;Dato;Antall;Deltakere;Minutter").into(),
            "",
        ),
        ("dots", csv_file(["31.12.2026", "4.3.2026"], "1 200").into(), ""),
        ("day first", csv_file(["31/12/2026", "04/03/2026"], "1\u{202f}200").into(), ""),
        ("month first", csv_file(["12-31-2026", "03-04-2026"], "1200").into(), ""),
        ("month names", csv_file(["31. desember 2026", "March 4, 2026"], "1200").into(), ""),
        ("short years", csv_file(["12/31/26", "3/4/26"], "1200").into(), "--date-order mdy"),
        ("workbook", xlsx_file(), ""),
        ("node_id", with_node_column("node_id", &org.node("A")), ""),
        ("node_external_id", with_node_column("node_external_id", "a"), ""),
        ("bufdir_unit_id", with_node_column("bufdir_unit_id", "U"), ""),
        ("node by id", with_node_column("node", &org.node("A")), ""),
        ("node by Bufdir id", with_node_column("node", "U"), ""),
    ];
    check_each_case(
        cases.into_iter().map(|(label, file, options)| (label, (file, options))),
        |(file, options)| {
            let again = parse_summary(&run_import(&org, file, options), 0);
            assert_eq!(json!([again["unchanged"], again["totals"]]), json!([2, total]));
            assert_eq!(entries(), stored);
        },
    );
    assert_eq!(current_report_counts(&org), "R 11, U 7, total 18");
}

#[test]
fn ambiguous_dates_are_refused_with_a_hint_to_use_date_order() {
    let server = Server::start();
    let org = example_org(&server);
    let ambiguous = ["01/02/2026", "03/04/2026"];
    for days in [ambiguous, ["31.12.26", "04.03.26"]] {
        let errors =
            parse_summary(&run_import(&org, csv_file(days, "1"), ""), 1)["errors"].to_string();
        assert!(errors.contains("--date-order"), "{errors}");
    }
    parse_summary(&run_import(&org, csv_file(["31/12/2026", "12/31/2026"], "1"), ""), 1);
    assert_eq!(current_report_counts(&org), "R 11, U 4, total 15");

    for (order, days) in
        [("dmy", ["2026-02-01", "2026-04-03"]), ("mdy", ["2026-01-02", "2026-03-04"])]
    {
        parse_summary(
            &run_import(&org, csv_file(ambiguous, "1"), &format!("--date-order {order}")),
            0,
        );
        let read = read_node(&org, "A", "activities(first: 2) { nodes { occurredOn } }");
        assert_eq!(field_values(&read["activities"]["nodes"], "occurredOn"), days);
    }
}

#[test]
fn a_file_with_errors_stores_nothing_and_reports_the_line_of_each() {
    let server = Server::start();
    let org = example_org(&server);
    let rows = [
        "3;nowhere;visit;2026-01-01;1;1;1",
        "4;a;visit;30.02.2026;1;1;1",
        "5;a;visit;2026-01-01;1000001;1;1",
        "6;a;visit;2026-01-01;1;-1;1",
        "7;a;visit;2026-01-01;1;1;1.200",
        "8;a;visit;2026-01-01;1;1;1,200",
        "9;a;visit;2026-01-01;many;1;1",
        "1;a;visit;2026-01-01;1;1;1",
    ];
    let refusal = parse_summary(&run_import(&org, csv_file(DAYS, "1") + &rows.join("\n"), ""), 1);
    assert_eq!(refusal["applied"], false);
    let invalid = (5..=11).map(|line| format!("{line} INVALID_VALUE"));
    let expected: Vec<_> = ["4 NOT_FOUND".to_owned()].into_iter().chain(invalid).collect();
    assert_eq!(lines_and_codes(&refusal["errors"]), expected);

    let errors =
        parse_summary(&run_import(&org, "id;node;kind\n1;a;visit\n", ""), 1)["errors"].to_string();
    assert!(errors.contains("occurred_on"), "{errors}");
    assert_eq!(current_report_counts(&org), "R 11, U 4, total 15");
}
