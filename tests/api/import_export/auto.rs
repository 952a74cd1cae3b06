//! The option `auto`, the readings in a summary, and what is said of them without it.

use serde_json::json;

use super::*;

/// Files that the headers alone misread or refuse. In each, the tree is [`COUNTIES`].
const FILES: [&str; 10] = [
    "Kode;Navn;Ligger under\n01;Nord;\n02;Sør;\n11;Alta;01\n12;Bodø;01\n21;Lista;02",
    "Kode;Navn;Overordnet\n01;Nord;0\n02;Sør;0\n11;Alta;01\n12;Bodø;01\n21;Lista;02",
    "Kode;Navn;Overordnet\n01;Nord;\n02;Sør;\n11;Alta;Nord\n12;Bodø;Nord\n21;Lista;Sør",
    "kode;navn;Fylke & krets\n11;Alta;Nord\n12;Bodø;Nord\n21;Lista;Sør",
    "path,name\n01,Nord\n01.01,Alta\n01.02,Bodø\n02,Sør\n02.01,Lista",
    "Kode;Navn\n01;Nord\n0101;Alta\n0102;Bodø\n02;Sør\n0201;Lista",
    "Navn\nNord\n  Alta\n  Bodø\nSør\n  Lista",
    "Fylke;Navn;Medlemmer\nNord;Alta;1\n;Bodø;2\nSum Nord;;3\nSør;Lista;4\nTotalt;;7",
    "Name;DN\nNord;OU=Nord,DC=x\nAlta;OU=Alta,OU=Nord,DC=x\nBodø;OU=Bodø,OU=Nord,DC=x\nSør;OU=Sør,DC=x\nLista;OU=Lista,OU=Sør,DC=x",
    r#"[{"name":"Nord","sub":[{"name":"Alta"},{"name":"Bodø"}]},{"name":"Sør","sub":[{"name":"Lista"}]}]"#,
];
const COUNTIES: &str = "(Nord(Alta Bodø) Sør(Lista))";

fn best_options(summary: &Value) -> Vec<String> {
    serde_json::from_value(summary["readings"][0]["options"].clone()).unwrap()
}

#[test]
fn the_best_reading_is_stored_and_its_options_give_the_same_tree() {
    let server = Server::start();
    check_each_case(FILES.map(|file| (file, file)), |file| {
        let org = server.org("");
        let expected =
            org.read(&org.operator, "name")["name"].as_str().unwrap().to_owned() + COUNTIES;
        let summary = import(&org, "auto", file);
        assert_eq!((format_tree(&org), &summary["warnings"]), (expected.clone(), &json!([])));
        assert_eq!(summary["readings"][0]["byDepth"], json!([1, 2, 3]));
        assert_eq!(summary_counts(&import(&org, "auto", file)), "unchanged 6");

        let other = server.org("");
        import(&other, &best_options(&summary).join("&"), file);
        assert_eq!(format_tree(&other), expected);
    });
}

#[test]
fn without_auto_no_file_is_stored_as_another_tree_in_silence() {
    let server = Server::start();
    check_each_case(FILES.map(|file| (file, file)), |file| {
        let org = server.org("");
        let summary = post_import(&org, &org.operator, "root=Alle", file).json();
        assert_eq!(summary["readings"][0]["byDepth"], json!([1, 2, 3]));
        let advice = format!("`{}`", best_options(&summary).join("&"));
        let is_advised = field_values(&summary["warnings"], "message")
            .iter()
            .any(|text| text.ends_with(&advice));
        assert!(summary["applied"] == false || is_advised, "{summary}");
    });
}

#[test]
fn given_levels_that_lose_or_add_rows_are_warned_of() {
    let cases = [
        ("Nr;Fylke;Lag\n301;Nord;Lia\n302;Nord;Lia", "becomes one node although the rows differ"),
        ("Fylke;Lag;N\nNord;Alta;1\nNord;Bodø;2\nSum Nord;;3", "skip=sums"),
        ("Fylke;Lag;N\nHele landet;;50\nNord;Alta;12\nNord;Bodø;30\nSør;Lista;8", "`skip=2`"),
        ("Fylke;Lag;N\nNord;Alta;12\nNord;Bodø;30\nNord;Razem;42", "`skip=4`"),
        ("Fylke;Lag;N\nNord;Alta;12\nNord;Bodø;30\nNord Ergebnis;;42\nSør;Lista;8", "`skip=4`"),
        ("Fylke;Lag\n#adm1;#adm2\nNord;Alta", "skip=tags"),
        ("Fylke;Lag\nNord;Alta\n;Bodø", "`fill-down`"),
    ];
    let server = Server::start();
    check_each_case(cases.map(|case| (case.0, case)), |(file, advice)| {
        let summary = import(&server.org(""), "levels=Fylke,Lag&root=Alle", file);
        assert!(summary["warnings"].to_string().contains(advice), "{summary}");
    });
}

#[test]
fn a_file_that_only_updates_stored_nodes_needs_no_levels() {
    let server = Server::start();
    let org =
        org_from_file(&server, "code,parent,name\n1,,Norge\n01,1,Nord\n0101,1,Alta\n0102,1,Bodø");
    let summary = import(&org, "", "code,name\n01,Nordre\n0101,Alta\n0102,Bodø");
    assert_eq!(
        (summary_counts(&summary), &summary["warnings"]),
        ("updated 1, unchanged 2".into(), &json!([]))
    );
}

