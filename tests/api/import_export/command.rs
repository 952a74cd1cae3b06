//! `orgtree import` and `orgtree export` as commands: their output and exit status.

use std::fs::File;

use super::*;

#[test]
fn create_stores_the_organization_only_if_the_file_is_accepted() {
    let db = Database::new();
    let unknown = run_import(&db, CLEAN_CSV, "--org norge");
    assert_eq!(unknown.status, 1, "{unknown:?}");
    assert!(format!("{unknown:?}").contains("--create"), "{unknown:?}");

    let options = "--org norge --create --json";
    let preview = parse_summary(&run_import(&db, CLEAN_CSV, &format!("{options} --dry-run")), 0);
    assert_eq!(
        (summary_counts(&preview), &preview["applied"]),
        ("created 5".into(), &false.into())
    );
    let refusal = parse_summary(&run_import(&db, format!("{CLEAN_CSV}X,Q,Lost"), options), 1);
    assert_eq!(lines_and_codes(&refusal["errors"]), ["7 NOT_FOUND"]);
    assert!(db.query("SELECT id FROM organizations").is_empty());

    let first = parse_summary(&run_import(&db, CLEAN_CSV, options), 0);
    assert_eq!((summary_counts(&first), &first["applied"]), ("created 5".into(), &true.into()));
    assert_eq!(first["blocked"], 0);
    assert!(
        lines_and_codes(&first["errors"]).is_empty()
            && lines_and_codes(&first["warnings"]).is_empty()
    );
    let second = parse_summary(&run_import(&db, CLEAN_CSV, options), 0);
    assert_eq!(summary_counts(&second), "unchanged 5");
    assert_eq!(second["revision"].as_i64().unwrap(), first["revision"]);
}

#[test]
fn imports_that_create_one_organization_at_the_same_time_all_succeed() {
    let db = Database::new();
    assert_eq!(run_import(&db, CLEAN_CSV, "--org first --create").status, 0);
    let summaries = run_concurrently(6, |_| {
        let arguments = ["import", "nodes", "--org", "norge", "--create", "--json"];
        summary_counts(&parse_summary(&CommandOutput::capture(&mut db.command(&arguments)), 0))
    });
    let count = |summary: &str| summaries.iter().filter(|found| *found == summary).count();
    assert_eq!((count("created 5"), count("unchanged 5")), (1, 5));
}

#[test]
fn a_row_with_thousands_of_levels_is_refused_with_a_few_errors() {
    let headers: Vec<_> = (0..2_000).map(|level| format!("c{level}")).collect();
    let headers = headers.join(",");
    let file = format!("{headers}\n{}", headers.replace('c', "Lag "));
    let options = format!("--org norge --create --json --levels {headers}");
    let output = run_import(&Database::new(), file, &options);
    let errors = lines_and_codes(&parse_summary(&output, 1)["errors"]);
    assert!(errors.contains(&"2 DEPTH_LIMIT".into()) && errors.len() < 30, "{errors:?}");
}

#[test]
fn expected_revision_refuses_a_tree_that_has_changed() {
    let server = Server::start();
    let org = server.org("Norge");
    let current = org.revision();
    let run = |revision| {
        let options = format!("--org {} --json --expected-revision {revision}", org.slug);
        run_import(&server.db, CLEAN_CSV, &options)
    };
    assert_eq!(
        parse_summary(&assert_stores_nothing(&org, || run(current - 1)), 1)["applied"],
        false
    );
    assert_eq!(parse_summary(&run(current), 0)["revision"], current + 1);
}

#[test]
fn the_summary_says_how_columns_were_read_and_shortens_a_long_list_of_problems() {
    let db = Database::new();
    let accepted =
        run_import(&db, "Kode;Navn;Telefon\nN;Norge;1", "--org norge --create --dry-run");
    assert_eq!(accepted.status, 0, "{accepted:?}");
    for word in ["Kode", "external_id", "Navn", "Telefon"] {
        assert!(accepted.stdout.contains(word), "{word}: {accepted:?}");
    }
    assert!(
        !accepted.stderr.contains(['\r', '\x1b']),
        "a progress bar without a terminal: {accepted:?}"
    );

    let orphans: String = (0..321).map(|row| format!("X{row},Q{row},Lost\n")).collect();
    let refusal = run_import(&db, format!("{CLEAN_CSV}{orphans}"), "--org norge --create");
    assert_eq!(refusal.status, 1, "{refusal:?}");
    let printed = refusal.stdout + &refusal.stderr;
    assert!(printed.contains("321") && printed.contains("Q0"), "{printed}");
    assert!(printed.lines().count() < 40, "{printed}");
}

#[test]
fn wrong_options_exit_with_2() {
    let db = Database::new();
    let cases = ["--column colour=name", "--column name", "--missing delete", "--encoding klingon"];
    check_each_case(cases.map(|option| (option, option)), |option| {
        let output = run_import(&db, CLEAN_CSV, &format!("--org norge --create {option}"));
        assert_eq!(output.status, 2, "{output:?}");
    });
}

#[test]
fn the_error_for_a_missing_or_oversized_file_names_the_file_or_the_limit() {
    let db = Database::new();
    let command = || db.command(&["import", "lag.csv", "--org", "norge", "--create"]);
    let absent = CommandOutput::capture(&mut command());
    assert!(absent.status != 0 && absent.stderr.contains("lag.csv"), "{absent:?}");

    fs::write(db.folder().join("lag.csv"), CLEAN_CSV.to_owned() + &"\n".repeat(1 << 20)).unwrap();
    let large = CommandOutput::capture(command().env("ORGTREE_MAX_IMPORT_MB", "1"));
    assert_eq!(large.status, 1, "{large:?}");
    assert!(format!("{large:?}").contains("ORGTREE_MAX_IMPORT_MB"), "{large:?}");
}

#[test]
fn import_reads_standard_input_and_export_writes_standard_output() {
    let db = Database::new();
    let path = db.folder().join("lag.csv");
    fs::write(&path, CLEAN_CSV).unwrap();
    let mut command = db.command(&["import", "-", "--org", "norge", "--create", "--json"]);
    let imported = CommandOutput::capture(command.stdin(File::open(path).unwrap()));
    assert_eq!(summary_counts(&parse_summary(&imported, 0)), "created 5");

    let exported = db.run(&["export", "--org", "norge", "--delimiter", ";"]);
    let header = "\u{feff}id;parent_node_id;external_id;name;display_name;node_type;\
                  bufdir_unit_id;status;sort_order;depth;metadata";
    assert_eq!(exported.stdout.lines().next(), Some(header), "{exported:?}");
    let rows = exported.stdout.lines().skip(1);
    let names: Vec<_> = rows.map(|line| line.split(';').nth(3).unwrap()).collect();
    assert_eq!(names, ["Norge", "Vest", "Bergen", "Øst", "Oslo"]);
    assert_eq!(db.run(&["export", "--org", "atlantis"]).status, 1);
}
