//! An invalid file is refused entirely, and each error gives its location.

use super::*;

#[track_caller]
fn assert_mentions(problem: &Value, words: &[&str]) {
    let message = problem["message"].as_str().unwrap();
    assert!(words.iter().all(|word| message.contains(word)), "{problem} lacks one of {words:?}");
}

#[test]
fn a_bad_cell_is_reported_with_its_line_column_and_value() {
    let cases = [
        ("Type", "klubb", "NODE_TYPE_VALID_ENUM"),
        ("Status", "nedlagt", "INVALID_VALUE"),
        ("Sort order", "first", "INVALID_VALUE"),
        ("Sort order", "99999999999", "INVALID_VALUE"),
        ("Depth", "3", "DEPTH_MATCHES_PARENT"),
        ("Bufdir unit id", "no spaces", "BUFDIR_UNIT_ID_FORMAT"),
        ("Metadata", "{oops", "INVALID_VALUE"),
    ];
    let server = Server::start();
    let org = server.org("");
    check_each_case(cases.map(|case| (case.1, case)), |(header, value, code)| {
        let file = format!("code,parent_code,name,{header}\nN,,Norge,\nV,N,Vest,{value}\n");
        let summary = assert_import_refused(&org, "", file);
        assert_eq!(lines_and_codes(&summary["errors"]), [format!("3 {code}")]);
        assert_eq!(summary["errors"][0]["column"], header);
        assert_mentions(&summary["errors"][0], &[value]);
    });
}

#[test]
fn a_row_that_breaks_the_tree_is_reported_and_dependent_rows_are_counted_as_blocked() {
    // The rows are added to `CLEAN`, from line 7.
    #[rustfmt::skip]
    let cases = [
        ("unknown parent", ("X,Q9,Lost\nY,X,Child\nZ,Y,Grandchild", "7 NOT_FOUND", "parent_external_id", "Q9", 2)),
        ("duplicate id", ("Q9,V,One\nQ9,E,Two", "8 EXTERNAL_ID_TAKEN", "external_id", "Q9", 0)),
        ("its own parent", ("Q9,Q9,Self\nY,Q9,Child", "7 NO_CIRCULAR_REFERENCE", "parent_external_id", "Q9", 1)),
        ("too deep", ("3,B,Three\n4,3,Four\n5,4,Five", "9 DEPTH_LIMIT", "parent_external_id", "Five", 0)),
        ("blank name", ("X,V, \nY,X,Child", "7 NAME_NOT_BLANK", "name", "blank", 0)),
    ];
    let server = Server::start();
    let org = server.org("");
    check_each_case(cases, |(rows, problem, column, value, blocked)| {
        let summary = assert_import_refused(&org, "", format!("{CLEAN_CSV}{rows}"));
        assert_eq!(lines_and_codes(&summary["errors"]), [problem]);
        assert_mentions(&summary["errors"][0], &[value]);
        assert_eq!(summary["errors"][0]["column"], column, "{summary}");
        assert_eq!(summary["blocked"], blocked, "{summary}");
    });
}

#[test]
fn a_cycle_is_reported_only_on_the_lines_that_form_it() {
    let server = Server::start();
    let file = format!("{CLEAN_CSV}X1,X2,One\nX2,X1,Two\nY,X2,Below");
    let summary = assert_import_refused(&server.org(""), "", file);
    let errors = lines_and_codes(&summary["errors"]);
    let on_cycle = ["7 NO_CIRCULAR_REFERENCE", "8 NO_CIRCULAR_REFERENCE"];
    assert!(!errors.is_empty() && errors.iter().all(|e| on_cycle.contains(&&**e)), "{summary}");
    assert_eq!(summary["blocked"], 3 - errors.len());
}

#[test]
fn a_second_root_is_refused_with_a_hint_to_use_the_root_option() {
    let server = Server::start();
    let summary =
        assert_import_refused(&server.org(""), "", format!("{CLEAN_CSV}S,,Sverige\nM,S,Malmö"));
    assert_eq!(lines_and_codes(&summary["errors"]), ["7 ROOT_NODE_NO_PARENT"]);
    assert_mentions(&summary["errors"][0], &["Sverige", "`root=NAME`"]);
}

#[test]
fn all_errors_are_reported_together_with_the_line_on_which_the_record_starts() {
    let file = "sep=,\nVåre lag\n\ncode,parent_code,name,notes,type\nN,,Norge,\"two\nlines\",\n\n\
                X,Q,Lost,\"two\nmore\",\nV,N,Vest,,klubb\n";
    let server = Server::start();
    let org = server.org("");
    check_each_case([("LF", "\n"), ("CRLF", "\r\n"), ("CR", "\r")], |end| {
        let summary = assert_import_refused(&org, "", file.replace('\n', end));
        assert_eq!(lines_and_codes(&summary["errors"]), ["8 NOT_FOUND", "10 NODE_TYPE_VALID_ENUM"]);
    });
}

#[test]
fn a_file_that_cannot_be_read_is_refused_as_a_whole() {
    let book = workbooks::xlsx(&[("Lag", CLEAN_CSV)]);
    let open_quote = format!("{CLEAN_CSV}F,B,\"Fa");
    #[rustfmt::skip]
    let cases: [(_, (_, &[u8], &[&str])); _] = [
        ("empty", ("", b"", &["no rows"])),
        ("only a BOM", ("", b"\xef\xbb\xbf", &[])),
        ("binary", ("", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0\xff\xfe\x02", &[])),
        ("truncated workbook", ("", &book[..book.len() / 2], &[])),
        ("truncated JSON", ("", br#"[{"name": "Norge"}, {"na"#, &["JSON"])),
        ("truncated in a quote", ("", open_quote.as_bytes(), &[])),
        ("no name column", ("", b"code,parent_code,Tittel\nN,,Norge", &["parent_code", "Tittel", "`column=name=HEADER`"])),
        ("two name columns", ("", b"code,name,Navn\nN,Norway,Norge", &["Navn", "`column=name=HEADER`"])),
        ("an absent header", ("column=name=Tittel", CLEAN_CSV.as_bytes(), &["Tittel", "external_id"])),
        ("an absent level", ("levels=fylke,name", CLEAN_CSV.as_bytes(), &["fylke"])),
    ];
    let server = Server::start();
    let org = server.org("");
    check_each_case(cases, |(options, file, words)| {
        let errors = assert_import_refused(&org, options, file)["errors"].take();
        assert_eq!(field_values(&errors, "code"), ["INVALID_VALUE"], "{errors}");
        assert_mentions(&errors[0], words);
    });
}

#[test]
fn a_row_with_more_cells_than_the_header_is_not_silently_truncated() {
    let server = Server::start();
    let org = server.org("");
    let summary =
        post_import(&org, &org.operator, "", format!("{CLEAN_CSV}F,B,Fana, Ytrebygda\n")).json();
    let lines =
        [field_values(&summary["errors"], "line"), field_values(&summary["warnings"], "line")]
            .concat();
    assert_eq!(lines, ["7"], "{summary}");
}