#[test]
fn a_branch_joins_its_stored_parent_and_a_mistyped_parent_is_no_marker() {
    let server = Server::start();
    let org = org_from_file(&server, CLEAN_CSV);
    import(&org, "auto", "Kode;Overordnet;Navn\nF;V;Voss\nG;F;Barn");
    assert_eq!(format_tree(&org), "Norge(Vest(Bergen Voss(Barn)) Øst(Oslo))");
    let summary = assert_import_refused(
        &org,
        "auto",
        "Kode;Overordnet;Navn\nH;W;Hamar\nI;W;Gjøvik\nJ;I;Barn",
    );
    assert!(!summary["errors"].as_array().unwrap().is_empty());
}

#[test]
fn the_summary_names_what_is_left_out() {
    let server = Server::start();
    let summary = import(&server.org(""), "auto", FILES[7]);
    assert!(
        summary["notes"]
            .to_string()
            .contains("Lines left out: 4, 6, beginning with \\\"Sum Nord\\\"."),
        "{summary}"
    );
    assert_eq!(summary["columns"][2], json!({ "header": "Medlemmer", "number": 3, "field": null }));

    let summary =
        import(&server.org(""), "", r#"{"name":"Norge","lag":[{"name":"Alta"}],"tags":["a"]}"#);
    assert!(summary["warnings"].to_string().contains("`children=lag`"), "{summary}");
    assert!(summary["notes"].to_string().contains("`children=tags`"), "{summary}");
}

/// Runs a printed command line in a shell.
fn run_printed(db: &Database, output: &CommandOutput, number: usize) -> CommandOutput {
    let line = output
        .stdout
        .lines()
        .filter_map(|line| line.strip_prefix("  orgtree "))
        .nth(number)
        .unwrap();
    let orgtree = db.command(&[]);
    let mut shell = std::process::Command::new("sh");
    shell
        .arg("-c")
        .arg(format!("\"$0\" {line}"))
        .arg(orgtree.get_program())
        .current_dir(db.folder());
    CommandOutput::capture(
        shell.envs(orgtree.get_envs().filter_map(|(name, value)| Some((name, value?)))),
    )
}

#[test]
#[cfg_attr(not(unix), ignore = "needs sh")]
fn a_refusal_shows_the_best_reading_with_a_command_that_runs() {
    let db = Database::new();
    let refusal = run_import(&db, FILES[3].replace('&', "'$(x)'"), "--org tur --create");
    assert_eq!(refusal.status, 1);
    assert!(refusal.stdout.contains("  tur\n    Nord\n      Alta\n      Bodø\n"), "{refusal:?}");
    assert!(run_printed(&db, &refusal, 0).stdout.contains("6 created"));

    let accepted = run_import(&db, FILES[7], "--org other --create --auto --dry-run");
    assert!(run_printed(&db, &accepted, 0).stdout.contains("6 created"), "{accepted:?}");
}

#[test]
#[cfg_attr(not(unix), ignore = "needs sh")]
fn two_close_readings_are_both_shown_and_nothing_is_stored() {
    let db = Database::new();
    let file = "a;b;c\nAlta;Nord;Kyst\nBodø;Sør;Kyst\nVoss;Nord;Fjell\nGeilo;Sør;Fjell";
    let refusal = run_import(&db, file, "--org tur --create --auto --dry-run");
    assert_eq!(refusal.status, 1);
    let created = [0, 1].map(|number| run_printed(&db, &refusal, number).stdout);
    assert!(created.iter().all(|text| text.contains("7 created")), "{created:?}");
    assert_ne!(created[0].contains("Kyst"), created[1].contains("Kyst"));
}

#[test]
fn a_line_break_in_a_name_is_a_space_unless_it_comes_from_a_stray_quote() {
    let server = Server::start();
    let org = server.org("");
    assert_import_refused(&org, "auto", "code;parent;name\n1;;Norge\n2;1;\"Alta\n3;1;Bodø\"");
    import(&org, "auto", "code;parent;name\n1;;Norge\n2;1;\"Alta og\r\n omegn\"");
    assert_eq!(format_tree(&org), "Norge(Alta og omegn)");
}

#[test]
fn the_summary_has_the_reading_that_was_used_and_says_if_that_was_a_close_call() {
    let server = Server::start();
    let org = server.org("");
    let file = "Lag;Fylke\nHarstad turlag;Troms\nTromsø turlag;Troms\nArendal turlag;Agder";
    let guessed = import(&org, "auto&dry-run", file);
    assert_eq!(
        (&guessed["reading"], &guessed["undecided"]),
        (&guessed["readings"][0], &json!(false))
    );
    let given = import(&org, "dry-run&levels=Lag&root=Norge", file)["reading"].take();
    assert_eq!(
        (&given["options"], &given["byDepth"]),
        (&json!(["levels=Lag", "root=Norge"]), &json!([1, 3]))
    );

    let close =
        assert_import_refused(&org, "auto", "a;b;c;d\n1;;Nord;North\n2;1;Vest;West\n3;1;Aust;East");
    assert_eq!((&close["reading"], &close["undecided"]), (&Value::Null, &json!(true)));
}

#[test]
fn ids_that_look_like_names_are_still_ids_under_a_known_header() {
    let server = Server::start();
    let org = org_from_file(&server, "kode,overordnet,navn\nNorge,,Norge\nVest,Norge,Vest");
    import(&org, "auto", "kode,overordnet,navn,x\nVoss,Vest,Voss turlag,V1");
    assert_eq!(read_column(&org, "externalId"), ["Norge", "Vest", "Voss"]);
}
