//! Importing into an existing tree: which node a row matches, and what it changes.

use serde_json::json;

use super::*;

#[test]
fn a_second_file_changes_only_what_differs() {
    let (renamed, moved) =
        (CLEAN_CSV.replace("Bergen", "Bjørgvin"), CLEAN_CSV.replace("E,N,", "E,V,"));
    let both = CLEAN_CSV.replace("O,E,Oslo", "O,V,Kristiania");
    let repeated = format!("{CLEAN_CSV}F,B,Fana\nF,B,Fana\n");
    let swapped = CLEAN_CSV.replace("V,N,", "V,B,").replace("B,V,", "B,N,");
    #[rustfmt::skip]
    let cases = [
        ("the same", (CLEAN_CSV, "unchanged 5", CLEAN_TREE)),
        ("a new name", (&renamed, "updated 1, unchanged 4", "Norge(Vest(Bjørgvin) Øst(Oslo))")),
        ("a moved ancestor", (&moved, "moved 1, unchanged 4", "Norge(Vest(Bergen Øst(Oslo)))")),
        ("moved and renamed", (&both, "moved 1, unchanged 4", "Norge(Vest(Bergen Kristiania) Øst)")),
        ("parent and child swap", (&swapped, "moved 2, unchanged 3", "Norge(Bergen(Vest) Øst(Oslo))")),
        ("a repeated row", (&repeated, "created 1, unchanged 5", "Norge(Vest(Bergen(Fana)) Øst(Oslo))")),
        ("a parent outside the file", ("code,parent_code,name\nF,B,Fana", "created 1", "Norge(Vest(Bergen(Fana)) Øst(Oslo))")),
        ("no parent column", ("code,name\nB,Bjørgvin\nO,Oslo", "updated 1, unchanged 1", "Norge(Vest(Bjørgvin) Øst(Oslo))")),
        ("a branch", ("code,parent_code,name\nV,,Vest\nA,V,Askøy", "created 1, unchanged 1", "Norge(Vest(Askøy Bergen) Øst(Oslo))")),
        ("a name with another id", ("code,parent_code,name\nB2,V,Bergen", "created 1", "Norge(Vest(Bergen Bergen) Øst(Oslo))")),
    ];
    let server = Server::start();
    check_each_case(cases, |(file, expected, outline)| {
        let org = org_from_file(&server, CLEAN_CSV);
        assert_eq!(summary_counts(&import(&org, "", file)), expected);
        assert_eq!(format_tree(&org), outline);
        assert_paths_follow_parents(&org);
    });
}

#[test]
fn rows_match_by_name_without_an_external_id_and_id_takes_precedence_over_external_id() {
    let server = Server::start();
    let org = server.org(NORGE);
    assert_eq!(summary_counts(&import(&org, "", CLEAN_CSV)), "updated 5");
    assert_eq!(read_column(&org, "externalId"), ["N", "V", "B", "E", "O", "null"]);

    let file = format!("id,external_id,name\n{},4601,Bjørgvin", org.node("Bergen"));
    assert_eq!(summary_counts(&import(&org, "", file)), "updated 1");
    let expected = json!({ "externalId": "4601", "name": "Bjørgvin" });
    assert_eq!(read_node(&org, "Bergen", "externalId name"), expected);
}

#[test]
fn two_parent_cells_must_name_the_same_node() {
    let server = Server::start();
    let org = org_from_file(&server, CLEAN_CSV);
    let ids = read_column(&org, "id");
    let (norge, vest) = (&ids[0], &ids[1]);
    let header = "id,parent_node_id,parent_external_id,name";
    let row_of_vest = format!("{vest},{norge},,Vest");
    #[rustfmt::skip]
    let cases = [
        ("the same, both outside the file", (format!(",{vest},V,Fana"), true)),
        ("the same, one in the file", (format!(",{vest},V,Fana\n{row_of_vest}"), true)),
        ("both outside, one unknown", (format!(",{vest},Q,Fana"), true)),
        ("different, both outside the file", (format!(",{vest},E,Fana"), false)),
        ("different external ids", (",V,E,Fana".into(), false)),
        ("different, one in the file", (format!(",{vest},E,Fana\n{row_of_vest}"), false)),
        ("one in the file, one unknown", (format!(",{vest},Q,Fana\n{row_of_vest}"), false)),
    ];
    check_each_case(cases, |(rows, is_accepted)| {
        let file = format!("{header}\n{rows}");
        if is_accepted {
            assert_eq!(import(&org, "dry-run=true", file)["created"], 1);
        } else {
            let summary = assert_import_refused(&org, "", file);
            assert_eq!(lines_and_codes(&summary["errors"]), ["2 INVALID_VALUE"]);
        }
    });
}

