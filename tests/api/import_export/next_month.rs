//! A later file without ids, in which nodes have moved or have new names.

use serde_json::json;

use super::*;

const LEVELS: &str = "levels=Fylke,Lag&root=Norge";
const JANUARY: &str = "Fylke;Lag\nNord;Alta\nNord;Bodø\nNord;Vadsø\nSør;Lista\nVest;Voss";

fn org_with_levels<'a>(server: &'a Server, options: &str, file: &str) -> Org<'a> {
    let org = server.org("");
    import(&org, options, file);
    org
}

#[test]
fn a_row_that_matches_no_name_is_matched_by_its_bufdir_id() {
    let server = Server::start();
    let file = "Fylke;Lag;Gruppe;Bufdir\nNord;Alta;;1\nNord;Bodø;;2\nNord;Bodø;Barn;\nSør;Lista;;3";
    let options = "levels=Fylke,Lag,Gruppe&root=Norge";
    let org = org_with_levels(&server, options, file);
    let summary =
        import(&org, options, file.replace("Nord;Bodø", "Sør;Bodø").replace("Alta", "Áltá"));
    assert_eq!(summary_counts(&summary), "moved 1, updated 1, unchanged 5");
    assert_eq!(format_tree(&org), "Norge(Nord(Áltá) Sør(Bodø(Barn) Lista))");

    // The name wins, so Lista keeps its node and the new row that has its old Bufdir id gets another.
    let summary = import(&org, options, "Fylke;Lag;Gruppe;Bufdir\nSør;Farsund;;3\nSør;Lista;;4");
    assert_eq!(
        summary["examples"],
        json!({ "created": ["Farsund"], "updated": ["Lista"], "moved": [], "archived": [] })
    );
}

#[test]
fn a_renamed_level_keeps_its_id_and_grants_under_auto_and_is_warned_of_without() {
    let with_codes = "Fylke;Lag;Kode\nNord;Alta;1\nNord;Bodø;2\nSør;Lista;3";
    let server = Server::start();
    check_each_case([("no ids", JANUARY), ("ids", with_codes)], |file| {
        let org = org_with_levels(&server, LEVELS, file);
        let (renamed, ids) = (file.replace("Nord", "Nordre"), read_column(&org, "id"));
        let plain = import(&org, &format!("{LEVELS}&dry-run"), &renamed);
        assert!(plain["examples"]["created"].to_string().contains("Nordre"), "{plain}");
        assert_eq!(field_values(&plain["warnings"], "line"), ["2"]);
        assert!(plain["warnings"].to_string().contains("`detect-renames`"), "{plain}");

        let summary = import(&org, "auto", &renamed);
        assert!(summary_counts(&summary).starts_with("updated 1, unchanged"), "{summary}");
        assert!(summary["readings"][0]["options"].to_string().contains("detect-renames=true"));
        assert_eq!(read_column(&org, "id"), ids);
    });
}

#[test]
fn only_a_level_with_much_the_same_rows_is_renamed() {
    let cases = [
        ("one row more", ("Ny;Alta\nNy;Bodø\nNy;Vadsø\nNy;Mo\nSør;Lista\nVest;Voss", "Ny")),
        ("two renames", ("Ny;Alta\nNy;Bodø\nNy;Vadsø\nSyd;Lista\nVest;Voss", "Ny Syd")),
        ("a merge", ("Ny;Alta\nNy;Bodø\nNy;Vadsø\nNy;Lista\nVest;Voss", "")),
        ("a split", ("Ny;Alta\nNy;Bodø\nØst;Vadsø\nSør;Lista\nVest;Voss", "")),
        ("other rows", ("Ny;Alta\nNy;Mo\nNy;Bø\nSør;Lista\nVest;Voss", "")),
        ("the old one stays", ("Ny;Alta\nNy;Bodø\nNord;Vadsø\nSør;Lista", "")),
    ];
    let server = Server::start();
    let org = org_with_levels(&server, LEVELS, JANUARY);
    check_each_case(cases, |(rows, renamed)| {
        let summary = import(&org, "auto&dry-run", format!("Fylke;Lag\n{rows}"));
        let updated: Vec<String> =
            serde_json::from_value(summary["examples"]["updated"].clone()).unwrap();
        assert_eq!(updated.join(" "), renamed);
    });
}

