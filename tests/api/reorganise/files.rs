//! Affiliations in exports and imports.

use serde_json::{Value, json};

use super::{affiliation_of, federation};
use crate::{
    harness::*,
    import_export::{assert_import_refused, export, import, post_import},
};

fn export_text(org: &Org, caller: &Client) -> String {
    String::from_utf8(export(org, caller, "csv")).unwrap()
}

fn read_affiliations(org: &Org) -> Value {
    org.read(&org.operator, "orgNodes { nodes { name parent { name } affiliation { name } } }")
}

#[test]
fn an_export_has_the_column_only_if_a_node_has_a_value_and_imports_to_the_same_tree() {
    let server = Server::start();
    let plain = server.org(NORGE);
    assert!(!export_text(&plain, &plain.operator).contains("affiliation"));
    let org = federation(&server);
    assert!(
        export_text(&org, &org.operator)
            .lines()
            .next()
            .unwrap()
            .ends_with("depth,affiliation_id,metadata")
    );
    for format in ["csv", "xlsx", "json"] {
        let file = export(&org, &org.operator, format);
        assert_stores_nothing(&org, || import(&org, "", &file));
        for options in ["", "auto=true"] {
            let copy = server.org("");
            import(&copy, options, &file);
            assert_eq!(read_affiliations(&copy), read_affiliations(&org), "{format} {options}");
            assert_stores_nothing(&copy, || import(&copy, options, &file));
        }
    }
}

#[test]
fn a_file_names_the_other_node_by_its_external_id_or_its_name_and_an_empty_cell_clears_it() {
    let server = Server::start();
    let org = server.org("");
    let of_chapter = || {
        org.read(&org.operator, r#"orgNode(externalId: "C") { affiliation { name } }"#)["orgNode"]["affiliation"]["name"].take()
    };
    import(
        &org,
        "",
        "code,parent_code,name,affiliation_external_id\nN,,Norge,\nC,N,Lag,E\nE,N,Øst,\nV,N,Vest,\n",
    );
    assert_eq!(of_chapter(), "Øst");
    assert_eq!(
        import(&org, "column=affiliation_name%3DRegion", "code,name,Region\nC,Lag,vest\n")["updated"],
        1
    );
    assert_eq!(of_chapter(), "Vest");
    import(&org, "", "code,name,Region,affiliation\nC,Laget,Øst,E\n");
    assert_eq!(of_chapter(), "Vest", "a column that was ignored before still is");
    import(&org, "", "code,name,affiliation_id\nC,Lag,\n");
    assert_eq!(of_chapter(), Value::Null);
}

#[test]
fn a_wrong_affiliation_refuses_the_file_and_names_its_line_and_cell() {
    let server = Server::start();
    let org = server.org("");
    for (cell, code) in
        [("X", "NOT_FOUND"), ("Norge", "AFFILIATION_INVALID"), ("Øst", "INVALID_VALUE")]
    {
        let file = format!(
            "code,parent_code,name,Region\nN,,Norge,\nC,N,Lag,{cell}\nE,N,Øst,\nF,E,øst,\n"
        );
        let errors =
            assert_import_refused(&org, "column=affiliation_name%3DRegion", file)["errors"].take();
        assert_eq!(
            json!([errors[0]["code"], errors[0]["line"], errors[0]["column"], errors[1]]),
            json!([code, 3, "Region", null])
        );
    }
}

#[test]
fn a_scoped_export_leaves_out_hidden_affiliations_and_importing_it_keeps_them() {
    let server = Server::start();
    let org = federation(&server);
    let admin = org.grant("kari", "ORG_ADMIN", Some("Tur"));
    assert!(!export_text(&org, &admin).contains("affiliation"));

    org.grant("kari", "PEER_MENTOR", Some("Vest"));
    let file = export_text(&org, &admin);
    assert!(file.contains(&org.node("Vest")) && !file.contains(&org.node("Øst")), "{file}");
    let cleared = post_import(&org, &admin, "", file.replace(&org.node("Vest"), ""));
    assert_eq!(cleared.json()["updated"], 1, "{}", cleared.text());
    assert_eq!(
        [affiliation_of(&org, "Tur Bergen"), affiliation_of(&org, "Tur Oslo")],
        [Value::Null, "Øst".into()]
    );
}
