//! Exporting a tree and importing the file again gives the same tree.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use fastrand::Rng;
use serde_json::json;

use super::*;

const FORMATS: [&str; 3] = ["csv", "xlsx", "json"];
const FIELDS: &str = "id path depth name displayName externalId bufdirUnitId nodeType status
    sortOrder metadata";
#[rustfmt::skip]
const SPECIAL_STRINGS: &[&str] = &[
    "=1+1", "@SUM(A1)", "+47", "-1", "'", "'=1", "''@", "\"", "a \"b\"", "a,b", "a;b", "a/b", "\\",
    "0301", "301", "1.0", "1e3", "TRUE", "null", "2026-01-02", "Ærø på Å", "Kárášjohka", "東京",
    "🌲", "<a>&amp;", "_x0041_", "a  b", "sep=;", "name", "{}", "#N/A",
];

fn random_text(rng: &mut Rng) -> String {
    (0..rng.usize(1..3)).map(|_| *rng.choice(SPECIAL_STRINGS).unwrap()).collect()
}

fn random_metadata(rng: &mut Rng, depth: u8) -> Value {
    match rng.u8(0..if depth < 3 { 9 } else { 6 }) {
        0 => Value::Null,
        1 => rng.bool().into(),
        2 => rng.i64(..).into(),
        3 => (rng.f64() - 0.5).into(),
        4 => random_text(rng).into(),
        5 => {
            (*rng.choice(&["", " a\r\n\tb ", "\u{1}\u{2028}", "\u{feff}\u{ffff}"]).unwrap()).into()
        }
        6 => (0..rng.u8(0..3)).map(|_| random_metadata(rng, depth + 1)).collect(),
        _ => {
            (0..rng.u8(0..3)).map(|_| (random_text(rng), random_metadata(rng, depth + 1))).collect()
        }
    }
}

fn random_org(server: &Server, seed: u64) -> Org<'_> {
    let (org, rng) = (server.org(""), &mut Rng::with_seed(seed));
    let (mut parents, mut changes) = (Vec::<(String, u8)>::new(), Vec::new());
    for index in 0..60 {
        let parent = rng.choice(&parents).cloned();
        // Longer than a workbook cell can hold.
        let large = (index == 7).then(|| json!({ "notes": "ab =ø".repeat(10 * 1024) }));
        let fields = json!({
            "name": random_text(rng),
            "displayNameOverride": rng.bool().then(|| random_text(rng)),
            "externalId": rng.bool().then(|| format!("{}{index:03}", random_text(rng))),
            "bufdirUnitId": rng.bool().then(|| format!("{index:04}")),
            "nodeType": rng.choice(["FEDERATION", "DISTRICT", "LOCAL_CHAPTER", "GROUP"]),
            "status": rng.choice(["ACTIVE", "ACTIVE", "INACTIVE", "ARCHIVED"]),
            "sortOrder": rng.i32(-1..3),
            "metadata": large.unwrap_or_else(|| random_metadata(rng, 0)),
        });
        let key = index.to_string();
        changes.push(with_fields(org.create(&key, parent.as_ref().map(|(key, _)| &**key)), fields));
        let depth = parent.map_or(0, |(_, depth)| depth + 1);
        if depth < 4 {
            parents.push((key, depth));
        }
    }
    org.change(&changes);
    org
}

#[test]
fn random_trees_survive_every_format() {
    let server = Server::start();
    let orgs: Vec<_> = (0..4).map(|seed| random_org(&server, seed)).collect();
    for format in FORMATS {
        let empty_server = Server::start();
        let cases = orgs.iter().enumerate().map(|(seed, org)| (format!("{format} {seed}"), org));
        check_each_case(cases, |org| {
            let file = export(org, &org.operator, format);
            let again = assert_stores_nothing(org, || import(org, "missing=archive", &file));
            assert_eq!(summary_counts(&again), "unchanged 60");

            let copy = org_from_file(&empty_server, &file);
            let (copied, original) = (read_nodes(&copy, FIELDS), read_nodes(org, FIELDS));
            assert_eq!(copied.as_array().unwrap().len(), 60);
            for index in 0..60 {
                assert_eq!(copied[index], original[index]);
            }
        });
    }
}

#[test]
fn an_export_imported_into_another_organization_in_the_same_database_gets_new_ids() {
    let server = Server::start();
    let (source, copy) = (server.org(NORGE), server.org(""));
    let file = export(&source, &source.operator, "csv");
    let first = assert_stores_nothing(&source, || import(&copy, "", &file));
    assert!(field_values(&first["warnings"], "code").contains(&"ID_TAKEN".into()), "{first}");
    assert_stored_tree(&copy, NORGE);
    assert_eq!(
        summary_counts(&assert_stores_nothing(&copy, || import(&copy, "", &file))),
        "unchanged 6"
    );

    // A parent that has no row is found by the id that it has in the source too.
    let branch = format!(
        "id,parent_node_id,name\n{},{},Bjørgvin",
        source.node("Bergen"),
        source.node("Vest")
    );
    let summary = assert_stores_nothing(&source, || import(&copy, "", &branch));
    assert_eq!(summary_counts(&summary), "updated 1");
}

#[test]
fn formulas_and_leading_zeros_are_text_in_a_spreadsheet() {
    let server = Server::start();
    let org = org_from_file(&server, "code,parent_code,name\n0301,,=1+1\n007,0301,@SUM(A1)");
    assert_eq!(format_tree(&org), "=1+1(@SUM(A1))");

    let csv = export(&org, &org.operator, "csv");
    let rows = csv::Reader::from_reader(&*csv).into_records();
    assert_eq!(
        rows.map(|row| row.unwrap()[3].to_owned()).collect::<Vec<_>>(),
        ["'=1+1", "'@SUM(A1)"]
    );

    let output = ["export", "--org", &org.slug, "--format", "xlsx", "--output", "lag.xlsx"];
    assert_eq!(server.db.run(&output).status, 0);
    let file = fs::read(server.db.folder().join("lag.xlsx")).unwrap();
    let mut book = Xlsx::new(Cursor::new(file)).unwrap();
    let sheet = book.sheet_names()[0].clone();
    assert!(book.worksheet_formula(&sheet).unwrap().is_empty());
    let cells = book.worksheet_range(&sheet).unwrap();
    let texts = |texts: [&str; 2]| texts.map(|text| Data::String(text.into()));
    assert_eq!(cells[1][2..4], texts(["0301", "=1+1"]));
    assert_eq!(cells[2][2..4], texts(["007", "@SUM(A1)"]));
}
