//! What XLSX, XLS and ODS have in common: merged cells, indentation and several sheets.

use super::*;
use crate::harness::workbooks::Sheet;

type Writer = fn(&[Sheet]) -> Vec<u8>;

const FORMATS: [(&str, Writer); 3] =
    [("XLSX", workbooks::xlsx), ("XLS", workbooks::xls), ("ODS", workbooks::ods)];

#[test]
fn every_format_gives_the_same_tree() {
    let counties = "Alle(Nord(Alta Bodø) Sør(Lista))";
    #[rustfmt::skip]
    let cases: [(&str, &[Sheet], &str); _] = [
        ("", &[("Om", "Til årsmøtet"), ("Lag", CLEAN_CSV)], CLEAN_TREE),
        ("", &[("Lag", "Overordnet,Kode,Navn\n,10,Nord\n10,0301,Alta & Áltá\n^,302,Bodø")], "Nord(Alta & Áltá Bodø)"),
        ("unmerge&root=Alle", &[("Lag", "Overordnet,Kode,Navn\n,10,Nord\n10,301,Alta\n^,302,Bodø")], "Alle(Bodø Nord(Alta))"),
        ("auto&root=Alle", &[("Lag", "Fylke,Lag,Antall\n^,^,barn\nNord,Alta,1\n^,Bodø,2\nSør,Lista,3")], counties),
        ("auto&root=Alle", &[("Lag", "Navn\nNord\n>Alta\n>Bodø\nSør\n>Lista")], counties),
        ("auto&root=Alle", &[("Lag", "Navn\nNord\n  Alta\n  Bodø\nSør\n  Lista")], counties),
        ("auto&root=Alle", &[("Typer", "Navn\nLag\nFylke"), ("Data", "b,a\nAlta,Nord\nBodø,Nord\nLista,Sør")], counties),
        ("auto", &[("1", "Land,Fylke\nAlle,Nord\nAlle,Sør"), ("2", "Land,Fylke,Lag\nAlle,Nord,Alta\nAlle,Nord,Bodø\nAlle,Sør,Lista")], counties),
        ("auto&root=Alle", &[("A", "Kode,Navn\nR1,Nord\nR2,Sør"), ("B", "Navn,Kode,Krets\nAlta,L1,R1\nBodø,L2,R1\nLista,L3,R2")], counties),
        ("all-sheets&levels=sheet,Navn&root=Alle", &[("Nord", "Navn\nAlta\nBodø"), ("Syd", "Navn\nLista")], "Alle(Nord(Alta Bodø) Syd(Lista))"),
        ("auto&root=Alle", &[("Nord", "Navn\nAlta\nBodø"), ("Syd", "Navn\nLista\nKvås")], "Alle(Nord(Alta Bodø) Syd(Kvås Lista))"),
    ];
    let server = Server::start();
    let in_each_format =
        |case @ (options, sheets, _): (&'static str, &'static [Sheet], &'static str)| {
            FORMATS.map(|(format, write)| (format!("{format} {options} {sheets:?}"), (write, case)))
        };
    check_each_case(
        cases.into_iter().flat_map(in_each_format),
        |(write, (options, sheets, tree))| {
            let org = server.org("");
            import(&org, options, write(sheets));
            assert_eq!(format_tree(&org), tree);
        },
    );
}

#[test]
fn two_sheets_with_trees_of_their_own_are_both_shown() {
    let server = Server::start();
    let file =
        workbooks::xlsx(&[("Fjor", &CLEAN_CSV.replace("Oslo", "Moss")), ("Nytt", CLEAN_CSV)]);
    let org = server.org("");
    let readings = assert_import_refused(&org, "auto", &file)["readings"].take();
    assert_eq!(field_values(&readings, "options")[..2], [r#"["sheet=Fjor"]"#, r#"["sheet=Nytt"]"#]);
}

#[test]
fn a_small_file_that_would_take_much_memory_is_refused() {
    let long = "x".repeat(4_000);
    let cell = r#"<table:table-cell table:number-columns-repeated="16000"><text:p>x</text:p></table:table-cell>"#;
    let repeated = format!(
        r#"<table:table><table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row></table:table>"#
    );
    let cases = [
        ("a shared text", workbooks::xls(&[("Lag", &format!("{long}\n").repeat(400))])),
        (
            "a far-away cell",
            workbooks::xls(&[("Lag", &format!("name{}{}x", "\n".repeat(60_000), ",".repeat(250)))]),
        ),
        ("repeated cells", workbooks::ods_with_tables(&repeated)),
        (
            "a merged text",
            workbooks::xlsx(&[("Lag", &format!("{long},a\n{}", "^,b\n".repeat(400)))]),
        ),
    ];
    let server = Server::start_with(&[("ORGTREE_MAX_IMPORT_MB", "1")]);
    let org = server.org("");
    check_each_case(cases, |file| {
        assert!(file.len() < 100_000);
        assert!(
            assert_import_refused(&org, "", file)["errors"].to_string().contains("more than 1 MiB")
        );
    });
}

#[test]
fn a_web_page_under_the_name_of_a_workbook_is_refused() {
    let server = Server::start();
    let file = "<html>\n  <table>\n    <tr><td>Navn</td></tr>\n  </table>\n</html>";
    assert!(
        assert_import_refused(&server.org(""), "auto", file)["errors"]
            .to_string()
            .contains("web page")
    );
}
