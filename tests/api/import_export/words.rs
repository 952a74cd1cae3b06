//! A file's own words for types and statuses, and types by depth.

use serde_json::json;

use super::*;

#[test]
fn each_unknown_word_is_listed_once_with_the_option_that_maps_it() {
    let file = "Kode;Overordnet;Navn;Type;Status\n1;;Norge;Sentralt ledd;Aktiv\n2;1;Alta;Forening;Nedlagt\n3;1;Bodø;FORENING;nedlagt";
    let server = Server::start();
    let org = server.org("");
    let errors = assert_import_refused(&org, "auto", file)["errors"].take();
    assert_eq!(
        lines_and_codes(&errors),
        ["2 NODE_TYPE_VALID_ENUM", "3 NODE_TYPE_VALID_ENUM", "3 INVALID_VALUE"]
    );
    assert_eq!(errors[0]["unknownWord"], json!({ "field": "node_type", "word": "Sentralt ledd" }));
    assert_eq!(errors[2]["unknownWord"], json!({ "field": "status", "word": "Nedlagt" }));
    for option in [
        "`value=node_type:Sentralt ledd=TYPE`",
        "`value=node_type:Forening=TYPE`",
        "`value=status:Nedlagt=STATUS`",
    ] {
        assert_eq!(errors.to_string().matches(option).count(), 1, "{option} in {errors}");
    }
    import(
        &org,
        "value=node_type:Sentralt+ledd=&value=node_type:forening=lokallag&value=status:Nedlagt=archived",
        file,
    );
    assert_eq!(read_column(&org, "nodeType"), ["FEDERATION", "LOCAL_CHAPTER", "LOCAL_CHAPTER"]);
    assert_eq!(read_column(&org, "status"), ["ACTIVE", "ARCHIVED", "ARCHIVED"]);
}

#[test]
fn a_terminal_shows_more_unknown_words_than_other_errors() {
    let rows: String =
        (1..=12).map(|number| format!("{number},0,Lag {number},Slag {number}\n")).collect();
    let refusal = run_import(
        &Database::new(),
        format!("code,parent,name,type\n0,,Norge,\n{rows}"),
        "--org tur --create",
    );
    assert!(
        (1..=12).all(|number| refusal
            .stdout
            .contains(&format!("--value 'node_type:Slag {number}=TYPE'"))),
        "{refusal:?}"
    );
}

#[test]
fn types_by_depth_apply_to_new_nodes_that_have_none() {
    let server = Server::start();
    let org = org_from_file(&server, "path\nNorge/Vest");
    import(
        &org,
        "types=federation,region,local_chapter",
        "path,type\nNorge/Vest,\nNorge/Øst/Oslo/Barn,\nNorge/Øst/Viken,district",
    );
    let expected =
        ["FEDERATION", "NATIONAL_ASSOCIATION", "REGION", "LOCAL_CHAPTER", "GROUP", "DISTRICT"];
    assert_eq!(read_column(&org, "nodeType"), expected);
}

#[test]
fn a_wrong_mapping_is_a_bad_request() {
    let server = Server::start();
    let org = server.org("");
    for options in [
        "value=Lag=region",
        "value=name:Lag=region",
        "value=status:Borte=gone",
        "types=federation,county",
    ] {
        assert_eq!(post_import(&org, &org.operator, options, CLEAN_CSV).status, 400, "{options}");
    }
}
