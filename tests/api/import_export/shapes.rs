//! The ways in which a file can describe a tree, and how its columns are detected.

use serde_json::json;

use super::*;

const IDS: &str = "N V B E O";
const NO_IDS: &str = "null null null null null";

#[test]
fn every_shape_gives_the_same_tree_and_changes_nothing_the_second_time() {
    let nested = json!({ "external_id": "N", "name": "Norge", "children": [
        { "external_id": "V", "name": "Vest", "children": [{ "external_id": "B", "name": "Bergen" }] },
        { "external_id": "E", "name": "Øst", "children": [{ "external_id": "O", "name": "Oslo" }] },
    ] });
    let rows: Vec<_> = (CLEAN_CSV.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()))
        .map(|cells| {
            let parent = Some(cells[1]).filter(|parent| !parent.is_empty());
            json!({ "external_id": cells[0], "parent_external_id": parent, "name": cells[2] })
        })
        .collect();
    let [in_list, rows, nested] = [json!([nested]), json!(rows), nested].map(|v| v.to_string());
    let renamed = |header| CLEAN_CSV.replace("external_id,parent_external_id,name", header);
    let (ids, norwegian) = (renamed("id,parent_id,name"), renamed("Kode,Overordnet kode,Navn"));
    let (unknown_headers, no_header) = (renamed("a,b,c"), renamed(""));
    #[rustfmt::skip]
    let cases = [
        ("id and parent", ("", CLEAN_CSV, IDS)),
        ("children first", ("", "code,parent_code,name\nO,E,Oslo\nB,V,Bergen\nE,N,Øst\nV,N,Vest\nN,,Norge", IDS)),
        ("an id column without UUIDs", ("", &ids, IDS)),
        ("Norwegian headers", ("", &norwegian, IDS)),
        ("mapped", ("column=external_id=a&column=parent_external_id=b&column=name=c", &unknown_headers, IDS)),
        ("no header", ("no-header=true&column=external_id=1&column=parent_external_id=2&column=name=3", &no_header, IDS)),
        ("a root by option", ("root=Norge", "code,parent_code,name\nV,,Vest\nB,V,Bergen\nE,,Øst\nO,E,Oslo", "null V B E O")),
        ("path of ids", ("", "path,name\n/N/V/B,Bergen\n/N,Norge\n/N/V,Vest\n/N/E/,Øst\nN/E/O,Oslo", IDS)),
        ("dotted code", ("path-separator=.", "path,name\n1,Norge\n1.1,Vest\n1.1.1,Bergen\n1.10,Øst\n1.10.1,Oslo", "1 1.1 1.1.1 1.10 1.10.1")),
        ("path of names", ("", "path\nNorge/Vest/Bergen\nNorge / Øst / Oslo\nNorge/Vest", NO_IDS)),
        ("levels", ("levels=land,del,by", "land,del,by,code\nNorge,Vest,Bergen,B\nNorge,Øst,Oslo,O", "null null B null O")),
        ("levels with short rows", ("levels=a,b,c", "a,b,c,code\nNorge,,,N\nNorge,Vest,,V\nNorge,Vest,Bergen,B\nNorge,Øst,Oslo,O\nNorge,Øst,,E", IDS)),
        ("levels by number", ("no-header=true&levels=2,1&root=Norge", "Bergen,Vest\nOslo,Øst", NO_IDS)),
        ("JSON rows", ("", &rows, IDS)),
        ("nested JSON", ("", &nested, IDS)),
        ("nested JSON in a list", ("", &in_list, IDS)),
    ];
    let server = Server::start();
    check_each_case(cases, |(options, file, ids)| {
        let org = server.org("");
        assert_eq!(summary_counts(&import(&org, options, file)), "created 5");
        assert_eq!(format_tree(&org), CLEAN_TREE);
        assert_eq!(read_column(&org, "externalId").join(" "), ids);
        let again = assert_stores_nothing(&org, || import(&org, options, file));
        assert!(summary_counts(&again).starts_with("unchanged"), "{again}");
    });
}

#[test]
fn ids_are_text_so_leading_and_trailing_zeros_and_case_matter() {
    let server = Server::start();
    let file = "code,parent_code,name\nN,,N\n0301,N,A\n301,N,B\n1.1,0301,C\n1.10,301,D\nn,N,E";
    let org = org_from_file(&server, file);
    assert_eq!(format_tree(&org), "N(A(C) B(D) E)");
    assert_eq!(read_column(&org, "externalId"), ["N", "0301", "1.1", "301", "1.10", "n"]);
}

#[test]
fn new_nodes_without_a_type_get_one_by_depth() {
    let server = Server::start();
    let org = org_from_file(&server, "path\nA/B/C/D/E");
    let types = ["FEDERATION", "NATIONAL_ASSOCIATION", "REGION", "LOCAL_CHAPTER", "GROUP"];
    assert_eq!(read_column(&org, "nodeType"), types);
}

#[test]
fn the_column_option_overrides_detection_and_ambiguous_headers_are_not_mapped() {
    let server = Server::start();
    let org = server.org("");
    let file = "code,name,Tittel,status,level,enhet\nN,Wrong,Norge,paid,7,x";
    import(&org, "column=name=Tittel&column=status=", file);
    let expected = json!([{ "name": "Norge", "status": "ACTIVE", "externalId": "N" }]);
    assert_eq!(read_nodes(&org, "name status externalId"), expected);
}

#[test]
fn the_root_option_puts_top_level_rows_under_the_existing_root() {
    let server = Server::start();
    let org = org_from_file(&server, CLEAN_CSV);
    import(&org, "root=Other", "code,parent_code,name\nS,,Sør\nA,S,Arendal\nM,,Midt");
    assert_eq!(format_tree(&org), "Norge(Midt Sør(Arendal) Vest(Bergen) Øst(Oslo))");
}

#[test]
fn an_empty_level_is_skipped_with_a_warning() {
    let server = Server::start();
    let org = server.org("");
    let summary =
        import(&org, "levels=fylke,navn&root=Norge", "fylke;navn\nVest;Bergen\n;Svalbard");
    assert_eq!(format_tree(&org), "Norge(Svalbard Vest(Bergen))");
    assert_eq!(field_values(&summary["warnings"], "line"), ["3"]);
}