#[test]
fn a_name_path_that_matches_two_nodes_is_refused() {
    let server = Server::start();
    let org = server.org(NORGE);
    org.change(&[with_fields(org.create("Twin", Some("Vest")), json!({ "name": "Bergen" }))]);
    let errors =
        assert_import_refused(&org, "", "path\nNorge/Øst\nNorge/Vest/Bergen")["errors"].take();
    assert_eq!(field_values(&errors, "line"), ["3"]);
    assert!(errors.to_string().contains("Bergen"), "{errors}");
}

#[test]
fn an_absent_column_keeps_a_field_and_an_empty_cell_clears_it() {
    let server = Server::start();
    let org = org_from_file(
        &server,
        "code;name;display_name;type;bufdir_unit_id;sort_order;status;depth;metadata
         N;Norge;Noreg;Lokallag;0301;7;Inaktiv;0;\"{\"\"a\"\":[1],\"\"by\"\":\"\"x\"\"}\"",
    );
    let fields = "displayName nodeType bufdirUnitId sortOrder status metadata";
    let mut expected = json!({ "displayName": "Noreg", "nodeType": "LOCAL_CHAPTER",
        "bufdirUnitId": "0301", "sortOrder": 7, "status": "INACTIVE",
        "metadata": { "a": [1], "by": "x" } });
    assert_eq!(read_nodes(&org, fields)[0], expected);

    import(&org, "", "code,name,metadata.by\nN,Norway,Tromsø");
    expected["metadata"]["by"] = "Tromsø".into();
    assert_eq!(read_nodes(&org, fields)[0], expected);

    import(&org, "", "code,name,display_name,bufdir_unit_id,metadata.by,type\nN,Norway,,,,");
    expected["displayName"] = "Norway".into();
    expected["bufdirUnitId"] = Value::Null;
    expected["metadata"] = json!({ "a": [1] });
    assert_eq!(read_nodes(&org, fields)[0], expected);
}

#[test]
fn types_and_statuses_are_read_in_norwegian_and_english() {
    let server = Server::start();
    let org = org_from_file(
        &server,
        "path,type,status\nA,Forbund,AKTIV\nA/B,landsforening,inaktiv\nA/C,DISTRIKT,Arkivert
         A/D,Local chapter,active\nA/E,gruppe,Inactive\nA/F,NATIONAL_ASSOCIATION,archived",
    );
    let types = "FEDERATION NATIONAL_ASSOCIATION DISTRICT LOCAL_CHAPTER GROUP NATIONAL_ASSOCIATION";
    assert_eq!(read_column(&org, "nodeType").join(" "), types);
    assert_eq!(read_column(&org, "status"), ["ACTIVE", "INACTIVE", "ARCHIVED"].repeat(2));
}

#[test]
fn missing_archive_keeps_ancestors_and_reactivates_nodes_that_are_listed_again() {
    let server = Server::start();
    let org = org_from_file(&server, CLEAN_CSV);
    let statuses = || read_column(&org, "status").join(" ");
    let only_bergen = "code,parent_code,name\nB,V,Bergen";

    assert_eq!(import(&org, "", only_bergen)["archived"], 0);
    assert_eq!(import(&org, "missing=archive", only_bergen)["archived"], 2);
    assert_eq!(statuses(), "ACTIVE ACTIVE ACTIVE ARCHIVED ARCHIVED");
    assert_stores_nothing(&org, || import(&org, "missing=archive", only_bergen));
    assert_stores_nothing(&org, || import(&org, "missing=keep", CLEAN_CSV));

    let with_status = "code,name,status\nB,Bergen,active\nE,Øst,inactive\nO,Oslo,archived";
    import(&org, "missing=archive", with_status);
    assert_eq!(statuses(), "ACTIVE ACTIVE ACTIVE INACTIVE ARCHIVED");

    assert_eq!(
        summary_counts(&import(&org, "missing=archive", CLEAN_CSV)),
        "updated 1, unchanged 4"
    );
    assert_eq!(statuses(), "ACTIVE ACTIVE ACTIVE INACTIVE ACTIVE");
    assert_eq!(format_tree(&org), CLEAN_TREE);
}

#[test]
fn a_file_without_rows_archives_nothing() {
    let server = Server::start();
    let org = org_from_file(&server, CLEAN_CSV);
    for file in ["", "\n\n", "[]", "code,parent_code,name\n", "code,parent_code,name\n,,\n"] {
        for options in ["missing=archive", "missing=archive&root=Norge"] {
            assert_import_refused(&org, options, file);
        }
    }
}