#[test]
fn renames_are_found_at_every_level_and_a_single_branch_is_none() {
    let server = Server::start();
    let org = org_from_file(&server, "path\nNorge/Nord/Alta\nNorge/Nord/Bodø");
    let summary = import(&org, "auto", "path\nNoreg/Nordre/Alta\nNoreg/Nordre/Bodø");
    assert_eq!(summary_counts(&summary), "updated 2, unchanged 2");
    let summary = import(&org, "auto", "path\nNordre/Alta\nNordre/Bodø\nNordre/Mo");
    assert_eq!(
        (format_tree(&org), &summary["created"]),
        ("Noreg(Nordre(Alta Bodø Mo))".into(), &json!(1))
    );
}

#[test]
fn archiving_more_than_half_of_the_active_nodes_is_warned_of() {
    let server = Server::start();
    let org = org_with_levels(&server, LEVELS, JANUARY);
    let warnings = |rows| {
        import(&org, &format!("{LEVELS}&missing=archive&dry-run"), format!("Fylke;Lag\n{rows}"))["warnings"].take()
    };
    assert_eq!(warnings("Sør;Lista\nVest;Voss"), json!([]));
    assert!(warnings("Nord;Alta\nNord;Bodø").to_string().contains("lacks 5 of the 9 active nodes"));
}

#[test]
fn the_stored_tree_is_evidence_for_how_a_file_of_a_few_rows_is_read() {
    let dotted = "Nr;Navn\n1;Norge\n1.1;Nord\n1.2;Sør\n1.1.1;Alta";
    let cases = [
        ("dotted", (dotted, "Nr;Navn\n1.1.2;Bodø\n1.2.1;Lista")),
        ("prefixes", ("Kode;Navn\n01;Nord\n0101;Alta\n02;Sør", "Kode;Navn\n0102;Bodø\n0201;Lista")),
        ("a new county", ("Fylke;Lag\nNord;Alta\nNord;Bodø\n", "Fylke;Lag\nSør;Lista")),
    ];
    let server = Server::start();
    check_each_case(cases, |(first, second)| {
        let org = server.org("");
        import(&org, if first == dotted { "auto" } else { "auto&root=Norge" }, first);
        import(&org, "auto", second);
        assert_eq!(format_tree(&org), "Norge(Nord(Alta Bodø) Sør(Lista))");
    });
}

#[test]
fn a_column_that_cuts_across_the_stored_levels_moves_nothing_unasked() {
    let server = Server::start();
    let org = org_from_file(&server, CLEAN_CSV.to_owned() + "F,V,Fana\nM,E,Moss");
    let summary = assert_import_refused(
        &org,
        "auto",
        "Kode;Navn;Idrett\nB;Bergen;Ski\nO;Oslo;Ski\nF;Fana;Golf\nM;Moss;Golf",
    );
    assert!(summary["errors"].to_string().contains("`levels=Idrett,Navn"), "{summary}");
}

#[test]
fn a_node_that_comes_to_ordered_siblings_goes_last() {
    let server = Server::start();
    let org = org_from_file(
        &server,
        "code,parent,name,sort\n1,,Norge,\n2,1,Vest,0\n3,1,Øst,1\n4,2,Bergen,\n5,2,Voss,",
    );
    import(&org, "", "code,parent,name\n6,1,Agder\n4,1,Bergen\n7,2,Askøy");
    assert_eq!(
        read_column(&org, "name"),
        ["Norge", "Vest", "Askøy", "Voss", "Øst", "Agder", "Bergen"]
    );
}

#[test]
fn empty_cells_that_clear_bufdir_ids_are_warned_of() {
    let server = Server::start();
    let file = |ids: [&str; 3]| {
        format!(
            "code,parent,name,bufdir\n1,,Norge,{}\n2,1,Vest,{}\n3,1,Øst,{}",
            ids[0], ids[1], ids[2]
        )
    };
    let org = org_from_file(&server, file(["N", "V", ""]));
    assert_eq!(import(&org, "dry-run", file(["N", "", "V"]))["warnings"], json!([]));
    let warnings = import(&org, "dry-run", file(["", "", ""]))["warnings"].take();
    assert_eq!(lines_and_codes(&warnings), ["2 INVALID_VALUE"]);
    assert!(warnings.to_string().contains("from 2 of the nodes"), "{warnings}");
}
