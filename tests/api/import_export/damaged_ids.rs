//! Ids that a spreadsheet has changed between two imports.

use serde_json::json;

use super::*;

fn file_with_ids([first, second]: [&str; 2]) -> String {
    format!("Kode;Overordnet;Navn\nN;;Norge\n{first};N;Alta\n{second};N;Bodø\n")
}

#[test]
fn damaged_forms_of_stored_ids_are_refused_with_their_cause() {
    let cases = [
        (["0301", "3103"], ["301", "3103"], "leading zeros"),
        (["1.10", "1.20"], ["1.1", "1.2"], "taken it for a number"),
        (["1.1", "1.10"], ["1.1", "1.1"], "taken it for a number"),
        (["301", "302"], ["301.0", "302.0"], "taken it for a number"),
        (["1.1", "1.2"], ["01.jan", "01.feb"], "into a date"),
        (["1.1", "1.2"], ["46023", "46054"], "into a date"),
        (["971000001", "971000002"], ["9,71E+08", "9,71E+08"], "number format"),
        (["0301", "301"], ["301", "7"], "leading zeros"),
    ];
    let server = Server::start();
    check_each_case(cases.map(|case| (case.1[0], case)), |(stored, damaged, cause)| {
        let org = org_from_file(&server, file_with_ids(stored));
        for options in ["", "auto"] {
            let errors =
                assert_import_refused(&org, options, file_with_ids(damaged))["errors"].to_string();
            assert!(errors.contains(cause) && errors.contains("`force`"), "{errors}");
        }
    });
}

#[test]
fn force_stores_the_file_as_it_is_and_a_file_with_both_forms_needs_none() {
    let server = Server::start();
    let org = org_from_file(&server, file_with_ids(["0301", "0302"]));
    assert_eq!(import(&org, "", file_with_ids(["0301", "0302"]) + "301;N;Voss")["created"], 1);
    assert_eq!(summary_counts(&import(&org, "", "Kode;Navn\n301;Vossevangen")), "updated 1");
    assert_eq!(import(&org, "force", file_with_ids(["0301", "302"]))["created"], 1);
    assert_eq!(read_column(&org, "externalId").len(), 5);
}

#[test]
fn an_export_that_a_spreadsheet_has_saved_rewrites_no_id() {
    let server = Server::start();
    let org = org_from_file(&server, "code,parent,name,bufdir\nN,,Norge,090210\n1.10,N,Alta,");
    let saved = String::from_utf8(export(&org, &org.operator, "csv")).unwrap();
    let errors = assert_import_refused(
        &org,
        "",
        saved.replace(",090210,", ",90210,").replace(",1.10,", ",1.1,"),
    )["errors"]
        .take();
    assert_eq!(field_values(&errors, "column"), ["bufdir_unit_id", "external_id"]);
}

#[test]
fn damage_in_the_first_file_is_warned_of_then_and_when_the_right_ids_come() {
    let server = Server::start();
    let org = server.org("");
    assert_eq!(
        field_values(&import(&org, "", file_with_ids(["301", "01.feb"]))["warnings"], "line"),
        ["4"]
    );
    let warnings = import(&org, "", file_with_ids(["0301", "01.feb"]))["warnings"].to_string();
    assert!(warnings.contains("correct the stored id first"), "{warnings}");
}

#[test]
fn an_id_that_the_caller_may_not_see_is_not_compared() {
    let server = Server::start();
    let org = server.org(NORGE);
    import(&org, "", CLEAN_CSV.replace("O,E", "0301,E"));
    let admin = org.grant("vest", "ORG_ADMIN", Some("Vest"));
    let summary = post_import(&org, &admin, "auto", "code,parent_code,name\n301,V,Askøy").json();
    assert_eq!(json!([summary["created"], summary["warnings"]]), json!([1, []]));
}
